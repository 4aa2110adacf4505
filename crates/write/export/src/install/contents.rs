//! The files of an installation, and where each comes from.

use super::Installer;
use super::choice::Extent;
use super::run_path::RunPaths;
use super::writing::{Content, Entries};
use crate::package::{Package, module_name};
use crate::site::Site;
use crate::xcpp_files::{self, Definition, quoted};
use crate::{cmake_package, pkg_config};
use camino::{Utf8Path, Utf8PathBuf};
use std::collections::btree_map::Entry;
use xcpp_model::Binaries;
use xcpp_model::{Installation, Os, Prebuilt, ProjectId, TargetKind};
use xcpp_resolve::Unit;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;

impl Installer<'_> {
    fn units(&self) -> impl Iterator<Item = &Unit<'_>> {
        self.resolved
            .units()
            .filter(|unit| self.extents.contains_key(&unit.id))
    }

    fn below_prefix(&self, path: &Utf8Path) -> Utf8PathBuf {
        paths::relative(&self.prefix.directory, path)
    }

    /// Also returns warnings.
    pub(super) fn entries(&self) -> Result<(Entries, Vec<Diagnostic>)> {
        let (mut entries, mut warnings) = (Entries::new(), Vec::new());
        for unit in self.units() {
            for (path, content) in self.own_files(unit) {
                match entries.entry(self.below_prefix(&path)) {
                    Entry::Vacant(free) => _ = free.insert(content),
                    Entry::Occupied(taken) if taken.get().origin() == content.origin() => {}
                    Entry::Occupied(taken) => {
                        let error = Diagnostic::error(format!(
                            "two files would be installed as `{}`",
                            taken.key()
                        ))
                        .at(&unit.project.place);
                        return Err(error.note(format!(
                            "they are `{}` and `{}`",
                            taken.get().origin(),
                            content.origin()
                        )));
                    }
                }
            }
        }
        if entries.is_empty() {
            return Err(Diagnostic::error("there is nothing to install")
                .note("no project but tests makes a binary or has a file to install"));
        }
        // A project's own .pc file takes the place of ours.
        for (path, text) in self.descriptions() {
            warnings.extend(self.names_this_machine(&path, &text));
            entries
                .entry(self.below_prefix(&path))
                .or_insert(Content::Text(text));
        }
        Ok((entries, warnings))
    }

    fn own_files(&self, unit: &Unit) -> Vec<(Utf8PathBuf, Content)> {
        let (view, project) = (self.resolved.view, unit.project);
        let listed = self.files_of(project).into_iter();
        let mut files = Vec::from_iter(listed.map(|(file, path)| {
            (
                self.at(path.as_str()),
                Content::File(view.real_file(&file.path)),
            )
        }));
        if let (Some(built), Some(installed)) = (&unit.binaries, self.binaries(self.resolved, unit))
        {
            let is_runtime = self.extents[&unit.id] == Extent::Runtime;
            let content = if project.kind == TargetKind::StaticLibrary {
                Content::Archive(built.file.clone())
            } else {
                Content::Binary(built.file.clone(), self.run_paths(unit, &installed.file))
            };
            files.push((installed.file.clone(), content));
            // A DLL that exports nothing has no import library.
            let import = built
                .import_library
                .iter()
                .zip(&installed.import_library)
                .filter(|(from, _)| !is_runtime && from.exists());
            files.extend(import.map(|(from, to)| (to.clone(), Content::File(from.clone()))));
            let links = installed
                .links()
                .filter(|(link, _)| !is_runtime || link.file_name() == Some(installed.soname()));
            files.extend(links.map(|(link, target)| (link.clone(), Content::Link(target.into()))));
            files.extend(alias(unit, &installed).filter(|_| !is_runtime));
        }
        if self.has(unit.id) && !project.kind.is_program() {
            let public = self
                .public_files(self.resolved, project)
                .into_iter()
                .filter_map(|file| {
                    Some((
                        file.path.logical()?.clone(),
                        view.source_of(file)
                            .cloned()
                            .unwrap_or_else(|| view.real_file(&file.path)),
                    ))
                });
            let linked = Package::of(self, self.resolved, unit)
                .into_iter()
                .flat_map(|package| package.usage.linked_files);
            let linked = linked.map(|path| (path.clone(), view.real_file(&path.into())));
            files.extend(
                public
                    .chain(linked)
                    .map(|(path, from)| (path.under(&self.root()), Content::File(from))),
            );
        }
        files
    }

    /// `None` where binaries have none.
    fn run_paths(&self, unit: &Unit, installed: &Utf8Path) -> Option<RunPaths> {
        let resolved = self.resolved;
        let closure = resolved
            .workspace
            .link_closure(unit.id, resolved.configuration)
            .into_iter()
            .filter_map(|id| resolved.unit(id));
        let loaded = closure.filter(|other| {
            other.project.kind == TargetKind::SharedLibrary && self.extents.contains_key(&other.id)
        });
        let ways = loaded.map(|other| {
            paths::relative(
                installed.parent().unwrap_or(installed),
                &self.directories_of(other).file,
            )
        });
        (resolved.dialect.os != Os::Windows).then(|| RunPaths {
            ways: indexmap::IndexSet::<_>::from_iter(ways)
                .into_iter()
                .collect(),
            forbidden: self.directories_of_this_machine().cloned().collect(),
        })
    }

    /// The roots of sources, and the folders that xcpp writes.
    fn directories_of_this_machine(&self) -> impl Iterator<Item = &Utf8PathBuf> {
        let layout = self.resolved.layout;
        self.resolved
            .view
            .tree
            .roots()
            .iter()
            .chain([&layout.build, &layout.export, &layout.lib])
    }

    fn names_this_machine(&self, path: &Utf8Path, text: &str) -> Option<Diagnostic> {
        let directory = self
            .directories_of_this_machine()
            .find(|directory| directory.parent().is_some() && text.contains(directory.as_str()))?;
        let warning = Diagnostic::warning(format!(
            "the installed `{}` names `{directory}`",
            self.below_prefix(path)
        ));
        Some(warning.note("a switch that the library passes on to its users has that path"))
    }

    /// The packages for other tools, and the project files for xcpp.
    fn descriptions(&self) -> Vec<(Utf8PathBuf, String)> {
        let (resolved, workspace) = (self.resolved, self.resolved.workspace);
        let packages = Vec::from_iter(
            self.units()
                .filter(|unit| self.has(unit.id))
                .filter_map(|unit| Package::of(self, resolved, unit)),
        );
        let mut texts = Vec::new();
        if packages.is_empty() {
            return texts;
        }
        let directory = self.at("lib/pkgconfig");
        for package in &packages {
            let path = paths::child(
                &directory,
                &format!("{}.pc", module_name(&package.unit.project.name)),
            );
            texts.extend(pkg_config::file(package, &directory).map(|text| (path, text)));
            texts.extend(self.project_files(package.unit));
        }
        let marker = paths::child(
            &self.root(),
            &format!("{}/installed.json", Prebuilt::RECORDS),
        );
        texts.push((
            marker,
            format!("{{\n  \"format\": {}\n}}\n", crate::manifest::RECORD_FORMAT),
        ));
        // A library that has a release can also be found under its own name.
        let released = packages.iter().map(|package| package.unit).filter(|unit| {
            unit.project.installation != Installation::Unspecified
                && unit.project.part_of.is_none()
                && !unit.project.name.eq_ignore_ascii_case(&workspace.name)
        });
        let own = released.map(|unit| {
            (
                unit.project.name.as_str(),
                unit.project.version(),
                Some(self.with_needs(unit.id)),
            )
        });
        for (name, version, members) in own.chain([(
            workspace.name.as_str(),
            cmake_package::version_of(workspace),
            None,
        )]) {
            let files = cmake_package::Files::new(
                self,
                resolved,
                name,
                &self.at(&format!("lib/cmake/{}", module_name(name))),
            );
            let members = packages.iter().filter(|package| {
                members
                    .as_ref()
                    .is_none_or(|ids| ids.contains(&package.unit.id))
            });
            let targets = Vec::from_iter(members.map(|package| files.target(package)));
            texts.extend(files.with_texts(targets.into_iter(), version));
        }
        texts
    }

    /// A library, its twin, and all that those link.
    fn with_needs(&self, id: ProjectId) -> Vec<ProjectId> {
        let (workspace, configuration) = (self.resolved.workspace, self.resolved.configuration);
        let both = [id].into_iter().chain(workspace.twin_of(id));
        both.flat_map(|id| {
            workspace
                .link_closure(id, configuration)
                .into_iter()
                .chain([id])
        })
        .collect()
    }

    fn project_files(&self, unit: &Unit) -> [(Utf8PathBuf, String); 2] {
        let (configuration, project) = (self.resolved.configuration, unit.project);
        // With Microsoft's tools, a Debug program cannot use a Release library.
        let name = if self.resolved.dialect.is_msvc_style() {
            configuration.name_directory()
        } else {
            Prebuilt::ANY_CONFIGURATION.to_owned()
        };
        let beside = paths::child(
            &self.root(),
            &format!("{}/{name}", configuration.platform_directory()),
        );
        let directories = self.directories_of(unit);
        let way = |to: &Utf8Path| quoted(paths::relative(&beside, to).as_str());
        let first = format!(
            "$EXPORT_BINARY_DIRECTORY = {}\n$EXPORT_IMPORT_DIRECTORY = {}\n",
            way(&directories.file),
            way(&directories.import_library)
        );
        let definition = Definition {
            site: self,
            resolved: self.resolved,
            id: unit.id,
        };
        [
            (
                xcpp_files::definition(project).under(&self.root()),
                definition.without_parts(),
            ),
            (
                paths::child(
                    &beside,
                    &format!("{}/{}.xcpj", Prebuilt::PARTS, project.name),
                ),
                definition.part(&first),
            ),
        ]
    }
}

