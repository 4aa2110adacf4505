//! Answers what projects ask about the machine: checks with the compiler, and packages with
//! `pkg-config` or `cmake`.
//!
//! An answer is kept under a digest of all that it depends on, so none can go stale. Whatever goes
//! into that digest is read through the tree, whose record then says when to ask again.

mod batches;
mod checks;
mod cmake;
mod headers;
mod pkg_config;
mod setup;
mod shelf;
mod sources;
mod store;
mod tools;

pub use shelf::Shelf;
pub use store::Answers;

use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use xcpp_model::{
    Answer, Asker, Check, Compiler, Configuration, Layout, Lookup, PackageQuery, Probe,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::{SearchPaths, Toolchain};
use xcpp_tree::VirtualTree;

/// The machine, as one reading of a workspace sees it. It does nothing until it is asked.
pub struct Machine<'a> {
    tree: &'a VirtualTree,
    layout: &'a Layout,
    compiler: Compiler,
    search: SearchPaths,
    store: store::Store<'a>,
    shelf: Option<&'a dyn Shelf>,
    identities: Memo<camino::Utf8PathBuf, store::Key>,
    slots: tools::Slots,
    headers: headers::Headers,
    toolchains: Memo<Configuration, Result<Arc<Toolchain>>>,
    packages: Memo<(Configuration, PackageQuery, pkg_config::Linking), Result<Lookup>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Values that are each worked out once, however many threads ask.
struct Memo<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + std::hash::Hash, V: Clone> Memo<K, V> {
    fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let cell = lock(&self.0).entry(key).or_default().clone();
        cell.get_or_init(make).clone()
    }
}

impl<'a> Machine<'a> {
    /// `earlier` gives the answers of earlier runs, and is called at the first question.
    pub fn new(
        tree: &'a VirtualTree,
        layout: &'a Layout,
        compiler: Compiler,
        search: SearchPaths,
        earlier: &'a (dyn Fn() -> Answers + Sync),
        shelf: Option<&'a dyn Shelf>,
    ) -> Self {
        Self {
            shelf,
            identities: Memo::default(),
            tree,
            layout,
            compiler,
            search,
            store: store::Store::new(earlier),
            slots: tools::Slots::default(),
            headers: headers::Headers::default(),
            toolchains: Memo::default(),
            packages: Memo::default(),
        }
    }

    /// The answers to keep for later runs. `None` if there is no new one.
    pub fn into_answers(self) -> Option<Answers> {
        self.store.into_answers()
    }

    fn toolchain(&self, configuration: &Configuration) -> Result<Arc<Toolchain>> {
        self.toolchains.get(configuration.clone(), || {
            if !xcpp_toolchains::can_build(self.compiler, configuration) {
                return Err(Diagnostic::error(format!(
                    "{} cannot build `{configuration}`",
                    self.compiler.name()
                )));
            }
            Toolchain::find(self.compiler, configuration, &self.search, self.tree.disk())
                .map(Arc::new)
        })
    }
}

impl Probe for Machine<'_> {
    fn missing_compiler(&self, asker: Asker) -> Option<Diagnostic> {
        match self.toolchain(&asker.variant.configuration) {
            Ok(toolchain) => toolchain.compiler_for(asker.language).0.clone().err(),
            Err(error) => Some(error),
        }
    }

    fn check(&self, asker: Asker, checks: &[&Check]) -> Result<Vec<Answer>> {
        checks::answer(self, asker, checks)
    }

    fn find_package(&self, asker: Asker, query: &PackageQuery) -> Result<Lookup> {
        let (configuration, linking) = (
            &asker.variant.configuration,
            pkg_config::Linking::of(self, asker),
        );
        self.packages.get(
            (configuration.clone(), query.clone(), linking),
            || match query {
                PackageQuery::PkgConfig(modules) => {
                    pkg_config::find(self, configuration, modules, linking)
                }
                PackageQuery::Cmake { arguments, targets } => {
                    cmake::find(self, configuration, arguments, targets)
                }
            },
        )
    }
}
