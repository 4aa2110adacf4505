//! What a build that follows no template needs to know besides.

use super::{Component, Namer, Project};
use crate::text::split_extension;

impl Project<'_> {
    /// Every name that a rule may give an output for this input, whether the project lists it or not.
    pub fn possible_outputs(&self, rule: &Component, input: &str) -> Vec<String> {
        let stem = split_extension(input).0;
        let lists = self.components.iter().map(Some).chain([None]);
        let groups = lists.flat_map(|list| Namer::new(self, rule, list).grouped(input, stem, true));
        groups.flatten().collect()
    }
}
