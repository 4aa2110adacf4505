//! Events and custom steps, with what each reads and writes, and what each project waits for.

use crate::{Resolved, Unit};
use camino::Utf8PathBuf;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::ide_macros::{Piece, pieces};
use xcpp_model::{
    CustomStep, DependencyKind, EventStage, ProjectId, ShellCommand, ShellPart, StepAction,
    TargetKind,
};
use xcpp_quote::OpenQuotes;
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_toolchains::Family;
use xcpp_tree::{Location, LogicalPath};

/// A piece of a script. All but text is spelled as one quoted word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScriptPart {
    /// Shell syntax.
    Text(String),
    /// An absolute path.
    Path(Utf8PathBuf),
    /// The absolute path of a project's program or library.
    Binary(ProjectId),
    /// The absolute directory of that.
    BinaryDirectory(ProjectId),
}

/// A shell command.
pub struct Script {
    /// Joined with nothing between them.
    pub parts: Vec<ScriptPart>,
    /// The absolute directory in which it runs, if that is not the build directory.
    pub directory: Option<Utf8PathBuf>,
}

/// A command that runs whenever its project is rebuilt.
pub struct Event<'a> {
    pub description: &'a str,
    pub script: Script,
    /// The sources that it names. Absolute.
    pub inputs: Vec<Utf8PathBuf>,
    pub place: &'a Place,
}

/// How a step makes its outputs.
pub enum Action<'a> {
    Run(Script),
    /// Its one output has this text.
    Write(&'a str),
}

/// A custom step. Paths are absolute.
pub struct Step<'a> {
    /// As the project has it: the same in each configuration.
    pub written: &'a CustomStep,
    pub action: Action<'a>,
    pub inputs: Vec<Utf8PathBuf>,
    /// The projects whose binaries it runs or loads.
    pub tools: Vec<ProjectId>,
    pub outputs: Vec<Utf8PathBuf>,
}

/// How much of another project has to be built before any of this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wait {
    /// What it generates. A library need not be linked for its users to be compiled.
    Headers,
    Everything,
}

impl<'a> Resolved<'a> {
    /// The projects that this one depends on directly, each once.
    pub fn prerequisites(&self, unit: &Unit) -> IndexMap<ProjectId, Wait> {
        let mut waits = IndexMap::new();
        for (to, dependency) in self
            .workspace
            .dependencies(unit.id)
            .filter(|(to, _)| self.unit(*to).is_some())
        {
            let is_linked =
                dependency.kind != DependencyKind::Order && self.workspace[to].kind.is_library();
            let known = waits.entry(to).or_insert(Wait::Headers);
            *known = (*known).max(if is_linked {
                Wait::Headers
            } else {
                Wait::Everything
            });
        }
        waits
    }

    /// The projects whose rebuild, like a change in one of its own files, makes the events run
    /// that are not part of a link.
    pub fn event_triggers(&self, unit: &Unit) -> Vec<ProjectId> {
        let triggers = |id: &ProjectId| {
            unit.project.kind == TargetKind::Utility || !self.workspace[*id].kind.is_library()
        };
        self.prerequisites(unit)
            .into_keys()
            .filter(triggers)
            .collect()
    }

    /// The events of one stage, in order.
    pub fn events(&self, unit: &Unit<'a>, stage: EventStage) -> Result<Vec<Event<'a>>> {
        let events = unit
            .variant
            .events
            .iter()
            .filter(|event| event.stage == stage && unit.is_built());
        let events = events.map(|event| {
            let sources = event.command.parts.iter().filter_map(|part| match part {
                ShellPart::Path(path) if self.view.tree.is_file(path) => {
                    Some(self.view.real_file(path))
                }
                _ => None,
            });
            Ok(Event {
                description: &event.description,
                script: self.script(unit, &event.command, &event.place)?,
                inputs: sources.collect(),
                place: &event.place,
            })
        });
        events.collect()
    }

    /// The custom steps that this project runs. One that several projects have belongs to the first.
    pub fn steps(&self, unit: &Unit<'a>) -> Result<Vec<Step<'a>>> {
        let mut seen = FxHashSet::default();
        let is_own = |step: &&'a CustomStep| {
            step.outputs
                .first()
                .is_some_and(|first| self.makers.get(first) == Some(&unit.id) && seen.insert(first))
        };
        unit.project
            .custom_steps
            .iter()
            .filter(is_own)
            .map(|step| self.step(unit, step))
            .collect()
    }

    /// The other projects whose steps make a file that this project's steps read, or would make.
    pub fn step_providers(&self, unit: &Unit) -> IndexSet<ProjectId> {
        let steps = unit.project.custom_steps.iter();
        let files = steps.flat_map(|step| {
            step.inputs
                .iter()
                .filter_map(Location::logical)
                .chain(&step.outputs)
        });
        files
            .filter_map(|file| self.makers.get(file).copied())
            .filter(|&id| id != unit.id)
            .collect()
    }

    /// Whether a custom step makes the file.
    pub fn is_made_by_step(&self, path: &LogicalPath) -> bool {
        self.makers.contains_key(path)
    }

    /// It is an error if two different steps make one file.
    pub(crate) fn find_makers(&self) -> Result<FxHashMap<&'a LogicalPath, ProjectId>> {
        let mut makers = FxHashMap::default();
        for unit in self.units().filter(|unit| unit.is_built()) {
            for step in &unit.project.custom_steps {
                for output in &step.outputs {
                    let (first, other) = *makers.entry(output).or_insert((unit.id, step));
                    if (&other.action, &other.outputs) != (&step.action, &step.outputs) {
                        return Err(Diagnostic::error(format!(
                            "two different commands make `{output}`"
                        ))
                        .at(&step.place)
                        .note(format!("this one is of `{}`", unit.project.name))
                        .note_at(
                            format!("the other is of `{}`", self.workspace[first].name),
                            &other.place,
                        ));
                    }
                }
            }
        }
        Ok(makers
            .into_iter()
            .map(|(output, (id, _))| (output, id))
            .collect())
    }

