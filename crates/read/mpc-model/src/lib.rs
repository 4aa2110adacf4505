//! Lowers evaluated MPC projects into the model, so that xcpp can build them itself.
//!
//! MPC writes into the source tree. Here everything that it would write gets the same logical
//! path in the artefacts folder, and commands run in the merged tree, so that the relative paths
//! in a project lead to the right files.

mod catalog;
mod commands;
mod files;
mod installation;
mod notices;
mod project;
mod root;
mod shell;
mod steps;
mod switches;
mod target;
mod values;

pub use root::implied_root;

use camino::Utf8Path;
use catalog::Catalog;
use indexmap::IndexMap;
use project::Lowering;
use rayon::prelude::*;
use std::sync::Arc;
use xcpp_model::{Compiler, Project, Setting};
use xcpp_mpc::{Installation, Language, Session, Workspace};
use xcpp_source::{Diagnostic, Diagnostics, Place};
use xcpp_tree::{Location, VirtualTree};

pub struct Options<'a> {
    pub compiler: Compiler,
    /// MPC's own options, such as `-features ssl=1`.
    pub arguments: &'a [String],
    /// What paths in `arguments` are relative to.
    pub working_directory: &'a Utf8Path,
}

pub struct Loaded {
    /// That of the first input.
    pub name: String,
    pub projects: Vec<Project>,
    /// For each input, the positions of its projects.
    pub members: Vec<Vec<usize>>,
    /// For each project, the `staticflags` that its users need too.
    pub static_macros: Vec<Vec<Arc<Setting>>>,
    /// The names in `after` that are no MPC project. MPC ignores them.
    pub unknown_predecessors: Vec<Predecessor>,
}

pub struct Predecessor {
    /// The position of the project that names it.
    pub user: usize,
    pub name: String,
    pub place: Place,
}

/// Reads `.mwc` and `.mpc` files as one workspace.
pub fn read(
    tree: &VirtualTree,
    inputs: &[Location],
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Loaded> {
    let start = options.working_directory.as_str();
    let installation = diagnostics.keep(Installation::find(tree, start))?;
    let session = diagnostics.keep(target::session(tree, &installation, options))?;
    let mut problems = Diagnostics::default();
    let mut workspaces = Vec::new();
    for input in inputs {
        match evaluate(&session, input) {
            Ok(mut found) => {
                problems.extend(notices::about_emptiness(input, &found));
                for workspace in &mut found {
                    problems.extend(leave_out_other_languages(workspace));
                }
                workspaces.push(found);
            }
            Err(errors) => problems.extend(errors),
        }
    }
    let loaded = (!problems.has_errors())
        .then(|| lower(&session, &workspaces, options.compiler, &mut problems));
    problems.extend(session.take_messages());
    let has_errors = problems.has_errors();
    diagnostics.extend(problems);
    loaded.filter(|_| !has_errors)
}

fn evaluate<'s>(
    session: &'s Session<'s>,
    input: &Location,
) -> Result<Vec<Workspace<'s>>, Diagnostics> {
    let path = session.absolute(input);
    match input.extension() {
        "mpc" => Ok(vec![session.read_projects(&path)?]),
        _ => session.read_workspaces(&path),
    }
}

/// A workspace's `cmdline` can give some of its projects a language that no C++ compiler reads.
fn leave_out_other_languages(workspace: &mut Workspace) -> Vec<Diagnostic> {
    let is_other = |project: &mut xcpp_mpc::Project| {
        project.options().language != Language::Cplusplus && !project.is_set("custom_only")
    };
    let left_out = workspace.projects.extract_if(.., is_other);
    left_out
        .map(|project| notices::about_language(&project))
        .collect()
}

fn lower<'s>(
    session: &Session,
    workspaces: &[Vec<Workspace<'s>>],
    compiler: Compiler,
    diagnostics: &mut Diagnostics,
) -> Loaded {
    // A project may be reached through its own file and through a workspace too.
    let mut sources = IndexMap::new();
    let mut members = Vec::new();
    for of_input in workspaces {
        let projects = of_input.iter().flat_map(|workspace| &workspace.projects);
        members.push(Vec::from_iter(projects.map(|project| {
            let entry = sources.entry((project.locate("."), project.name()));
            let position = entry.index();
            entry.or_insert(project);
            position
        })));
    }
    let sources: Vec<_> = sources.into_values().collect();
    let notices = notices::Notices::default();
    let lowerings = sources
        .iter()
        .map(|source| Lowering::new(source, compiler, &notices));
    let lowerings: Vec<_> = lowerings.collect();
    let catalog = Catalog::new(&lowerings);
    let mut steps: Vec<_> = (lowerings
        .par_iter()
        .map(|lowering| lowering.steps(&catalog)))
    .collect();
    steps::claim_missing_sources(&mut steps, &lowerings);
    let generated = steps::share_equal_steps(&mut steps);
    let projects = lowerings.par_iter().zip(steps);
    let projects = projects.map(|(lowering, steps)| lowering.project(steps, &catalog, &generated));
    let projects = projects.collect();
    let skipped = workspaces
        .iter()
        .flatten()
        .flat_map(|workspace| &workspace.skipped);
    let skipped: Vec<_> = skipped.filter(|skipped| !skipped.is_implicit).collect();
    diagnostics.extend(notices.outside_tree(session.tree()));
    diagnostics.extend(notices::about_skipped(&skipped));
    let predecessors = lowerings.iter().enumerate();
    let unknown = predecessors.flat_map(|(user, l)| l.unknown_predecessors(user, &catalog));
    let unknown_predecessors = unknown.collect();
    let static_macros = lowerings.iter().map(Lowering::static_macros).collect();
    diagnostics.extend(notices.warnings());
    let first = workspaces.iter().flatten().next();
    Loaded {
        name: first.map_or(String::new(), |workspace| workspace.name.clone()),
        projects,
        members,
        static_macros,
        unknown_predecessors,
    }
}
