//! The runs of a custom rule, one for each input.

use super::{Component, DEFAULT_GROUP, DEFAULT_LIST, Listed, Namer, Project, Settings, is_true};
use crate::text::{base_name, split_extension};
use crate::{Edition, Language};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// Paths have the target's slashes.
pub struct CustomStep {
    pub input: String,
    /// Those that the project uses. Where the block has a `gendir`, they are written there.
    pub outputs: Vec<String>,
    /// What `<<` and the command helper add to the rule's `dependent`.
    pub needs: Vec<String>,
}

/// Finds the outputs of one rule that one file list takes.
struct Collector<'p> {
    namer: Namer<'p>,
    /// The base names in the list. `None` if it takes the first output of each group regardless.
    listed: Option<FxHashSet<&'p str>>,
}

impl<'p> Collector<'p> {
    fn all(project: &'p Project<'p>, rule: &'p Component) -> Vec<Self> {
        let collector = |list: Option<&'p Component>| {
            let is_open =
                |list: &&Component| list.accompanies_sources() && list.listed != Listed::Files;
            let names = list
                .filter(|list| !is_open(list))
                .into_iter()
                .flat_map(Component::files);
            let names: FxHashSet<_> = names.map(|file| base_name(file)).collect();
            Self {
                namer: Namer::new(project, rule, list),
                listed: (!names.is_empty()).then_some(names),
            }
        };
        let lists = project.components.iter().map(Some).chain([None]);
        let mut all = Vec::from_iter(lists.map(collector));
        if project.options().language != Language::Cplusplus {
            let companions = ["header", "inline", "template"].map(|kind| Self {
                namer: Namer::of_kind(project, rule, kind),
                listed: None,
            });
            // They come right after the sources, as they do in C++.
            all.splice(1..1, companions);
        }
        all
    }

    fn outputs(&mut self, input: &str) -> Vec<String> {
        let mut groups = self.namer.grouped(input, split_extension(input).0, true);
        for group in &mut groups {
            match &self.listed {
                Some(listed) => group.retain(|output| listed.contains(base_name(output))),
                None => group.truncate(1),
            }
        }
        groups.concat()
    }
}

