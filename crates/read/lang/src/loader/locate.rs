//! Finds the file that a workspace member or a subproject stands for.

use xcpp_model::Prebuilt;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, LogicalPath, Root, VirtualTree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Project,
    Workspace,
    Foreign,
}

impl Kind {
    pub fn of_file(path: &LogicalPath) -> Option<Self> {
        match &*xcpp_tree::name_key(path.name().rsplit_once('.')?.1) {
            "xcpj" => Some(Self::Project),
            "xcws" => Some(Self::Workspace),
            _ => None,
        }
    }
}

pub fn locate(
    tree: &VirtualTree,
    path: &LogicalPath,
    foreign_root: &dyn Fn(&LogicalPath) -> Option<Root>,
) -> Result<(LogicalPath, Kind)> {
    let location = Location::from(path.clone());
    if let Some(kind) = Kind::of_file(path) {
        let found = tree.is_file(&location).then(|| (path.clone(), kind));
        return found.ok_or_else(|| tree.not_found("file", &location));
    }
    let name = format!("{}.xcpj", path.name());
    let candidates = [path.child("src").child(&name), path.child(&name)];
    let existing = candidates.iter().filter_map(|file| {
        let entry = tree.entry(&file.clone().into())?;
        entry.is_file().then_some((entry.root, file))
    });
    if let Some((root, file)) = existing.min_by_key(|(root, _)| *root) {
        // An export has an Xcpp file for a project of any language, whose sources may come first.
        let is_replaced = root > 0
            && is_export(tree, root)
            && foreign_root(path).is_some_and(|other| other < root);
        if !is_replaced {
            return Ok((file.clone(), Kind::Project));
        }
    }
    if foreign_root(path).is_some() {
        return Ok((path.clone(), Kind::Foreign));
    }
    if let Some(file) = only_exported_project(tree, path) {
        return Ok((file, Kind::Project));
    }
    if !tree.is_directory(&location) {
        return Err(tree.not_found("project", &location));
    }
    let [usual, other] = &candidates;
    let error = Diagnostic::error(format!("the directory `{path}` holds no project"))
        .note(format!("looked for `{usual}` and `{other}`"));
    let mut others = candidates
        .iter()
        .flat_map(LogicalPath::parent)
        .flat_map(|directory| {
            let listing = tree.list(&directory.clone().into());
            let files: Vec<_> = listing.iter().map(|e| directory.child(&e.name)).collect();
            files
                .into_iter()
                .filter(|file| Kind::of_file(file).is_some())
        });
    Err(match others.next() {
        Some(found) => error.help(format!("did you mean `{found}`?")),
        None => error,
    })
}

fn is_export(tree: &VirtualTree, root: Root) -> bool {
    let records = tree
        .roots()
        .get(usize::from(root))
        .map(|root| root.join(Prebuilt::RECORDS));
    records.is_some_and(|records| tree.disk().probe(&records).is_some())
}

/// What an export has in place of a directory or a file in another language, whose project need
/// not be named like the directory.
fn only_exported_project(tree: &VirtualTree, path: &LogicalPath) -> Option<LogicalPath> {
    let is_file_name = !tree.is_directory(&path.clone().into()) && path.name().contains('.');
    let directory = if is_file_name {
        path.parent()?
    } else {
        path.clone()
    }
    .child("src");
    let entries = tree.list(&directory.clone().into());
    let mut projects = entries.iter().filter(|entry| entry.name.ends_with(".xcpj"));
    let only = projects.next().filter(|_| projects.next().is_none())?;
    is_export(tree, only.root).then(|| directory.child(&only.name))
}
