//! Remembers what importing a file did, so that the next importer can skip the work.

use super::import::{Identity, Import, is_on_disk};
use super::{Expander, Nesting};
use crate::Environment;
use crate::limits::Budget;
use crate::scope::Table;
use crate::text::{Chain, Text, is_same_chain};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, PoisonError, RwLock};
use xcpp_source::{Result, SourceFile};
use xcpp_tree::paths;

/// How many environments are remembered for one file. If every importer brings its own, keeping
/// more would only cost memory.
const MAX_RECORDINGS: usize = 8;
/// The largest expansion that is remembered, in bytes.
const LARGEST_RECORDING: usize = 4 << 20;

/// By the name of the file.
#[derive(Default)]
pub struct ImportCache(RwLock<FxHashMap<String, KnownFile>>);

struct KnownFile {
    identity: Identity,
    recordings: Vec<Arc<Recording>>,
}

/// The `@$` variables that a file has to do with. Projects can differ in all others and still
/// share its expansion.
#[derive(Default)]
pub struct VariableUse {
    pub read: FxHashSet<String>,
    pub written: FxHashSet<String>,
}

/// Everything that expanding a file depended on, and everything that it did.
struct Recording {
    before: Environment,
    variable_use: VariableUse,
    nesting: Nesting,
    /// How the recorded importer reached the file. All chains in `output` end with it.
    chain: Chain,
    imports: Vec<Import>,
    after: Environment,
    output: Text,
    printed: String,
    cost: Budget,
    macros: Arc<Table>,
}

impl ImportCache {
    pub fn identity(&self, file: &SourceFile) -> Identity {
        if let Some(identity) = self.inspect(file, |known| known.identity.clone()) {
            return identity;
        }
        let real = is_on_disk(file).then(|| paths::canonical(file.name.as_str().into()).ok());
        let identity: Identity = match real.flatten() {
            Some(path) => path.as_str().into(),
            None => file.name.as_str().into(),
        };
        let mut files = self.0.write().unwrap_or_else(PoisonError::into_inner);
        files.entry(file.name.clone()).or_insert(KnownFile {
            identity: identity.clone(),
            recordings: Vec::new(),
        });
        identity
    }

    fn inspect<T>(&self, file: &SourceFile, read: impl FnOnce(&KnownFile) -> T) -> Option<T> {
        let files = self.0.read().unwrap_or_else(PoisonError::into_inner);
        files.get(&file.name).map(read)
    }

    fn add(&self, file: &SourceFile, recording: Recording) {
        let mut files = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = files.get_mut(&file.name) {
            known.recordings.push(Arc::new(recording));
        }
    }
}

impl Expander<'_> {
    /// Has the effect of `expand`, which expands `file` and returns its macros.
    pub(super) fn cached(
        &mut self,
        file: &SourceFile,
        expand: impl FnOnce(&mut Self) -> Result<Arc<Table>>,
    ) -> Result<Arc<Table>> {
        let cache = &self.shared.cache;
        let known = cache.inspect(file, |known| {
            let fitting = known.recordings.iter().find(|r| self.fits(r));
            (fitting.cloned(), known.recordings.len() < MAX_RECORDINGS)
        });
        match known {
            // Past a limit the file is expanded after all, so that the error has its true place.
            Some((Some(found), _)) if { self.budget }.spend(found.cost).is_ok() => {
                self.replay(&found)
            }
            Some((None, true)) => self.record(file, expand),
            _ => expand(self),
        }
    }

    fn record(
        &mut self,
        file: &SourceFile,
        expand: impl FnOnce(&mut Self) -> Result<Arc<Table>>,
    ) -> Result<Arc<Table>> {
        let (before, budget) = (self.environment.clone(), self.budget);
        let (output, printed) = (self.output.len(), self.printed.len());
        let (imports, failures) = (self.imports.log.len(), self.caught_failures);
        let outer_use = self.variable_use.replace(VariableUse::default());
        let result = expand(self);
        let variable_use = std::mem::replace(&mut self.variable_use, outer_use).unwrap_or_default();
        self.add_variable_use(&variable_use);
        let macros = result?;
        let size = self.output.len() - output + self.printed.len() - printed;
        // A caught error may have come from the importer's state: a cycle through it, or a limit.
        if size <= LARGEST_RECORDING && self.caught_failures == failures {
            let recording = Recording {
                before,
                variable_use,
                nesting: self.nesting,
                chain: self.chain.clone(),
                imports: self.imports.log[imports..].to_vec(),
                after: self.environment.clone(),
                output: self.output.all().starting_at(output).to_text(),
                printed: self.printed[printed..].to_owned(),
                cost: self.budget.since(budget),
                macros: macros.clone(),
            };
            self.shared.cache.add(file, recording);
        }
        Ok(macros)
    }

    fn add_variable_use(&mut self, inner: &VariableUse) {
        if let Some(outer) = &mut self.variable_use {
            outer.read.extend(inner.read.iter().cloned());
            outer.written.extend(inner.written.iter().cloned());
        }
    }

    fn fits(&self, recording: &Recording) -> bool {
        let mut own = FxHashSet::default();
        let would_repeat = |import: &Import| match self.imports.finished.get(&import.identity) {
            Some(macros) => !import.is_first && Table::is_same(macros, &import.macros),
            None if self.imports.is_open(&import.identity) => false,
            None if import.is_first => own.insert(import.identity.clone()),
            None => own.contains(&import.identity),
        };
        recording.nesting == self.nesting
            && recording
                .before
                .is_same_as(&self.environment, recording.variable_use.read.iter())
            && recording.imports.iter().all(would_repeat)
    }

    fn replay(&mut self, recording: &Recording) -> Result<Arc<Table>> {
        self.budget.spend(recording.cost)?;
        let after = &recording.after;
        self.environment.globals = after.globals.clone();
        self.environment.import_path = after.import_path.clone();
        for name in &recording.variable_use.written {
            // The chain of that place is the recorded importer's, so it is left off.
            let place = after
                .place_of_variable(name)
                .map(|place| place.clone().reached_via(None));
            let value = after.variable(name).unwrap_or_default();
            self.environment.set_variable_at(name, value, place);
        }
        self.add_variable_use(&recording.variable_use);
        self.printed.push_str(&recording.printed);
        for import in &recording.imports {
            self.imports.record(import.clone());
        }
        let (mut old, mut new) = (recording.chain.clone(), self.chain.clone());
        (self.output).push_with_chains(recording.output.all(), |chain| {
            if !is_same_chain(chain, &old) {
                new = grafted(chain, &recording.chain, &self.chain);
                old.clone_from(chain);
            }
            chain.clone_from(&new);
        });
        Ok(recording.macros.clone())
    }
}

/// `chain`, with the steps from `old_root` on replaced by `new_root`.
fn grafted(chain: &Chain, old_root: &Chain, new_root: &Chain) -> Chain {
    let steps = chain
        .iter()
        .flat_map(|first| std::iter::once(&**first).chain(first.1.chain()));
    let is_root = |step| (old_root.as_deref()).is_some_and(|root| std::ptr::eq(root, step));
    let own: Vec<_> = steps.take_while(|step| !is_root(*step)).collect();
    own.iter().rfold(new_root.clone(), |outer, (what, place)| {
        Some(Arc::new((what.clone(), place.clone().reached_via(outer))))
    })
}
