//! Turns references between files into dependencies between projects.

use super::{Discovered, Link, Node};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use xcpp_model::TargetKind;
use xcpp_model::{Dependency, DependencyKind, Project, WorkspaceFile};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::LogicalPath;

/// How deep workspaces may include each other.
const MAX_DEPTH: usize = 200;

/// Nesting a workspace under another makes each project of one depend on each of the other.
const MAX_DEPENDENCIES: usize = 2_000_000;

type Names = IndexSet<String, FxBuildHasher>;

pub struct Loaded {
    pub name: String,
    /// The Xcpp projects, then the foreign ones.
    pub projects: Vec<Project>,
    pub workspace_files: Vec<WorkspaceFile>,
    /// What `@print` wrote.
    pub printed: String,
}

struct Joiner<'a> {
    discovered: &'a Discovered,
    foreign_names: &'a dyn Fn(&LogicalPath, DependencyKind) -> Vec<String>,
    /// The projects of each workspace that is done.
    members: FxHashMap<&'a LogicalPath, Names>,
    open: Vec<&'a LogicalPath>,
    files: Vec<WorkspaceFile>,
    /// Each with the name of the project that has it.
    dependencies: Vec<(String, Dependency)>,
}

impl Discovered {
    /// `foreign_names` gives the names of the projects, among `foreign`, that one of the
    /// [`foreign`](Self::foreign) references stands for: as a subproject (`Link`), or as a member
    /// of a workspace (`Order`).
    pub fn join(
        self,
        foreign: Vec<Project>,
        foreign_names: &dyn Fn(&LogicalPath, DependencyKind) -> Vec<String>,
    ) -> Result<Loaded> {
        let mut joiner = Joiner {
            discovered: &self,
            foreign_names,
            members: FxHashMap::default(),
            open: Vec::new(),
            files: Vec::new(),
            dependencies: Vec::new(),
        };
        for node in self.nodes.values() {
            let Node::Projects(projects) = node else {
                continue;
            };
            for (project, subprojects) in projects {
                for link in subprojects {
                    joiner.depend(&project.name, link, DependencyKind::Link)?;
                }
            }
        }
        let name = match self.nodes.first() {
            Some((path, Node::Workspace(name, links))) => {
                joiner.visit_workspace(path, name, links)?;
                name.clone()
            }
            Some((_, Node::Projects(projects))) => projects[0].0.name.clone(),
            _ => String::new(),
        };
        let (workspace_files, dependencies) = (joiner.files, joiner.dependencies);
        let mut projects = Vec::with_capacity(self.nodes.len() + foreign.len());
        let native = self.nodes.into_values().flat_map(|node| match node {
            Node::Projects(projects) => projects,
            _ => Vec::new(),
        });
        let native = native.map(|(project, _)| project);
        projects.extend(native.chain(foreign));
        let names = projects.iter().map(|project| project.name.clone());
        let index: FxHashMap<_, _> = names.zip(0..).collect();
        for (owner, dependency) in dependencies {
            if let Some(&owner) = index.get(&owner) {
                projects[owner as usize].dependencies.push(dependency);
            }
        }
        choose_kinds(&mut projects, self.prefers_static);
        Ok(Loaded {
            name,
            projects,
            workspace_files,
            printed: self.printed,
        })
    }
}

impl<'a> Joiner<'a> {
    /// The projects that a link stands for, without those nested under it.
    fn names(&mut self, link: &'a Link, kind: DependencyKind) -> Result<Vec<String>> {
        let path = &link.target.path;
        Ok(match &self.discovered.nodes[path] {
            Node::Projects(projects) => vec![projects[0].0.name.clone()],
            Node::Deferred(_) => Vec::new(),
            Node::Foreign(_) => (self.foreign_names)(path, kind),
            Node::Workspace(name, links) => {
                let visited = self.visit_workspace(path, name, links);
                visited.map_err(|error| error.at(&link.target.place))?;
                self.members[path].iter().cloned().collect()
            }
        })
    }

    fn depend(&mut self, owner: &str, link: &'a Link, kind: DependencyKind) -> Result<()> {
        let Some(scope) = &link.scope else {
            return Ok(());
        };
        for project in self.names(link, kind)? {
            if self.dependencies.len() == MAX_DEPENDENCIES {
                let message = format!("more dependencies than the limit of {MAX_DEPENDENCIES}");
                return Err(Diagnostic::error(message).at(&link.target.place));
            }
            let dependency = Dependency {
                project,
                kind,
                scope: scope.clone(),
                place: link.target.place.clone(),
            };
            self.dependencies.push((owner.to_owned(), dependency));
        }
        Ok(())
    }

    fn visit_workspace(
        &mut self,
        path: &'a LogicalPath,
        name: &str,
        links: &'a [Link],
    ) -> Result<()> {
        if self.members.contains_key(path) {
            return Ok(());
        }
        if let Some(start) = self.open.iter().position(|open| *open == path) {
            let cycle: Vec<_> = self.open[start..].iter().map(|p| p.as_str()).collect();
            let cycle = cycle.join(" -> ");
            let message = format!("workspaces include each other in a cycle: {cycle} -> {path}");
            return Err(Diagnostic::error(message));
        }
        if self.open.len() == MAX_DEPTH {
            let message = format!("workspaces nest deeper than the limit of {MAX_DEPTH}");
            return Err(Diagnostic::error(message));
        }
        self.open.push(path);
        let mut members = Names::default();
        let mut pending: Vec<_> = links.iter().rev().collect();
        while let Some(link) = pending.pop() {
            for outer in self.names(link, DependencyKind::Order)? {
                for inner in &link.nested {
                    self.depend(&outer, inner, DependencyKind::Order)?;
                }
                members.insert(outer);
            }
            pending.extend(link.nested.iter().rev());
        }
        self.open.pop();
        self.files.push(WorkspaceFile {
            path: path.clone(),
            name: name.to_owned(),
            projects: members.iter().cloned().collect(),
        });
        self.members.insert(path, members);
        Ok(())
    }
}

/// Of a library that has both kinds, the static kind of another links the static one. Any other
/// project links the kind that a `"Library"` is.
fn choose_kinds(projects: &mut [Project], prefers_static: bool) {
    let is_part = |project: &&Project| project.twin.is_some() && project.part_of.is_some();
    let mut pairs = FxHashMap::default();
    for twin in projects.iter().filter(is_part) {
        let mut pair = [twin.name.clone(), twin.owner().to_owned()];
        pair.rotate_left(usize::from(twin.kind != TargetKind::StaticLibrary));
        pairs.insert(twin.owner().to_owned(), pair);
    }
    for project in projects
        .iter_mut()
        .filter(|project| project.prebuilt.is_none() && !pairs.is_empty())
    {
        let is_static = if project.twin.is_some() {
            project.kind == TargetKind::StaticLibrary
        } else {
            prefers_static
        };
        for dependency in project
            .dependencies
            .iter_mut()
            .filter(|dependency| dependency.kind == DependencyKind::Link)
        {
            if let Some([archive, shared]) = pairs.get(&dependency.project) {
                dependency
                    .project
                    .clone_from(if is_static { archive } else { shared });
            }
        }
    }
}
