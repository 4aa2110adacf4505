//! `compile_commands.json`, for clangd, clang-tidy and editors.
//!
//! Its entries name the files that the user edits, and not the links that the build compiles.
//! Extra options then give those tools the view of the tree that the compiler has.

use rayon::prelude::*;
use serde_json::json;
use std::borrow::Cow;
use xcpp_graph::{Command, Graph, Program, RuleKind, Step, Word};
use xcpp_source::Result;
use xcpp_tree::{paths, write_if_changed};

pub const FILE_NAME: &str = "compile_commands.json";

/// Tells clangd to read the winner in place of each hidden file.
const OVERLAY: &str = ".xcpp/overlay.yaml";

/// Also writes the small files that the commands name, for a build that has not run yet.
pub fn write_with_inputs(graph: &Graph) -> Result<()> {
    crate::write_known_texts(graph)?;
    write(graph)
}

pub fn write(graph: &Graph) -> Result<()> {
    if !graph.hidden_files.is_empty() {
        let files = graph.hidden_files.iter().map(
            |(loser, winner)| json!({"type": "file", "name": loser, "external-contents": winner}),
        );
        let overlay = json!({"version": 0, "roots": Vec::from_iter(files)});
        write_if_changed(
            &graph.directory.join(OVERLAY),
            overlay.to_string().as_bytes(),
        )?;
    }
    let batch = |steps: &[Step]| {
        let mut bytes = Vec::with_capacity(steps.len() * 512);
        steps
            .iter()
            .for_each(|step| push_entry(&mut bytes, graph, step));
        bytes
    };
    let mut parts = vec![b"[".to_vec()];
    match graph.steps.as_slice() {
        few if few.len() < 256 => parts.push(batch(few)),
        many => parts.par_extend(many.par_chunks(256).map(batch)),
    }
    parts.retain(|part| !part.is_empty());
    parts
        .last_mut()
        .and_then(|part| part.pop_if(|last| *last == b','));
    parts.push(b"\n]\n".to_vec());
    let pieces = Vec::from_iter(parts.iter().map(Vec::as_slice));
    xcpp_tree::write_pieces_if_changed(&graph.directory.join(FILE_NAME), &pieces).map(drop)
}

fn push_entry(bytes: &mut Vec<u8>, graph: &Graph, step: &Step) {
    let rule = &graph[step.rule];
    let (RuleKind::Compile, [Command::Run(program)]) = (rule.kind, rule.commands.as_slice()) else {
        return;
    };
    let file = match (&step.origin, &graph[step.inputs[0]]) {
        (Some(origin), _) => Cow::from(origin),
        (None, input) if paths::is_absolute(input) => input.into(),
        (None, input) => paths::resolve(&graph.directory, input).into_string().into(),
    };
    let mut field = |before: &str, value: &[Cow<str>], is_list: bool| {
        bytes.extend(before.as_bytes());
        let written = match is_list {
            true => serde_json::to_writer(&mut *bytes, value),
            false => serde_json::to_writer(&mut *bytes, &value[0]),
        };
        written.expect("writing text to memory cannot fail");
    };
    field(
        "\n{\"directory\":",
        &[graph.directory.as_str().into()],
        false,
    );
    field(",\"file\":", &[Cow::from(&*file)], false);
    field(",\"output\":", &[graph[step.outputs[0]].into()], false);
    field(
        ",\"arguments\":",
        &arguments(graph, step, program, &file),
        true,
    );
    bytes.extend(b"},");
}

fn arguments<'a>(
    graph: &'a Graph,
    step: &'a Step,
    program: &'a Program,
    file: &'a str,
) -> Vec<Cow<'a, str>> {
    let mut words: Vec<Cow<str>> = Vec::with_capacity(program.arguments.len() + 8);
    words.extend(program.start.iter().map(Cow::from));
    if step.origin.is_some() {
        let is_msvc_style = program.response == xcpp_graph::ResponseStyle::Windows;
        let for_clang = if is_msvc_style { "/clang:" } else { "" };
        let (siblings, _) = graph[step.inputs[0]].rsplit_once('/').unwrap_or((".", ""));
        words.push(format!("{for_clang}-iquote{siblings}").into());
        if !graph.hidden_files.is_empty() {
            words.push(format!("{for_clang}-ivfsoverlay{}", graph.directory.join(OVERLAY)).into());
        }
    }
    for word in &program.arguments {
        match word {
            // Clang's driver would pick up the `.gch` beside it, which may be GCC's.
            Word::Text(header)
                if words.last().is_some_and(|last| last == "-include")
                    && graph.files.contains(format!("{header}.gch").as_str()) =>
            {
                words.pop();
                words.extend(
                    ["-Xpreprocessor", "-include", "-Xpreprocessor", header].map(Cow::from),
                );
            }
            Word::Text(text) => words.push(text.into()),
            // clang-tidy ignores the overlay file, and finds the winners only beside the link.
            Word::Inputs if !graph.hidden_files.is_empty() => {
                words.push(graph[step.inputs[0]].into())
            }
            Word::Inputs => words.push(file.into()),
            Word::Output(before, after) => {
                words.push([before, &graph[step.outputs[0]], after].concat().into())
            }
            Word::Extra => {}
        }
    }
    words
}
