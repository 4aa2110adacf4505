//! The order of what MPC keeps in Perl's hashes, and so orders anew in each run.
//!
//! xcpp has one order for all of it: the default list and group, the file lists of the language,
//! then everything else by name. `scripts/mpc/SortedHashes.pm` makes Perl follow the same order,
//! which lets the two tools be compared byte for byte.

use super::{Component, Project};

/// The list of the files in a block without a name, such as `Source_Files { ... }`.
pub(crate) const DEFAULT_LIST: &str = "default";
/// The group of the files that are in no named group.
pub(crate) const DEFAULT_GROUP: &str = "default_group";

/// What the names of lists and groups are sorted by.
pub(super) fn rank(name: &str) -> (bool, &str) {
    (!matches!(name, DEFAULT_LIST | DEFAULT_GROUP), name)
}

impl Project<'_> {
    /// The file lists of the language, then those of custom rules by name.
    pub fn ordered_components(&self) -> impl Iterator<Item = &Component> {
        self.ordered_lists()
            .into_iter()
            .map(|index| &self.components[index])
    }

    pub(crate) fn ordered_lists(&self) -> Vec<usize> {
        let mut lists = Vec::from_iter(0..self.components.len());
        lists.sort_by_key(|&index| {
            let list = &self.components[index];
            list.is_custom().then_some(&list.tag)
        });
        lists
    }

    pub(crate) fn ordered_rules(&self) -> Vec<usize> {
        let mut lists = self.ordered_lists();
        lists.retain(|&index| self.components[index].rule.is_some());
        lists
    }
}
