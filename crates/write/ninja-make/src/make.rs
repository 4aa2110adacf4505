//! One non-recursive makefile for GNU Make.

use crate::recipe::{Piece, Recipe, has_commands};
use crate::{Regeneration, target_name, write_known_texts};
use camino::Utf8Path;
use std::collections::BTreeSet;
use std::fmt::Write;
use xcpp_graph::{Discovery, FileId, Graph, RuleKind, Step, quote};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{paths, write_if_changed};

pub const FILE_NAME: &str = "Makefile";

/// Included by the makefile, so that Make starts again after a regeneration.
const REGENERATED: &str = ".xcpp/regenerated.mk";
const OUTPUT_LIST: &str = ".xcpp/make-outputs";

const PREAMBLE: &str = "# Written by xcpp for GNU Make. Changes are lost. V=1 shows the commands.
MAKEFLAGS += --no-builtin-rules --no-builtin-variables
SHELL := /bin/sh
.SUFFIXES:
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all
.PHONY: all clean FORCE
FORCE:
QUIET := $(if $(filter 1,$(V)),,@)
EQUALS := =
SEMICOLON := ;
";

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Target,
    Prerequisite,
    /// In `include` or `$(wildcard)`.
    Lookup,
}

/// `None` for what Make cannot name.
fn escaped(path: &str, position: Position) -> Option<String> {
    if path.contains(['\n', '\r', '\t', '\\', '|']) || (path.ends_with(')') && path.contains('(')) {
        return None;
    }
    // Make undoes the escape of a wildcard only if the file exists, as sources do.
    let is_source = paths::is_absolute(path) || path.starts_with("source/");
    let mut text = String::with_capacity(path.len());
    for character in path.chars() {
        match (character, position) {
            ('$', _) => text.push_str("$$"),
            ('=', _) => text.push_str("$(EQUALS)"),
            (';', Position::Target | Position::Prerequisite) => text.push_str("\\$(SEMICOLON)"),
            (' ' | '#', _)
            | (':', Position::Target | Position::Prerequisite)
            | ('%', Position::Target) => {
                text.extend(['\\', character]);
            }
            ('[' | '*' | '?', _) if is_source || position == Position::Lookup => {
                text.extend(['\\', character])
            }
            _ => text.push(character),
        }
    }
    Some(text)
}

fn names<'a>(paths: impl IntoIterator<Item = &'a str>, position: Position) -> Result<String> {
    let name = |path| {
        escaped(path, position).ok_or_else(|| {
            Diagnostic::error(format!("Make cannot express the name `{path}`"))
                .note("it has no escape for `|`, `\\`, a tab, a line break or a final `(...)`")
        })
    };
    Ok(paths
        .into_iter()
        .map(name)
        .collect::<Result<Vec<_>>>()?
        .join(" "))
}

/// Rules by which `target` depends on files that may vanish.
fn optional_prerequisites<'a>(
    target: &str,
    files: impl Iterator<Item = &'a str> + Clone,
) -> String {
    let spelled = |position| Vec::from_iter(files.clone().flat_map(|file| escaped(file, position)));
    let (needed, vanishing) = (spelled(Position::Prerequisite), spelled(Position::Target));
    let rules: String = vanishing.iter().map(|file| format!("{file} :\n")).collect();
    format!("{target} : {}\n{rules}", needed.join(" "))
}

/// Compilers escape too little for Make, so each step has xcpp rewrite its list of headers.
pub fn dependency_rules(target: &str, files: &[String]) -> String {
    let target = escaped(target, Position::Target).unwrap_or_default();
    let is_unnameable = files
        .iter()
        .any(|file| escaped(file, Position::Target).is_none());
    let always = if is_unnameable {
        format!("{target} : FORCE\n")
    } else {
        String::new()
    };
    optional_prerequisites(&target, files.iter().map(String::as_str)) + &always
}

/// The file whose time stands for the step. Make has no rule that may leave its target untouched.
pub fn stamp_of(graph: &Graph, step: &Step) -> String {
    let output = &graph[step.outputs[0]];
    match graph[step.rule].kind {
        RuleKind::Update => format!(
            ".xcpp/{:016x}.stamp",
            xxhash_rust::xxh3::xxh3_64(output.as_bytes())
        ),
        _ => output.to_owned(),
    }
}

