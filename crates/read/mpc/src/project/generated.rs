//! How the outputs of rules get into the lists of a project.

use super::order::DEFAULT_GROUP;
use super::outputs::{Cut, Input, Likelihood, Output};
use super::substrings::Substrings;
use super::{Component, Project};
use crate::text::base_name;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// What one rule may write for one list.
pub(super) struct Candidates<'a> {
    /// In the target's order.
    by_input: Vec<(Input<'a>, Vec<Output>)>,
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
        Self { by_input }
    }

    pub fn index(&self) -> OutputIndex<'_> {
        let inputs = self.by_input.iter().enumerate();
        let names = inputs.flat_map(|(input, (_, outputs))| {
            let outputs = outputs.iter().enumerate();
            outputs.map(move |(at, output)| (output.name.as_str(), (input, at)))
        });
        OutputIndex {
            candidates: self,
            names: Substrings::new(names),
        }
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
        let index = self.index();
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
            let likely = outputs
                .iter()
                .filter(|output| output.likelihood < Likelihood::OtherEnding);
            let stems =
                likely.map(|output| &output.name[..output.name.len() - output.ending_length]);
            files.extend(stems.flat_map(|stem| index.containing(stem)).map(placed));
        }
        files.into_iter().collect()
    }
}

/// The candidates by the parts of their names.
pub(super) struct OutputIndex<'a> {
    candidates: &'a Candidates<'a>,
    /// With the positions of the input and of the output.
    names: Substrings<'a, (usize, usize)>,
}

impl<'a> OutputIndex<'a> {
    /// Of each input, the first output that has the text in its name.
    pub fn containing(&self, text: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut found = self.names.containing(text);
        found.dedup_by_key(|&mut (input, _)| input);
        let by_input = &self.candidates.by_input;
        found
            .into_iter()
            .map(|(input, at)| by_input[input].1[at].name.as_str())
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
    /// Those of a rule with grouped inputs go to the group of that name instead.
    pub(super) fn put_generated_sources_first(
        &mut self,
        index: usize,
        list: &str,
        files: &mut Vec<String>,
    ) {
        for rule in 0..self.components.len() {
            let (rule, sources) = (&self.components[rule], &self.components[index]);
            if !rule.adds_outputs() {
                continue;
            }
            let outputs_of = |input: Input| {
                input.outputs(sources.output_kind(), Some(sources), Cut::InputEnding)
            };
            let by_input = Vec::from_iter(self.inputs(rule).map(outputs_of));
            if by_input.is_empty() {
                continue;
            }
            let mut found = Found::new(files);
            let mut generated = Vec::new();
            for outputs in by_input {
                let names = outputs.into_iter().map(|output| output.name);
                generated.extend(found.sources_among(names.collect(), self, sources));
            }
            let group = rule.last_named_group().filter(|_| !generated.is_empty());
            let group = group.map(str::to_owned);
            let had_files = !files.is_empty();
            *files = found.unclaimed().cloned().collect();

            let sources = &mut self.components[index];
            if had_files && (group.is_some() || sources.is_grouped()) {
                sources.group_mut(list, DEFAULT_GROUP);
                sources.show_group(DEFAULT_GROUP);
            }
            match group {
                Some(group) => {
                    sources.show_group(&group);
                    let home = &mut sources.group_mut(list, &group).files;
                    let known = FxHashSet::from_iter(home.iter());
                    generated.retain(|file| !known.contains(file));
                    home.extend(generated);
                }
                None => _ = files.splice(..0, generated),
            }
        }
    }
}

/// The files of a group so far, of which some may be the outputs of an earlier build.
struct Found<'a> {
    files: &'a [String],
    /// How often the group has each file that no output has claimed.
    unclaimed: FxHashMap<&'a str, usize>,
}

impl<'a> Found<'a> {
    fn new(files: &'a [String]) -> Self {
        let mut unclaimed = FxHashMap::default();
        for file in files {
            *unclaimed.entry(file.as_str()).or_default() += 1;
        }
        Self { files, unclaimed }
    }

    /// The outputs of one input that count: the one that is there already, else all with one ending.
    /// That is the rule's first, or the list's first if it lacks that or the group has no file.
    fn sources_among(
        &mut self,
        mut names: Vec<String>,
        project: &Project,
        list: &Component,
    ) -> Vec<String> {
        let ending = |name: &String| list.suffixes.iter().position(|s| name.ends_with(&**s));
        let own = names
            .first()
            .and_then(ending)
            .filter(|_| !self.files.is_empty());
        names.retain(|name| project.belongs_in(list, name));
        if let Some(copies) = names.iter().find_map(|name| self.claim(name)) {
            return copies;
        }
        names.retain(|name| ending(name) == own.or(Some(0)));
        names
    }

    /// An output stands in for each file that has its name, with or without the directory.
    fn claim(&mut self, output: &str) -> Option<Vec<String>> {
        let mut spellings = [output, base_name(output)].into_iter();
        let count = spellings.find_map(|name| self.unclaimed.remove(name))?;
        Some(vec![output.to_owned(); count])
    }

    fn unclaimed(&self) -> impl Iterator<Item = &'a String> {
        self.files
            .iter()
            .filter(|file| self.unclaimed.contains_key(file.as_str()))
    }
}
