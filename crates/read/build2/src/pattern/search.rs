//! Finds the entries of the virtual tree that a pattern denotes.

use super::{Component, PathPattern, Reach};
use crate::locations;
use std::cell::Cell;
use std::collections::BTreeMap;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Entry, EntryKind, Location, VirtualTree};

/// Wildcards pass over a directory that holds a file of this name.
const IGNORE_MARKER: &str = ".buildignore";

/// The most paths that one component may match. Only loops of symbolic links come near it.
const MAX_MATCHES: usize = 500_000;

/// What the components so far have matched, by its spelling. A directory's ends in `/`, except
/// that of the start, which is empty.
type Matches = BTreeMap<String, Location>;

/// The paths that `pattern` denotes, relative to `start` and sorted.
pub fn search(tree: &VirtualTree, start: &Location, pattern: &PathPattern) -> Result<Vec<String>> {
    let mut matches = Matches::from([(String::new(), start.clone())]);
    for (index, component) in pattern.components.iter().enumerate() {
        let is_last = index + 1 == pattern.components.len();
        let kind = match is_last && !pattern.selects_directories {
            true => EntryKind::File,
            false => EntryKind::Directory,
        };
        let mut step = Step {
            tree,
            component,
            kind,
            found: Matches::new(),
        };
        for (spelling, directory) in &matches {
            step.search_in(spelling, directory);
            if step.found.len() > MAX_MATCHES {
                let message = format!("this pattern matches more than {MAX_MATCHES} paths");
                return Err(Diagnostic::error(message));
            }
        }
        matches = step.found;
    }
    let spelled = |path: String| if path.is_empty() { "./".into() } else { path };
    Ok(matches.into_keys().map(spelled).collect())
}

fn is_marked(entries: &[Entry]) -> bool {
    let found = entries.binary_search_by(|entry| (*entry.name).cmp(IGNORE_MARKER));
    found.is_ok()
}

/// The search for one component.
struct Step<'a> {
    tree: &'a VirtualTree,
    component: &'a Component<'a>,
    kind: EntryKind,
    found: Matches,
}

impl Step<'_> {
    fn search_in(&mut self, spelling: &str, directory: &Location) {
        let component = self.component;
        if component.wildcard.is_none() {
            let path = locations::resolve(self.tree, directory, component.text);
            if self.tree.kind(&path) == Some(self.kind) {
                self.add(spelling, component.text, path);
            }
            return;
        }
        if component.reach == Reach::Here {
            return self.try_entries(spelling, directory, &self.tree.list(directory));
        }
        if component.reach == Reach::StartAndBelow
            && self.kind == EntryKind::Directory
            && component.matches(directory.name())
            && self.tree.is_directory(directory)
        {
            self.found.insert(spelling.to_owned(), directory.clone());
        }
        self.descend(spelling, directory);
    }

    fn descend(&mut self, spelling: &str, start: &Location) {
        // The walk asks about a directory's children just after it visits that directory.
        let is_ignored = Cell::new(false);
        let tree = self.tree;
        tree.walk(start, &|_| !is_ignored.get(), &mut |directory, entries| {
            let below = &directory.as_str()[start.as_str().len()..];
            let below = below.trim_start_matches('/');
            is_ignored.set(!below.is_empty() && is_marked(entries));
            if below.is_empty() {
                self.try_entries(spelling, directory, entries);
            } else if !is_ignored.get() {
                self.try_entries(&format!("{spelling}{below}/"), directory, entries);
            }
        });
    }

    fn try_entries(&mut self, spelling: &str, directory: &Location, entries: &[Entry]) {
        let wants_hidden = self.component.text.starts_with('.');
        // Without an extension, it may have led to a directory that `**` would enter.
        let may_be_entered =
            |name: &str| self.component.reach != Reach::Here && !name.contains('.');
        let is_wanted = |name: &str| {
            (wants_hidden || !name.starts_with('.'))
                && (may_be_entered(name)
                    || (self.component.matches(name)
                        && (self.kind == EntryKind::File || !name.contains('.'))))
        };
        for root in 0..self.tree.roots().len() {
            self.tree
                .disk()
                .warn_of_dangling_links(&self.tree.physical(directory, root as _), is_wanted);
        }
        for entry in entries {
            if entry.kind == self.kind
                && (wants_hidden || !entry.is_hidden())
                && self.component.matches(&entry.name)
            {
                let path = directory.child(&entry.name);
                if entry.is_file() || !self.is_passed_over(&path) {
                    self.add(spelling, &entry.name, path);
                }
            }
        }
    }

    /// An artefacts folder lists as empty, and must not count as a subdirectory either.
    fn is_passed_over(&self, directory: &Location) -> bool {
        let entries = self.tree.list(directory);
        is_marked(&entries) || (entries.is_empty() && locations::is_artefacts(self.tree, directory))
    }

    fn add(&mut self, directory: &str, name: &str, path: Location) {
        let slash = if self.kind == EntryKind::File {
            ""
        } else {
            "/"
        };
        self.found.insert([directory, name, slash].concat(), path);
    }
}
