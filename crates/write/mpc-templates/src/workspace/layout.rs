//! Which files a workspace gets, and which projects each lists.

use super::cmake::Way;
use super::names::{Names, Naming};
use crate::project_type::{Family, ProjectType};
use crate::summary::Summary;
use indexmap::IndexMap;
use std::collections::BTreeMap;
use xcpp_mpc::text::base_name;
use xcpp_mpc::{Edition, Session, Workspace};

/// The workspace files for one workspace.
pub(crate) struct Layout<'a> {
    pub(super) workspace: &'a Workspace<'a>,
    /// A directory comes before its subdirectories.
    pub(super) files: Vec<File>,
}

pub(super) struct File {
    /// Absolute, and among the sources even with `-into`.
    pub directory: String,
    pub workspace_name: String,
    pub file_name: String,
    pub role: Role,
    /// The position of each project among all, and its path from this directory.
    pub members: Vec<(usize, String)>,
}

/// Why a directory has a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It is the workspace's own.
    Top,
    /// The path of a project leads through it.
    OnTheWay,
    /// The top `CMakeLists.txt` goes straight to it, since it is outside the workspace's.
    Outside,
}

impl File {
    pub fn is_top(&self) -> bool {
        self.role == Role::Top
    }
}

type Members<'s> = Vec<(usize, &'s str)>;

impl<'a> Layout<'a> {
    pub fn new(
        session: &Session,
        project_type: ProjectType,
        workspace: &'a Workspace<'a>,
        summaries: &[Summary],
        names: &mut Names,
    ) -> Self {
        let options = session.options();
        let family = project_type.family;
        let naming = Naming { family, options };
        let listed = summaries.iter().enumerate().filter(|(_, s)| s.is_listed);
        let members = Members::from_iter(listed.map(|(index, s)| (index, s.path.as_str())));
        if members.is_empty() {
            names.reserve(naming, &workspace.directory);
            return Self {
                workspace,
                files: Vec::new(),
            };
        }
        let mut inner = IndexMap::new();
        if options.hierarchy || project_type.is_hierarchical() {
            let found = directories_on_the_way(session, &workspace.directory, &members);
            inner.extend(with_role(Role::OnTheWay, found));
        }
        if family == Family::Cmake {
            let found = outside_directories(workspace, summaries, &members);
            inner.extend(with_role(Role::Outside, found));
        }
        let top = File {
            directory: workspace.directory.clone(),
            workspace_name: workspace.name.clone(),
            file_name: names.take(naming, &workspace.directory, &workspace.name),
            role: Role::Top,
            members: in_listing_order(members),
        };
        let inner = inner.into_iter().map(|(directory, (role, members))| File {
            workspace_name: base_name(&directory).to_owned(),
            file_name: naming.usual(base_name(&directory)),
            role,
            members: in_listing_order(members),
            directory,
        });
        let inner = inner.filter(|file| !names.is_taken(&file.directory, &file.file_name));
        let files = [top].into_iter().chain(inner).collect();
        Self { workspace, files }
    }
}

fn with_role(
    role: Role,
    found: IndexMap<String, Members>,
) -> impl Iterator<Item = (String, (Role, Members))> {
    found
        .into_iter()
        .map(move |(directory, members)| (directory, (role, members)))
}

fn in_listing_order(mut members: Members) -> Vec<(usize, String)> {
    members.sort_by_cached_key(|&(_, path)| (path.contains('/'), path));
    let owned = |(index, path): (usize, &str)| (index, path.to_owned());
    members.into_iter().map(owned).collect()
}

/// Each directory that the paths lead through, even by `..`, with the rest of those paths. Of two
/// ways to one directory, the later in the alphabet counts.
fn directories_on_the_way<'s>(
    session: &Session,
    top: &str,
    members: &Members<'s>,
) -> IndexMap<String, Members<'s>> {
    let edition = session.installation().edition();
    let subdirectories = |directory: &str, members: &Members<'s>| {
        let mut steps: BTreeMap<&str, Members> = BTreeMap::new();
        for &(index, path) in members {
            if let Some((step, rest)) = first_step(path, edition) {
                steps.entry(step).or_default().push((index, rest));
            }
        }
        let enter = |(step, members)| (session.enter(directory, step), members);
        Vec::from_iter(steps.into_iter().rev().map(enter))
    };
    let mut found = IndexMap::new();
    let mut pending = subdirectories(top, members);
    while let Some((directory, members)) = pending.pop() {
        pending.extend(subdirectories(&directory, &members));
        found.insert(directory, members);
    }
    found
}

/// The first directory of a path and the rest. MPC follows no path from a root or a drive, and
/// before version 5 none through `.`.
fn first_step(path: &str, edition: Edition) -> Option<(&str, &str)> {
    let path = match edition {
        Edition::Four => path,
        Edition::Five => path.strip_prefix("./").unwrap_or(path),
    };
    path.split_once('/')
        .filter(|(step, _)| !matches!(*step, "" | ".") && !step.ends_with(':'))
}

/// The directories outside the workspace's that have projects.
fn outside_directories<'s>(
    workspace: &Workspace,
    summaries: &'s [Summary],
    members: &Members,
) -> IndexMap<String, Members<'s>> {
    let mut found: IndexMap<String, Members> = IndexMap::new();
    for &(index, path) in members {
        let summary = &summaries[index];
        let directory = summary.project.directory();
        if let Way::Outside(_) = Way::to(summary.project, &workspace.directory, path) {
            let members = found.entry(directory.to_owned()).or_default();
            members.push((index, &summary.file_name));
        }
    }
    found
}
