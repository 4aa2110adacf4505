//! Finds the file to read, and the roots of the virtual tree around it.

use crate::readers::{self, InputKind};
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Disk, EntryKind, Location, LogicalPath, VirtualTree, paths};

const ROOT_MARKER: &str = ".xcwsroot";

pub(crate) fn working_directory() -> Result<Utf8PathBuf> {
    absolute(".".into())
}

pub(crate) fn own_path() -> Result<Utf8PathBuf> {
    let path = std::env::current_exe().and_then(|path| {
        path.try_into()
            .map_err(camino::FromPathBufError::into_io_error)
    });
    path.map_err(|error| Diagnostic::error(format!("cannot find xcpp's own file: {error}")))
}

/// With links resolved, as far as the path exists.
pub fn absolute(path: &Utf8Path) -> Result<Utf8PathBuf> {
    paths::canonical(path).map_err(|error| Diagnostic::io("use", path, &error))
}

/// For a path that need not be usable.
pub fn absolute_as_named(path: &Utf8Path) -> Result<Utf8PathBuf> {
    Ok(paths::resolve(&working_directory()?, path))
}

/// A file that is itself a link keeps the place where it was named.
pub(crate) fn absolute_file(path: &Utf8Path) -> Result<Utf8PathBuf> {
    match (path.parent(), path.file_name()) {
        (Some(directory), Some(name)) if !path.is_dir() => Ok(paths::child(
            &absolute(&Utf8Path::new(".").join(directory))?,
            name,
        )),
        _ => absolute(path),
    }
}

pub(crate) fn root(disk: &Disk, path: &Utf8Path) -> Result<Utf8PathBuf> {
    let root = absolute(path)?;
    // A root that is a link, such as `current`, may be pointed at another release.
    let named = camino::absolute_utf8(path).unwrap_or_else(|_| root.clone());
    if paths::normalize(&named) != root {
        disk.depend_on(&named);
    }
    if disk.probe(&root) != Some(EntryKind::Directory) {
        let error =
            VirtualTree::new(Vec::new()).not_found("root directory", &Location::Physical(root));
        return Err(error);
    }
    // An installation prefix stands for the export that it holds.
    let installed = paths::child(&root, xcpp_model::Prebuilt::INSTALLED);
    Ok(
        if disk
            .probe(&installed.join(xcpp_model::Prebuilt::RECORDS))
            .is_some()
        {
            installed
        } else {
            root
        },
    )
}

/// Each root once.
pub(crate) fn distinct(mut roots: Vec<Utf8PathBuf>) -> Vec<Utf8PathBuf> {
    let mut seen = std::collections::HashSet::new();
    roots.retain(|root| seen.insert(root.clone()));
    roots
}

pub(crate) fn roots(disk: &Disk, named: &[Utf8PathBuf]) -> Result<Vec<Utf8PathBuf>> {
    named
        .iter()
        .map(|path| root(disk, path))
        .collect::<Result<_>>()
        .map(distinct)
}

/// The nearest directory at or above `path` that is marked as a root.
pub(crate) fn marked_root(disk: &Disk, path: &Utf8Path) -> Option<Utf8PathBuf> {
    let is_marked = |directory: &&Utf8Path| disk.probe(&directory.join(ROOT_MARKER)).is_some();
    path.ancestors().find(is_marked).map(Utf8Path::to_owned)
}

/// What a physical or logical path stands for. `tree` has the roots that are known so far.
pub(crate) fn locate(tree: &VirtualTree, written: &str) -> Result<Location> {
    let physical = absolute_file(written.into())?;
    let in_tree = tree.logical_path_of(&physical).map(Location::from);
    let logical = LogicalPath::new(written).filter(|_| !paths::is_absolute(written));
    let logical = logical
        .filter(|_| !tree.roots().is_empty())
        .map(Location::from);
    let physical = Location::Physical(physical);
    // With known roots, what lies outside them comes last: a logical path may be spelled the same.
    let candidates = if written == "." {
        [in_tree, Some(physical.clone()), None]
    } else {
        [in_tree, logical.clone(), Some(physical.clone())]
    };
    let exists = |path: &Location| tree.kind(path).is_some() || tree.is_builtin(path);
    let found = candidates.into_iter().flatten().find(exists);
    found.ok_or_else(|| tree.not_found("input", &logical.unwrap_or(physical)))
}

/// The input file that `written` stands for, or the one that is found without it.
pub(crate) fn find(tree: &VirtualTree, written: Option<&str>) -> Result<(Location, InputKind)> {
    let location = locate(tree, written.unwrap_or("."))?;
    if !tree.is_directory(&location) {
        let kind = InputKind::of(location.name()).ok_or_else(|| {
            Diagnostic::error(format!("`{location}` is no kind of input that xcpp reads"))
                .note(format!("an input is {}", readers::INPUT_KINDS))
        })?;
        return Ok((location, kind));
    }
    let top = (written.is_none() && !tree.roots().is_empty()).then(|| LogicalPath::root().into());
    let directories = [Some(location.clone()), Some(location.child("src")), top];
    let mut lists = directories
        .iter()
        .flatten()
        .map(|directory| candidates(tree, directory));
    let mut found = lists.find(|list| !list.is_empty()).unwrap_or_default();
    if found.len() == 1 {
        return Ok(found.remove(0));
    }
    let shown = if location.as_str().is_empty() {
        "."
    } else {
        location.as_str()
    };
    Err(match found.as_slice() {
        [] => Diagnostic::error(format!("`{shown}` holds nothing to build"))
            .note(format!("an input is {}", readers::INPUT_KINDS))
            .help("name one, or start a project with `xcpp init`"),
        several => {
            let names: Vec<_> = several.iter().map(|(path, _)| path.name()).collect();
            Diagnostic::error(format!(
                "`{shown}` holds several inputs: {}",
                names.join(", ")
            ))
            .help("name the one to use")
        }
    })
}

fn candidates(tree: &VirtualTree, directory: &Location) -> Vec<(Location, InputKind)> {
    let listing = tree.list(directory);
    let files = listing
        .iter()
        .filter(|entry| entry.is_file() && !entry.is_hidden());
    let inputs =
        files.flat_map(|file| Some((directory.child(&file.name), InputKind::of(&file.name)?)));
    let mut inputs: Vec<_> = inputs.collect();
    // An MPC workspace usually stands among its own projects.
    if inputs
        .iter()
        .any(|(_, kind)| *kind == InputKind::MpcWorkspace)
    {
        inputs.retain(|(_, kind)| *kind != InputKind::MpcProject);
    }
    inputs
}
