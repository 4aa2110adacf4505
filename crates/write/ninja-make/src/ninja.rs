//! `build.ninja`.

use crate::packed;
use crate::place::{self, Ways};
use crate::recipe::{Piece, Recipe, has_commands, is_special};
use crate::{Regeneration, target_name, write_known_texts};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::hash_map::Entry;
use std::fmt::Write;
use xcpp_graph::{Discovery, FileId, Graph, RuleKind, Step};
use xcpp_source::{Diagnostic, Result};

pub const FILE_NAME: &str = "build.ninja";

/// That file, and what Ninja itself writes beside it.
pub const OWN_FILES: [&str; 3] = [FILE_NAME, ".ninja_log", ".ninja_deps"];

/// Ninja up to 1.11 stops reading a path in a compiler's list of headers at one of these.
pub const MISREAD_IN_HEADERS: [char; 3] = ['&', '\'', ';'];

fn has_any(text: &str, [a, b, c]: [u8; 3]) -> bool {
    memchr::memchr3(a, b, c, text.as_bytes()).is_some()
}

fn can_name(path: &str) -> bool {
    !has_any(path, *b"|\n\r")
}

fn push_path(text: &mut String, path: &str) {
    text.push(' ');
    push_escaped(text, path);
}

fn push_way(text: &mut String, [way, rest]: [&str; 2]) {
    push_path(text, way);
    push_escaped(text, rest);
}

fn push_escaped(text: &mut String, path: &str) {
    if !has_any(path, *b" :$") {
        return text.push_str(path);
    }
    for character in path.chars() {
        if matches!(character, ' ' | ':' | '$') {
            text.push('$');
        }
        text.push(character);
    }
}

fn push_binding(text: &mut String, name: &str, value: &str) {
    text.extend(["  ", name, " = "]);
    match has_any(value, *b"$\n\r") {
        true => text.push_str(&value.replace('$', "$$").replace(['\n', '\r'], " ")),
        false => text.push_str(value),
    }
    text.push('\n');
}

/// The text for the steps, which is most of the file, and needs only the graph.
pub struct Steps {
    pieces: Vec<String>,
    /// The files that were written beside it.
    written: Vec<String>,
    ways: Ways,
}

impl Steps {
    pub fn of(graph: &Graph) -> Result<Self> {
        // A batch of steps declares the rules that it uses, so that batches can be written in parallel.
        const BATCH: usize = 1024;
        let ways = Ways::new(graph);
        let batches = graph.steps.par_chunks(BATCH).enumerate();
        let batches = batches.map(|(number, steps)| Batch::of(graph, &ways, number * BATCH, steps));
        let (batches, texts) = rayon::join(
            || batches.collect::<Vec<_>>(),
            || check_names(graph).and_then(|()| write_known_texts(graph)),
        );
        let (mut pieces, mut written) = (
            Vec::new(),
            Vec::from_iter(texts?.into_iter().map(String::from)),
        );
        for batch in batches {
            let batch = batch?;
            pieces.push(batch.text);
            written.extend(batch.side_files);
        }
        Ok(Self {
            pieces,
            written,
            ways,
        })
    }
}

fn check_names(graph: &Graph) -> Result<()> {
    let targets = graph.targets.iter().map(|target| target.name.as_str());
    if let Some(path) = graph
        .files
        .iter()
        .map(|f| &**f)
        .chain(targets)
        .find(|p| !can_name(p))
    {
        return Err(
            Diagnostic::error(format!("Ninja cannot express the name `{path}`"))
                .note("it has no escape for `|` or a line break"),
        );
    }
    Ok(())
}

