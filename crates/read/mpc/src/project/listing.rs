//! The files that a list takes from a directory.

use super::component::Origin;
use super::order::{DEFAULT_GROUP, DEFAULT_LIST};
use super::{Component, Project, is_true};
use crate::glob;
use crate::language::{HEADERS, SOURCES, TEMPLATES};
use crate::text::split_extension;
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::mem;

/// The lists that have a precompiled file, and the keyword that names it.
const PRECOMPILED: [(&str, &str); 2] = [(HEADERS, "pch_header"), (SOURCES, "pch_source")];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Flat,
    Recursive,
}

impl Project<'_> {
    pub(super) fn depth(&self) -> Depth {
        if self.is_set("recurse") {
            Depth::Recursive
        } else {
            Depth::Flat
        }
    }

    pub(super) fn is_directory(&self, path: &str) -> bool {
        self.session.files.is_directory(&self.directory, path)
    }

    /// Whether the name is that of a source file that is not a template.
    pub fn is_source(&self, file: &str) -> bool {
        (self.component(SOURCES)).is_some_and(|sources| self.belongs_in(sources, file))
    }

    /// The endings of templates are also those of sources, and win over them.
    pub(super) fn belongs_in(&self, list: &Component, file: &str) -> bool {
        let is_template = || self.component(TEMPLATES).is_some_and(|t| t.accepts(file));
        list.accepts(file) && !(list.tag == SOURCES && is_template())
    }

    /// The files of a directory that belong in a list, ending by ending.
    fn files_in(&self, list: &Component, path: &str, depth: Depth) -> Vec<String> {
        if list.suffixes.is_empty() {
            return Vec::new();
        }
        let listing = (self.session).listing(&self.directory, path, depth == Depth::Recursive);
        let mut files =
            Vec::from_iter(listing.iter().filter(|f| self.belongs_in(list, f)).cloned());
        files.sort_by_key(|file| list.suffixes.iter().position(|s| file.ends_with(&**s)));
        files
    }

    /// Like [`files_in`](Self::files_in), without the resources that seem to be those of other projects.
    pub(super) fn default_files(
        &self,
        list: &Component,
        path: &str,
        depth: Depth,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> Vec<String> {
        let mut files = self.files_in(list, path, depth);
        files.retain(|file| is_wanted(file));
        // A .NET project has one `.resx` file for each form, and takes them all.
        let is_resource = list.tag == self.options().language.resource_tag();
        if files.len() > 1 && is_resource && list.tag != "resx_files" {
            let name = self.name().to_ascii_lowercase();
            files.retain(|file| file.to_ascii_lowercase().contains(&name));
        }
        files
    }

    /// With a `recurse` of its own block, a directory gives every resource that it has.
    pub(super) fn files_of_listed_directory(&self, list: &Component, path: &str) -> Vec<String> {
        if is_true(list.setting_of(path, "recurse")) {
            self.files_in(list, path, Depth::Recursive)
        } else {
            self.default_files(list, path, self.depth(), &|_| true)
        }
    }

    pub(super) fn precompiled_file(&self, list: &Component) -> Option<&str> {
        let (_, keyword) = PRECOMPILED.iter().find(|(tag, _)| *tag == list.tag)?;
        self.variable(keyword)
    }

    /// Of several files such as `x_pch.h` the last is taken, preferably one with the project's name.
    pub(super) fn choose_precompiled_files(&mut self) {
        for (tag, keyword) in PRECOMPILED {
            let Some(list) = self
                .component(tag)
                .filter(|_| self.variable(keyword).is_none())
            else {
                continue;
            };
            let listing = (self.session).listing(&self.directory, ".", self.is_set("recurse"));
            let is_precompiled =
                |f: &&String| split_extension(f).0.ends_with("_pch") && list.accepts(f);
            let candidates = listing.iter().filter(is_precompiled);
            if let Some(file) = candidates.max_by_key(|file| file.contains(self.name())) {
                self.set_variable(keyword, self.target().native_path(file));
            }
        }
    }

    /// Replaces the directories of a list by their files. A list that the project does not mention
    /// is that of its own directory, unless the sources decide what it has.
    pub(super) fn complete_list(&mut self, index: usize) {
        let component = &mut self.components[index];
        if component.origin == Origin::Default {
            component.add_list(DEFAULT_LIST);
            component.directories.insert(".".to_owned());
            let is_due = !component.takes_companions() && component.takes_files_by_itself();
            let group = component.group_mut(DEFAULT_LIST, DEFAULT_GROUP);
            group.files.extend(is_due.then(|| ".".to_owned()));
        }

        if component.keeps_entries() {
            return;
        }
        let groups = component.groups.iter();
        for (list, name) in Vec::from_iter(groups.map(|g| (g.list.clone(), g.name.clone()))) {
            let entries = mem::take(&mut self.components[index].group_mut(&list, &name).files);
            let files = self.resolve_entries(index, &list, entries);
            (self.components[index].group_mut(&list, &name).files).extend(files);
        }
    }

    /// A file that is named again is dropped, but a directory adds all of its files.
    fn resolve_entries(&mut self, index: usize, list: &str, entries: Vec<String>) -> Vec<String> {
        let component = &self.components[index];
        let precompiled = self
            .precompiled_file(component)
            .map(|f| self.target().listed_path(f));

        let (mut files, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut seen_up_to, mut names_a_file) = (0, false);
        for entry in entries {
            if self.is_directory(&entry) {
                files.extend(self.files_of_directory(index, &entry));
                self.components[index].directories.insert(entry);
                continue;
            }
            names_a_file = true;
            seen.extend(
                files[seen_up_to..]
                    .iter()
                    .map(|f| self.identity(f).into_owned()),
            );
            seen_up_to = files.len();
            if !seen.contains(&*self.identity(&entry)) {
                files.push(entry);
            }
        }
        files.retain(|file| Some(file) != precompiled.as_ref());
        if !names_a_file && self.components[index].tag == SOURCES {
            self.put_generated_sources_first(index, list, &mut files);
        }
        files
    }

    /// They get the settings of the directory, even over their own.
    fn files_of_directory(&mut self, index: usize, path: &str) -> Vec<String> {
        let files = self.files_of_listed_directory(&self.components[index], path);
        let component = &mut self.components[index];
        if let Some(settings) = component.file_settings.get(path).cloned() {
            let each = files.iter().map(|file| (file.clone(), settings.clone()));
            component.file_settings.extend(each);
        }
        files
    }

    /// What two names of one file have in common.
    pub(super) fn identity<'f>(&self, file: &'f str) -> Cow<'f, str> {
        let file = file.strip_prefix("./").unwrap_or(file);
        if self.target().windows_paths {
            file.to_ascii_lowercase().into()
        } else {
            file.into()
        }
    }

    /// Adds a file that has appeared in the project's directory, if the project takes all such files.
    pub fn notice_file(&mut self, name: &str) {
        if self.is_set("custom_only") {
            return;
        }
        for list in &mut self.components {
            let is_new = || !list.files().any(|file| file == name);
            if list.origin == Origin::Default && list.accepts(name) && is_new() {
                (list.group_mut(DEFAULT_LIST, DEFAULT_GROUP).files).push(name.to_owned());
            }
        }
    }
}

impl Component {
    /// Applies the patterns that follow a `^`.
    pub(super) fn drop_removed(&mut self) {
        for pattern in &self.removed {
            for group in &mut self.groups {
                group.files.retain(|file| !glob::matches(pattern, file));
            }
        }
    }
}
