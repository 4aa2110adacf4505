//! Dependencies from a project in one language on a project in another.

use crate::configurations;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xcpp_build2::{Import, Library};
use xcpp_model::Variant;
use xcpp_model::{Dependency, DependencyKind, Project, Role, Setting, Switch, Value};
use xcpp_model::{Probe, Scope};
use xcpp_mpc_model::Predecessor;
use xcpp_source::{Diagnostics, Place, Result};
use xcpp_tree::Disk;

/// What the readers left open, and what they offer.
#[derive(Default)]
pub struct Links {
    /// For each MPC project, the macros that its users need if it is a static library.
    pub(crate) static_macros: Vec<Vec<Arc<Setting>>>,
    /// Each `after` that names no MPC project.
    pub(crate) predecessors: Vec<Predecessor>,
    /// How many of the projects are build2's.
    pub(crate) build2_projects: usize,
    /// The libraries of build2 that others may link.
    pub(crate) libraries: Vec<Library>,
    /// Each `import` that names no build2 project.
    pub(crate) imports: Vec<Import>,
    pub(crate) headers: Vec<xcpp_build2::ConfiguredHeader>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Xcpp,
    Mpc,
    Build2,
}

/// The projects of all languages. They are known by their positions: first those of Xcpp, then
/// those of MPC, then those of build2.
struct Joined<'a> {
    projects: &'a mut [Project],
    first_mpc: usize,
    first_build2: usize,
    /// By the name of the project, in lower case.
    by_name: FxHashMap<String, usize>,
    /// Libraries, by the name that follows `-l`.
    by_stem: FxHashMap<String, Vec<usize>>,
}

impl Links {
    /// `projects` are those of Xcpp, if any, followed by [`Foreign::projects`](crate::Foreign::projects).
    pub fn apply(
        self,
        projects: &mut [Project],
        disk: &Disk,
        probe: &dyn Probe,
        diagnostics: &mut Diagnostics,
    ) {
        let first_build2 = projects.len() - self.build2_projects;
        let first_mpc = first_build2 - self.static_macros.len();
        let mut joined = Joined::new(projects, first_mpc, first_build2, &self.libraries);
        for import in &self.imports {
            diagnostics.keep(joined.link_import(import, disk, probe));
        }
        for user in first_mpc..first_build2 {
            joined.link_named_libraries(user);
        }
        for predecessor in &self.predecessors {
            joined.order_after(predecessor);
        }
        joined.share_interfaces(&self.static_macros);
        for (library, macros) in projects[first_mpc..].iter_mut().zip(&self.static_macros) {
            state_exported_interface(library, macros);
        }
        let (native, foreign) = projects.split_at_mut(first_mpc);
        configurations::extend(foreign, native);
        for header in &self.headers {
            diagnostics.keep(header.fill(foreign, probe));
        }
    }
}

impl<'a> Joined<'a> {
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
        if position < self.first_mpc {
            Origin::Xcpp
        } else if position < self.first_build2 {
            Origin::Mpc
        } else {
            Origin::Build2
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
                scope: Scope::Everywhere,
                place,
            });
        }
    }

    /// An import means a library of another language, or else an installed one.
    fn link_import(&mut self, import: &Import, disk: &Disk, probe: &dyn Probe) -> Result<()> {
        let user = self.first_build2 + import.user;
        let found = self.library(&import.library, user);
        let Some(library) = found.or_else(|| self.project(&import.package, user)) else {
            return import.link_installed(&mut self.projects[user], disk, probe);
        };
        self.depend(user, library, DependencyKind::Link, &import.place);
        Ok(())
    }

    /// `after` may name a project, or the library that one makes.
    fn order_after(&mut self, Predecessor { user, name, place }: &Predecessor) {
        let user = self.first_mpc + user;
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
            for library in self.linked_without_interface(user) {
                let macros = match self.origin(library) {
                    Origin::Mpc => static_macros[library - self.first_mpc].as_slice(),
                    Origin::Xcpp | Origin::Build2 => &[],
                };
                if let Ok([user, library]) = self.projects.get_disjoint_mut([user, library]) {
                    share_interface(library, macros, user);
                }
            }
        }
    }

    /// The Xcpp and MPC libraries that `user` links from another language.
    fn linked_without_interface(&self, user: usize) -> Vec<usize> {
        let dependencies = self.projects[user].dependencies.iter();
        let linked = dependencies.filter(|dependency| dependency.kind != DependencyKind::Order);
        let foreign = linked.filter_map(|dependency| self.project(&dependency.project, user));
        foreign
            .filter(|&library| self.origin(library) != Origin::Build2)
            .collect()
    }
}

/// The compiler switches that stand in for the interface of a library whose language states none.
fn implied_interface(
    library: &Project,
    variant: Option<&Variant>,
    macros: &[Arc<Setting>],
) -> Vec<Arc<Setting>> {
    let directory = Setting::new(
        Switch::include(library.directory.clone().into()),
        &library.place,
    );
    let includes = variant
        .into_iter()
        .flat_map(|variant| variant.compiler.with_role(Role::Include));
    includes
        .chain([&directory])
        .chain(macros)
        .cloned()
        .collect()
}

fn share_interface(library: &Project, macros: &[Arc<Setting>], user: &mut Project) {
    for variant in &mut user.variants {
        let own = library
            .variant(&variant.configuration)
            .or(library.variants.first());
        for setting in implied_interface(library, own, macros) {
            variant.compiler.add(setting.clone());
            variant.public_compiler.add(setting);
        }
    }
}

/// The users of an MPC library's export are in another language too.
fn state_exported_interface(library: &mut Project, macros: &[Arc<Setting>]) {
    for index in (0..library.variants.len())
        .filter(|_| library.kind.is_library())
        .collect::<Vec<_>>()
    {
        for setting in implied_interface(library, Some(&library.variants[index]), macros) {
            library.variants[index].exported_compiler.add(setting);
        }
    }
}
