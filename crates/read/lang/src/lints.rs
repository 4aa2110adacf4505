//! Warnings about lines that have no effect. A shared import is judged by all its importers
//! together: a selector for a platform that only some projects have is no mistake.

use rustc_hash::FxHashSet;
use xcpp_source::{Diagnostic, Diagnostics, Place};

#[derive(Default)]
pub struct Lints {
    useful: Vec<Place>,
    idle: Vec<Diagnostic>,
}

impl Lints {
    /// Records whether the line at `place` did anything in one project.
    pub fn judge(&mut self, place: &Place, is_useful: bool, warning: impl FnOnce() -> Diagnostic) {
        if xcpp_tree::is_built_in(place.file()) {
            return;
        }
        if is_useful {
            self.useful.push(place.clone());
        } else {
            self.idle.push(warning().at(place));
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.useful.extend(other.useful);
        self.idle.extend(other.idle);
    }

    pub fn report(self, diagnostics: &mut Diagnostics) {
        if self.idle.is_empty() {
            return;
        }
        fn key(place: &Place) -> (&str, usize) {
            (&place.file().name, place.range().start)
        }
        let useful: FxHashSet<_> = self.useful.iter().map(key).collect();
        let is_useful = |place: &Place| useful.contains(&key(place));
        let idle = self.idle.into_iter();
        diagnostics.extend(idle.filter(|warning| !warning.place.as_ref().is_some_and(is_useful)));
    }
}
