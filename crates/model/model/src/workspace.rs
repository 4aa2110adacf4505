//! A set of projects with their dependencies resolved.

use crate::{Configuration, Dependency, DependencyKind, Project};
use camino::Utf8PathBuf;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Index;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Diagnostics, Result};
use xcpp_tree::LogicalPath;

/// A position in [`Workspace::projects`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProjectId(pub usize);

/// A workspace file as an export needs it.
#[derive(Clone, Debug)]
pub struct WorkspaceFile {
    pub path: LogicalPath,
    pub name: String,
    /// The names of the projects that it brings in, nested workspaces included.
    pub projects: Vec<String>,
}

/// Projects that are built together.
#[derive(Debug)]
pub struct Workspace {
    pub name: String,
    pub files: Vec<WorkspaceFile>,
    /// Files that translated sources `@import`, each with the physical file that wins.
    pub imported: Vec<(LogicalPath, Utf8PathBuf)>,
    projects: Vec<Project>,
    /// Indexed like `projects`, then like each project's `dependencies`.
    edges: Vec<Vec<ProjectId>>,
    by_name: FxHashMap<String, ProjectId>,
    /// By the name of the project whose file defines them.
    parts: FxHashMap<String, Vec<ProjectId>>,
    configurations: Vec<Configuration>,
}

impl Workspace {
    /// Checks names and dependencies, gives each project the public switches of those it links,
    /// and sorts the projects so that each comes after what it depends on.
    pub fn new(name: String, mut projects: Vec<Project>) -> Result<Self, Diagnostics> {
        let mut seen = FxHashSet::default();
        let configurations = (projects.iter().flat_map(|project| &project.variants))
            .map(|variant| &variant.configuration)
            .filter(|configuration| seen.insert(*configuration))
            .cloned()
            .collect();
        let edges = resolve_names(&projects)?;
        let needs = |project: usize| edges[project].iter().copied();
        let order = xcpp_order::dependencies_first(projects.len(), 0..projects.len(), needs)
            .map_err(|cycle| cycle_error(&projects, &edges, &cycle.0))?;
        let mut new_id = vec![ProjectId(0); order.len()];
        for (position, &old) in order.iter().enumerate() {
            new_id[old] = ProjectId(position);
        }
        let renumbered = |&old: &usize| edges[old].iter().map(|&to| new_id[to]).collect();
        let edges = order.iter().map(renumbered).collect();
        // In place, because projects are large.
        for position in 0..projects.len() {
            while new_id[position].0 != position {
                let home = new_id[position].0;
                projects.swap(position, home);
                new_id.swap(position, home);
            }
        }
        let names = projects.iter().map(|project| project.name.clone());
        let mut parts: FxHashMap<String, Vec<ProjectId>> = FxHashMap::default();
        for (project, id) in projects.iter().zip((0..).map(ProjectId)) {
            project
                .part_of
                .iter()
                .for_each(|owner| parts.entry(owner.clone()).or_default().push(id));
        }
        let mut workspace = Self {
            name,
            parts,
            files: Vec::new(),
            imported: Vec::new(),
            by_name: names.zip((0..).map(ProjectId)).collect(),
            projects,
            edges,
            configurations,
        };
        workspace.pass_on_public_switches();
        Ok(workspace)
    }

    /// Each project comes after those it depends on.
    pub fn projects(&self) -> &[Project] {
        &self.projects
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ProjectId> + use<> {
        (0..self.projects.len()).map(ProjectId)
    }

    pub fn find(&self, name: &str) -> Option<ProjectId> {
        self.by_name.get(name).copied()
    }

    /// Every configuration that some project has, in the order written.
    pub fn configurations(&self) -> &[Configuration] {
        &self.configurations
    }

    /// Every file that passes through the macro preprocessor, with its physical source.
    pub fn translated_files(&self) -> BTreeMap<&LogicalPath, &Utf8PathBuf> {
        let translated = self.projects.iter().filter(|project| project.translated);
        let files = translated.flat_map(|p| p.files.iter().filter(move |file| p.translates(file)));
        let own = files.flat_map(|file| Some((file.path.logical()?, file.source.as_ref()?)));
        own.chain(self.imported.iter().map(|(path, source)| (path, source)))
            .collect()
    }

    /// The direct dependencies of a project. One project can appear more than once.
    pub fn dependencies(
        &self,
        id: ProjectId,
    ) -> impl DoubleEndedIterator<Item = (ProjectId, &Dependency)> {
        self.edges[id.0].iter().copied().zip(&self[id].dependencies)
    }

    /// Those that hold in one configuration.
    pub fn dependencies_in<'w>(
        &'w self,
        id: ProjectId,
        configuration: &Configuration,
    ) -> impl DoubleEndedIterator<Item = (ProjectId, &'w Dependency)> {
        self.dependencies(id)
            .filter(|(_, dependency)| dependency.scope.includes(configuration))
    }

    /// The libraries and utilities that a project depends on directly for linking.
    pub fn linked(
        &self,
        id: ProjectId,
        configuration: &Configuration,
    ) -> impl DoubleEndedIterator<Item = ProjectId> {
        let links = self
            .dependencies_in(id, configuration)
            .filter(|(to, dependency)| {
                dependency.kind != DependencyKind::Order && !self[*to].kind.is_program()
            });
        links.map(|(to, _)| to)
    }