struct Makefile<'a> {
    graph: &'a Graph,
    xcpp: &'a Utf8Path,
    text: String,
    /// What `clean` removes.
    outputs: Vec<String>,
    /// What xcpp wrote beside the makefile.
    written: Vec<String>,
    local_jobs: usize,
    /// How many steps were given a lock so far.
    local_steps: usize,
}

/// `local_jobs` limits the steps that a launcher cannot send elsewhere.
pub fn write(
    graph: &Graph,
    regeneration: &Regeneration,
    local_jobs: usize,
    xcpp: &Utf8Path,
) -> Result<()> {
    let mut makefile = Makefile {
        graph,
        xcpp,
        text: PREAMBLE.to_owned(),
        outputs: Vec::new(),
        written: write_known_texts(graph)?
            .into_iter()
            .map(Into::into)
            .collect(),
        local_jobs,
        local_steps: 0,
    };
    makefile.push_targets()?;
    graph
        .steps
        .iter()
        .try_for_each(|step| makefile.push_step(step))?;
    makefile.push_regeneration(regeneration);
    let save =
        |path: &str, text: &str| write_if_changed(&graph.directory.join(path), text.as_bytes());
    save(OUTPUT_LIST, &makefile.outputs.join("\0"))?;
    save(FILE_NAME, &makefile.text)?;
    let stamp = graph.directory.join(REGENERATED);
    std::fs::write(&stamp, "# Only the time of this file matters.\n")
        .map_err(|error| Diagnostic::io("write", &stamp, &error))
}

