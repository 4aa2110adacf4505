//! Runs a compiler or a linker for Ninja or Make, and lists all that it read.

use crate::{Console, input};
use camino::Utf8Path;
use std::process::{Command, ExitCode};
use xcpp_graph::{Tool, depfile};
use xcpp_reads::linker::{self, Linker};
use xcpp_reads::{Invocation, Scans};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;

/// Also returns what it printed.
fn run(words: &[String]) -> (Result<(), ()>, String) {
    match Command::new(&words[0]).args(&words[1..]).output() {
        Ok(output) => (
            output.status.success().then_some(()).ok_or(()),
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
        ),
        Err(error) => (Err(()), format!("cannot run `{}`: {error}\n", words[0])),
    }
}

/// `words` are the command, and the list goes to the file `list`.
pub fn observe(
    tool: &str,
    list: &Utf8Path,
    words: &[String],
    console: &dyn Console,
) -> Result<ExitCode> {
    let named = Tool::NAMES.iter().find(|(_, name)| *name == tool);
    let (tool, _) =
        *named.ok_or_else(|| Diagnostic::error(format!("`{tool}` is no kind of tool")))?;
    _ = std::fs::remove_file(list);
    let (result, printed) =
        Linker::default().run(tool, list.as_str(), |more| run(&[words, more].concat()));
    console.print_error(&printed);
    if result.is_err() {
        return Ok(ExitCode::FAILURE);
    }
    let here = input::working_directory()?;
    let invocation = Invocation::new(&here, words, &[]);
    let reads = if tool == Tool::Compiler {
        let headers = depfile::parse(&String::from_utf8_lossy(
            &std::fs::read(list).unwrap_or_default(),
        ));
        let source = words
            .iter()
            .skip_while(|word| *word != "-c")
            .nth(1)
            .or(headers.first())
            .cloned()
            .unwrap_or_default();
        Scans::default().complete(&invocation, &source, headers, &mut |words| {
            run(words).0.is_ok()
        })
    } else {
        linker::reads(&invocation, tool, list.as_str())
    };
    write_list(list, &invocation, reads)?;
    Ok(ExitCode::SUCCESS)
}

/// Runs a step that was packed for Ninja. A compile is given its object and its source.
pub fn run_packed(path: &Utf8Path, files: &[String], console: &dyn Console) -> Result<ExitCode> {
    let parsed = std::fs::read(path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    let mut packed: xcpp_ninja_make::PackedStep = parsed
        .map_err(|error| Diagnostic::io("read", path, &error).help("run `xcpp gen` again"))?;
    if let [object, source] = files {
        packed.complete(object, source);
    }
    let (graph, step) = (&packed.graph, &packed.graph.steps[0]);
    if input::working_directory()? != graph.directory {
        return Err(Diagnostic::error(xcpp_ninja_make::refusal(graph)));
    }
    let (reads, printed) = xcpp_executor::run_alone(graph);
    console.print_error(&printed);
    let lines = xcpp_executor::command_lines(graph, step).into_iter();
    let reads = reads.map_err(|failure| {
        lines.fold(Diagnostic::error(failure), |error, line| {
            error.note(format!("ran: {line}"))
        })
    })?;
    if graph[step.rule].discovery != xcpp_graph::Discovery::None || graph[step.rule].tool.is_some()
    {
        let declared = Vec::from_iter(
            [""].into_iter()
                .chain(graph.inputs_of(step).map(|file| &graph[file]))
                .map(str::to_owned),
        );
        write_list(
            graph.depfile(step).as_ref(),
            &Invocation::new(&graph.directory, &declared, &[]),
            reads,
        )?;
    }
    Ok(ExitCode::SUCCESS)
}

fn write_list(list: &Utf8Path, invocation: &Invocation, reads: xcpp_reads::Reads) -> Result<()> {
    let here = invocation.directory;
    // What the build itself makes for a link is in the rule already.
    let is_declared = |file: &String| {
        let is_binary = [".o", ".obj", ".a", ".lib", ".so"]
            .iter()
            .any(|ending| file.ends_with(ending));
        !paths::is_absolute(file)
            && is_binary
            && !xcpp_model::Layout::is_in_merged_tree(file)
            && invocation.has_word(file)
    };
    // Neither tool can wait for a file to appear.
    let files = reads
        .files
        .into_iter()
        .chain(reads.looked_for)
        .filter(|file| here.join(file).is_file() && !is_declared(file));
    // Ninja must know a generated file by the name that its rule has.
    let files = files.map(|file| {
        paths::within(here, file.as_ref())
            .map(str::to_owned)
            .unwrap_or(file)
    });
    let files = files.map(|file| match paths::normal_if_same(here, file) {
        // Ninja would drop the `..` and the name before it, although that is a link.
        file if file.trim_start_matches("../").contains("/../") => here
            .join(&file)
            .canonicalize_utf8()
            .map_or(file, Into::into),
        file => file,
    });
    let files = std::collections::BTreeSet::from_iter(files);
    let text = depfile::format("output", &Vec::from_iter(files));
    std::fs::write(list, text).map_err(|error| Diagnostic::io("write", list, &error))
}
