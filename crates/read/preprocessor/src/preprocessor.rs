//! The entry point for build files.

use crate::Environment;
use crate::expander::{self, ImportCache};
use crate::lexer::Dialect;
use crate::scope::Table;
use crate::text::SourceMap;
use std::ops::Range;
use std::sync::Arc;
use xcpp_source::{Place, Result, SourceFile};
use xcpp_tree::VirtualTree;

/// Expands build files. Share one between the projects of a run: a file that many of them import
/// in the same environment is then expanded once.
pub struct Preprocessor<'t> {
    pub(crate) tree: &'t VirtualTree,
    pub(crate) dialect: Dialect,
    pub(crate) cache: ImportCache,
}

impl<'t> Preprocessor<'t> {
    pub fn new(tree: &'t VirtualTree) -> Self {
        Self {
            tree,
            dialect: Dialect::Build,
            cache: ImportCache::default(),
        }
    }

    /// The name of `file` is its physical path, or is in angle brackets if it has none.
    pub fn expand(&self, file: &Arc<SourceFile>, environment: &Environment) -> Result<Expansion> {
        self.expand_all(std::slice::from_ref(file), environment)
    }

    /// Expands several files as if they were appended to each other, each on a new line.
    pub fn expand_all(
        &self,
        files: &[Arc<SourceFile>],
        environment: &Environment,
    ) -> Result<Expansion> {
        expander::run(self, files, environment)
    }
}

/// The result of preprocessing.
pub struct Expansion {
    pub text: String,
    /// What `@print`, `@println` and `@assertfails` have to say, for standard output.
    pub printed: String,
    /// As the file left it.
    pub environment: Environment,
    pub(crate) map: SourceMap,
    pub(crate) file_scope: Arc<Table>,
    /// The files that were imported, in the order in which they ended.
    pub imports: Vec<Arc<SourceFile>>,
}

impl Expansion {
    /// Where these bytes of `text` were written, and the invocations and imports that led there.
    pub fn place(&self, range: Range<usize>) -> Place {
        self.map.origin(range).place()
    }

    /// The sorted names of the macros that are visible at the end of the file.
    pub fn macro_names(&self) -> Vec<String> {
        let tables = [&self.file_scope, &self.environment.globals];
        let names = tables.into_iter().flat_map(|table| table.names());
        let mut names: Vec<_> = names.map(str::to_owned).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
