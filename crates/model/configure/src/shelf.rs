//! Answers that other checkouts and machines share.

use crate::Machine;
use crate::store::{Key, key};
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_model::Answer;
use xcpp_source::Result;
use xcpp_tree::Stamp;

/// A cache that other builds use too.
pub trait Shelf: Sync {
    fn take(&self, name: &str) -> Option<Vec<Answer>>;
    fn put(&self, name: &str, answers: &[Answer]);
    /// What a script in the place of a compiler may start.
    fn programs_behind(&self, program: &Utf8Path) -> Vec<Utf8PathBuf>;
}

impl Machine<'_> {
    /// Stands for a program or a library. Its stamp would mean nothing to another machine.
    pub(crate) fn identity(&self, file: &Utf8Path) -> Key {
        let by_stamp = || key(Stamp::of(file));
        if self.shelf.is_none() {
            return by_stamp();
        }
        self.identities.get(file.to_owned(), || {
            std::fs::read(file).map_or_else(|_| by_stamp(), key)
        })
    }

    /// Like the store's method of this name. The shelf has the answers that were asked for together in one piece.
    pub(crate) fn get_or_run(
        &self,
        keys: &[Key],
        run: impl Fn(&[usize]) -> Result<Vec<Answer>>,
    ) -> Result<Vec<Answer>> {
        let Some(shelf) = self
            .shelf
            .filter(|_| keys.iter().any(|&key| self.store.get(key).is_none()))
        else {
            return self.store.get_or_run(keys, run);
        };
        let name = format!("{:032x}", key(keys));
        if let Some(shared) = shelf
            .take(&name)
            .filter(|shared| shared.len() == keys.len())
        {
            return self.store.get_or_run(keys, |missing| {
                Ok(missing
                    .iter()
                    .map(|&position| shared[position].clone())
                    .collect())
            });
        }
        self.store
            .get_or_run(keys, run)
            .inspect(|answers| shelf.put(&name, answers))
    }
}
