//! Takes a step's result from a cache.

use crate::report::Miss;
use crate::stores::Cache;
use crate::storing::Finding;
use crate::trace::{Outline, Traces};
use crate::{Done, SharedSteps};
use std::collections::BTreeSet;
use std::time::SystemTime;
use xcpp_cache::{Action, Entry, Error, Key, Store};
use xcpp_graph::Step;

impl From<Error> for Miss {
    fn from(error: Error) -> Self {
        match error {
            Error::Evicted => Self::Evicted,
            other => Self::StoreFailed(other.to_string()),
        }
    }
}

impl SharedSteps<'_> {
    /// The step's outputs must not exist. They do afterwards only if this succeeds.
    pub fn look_up(&self, step: &Step, since: SystemTime) -> Option<Done> {
        let found = self.describe(step, since).and_then(|description| {
            let (key, mut miss) = (description.action.key(), Miss::NeverStored);
            for (index, cache) in self.sharing.caches.iter().enumerate() {
                match self.look_in(cache, step, (&description.action, &key), since) {
                    Ok(finding) => {
                        self.put(&self.sharing.caches[..index], &description.action, &finding);
                        let printed = String::from_utf8_lossy(&finding.entry.text).into_owned();
                        return Ok(Done {
                            reads: finding.trace.into_reads(),
                            printed,
                            origin: cache.origin,
                        });
                    }
                    Err(Miss::NeverStored) => {}
                    Err(other) => miss = other,
                }
            }
            Err(miss)
        });
        self.report(step, |report| match &found {
            Ok(done) => report.origin = done.origin,
            Err(miss) => report.missed = Some(miss.to_string()),
        });
        found.ok()
    }

    fn look_in(
        &self,
        cache: &Cache,
        step: &Step,
        (action, key): (&Action, &Key),
        since: SystemTime,
    ) -> Result<Finding, Miss> {
        let (store, mut first_miss) = (&*cache.store, None);
        for (trace, then) in cache.keep(Traces::load(store, key))?.0 {
            let (key, sighting) = self.complete(step, action, &trace, since)?;
            if let Some(entry) = cache.keep(store.find(&key))? {
                cache.keep(self.restore(store, &entry, &action.outputs))?;
                return Ok(Finding {
                    key,
                    trace,
                    sighting,
                    entry,
                });
            }
            first_miss.get_or_insert_with(|| trace.difference(&then, &sighting));
        }
        Err(match first_miss {
            Some(miss) => miss,
            None => cache.keep(Outline::difference(store, action))?,
        })
    }

    /// Writes all of the declared outputs, or none. No other path is ever taken from a store.
    pub(crate) fn restore(
        &self,
        store: &dyn Store,
        entry: &Entry,
        declared: &BTreeSet<String>,
    ) -> Result<(), Error> {
        let mut named = Vec::from_iter(entry.outputs.iter().map(|output| &output.path));
        named.sort_unstable();
        if !named.into_iter().eq(declared) {
            return Err(Error::Unusable(
                "it answered with other files than the step's outputs".to_owned(),
            ));
        }
        let directory = &self.graph.directory;
        let restored = entry
            .outputs
            .iter()
            .try_for_each(|output| store.restore(output.file, &directory.join(&output.path)));
        restored.inspect_err(|_| {
            declared
                .iter()
                .for_each(|path| _ = std::fs::remove_file(directory.join(path)))
        })
    }
}
