//! A workspace in one configuration, and what is known of each project before any is built.

use crate::{LinkItem, View};
use camino::{Utf8Path, Utf8PathBuf};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, OnceLock, PoisonError};
use xcpp_model::{
    Binaries, Configuration, Layout, Project, ProjectId, Variant, Workspace, ide_macros,
};
use xcpp_model::{Installation, Purpose};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_toolchains::{Dialect, Family};
use xcpp_tree::{LogicalPath, paths};

/// Where programs load the shared libraries of prebuilt projects from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Releases {
    /// Copies in the export, which is then complete in itself.
    Repackaged,
    InPlace,
}

/// A workspace in one configuration, for one family of tools. Safe to share between threads.
pub struct Resolved<'a> {
    pub workspace: &'a Workspace,
    pub view: &'a View<'a>,
    pub layout: &'a Layout,
    pub configuration: &'a Configuration,
    pub dialect: Dialect,
    pub releases: Releases,
    /// Indexed like the workspace's projects. `None` for one that lacks the configuration.
    units: Vec<Option<Unit<'a>>>,
    /// For the output of a custom step, the first project that has the step.
    pub(crate) makers: FxHashMap<&'a LogicalPath, ProjectId>,
    /// In a cross build, the programs that steps run.
    pub(crate) host_tools: Vec<ProjectId>,
    owners: OnceLock<FxHashMap<Utf8PathBuf, ProjectId>>,
    warnings: Mutex<Vec<(ProjectId, Diagnostic)>>,
}

/// A project that has the configuration.
pub struct Unit<'a> {
    pub id: ProjectId,
    pub project: &'a Project,
    pub variant: &'a Variant,
    /// The position of the variant in the project.
    pub index: usize,
    /// Where its users find its binaries; `None` for a utility. If a release lacks them, where
    /// they would be.
    pub binaries: Option<Binaries>,
    /// The error for a release that lacks the binaries.
    pub not_released: Option<Diagnostic>,
    /// Whether linking it needs the C++ run-time library.
    pub has_cxx: bool,
    /// Kept, because thousands of links may hold one library.
    pub(crate) passed_on: OnceLock<(Vec<LinkItem>, Vec<Diagnostic>)>,
    pub(crate) link_needs: OnceLock<Vec<crate::link_needs::Need>>,
}

impl<'a> Unit<'a> {
    fn new(workspace: &'a Workspace, id: ProjectId, view: &View, dialect: Dialect) -> Option<Self> {
        let project = &workspace[id];
        let index = project.variant_index(view.configuration)?;
        let variant = &project.variants[index];
        let expected = || {
            let root = project.prebuilt.as_ref()?.binary_roots.first()?;
            let binaries = project.binaries(variant, dialect.os, view.layout)?;
            Some(binaries.moved_to(&paths::child(root, &view.configuration.directory())))
        };
        let (binaries, not_released) =
            match project.existing_binaries(variant, dialect.os, view.layout, view.tree) {
                Ok(binaries) => (binaries, None),
                Err(error) => (expected(), Some(error)),
            };
        Some(Self {
            id,
            project,
            variant,
            index,
            binaries,
            not_released,
            has_cxx: project.has_cxx(index),
            passed_on: OnceLock::new(),
            link_needs: OnceLock::new(),
        })
    }

    /// Whether this build makes it, so that it comes from no release.
    pub fn is_built(&self) -> bool {
        self.project.prebuilt.is_none()
    }
}

impl<'a> Resolved<'a> {
    /// Resolves the configuration of `view`. It is an error if two steps or two projects would
    /// write one file.
    pub fn new(
        workspace: &'a Workspace,
        view: &'a View<'a>,
        dialect: Dialect,
        releases: Releases,
    ) -> Result<Self> {
        let ids = (0..workspace.projects().len())
            .into_par_iter()
            .with_min_len(64);
        let mut resolved = Self {
            workspace,
            view,
            layout: view.layout,
            configuration: view.configuration,
            dialect,
            releases,
            units: ids
                .map(|id| Unit::new(workspace, ProjectId(id), view, dialect))
                .collect(),
            makers: FxHashMap::default(),
            host_tools: Vec::new(),
            owners: OnceLock::new(),
            warnings: Mutex::default(),
        };
        resolved.makers = resolved.find_makers()?;
        resolved.host_tools = resolved.find_host_tools()?;
        resolved.refuse_cycles()?;
        resolved.check_destinations()?;
        Ok(resolved)
    }

