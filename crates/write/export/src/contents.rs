//! Decides which files an export holds.

use crate::manifest::{Content, Manifest};
use crate::{Options, cmake_package, pkg_config, usage, xcpp_files};
use camino::{Utf8Path, Utf8PathBuf};
use rayon::prelude::*;
use xcpp_merge::View;
use xcpp_model::{Binaries, Configuration, Layout, Os, Project, ProjectId, Variant, Workspace};
use xcpp_tree::{LogicalPath, VirtualTree, paths};

pub struct Exporter<'a> {
    pub tree: &'a VirtualTree,
    pub workspace: &'a Workspace,
    pub layout: &'a Layout,
    pub options: &'a Options,
    pub view: &'a View<'a>,
    /// What is being built. `None` for a Visual Studio solution, which holds every Windows
    /// configuration and whose manifests are applied before anything is built.
    pub target: Option<(&'a Configuration, Os)>,
}

type Files = Vec<(Utf8PathBuf, Content)>;

/// Where the export has a project's binaries: where they are linked, unless that is outside it.
pub fn exported_binaries(
    project: &Project,
    variant: &Variant,
    os: Os,
    layout: &Layout,
) -> Option<Binaries> {
    let binaries = project.binaries(variant, os, layout)?;
    let is_inside = binaries
        .all()
        .all(|file| paths::within(&layout.lib, file).is_some());
    Some(match is_inside {
        true => binaries,
        false => binaries.moved_to(&paths::child(
            &layout.lib,
            &variant.configuration.directory(),
        )),
    })
}

