//! Scripts and events, and what each project waits for.

use crate::{Resolved, SourceKind, Unit};
use camino::Utf8PathBuf;
use indexmap::IndexMap;
use xcpp_model::ide_macros::{Piece, pieces};
use xcpp_model::{
    DependencyKind, EventStage, Language, ProjectId, Role, ShellCommand, ShellPart, TargetKind,
};
use xcpp_quote::OpenQuotes;
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_toolchains::Family;
use xcpp_tree::{Location, LogicalPath, paths};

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
    /// Any other word.
    Word(String),
    /// The words that start the compiler, which only the backend knows.
    Compiler(Language),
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
            .dependencies_in(unit.id, self.configuration)
            .filter(|(to, _)| self.unit(*to).is_some() && !self.host_tools.contains(to))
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

    /// The project of this name, which has to make a binary.
    pub(crate) fn with_binary(&self, name: &str, place: &Place) -> Result<ProjectId> {
        if self.workspace.find(name).is_none() {
            let programs = self.units().filter(|unit| unit.project.kind.is_program());
            return Err(Diagnostic::error(format!("the workspace has no program `{name}`"))
        .at(place)
        .suggest(name, programs.map(|unit| &unit.project.name))
        .note("a project joins the workspace through the workspace file, or through `subproj`"));
        }
        let unit = self.workspace.find(name).and_then(|id| self.unit(id));
        let found = unit
            .filter(|unit| unit.binaries.is_some())
            .map(|unit| unit.id);
        found.ok_or_else(|| {
            Diagnostic::error(format!("`{name}` makes no binary in this configuration")).at(place)
        })
    }

    pub(crate) fn script(
        &self,
        unit: &Unit,
        command: &ShellCommand,
        place: &Place,
    ) -> Result<Script> {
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
                ShellPart::Tool(name) if !self.host_tools.is_empty() => {
                    parts.push(ScriptPart::Path(
                        self.host_tool(self.with_binary(name, place)?).program,
                    ));
                }
                ShellPart::BinaryOf(name) | ShellPart::Tool(name) => {
                    parts.push(ScriptPart::Binary(self.with_binary(name, place)?))
                }
                ShellPart::RelativePath(path) => {
                    parts.push(self.relative_path(path, command.directory.as_ref()))
                }
                ShellPart::Compiler(language) => parts.push(ScriptPart::Compiler(*language)),
                ShellPart::PreprocessorFlags => self.push_preprocessor_flags(unit, &mut parts)?,
                ShellPart::Depfile => parts.push(ScriptPart::Path(self.depfile_of(command))),
            }
        }
        let directory = command
            .directory
            .as_ref()
            .map(|path| self.view.merged_path(path));
        Ok(Script { parts, directory })
    }

    /// A short path keeps this machine's directories out of what a generator writes.
    fn relative_path(&self, path: &Location, from: Option<&LogicalPath>) -> ScriptPart {
        let Some((path, from)) = path.logical().zip(from).filter(|_| self.view.has_links()) else {
            return ScriptPart::Path(self.view.real_file(path));
        };
        let way = paths::relative(&self.view.merged_path(from), &self.view.merged_path(path));
        // A program would take it for an option, and awk for an assignment.
        let is_misread = way.as_str().starts_with(['-', '@']) || way.as_str().contains('=');
        ScriptPart::Word(self.with_shell_separators(if is_misread {
            format!("./{way}")
        } else {
            way.into()
        }))
    }

    /// `cmd` takes a `/` for the start of an option.
    fn with_shell_separators(&self, path: String) -> String {
        if cfg!(windows) || self.dialect.family == Family::VisualStudio {
            path.replace('/', "\\")
        } else {
            path
        }
    }

    fn push_preprocessor_flags(&self, unit: &Unit, parts: &mut Vec<ScriptPart>) -> Result<()> {
        let language = if unit.has_cxx {
            Language::Cxx
        } else {
            Language::C
        };
        for flag in self.project_flags(unit, SourceKind::Code(language))? {
            let (option, argument) = match (flag.role(), flag.argument()) {
                (Role::Include, Some(argument)) => ("-I", argument),
                (Role::Define, Some(argument)) => ("-D", argument),
                _ => continue,
            };
            parts.push(ScriptPart::Text(format!(" {option}")));
            parts.push(match argument.absolute(self.layout) {
                Some(path) => ScriptPart::Path(path.into()),
                None => ScriptPart::Word(argument.spell(self.layout).into()),
            });
        }
        Ok(())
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
                    ScriptPart::Text(self.with_shell_separators(self.expand(
                        unit,
                        &format!("$({name})"),
                        place,
                    )?)),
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
                ScriptPart::Text(self.with_shell_separators([quote, end].concat())),
            ]);
        }
        Ok(())
    }
}