/// `local_jobs` limits the steps that a launcher cannot send elsewhere.
pub fn write(
    graph: &Graph,
    steps: Steps,
    regeneration: &Regeneration,
    local_jobs: usize,
) -> Result<()> {
    let mut text =
        String::from("# Written by xcpp. Changes are lost.\nninja_required_version = 1.10\n");
    let check = format!(
        "{} || {{ echo {} >&2; exit 1; }}; ",
        place::test(graph),
        xcpp_quote::posix(&place::refusal(graph))
    );
    // On Windows there is no shell, and xcpp checks the place itself.
    _ = writeln!(
        text,
        "check_place = {}",
        if cfg!(windows) {
            String::new()
        } else {
            check.replace('$', "$$")
        }
    );

    if !graph.launcher.is_empty() {
        _ = write!(text, "\npool local\n  depth = {local_jobs}\n");
    }
    let (mut targets, mut again) = (String::new(), String::new());
    let push_all_targets = || {
        push_targets(&mut targets, graph);
        crate::actions(graph, regeneration)
            .iter()
            .for_each(|action| push_action(&mut targets, graph, action));
    };
    rayon::join(
        || {
            push_regeneration(
                &mut again,
                regeneration,
                &steps.written,
                &steps.ways,
                graph.directory.as_str(),
            )
        },
        push_all_targets,
    );
    let pieces = [&text]
        .into_iter()
        .chain(&steps.pieces)
        .chain([&targets, &again]);
    xcpp_tree::write_pieces_if_changed(
        &graph.directory.join(FILE_NAME),
        &Vec::from_iter(pieces.map(String::as_bytes)),
    )
    .map(drop)
}

struct Batch<'g> {
    graph: &'g Graph,
    ways: &'g Ways,
    text: String,
    side_files: Vec<String>,
}

impl<'g> Batch<'g> {
    fn of(graph: &'g Graph, ways: &'g Ways, first: usize, steps: &[Step]) -> Result<Self> {
        let mut batch = Self {
            graph,
            ways,
            text: String::with_capacity(steps.len() * 256),
            side_files: Vec::new(),
        };
        let mut declared = rustc_hash::FxHashMap::default();
        for (step, number) in steps.iter().zip(first..) {
            let rule = &graph[step.rule];
            if rule.kind == RuleKind::Alias {
                batch.push_step(step, "phony", &[]);
            } else if has_commands(rule) {
                let key = (
                    step.rule,
                    if packed::is_packed(rule) {
                        !packed::takes_arguments(graph, step)
                    } else {
                        is_special(graph, step)
                    }
                    .then_some(number),
                );
                let (name, side_files) = match declared.entry(key) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => {
                        let name = format!("{}_{number}", rule.verb);
                        let side_files = batch.push_rule(&name, step)?;
                        new.insert((name, side_files))
                    }
                };
                batch.push_step(step, name, side_files);
            }
        }
        Ok(batch)
    }

    /// Returns the files that the command names besides the step's own.
    fn push_rule(&mut self, name: &str, step: &Step) -> Result<Vec<String>> {
        let rule = &self.graph[step.rule];
        let recipe = if packed::is_packed(rule) {
            packed::recipe
        } else {
            Recipe::new
        }(self.graph, step)?;
        let text = &mut self.text;
        text.extend(["\nrule ", name, "\n  command = ${check_place}"]);
        for piece in &recipe.pieces {
            match piece {
                Piece::Text(own) => text.push_str(&own.replace('$', "$$")),
                Piece::Inputs => text.push_str("${in}"),
                Piece::Output => text.push_str("${out}"),
                Piece::Extra => text.push_str("${extra}"),
            }
        }
        text.extend(["\n  description = ", &rule.verb, " ${subject}\n"]);
        let of_link = rule
            .is_link()
            .then(|| format!("  deps = gcc\n  depfile = {}\n", self.graph.depfile(step)));
        text.push_str(match rule.discovery {
            Discovery::None => "",
            Discovery::Depfile if rule.is_link() => of_link.as_deref().unwrap_or(""),
            Discovery::Depfile | Discovery::ShowIncludes => "  deps = gcc\n  depfile = ${out}.d\n",
        });
        if rule.kind == RuleKind::Update {
            text.push_str("  restat = 1\n");
        }
        if rule.kind != RuleKind::Compile && !self.graph.launcher.is_empty() {
            text.push_str("  pool = local\n");
        }
        self.side_files.extend(recipe.side_files.iter().cloned());
        Ok(recipe.side_files)
    }

    fn push_step(&mut self, step: &Step, rule_name: &str, side_files: &[String]) {
        let (graph, text) = (self.graph, &mut self.text);
        let rule = &graph[step.rule];
        let push_files = |text: &mut String, separator: &str, files: &[FileId]| {
            text.push_str(if files.is_empty() { "" } else { separator });
            files.iter().for_each(|&file| push_path(text, &graph[file]));
        };
        push_files(text, "build", &step.outputs[..1]);
        push_files(text, " |", &step.outputs[1..]);
        text.extend([": ", rule_name]);
        push_files(text, "", &step.inputs);
        if !rule.inputs.is_empty() || !side_files.is_empty() {
            text.push_str(" |");
            push_files(text, "", &rule.inputs);
            side_files.iter().for_each(|path| push_path(text, path));
        }
        let sources = step.origin.as_deref().into_iter().chain(
            step.inputs
                .iter()
                .map(|&file| &graph[file])
                .filter(|_| step.origin.is_none()),
        );

        let ways = sources
            .filter(|path| can_name(path) && !graph.is_in_own_folder(path))
            .filter_map(|path| self.ways.to(path));
        for (index, way) in ways.enumerate() {
            text.push_str(
                if index == 0 && rule.inputs.is_empty() && side_files.is_empty() {
                    " |"
                } else {
                    ""
                },
            );
            push_way(text, way);
        }
        push_files(text, " ||", &rule.after);
        text.push('\n');
        if rule.kind != RuleKind::Alias {
            push_binding(text, "subject", &step.subject);
        }
        if !step.extra.is_empty() {
            push_binding(text, "extra", &xcpp_quote::posix_line(&step.extra));
        }
    }
}