impl Project<'_> {
    /// One step for each input of a rule. Fill in its command with [`file_setting`](Self::file_setting),
    /// else [`Component::rule_setting`], and [`fill_in_command`](Self::fill_in_command).
    pub fn custom_steps(&self, rule: &Component) -> Vec<CustomStep> {
        let inputs = self.inputs(rule);
        if inputs.is_empty() {
            return Vec::new();
        }
        let rules = match rule.merged_from() {
            [] => vec![rule],
            merged => BTreeSet::from_iter(merged)
                .into_iter()
                .map(|&index| &self.components[index])
                .collect(),
        };
        let mut collectors =
            Vec::from_iter(rules.iter().flat_map(|rule| Collector::all(self, rule)));
        let target = self.target();
        let step = |input: String| {
            let listed = target.listed_path(&input);
            let found = collectors.iter_mut().flat_map(|c| c.outputs(&listed));
            let named = rules
                .iter()
                .flat_map(|rule| self.other_outputs(rule, &listed));
            let mut outputs = distinct(found.chain(named.cloned()).map(|o| target.native_path(&o)));
            target.sort_files(&mut outputs);
            let needs = rules
                .iter()
                .filter_map(|r| self.needs.get(&(r.tag.clone(), listed.clone())));
            let needs = distinct(needs.flatten().cloned());
            CustomStep {
                input,
                outputs,
                needs,
            }
        };
        inputs.into_iter().map(step).collect()
    }

    /// The output that follows a rule's `output_option`.
    pub fn first_output(&self, rule: &Component, input: &str) -> Option<String> {
        let output = self.first_listed_output(rule, input)?;
        Some(self.target().native_path(&output))
    }

    /// Like [`first_output`](Self::first_output), with forward slashes.
    pub(crate) fn first_listed_output(&self, rule: &Component, input: &str) -> Option<String> {
        let input = self.target().listed_path(input);
        let found = Collector::all(self, rule)
            .into_iter()
            .flat_map(|mut c| c.outputs(&input));
        found
            .chain(self.other_outputs(rule, &input).iter().cloned())
            .next()
    }

    /// The outputs that were named outright, whether a list takes them or not.
    fn other_outputs<'a>(&self, rule: &'a Component, input: &str) -> &'a [String] {
        match (
            self.entry_setting(rule, input, "gendir"),
            rule.named_outputs.get(input),
        ) {
            (None | Some("."), Some(outputs)) => outputs,
            _ => &[],
        }
    }

    /// A rule without `automatic_in` still has its directories in the list.
    fn inputs(&self, rule: &Component) -> Vec<String> {
        let expand = |input: String| match self.is_directory(&input) {
            true => self.files_in_listed_directory(rule, &input),
            false => vec![input],
        };
        self.files(&rule.tag).into_iter().flat_map(expand).collect()
    }

    /// Moves each input that several rules have to a rule that stands for them all.
    pub(super) fn merge_custom_steps(&mut self) {
        let mut rules_of_input: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (index, rule) in self.components.iter().enumerate() {
            for input in rule.files().filter(|_| rule.rule.is_some()) {
                let commands = [
                    rule.rule_setting("command"),
                    self.file_setting(rule, input, "command"),
                ];
                if commands.into_iter().any(is_true) {
                    rules_of_input.entry(input.clone()).or_default().push(index);
                }
            }
        }
        for (input, rules) in rules_of_input
            .into_iter()
            .filter(|(_, rules)| rules.len() > 1)
        {
            let merged = self.merged_rule(&rules);
            self.blocks.push(self.merged_settings(&rules, &input));
            for index in rules {
                self.components[index].retain(|file| file != input);
            }
            let merged = &mut self.components[merged];
            merged
                .group_mut(DEFAULT_LIST, DEFAULT_GROUP)
                .push(input.clone());
            merged
                .overrides
                .get_or_insert_default()
                .insert(input, self.blocks.len() - 1);
        }
    }

    fn merged_rule(&mut self, rules: &[usize]) -> usize {
        // MPC 5 sorts the name and the commands, but not the other settings.
        let is_sorted = self.session.installation().edition() >= Edition::Five;
        let mut in_order = rules.to_vec();
        in_order.sort_by_key(|&index| is_sorted.then_some(&self.components[index].tag));
        let names = in_order.iter().map(|&index| &self.components[index].tag);
        let names = Vec::from_iter(names.map(|tag| tag.trim_end_matches("_files")));
        let tag = names.join("_and_") + "_files";
        if let Some(index) = self.index_of(&tag) {
            return index;
        }
        let mut merged = Component::custom(&tag, &self.place);
        let suffixes = |&index: &usize| self.components[index].suffixes.clone();
        merged.suffixes = distinct(rules.iter().flat_map(suffixes));
        let rule = merged.rule.get_or_insert_default();
        rule.merged_from = in_order;
        if is_sorted {
            // A rule that lists an input twice runs once.
            rule.merged_from.dedup();
        }
        let separator = self.target().pseudo_variable("pathsep").unwrap_or_default();
        rule.texts
            .extend(self.joined_setting(rules, "libpath", separator));
        self.components.push(merged);
        self.add("custom_types", &tag);
        self.components.len() - 1
    }

    fn merged_settings(&self, rules: &[usize], input: &str) -> Settings {
        let and = format!(" {} ", self.target().commands.and);
        let joined = [
            ("dependent", " "),
            ("dependent_libs", " "),
            ("postcommand", &and),
        ];
        let joined = joined.map(|(name, separator)| self.joined_setting(rules, name, separator));
        let mut settings: Settings = joined.into_iter().flatten().collect();
        let gendir = |&index: &usize| self.file_setting(&self.components[index], input, "gendir");
        if let [gendir] = distinct(rules.iter().filter_map(gendir))[..] {
            settings.insert("gendir".to_owned(), gendir.to_owned());
        }
        settings
    }

    fn joined_setting(
        &self,
        rules: &[usize],
        name: &str,
        separator: &str,
    ) -> Option<(String, String)> {
        let values = rules
            .iter()
            .filter_map(|&index| self.components[index].rule_setting(name));
        let values = Vec::from_iter(values.filter(|value| !value.is_empty()));
        (!values.is_empty()).then(|| (name.to_owned(), values.join(separator)))
    }
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut result = Vec::new();
    for item in items {
        if !result.contains(&item) {
            result.push(item);
        }
    }
    result
}
