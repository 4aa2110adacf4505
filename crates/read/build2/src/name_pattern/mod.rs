//! The names that a pattern has selected, as its inclusions and exclusions come in.

mod term;

pub use term::{Subject, empty_pattern};

use crate::locations;
use crate::pattern::{PathPattern, has_wildcard, search};
use crate::value::Name;
use rustc_hash::FxHashMap;
use term::Term;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{EntryKind, Location, VirtualTree};

/// Each inclusion or exclusion is a [`Name`] whose directory is plain text, and whose value may
/// have wildcards.
pub struct Selection<'a> {
    tree: &'a VirtualTree,
    /// Where relative paths start.
    start: Location,
    subject: Subject,
    /// That of the first inclusion or exclusion, which the others must share.
    kind: Option<EntryKind>,
    /// By the path on the disk, since one file has several names. The number gives the order.
    selected: FxHashMap<String, (usize, Name)>,
    next_number: usize,
}

impl<'a> Selection<'a> {
    pub fn new(tree: &'a VirtualTree, start: Location, subject: Subject) -> Self {
        Self {
            tree,
            start,
            subject,
            kind: None,
            selected: FxHashMap::default(),
            next_number: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.selected.is_empty()
    }

    /// Adds what exists of `written`. A path that is already there keeps its name and position.
    pub fn include(&mut self, written: &Name) -> Result<()> {
        let term = self.term(written)?;
        let paths = self.find(&term).map_err(|error| error.at(&written.place))?;
        for path in paths.into_iter().filter(|path| term.admits(path)) {
            let name = Name::plain(term.name_of(&path), &written.place);
            self.selected
                .entry(path)
                .or_insert((self.next_number, name));
            self.next_number += 1;
        }
        Ok(())
    }

    /// Compares the paths as they are spelled, so `a` does not remove `./a`.
    pub fn exclude(&mut self, written: &Name) -> Result<()> {
        let term = self.term(written)?;
        // A long list of plain names must not cost a pass over the selection for each.
        if !has_wildcard(&term.pattern) {
            let path = [term.base.as_str(), &term.pattern].concat();
            if term.admits(&path) {
                self.selected.remove(&path);
            }
            return Ok(());
        }
        let base = locations::resolve(self.tree, &self.start, &term.base);
        let pattern = PathPattern::new(&term.pattern);
        // The slash stays on the rest, so that the base itself still reads as a directory.
        let rest_starts = term.base.len().saturating_sub(1);
        self.selected.retain(|path, _| {
            !(path.starts_with(&term.base)
                && term.admits(path)
                && pattern.matches(&path[rest_starts..], base.name()))
        });
        Ok(())
    }

    /// In the order of their inclusion.
    pub fn into_names(self) -> impl Iterator<Item = Name> {
        let mut numbered: Vec<_> = self.selected.into_values().collect();
        numbered.sort_unstable_by_key(|(number, _)| *number);
        numbered.into_iter().map(|(_, name)| name)
    }

    fn term(&mut self, written: &Name) -> Result<Term> {
        let term = Term::new(written, &self.subject)?;
        if *self.kind.get_or_insert(term.kind()) != term.kind() {
            let error = Diagnostic::error("this name pattern mixes files and directories");
            let help = "a name that ends in `/` is a directory; any other is a file";
            return Err(error.at(&written.place).help(help));
        }
        Ok(term)
    }

    /// The paths that a term matches, each starting with its base.
    fn find(&self, term: &Term) -> Result<Vec<String>> {
        let base = locations::resolve(self.tree, &self.start, &term.base);
        if term.pattern.is_empty() {
            let exists = self.tree.is_directory(&base);
            return Ok(Vec::from_iter(exists.then(|| term.base.clone())));
        }
        let mut paths = search(self.tree, &base, &PathPattern::new(&term.pattern))?;
        if !term.base.is_empty() {
            for path in &mut paths {
                if path == "./" {
                    path.clear();
                }
                path.insert_str(0, &term.base);
            }
        }
        Ok(paths)
    }
}