    fn step(&self, unit: &Unit, step: &'a CustomStep) -> Result<Step<'a>> {
        let mut tools = IndexSet::new();
        for name in &step.tools {
            let tool = self.with_binary(name, &step.place)?;
            let is_loaded = |id: &ProjectId| {
                self.workspace[*id].kind == TargetKind::SharedLibrary && self.unit(*id).is_some()
            };
            tools.insert(tool);
            tools.extend(
                self.workspace
                    .link_closure(tool)
                    .into_iter()
                    .filter(is_loaded),
            );
        }
        Ok(Step {
            written: step,
            action: match &step.action {
                StepAction::Run(command) => Action::Run(self.script(unit, command, &step.place)?),
                StepAction::Write(text) => Action::Write(text),
            },
            inputs: step
                .inputs
                .iter()
                .map(|input| self.view.real_file(input))
                .collect(),
            tools: tools.into_iter().collect(),
            outputs: step
                .outputs
                .iter()
                .map(|output| self.view.merged_path(output))
                .collect(),
        })
    }

    fn with_binary(&self, name: &str, place: &Place) -> Result<ProjectId> {
        let unit = self.workspace.find(name).and_then(|id| self.unit(id));
        let found = unit
            .filter(|unit| unit.binaries.is_some())
            .map(|unit| unit.id);
        found.ok_or_else(|| {
            Diagnostic::error(format!("`{name}` makes no binary in this configuration")).at(place)
        })
    }

    fn script(&self, unit: &Unit, command: &ShellCommand, place: &Place) -> Result<Script> {
        let mut parts = Vec::new();
        for part in &command.parts {
            match part {
                ShellPart::Script(text) => self.push_text(unit, text, place, &mut parts)?,
                ShellPart::Path(location) => {
                    parts.push(ScriptPart::Path(match location.logical() {
                        Some(path) if !self.view.has_file(location) => {
                            self.view.one_directory(path)
                        }
                        // A command that runs in the merged tree has to find a file's siblings there.
                        Some(_) if command.directory.is_some() => self.view.file(location),
                        _ => self.view.real_file(location),
                    }))
                }
                ShellPart::BinaryOf(name) => {
                    parts.push(ScriptPart::Binary(self.with_binary(name, place)?))
                }
            }
        }
        let directory = command
            .directory
            .as_ref()
            .map(|path| self.view.merged_path(path));
        Ok(Script { parts, directory })
    }

    /// The macros that are absolute paths in the IDE are that here too, so that a script can
    /// change its directory. Each becomes a quoted word, also where the user has quotes around it.
    fn push_text(
        &self,
        unit: &Unit,
        text: &str,
        place: &Place,
        parts: &mut Vec<ScriptPart>,
    ) -> Result<()> {
        if self.dialect.family == Family::VisualStudio {
            parts.push(ScriptPart::Text(text.to_owned()));
            return Ok(());
        }
        let has_binary = unit.binaries.is_some();
        for piece in pieces(text) {
            let (path, end) = match piece {
                Piece::Macro("TargetPath") if has_binary => (ScriptPart::Binary(unit.id), ""),
                Piece::Macro("TargetDir" | "OutDir") if has_binary => {
                    (ScriptPart::BinaryDirectory(unit.id), "/")
                }
                Piece::Macro("ProjectDir" | "SolutionDir") => {
                    (ScriptPart::Path(self.layout.build.clone()), "/")
                }
                Piece::Macro(name) => (
                    ScriptPart::Text(self.expand(unit, &format!("$({name})"), place)?),
                    "",
                ),
                Piece::Text(text) => (ScriptPart::Text(text.to_owned()), ""),
            };
            if matches!(path, ScriptPart::Text(_)) {
                parts.push(path);
                continue;
            }
            let before = String::from_iter(parts.iter().filter_map(|part| match part {
                ScriptPart::Text(text) => Some(text.as_str()),
                _ => None,
            }));
            let quote = OpenQuotes::after(&before).mark();
            parts.extend([
                ScriptPart::Text(quote.to_owned()),
                path,
                ScriptPart::Text([quote, end].concat()),
            ]);
        }
        Ok(())
    }
}