impl Makefile<'_> {
    fn names(&self, files: impl IntoIterator<Item = FileId>, position: Position) -> Result<String> {
        names(files.into_iter().map(|file| &self.graph[file]), position)
    }

    fn push_phony(&mut self, name: &str, files: impl Iterator<Item = FileId>) -> Result<()> {
        let needed = self.names(files, Position::Prerequisite)?;
        let (declared, target) = (
            names([name], Position::Prerequisite)?,
            names([name], Position::Target)?,
        );
        _ = write!(self.text, "\n.PHONY: {declared}\n{target} : {needed}\n");
        Ok(())
    }

    fn push_targets(&mut self) -> Result<()> {
        let graph = self.graph;
        self.push_phony("all", graph.everything())?;
        for target in &graph.targets {
            let files = target.files.iter().chain(&graph.always);
            self.push_phony(&target_name(&target.name), files.copied())?;
        }
        _ = write!(
            self.text,
            "\nclean:\n\t$(QUIET)xargs -0 rm -f < {OUTPUT_LIST}\n"
        );
        Ok(())
    }

    fn push_step(&mut self, step: &Step) -> Result<()> {
        let (graph, rule) = (self.graph, &self.graph[step.rule]);
        if rule.kind == RuleKind::Alias {
            return self.push_phony(&graph[step.outputs[0]], step.inputs.iter().copied());
        }
        if !has_commands(rule) {
            return Ok(());
        }
        let (recipe, stamp) = (Recipe::new(graph, step)?, stamp_of(graph, step));
        let all_outputs = step.outputs.iter().map(|&file| &graph[file]);
        let others: Vec<_> = all_outputs
            .clone()
            .filter(|output| *output != stamp)
            .collect();
        let target = names([stamp.as_str()], Position::Target)?;
        let inputs = graph.inputs_of(step).map(|file| &graph[file]);
        let inputs = inputs.chain(recipe.side_files.iter().map(String::as_str));
        let mut needed = names(inputs, Position::Prerequisite)?;
        if !others.is_empty() {
            let count: usize = others
                .iter()
                .map(|path| path.split_whitespace().count())
                .sum();
            let lookup = names(others.iter().copied(), Position::Lookup)?;
            // In a variable, no comma or bracket of a name can end the function call.
            _ = write!(self.text, "\nOUTPUTS := {lookup}");
            _ = write!(
                needed,
                " $(if $(word {count},$(wildcard $(OUTPUTS))),,FORCE)"
            );
        }
        if !rule.after.is_empty() {
            needed = format!(
                "{needed} | {}",
                self.names(rule.after.iter().copied(), Position::Prerequisite)?
            );
        }
        _ = writeln!(self.text, "\n{target} : {needed}");
        let directories = all_outputs.flat_map(|output| Some(output.rsplit_once('/')?.0));
        let directories: BTreeSet<_> = directories
            .take(if rule.kind == RuleKind::Update {
                1
            } else {
                usize::MAX
            })
            .collect();
        let announcement = quote::posix(&graph.description(step).replace('\n', " ")).into_owned();
        let directories = quote::posix_line(directories.into_iter().chain(["."]));
        self.push_line(
            "@",
            &format!("printf '%s\\n' {announcement} && mkdir -p {directories}"),
        );
        let line = self.command_line(step, &recipe, &stamp, &others);
        self.push_line("$(QUIET)", &line);
        if !others.is_empty() {
            let stamp = names([stamp.as_str()], Position::Prerequisite)?;
            _ = writeln!(
                self.text,
                "{} : {stamp} ;",
                names(others.iter().copied(), Position::Target)?
            );
        }
        if rule.discovery != Discovery::None {
            let rules = format!("{stamp}.mk");
            _ = writeln!(
                self.text,
                "-include {}",
                names([rules.as_str()], Position::Lookup)?
            );
            self.outputs.push(rules);
        }
        self.outputs
            .extend(others.into_iter().map(str::to_owned).chain([stamp]));
        self.written.extend(recipe.side_files);
        Ok(())
    }

    fn push_line(&mut self, prefix: &str, line: &str) {
        _ = writeln!(self.text, "\t{prefix}{}", line.replace('$', "$$"));
    }

    fn command_line(
        &mut self,
        step: &Step,
        recipe: &Recipe,
        stamp: &str,
        others: &[&str],
    ) -> String {
        let (graph, rule) = (self.graph, &self.graph[step.rule]);
        let pieces = recipe.pieces.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Inputs => quote::posix_line(step.inputs.iter().map(|&file| &graph[file])),
            Piece::Output => quote::posix(&graph[step.outputs[0]]).into(),
            Piece::Extra => quote::posix_line(&step.extra),
        });
        let mut line: String = pieces.collect();
        let xcpp = quote::posix(self.xcpp.as_str());
        if rule.kind != RuleKind::Compile && !graph.launcher.is_empty() {
            // Make has no pools, so local steps take turns at as many locks as there are cores.
            self.local_steps += 1;
            let slot = self.local_steps % self.local_jobs;
            line = format!(
                "{xcpp} internal with-lock .xcpp/slot-{slot} {}",
                quote::posix(&line)
            );
        }
        let depfile = graph.depfile(step);
        let convert = format!(
            "{xcpp} internal make-rules {}",
            quote::posix_line([stamp, &depfile])
        );
        match rule.discovery {
            Discovery::None => {}
            Discovery::Depfile => line = format!("{line} && {convert}"),
            Discovery::ShowIncludes => {
                let depfile = quote::posix(&depfile);
                line = format!(
                    "{line} > {depfile}; status=$?; {convert} --show-includes && exit $status"
                );
            }
        }
        match rule.kind {
            RuleKind::Update => format!("{line} && touch {stamp}"),
            // So that none is older than the first, which they follow.
            _ if !others.is_empty() => {
                format!("({line}) && touch -c {}", quote::posix_line(others))
            }
            _ => line,
        }
    }

    fn push_regeneration(&mut self, regeneration: &Regeneration) {
        // A file dated in the future would otherwise restart Make for ever.
        _ = write!(
            self.text,
            "\ninclude {REGENERATED}\nifndef MAKE_RESTARTS\n{REGENERATED}:\n"
        );
        self.push_line("@", "echo regenerate Makefile");
        self.push_line("$(QUIET)", &quote::posix_line(regeneration.command));
        let watched = regeneration
            .watched
            .iter()
            .copied()
            .chain(self.written.iter().map(String::as_str));
        let rules = optional_prerequisites(REGENERATED, watched);
        _ = writeln!(self.text, "{rules}endif");
    }
}
