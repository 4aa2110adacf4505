//! The virtual tree, addressed as MPC does: by an absolute directory and a path from there.

use crate::text::join;
use camino::{Utf8Path, Utf8PathBuf};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{EntryKind, Location, VirtualTree, paths};

/// How many levels of directories are searched. No real tree is deeper.
const MAX_DEPTH: usize = 256;
/// A dozen directories that all link to each other make billions of paths.
const MAX_NESTED_LINKS: usize = 20_000;

/// An absolute path under any root of the tree means the same logical path in all of them.
#[derive(Clone, Copy)]
pub(crate) struct Files<'t> {
    pub tree: &'t VirtualTree,
    pub keeps_directory_order: bool,
}

pub(crate) struct Item {
    pub name: Arc<str>,
    pub is_directory: bool,
    is_link: bool,
}

/// What [`Files::walk`] found. Paths start with the directory that the walk started at.
pub(crate) enum Found<'a> {
    File(&'a str),
    /// It is entered if the visitor returns true.
    Directory(&'a str),
}

struct Walk {
    /// From where it started to where it is.
    trail: Vec<Location>,
    nested_links: usize,
}

impl<'t> Files<'t> {
    pub fn new(tree: &'t VirtualTree) -> Self {
        Self {
            tree,
            keeps_directory_order: false,
        }
    }

    pub fn locate(&self, directory: &str, path: &str) -> Location {
        let absolute = paths::resolve(directory.into(), path);
        match self.tree.logical_path_of(&absolute) {
            Some(logical) => logical.into(),
            None => Location::Physical(absolute),
        }
    }

    /// The one absolute path that stands for a location: a logical one is put under the last root.
    pub fn absolute(&self, location: &Location) -> String {
        match (location, self.tree.roots().last()) {
            (Location::Logical(path), Some(root)) => path.under(root).into_string(),
            _ => location.as_str().to_owned(),
        }
    }

    fn kind(&self, location: &Location) -> Option<EntryKind> {
        // Asking the parent's listing costs no system call after the first time.
        match location.parent() {
            Some(_) => self.tree.entry(location).map(|entry| entry.kind),
            None => self.tree.kind(location),
        }
    }

    pub fn is_file(&self, location: &Location) -> bool {
        self.kind(location) == Some(EntryKind::File)
    }

    pub fn is_directory(&self, directory: &str, path: &str) -> bool {
        !path.is_empty() && self.kind(&self.locate(directory, path)) == Some(EntryKind::Directory)
    }

    pub fn exists(&self, directory: &str, path: &str) -> bool {
        self.kind(&self.locate(directory, path)).is_some()
    }

    /// The path of the file `name` in the first of the absolute directories that has it.
    pub fn search(&self, directories: &[impl AsRef<str>], name: &str) -> Option<String> {
        let mut directories = directories.iter().map(AsRef::as_ref);
        let found = directories.find(|directory| self.is_file(&self.locate(directory, name)))?;
        Some(match paths::is_absolute(name) {
            true => name.to_owned(),
            false => format!("{found}/{name}"),
        })
    }

    pub fn list(&self, location: &Location) -> Vec<Item> {
        let item = |name: &Arc<str>, kind, is_link| Item {
            name: name.clone(),
            is_directory: kind == EntryKind::Directory,
            is_link,
        };
        if let (true, Location::Physical(path)) = (self.keeps_directory_order, location) {
            let listing = self.tree.disk().list(path);
            let mut entries = Vec::from_iter(listing.iter());
            entries.sort_unstable_by_key(|entry| entry.position);
            let items = entries.iter().map(|e| item(&e.name, e.kind, e.is_link));
            return items.collect();
        }
        let entries = self.tree.list(location);
        let items = entries.iter().map(|e| item(&e.name, e.kind, e.is_link));
        items.collect()
    }

    /// Visits what is in `path`, depth first. A link that leads back up is not followed.
    pub fn walk(
        &self,
        directory: &str,
        path: &str,
        visit: &mut dyn FnMut(Found) -> bool,
    ) -> Result<()> {
        let mut walk = Walk {
            trail: vec![self.locate(directory, path)],
            nested_links: 0,
        };
        self.walk_from(&mut walk, path, false, visit)
    }

    fn walk_from(
        &self,
        walk: &mut Walk,
        path: &str,
        is_behind_link: bool,
        visit: &mut dyn FnMut(Found) -> bool,
    ) -> Result<()> {
        let here = walk.trail[walk.trail.len() - 1].clone();
        for item in self.list(&here) {
            let child = join(path, &item.name);
            if !item.is_directory {
                visit(Found::File(&child));
                continue;
            }
            walk.nested_links += usize::from(item.is_link && is_behind_link);
            if walk.nested_links > MAX_NESTED_LINKS {
                let top = &walk.trail[0];
                let message =
                    format!("`{top}` has more than {MAX_NESTED_LINKS} links behind other links");
                return Err(Diagnostic::error(message)
                    .note(format!("the search stopped at `{child}`"))
                    .help("exclude the directories that link to each other"));
            }
            let location = here.child(&item.name);
            let is_loop = item.is_link && self.leads_back(&location, &walk.trail);
            if !is_loop && visit(Found::Directory(&child)) && walk.trail.len() < MAX_DEPTH {
                walk.trail.push(location);
                self.walk_from(walk, &child, is_behind_link || item.is_link, visit)?;
                walk.trail.pop();
            }
        }
        Ok(())
    }

    fn leads_back(&self, link: &Location, trail: &[Location]) -> bool {
        let targets = self.tree.real_paths(link);
        let is_above = |real: Utf8PathBuf| targets.iter().any(|t| Utf8Path::starts_with(&real, t));
        let mut visited = trail.iter().flat_map(|step| self.tree.real_paths(step));
        visited.any(is_above)
    }
}
