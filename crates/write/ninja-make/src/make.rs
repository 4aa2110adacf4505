//! One non-recursive makefile for GNU Make.

mod names;

pub use names::dependency_rules;

use crate::recipe::{Piece, Recipe, has_commands};
use crate::{Regeneration, target_name, write_known_texts};
use camino::Utf8Path;
use names::{Position, names, optional_prerequisites};
use std::collections::BTreeSet;
use std::fmt::Write;
use xcpp_graph::{Discovery, FileId, Graph, RuleKind, Step};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::write_if_changed;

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

/// Where the rules for what a step read are kept.
fn dependency_file(graph: &Graph, step: &Step) -> String {
    format!(
        "{}.mk",
        if graph[step.rule].is_link() {
            graph.depfile(step)
        } else {
            stamp_of(graph, step)
        }
    )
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
    makefile.push_place_check();
    makefile.push_targets()?;
    for action in crate::actions(graph, regeneration) {
        makefile.push_phony(&action.name, action.needs.into_iter())?;
        makefile.push_line("$(QUIET)", &xcpp_quote::posix_line(action.command));
    }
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

/// The shell line that announces a step and makes the directories of its outputs.
fn preparation(graph: &Graph, step: &Step) -> String {
    // An update may have thousands of outputs, and makes their directories itself.
    let count = if graph[step.rule].kind == RuleKind::Update {
        1
    } else {
        usize::MAX
    };
    let parents = step
        .outputs
        .iter()
        .flat_map(|&file| Some(graph[file].rsplit_once('/')?.0));
    let parents = BTreeSet::from_iter(parents.take(count));
    let directories = xcpp_quote::posix_line(parents.into_iter().chain(["."]));
    let description = graph.description(step).replace('\n', " ");
    let description = xcpp_quote::posix(&description);
    format!("printf '%s\\n' {description} && mkdir -p {directories}")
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

    fn push_place_check(&mut self) {
        // In variables, no comma or bracket of the path can end a function call.
        let value = |text: String| {
            text.replace('$', "$$")
                .replace('#', "\\#")
                .replace('\n', " ")
        };
        let (test, refusal) = (
            value(crate::place::test(self.graph)),
            value(crate::place::refusal(self.graph)),
        );
        _ = write!(
            self.text,
            "\nPLACE_TEST := {test}\nPLACE_REFUSAL := {refusal}\n$(if $(shell $(PLACE_TEST) || echo no),$(error $(PLACE_REFUSAL)))\n"
        );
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
        // A rule has one target, the stamp. The other outputs follow it.
        let (recipe, stamp) = (Recipe::new(graph, step)?, stamp_of(graph, step));
        let outputs = step.outputs.iter().map(|&file| &graph[file]);
        let followers = Vec::from_iter(outputs.filter(|output| *output != stamp));
        self.push_rule_head(step, &recipe, &stamp, &followers)?;
        self.push_line("@", &preparation(graph, step));
        let line = self.command_line(step, &recipe, &stamp, &followers);
        self.push_line("$(QUIET)", &line);
        if !followers.is_empty() {
            let targets = names(followers.iter().copied(), Position::Target)?;
            let stamp = names([stamp.as_str()], Position::Prerequisite)?;
            _ = writeln!(self.text, "{targets} : {stamp} ;");
        }
        if rule.discovery != Discovery::None {
            let header_rules = dependency_file(graph, step);
            let name = names([header_rules.as_str()], Position::Lookup)?;
            _ = writeln!(self.text, "-include {name}");
            self.outputs.push(header_rules);
        }
        self.outputs
            .extend(followers.into_iter().map(str::to_owned).chain([stamp]));
        self.written.extend(recipe.side_files);
        Ok(())
    }

    /// The line with the target and its prerequisites.
    fn push_rule_head(
        &mut self,
        step: &Step,
        recipe: &Recipe,
        stamp: &str,
        followers: &[&str],
    ) -> Result<()> {
        let (graph, rule) = (self.graph, &self.graph[step.rule]);
        let inputs = graph.inputs_of(step).map(|file| &graph[file]);
        let inputs = inputs.chain(recipe.side_files.iter().map(String::as_str));
        let mut needed = names(inputs, Position::Prerequisite)?;
        if !followers.is_empty() {
            // The step also runs if a follower is missing, which shows as too few words.
            let words = followers
                .iter()
                .flat_map(|path| path.split_whitespace())
                .count();
            let lookup = names(followers.iter().copied(), Position::Lookup)?;
            // In a variable, no comma or bracket of a name can end the function call.
            _ = write!(self.text, "\nOUTPUTS := {lookup}");
            _ = write!(
                needed,
                " $(if $(word {words},$(wildcard $(OUTPUTS))),,FORCE)"
            );
        }
        if !rule.after.is_empty() {
            let order_only = self.names(rule.after.iter().copied(), Position::Prerequisite)?;
            _ = write!(needed, " | {order_only}");
        }
        let target = names([stamp], Position::Target)?;
        _ = writeln!(self.text, "\n{target} : {needed}");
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
        followers: &[&str],
    ) -> String {
        let (graph, rule) = (self.graph, &self.graph[step.rule]);
        let pieces = recipe.pieces.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Inputs => xcpp_quote::posix_line(step.inputs.iter().map(|&file| &graph[file])),
            Piece::Output => xcpp_quote::posix(&graph[step.outputs[0]]).into(),
            Piece::Extra => xcpp_quote::posix_line(&step.extra),
        });
        let mut line: String = pieces.collect();
        let xcpp = xcpp_quote::posix(self.xcpp.as_str());
        if rule.kind != RuleKind::Compile && !graph.launcher.is_empty() {
            // Make has no pools, so local steps take turns at as many locks as there are cores.
            self.local_steps += 1;
            let slot = self.local_steps % self.local_jobs;
            line = format!(
                "{xcpp} internal with-lock .xcpp/slot-{slot} {}",
                xcpp_quote::posix(&line)
            );
        }
        let depfile = graph.depfile(step);
        let convert = format!(
            "{xcpp} internal make-rules {}",
            xcpp_quote::posix_line([stamp, &depfile, "--to", &dependency_file(graph, step)])
        );
        match rule.discovery {
            Discovery::None => {}
            Discovery::Depfile => line = format!("{line} && {convert}"),
            Discovery::ShowIncludes => {
                let depfile = xcpp_quote::posix(&depfile);
                line = format!(
                    "{line} > {depfile}; status=$?; {convert} --show-includes && exit $status"
                );
            }
        }
        match rule.kind {
            RuleKind::Update => format!("{line} && touch {stamp}"),
            // So that none is older than the first, which they follow.
            _ if !followers.is_empty() => {
                format!("({line}) && touch -c {}", xcpp_quote::posix_line(followers))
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
        self.push_line("$(QUIET)", &xcpp_quote::posix_line(regeneration.command));
        let watched = regeneration
            .watched
            .iter()
            .copied()
            .chain(self.written.iter().map(String::as_str));
        let rules = optional_prerequisites(REGENERATED, watched);
        _ = writeln!(self.text, "{rules}endif");
    }
}
