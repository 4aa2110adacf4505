//! The named lists and groups within a file list.

use super::order::{DEFAULT_GROUP, rank};
use super::{Component, Group, Project};
use crate::text::directory_name;
use rustc_hash::FxHashSet;

impl Component {
    /// The name given in `Source_Files(name)` or the like. Of several, the last in the alphabet.
    pub fn list_name(&self) -> Option<&str> {
        self.lists.iter().max().map(String::as_str)
    }

    pub(super) fn add_list(&mut self, name: &str) {
        if let Err(position) = self.lists.binary_search_by_key(&rank(name), |l| rank(l)) {
            self.lists.insert(position, name.to_owned());
        }
    }

    fn find_group(&self, list: &str, name: &str) -> Result<usize, usize> {
        let key = (rank(list), rank(name));
        (self.groups).binary_search_by_key(&key, |group| (rank(&group.list), rank(&group.name)))
    }

    /// Adds the group if it is new.
    pub(super) fn group_mut(&mut self, list: &str, name: &str) -> &mut Group {
        let position = self.find_group(list, name).unwrap_or_else(|position| {
            let group = Group {
                list: list.to_owned(),
                name: name.to_owned(),
                files: Vec::new(),
            };
            self.groups.insert(position, group);
            position
        });
        &mut self.groups[position]
    }

    pub(super) fn has_files_in(&self, group: &str) -> bool {
        self.files_of_group(group).next().is_some()
    }

    fn files_of_group<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a String> {
        let groups = self.groups.iter().filter(move |group| group.name == name);
        groups.flat_map(|group| &group.files)
    }

    /// Whether templates see it as groups.
    pub(super) fn is_grouped(&self) -> bool {
        !self.shown_groups.is_empty()
    }

    pub(super) fn show_group(&mut self, name: &str) {
        if !self.shown_groups.contains(name) {
            self.shown_groups.insert(name.to_owned());
        }
    }

    pub(super) fn last_named_group(&self) -> Option<&str> {
        self.named_groups()
            .next_back()
            .map(|group| group.name.as_str())
    }

    fn named_groups(&self) -> impl DoubleEndedIterator<Item = &Group> {
        self.groups
            .iter()
            .filter(|group| group.name != DEFAULT_GROUP)
    }

    pub(super) fn prepend_in_each_list(&mut self, group: &str, files: &[String]) {
        let known = FxHashSet::from_iter(self.files());
        let files = Vec::from_iter(files.iter().filter(|file| !known.contains(file)).cloned());
        for list in self.lists.clone() {
            if self.find_group(&list, group).is_err() {
                if !self.is_grouped() && self.has_files_in(DEFAULT_GROUP) {
                    self.show_group(DEFAULT_GROUP);
                }
                self.show_group(group);
            }
            (self.group_mut(&list, group).files).splice(..0, files.iter().cloned());
        }
    }

    /// The last group with a file in the same directory.
    fn group_beside(&self, file: &str) -> Option<&str> {
        let is_beside = |other: &String| directory_name(other) == directory_name(file);
        let group = self
            .groups
            .iter()
            .rfind(|group| group.files.iter().any(is_beside))?;
        Some(&group.name)
    }

    fn group_with_stem(&self, stem: &str) -> Option<&str> {
        let is_namesake = |file: &String| self.stem_of(file) == stem;
        let group = self
            .named_groups()
            .find(|group| group.files.iter().any(is_namesake))?;
        Some(&group.name)
    }
}

impl Project<'_> {
    /// All outputs of a rule join one group of a list: that of the inputs, else that of a neighbour
    /// of the first output, else that of its namesake in another list.
    pub(super) fn group_for_outputs<'a>(
        &'a self,
        rule: &'a Component,
        list: &'a Component,
        first: &str,
    ) -> &'a str {
        rule.last_named_group()
            .or_else(|| list.group_beside(first))
            .or_else(|| {
                self.components
                    .iter()
                    .find_map(|c| c.group_with_stem(list.stem_of(first)))
            })
            .unwrap_or(DEFAULT_GROUP)
    }
}
