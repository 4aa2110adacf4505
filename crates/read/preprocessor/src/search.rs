//! Finds the file that an import names.

use crate::lexer::Dialect;
use crate::literal;
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, LogicalPath, VirtualTree, paths};

pub struct Search<'a> {
    pub tree: &'a VirtualTree,
    pub import_path: &'a [Utf8PathBuf],
    /// The directory of the importing file.
    pub beside: Utf8PathBuf,
    pub dialect: Dialect,
}

impl Search<'_> {
    pub fn find(&self, path: &str) -> Result<Location> {
        let mut candidates = self.candidates(path);
        let found = candidates.find(|at| self.tree.is_file(at) || self.tree.is_builtin(at));
        found.ok_or_else(|| self.not_found(path))
    }

    /// How an `#include` names `found`: as it was `written`, if that leads a compiler there.
    pub fn include_spelling(&self, written: &str, found: &Location) -> String {
        let in_tree = LogicalPath::new(written).filter(|_| is_searched(written));
        let beside = self.locate(paths::resolve(&self.beside, written));
        let mut tried = std::iter::once(beside).chain(in_tree.map(Location::Logical));
        if tried.find(|at| self.tree.is_file(at)).as_ref() == Some(found) {
            return written.to_owned();
        }
        match (self.tree.logical_path_of(&self.beside), found) {
            (Some(from), Location::Logical(to)) => {
                paths::relative(&from.under("/".into()), &to.under("/".into())).into()
            }
            _ => (self.tree.find_file(found)).map_or(written.to_owned(), String::from),
        }
    }

    fn candidates(&self, path: &str) -> impl Iterator<Item = Location> {
        let is_searched = is_searched(path);
        let logical = is_searched.then(|| LogicalPath::new(path)).flatten();
        let physical = self.directories(is_searched);
        let physical = physical.map(move |directory| self.locate(paths::resolve(directory, path)));
        (logical.into_iter().map(Location::Logical)).chain(physical)
    }

    /// A compiler is given the file that wins in the virtual tree, however a source names it.
    /// The macros have to come from that same file.
    fn locate(&self, physical: Utf8PathBuf) -> Location {
        let logical = match self.dialect {
            Dialect::Source => self.tree.logical_path_of(&physical),
            Dialect::Build => None,
        };
        logical.map_or(Location::Physical(physical), Location::Logical)
    }

    /// The directories outside the virtual tree, in order.
    fn directories(&self, is_searched: bool) -> impl Iterator<Item = &Utf8Path> {
        let import_path = if is_searched { self.import_path } else { &[] };
        (import_path.iter().map(Utf8PathBuf::as_path)).chain([self.beside.as_path()])
    }

    fn not_found(&self, path: &str) -> Diagnostic {
        let shown = literal::with_escapes_shown(path);
        let mut error = Diagnostic::error(format!("cannot find the imported file `{shown}`"));
        if !paths::is_absolute(path) {
            let is_searched = is_searched(path);
            let roots = self.tree.roots().iter().filter(|_| is_searched);
            let roots = roots.map(Utf8PathBuf::as_path);
            let mut searched: Vec<_> = (roots.chain(self.directories(is_searched)))
                .map(Utf8Path::as_str)
                .collect();
            searched.dedup();
            error = error.note(format!("searched in {}", searched.join(", ")));
        }
        if shown.contains('\\') {
            return error.help("paths use `/`, not a backslash");
        }
        match self.candidates(path).find_map(|c| self.advice(&c)) {
            Some(advice) => error.help(advice),
            None => error,
        }
    }

    fn advice(&self, missing: &Location) -> Option<String> {
        let found = self.tree.nearest_path(missing)?;
        Some(if found == *missing {
            format!("`{found}` is a directory")
        } else if found.as_str().to_lowercase() == missing.as_str().to_lowercase() {
            format!("letter case matters: it is spelled `{found}`")
        } else {
            format!("did you mean `{found}`?")
        })
    }
}

fn is_searched(path: &str) -> bool {
    !(paths::is_absolute(path) || path.starts_with("./") || path.starts_with("../"))
}
