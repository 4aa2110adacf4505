//! Decides which files an export holds.

use crate::manifest::{Content, Manifest};
use crate::package::{Package, module_name};
use crate::{Options, cmake_package, pkg_config, xcpp_files};
use camino::{Utf8Path, Utf8PathBuf};
use rayon::prelude::*;
use xcpp_model::{Layout, Project, ProjectId, Workspace};
use xcpp_resolve::{Releases, Resolved};
use xcpp_tree::{LogicalPath, paths};

/// Describes the export of one build, or of a solution.
pub struct Exporter<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(crate) layout: &'a Layout,
    pub(crate) options: &'a Options,
    /// The configurations that are being built. Never empty.
    pub(crate) targets: &'a [Resolved<'a>],
    /// The manifests of a solution are applied before anything is built.
    is_solution: bool,
}

type Files = Vec<(Utf8PathBuf, Content)>;

/// A part of the files of an export.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    BeforeBuilding,
    AfterBuilding,
}

impl<'a> Exporter<'a> {
    pub fn of_build(resolved: &'a Resolved<'a>, options: &'a Options) -> Self {
        Self {
            workspace: resolved.workspace,
            layout: resolved.layout,
            options,
            targets: std::slice::from_ref(resolved),
            is_solution: false,
        }
    }

