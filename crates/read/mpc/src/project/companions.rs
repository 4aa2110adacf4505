//! The headers, inline files and templates that go with the sources of a project.

use super::component::Origin;
use super::generated::Candidates;
use super::order::DEFAULT_GROUP;
use super::{Component, Project};
use crate::language::{SOURCES, TEMPLATES};
use crate::text::{base_name, directory_name, split_extension};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;
use xcpp_tree::Entry;

/// A source or template without its extension, and its group.
type Stems = BTreeMap<String, String>;

/// What was found for a source that had none.
struct Companions<'a> {
    group: &'a str,
    files: Vec<String>,
}

impl Project<'_> {
    /// Adds the companions of the sources. A list that names no file then gets the rest of its
    /// directories, if it is still empty or the project has no block of sources either.
    pub(super) fn add_companions(&mut self) {
        let stems = self.stems();
        let takes_all_sources =
            (self.component(SOURCES)).is_some_and(|list| list.origin == Origin::Default);
        let mut directories = Directories::default();
        for index in 0..self.components.len() {
            let list = &self.components[index];
            if !list.takes_companions() {
                continue;
            }
            let found = self.companions(list, &stems, &mut directories);
            let list = &mut self.components[index];
            list.append_companions(found);
            if !list.is_listed() && (takes_all_sources || !list.has_files()) {
                self.add_directories_to_each_group(index);
            }
        }
    }

    fn stems(&self) -> Stems {
        let lists = [SOURCES, TEMPLATES]
            .into_iter()
            .filter_map(|tag| self.component(tag));
        let mut stems = Stems::new();
        for group in lists.flat_map(|list| &list.groups) {
            let stem = |file: &String| (split_extension(file).0.to_owned(), group.name.clone());
            stems.extend(group.files.iter().map(stem));
        }
        stems
    }

    /// Outputs of rules win over files that exist, unless the group has them all already. MPC takes
    /// every output whose name has the stem anywhere in it.
    fn companions<'a>(
        &self,
        list: &Component,
        stems: &'a Stems,
        directories: &mut Directories<'a>,
    ) -> Vec<Companions<'a>> {
        let rules = self.components.iter().filter(|c| c.rule.is_some());
        let generated = Vec::from_iter(rules.map(|rule| Candidates::new(self, rule, list)));
        let generated = Vec::from_iter(generated.iter().map(Candidates::index));
        let served = FxHashSet::from_iter(list.files().map(|file| list.stem_of(file)));
        let mut present = FxHashSet::default();
        for group in &list.groups {
            let key = |file: &String| (group.name.as_str(), self.identity(file).into_owned());
            present.extend(group.files.iter().map(key));
        }
        let mut found = Vec::new();
        for (stem, group) in stems
            .iter()
            .filter(|(stem, _)| !served.contains(stem.as_str()))
        {
            let mut is_new =
                |file: &String| present.insert((group, self.identity(file).into_owned()));
            let outputs = generated
                .iter()
                .flat_map(|outputs| outputs.containing(stem));
            let mut files = Vec::from_iter(outputs.map(str::to_owned));

            files.retain(&mut is_new);
            if files.is_empty() {
                let existing = directories.first_existing(self, stem, list);

                files.extend(existing.filter(is_new));
            }
            found.push(Companions { group, files });
        }
        found
    }

    fn add_directories_to_each_group(&mut self, index: usize) {
        let list = &self.components[index];
        let files_in = |path: &String| self.files_of_listed_directory(list, path);
        let mut files = Vec::from_iter(list.directories.iter().flat_map(files_in));
        // Here MPC compares with the target's slashes, and so keeps one in a subdirectory on Windows.
        files.retain(|file| Some(file.as_str()) != self.precompiled_file(list));
        for group in &mut self.components[index].groups {
            let known = FxHashSet::from_iter(&group.files);
            let new = Vec::from_iter(files.iter().filter(|file| !known.contains(file)).cloned());
            group.files.extend(new);
        }
    }
}

impl Component {
    fn append_companions(&mut self, found: Vec<Companions>) {
        let lists = self.lists.clone();
        for Companions { group, files } in found.iter().filter(|c| !c.files.is_empty()) {
            if *group != DEFAULT_GROUP {
                self.show_group(group);
            }
            for list in &lists {
                self.group_mut(list, group).files.extend_from_slice(files);
            }
        }
        // Templates that go by groups get the default one only if a named one was short of a file.
        let is_named =
            |c: &Companions| c.group != DEFAULT_GROUP && self.shown_groups.contains(c.group);
        if found.iter().any(is_named) && self.has_files_in(DEFAULT_GROUP) {
            self.show_group(DEFAULT_GROUP);
        }
    }
}

/// The entries of the directories that sources are in.
#[derive(Default)]
struct Directories<'a>(FxHashMap<&'a str, Arc<[Entry]>>);

impl<'a> Directories<'a> {
    /// The stem with the first of the list's endings that makes it the name of a file.
    fn first_existing(
        &mut self,
        project: &Project,
        stem: &'a str,
        list: &Component,
    ) -> Option<String> {
        let (directory, name) = (directory_name(stem), base_name(stem));
        let read = || project.session.tree().list(&project.locate(directory));
        let entries = self.0.entry(directory).or_insert_with(read);
        let from_name = &entries[entries.partition_point(|entry| *entry.name < *name)..];
        let endings = from_name
            .iter()
            .map_while(|entry| entry.name.strip_prefix(name));
        let suffix = (list.suffixes.iter()).find(|suffix| endings.clone().any(|e| e == *suffix))?;
        Some([stem, suffix].concat())
    }
}