    /// `None` for a project that lacks the configuration, and so is not built.
    pub fn unit(&self, id: ProjectId) -> Option<&Unit<'a>> {
        self.units[id.0].as_ref()
    }

    /// Each after those that it depends on.
    pub fn units(&self) -> impl Iterator<Item = &Unit<'a>> + Clone {
        self.units.iter().flatten()
    }

    /// Whether a build that names no project makes this one, and the export has it. That leaves out
    /// tests, and in a cross build the generators that nobody asked to have for the target.
    pub fn is_default(&self, id: ProjectId) -> bool {
        let project = &self.workspace[id];
        let is_only_tool =
            project.installation == Installation::Unspecified && self.host_tools.contains(&id);
        project.purpose != Purpose::Test && !is_only_tool
    }

    /// Why a project cannot be built: it links a library that lacks the configuration.
    pub fn missing_library(&self, unit: &Unit) -> Option<Diagnostic> {
        let workspace = self.workspace;
        let is_missing =
            |id: &ProjectId| workspace[*id].kind.is_library() && self.unit(*id).is_none();
        let id = workspace
            .linked(unit.id, self.configuration)
            .find(is_missing)?;
        let library = &workspace[id];
        if library.prebuilt.is_some() {
            return Some(library.not_released(self.configuration, self.layout, self.view.tree));
        }
        let (_, dependency) = workspace.dependencies(unit.id).find(|(to, _)| *to == id)?;
        let has = Vec::from_iter(library.variants.iter().map(|v| v.configuration.to_string()));
        let message = format!(
            "`{}` has no configuration `{}`",
            library.name, self.configuration
        );
        let error = Diagnostic::error(message).at(&dependency.place);
        Some(error.note(format!("it has: {}", has.join(", "))))
    }

    /// Where the export has a project's binaries: where they are linked, unless that is outside it.
    pub fn exported_binaries(&self, unit: &Unit) -> Option<Binaries> {
        unit.project
            .exported_binaries(unit.variant, self.dialect.os, self.layout)
    }

    /// Where a project's binaries are when programs run.
    pub fn loaded_binaries(&self, unit: &Unit) -> Option<Binaries> {
        if !unit.is_built() && self.releases == Releases::Repackaged {
            self.exported_binaries(unit)
        } else {
            unit.binaries.clone()
        }
    }

    /// The project whose binary this build puts at an absolute path.
    pub(crate) fn owner_of(&self, file: &Utf8Path) -> Option<ProjectId> {
        let owners = self.owners.get_or_init(|| {
            let mut owners = FxHashMap::default();
            for unit in self.units() {
                let binaries = self.loaded_binaries(unit);
                let files = binaries.iter().flat_map(Binaries::all);
                owners.extend(files.map(|file| (file.clone(), unit.id)));
            }
            owners
        });
        owners.get(file).copied()
    }

    /// Replaces IDE macros, unless the IDE will.
    pub(crate) fn expand(&self, unit: &Unit, text: &str, place: &Place) -> Result<String> {
        if !text.contains("$(") {
            return Ok(text.to_owned());
        }
        // Readers leave this before the path of a generated file, which differs between configurations.
        let text = &text.replace(ide_macros::VIRTUAL_TREE, self.view.directory.as_str());
        if self.dialect.family == Family::VisualStudio {
            return Ok(text.clone());
        }
        let binaries = unit
            .project
            .binaries(unit.variant, self.dialect.os, self.layout);
        let values = ide_macros::Values {
            workspace: &self.workspace.name,
            project: unit.project,
            configuration: self.configuration,
            binaries: binaries.as_ref(),
            build_directory: &self.layout.build,
        };
        values.expand_at(text, place)
    }

    pub(crate) fn warn(&self, unit: &Unit, warning: Diagnostic) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        warnings.push((unit.id, warning));
    }

    /// What came up in the answers so far, in an order that does not depend on threads.
    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        warnings.sort_by_cached_key(|(id, warning)| {
            let position = warning.place.as_ref().map(|place| place.range().start);
            (*id, position, warning.message.clone())
        });
        warnings.drain(..).map(|(_, warning)| warning).collect()
    }
}
