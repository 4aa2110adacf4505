//! Dependencies from a project in one language on a project in another.

use crate::configurations;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xcpp_build2::{Import, Library};
use xcpp_model::{Dependency, DependencyKind, Project, Role, Setting, Switch, Value};
use xcpp_mpc_model::Predecessor;
use xcpp_source::{Diagnostics, Place};
use xcpp_tree::Disk;

/// What the readers left open, and what they offer.
#[derive(Default)]
pub struct Links {
    /// One list for each MPC project.
    pub(crate) static_macros: Vec<Vec<Arc<Setting>>>,
    pub(crate) predecessors: Vec<Predecessor>,
    pub(crate) build2_projects: usize,
    pub(crate) libraries: Vec<Library>,
    pub(crate) imports: Vec<Import>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Xcpp,
    Mpc,
    Build2,
}

struct Linker<'a> {
    projects: &'a mut [Project],
    first_mpc: usize,
    first_build2: usize,
    /// By the name of the project, in lower case.
    by_name: FxHashMap<String, usize>,
    /// By the name that a linker knows them by.
    by_stem: FxHashMap<String, Vec<usize>>,
}

impl Links {
    /// `projects` are those of Xcpp, if any, followed by [`Foreign::projects`](crate::Foreign::projects).
    pub fn apply(self, projects: &mut [Project], disk: &Disk, diagnostics: &mut Diagnostics) {
        let first_build2 = projects.len() - self.build2_projects;
        let first_mpc = first_build2 - self.static_macros.len();
        let mut linker = Linker::new(projects, first_mpc, first_build2, &self.libraries);
        for import in &self.imports {
            let user = first_build2 + import.user;
            let found = linker.library(&import.library, user);
            match found.or_else(|| linker.project(&import.package, user)) {
                Some(library) => linker.depend(user, library, DependencyKind::Link, &import.place),
                None => {
                    _ = diagnostics.keep(import.link_installed(&mut linker.projects[user], disk))
                }
            }
        }
        for user in first_mpc..first_build2 {
            linker.link_named_libraries(user);
        }
        for Predecessor { user, name, place } in &self.predecessors {
            linker.follow(first_mpc + user, name, place);
        }
        linker.share_interfaces(&self.static_macros);
        let (native, foreign) = projects.split_at_mut(first_mpc);
        configurations::extend(foreign, native);
    }
}

impl<'a> Linker<'a> {
    fn new(
        projects: &'a mut [Project],
        first_mpc: usize,
        first_build2: usize,
        libraries: &[Library],
    ) -> Self {
        let names = projects.iter().map(|project| project.name.to_lowercase());
        let by_name: FxHashMap<_, _> = names.zip(0..).collect();
        let mut by_stem: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (position, project) in projects[..first_build2].iter().enumerate() {
            let stem = project
                .variants
                .first()
                .and_then(|v| v.output.stem.as_ref());
            if !project.kind.is_program() {
                by_stem
                    .entry(stem.unwrap_or(&project.name).clone())
                    .or_default()
                    .push(position);
            }
        }
        for library in libraries {
            let position = by_name.get(&library.project.to_lowercase());
            by_stem
                .entry(library.name.clone())
                .or_default()
                .extend(position);
        }
        Self {
            projects,
            first_mpc,
            first_build2,
            by_name,
            by_stem,
        }
    }

    fn origin(&self, position: usize) -> Origin {
        match (position < self.first_mpc, position < self.first_build2) {
            (true, _) => Origin::Xcpp,
            (_, true) => Origin::Mpc,
            _ => Origin::Build2,
        }
    }

    /// The project of this name, if it is in another language than `user`.
    fn project(&self, name: &str, user: usize) -> Option<usize> {
        let found = self.by_name.get(&name.to_lowercase()).copied();
        found.filter(|&position| self.origin(position) != self.origin(user))
    }

    /// The library that `-lstem` means, if it is in another language than `user`.
    fn library(&self, stem: &str, user: usize) -> Option<usize> {
        let mut namesakes = self.by_stem.get(stem)?.iter().copied();
        namesakes.find(|&position| self.origin(position) != self.origin(user))
    }

    fn depend(&mut self, user: usize, on: usize, kind: DependencyKind, place: &Place) {
        let project = self.projects[on].name.clone();
        let dependencies = &mut self.projects[user].dependencies;
        if !dependencies
            .iter()
            .any(|known| known.project == project && known.kind == kind)
        {
            let place = place.clone();
            dependencies.push(Dependency {
                project,
                kind,
                place,
            });
        }
    }

    /// `after` may name a project, or the library that one makes.
    fn follow(&mut self, user: usize, name: &str, place: &Place) {
        if let Some(other) = self
            .project(name, user)
            .or_else(|| self.library(name, user))
        {
            self.depend(user, other, DependencyKind::Order, place);
        }
    }

    /// Turns each `libs` entry that another language makes into a dependency.
    fn link_named_libraries(&mut self, user: usize) {
        let settings = self.projects[user]
            .variants
            .iter()
            .flat_map(|v| v.linker.iter());
        let found = settings.filter_map(|setting| match &setting.switch {
            Switch::Library(Value::Text(stem)) => {
                Some((self.library(stem, user)?, setting.clone()))
            }
            _ => None,
        });
        for (library, setting) in found.collect::<Vec<_>>() {
            self.depend(user, library, DependencyKind::Link, &setting.place);
            for variant in &mut self.projects[user].variants {
                variant.linker.remove(&setting);
            }
        }
    }

    /// Only build2 says what the users of a library need. Users in another language get the
    /// library's own include directories instead, and pass them on.
    fn share_interfaces(&mut self, static_macros: &[Vec<Arc<Setting>>]) {
        for user in 0..self.projects.len() {
            let dependencies = self.projects[user].dependencies.iter();
            let links = dependencies.filter(|dependency| dependency.kind != DependencyKind::Order);
            let links = links.filter_map(|dependency| self.project(&dependency.project, user));
            for library in Vec::from_iter(links.filter(|&to| self.origin(to) != Origin::Build2)) {
                let position = library.checked_sub(self.first_mpc);
                let macros = position.map_or(&[][..], |position| &static_macros[position]);
                if let Ok([user, library]) = self.projects.get_disjoint_mut([user, library]) {
                    share_interface(library, macros, user);
                }
            }
        }
    }
}

fn share_interface(library: &Project, macros: &[Arc<Setting>], user: &mut Project) {
    let directory = Switch::include(library.directory.clone().into());
    let directory = Setting::new(directory, &library.place);
    for variant in &mut user.variants {
        let own = library
            .variant(&variant.configuration)
            .or(library.variants.first());
        let includes = own
            .into_iter()
            .flat_map(|own| own.compiler.with_role(Role::Include));
        for setting in includes.chain([&directory]).chain(macros) {
            variant.compiler.add(setting.clone());
            variant.public_compiler.add(setting.clone());
        }
    }
}