fn push_targets(text: &mut String, graph: &Graph) {
    let mut push_phony = |name: &str, files: &[FileId]| {
        text.push_str("build");
        push_path(text, name);
        text.push_str(": phony");
        files.iter().for_each(|&file| push_path(text, &graph[file]));
        text.push('\n');
    };
    for target in &graph.targets {
        push_phony(
            &target_name(&target.name),
            &[&target.files[..], &graph.always].concat(),
        );
    }
    push_phony("all", &Vec::from_iter(graph.everything()));
    text.push_str("default all\n\nrule clean\n  command = ninja -t clean\n  description = clean\n");
    text.push_str("build clean: clean\n");
}

fn push_command(text: &mut String, words: &[String]) {
    let line = xcpp_quote::host_line(words)
        .replace('$', "$$")
        .replace(['\n', '\r'], " ");
    _ = writeln!(text, "  command = ${{check_place}}{line}");
}

fn push_action(text: &mut String, graph: &Graph, action: &crate::Action) {
    let name = &action.name;
    _ = writeln!(text, "\nrule {name}");
    push_command(text, action.command);
    _ = write!(
        text,
        "  description = {name}\n  pool = console\nbuild {name}: {name}"
    );
    action
        .needs
        .iter()
        .for_each(|&file| push_path(text, &graph[file]));
    text.push('\n');
}

fn push_regeneration(
    text: &mut String,
    regeneration: &Regeneration,
    written: &[String],
    ways: &Ways,
    directory: &str,
) {
    text.push_str("\nrule regenerate\n");
    push_command(text, regeneration.command);
    text.push_str(
        "  description = regenerate build.ninja\n  generator = 1\n  restat = 1\n  pool = console\n",
    );
    let mut seen = FxHashSet::default();
    let watched = regeneration
        .watched
        .iter()
        .copied()
        .chain(written.iter().map(String::as_str));
    let mut paths =
        String::with_capacity(regeneration.watched.iter().map(|path| 2 * path.len()).sum());
    seen.reserve(regeneration.watched.len() + written.len());
    (watched.filter(|path| can_name(path) && seen.insert(*path))).for_each(|path| {
        push_path(&mut paths, path);
        // Only what lies in the build directory could have that name in a rule.
        ways.to(path)
            .filter(|_| !path.starts_with(directory))
            .into_iter()
            .for_each(|way| push_way(&mut paths, way));
    });
    // Being phony too, a path that has vanished causes a regeneration and not an error.
    text.reserve(2 * paths.len() + 64);
    text.extend([
        "build ",
        FILE_NAME,
        ": regenerate |",
        &paths,
        "\nbuild",
        &paths,
        ": phony\n",
    ]);
}
