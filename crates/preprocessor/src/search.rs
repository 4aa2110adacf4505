//! Finds the file that an import names.

use camino::{Utf8Path, Utf8PathBuf};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result, SourceFile};
use xcpp_tree::{Location, LogicalPath, VirtualTree, paths};

pub struct Search<'a> {
    pub tree: &'a VirtualTree,
    pub import_path: &'a [Utf8PathBuf],
    /// The directory of the importing file.
    pub beside: &'a Utf8Path,
}

impl Search<'_> {
    pub fn find(&self, path: &str) -> Result<Arc<SourceFile>> {
        for candidate in self.candidates(path) {
            if let Some(physical) = self.tree.find_file(&candidate) {
                return self.tree.disk().read(&physical);
            }
            if self.tree.is_builtin(&candidate) {
                return self.tree.read(&candidate);
            }
        }
        Err(self.not_found(path))
    }

    fn candidates(&self, path: &str) -> impl Iterator<Item = Location> {
        let is_searched = is_searched(path);
        let logical = is_searched.then(|| LogicalPath::new(path)).flatten();
        let physical = self.directories(is_searched);
        let physical = physical.map(move |directory| paths::resolve(directory, path));
        (logical.into_iter().map(Location::Logical)).chain(physical.map(Location::Physical))
    }

    /// The directories outside the virtual tree, in order.
    fn directories(&self, is_searched: bool) -> impl Iterator<Item = &Utf8Path> {
        let import_path = if is_searched { self.import_path } else { &[] };
        (import_path.iter().map(Utf8PathBuf::as_path)).chain([self.beside])
    }

    fn not_found(&self, path: &str) -> Diagnostic {
        let shown = path.escape_debug().to_string().replace("\\\\", "\\");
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