/// The link by which the linker finds a library under the alias of its release.
fn alias(unit: &Unit, installed: &Binaries) -> Option<(Utf8PathBuf, Content)> {
    let alias = &unit.project.release.as_ref()?.alias;
    if alias.is_empty() || unit.project.kind.is_program() {
        return None;
    }
    let plain = installed
        .links()
        .map(|(link, _)| link)
        .min_by_key(|link| link.as_str().len());
    let linked = installed
        .import_library
        .as_ref()
        .or(plain)
        .unwrap_or(&installed.file);
    let (name, stem) = (
        linked.file_name()?,
        unit.variant
            .output
            .stem
            .as_ref()
            .unwrap_or(&unit.project.name),
    );
    // On Windows the stem of a second kind has an ending, which the alias keeps.
    let stem = unit
        .project
        .twin
        .as_ref()
        .and_then(|first| stem.strip_suffix(unit.project.name.strip_prefix(first)?))
        .unwrap_or(stem);
    let (before, after) = name
        .rsplit_once('.')
        .and_then(|(start, _)| start.strip_suffix(".dll").unwrap_or(start).rfind(stem))
        .map(|at| (&name[..at], &name[at + stem.len()..]))?;
    (alias != stem).then(|| {
        (
            linked.with_file_name([before, alias, after].concat()),
            Content::Link(name.into()),
        )
    })
}
