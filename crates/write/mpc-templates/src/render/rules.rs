//! What a template can learn of custom rules, their inputs and their commands.

use super::{List, Renderer, Value, paths};
use crate::symbol::Symbol;
use crate::template::{CommandField, InputField, RuleField};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use xcpp_mpc::{Component, CustomStep, Edition, Invocation, text};

#[derive(Default)]
pub(super) struct Rules<'a> {
    /// Those that the template has asked about, by tag.
    known: FxHashMap<&'a str, Rc<Rule<'a>>>,
    /// The inputs of all rules, for `is_custom_input`.
    inputs: Option<FxHashSet<String>>,
}

struct Rule<'a> {
    list: &'a Component,
    inputs: List<'a>,
    /// By the input as a loop gives it.
    steps: FxHashMap<&'a str, Step<'a>>,
}

struct Step<'a> {
    /// The input as the project lists it.
    file: &'a str,
    outputs: List<'a>,
    needs: List<'a>,
    /// What `<%output%>` stands for in the settings.
    written: Vec<String>,
}

impl<'a> Renderer<'a> {
    /// The tag of the rule that a loop over `custom_types` is at.
    pub(super) fn rule_tag(&self) -> Option<&'a str> {
        Some(self.loops.round_of(Symbol::RULE)?.word)
    }

    fn input(&self) -> Option<&'a str> {
        Some(self.loops.round_of(Symbol::INPUT)?.word)
    }

    fn rule(&mut self) -> Option<Rc<Rule<'a>>> {
        let tag = self.rule_tag()?;
        if let Some(rule) = self.rules.known.get(tag) {
            return Some(rule.clone());
        }
        let list = self.project.component(tag)?;
        let (mut inputs, mut steps) = (Vec::new(), FxHashMap::default());
        for step in self.project.custom_steps(list) {
            let input = self.keep(&step.input);
            inputs.push(input);
            steps.insert(self.expanded(input), self.step(list, step));
        }
        let rule = Rc::new(Rule {
            list,
            inputs: self.list(inputs),
            steps,
        });
        self.rules.known.insert(tag, rule.clone());
        Some(rule)
    }

    fn step(&self, list: &Component, step: CustomStep) -> Step<'a> {
        let target = self.project.target();
        let file = self.keep_cow(self.as_listed(self.keep(&step.input)));
        let (outputs, mut written) = (self.keep_words(&step.outputs), step.outputs);
        // The command writes to the `gendir` what would otherwise lie beside its input.
        if let Some(gendir) = self.project.file_setting(list, file, "gendir") {
            let beside = paths::directory_name(target, &step.input);
            for output in &mut written {
                if paths::directory_name(target, output) == beside {
                    let name = paths::base_name(target, output);
                    *output = target.native_path(&text::join(gendir, name));
                }
            }
        }
        Step {
            file,
            outputs,
            needs: self.keep_words(&step.needs),
            written,
        }
    }

    /// A setting with its pseudo variables filled in. `None` if it is not for this run.
    pub(super) fn filled_in(
        &self,
        rule: &Component,
        setting: &'a str,
        run: Invocation,
    ) -> Option<&'a str> {
        if !setting.contains("<%") {
            return Some(setting);
        }
        Some(self.keep(&self.project.fill_in_command(rule, setting, run)?))
    }

    fn for_present_input(&self, rule: &Rule, setting: &'a str) -> Option<Value<'a>> {
        let input = self.input();
        let step = input.and_then(|input| rule.steps.get(input));
        let outputs = step.map(|step| &step.written[..]);
        (self.filled_in(rule.list, setting, Invocation { input, outputs })).map(Value::Text)
    }

    pub(super) fn rule_field(&mut self, field: &RuleField) -> Option<Value<'a>> {
        let rule = self.rule()?;
        match field {
            RuleField::Inputs => Some(Value::List(rule.inputs)),
            RuleField::InputExtensions => {
                let extensions = rule.list.suffixes.iter().map(|end| end.replace('.', ""));
                Some(self.keep_list(&Vec::from_iter(extensions)))
            }
            // These two are the same for every input.
            RuleField::Setting(name) if matches!(&**name, "output_option" | "libpath") => {
                let setting = rule.list.rule_setting(name)?;
                self.filled_in(rule.list, setting, Invocation::default())
                    .map(Value::Text)
            }
            RuleField::Setting(name) => {
                self.for_present_input(&rule, rule.list.rule_setting(name)?)
            }
        }
    }

    /// The value of `flag_overrides(custom_type->input_file, name)`.
    pub(super) fn input_setting(&mut self, name: &str) -> Option<Value<'a>> {
        let rule = self.rule()?;
        let file = rule.steps.get(self.input()?)?.file;
        self.for_present_input(&rule, self.project.file_setting(rule.list, file, name)?)
    }

    pub(super) fn input_field(&mut self, field: InputField) -> Option<Value<'a>> {
        let (project, rule) = (self.project, self.rule()?);
        let step = rule.steps.get(self.input()?)?;
        let outputs = |is_wanted: &dyn Fn(&str) -> bool| {
            let outputs = step.outputs.iter().map(|output| &**output);
            self.list(Vec::from_iter(outputs.filter(|output| is_wanted(output))))
        };
        let words = match field {
            InputField::Outputs => step.outputs,
            InputField::SourceOutputs => outputs(&|file| project.is_source(file)),
            InputField::NonSourceOutputs => outputs(&|file| !project.is_source(file)),
            InputField::NonTemplateOutputs => {
                let templates = project.component("template_files");
                outputs(&|file| !templates.is_some_and(|list| list.accepts(file)))
            }
            InputField::Dependencies => step.needs,
            InputField::Commands => {
                let parts = self.merged_rules(rule.list);
                let commands = parts.map(|part| self.part_setting(part, step, "command"));
                self.list(Vec::from_iter(commands.map(Option::unwrap_or_default)))
            }
        };
        (!words.is_empty()).then_some(Value::List(words))
    }

    fn merged_rules(&self, rule: &'a Component) -> impl Iterator<Item = &'a Component> + use<'a> {
        let lists = self.project.components();
        (rule.merged_from().iter()).filter_map(|position| lists.get(*position))
    }

    /// A setting of one of the rules that were merged. It knows the input but not the outputs.
    fn part_setting(&self, part: &'a Component, step: &Step, name: &str) -> Option<&'a str> {
        let own = self.project.file_setting(part, step.file, name);
        let run = Invocation {
            input: self.input(),
            outputs: None,
        };
        self.filled_in(part, own.or_else(|| part.rule_setting(name))?, run)
    }

    pub(super) fn command_field(&mut self, field: CommandField) -> Option<Value<'a>> {
        let (project, rule) = (self.project, self.rule()?);
        let step = rule.steps.get(self.input()?)?;
        let round = self.loops.round_of(Symbol::COMMAND)?;
        let mut parts = self.merged_rules(rule.list);
        let part = match project.session().installation().edition() {
            Edition::Five => parts.nth(round.index)?,
            // It tells commands apart by their text, so the last of equal ones stands for them all.
            Edition::Four => {
                let command = |part| self.part_setting(part, step, "command").unwrap_or("");
                let has_text = |part: &&'a Component| project.expand(command(part)) == round.word;
                parts.filter(has_text).last()?
            }
        };
        let gendir = project.file_setting(part, step.file, "gendir");
        Some(Value::Text(match field {
            CommandField::Rule => &part.tag,
            CommandField::Flags => self.part_setting(part, step, "commandflags")?,
            CommandField::OutputOption => self.filled_in(
                part,
                part.rule_setting("output_option")?,
                Invocation::default(),
            )?,
            CommandField::OutputDirectory => gendir?,
            CommandField::OutputFile => {
                part.rule_setting("output_option")?;
                let output = project.first_output(part, step.file).unwrap_or_default();
                let target = project.target();
                self.keep(&target.native_path(&match gendir {
                    Some(gendir) => format!("{gendir}/{}", paths::base_name(target, &output)),
                    None => output,
                }))
            }
        }))
    }

    /// Whether the file is an input of one of the project's custom rules.
    pub(super) fn is_custom_input(&mut self, file: &str) -> bool {
        let project = self.project;
        let ignores_case = project.target().windows_paths;
        let inputs = self.rules.inputs.get_or_insert_with(|| {
            let rules = project.components().iter().filter(|list| list.is_custom());
            let mut inputs = Vec::from_iter(rules.flat_map(|rule| project.files(&rule.tag)));
            if ignores_case {
                inputs
                    .iter_mut()
                    .for_each(|file| file.make_ascii_lowercase());
            }
            inputs.into_iter().collect()
        });
        if ignores_case {
            inputs.contains(&file.to_ascii_lowercase())
        } else {
            inputs.contains(file)
        }
    }
}
