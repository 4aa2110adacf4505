//! What the linker or the librarian is told.

use super::Variant;
use crate::format::Syntax;
use crate::outline::{Settings, Word};
use crate::text::batch_path;
use rustc_hash::FxHashSet;
use xcpp_model::{Binaries, ProjectId, Role, TargetKind, Tool};
use xcpp_resolve::{Library, Link, LinkItem, Objects, Unit};
use xcpp_source::{Diagnostic, Result};

/// Visual Studio 2015, whose linker was the first to have `/WHOLEARCHIVE`.
const FIRST_WITH_WHOLE_ARCHIVE: u8 = 14;

impl Variant<'_> {
    pub(super) fn link(
        &self,
        binaries: &Binaries,
        settings: &mut Settings,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<()> {
        let (resolved, unit) = (self.resolved, self.unit);
        let outputs = [
            (Role::Output, Some(&binaries.file)),
            (Role::ImportLibrary, binaries.import_library.as_ref()),
        ];
        let outputs = outputs.into_iter().filter_map(|(role, path)| {
            Some(Word::with_role(
                Tool::Linker,
                role,
                self.context.spell(path?),
            ))
        });
        settings.pre_build.lines.extend(self.guards(unit));
        if unit.project.kind == TargetKind::StaticLibrary {
            settings.linker = self.words(Tool::Linker, &resolved.archive(unit)?.flags);
            settings.linker.extend(outputs);
            return Ok(());
        }
        let link = resolved.link(unit)?;
        self.add_projects(&link, settings, warnings);
        for item in &link.items {
            match item {
                LinkItem::Flag(flag) => settings.linker.push(self.word(flag)),
                LinkItem::Library(library, objects) => {
                    let name = match library {
                        Library::File(path) => self.argument(path),
                        Library::FileName(name) | Library::Stem(name) => name.clone(),
                    };
                    if *objects == Objects::All {
                        settings
                            .linker
                            .extend(self.whole_archive(&name, &name, warnings));
                    }
                    settings.linker.push(Word::Library(name));
                }
            }
        }
        settings
            .linker
            .extend(outputs.chain(self.words(Tool::Linker, &link.flags)));
        Ok(())
    }

    /// The IDE links the libraries that a project refers to directly. The others are named.
    fn add_projects(&self, link: &Link, settings: &mut Settings, warnings: &mut Vec<Diagnostic>) {
        let (resolved, workspace) = (self.resolved, self.resolved.workspace);
        let is_built = |id: &ProjectId| workspace[*id].prebuilt.is_none();
        let direct = FxHashSet::from_iter(
            self.context
                .always_linked(self.unit.id)
                .into_iter()
                .filter(is_built),
        );
        // A .vcproj file cannot link one of its dependencies and not another.
        settings.links_references = self.context.format.syntax() != Syntax::Vcproj
            || (workspace.dependencies(self.unit.id)).all(|(to, _)| {
                direct.contains(&to) || !is_built(&to) || !workspace[to].kind.is_library()
            });
        for &(id, objects) in &link.projects {
            let Some((unit, binaries)) = resolved
                .unit(id)
                .and_then(|unit| Some((unit, unit.binaries.as_ref()?)))
            else {
                continue;
            };
            let path = self.context.spell(binaries.linkable());
            // A project cannot name another's objects, so it takes all of that one's library.
            if objects == Objects::All || link.objects_of.contains(&id) {
                settings
                    .linker
                    .extend(self.whole_archive(&unit.project.name, &path, warnings));
            }
            if !(direct.contains(&id) && settings.links_references) {
                settings.linker.push(Word::Library(path));
            }
            if !unit.is_built() {
                settings.pre_build.lines.extend(self.guards(unit));
            }
            let own = self
                .unit
                .binaries
                .as_ref()
                .and_then(|own| own.file.parent());
            let dll = resolved
                .loaded_binaries(unit)
                .filter(|loaded| loaded.import_library.is_some());
            let directory = dll
                .as_ref()
                .and_then(|dll| dll.file.parent())
                .filter(|directory| Some(*directory) != own)
                .map(|path| self.context.spell(path));
            settings.dll_directories.extend(
                directory.filter(|directory| !settings.dll_directories.contains(directory)),
            );
        }
    }

    fn whole_archive(
        &self,
        name: &str,
        path: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Word> {
        let format = self.context.format;
        if format.version < FIRST_WITH_WHOLE_ARCHIVE {
            let message = format!(
                "the linker of {} keeps only the objects of `{name}` that are used",
                format.name
            );
            warnings.push(Diagnostic::warning(message).at(&self.unit.project.place));
            return None;
        }
        let (def, _) = xcpp_switches::lookup(Tool::Linker, "/WHOLEARCHIVE:")?;
        Some(Word::Known(def, Some(path.to_owned())))
    }

    /// Commands that fail, and say why, if something that `unit` stands for is missing. Only the
    /// configuration that needs it is then broken.
    pub(super) fn guards(&self, unit: &Unit) -> Vec<String> {
        let missing = self
            .resolved
            .missing_library(unit)
            .map(|error| failure(&error.message));
        let unreleased =
            unit.not_released
                .as_ref()
                .zip(unit.binaries.as_ref())
                .map(|(error, expected)| {
                    format!(
                        "if not exist {} {}",
                        batch_path(&self.context.spell(expected.linkable())),
                        failure(&error.message)
                    )
                });
        missing.into_iter().chain(unreleased).collect()
    }
}

/// A command that fails with a line in the form that the IDE lists as an error.
pub fn failure(message: &str) -> String {
    format!(
        "(echo xcpp : error : {}& exit 1)",
        xcpp_quote::batch_text(message)
    )
}
