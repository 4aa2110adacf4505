//! Adds the outputs of custom rules to the lists that they belong in.

use crate::project::{DEFAULT_GROUP, DEFAULT_LIST, Listed, Namer};
use crate::text::{base_name, directory_name, join, split_extension};
use crate::{Component, Edition, Project};
use std::collections::BTreeSet;
use xcpp_source::Result;

impl Project<'_> {
    /// The rules in the order of definition, but each before those that take its outputs.
    pub(super) fn producers_first(&self) -> Vec<usize> {
        let endings = |index: usize| {
            let list = &self.components[index];
            let parts = list.rule.iter().flat_map(|rule| &rule.name_parts);
            let parts = parts.filter(|(name, _)| name.ends_with("outputext"));
            let declared = parts.flat_map(|(_, endings)| endings.clone());
            let of_helper = match self.session().installation().edition() {
                Edition::Four => Vec::new(),
                Edition::Five => self.helper_suffixes(list),
            };
            Vec::from_iter(declared.chain(of_helper))
        };
        let rules = self.rules().into_iter().rev();
        let mut waiting = Vec::from_iter(rules.map(|index| (index, endings(index))));
        let (mut order, mut trail) = (Vec::new(), Vec::new());
        while let Some(consumer) = trail.pop().or_else(|| Some(waiting.pop()?.0)) {
            let takes = |ending: &String| self.components[consumer].accepts(ending);
            match waiting
                .iter()
                .rposition(|(_, endings)| endings.iter().any(takes))
            {
                Some(producer) => trail.extend([consumer, waiting.remove(producer).0]),
                None => order.push(consumer),
            }
        }
        order
    }

    /// Puts generated sources ahead of the others in a group that was filled from directories.
    pub(super) fn put_outputs_first(&mut self, index: usize, list_name: &str, group: &str) {
        if !self.components[index].holds_sources() {
            return;
        }
        for rule in self.rules() {
            let producer = &self.components[rule];
            if !producer.rule_flag("automatic_out") || producer.files().next().is_none() {
                continue;
            }
            let groups = self.components[index].groups_variable();
            let named_group = producer.last_named_group().map(str::to_owned);
            let mut others = self.components[index].group_mut(list_name, group).clone();
            let producer = &self.components[rule];
            let mut outputs = self.take_outputs(producer, &self.components[index], &mut others);
            let named_group = named_group.filter(|_| !outputs.is_empty());
            if !others.is_empty() && (named_group.is_some() || self.variable(&groups).is_some()) {
                self.add(&groups, DEFAULT_GROUP);
            }
            let list = &mut self.components[index];
            match named_group {
                Some(name) => {
                    *list.group_mut(list_name, group) = others;
                    list.group_mut(DEFAULT_LIST, &name).extend(outputs);
                    self.add(&groups, &name);
                }
                None => {
                    outputs.extend(others);
                    *list.group_mut(list_name, group) = outputs;
                }
            }
        }
    }

    /// The outputs of each input. If one of them exists already, it alone is moved out of `existing`.
    fn take_outputs(
        &self,
        rule: &Component,
        list: &Component,
        existing: &mut Vec<String>,
    ) -> Vec<String> {
        let mut namer = Namer::new(self, rule, Some(list));
        let mut taken = Vec::new();
        for input in rule.files() {
            let outputs = namer.outputs(input);
            let found = outputs.iter().find_map(|output| {
                let is_it = |file: &String| {
                    let before = output.strip_suffix(file.as_str());
                    before.is_some_and(|before| before.is_empty() || before.ends_with(['/', '\\']))
                };
                Some((output, existing.iter().position(is_it)?))
            });
            if let Some((output, position)) = found {
                existing.remove(position);
                taken.push(output.clone());
                continue;
            }
            let own = outputs.first().map(|output| split_extension(output).1);
            let is_usable = |own: &&str| own.is_empty() || list.suffixes.iter().any(|s| s == own);
            let own = own.filter(|own| !existing.is_empty() && is_usable(own));
            let suffix = own
                .or(list.suffixes.first().map(|suffix| &**suffix))
                .unwrap_or("");
            taken.extend(
                outputs
                    .iter()
                    .filter(|output| output.ends_with(suffix))
                    .cloned(),
            );
        }
        taken
    }

    /// Adds the outputs of a rule to the front of a list, unless the list already has any of them.
    pub(super) fn add_outputs(&mut self, rule: usize, index: usize) {
        let (producer, list) = (&self.components[rule], &self.components[index]);
        let is_closed = match list.rule {
            Some(_) => !list.rule_flag("automatic_in"),
            None => list.listed == Listed::Files,
        };
        if is_closed || producer.files().next().is_none() || !producer.rule_flag("automatic_out") {
            return;
        }
        let outputs = self.missing_outputs(producer, list);
        let Some(first) = outputs.first() else { return };
        let group = producer
            .last_named_group()
            .or_else(|| self.group_for(list, first));
        let group = group.unwrap_or(DEFAULT_GROUP).to_owned();
        let groups = list.groups_variable();
        for name in list.lists.clone() {
            let list = &self.components[index];
            if list.find_group(&name, &group).is_none() {
                let ungrouped = list.find_group(&name, DEFAULT_GROUP);
                if ungrouped.is_some_and(|at| !list.groups[at].files.is_empty()) {
                    self.add(&groups, DEFAULT_GROUP);
                }
                self.add(&groups, &group);
            }
            self.components[index]
                .group_mut(&name, &group)
                .splice(..0, outputs.clone());
        }
    }

    fn missing_outputs(&self, rule: &Component, list: &Component) -> Vec<String> {
        let by_input = self.outputs_by_input(rule, list);
        let is_listed = |output: &String| list.files().any(|file| file.ends_with(output.as_str()));
        let mut missing = Vec::new();
        if by_input.is_empty() || by_input.iter().flatten().any(is_listed) {
            return missing;
        }
        let mut namer = Namer::new(self, rule, Some(list));
        for input in BTreeSet::from_iter(rule.files()) {
            let with_suffix = |suffix| format!("{}{suffix}", rule.stem(input));
            let entry = rule
                .suffixes
                .iter()
                .map(with_suffix)
                .find(|e| rule.block_of(e).is_some());
            let gendir = entry.and_then(|entry| self.entry_setting(rule, &entry, "gendir"));
            for stem in namer.without_extensions(input) {
                for output in outputs_containing(&by_input, &stem) {
                    let moved =
                        gendir.map(|d| join(&self.target().listed_path(d), base_name(output)));
                    self.push_new(&mut missing, moved.as_ref().unwrap_or(output));
                }
            }
        }
        missing.retain(|output| !self.is_among(output, list.files()));
        missing
    }

    /// The outputs for a list, of each input that has some.
    pub(super) fn outputs_by_input(&self, rule: &Component, list: &Component) -> Vec<Vec<String>> {
        let inputs = self.ordered_files(rule);
        if inputs.is_empty() {
            return Vec::new();
        }
        let mut namer = Namer::new(self, rule, Some(list));
        let outputs = inputs.iter().map(|input| namer.outputs(input));
        outputs.filter(|outputs| !outputs.is_empty()).collect()
    }

    /// The group of the list's files in the same directory, else that of a file of the same name.
    fn group_for<'a>(&'a self, list: &'a Component, file: &str) -> Option<&'a str> {
        let is_beside = |other: &String| directory_name(other) == directory_name(file);
        let beside = list
            .groups
            .iter()
            .rfind(|group| group.files.iter().any(is_beside));
        let stem = list.without_suffix(file).unwrap_or(file);
        let namesake = || {
            let mut others = self.components.iter().filter(|other| other.tag != list.tag);
            others.find_map(|other| {
                let is_namesake =
                    |file: &String| other.without_suffix(file).unwrap_or(file) == stem;
                let mut named = other
                    .groups
                    .iter()
                    .filter(|group| group.name != DEFAULT_GROUP);
                named.find(|group| group.files.iter().any(is_namesake))
            })
        };
        beside.or_else(namesake).map(|group| group.name.as_str())
    }

    /// Makes inputs wait for the output of another, where the rule's command helper asks for that.
    pub(super) fn order_inputs(&mut self, index: usize, lists: &[usize]) -> Result<()> {
        let inputs = self.ordered_files(&self.components[index]);
        if inputs.len() < 2 {
            return Ok(());
        }
        let Some(helper) = self
            .helper(&self.components[index])?
            .filter(|h| h.orders_inputs)
        else {
            return Ok(());
        };
        for input in &inputs {
            let (waiting, tag) = self
                .session()
                .helpers
                .waiting_for(&helper, input, &inputs, self)?;
            let rule = &self.components[index];
            let lists = lists.iter().map(|&list| &self.components[list]);
            let mut lists = lists.filter(|list| tag.as_ref().is_none_or(|tag| *tag == list.tag));
            let first = |list| {
                Namer::new(self, rule, Some(list))
                    .outputs(input)
                    .into_iter()
                    .next()
            };
            if let Some(output) = lists.find_map(first) {
                waiting
                    .iter()
                    .for_each(|input| self.add_dependent(index, input, &output));
            }
        }
        Ok(())
    }

    fn add_dependent(&mut self, index: usize, input: &str, output: &str) {
        let rule = &self.components[index];
        let mut settings = rule
            .block_of(input)
            .map(|at| self.blocks[at].clone())
            .unwrap_or_default();
        let of_rule = rule.rule_setting("dependent").unwrap_or("").to_owned();
        let dependent = settings.entry("dependent".to_owned()).or_insert(of_rule);
        if !dependent.split_whitespace().any(|known| known == output) {
            dependent.extend([" ", output]);
        }
        let overrides = self.components[index].overrides.get_or_insert_default();
        overrides.insert(input.to_owned(), self.blocks.len());
        self.blocks.push(settings);
    }
}

/// Of each input, the first output that has `stem` anywhere in its path.
pub(super) fn outputs_containing<'a>(
    by_input: &'a [Vec<String>],
    stem: &'a str,
) -> impl Iterator<Item = &'a String> {
    let finder = memchr::memmem::Finder::new(stem);
    by_input.iter().filter_map(move |outputs| {
        outputs
            .iter()
            .find(|output| finder.find(output.as_bytes()).is_some())
    })
}
