//! Reads the MPC and build2 inputs of a workspace, and links projects across the three languages.
//!
//! The readers do not know each other. Each leaves open the names that it cannot resolve, and
//! [`Links::apply`] resolves those once all projects are there.

mod clashes;
mod configurations;
mod input;
mod links;

pub use input::foreign_root;
pub use links::Links;

use camino::Utf8Path;
use input::Input;
use rustc_hash::FxHashMap;
use xcpp_model::{Compiler, DependencyKind, Project};
use xcpp_source::{Diagnostic, Diagnostics};
use xcpp_tree::{Location, LogicalPath, VirtualTree};

pub struct Options<'a> {
    pub compiler: Compiler,
    pub flavor: Option<std::sync::Arc<xcpp_model::Flavor>>,
    /// `-D NAME=VALUE`, of which buildfiles take the `config.*` ones.
    pub overrides: &'a [(String, String)],
    /// MPC's own options, with paths that are relative to `working_directory`.
    pub mpc_arguments: &'a [String],
    pub working_directory: &'a Utf8Path,
}

/// The projects of a workspace that are not written in Xcpp.
#[derive(Default)]
pub struct Foreign {
    /// That of the first input, for when there is no Xcpp workspace around it.
    pub name: String,
    /// Those of MPC, then those of build2.
    pub projects: Vec<Project>,
    pub members: Members,
    pub links: Links,
    /// What buildfiles printed.
    pub printed: String,
}

/// The names of the projects that each input stands for.
#[derive(Default)]
pub struct Members {
    all: FxHashMap<LogicalPath, Vec<String>>,
    libraries: FxHashMap<LogicalPath, Vec<String>>,
}

impl Members {
    /// To link an input is to link its libraries. One that has none is only built first.
    pub fn names(&self, input: &LogicalPath, kind: DependencyKind) -> Vec<String> {
        let libraries = self.libraries.get(input);
        let libraries =
            libraries.filter(|names| kind != DependencyKind::Order && !names.is_empty());
        libraries
            .or(self.all.get(input))
            .cloned()
            .unwrap_or_default()
    }
}

/// Reads each path for which [`foreign_root`] holds.
pub fn read(
    tree: &VirtualTree,
    inputs: &[LogicalPath],
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Foreign> {
    let (mut mpc, mut build2) = (Vec::new(), Vec::new());
    for path in inputs {
        match Input::at(tree, path) {
            Some(Input::Mpc(file)) => mpc.push((path, Location::from(file))),
            Some(Input::Build2(directory)) => build2.push((path, directory)),
            None => {}
        }
    }
    let mut foreign = Foreign::default();
    let of_mpc = foreign.read_mpc(tree, mpc, options, diagnostics);
    let of_build2 = foreign.read_build2(tree, build2, options, diagnostics);
    diagnostics.extend(clashes::find(&foreign.projects));
    for variant in foreign
        .projects
        .iter_mut()
        .flat_map(|project| &mut project.variants)
    {
        variant.configuration.flavor = options.flavor.clone();
    }
    of_mpc.and(of_build2).map(|()| foreign)
}

impl Foreign {
    fn read_mpc(
        &mut self,
        tree: &VirtualTree,
        inputs: Vec<(&LogicalPath, Location)>,
        options: &Options,
        diagnostics: &mut Diagnostics,
    ) -> Option<()> {
        if inputs.is_empty() {
            let unused = options.mpc_arguments.first();
            let message =
                unused.map(|option| format!("`{option}` has no effect without MPC projects"));
            diagnostics.extend(message.map(Diagnostic::warning));
            return Some(());
        }
        let (paths, files): (Vec<_>, Vec<_>) = inputs.into_iter().unzip();
        let options = xcpp_mpc_model::Options {
            compiler: options.compiler,
            arguments: options.mpc_arguments,
            working_directory: options.working_directory,
        };
        let loaded = xcpp_mpc_model::read(tree, &files, &options, diagnostics)?;
        for (path, positions) in paths.into_iter().zip(&loaded.members) {
            let projects = positions.iter().map(|&position| &loaded.projects[position]);
            let libraries = projects.clone().filter(|project| project.kind.is_library());
            self.members.all.insert(path.clone(), names_of(projects));
            self.members
                .libraries
                .insert(path.clone(), names_of(libraries));
        }
        self.links.static_macros = loaded.static_macros;
        self.links.predecessors = loaded.unknown_predecessors;
        (self.name, self.projects) = (loaded.name, loaded.projects);
        Some(())
    }

    fn read_build2(
        &mut self,
        tree: &VirtualTree,
        inputs: Vec<(&LogicalPath, LogicalPath)>,
        options: &Options,
        diagnostics: &mut Diagnostics,
    ) -> Option<()> {
        if inputs.is_empty() {
            return Some(());
        }
        let directories = Vec::from_iter(inputs.iter().map(|(_, directory)| directory.clone()));
        let options = xcpp_build2::Options {
            compiler: options.compiler,
            target: options
                .flavor
                .as_ref()
                .and_then(|flavor| flavor.target.as_ref()),
            overrides: options.overrides,
        };
        let loaded = xcpp_build2::read(tree, &directories, &options, diagnostics)?;
        for (path, directory) in inputs {
            let below = |project: &&Project| project.directory.strip_prefix(&directory).is_some();
            let all = names_of(loaded.projects.iter().filter(below));
            self.members
                .libraries
                .insert(path.clone(), offered(&loaded.libraries, &all, &directory));
            self.members.all.insert(path.clone(), all);
        }
        self.links.build2_projects = loaded.projects.len();
        (self.links.libraries, self.links.imports) = (loaded.libraries, loaded.imports);
        self.links.headers = loaded.headers;
        self.projects.extend(loaded.projects);
        self.printed = loaded.printed;
        if self.name.is_empty() {
            self.name = loaded.name;
        }
        Some(())
    }
}

fn names_of<'a>(projects: impl Iterator<Item = &'a Project>) -> Vec<String> {
    projects.map(|project| project.name.clone()).collect()
}

/// The libraries among the projects below a directory. Those of nested projects, which are usually
/// its tests, count only if there are no others.
fn offered(
    libraries: &[xcpp_build2::Library],
    below: &[String],
    directory: &LogicalPath,
) -> Vec<String> {
    let is_own = |library: &&xcpp_build2::Library| {
        (library.package_root.as_ref()).is_none_or(|root| directory.strip_prefix(root).is_some())
    };
    let libraries = libraries
        .iter()
        .filter(|library| below.contains(&library.project));
    let (own, nested): (Vec<_>, Vec<_>) = libraries.partition(is_own);
    let chosen = if own.is_empty() { nested } else { own };
    chosen
        .iter()
        .map(|library| library.project.clone())
        .collect()
}
