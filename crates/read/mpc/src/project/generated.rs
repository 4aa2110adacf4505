//! How the outputs of rules get into the lists of a project.

use super::order::DEFAULT_GROUP;
use super::outputs::{Cut, Input, Likelihood, Output};
use super::{Component, Project};
use crate::text::base_name;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// What one rule may write for one list.
pub(super) struct Candidates<'a> {
    /// In the target's order.
    by_input: Vec<(Input<'a>, Vec<Output>)>,
    /// All the names, each followed by a newline, so that one search covers them.
    text: String,
    /// For each name: where it ends in `text`, and its position in `by_input`.
    ends: Vec<(usize, usize, usize)>,
}

impl<'a> Candidates<'a> {
    pub fn new(project: &'a Project<'a>, rule: &'a Component, list: &Component) -> Self {
        let with_outputs = |input: Input<'a>| {
            let outputs = input.outputs(list.output_kind(), Some(list), Cut::InputEnding);
            (!outputs.is_empty()).then_some((input, outputs))
        };
        let mut by_input = Vec::from_iter(project.inputs(rule).filter_map(with_outputs));
        let target = project.target();
        if target.sorts_files {
            by_input.sort_by(|(left, _), (right, _)| target.compare_files(left.path, right.path));
        }
        let (mut text, mut ends) = (String::new(), Vec::new());
        for (input, (_, outputs)) in by_input.iter().enumerate() {
            for (position, output) in outputs.iter().enumerate() {
                text.extend([&output.name, "\n"]);
                ends.push((text.len(), input, position));
            }
        }
        Self {
            by_input,
            text,
            ends,
        }
    }

    /// For each input, the first of its outputs that has `part` anywhere in its name.
    pub fn containing(&self, part: &str) -> impl Iterator<Item = &str> {
        let mut found = Vec::new();
        if !self.text.is_empty() && !part.is_empty() {
            let places = memchr::memmem::find_iter(self.text.as_bytes(), part);
            found.extend(
                places.map(|at| self.ends[self.ends.partition_point(|&(end, ..)| end <= at)]),
            );
        }
        found.dedup_by_key(|&mut (_, input, _)| input);
        (found.into_iter())
            .map(|(_, input, position)| self.by_input[input].1[position].name.as_str())
    }

    /// MPC takes any file whose name ends as that of an output for that output.
    fn is_any_in(&self, list: &Component) -> bool {
        let outputs = self.by_input.iter().flat_map(|(_, outputs)| outputs);
        let names = FxHashSet::from_iter(outputs.map(|output| output.name.as_str()));
        let is_output = |file: &String| {
            file.char_indices()
                .any(|(at, _)| names.contains(&file[at..]))
        };
        !names.is_empty() && list.files().any(is_output)
    }

    /// The names with the first ending, by the names of the inputs. Each brings along those that
    /// contain it. For an input with an `inputext`, its `gendir` replaces the directories of them all.
    fn likely_files(&self) -> Vec<String> {
        let mut by_name = Vec::from_iter(&self.by_input);
        by_name.sort_by_key(|(input, _)| input.path);
        let mut files = IndexSet::<_, FxBuildHasher>::default();
        for (input, outputs) in by_name {
            let directory = input
                .output_directory()
                .filter(|_| input.list.accepts(input.path));
            let placed = |name: &str| match &directory {
                Some(directory) => [directory, base_name(name)].concat(),
                None => name.to_owned(),
            };
            for output in outputs
                .iter()
                .filter(|o| o.likelihood <= Likelihood::Variant)
            {
                files.extend(
                    self.containing(&output.name[..output.name.len() - output.ending_length])
                        .map(placed),
                );
            }
        }
        Vec::from_iter(files)
    }
}

impl Project<'_> {
    /// Puts a rule's outputs at the front of each named list of a component, unless the project has
    /// chosen among them by listing one. Returns whether there were any to add.
    pub(super) fn add_outputs(&mut self, rule: usize, index: usize) -> bool {
        let (rule, component) = (&self.components[rule], &self.components[index]);
        if component.takes_companions() && component.is_listed() {
            return false;
        }
        let candidates = Candidates::new(self, rule, component);
        if candidates.is_any_in(component) {
            return false;
        }
        let files = candidates.likely_files();
        let Some(first) = files.first() else {
            return false;
        };
        let group = self.group_for_outputs(rule, component, first).to_owned();
        self.components[index].prepend_in_each_list(&group, &files);
        true
    }

    /// Adds the generated sources to `files`, which are those of a group that names no file itself.
    pub(super) fn put_generated_sources_first(
        &mut self,
        index: usize,
        list: &str,
        files: &mut Vec<String>,
    ) {
        for rule in (0..self.components.len()).filter(|&rule| rule != index) {
            let (producer, sources) = (&self.components[rule], &self.components[index]);
            if !producer.adds_outputs() || !producer.has_files() {
                continue;
            }
            let mut generated = self.take_generated_sources(producer, sources, files);
            let group = producer
                .last_named_group()
                .map(str::to_owned)
                .filter(|_| !generated.is_empty());
            let sources = &mut self.components[index];
            if !files.is_empty() && (group.is_some() || sources.is_grouped()) {
                sources.show_group(DEFAULT_GROUP);
            }
            let Some(group) = group else {
                files.splice(..0, generated);
                continue;
            };
            sources.show_group(&group);
            let files = &mut sources.group_mut(list, &group).files;
            let known = FxHashSet::from_iter(files.iter());
            generated.retain(|file| !known.contains(file));
            files.extend(generated);
        }
    }

    /// If an output of an input is among `files`, it moves from there and no other is added.
    fn take_generated_sources(
        &self,
        rule: &Component,
        sources: &Component,
        files: &mut Vec<String>,
    ) -> Vec<String> {
        let mut others = FxHashMap::<String, usize>::default();
        for file in files.iter() {
            *others.entry(file.clone()).or_default() += 1;
        }
        let mut generated = Vec::new();
        for input in self.inputs(rule) {
            let outputs = input.outputs(sources.output_kind(), Some(sources), Cut::InputEnding);
            let names = || outputs.iter().map(|output| &output.name);
            let mut suffixes = sources.suffixes.iter();
            let ending = if others.is_empty() {
                suffixes.next()
            } else {
                names().find_map(|name| suffixes.clone().find(|s| name.ends_with(&***s)))
            };
            let take = |name: &String| {
                let times = others
                    .remove(name)
                    .or_else(|| others.remove(base_name(name)))?;
                Some(std::iter::repeat_n(name.clone(), times))
            };
            if let Some(existing) = names().find_map(take) {
                generated.extend(existing);
            } else if let Some(ending) = ending {
                generated.extend(names().filter(|name| name.ends_with(&**ending)).cloned());
            }
        }
        files.retain(|file| others.contains_key(file));
        generated
    }
}
