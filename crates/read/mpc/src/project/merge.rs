//! One step for an input of several rules, for tools that allow no more.

use super::order::{DEFAULT_GROUP, DEFAULT_LIST};
use super::rule::Rule;
use super::{Component, Project, Settings};
use crate::Edition;
use indexmap::IndexSet;
use std::collections::BTreeMap;
use std::sync::Arc;

impl Project<'_> {
    /// Moves each input that several commands read to a rule that stands for all of theirs.
    pub(super) fn merge_rules(&mut self) {
        let mut rules_by_input = BTreeMap::<&str, Vec<usize>>::new();
        let rules = self.components.iter().enumerate();
        for (index, rule) in rules.filter(|(_, rule)| rule.is_custom()) {
            let inputs = self.inputs(rule);
            for input in inputs.filter(|i| i.setting("command").is_some_and(|c| !c.is_empty())) {
                rules_by_input.entry(input.path).or_default().push(index);
            }
        }
        let shared = rules_by_input
            .into_iter()
            .filter(|(_, rules)| rules.len() > 1);
        for (input, rules) in Vec::from_iter(shared.map(|(input, r)| (input.to_owned(), r))) {
            self.move_to_merged_rule(input, &rules);
        }
    }

    fn move_to_merged_rule(&mut self, input: String, rules: &[usize]) {
        let settings = self.merged_settings(&input, rules);
        let mut needs = Vec::new();
        for &rule in rules {
            let rule = &mut self.components[rule];
            needs.extend(rule.needs.get(&input).into_iter().flatten().cloned());
            for group in &mut rule.groups {
                group.files.retain(|file| *file != input);
            }
        }
        let index = self.merged_rule(rules);
        let merged = &mut self.components[index];
        merged.add_needs(&input, needs);
        (merged.file_settings).insert(input.clone(), Arc::new(settings));
        (merged.group_mut(DEFAULT_LIST, DEFAULT_GROUP).files).push(input);
    }

    /// The position of the rule that stands for these, which is added if it is new.
    fn merged_rule(&mut self, rules: &[usize]) -> usize {
        let is_five = self.session.installation().edition() >= Edition::Five;
        let mut parts = rules.to_vec();
        if is_five {
            parts.sort_by_key(|&part| &self.components[part].tag);
        }
        let name = |&part: &usize| self.components[part].tag.trim_end_matches("_files");
        let tag = Vec::from_iter(parts.iter().map(name)).join("_and_") + "_files";
        let is_same = |rule: &Component| rule.tag == tag && !rule.merged_from.is_empty();
        if let Some(index) = self.components.iter().position(is_same) {
            return index;
        }
        // A rule that lists the input twice runs twice in MPC 4.
        if is_five {
            parts.dedup();
        }
        let rule = Rule {
            texts: Settings::from_iter(self.joined_setting(rules, "libpath", ";")),
            ..Rule::default()
        };
        let mut merged = Component::custom(&tag, &self.place);
        let suffixes = rules
            .iter()
            .flat_map(|&rule| &self.components[rule].suffixes);
        merged.suffixes = Vec::from_iter(IndexSet::<_>::from_iter(suffixes.cloned()));
        merged.add_list(DEFAULT_LIST);
        merged.rule = Some(rule);
        merged.merged_from = parts;
        self.components.push(merged);
        self.components.len() - 1
    }

    /// MPC takes these from the rules, even if a block has changed them.
    fn merged_settings(&self, input: &str, rules: &[usize]) -> Settings {
        let and = format!(" {} ", self.target().commands.and);
        let joints = [
            ("dependent", " "),
            ("dependent_libs", " "),
            ("postcommand", &and),
        ];
        let joined = |(name, joint)| self.joined_setting(rules, name, joint);
        let mut settings = Settings::from_iter(joints.into_iter().filter_map(joined));
        let directory = |&rule: &usize| self.components[rule].setting_of(input, "gendir");
        let mut directories = rules.iter().filter_map(directory);
        if let Some(first) = directories.next()
            && directories.all(|other| other == first)
        {
            settings.insert("gendir".to_owned(), first.to_owned());
        }
        settings
    }

    fn joined_setting(&self, rules: &[usize], name: &str, joint: &str) -> Option<(String, String)> {
        let value = |&rule: &usize| self.components[rule].rule_setting(name);
        let values = Vec::from_iter(rules.iter().filter_map(value));
        (!values.is_empty()).then(|| (name.to_owned(), values.join(joint)))
    }
}
