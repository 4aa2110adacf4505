//! Buildfiles compute with absolute paths. This maps those to the virtual tree and back.

use camino::Utf8PathBuf;
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::{ARTEFACTS_MARKER, Location, VirtualTree, paths};

/// Where `path` leads from the directory `base`. Whatever lies under a root is logical.
pub fn resolve(tree: &VirtualTree, base: &Location, path: &str) -> Location {
    let joined = base.join(path);
    match joined.unwrap_or_else(|| Location::Physical(paths::resolve(&absolute(tree, base), path)))
    {
        Location::Physical(physical) => (tree.logical_path_of(&physical))
            .map_or(Location::Physical(physical), Location::Logical),
        logical => logical,
    }
}

/// A physical name for a directory. Of several roots the last counts, because it is usually the
/// complete one; [`resolve`] leads from any of them to the same logical directory.
pub fn absolute(tree: &VirtualTree, directory: &Location) -> Utf8PathBuf {
    match directory {
        Location::Logical(path) => {
            (tree.find_directories(path).pop()).unwrap_or_else(|| tree.in_root(0, path))
        }
        Location::Physical(path) => path.clone(),
    }
}

/// The directory itself, then each one above it.
pub fn ancestors(directory: &Location) -> impl Iterator<Item = Location> + use<> {
    std::iter::successors(Some(directory.clone()), Location::parent)
}

/// The rest of `path`, if it is `ancestor` or lies under it.
pub fn below<'a>(path: &'a Location, ancestor: &Location) -> Option<&'a str> {
    match (path, ancestor) {
        (Location::Logical(path), Location::Logical(ancestor)) => path.strip_prefix(ancestor),
        (Location::Physical(path), Location::Physical(ancestor)) => {
            Some(path.strip_prefix(ancestor).ok()?.as_str())
        }
        _ => None,
    }
}

/// The error for a name that leads nowhere.
pub fn not_found(tree: &VirtualTree, what: &str, path: &Location, place: &Place) -> Diagnostic {
    let error = tree.not_found(what, path).at(place);
    match written_at(place).contains('\\') {
        true => error.help("a backslash escapes the next character; paths use `/`"),
        false => error,
    }
}

pub fn written_at(place: &Place) -> &str {
    &place.file().text[place.range()]
}

pub fn is_artefacts(tree: &VirtualTree, directory: &Location) -> bool {
    let entries = tree.disk().list(&absolute(tree, directory));
    entries.iter().any(|entry| &*entry.name == ARTEFACTS_MARKER)
}
