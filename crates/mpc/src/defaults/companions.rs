//! Adds the headers, inline files and templates that go with a project's sources.

use super::generated::outputs_containing;
use crate::Project;
use crate::language::SOURCES;
use crate::project::{DEFAULT_GROUP, Listed};
use crate::text::split_extension;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The name of each source without its extension, and its group.
type Stems = BTreeMap<String, String>;

impl Project<'_> {
    pub(super) fn add_companions(&mut self, listing: &[String]) {
        let mut stems = Stems::default();
        let sources = self.components.iter().filter(|list| list.holds_sources());
        for group in sources.flat_map(|list| &list.groups) {
            let stem = |file: &String| (split_extension(file).0.to_owned(), group.name.clone());
            stems.extend(group.files.iter().map(stem));
        }
        for index in 0..self.components.len() {
            if self.components[index].accompanies_sources() {
                self.add_namesakes(index, &stems);
                self.add_rest_of_directory(index, listing);
            }
        }
    }

    fn add_namesakes(&mut self, index: usize, stems: &Stems) {
        let list = &self.components[index];
        let suffixes = list.suffixes.clone();
        let mut present = FxHashSet::default();
        for file in list.files() {
            let stems = suffixes
                .iter()
                .filter_map(|suffix| file.strip_suffix(&**suffix));
            present.extend(stems.map(str::to_owned));
        }
        let rules = self.components.iter().filter(|rule| rule.rule.is_some());
        let generated = Vec::from_iter(rules.flat_map(|rule| self.outputs_by_input(rule, list)));
        let mut groups = list.groups.iter();
        let mut has_ungrouped =
            groups.any(|group| group.name == DEFAULT_GROUP && !group.files.is_empty());
        let mut has_grouped = false;
        let variable = list.groups_variable();
        for (stem, group) in stems.iter().filter(|(stem, _)| !present.contains(*stem)) {
            let list = &self.components[index];
            let known = list.groups.iter().rfind(|known| known.name == *group);
            let known = known.map_or(&[][..], |known| &known.files);
            let mut added = Vec::new();
            for output in outputs_containing(&generated, stem).filter(|o| !self.is_among(o, known))
            {
                self.push_new(&mut added, output);
            }
            if added.is_empty() {
                added.extend(
                    self.existing(stem, &suffixes)
                        .filter(|f| !self.is_among(f, known)),
                );
            }
            if known.is_empty() && added.is_empty() {
                continue;
            }
            if group == DEFAULT_GROUP {
                has_ungrouped = true;
            } else {
                has_grouped = true;
                self.add(&variable, group);
            }
            let list = &mut self.components[index];
            for name in list.lists.clone() {
                list.group_mut(&name, group).extend_from_slice(&added);
            }
        }
        if has_ungrouped && has_grouped {
            self.add(&variable, DEFAULT_GROUP);
        }
    }

    /// The stem with the first suffix that makes it the name of a file.
    fn existing(&self, stem: &str, suffixes: &[impl AsRef<str>]) -> Option<String> {
        let (directory, name) = stem.split_at(stem.rfind('/').map_or(0, |at| at + 1));
        let entries = self.session().tree().list(&self.locate(directory));
        let from = entries.partition_point(|entry| *entry.name < *name);
        let endings = entries[from..]
            .iter()
            .map_while(|entry| entry.name.strip_prefix(name));
        let mut suffixes = suffixes.iter().map(AsRef::as_ref);
        let suffix = suffixes.find(|suffix| endings.clone().any(|ending| ending == *suffix))?;
        Some([stem, suffix].concat())
    }

    /// If the sources were defaulted, or none had a companion, all files of the kind are taken.
    fn add_rest_of_directory(&mut self, index: usize, listing: &[String]) {
        let list = &self.components[index];
        let sources = self.component(SOURCES);
        if list.files().next().is_some() && sources.is_none_or(|s| s.is_defaulted != Some(true)) {
            return;
        }
        let recurse = self.is_set("recurse");
        let in_directories;
        let candidates = match &list.listed {
            Listed::Files => return,
            Listed::Nothing => listing,
            Listed::Directories(directories) => {
                let list = |path: &String| self.session().listing(self.directory(), path, recurse);
                in_directories = Vec::from_iter(directories.iter().map(list)).concat();
                &in_directories
            }
        };
        for group in 0..list.groups.len() {
            self.add_fitting_to_group(index, group, candidates);
        }
    }
}
