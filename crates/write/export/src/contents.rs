//! Decides which files an export holds.

use crate::manifest::{Content, Manifest};
use crate::package::{Package, module_name};
use crate::site::Site;
use crate::xcpp_files::Definition;
use crate::{Options, cmake_package, pkg_config, xcpp_files};
use camino::{Utf8Path, Utf8PathBuf};
use rayon::prelude::*;
use xcpp_model::{Binaries, Configuration, Prebuilt, ProjectFile};
use xcpp_model::{Layout, Project, ProjectId, Workspace};
use xcpp_resolve::Unit;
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
    /// Whether a public header differs between configurations. Each then has a copy of all headers,
    /// because a header finds its siblings before anything on the include path.
    has_configured_headers: bool,
}

type Files = Vec<(Utf8PathBuf, Content)>;

/// A part of the files of an export.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    BeforeBuilding,
    AfterBuilding,
}

fn has_configured_headers(resolved: &Resolved) -> bool {
    let configured = resolved.units().filter(|unit| unit.project.is_configured);
    let mut files = configured.flat_map(|unit| &unit.project.files);
    files.any(|file| {
        file.is_public
            && file
                .path
                .logical()
                .is_some_and(|path| resolved.is_made_by_step(path))
    })
}

/// The directory for what belongs to one configuration besides its binaries.
fn parts_directory(resolved: &Resolved) -> Utf8PathBuf {
    paths::child(
        &resolved.layout.lib,
        &format!("{}/{}", resolved.configuration.directory(), Prebuilt::PARTS),
    )
}

impl<'a> Exporter<'a> {
    pub fn of_build(resolved: &'a Resolved<'a>, options: &'a Options) -> Self {
        Self {
            workspace: resolved.workspace,
            layout: resolved.layout,
            options,
            targets: std::slice::from_ref(resolved),
            is_solution: false,
            has_configured_headers: has_configured_headers(resolved),
        }
    }

    /// For every configuration of a Visual Studio solution. `None` if it has none.
    pub fn of_solution(targets: &'a [Resolved<'a>], options: &'a Options) -> Option<Self> {
        Some(Self {
            targets,
            is_solution: true,
            has_configured_headers: targets.iter().any(has_configured_headers),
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
                configuration.platform_directory(),
                configuration.name_directory()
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

    fn is_exported(&self, id: ProjectId) -> bool {
        self.has(id)
            && (self.workspace[id].prebuilt.is_none()
                || self.options.releases == Releases::Repackaged)
    }

    /// The binaries of prebuilt projects.
    pub fn repackaged_binaries(&self) -> Manifest {
        let is_repackaged =
            |id: &ProjectId| self.workspace[*id].prebuilt.is_some() && self.is_exported(*id);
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
                let databases = [existing.debug_database(), exported.debug_database()];
                let is_released_with_database = !unit.is_built()
                    && resolved.dialect.os == xcpp_model::Os::Windows
                    && resolved.view.tree.disk().probe(&databases[0]).is_some();
                let pairs = existing
                    .all()
                    .zip(exported.all())
                    .chain(is_released_with_database.then_some((&databases[0], &databases[1])))
                    .filter(|(from, to)| from != to);
                files.extend(pairs.map(|(from, to)| {
                    let link = exported.links().find(|(link, _)| *link == to && cfg!(unix));
                    (
                        to.clone(),
                        link.map_or_else(
                            || Content::Copy(self.spell(from)),
                            |(_, target)| Content::Link(target.to_owned()),
                        ),
                    )
                }));
            }
        }
        files
    }

