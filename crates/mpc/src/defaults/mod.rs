//! What a project gets without saying so: files, a precompiled header and the names of its outputs.

mod companions;
mod generated;
mod names;
mod selection;

use crate::language::{HEADERS, SOURCES, TEMPLATES};
use crate::project::{DEFAULT_GROUP, DEFAULT_LIST};
use crate::{Edition, Project, glob};
use rustc_hash::FxHashSet;
use xcpp_source::Result;

impl Project<'_> {
    pub(crate) fn add_default_files(&mut self) -> Result<()> {
        let listing = self
            .session()
            .listing(self.directory(), ".", self.is_set("recurse"));
        self.find_precompiled_header(&listing);
        let rules = self.producers_first();
        let mut order = rules.clone();
        if self.session().installation().edition() == Edition::Four {
            order.reverse();
        }
        order.extend((0..self.components.len()).filter(|&index| self.components[index].is_builtin));
        for index in order {
            self.complete_list(index, &listing)?;
        }
        self.remove_those_in(SOURCES, TEMPLATES);
        self.remove_precompiled_files();

        // Sources come first, because the groups of the others follow theirs.
        let mut lists = Vec::from_iter(0..self.components.len());
        lists.sort_by_key(|&index| {
            let tag = &self.components[index].tag;
            std::cmp::Reverse((tag == SOURCES, tag))
        });
        for &rule in &rules {
            lists.iter().for_each(|&list| self.add_outputs(rule, list));
        }
        self.apply_removals(|tag| tag == SOURCES);
        self.add_companions(&listing);
        self.remove_those_in(TEMPLATES, SOURCES);
        self.apply_removals(|_| true);
        rules
            .iter()
            .try_for_each(|&rule| self.order_inputs(rule, &lists))
    }

    /// Fills a list that the project does not mention, or expands the directories in one that it does.
    fn complete_list(&mut self, index: usize, listing: &[String]) -> Result<()> {
        let list = &mut self.components[index];
        if list.suffixes.is_empty() || (list.rule.is_some() && !list.rule_flag("automatic_in")) {
            return Ok(());
        }
        if list.lists.is_empty() {
            list.group_mut(DEFAULT_LIST, DEFAULT_GROUP);
            list.is_defaulted = Some(true);
            if !list.accompanies_sources() {
                self.add_fitting_to_group(index, 0, listing);
                self.put_outputs_first(index, DEFAULT_LIST, DEFAULT_GROUP);
            }
        } else {
            let names = list.groups.iter().map(|g| (g.list.clone(), g.name.clone()));
            for (list, group) in Vec::from_iter(names) {
                if self.expand_directories(index, &list, &group) {
                    self.put_outputs_first(index, &list, &group);
                }
            }
        }
        if self.components[index].rule.is_none() {
            return Ok(());
        }
        for producer in self.rules() {
            self.add_outputs(producer, index);
        }
        for input in Vec::from_iter(self.components[index].files().cloned()) {
            let rule = &self.components[index];
            let flags = match rule.block_of(&input) {
                Some(_) => self.entry_setting(rule, &input, "commandflags"),
                None => rule.rule_setting("commandflags"),
            };
            let flags = flags.unwrap_or("").to_owned();
            self.consult_helper(index, &input, &flags)?;
        }
        Ok(())
    }

    fn find_precompiled_header(&mut self, listing: &[String]) {
        for (keyword, tag) in [("pch_header", HEADERS), ("pch_source", SOURCES)] {
            if let (None, Some(list)) = (self.variable(keyword), self.component(tag)) {
                let finder = memchr::memmem::Finder::new("_pch.");
                let candidates = listing.iter().filter(|file| {
                    finder.find(file.as_bytes()).is_some()
                        && list
                            .without_suffix(file)
                            .is_some_and(|stem| stem.ends_with("_pch"))
                });
                // The last one wins, but one that has the project's name wins over that.
                if let Some(file) = candidates.max_by_key(|file| file.contains(self.name())) {
                    self.set(keyword, file);
                }
            }
            if self.variable(keyword) == Some("") {
                self.unset(keyword);
            }
        }
    }

    fn remove_precompiled_files(&mut self) {
        for (keyword, tag) in [("pch_header", HEADERS), ("pch_source", SOURCES)] {
            if let (Some(file), Some(index)) = (self.variable(keyword), self.index_of(tag)) {
                let precompiled = self.target().listed_path(file);
                self.components[index].retain(|file| file != precompiled);
            }
        }
    }

    fn remove_those_in(&mut self, from: &str, other: &str) {
        if let (Some(from), Some(other)) = (self.index_of(from), self.component(other)) {
            let unwanted: FxHashSet<String> = other.files().cloned().collect();
            self.components[from].retain(|file| !unwanted.contains(file));
        }
    }

    /// Takes out what `^` names.
    fn apply_removals(&mut self, is_due: impl Fn(&str) -> bool) {
        for list in self.components.iter_mut().filter(|list| is_due(&list.tag)) {
            for pattern in std::mem::take(&mut list.removed) {
                list.retain(|file| file != pattern && !glob::matches(&pattern, file));
            }
        }
    }
}
