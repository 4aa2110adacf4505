//! Finds the file that a workspace member or a subproject stands for.

use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, LogicalPath, VirtualTree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Project,
    Workspace,
    Foreign,
}

impl Kind {
    pub fn of_file(path: &LogicalPath) -> Option<Self> {
        match path.name().rsplit_once('.')?.1 {
            "xcpj" => Some(Self::Project),
            "xcws" => Some(Self::Workspace),
            _ => None,
        }
    }
}

pub fn locate(
    tree: &VirtualTree,
    path: &LogicalPath,
    is_foreign: &dyn Fn(&LogicalPath) -> bool,
) -> Result<(LogicalPath, Kind)> {
    let location = Location::from(path.clone());
    if let Some(kind) = Kind::of_file(path) {
        return match tree.is_file(&location) {
            true => Ok((path.clone(), kind)),
            false => Err(tree.not_found("file", &location)),
        };
    }
    let name = format!("{}.xcpj", path.name());
    let candidates = [path.child("src").child(&name), path.child(&name)];
    let existing = candidates.iter().filter_map(|file| {
        let entry = tree.entry(&file.clone().into())?;
        entry.is_file().then_some((entry.root, file))
    });
    if let Some((_, file)) = existing.min_by_key(|(root, _)| *root) {
        return Ok((file.clone(), Kind::Project));
    }
    if is_foreign(path) {
        return Ok((path.clone(), Kind::Foreign));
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
