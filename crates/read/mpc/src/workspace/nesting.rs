//! Workspace files that are read within each other, as bases or by aggregation.

use crate::syntax::workspace::{self, Definition};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::{Location, VirtualTree};

const MAX_DEPTH: usize = 64;
/// A few dozen files that each list the next one twice would never end.
const MAX_FILES: usize = 100_000;

pub(super) struct Nesting<'t> {
    tree: &'t VirtualTree,
    /// From the outermost file to the one being read.
    open: Vec<(Location, Arc<SourceFile>)>,
    files_read: usize,
}

impl<'t> Nesting<'t> {
    pub fn new(tree: &'t VirtualTree) -> Self {
        Self {
            tree,
            open: Vec::new(),
            files_read: 0,
        }
    }

    /// Reads the file that `place` asks for as `path`. It stays open until [`close`](Self::close).
    pub fn open(&mut self, file: Location, path: &str, place: &Place) -> Result<Vec<Definition>> {
        if let Some(first) = self.open.iter().position(|(open, _)| *open == file) {
            let cycle = self.open[first..].iter().chain([&self.open[first]]);
            let names = Vec::from_iter(cycle.map(|(_, source)| source.name.to_string()));
            let error = Diagnostic::error(format!("the workspace `{path}` contains itself"));
            return Err(error.at(place).note(names.join(" -> ")));
        }
        // The input itself does not count.
        if self.open.len() > MAX_DEPTH || self.files_read > MAX_FILES {
            let message = format!(
                "workspaces are nested more than {MAX_DEPTH} deep, or more than {MAX_FILES} in all"
            );
            return Err(Diagnostic::error(message).at(place));
        }
        let source = self.tree.read(&file).map_err(|error| error.at(place))?;
        let definitions = workspace::parse(&source)?;
        self.files_read += 1;
        self.open.push((file, source));
        Ok(definitions)
    }

    pub fn close(&mut self) {
        self.open.pop();
    }
}