    /// The other files for which nothing has to be built. For a solution, all of the others.
    pub fn source_files(&self) -> Manifest {
        let ids = Vec::from_iter(self.workspace.ids().filter(|&id| self.is_exported(id)));
        let of_projects = ids.par_iter().with_min_len(32);
        let mut files: Files = of_projects
            .flat_map_iter(|&id| self.of_project(id, Stage::BeforeBuilding))
            .collect();
        let of_sources = self
            .workspace
            .imported
            .iter()
            .filter(|(path, _)| self.options.public_headers && path.name().ends_with(".xcpjh"));
        files.extend(of_sources.map(|(path, real)| {
            (
                path.under(&self.layout.export),
                Content::Copy(self.spell(real)),
            )
        }));
        // These come last, to win over a source file of the same name that a pattern matched.
        let mut texts = Vec::new();
        for resolved in self.targets {
            self.add_packages(resolved, &ids, &mut files, &mut texts);
        }
        let definitions = ids
            .par_iter()
            .with_min_len(32)
            .flat_map_iter(|&id| self.project_files(id));
        texts.par_extend(definitions);
        texts.extend(self.workspace.files.iter().map(|file| {
            (
                file.path.under(&self.layout.export),
                xcpp_files::workspace(self, self.workspace, file),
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
            .is_exported(id)
            .then(|| self.of_project(id, Stage::AfterBuilding))?;
        let suffix = format!("-project-{}", project.name);
        (!files.is_empty()).then(|| {
            self.manifest(&suffix, files)
                .following(self.manifest("", []))
        })
    }

    fn project_files(&self, id: ProjectId) -> Vec<(Utf8PathBuf, String)> {
        let project = &self.workspace[id];
        let definition = |resolved| Definition {
            site: self,
            resolved,
            id,
        };
        let path = xcpp_files::definition(project).under(&self.layout.export);
        if !project.is_configured {
            return vec![(path, definition(&self.targets[0]).whole())];
        }
        let parts = self
            .targets
            .iter()
            .filter(|resolved| resolved.unit(id).is_some())
            .map(|resolved| {
                (
                    paths::child(
                        &parts_directory(resolved),
                        &format!("{}.xcpj", project.name),
                    ),
                    definition(resolved).part(""),
                )
            });
        parts
            .chain([(path, definition(&self.targets[0]).without_parts())])
            .collect()
    }

    /// Where a translated header goes as plain C++. With one export folder its own path is taken
    /// by the header as written, which later builds need for its macros.
    fn plain_headers(&self, project: &Project) -> Utf8PathBuf {
        if project.translated && self.layout.include == self.layout.export {
            return paths::child(&self.layout.export, "xcpp-include");
        }
        self.layout.include.clone()
    }

    /// Each copy of a public file that can be made at a stage: from where, and to where.
    fn copies(&self, id: ProjectId, stage: Stage) -> Vec<(Utf8PathBuf, Utf8PathBuf)> {
        let first = self
            .targets
            .iter()
            .position(|resolved| resolved.unit(id).is_some())
            .unwrap_or(0);
        let targets = self
            .targets
            .iter()
            .enumerate()
            .filter(|(position, _)| *position == first || self.has_configured_headers);
        targets
            .flat_map(|(position, resolved)| self.copies_in(resolved, id, stage, position == first))
            .collect()
    }

    /// Only one configuration is the source of the copies that all share.
    fn copies_in(
        &self,
        resolved: &Resolved,
        id: ProjectId,
        stage: Stage,
        is_shared: bool,
    ) -> Vec<(Utf8PathBuf, Utf8PathBuf)> {
        let (project, mut copies) = (&self.workspace[id], Vec::new());
        let plain = Some(self.plain_headers(project))
            .filter(|folder| *folder != self.layout.export && is_shared);
        let own = self
            .has_configured_headers
            .then(|| self.headers(resolved, project));
        for file in self.public_files(resolved, project) {
            let Some(path) = file.path.logical() else {
                continue;
            };
            let source = resolved.view.source_of(file);
            let as_written = is_shared.then_some((&self.layout.export, source));
            let translated = source.filter(|_| !project.translates(file));
            for (folder, source) in as_written
                .into_iter()
                .chain(plain.iter().chain(&own).map(|folder| (folder, translated)))
            {
                // A solution's translations and templates are filled in when it is written.
                let is_ready =
                    source.is_some() || (self.is_solution && !resolved.is_made_by_command(path));
                if is_ready == (stage == Stage::BeforeBuilding) {
                    copies.push((
                        source
                            .cloned()
                            .unwrap_or_else(|| resolved.view.merged_path(path)),
                        path.under(folder),
                    ));
                }
            }
        }
        copies
    }

    /// For a solution: the public files that a project's commands generate, each with its place here.
    pub fn generated_later(
        &self,
        configuration: &Configuration,
        id: ProjectId,
    ) -> Vec<(Utf8PathBuf, Utf8PathBuf)> {
        let resolved = self
            .targets
            .iter()
            .find(|resolved| resolved.configuration == configuration);
        let resolved =
            resolved.filter(|_| self.workspace[id].is_configured && self.is_exported(id));
        resolved.map_or(Vec::new(), |resolved| {
            self.copies_in(resolved, id, Stage::AfterBuilding, true)
        })
    }

    fn of_project(&self, id: ProjectId, stage: Stage) -> Files {
        let content = if self.options.read_only {
            Content::ReadOnlyCopy
        } else {
            Content::Copy
        };
        let mut files = Vec::from_iter(
            self.copies(id, stage)
                .into_iter()
                .map(|(from, to)| (to, content(self.spell(&from)))),
        );
        if stage == Stage::AfterBuilding && self.workspace[id].prebuilt.is_none() {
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
        let for_cmake = cmake_package::Files::new(
            self,
            resolved,
            &self.workspace.name,
            &paths::child(&self.layout.export, "cmake"),
        );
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
            texts.extend(for_cmake.with_texts(
                targets.into_iter(),
                cmake_package::version_of(self.workspace),
            ));
        }
    }
}

impl Site for Exporter<'_> {
    fn has(&self, id: ProjectId) -> bool {
        self.targets[0].is_default(id)
    }

    fn binaries(&self, resolved: &Resolved, unit: &Unit) -> Option<Binaries> {
        resolved.exported_binaries(unit)
    }

    /// The IDE's build exports no file that an MPC project or a buildfile generates.
    fn public_files<'p>(&self, resolved: &Resolved, project: &'p Project) -> Vec<&'p ProjectFile> {
        let can_generate = !self.is_solution || project.is_configured;
        let exists = |file: &ProjectFile| {
            file.source.is_some()
                || (can_generate && (!project.is_configured || resolved.view.has_file(&file.path)))
        };
        let mut files = Vec::from_iter(
            project
                .files
                .iter()
                .filter(|file| file.is_public && exists(file)),
        );
        let imports = Vec::from_iter(
            project
                .imports
                .iter()
                .filter(|import| !files.iter().any(|file| file.path == import.path)),
        );
        files.extend(imports);
        files.retain(|_| self.options.public_headers);
        files
    }

    fn include_directories(
        &self,
        resolved: &Resolved,
        project: &Project,
        logical: &[LogicalPath],
    ) -> Vec<Utf8PathBuf> {
        let headers = self.headers(resolved, project);
        logical
            .iter()
            .filter(|_| self.options.public_headers)
            .map(|path| path.under(&headers))
            .collect()
    }

    fn headers(&self, resolved: &Resolved, project: &Project) -> Utf8PathBuf {
        if self.has_configured_headers {
            paths::child(&parts_directory(resolved), xcpp_files::OWN_HEADERS)
        } else {
            self.plain_headers(project)
        }
    }

    fn root(&self) -> Utf8PathBuf {
        self.layout.export.clone()
    }

    fn place_of(&self, path: &Utf8Path) -> Utf8PathBuf {
        path.to_owned()
    }

    fn holds(&self, path: &Utf8Path) -> bool {
        self.layout.contains(path)
    }

    fn prefix(&self) -> Option<(&Utf8Path, Utf8PathBuf)> {
        None
    }
}