impl Exporter<'_> {
    fn manifest(
        &self,
        suffix: &str,
        files: impl IntoIterator<Item = (Utf8PathBuf, Content)>,
    ) -> Manifest {
        let target = self
            .target
            .map(|(c, _)| format!("{}-{}", c.platform, c.name));
        let name = format!(
            "{}-{}{suffix}",
            self.workspace.name,
            target.as_deref().unwrap_or("solution")
        );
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

    pub(crate) fn is_exported(&self, project: &Project) -> bool {
        project.prebuilt.is_none() || self.options.repackage
    }

    /// The configurations that are being built, each with its system.
    pub(crate) fn targets(&self) -> Vec<(&Configuration, Os)> {
        let all = self.workspace.configurations().iter();
        let for_windows = all.filter(|c| c.suits(Os::Windows));
        (self.target).map_or_else(
            || for_windows.map(|c| (c, Os::Windows)).collect(),
            |one| vec![one],
        )
    }

    /// The binaries of prebuilt projects.
    pub fn repackaged_binaries(&self) -> Manifest {
        let projects = self.workspace.projects().iter();
        let prebuilt =
            projects.filter(|project| project.prebuilt.is_some() && self.options.repackage);
        self.manifest(
            "-repackaged",
            prebuilt.flat_map(|project| self.binary_copies(project)),
        )
    }

    /// Copies of the binaries that are not linked in the export.
    fn binary_copies(&self, project: &Project) -> Files {
        let mut files = Vec::new();
        for (configuration, os) in self.targets() {
            let Some(variant) = project.variant(configuration) else {
                continue;
            };
            let existing = project.existing_binaries(variant, os, self.layout, self.tree);
            let exported = exported_binaries(project, variant, os, self.layout);
            if let (Ok(Some(existing)), Some(exported)) = (existing, exported) {
                let pairs = existing
                    .all()
                    .zip(exported.all())
                    .filter(|(from, to)| from != to);
                files.extend(pairs.map(|(from, to)| (to.clone(), Content::Copy(self.spell(from)))));
            }
        }
        files
    }

    /// Everything else.
    pub fn public_files(&self) -> Manifest {
        self.with_descriptions(|_| true)
    }

    /// The part of [`public_files`](Self::public_files) for which nothing has to be built.
    pub fn source_files(&self) -> Manifest {
        self.with_descriptions(|is_built| !is_built)
    }

    /// The rest of [`public_files`](Self::public_files), for one project. It must be applied after
    /// [`source_files`](Self::source_files), which may have taken over one of its files.
    pub fn built_files(&self, id: ProjectId) -> Option<Manifest> {
        let project = &self.workspace[id];
        let files = self.of_project(id, |is_built| is_built && self.is_exported(project));
        let suffix = format!("-project-{}", project.name);
        (!files.is_empty()).then(|| {
            self.manifest(&suffix, files)
                .following(self.manifest("", []))
        })
    }

    /// The files that `wanted` accepts, and those that describe the export.
    fn with_descriptions(&self, wanted: fn(bool) -> bool) -> Manifest {
        let ids = self
            .workspace
            .ids()
            .filter(|&id| self.is_exported(&self.workspace[id]));
        let ids: Vec<_> = ids.collect();
        let of_projects = ids.par_iter().with_min_len(32);
        let mut files: Files = of_projects
            .flat_map_iter(|&id| self.of_project(id, wanted))
            .collect();
        // These come last, to win over a source file of the same name that a pattern matched.
        let mut texts = self.packages(&ids);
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

    /// A project's public files. A generated file cannot be exported before it is built.
    pub(crate) fn public<'p>(
        &self,
        project: &'p Project,
    ) -> impl Iterator<Item = &'p xcpp_model::ProjectFile> {
        let (wanted, can_generate) = (self.options.public_headers, self.target.is_some());
        project.files.iter().filter(move |file| {
            wanted && project.is_public(file) && (can_generate || file.source.is_some())
        })
    }

    /// Where a translated header goes as plain C++. With one export folder its own path is taken
    /// by the header as written, which later builds need for its macros.
    pub(crate) fn plain_headers(&self, project: &Project) -> Utf8PathBuf {
        match project.translated && self.layout.include == self.layout.export {
            true => paths::child(&self.layout.export, "xcpp-include"),
            false => self.layout.include.clone(),
        }
    }

    /// `wanted` is told whether a file has to be built first.
    fn of_project(&self, id: ProjectId, wanted: impl Fn(bool) -> bool) -> Files {
        let project = &self.workspace[id];
        let mut files = Vec::new();
        let mut copy = |path: &LogicalPath, folder: &Utf8Path, source: Option<&Utf8PathBuf>| {
            if wanted(source.is_none()) {
                let from = self.spell(source.unwrap_or(&self.view.merged_path(path)));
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
        if wanted(false) {
            for path in self.linked_files(id) {
                let from = self.view.real_file(&path.clone().into());
                files.push((
                    path.under(&self.layout.export),
                    Content::Copy(self.spell(&from)),
                ));
            }
        }
        if wanted(true) && project.prebuilt.is_none() && self.target.is_some() {
            files.extend(self.binary_copies(project));
        }
        files
    }

    /// The libraries in the virtual tree that the project's users have to link.
    fn linked_files(&self, id: ProjectId) -> Vec<LogicalPath> {
        let targets = self.targets().into_iter();
        let candidates =
            targets.flat_map(|(c, _)| usage::library_candidates(self.workspace, id, c));
        candidates
            .filter(|path| self.tree.is_file(&path.clone().into()))
            .collect()
    }

    fn packages(&self, ids: &[ProjectId]) -> Vec<(Utf8PathBuf, String)> {
        let mut files = Vec::new();
        for (configuration, os) in self.targets() {
            let usages = ids.par_iter().with_min_len(32);
            let usages: Vec<_> = usages
                .filter_map(|&id| usage::of(self, id, configuration, os))
                .collect();
            let directory = paths::child(
                &self.layout.lib,
                &format!("{}/pkgconfig", configuration.directory()),
            );
            files.par_extend(usages.par_iter().with_min_len(32).map(|usage| {
                let path = paths::child(
                    &directory,
                    &format!("{}.pc", pkg_config::module_name(usage.name)),
                );
                (path, pkg_config::file(usage, &directory, self.layout))
            }));
            if !usages.is_empty() {
                files.extend(cmake_package::files(
                    &self.workspace.name,
                    configuration,
                    os,
                    &usages,
                    self.layout,
                ));
            }
        }
        files
    }
}