    /// The further projects that the file of the named one defines.
    pub fn parts_of(&self, name: &str) -> &[ProjectId] {
        self.parts.get(name).map_or(&[], Vec::as_slice)
    }

    /// The library of the other kind that is made from the same sources.
    pub fn twin_of(&self, id: ProjectId) -> Option<ProjectId> {
        self.find(self[id].twin.as_ref()?)
    }

    /// Everything that a project links, directly or not, in the order that a linker needs:
    /// each library before those it uses, and otherwise as written.
    pub fn link_closure(&self, id: ProjectId, configuration: &Configuration) -> Vec<ProjectId> {
        let needs = |at| {
            self.linked(ProjectId(at), configuration)
                .rev()
                .map(|to| to.0)
        };
        let order = xcpp_order::dependencies_first(id.0 + 1, [id.0], needs);
        let order = order.expect("a workspace has no cycle").into_iter();
        order.rev().skip(1).map(ProjectId).collect()
    }

    /// Afterwards each project's `public_compiler` also holds what it inherited, so one pass in
    /// dependency order is enough.
    fn pass_on_public_switches(&mut self) {
        let is_public = |variant: &crate::Variant| {
            !variant.public_compiler.is_empty() || !variant.requirements.is_empty()
        };
        let mut has_any = Vec::from_iter(
            self.projects
                .iter()
                .map(|project| project.variants.iter().any(is_public)),
        );
        for id in self.ids() {
            has_any[id.0] |= self.edges[id.0].iter().any(|to| has_any[to.0]);
            for index in (0..self[id].variants.len()).filter(|_| has_any[id.0]) {
                let configuration = &self[id].variants[index].configuration;
                let mut seen = FxHashSet::default();
                let inherited = (self.linked(id, configuration))
                    .flat_map(|to| self[to].variant(configuration))
                    .flat_map(|from| from.public_compiler.iter())
                    .filter(|setting| seen.insert(Arc::as_ptr(setting)));
                let inherited = Vec::from_iter(inherited.cloned());
                let variant = &mut self.projects[id.0].variants[index];
                for setting in &inherited {
                    variant.compiler.add(setting.clone());
                    variant.public_compiler.add(setting.clone());
                }
                if !inherited.is_empty() || !variant.requirements.is_empty() {
                    variant.compiler.search_packages_last();
                }
            }
        }
    }
}

impl Index<ProjectId> for Workspace {
    type Output = Project;

    fn index(&self, id: ProjectId) -> &Project {
        &self.projects[id.0]
    }
}

fn resolve_names(projects: &[Project]) -> Result<Vec<Vec<usize>>, Diagnostics> {
    let mut errors = Diagnostics::default();
    // Names become file names, and some file systems ignore letter case.
    let mut by_name = FxHashMap::default();
    for (index, project) in projects.iter().enumerate() {
        let name = &project.name;
        if matches!(name.as_str(), "" | "." | "..") || name.contains(['/', '\\', '\n']) {
            let message = format!("`{name}` cannot be the name of a project");
            errors.push(Diagnostic::error(message).at(&project.place));
        }
        let first = *by_name.entry(name.to_lowercase()).or_insert(index);
        if first != index {
            let other = &projects[first];
            errors.push(
                Diagnostic::error(format!("two projects are named `{name}`"))
                    .at(&project.place)
                    .note_at(
                        format!("the other is in `{}`", other.directory),
                        &other.place,
                    )
                    .help("the names in a workspace must differ by more than letter case"),
            );
        }
    }
    let mut resolve = |Dependency { project, place, .. }: &Dependency| {
        let found = by_name.get(&project.to_lowercase()).copied();
        errors.keep(found.ok_or_else(|| {
            Diagnostic::error(format!("the workspace has no project `{project}`"))
                .at(place)
                .suggest(project, projects.iter().map(|known| &known.name))
        }))
    };
    let edges = (projects.iter())
        .map(|project| project.dependencies.iter().flat_map(&mut resolve).collect())
        .collect();
    if errors.has_errors() {
        return Err(errors);
    }
    Ok(edges)
}

fn cycle_error(projects: &[Project], edges: &[Vec<usize>], cycle: &[usize]) -> Diagnostic {
    const MOST_PLACES_SHOWN: usize = 8;
    let pairs = cycle.iter().zip(cycle.iter().cycle().skip(1));
    let mut steps = Vec::from_iter(pairs.filter_map(|(&from, to)| {
        let position = edges[from].iter().position(|edge| edge == to)?;
        Some((&projects[from], &projects[from].dependencies[position]))
    }));
    let names = cycle
        .iter()
        .chain(cycle.first())
        .map(|&at| projects[at].name.as_str());
    let path = Vec::from_iter(names).join(" -> ");
    let mut error = Diagnostic::error(format!("projects depend on each other in a cycle: {path}"));
    error.place = steps.pop().map(|(_, closing)| closing.place.clone());
    for (from, dependency) in steps.iter().take(MOST_PLACES_SHOWN) {
        let step = format!("`{}` depends on `{}` here", from.name, dependency.project);
        error = error.note_at(step, &dependency.place);
    }
    error
}