    /// For every configuration of a Visual Studio solution. `None` if it has none.
    pub fn of_solution(targets: &'a [Resolved<'a>], options: &'a Options) -> Option<Self> {
        Some(Self {
            targets,
            is_solution: true,
            ..Self::of_build(targets.first()?, options)
        })
    }

    fn manifest(
        &self,
        suffix: &str,
        files: impl IntoIterator<Item = (Utf8PathBuf, Content)>,
    ) -> Manifest {
        let (workspace, configuration) = (&self.workspace.name, self.targets[0].configuration);
        let name = if self.is_solution {
            format!("{workspace}-solution{suffix}")
        } else {
            format!(
                "{workspace}-{}-{}{suffix}",
                configuration.platform, configuration.name
            )
        };
        let mut manifest = Manifest::new(self.layout, &name);
        let spelled = files
            .into_iter()
            .map(|(to, content)| (self.spell(&to), content));
        manifest.files.extend(spelled);
        manifest
    }

    fn spell(&self, path: &Utf8Path) -> String {
        self.layout.spell(path).into()
    }

    fn is_exported(&self, project: &Project) -> bool {
        project.prebuilt.is_none() || self.options.releases == Releases::Repackaged
    }

    /// The binaries of prebuilt projects.
    pub fn repackaged_binaries(&self) -> Manifest {
        let is_repackaged = |id: &ProjectId| {
            self.workspace[*id].prebuilt.is_some() && self.is_exported(&self.workspace[*id])
        };
        self.manifest(
            "-repackaged",
            self.workspace
                .ids()
                .filter(is_repackaged)
                .flat_map(|id| self.binary_copies(id)),
        )
    }

    /// Copies of the binaries that are not linked in the export.
    fn binary_copies(&self, id: ProjectId) -> Files {
        let mut files = Vec::new();
        for resolved in self.targets {
            if let Some(unit) = resolved.unit(id).filter(|unit| unit.not_released.is_none())
                && let (Some(existing), Some(exported)) =
                    (&unit.binaries, resolved.exported_binaries(unit))
            {
                let pairs = existing
                    .all()
                    .zip(exported.all())
                    .filter(|(from, to)| from != to);
                files.extend(pairs.map(|(from, to)| (to.clone(), Content::Copy(self.spell(from)))));
            }
        }
        files
    }

    /// The other files for which nothing has to be built. For a solution, all of the others.
    pub fn source_files(&self) -> Manifest {
        let ids = Vec::from_iter(
            self.workspace
                .ids()
                .filter(|&id| self.is_exported(&self.workspace[id])),
        );
        let of_projects = ids.par_iter().with_min_len(32);
        let mut files: Files = of_projects
            .flat_map_iter(|&id| self.of_project(id, Stage::BeforeBuilding))
            .collect();
        // These come last, to win over a source file of the same name that a pattern matched.
        let mut texts = Vec::new();
        for resolved in self.targets {
            self.add_packages(resolved, &ids, &mut files, &mut texts);
        }
        let definitions = ids.par_iter().with_min_len(32).map(|&id| {
            let path = xcpp_files::definition(&self.workspace[id]);
            (
                path.under(&self.layout.export),
                xcpp_files::project(self, id),
            )
        });
        texts.par_extend(definitions);
        texts.extend(self.workspace.files.iter().map(|file| {
            (
                file.path.under(&self.layout.export),
                xcpp_files::workspace(self.workspace, file),
            )
        }));
        files.extend(
            texts
                .into_iter()
                .map(|(path, text)| (path, Content::Text(text))),
        );
        self.manifest("", files)
    }

    /// The rest, for one project. It must be applied after [`source_files`](Self::source_files),
    /// which may have taken over one of its files.
    pub fn built_files(&self, id: ProjectId) -> Option<Manifest> {
        let project = &self.workspace[id];
        let files = self
            .is_exported(project)
            .then(|| self.of_project(id, Stage::AfterBuilding))?;
        let suffix = format!("-project-{}", project.name);
        (!files.is_empty()).then(|| {
            self.manifest(&suffix, files)
                .following(self.manifest("", []))
        })
    }

    /// A project's public files. A generated file cannot be exported before it is built.
    pub(crate) fn public<'p>(
        &self,
        project: &'p Project,
    ) -> impl Iterator<Item = &'p xcpp_model::ProjectFile> {
        let (wanted, can_generate) = (self.options.public_headers, !self.is_solution);
        project
            .files
            .iter()
            .filter(move |file| wanted && file.is_public && (can_generate || file.source.is_some()))
    }

    /// Where a translated header goes as plain C++. With one export folder its own path is taken
    /// by the header as written, which later builds need for its macros.
    pub(crate) fn plain_headers(&self, project: &Project) -> Utf8PathBuf {
        if project.translated && self.layout.include == self.layout.export {
            return paths::child(&self.layout.export, "xcpp-include");
        }
        self.layout.include.clone()
    }

    fn of_project(&self, id: ProjectId, stage: Stage) -> Files {
        let project = &self.workspace[id];
        let mut files = Vec::new();
        let mut copy = |path: &LogicalPath, folder: &Utf8Path, source: Option<&Utf8PathBuf>| {
            // A solution's translations are made when it is written.
            if (source.is_some() || self.is_solution) == (stage == Stage::BeforeBuilding) {
                let from = self.spell(source.unwrap_or(&self.targets[0].view.merged_path(path)));
                let content = if self.options.read_only {
                    Content::ReadOnlyCopy
                } else {
                    Content::Copy
                };
                files.push((path.under(folder), content(from)));
            }
        };
        let plain_headers = self.plain_headers(project);
        for file in self.public(project) {
            let Some(path) = file.path.logical() else {
                continue;
            };
            copy(path, &self.layout.export, file.source.as_ref());
            if plain_headers != self.layout.export {
                copy(
                    path,
                    &plain_headers,
                    file.source.as_ref().filter(|_| !project.translates(file)),
                );
            }
        }
        if stage == Stage::AfterBuilding && project.prebuilt.is_none() {
            files.extend(self.binary_copies(id));
        }
        files
    }

    /// Adds the packages of one configuration to `texts`, and to `files` the libraries of the
    /// virtual tree that their users have to link.
    fn add_packages(
        &self,
        resolved: &Resolved,
        ids: &[ProjectId],
        files: &mut Files,
        texts: &mut Vec<(Utf8PathBuf, String)>,
    ) {
        let directory = paths::child(
            &self.layout.lib,
            &format!("{}/pkgconfig", resolved.configuration.directory()),
        );
        let for_cmake = cmake_package::Files::new(resolved);
        let described = ids.par_iter().with_min_len(32).filter_map(|&id| {
            let package = Package::of(self, resolved, resolved.unit(id)?)?;
            let path = paths::child(
                &directory,
                &format!("{}.pc", module_name(&self.workspace[id].name)),
            );
            let module = pkg_config::file(&package, &directory).map(|text| (path, text));
            Some((
                module,
                for_cmake.target(&package),
                package.usage.linked_files,
            ))
        });
        let mut targets = Vec::new();
        for (module, target, linked_files) in described.collect::<Vec<_>>() {
            texts.extend(module);
            targets.push(target);
            files.extend(linked_files.into_iter().filter_map(|path| {
                let from = resolved.view.tree.find_file(&path.clone().into())?;
                Some((
                    path.under(&self.layout.export),
                    Content::Copy(self.spell(&from)),
                ))
            }));
        }
        if !targets.is_empty() {
            texts.extend(for_cmake.with_texts(targets.into_iter()));
        }
    }
}
