//! A set of projects with their dependencies resolved.

use crate::{Configuration, Dependency, DependencyKind, Project, Setting, TargetKind};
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
    configurations: Vec<Configuration>,
}

impl Workspace {
    /// Checks names and dependencies, gives each project the public switches of those it links,
    /// and sorts the projects so that each comes after what it depends on.
    pub fn new(name: String, projects: Vec<Project>) -> Result<Self, Diagnostics> {
        let mut seen = FxHashSet::default();
        let configurations = (projects.iter().flat_map(|project| &project.variants))
            .map(|variant| &variant.configuration)
            .filter(|configuration| seen.insert(*configuration))
            .cloned()
            .collect();
        let edges = resolve_names(&projects)?;
        let order = dependency_order(&projects, &edges)?;
        let mut new_id = vec![ProjectId(0); order.len()];
        for (position, &old) in order.iter().enumerate() {
            new_id[old] = ProjectId(position);
        }
        let renumbered = |&old: &usize| edges[old].iter().map(|&to| new_id[to]).collect();
        let edges = order.iter().map(renumbered).collect();
        let mut unsorted: Vec<_> = projects.into_iter().map(Some).collect();
        let projects: Vec<_> = order.iter().flat_map(|&old| unsorted[old].take()).collect();
        let names = projects.iter().map(|project| project.name.clone());
        let mut workspace = Self {
            name,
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

    /// For each output of a custom step, the first project that has the step and `is_built`.
    /// It is an error if two different steps make one file.
    pub fn step_makers(
        &self,
        is_built: impl Fn(&Project) -> bool,
    ) -> Result<FxHashMap<&LogicalPath, ProjectId>> {
        let mut makers = FxHashMap::default();
        let built = self
            .ids()
            .filter(|&id| self[id].prebuilt.is_none() && is_built(&self[id]));
        for (id, step) in
            built.flat_map(|id| self[id].custom_steps.iter().map(move |step| (id, step)))
        {
            for output in &step.outputs {
                let (first, other) = *makers.entry(output).or_insert((id, step));
                if (&other.action, &other.outputs) != (&step.action, &step.outputs) {
                    return Err(Diagnostic::error(format!(
                        "two different commands make `{output}`"
                    ))
                    .at(&step.place)
                    .note(format!("this one is of `{}`", self[id].name))
                    .note_at(
                        format!("the other is of `{}`", self[first].name),
                        &other.place,
                    ));
                }
            }
        }
        Ok(makers
            .into_iter()
            .map(|(output, (id, _))| (output, id))
            .collect())
    }

    /// The libraries whose objects all go into a project's binary, directly or through each other.
    pub fn linked_whole(&self, id: ProjectId) -> Vec<ProjectId> {
        let mut found = vec![id];
        let mut next = 0;
        while let Some(&current) = found.get(next) {
            for (to, dependency) in self.dependencies(current) {
                if dependency.kind == DependencyKind::LinkWhole && !found.contains(&to) {
                    found.push(to);
                }
            }
            next += 1;
        }
        found.split_off(1)
    }

    /// The direct dependencies of a project. One project can appear more than once.
    pub fn dependencies(
        &self,
        id: ProjectId,
    ) -> impl DoubleEndedIterator<Item = (ProjectId, &Dependency)> {
        self.edges[id.0].iter().copied().zip(&self[id].dependencies)
    }

    /// The libraries and utilities that a project depends on directly for linking.
    pub fn linked(&self, id: ProjectId) -> impl DoubleEndedIterator<Item = ProjectId> {
        let links = self.dependencies(id).filter(|(to, dependency)| {
            dependency.kind != DependencyKind::Order && !self[*to].kind.is_program()
        });
        links.map(|(to, _)| to)
    }

    /// Everything that a project links, directly or not, in the order that a linker needs:
    /// each library before those it uses, and otherwise as written.
    pub fn link_closure(&self, id: ProjectId) -> Vec<ProjectId> {
        let mut seen = FxHashSet::default();
        let mut finished = Vec::new();
        let mut stack = vec![(id, self.linked(id))];
        while let Some((current, remaining)) = stack.last_mut() {
            match remaining.rfind(|next| seen.insert(*next)) {
                Some(next) => stack.push((next, self.linked(next))),
                None => {
                    finished.push(*current);
                    stack.pop();
                }
            }
        }
        finished.pop();
        finished.reverse();
        finished
    }

    /// The linker switches that a project's dependents need too.
    pub fn passed_on_linker_settings<'a>(
        &'a self,
        id: ProjectId,
        configuration: &Configuration,
    ) -> impl Iterator<Item = &'a Arc<Setting>> + use<'a> {
        use crate::{Role, Switch};
        let unlinked = matches!(
            self[id].kind,
            TargetKind::StaticLibrary | TargetKind::Utility
        );
        let variant = self[id].variant(configuration);
        variant.into_iter().flat_map(move |variant| {
            let own = variant.linker.iter().filter(move |setting| {
                let switch = &setting.switch;
                unlinked
                    && (matches!(switch, Switch::Library(_) | Switch::Gnu(_))
                        || switch.role() == Role::LibraryPath)
            });
            own.chain(variant.public_linker.iter())
        })
    }

    /// Afterwards each project's `public_compiler` also holds what it inherited, so one pass in
    /// dependency order is enough.
    fn pass_on_public_switches(&mut self) {
        for id in self.ids() {
            let linked: Vec<_> = self.linked(id).collect();
            let (earlier, rest) = self.projects.split_at_mut(id.0);
            for variant in &mut rest[0].variants {
                let mut seen = FxHashSet::default();
                let inherited = (linked.iter())
                    .flat_map(|to| earlier[to.0].variant(&variant.configuration))
                    .flat_map(|from| from.public_compiler.iter())
                    .filter(|setting| seen.insert(Arc::as_ptr(setting)));
                for setting in inherited.collect::<Vec<_>>() {
                    variant.compiler.add(setting.clone());
                    variant.public_compiler.add(setting.clone());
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

/// A depth-first order with its own stack, because chains can be thousands of projects long.
fn dependency_order(projects: &[Project], edges: &[Vec<usize>]) -> Result<Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Open,
        Done,
    }
    let mut states = vec![State::New; projects.len()];
    let mut order = Vec::with_capacity(projects.len());
    for start in 0..projects.len() {
        // Each entry is a project and how many of its edges were followed.
        let mut stack = Vec::from_iter((states[start] == State::New).then_some((start, 0)));
        while let Some((current, followed)) = stack.last_mut() {
            states[*current] = State::Open;
            let Some(&next) = edges[*current].get(*followed) else {
                states[*current] = State::Done;
                order.push(*current);
                stack.pop();
                continue;
            };
            *followed += 1;
            match states[next] {
                State::New => stack.push((next, 0)),
                State::Open => return Err(cycle_error(projects, &stack, next)),
                State::Done => {}
            }
        }
    }
    Ok(order)
}

fn cycle_error(projects: &[Project], stack: &[(usize, usize)], first: usize) -> Diagnostic {
    const MOST_PLACES_SHOWN: usize = 8;
    let cycle = stack.iter().skip_while(|(project, _)| *project != first);
    let mut steps: Vec<_> = cycle
        .map(|&(from, followed)| (&projects[from], &projects[from].dependencies[followed - 1]))
        .collect();
    let names = steps.iter().map(|(from, _)| from.name.as_str());
    let path = Vec::from_iter(names.chain([projects[first].name.as_str()])).join(" -> ");
    let mut error = Diagnostic::error(format!("projects depend on each other in a cycle: {path}"));
    error.place = steps.pop().map(|(_, closing)| closing.place.clone());
    for (from, dependency) in steps.iter().take(MOST_PLACES_SHOWN) {
        let step = format!("`{}` depends on `{}` here", from.name, dependency.project);
        error = error.note_at(step, &dependency.place);
    }
    error
}
