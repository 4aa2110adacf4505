//! The `-D` of the command line, and whether anything reads them.

use rustc_hash::FxHashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::Disk;

/// The variables that xcpp itself reads.
const READ_BY_XCPP: [&str; 7] = [
    "CONFIG",
    "PLATFORM",
    "COMPILER",
    "EXPORT",
    "EXPORT_UNTRANSLATED_INCLUDE",
    "EXPORT_TRANSLATED_INCLUDE",
    "EXPORT_LIB",
];

#[derive(Clone, Default)]
pub struct Definitions {
    /// Each name, with the place of its value.
    given: Vec<(String, Place)>,
    /// Every name under which a fact or a template has looked for a value.
    asked: Arc<Mutex<FxHashSet<String>>>,
}

impl Definitions {
    pub fn add(&mut self, name: &str, place: &Place) {
        self.given.push((name.to_owned(), place.clone()));
    }

    pub fn place_of(&self, name: &str) -> Option<&Place> {
        self.given
            .iter()
            .rfind(|(given, _)| given == name)
            .map(|(_, place)| place)
    }

    fn asked(&self) -> MutexGuard<'_, FxHashSet<String>> {
        self.asked.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note_asked(&self, name: &str) {
        if !self.given.is_empty() {
            self.asked().insert(name.to_owned());
        }
    }

    /// A warning for each that nothing has read. `settings` are further names that count.
    pub fn unread(&self, disk: &Disk, settings: &[&str]) -> Vec<Diagnostic> {
        let asked = self.asked();
        let mut known = Vec::from_iter(
            asked
                .iter()
                .map(String::as_str)
                .chain(READ_BY_XCPP)
                .chain(settings.iter().copied()),
        );
        known.sort_unstable();
        let is_read = |name: &str| {
            // As a variable, and as a macro of the preprocessor.
            let mentions = [format!("$({name})"), format!("_{name}_")];
            // The reader of buildfiles answers for its own settings.
            name.starts_with("config.")
                || known.contains(&name)
                || self
                    .given
                    .iter()
                    .any(|(_, place)| place.file().text.contains(&mentions[0]))
                || disk.has_read_any_of(&mentions)
        };
        let unread = self.given.iter().filter(|(name, _)| !is_read(name));
        let warning = |(name, _): &(String, Place)| {
            let warning = Diagnostic::warning(format!("nothing reads `-D {name}`"));
            let variables = disk.names_between("$(", ')');
            warning.suggest(
                name,
                known
                    .iter()
                    .copied()
                    .chain(variables.iter().map(String::as_str)),
            )
        };
        unread.map(warning).collect()
    }
}
