//! What is said once for a whole workspace, however many projects give cause.

use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexMap;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use xcpp_mpc::{Project, Skipped, Workspace};
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::{Location, VirtualTree};

/// With more features than this, the skipped projects get a line for each feature instead.
const MOST_FEATURES_EXPLAINED: usize = 4;

#[derive(Default)]
pub struct Notices {
    /// By message, then by the name of the project, so that threads do not change the outcome.
    warnings: Mutex<BTreeMap<String, BTreeMap<String, Diagnostic>>>,
    outside: Mutex<BTreeMap<Utf8PathBuf, Place>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Notices {
    pub fn warn(&self, project: &str, warning: Diagnostic) {
        let mut warnings = lock(&self.warnings);
        let by_project = warnings.entry(warning.message.clone()).or_default();
        by_project.entry(project.to_owned()).or_insert(warning);
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let once = |by_project: &BTreeMap<String, Diagnostic>| {
            let first = by_project.values().next()?.clone();
            Some(match by_project.len() {
                1 => first,
                count => first.note(format!("this holds for {count} projects")),
            })
        };
        lock(&self.warnings).values().filter_map(once).collect()
    }

    /// Notes a directory in which a command would have to run or write, but which no root holds.
    pub fn needs_in_tree(&self, directory: &Utf8Path, place: &Place) {
        lock(&self.outside).insert(directory.to_owned(), place.clone());
    }

    /// The error, if there were such directories.
    pub fn outside_tree(&self, tree: &VirtualTree) -> Option<Diagnostic> {
        let outside = lock(&self.outside);
        let (first, place) = outside.first_key_value()?;
        let holds_all = |above: &&Utf8Path| outside.keys().all(|path| path.starts_with(above));
        let wider = tree.roots().last()?.ancestors().find(holds_all);
        let wider = wider.filter(|wider| wider.parent().is_some());
        let error = Diagnostic::error(format!("`{first}` is outside the virtual tree"))
            .at(place)
            .note(
                "xcpp keeps what a project makes at the same logical path in the artefacts folder",
            )
            .help(format!(
                "name a root that holds it: `--root {}`",
                wider.unwrap_or(first)
            ));
        Some(error)
    }
}

pub fn about_emptiness(input: &Location, workspaces: &[Workspace]) -> Option<Diagnostic> {
    let is_empty = |workspace: &Workspace| {
        workspace.projects.is_empty() && workspace.skipped.iter().all(|s| s.is_implicit)
    };
    let warning = || Diagnostic::warning(format!("`{input}` defines no project"));
    workspaces.iter().all(is_empty).then(warning)
}

pub fn about_language(project: &Project) -> Diagnostic {
    let (name, language) = (project.name(), project.options().language.name());
    Diagnostic::warning(format!(
        "`{name}` is skipped: its language is `{language}`, and xcpp builds only C and C++"
    ))
    .at(project.place())
    .help("`xcpp mwc` writes project files for other languages")
}

/// One warning for each feature that leaves projects out, or one for all if they are many.
pub fn about_skipped(skipped: &[&Skipped]) -> Vec<Diagnostic> {
    let mut by_feature: IndexMap<Option<&str>, Vec<&Skipped>> = IndexMap::new();
    for project in skipped {
        by_feature
            .entry(project.feature.as_deref())
            .or_default()
            .push(project);
    }
    let names =
        |projects: &[&Skipped]| Vec::from_iter(projects.iter().map(|p| &*p.name)).join(", ");
    if by_feature.len() <= MOST_FEATURES_EXPLAINED {
        let explained = by_feature.values().map(|projects| match &projects[1..] {
            [] => projects[0].explanation.clone(),
            more => {
                (projects[0].explanation.clone()).note(format!("also skipped: {}", names(more)))
            }
        });
        return explained.collect();
    }
    let mut summary = Diagnostic::warning(format!("{} projects are skipped", skipped.len()));
    for projects in by_feature.values() {
        let origin = projects[0].explanation.notes.first();
        let reason = origin.map_or("there is nothing to build", |note| &note.message);
        summary = summary.note(format!("{}: {reason}", names(projects)));
    }
    vec![summary.help("`-features NAME=1` or `-features NAME=0` changes a feature")]
}
