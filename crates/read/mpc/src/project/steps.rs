//! The runs of a custom rule, one for each input.

use super::outputs::{Cut, GENERIC, Input, LISTED_KINDS, Likelihood, Output};
use super::{Component, Project};

use crate::text::base_name;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cell::OnceCell;

type Names = IndexSet<String, FxBuildHasher>;

/// Paths have the target's slashes.
pub struct CustomStep {
    pub input: String,
    /// Those that the project uses. Where the block has a `gendir`, they are written there.
    pub outputs: Vec<String>,
    /// What `<<` and the command helper add to the rule's `dependent`.
    pub needs: Vec<String>,
}

impl Project<'_> {
    /// One step for each input of a rule. Fill in its command with [`file_setting`](Self::file_setting),
    /// else [`Component::rule_setting`], and [`fill_in_command`](Self::fill_in_command).
    pub fn custom_steps(&self, rule: &Component) -> Vec<CustomStep> {
        let (target, chooser) = (self.target(), Chooser::new(self));
        let step = |input: String| {
            let path = target.listed_path(&input);
            let needs = rule.needs.get(&path).into_iter().flatten();
            CustomStep {
                outputs: self.for_target(chooser.outputs(rule, &path).iter()),
                needs: needs.map(|file| target.native_path(file)).collect(),
                input,
            }
        };
        // MPC looks for directories that are still in the list with the target's slashes.
        let inputs = |entry: String| {
            if rule.keeps_entries() && self.is_directory(&entry) {
                self.files_of_listed_directory(rule, &entry)
            } else {
                vec![entry]
            }
        };
        let entries = rule.files().map(|entry| target.native_path(entry));
        let mut steps = Vec::from_iter(entries.flat_map(inputs).map(step));
        if target.sorts_files {
            steps.sort_by(|left, right| target.compare_files(&left.input, &right.input));
        }
        steps
    }

    /// The output that follows a rule's `output_option`.
    pub fn first_output(&self, rule: &Component, input: &str) -> Option<String> {
        let output = self.first_listed_output(rule, input)?;
        Some(self.target().native_path(&output))
    }

    /// Like [`first_output`](Self::first_output), with forward slashes.
    pub(crate) fn first_listed_output(&self, rule: &Component, input: &str) -> Option<String> {
        let input = self.target().listed_path(input);
        Chooser::new(self).outputs(rule, &input).into_iter().next()
    }

    /// Every name that a rule may give an output for this input, whether the project lists it or not.
    pub fn possible_outputs(&self, rule: &Component, input: &str) -> Vec<String> {
        let path = self.target().listed_path(input);
        let Some(input) = self.input(rule, &path) else {
            return Vec::new();
        };
        let kinds = LISTED_KINDS.into_iter().chain([GENERIC]);
        let composed = kinds.flat_map(|kind| input.outputs(kind, None, Cut::LastExtension));
        let directory = input.output_directory().unwrap_or_default();
        let named = input
            .named_outputs()
            .iter()
            .map(|name| directory.clone() + name);
        let names = Names::from_iter(composed.map(|output| output.name).chain(named));
        Vec::from_iter(names.iter().map(|name| self.target().native_path(name)))
    }
}

/// Chooses among the names that a rule gives.
struct Chooser<'a> {
    project: &'a Project<'a>,
    /// For each of [`LISTED_KINDS`], the files of its list without their directories.
    listed: [OnceCell<FxHashSet<&'a str>>; LISTED_KINDS.len()],
}

impl<'a> Chooser<'a> {
    fn new(project: &'a Project<'a>) -> Self {
        let listed = Default::default();
        Self { project, listed }
    }

    fn outputs(&self, rule: &Component, path: &str) -> Names {
        let project = self.project;
        let mut names = Names::default();
        for &part in rule.merged_from() {
            names.extend(self.outputs(&project.components[part], path));
        }
        let Some(input) = project.input(rule, path) else {
            return names;
        };
        for (kind, listed) in LISTED_KINDS.into_iter().zip(&self.listed) {
            let list = project.list_of_kind(kind);
            let outputs = input.outputs(kind, list, Cut::LastExtension);
            match list.filter(|list| !outputs.is_empty() && decides_outputs(list)) {
                Some(list) => {
                    let listed =
                        listed.get_or_init(|| list.files().map(|f| base_name(f)).collect());
                    let all = outputs.into_iter().map(|output| output.name);
                    names.extend(all.filter(|name| listed.contains(base_name(name))));
                }
                None => names.extend(main_names(outputs)),
            }
        }
        names.extend(main_names(input.outputs(GENERIC, None, Cut::LastExtension)));
        if input
            .output_directory()
            .is_none_or(|directory| directory.is_empty())
        {
            names.extend(input.named_outputs().iter().cloned());
        } else {
            names.extend(self.named_inputs_of_other_rules(input));
        }
        names
    }

    /// With a `gendir`, a step has only those named outputs that some list takes.
    fn named_inputs_of_other_rules(&self, input: Input) -> Vec<String> {
        let mut names = Vec::new();
        for consumer in &self.project.components {
            let outputs = input.named_outputs_for(consumer);
            if outputs.is_empty() {
                continue;
            }
            match self.project.feeds(input.list, consumer) {
                Ok(is_fed) => names.extend(main_names(outputs).filter(|_| is_fed)),
                Err(error) => self.project.session.report(error),
            }
        }
        names
    }
}

/// Whether a step has just those outputs of this kind that are in the list.
fn decides_outputs(list: &Component) -> bool {
    (!list.takes_companions() || list.is_listed()) && list.has_files()
}

fn main_names(outputs: Vec<Output>) -> impl Iterator<Item = String> {
    let outputs = outputs.into_iter();
    outputs.filter_map(|output| (output.likelihood == Likelihood::Main).then_some(output.name))
}
