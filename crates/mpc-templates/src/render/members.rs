//! `owner->member`: the parts of custom rules, groups and features. Also the settings of single files.

use super::lookup::edits_named;
use super::{Renderer, Value, paths};
use crate::symbol::Name;
use std::rc::Rc;
use xcpp_mpc::text::split_word;
use xcpp_mpc::{Component, CustomStep, Edition, Invocation};

/// The settings in which `<%input%>` and `<%output%>` have values.
const SETTINGS_OF_A_RUN: [&str; 6] = [
    "command",
    "commandflags",
    "dependent",
    "dependent_libs",
    "precommand",
    "postcommand",
];

impl<'a> Renderer<'a> {
    pub(super) fn member(&mut self, name: &Name) -> Option<Value<'a>> {
        let (owner, member) = name.member.as_deref()?;
        let subject = self.lookup(owner)?;
        let (subject, project) = (self.joined(subject), self.project);
        if owner.text.starts_with("custom_type") {
            let of_rule = self.rule_member(subject, member);
            return of_rule
                .or_else(|| self.step_member(subject, member))
                .or_else(|| self.command_member(member));
        }
        if let Some(kind) = owner.text.strip_prefix("grouped_") {
            let list = self.list_of_kind(kind)?;
            let group = list.groups.iter().rfind(|group| group.name == subject);
            return match member.as_str() {
                "files" => Some(self.keep_list(&project.group_files(group?))),
                "component_name" => list.list_name().map(Value::Text),
                _ => None,
            };
        }
        if owner.text == "feature" {
            return (member == "value" && project.setup().features.is_on(subject))
                .then_some(true.into());
        }
        if edits_named(project, &format!("{}s", owner.text)).is_some() {
            return attribute(subject, member).map(Value::Text);
        }
        // `Modify_Custom(Source)` gives a built-in list settings too.
        let list = self
            .list_of_kind(&owner.text)
            .filter(|list| !list.is_custom())?;
        let outputs = Vec::from_iter(
            project
                .target()
                .properties
                .contains(&"make")
                .then(|| "$@".to_owned()),
        );
        let run = Invocation {
            input: Some(subject),
            outputs: Some(&outputs),
        };
        Some(Value::Text(self.keep(&project.fill_in_command(
            list,
            list.rule_setting(member)?,
            run,
        )?)))
    }

    /// The list for `source_file` or `source_files`.
    fn list_of_kind(&self, kind: &str) -> Option<&'a Component> {
        let is_it =
            |list: &&Component| list.tag == kind || list.tag.strip_suffix('s') == Some(kind);
        self.project.components().iter().find(is_it)
    }

    fn steps_of(&mut self, index: usize) -> Rc<[CustomStep]> {
        let compute = || {
            self.project
                .custom_steps(&self.project.components()[index])
                .into()
        };
        self.steps.entry(index).or_insert_with(compute).clone()
    }

    pub(super) fn is_custom_input(&mut self, file: &str) -> bool {
        let (lists, target) = (self.project.components(), self.project.target());
        (0..lists.len())
            .filter(|&index| lists[index].is_custom())
            .any(|index| {
                let is_it = |step: &CustomStep| target.compare_files(&step.input, file).is_eq();
                self.steps_of(index).iter().any(is_it)
            })
    }

    fn rule_member(&mut self, tag: &str, member: &str) -> Option<Value<'a>> {
        let index = self
            .project
            .components()
            .iter()
            .position(|list| list.tag == tag)?;
        let rule = &self.project.components()[index];
        match member {
            "input_files" => {
                self.current_rule = Some(index);
                let steps = self.steps_of(index);
                Some(self.keep_list(&Vec::from_iter(steps.iter().map(|step| &step.input))))
            }
            "inputexts" => Some(self.keep_list(&Vec::from_iter(
                rule.suffixes.iter().map(|s| s.replace('.', "")),
            ))),
            _ => self
                .filled_in(rule, member, rule.rule_setting(member)?)
                .map(Value::Text),
        }
    }

    fn step_member(&mut self, input: &str, member: &str) -> Option<Value<'a>> {
        let (project, index) = (self.project, self.current_rule?);
        let steps = self.steps_of(index);
        // The loop's position spares a search through hundreds of inputs.
        let likely = self
            .position_in_loop(self.library.names.input.symbol)
            .and_then(|at| steps.get(at));
        let step = likely
            .into_iter()
            .chain(&*steps)
            .find(|step| step.input == input)?;
        let outputs = |is_wanted: &dyn Fn(&str) -> bool| {
            Some(self.keep_list(&Vec::from_iter(
                step.outputs.iter().filter(|file| is_wanted(file)),
            )))
        };
        let templates = project.component("template_files");
        match member {
            "output_files" => outputs(&|_| true),
            "source_output_files" => outputs(&|file| project.is_source(file)),
            "non_source_output_files" => outputs(&|file| !project.is_source(file)),
            "non_template_output_files" => {
                outputs(&|file| !templates.is_some_and(|list| list.accepts(file)))
            }
            "dependencies" => (!step.needs.is_empty()).then(|| self.keep_list(&step.needs)),
            "commands" => {
                let parts = project.components()[index].merged_from().iter();
                let command = |&part: &usize| {
                    self.part_setting(&project.components()[part], input, "command")
                };
                Some(self.keep_list(&Vec::from_iter(
                    parts.map(|part| command(part).unwrap_or_default()),
                )))
            }
            _ => None,
        }
    }

    /// A member of one of the commands of a merged step.
    fn command_member(&mut self, member: &str) -> Option<Value<'a>> {
        let (project, names) = (self.project, &self.library.names);
        let parts = project.components()[self.current_rule?].merged_from();
        let mut rules = parts.iter().map(|&part| &project.components()[part]);
        let mut rule = rules.nth(self.position_in_loop(names.command.symbol)?)?;
        let input = self.text(&names.input);
        if project.session().installation().edition() == Edition::Four {
            // It files the settings under the command, so of two equal commands the later one decides.
            let command = |rule| self.part_setting(rule, input, "command");
            rule = rules
                .rfind(|later| command(later) == command(rule))
                .unwrap_or(rule);
        }
        let setting = |name| self.part_setting(rule, input, name);
        let text = match member {
            "type" => rule.tag.clone(),
            "flags" => setting("commandflags")?,
            "outopt" => setting("output_option")?,
            "gdir" => setting("gendir")?,
            "outfile" => {
                setting("output_option").filter(|option| !option.is_empty())?;
                let output = project.first_output(rule, input).unwrap_or_default();
                let slash = project.target().pseudo_variable("slash")?;
                match setting("gendir") {
                    Some(gendir) => {
                        [&gendir, slash, paths::base_name(project.target(), &output)].concat()
                    }
                    None => output,
                }
            }
            _ => return None,
        };
        Some(Value::Text(self.keep(&text)))
    }

    fn part_setting(&self, rule: &Component, input: &str, name: &str) -> Option<String> {
        let text = self
            .project
            .file_setting(rule, input, name)
            .or(rule.rule_setting(name))?;
        let run = Invocation {
            input: Some(input),
            outputs: None,
        };
        self.project.fill_in_command(rule, text, run)
    }

    /// `flag_overrides(file, setting)`.
    pub(super) fn file_setting(&mut self, file: &Name, setting: &str) -> Option<Value<'a>> {
        let (first, rest) = split_word(&file.text);
        let list = match first {
            "custom_type" if !rest.is_empty() => {
                let tag = self.text(&self.library.names.rule);
                self.project.component(tag)
            }
            _ => self.list_of_kind(first.strip_prefix("grouped_").unwrap_or(first)),
        };
        let list = list.filter(|list| list.has_file_settings())?;
        let path = self.lookup(file)?;
        let mut text = self
            .project
            .file_setting(list, self.joined(path), setting)?;
        if !rest.is_empty() && SETTINGS_OF_A_RUN.contains(&setting) {
            text = self.filled_in(list, setting, text)?;
        }
        Some(self.expanded(Value::Text(text)))
    }

    /// A setting with its pseudo variables filled in for the input that the loop is at.
    fn filled_in(&mut self, rule: &Component, setting: &str, text: &'a str) -> Option<&'a str> {
        if !text.contains("<%") {
            return Some(text);
        }
        let input = SETTINGS_OF_A_RUN
            .contains(&setting)
            .then(|| self.lookup(&self.library.names.input));
        let input = input
            .flatten()
            .map(|input| self.project.target().native_path(self.joined(input)));
        let outputs = input.as_ref().and_then(|input| self.placed_outputs(input));
        let run = Invocation {
            input: input.as_deref(),
            outputs: outputs.as_deref(),
        };
        Some(self.keep(&self.project.fill_in_command(rule, text, run)?))
    }

    /// The outputs of the current input. Those beside it are moved to its `gendir`.
    fn placed_outputs(&mut self, input: &str) -> Option<Vec<String>> {
        let (names, target) = (&self.library.names, self.project.target());
        let outputs = self.lookup(&names.outputs)?;
        let gendir = self
            .file_setting(&names.input, "gendir")
            .map(|gendir| self.joined(gendir));
        let place = |output: &str| match gendir {
            Some(gendir)
                if ["", gendir, paths::directory_name(target, input)]
                    .contains(&paths::directory_name(target, output)) =>
            {
                target.native_path(&xcpp_mpc::text::join(
                    gendir,
                    paths::base_name(target, output),
                ))
            }
            _ => target.native_path(output),
        };
        Some(
            self.split(outputs)
                .iter()
                .map(|output| place(output))
                .collect(),
        )
    }
}

/// A word of a template variable can have the form `name:key=value,key=value`.
fn attribute<'a>(word: &'a str, key: &str) -> Option<&'a str> {
    let (name, attributes) = word.split_once(':').unwrap_or((word, ""));
    let pairs = attributes
        .split(',')
        .filter_map(|pair| pair.split_once('='));
    let mut pairs = pairs.chain([("_default", name)]);
    pairs
        .rfind(|(known, _)| *known == key)
        .map(|(_, value)| value)
}
