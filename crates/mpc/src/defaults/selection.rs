//! Picks the files of a directory that belong in a list.

use crate::language::{SOURCES, TEMPLATES};
use crate::project::is_true;
use crate::text::file_safe;
use crate::{Component, Language, Project};

impl Project<'_> {
    /// Whether the list has the file, with or without a leading `./`.
    pub(super) fn is_among<'a>(
        &self,
        file: &str,
        list: impl IntoIterator<Item = &'a String>,
    ) -> bool {
        let target = self.target();
        let file = target.listed_path(file.strip_prefix("./").unwrap_or(file));
        let is_same = |other: &String| {
            target.same_path(other, &file)
                || other
                    .strip_prefix("./")
                    .is_some_and(|other| target.same_path(other, &file))
        };
        list.into_iter().any(is_same)
    }

    pub(super) fn push_new(&self, list: &mut Vec<String>, file: &str) -> bool {
        let is_new = !self.is_among(file, &*list);
        if is_new {
            list.push(file.to_owned());
        }
        is_new
    }

    pub(crate) fn add_fitting_to_group(
        &mut self,
        index: usize,
        group: usize,
        candidates: &[String],
    ) {
        let mut files = std::mem::take(&mut self.components[index].groups[group].files);
        for file in self.fitting(&self.components[index], candidates, false) {
            self.push_new(&mut files, file);
        }
        self.components[index].groups[group].files = files;
    }

    /// The candidates that belong in the list, ordered by suffix.
    fn fitting<'c>(
        &self,
        list: &Component,
        candidates: &'c [String],
        is_recursive: bool,
    ) -> Vec<&'c String> {
        let precompiled = ["pch_header", "pch_source"].map(|keyword| self.variable(keyword));
        let templates = self.component(TEMPLATES).filter(|_| list.tag == SOURCES);
        let is_template = |file: &str| match templates {
            Some(_) if self.target().few_source_suffixes => {
                file.ends_with("_T.cpp") || file.ends_with("_T.cxx")
            }
            Some(templates) => templates.accepts(file),
            None => false,
        };
        let with_suffix = |suffix: &'_ str| {
            Vec::from_iter(candidates.iter().filter(|file| has_suffix(file, suffix)))
        };
        let mut files = Vec::from_iter(list.suffixes.iter().flat_map(|suffix| with_suffix(suffix)));
        files.retain(|file| !precompiled.contains(&Some(file)) && !is_template(file));

        // A program has one resource script, so of several only those named after the project count.
        let is_cplusplus = self.options().language == Language::Cplusplus;
        if is_cplusplus && list.tag == "resource_files" && !is_recursive && files.len() > 1 {
            let name = file_safe(self.name()).to_ascii_lowercase();
            files.retain(|file| file.to_ascii_lowercase().contains(&name));
        }
        files
    }

    pub(crate) fn files_in_listed_directory(
        &self,
        list: &Component,
        directory: &str,
    ) -> Vec<String> {
        let recurse =
            self.is_set("recurse") || is_true(self.entry_setting(list, directory, "recurse"));
        let listing = self.session().listing(self.directory(), directory, recurse);
        let mut files = Vec::new();
        for file in self.fitting(list, &listing, recurse) {
            self.push_new(&mut files, file);
        }
        files
    }

    /// Replaces the directories of a group by their files. Says whether it had nothing else.
    pub(super) fn expand_directories(&mut self, index: usize, list: &str, group: &str) -> bool {
        let mut files = Vec::new();
        let mut only_directories = true;
        for entry in std::mem::take(self.components[index].group_mut(list, group)) {
            if !self.is_directory(&entry) {
                only_directories = false;
                self.push_new(&mut files, &entry);
                continue;
            }
            let found = self.files_in_listed_directory(&self.components[index], &entry);
            let list = &mut self.components[index];
            if let (Some(block), Some(overrides)) = (list.block_of(&entry), &mut list.overrides) {
                overrides.extend(found.iter().map(|file| (file.clone(), block)));
            }
            files.extend(found);
        }
        *self.components[index].group_mut(list, group) = files;
        only_directories
    }
}

/// Comparing the last byte first saves most calls, and each project of a directory asks about each file.
fn has_suffix(file: &str, suffix: &str) -> bool {
    suffix.is_empty()
        || (file.as_bytes().last() == suffix.as_bytes().last() && file.ends_with(suffix))
}
