//! The runs of `Define_Custom` rules.

use crate::catalog::Catalog;
use crate::project::Lowering;
use crate::shell::protect;
use crate::values::Usage;
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::{CustomStep, StepAction};
use xcpp_mpc::text::{base_name, join, words};
use xcpp_mpc::{Component, Invocation};
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::{Location, LogicalPath};

#[derive(Clone)]
pub struct Step {
    pub model: CustomStep,
    /// Further inputs. Which of them exist is known only when all steps are.
    needs: Vec<Location>,
    /// The words of the command, each with what it is if it is read as a path.
    words: Vec<(String, String)>,
    /// What the rule may write besides the outputs that its own project uses.
    possible_outputs: Vec<Location>,
    pub wants_precompiled_header: bool,
}

/// One rule applied to one input.
struct Run<'a> {
    lowering: &'a Lowering<'a>,
    rule: &'a Component,
    place: &'a Place,
    input: &'a str,
    outputs: Vec<String>,
}

/// A project may compile a file that another project's rule writes but has no use for itself, as
/// with the two sides of an IDL file. Each such missing source becomes an output of that rule.
pub fn claim_missing_sources(steps: &mut [Vec<Step>], lowerings: &[Lowering]) {
    if steps.iter().all(Vec::is_empty) {
        return;
    }
    let mut missing: FxHashSet<_> = lowerings
        .iter()
        .flat_map(Lowering::missing_sources)
        .collect();
    for output in steps.iter().flatten().flat_map(|step| &step.model.outputs) {
        missing.remove(&output.clone().into());
    }
    for step in steps.iter_mut().flatten() {
        let claimed = step
            .possible_outputs
            .iter()
            .filter(|path| missing.remove(*path));
        step.model
            .outputs
            .extend(claimed.filter_map(Location::logical).cloned());
    }
}

/// Makes one step of those that give one input the same treatment in several projects, even if
/// they spell its path differently. Returns all that the steps generate.
pub fn share_equal_steps(steps: &mut [Vec<Step>]) -> FxHashSet<LogicalPath> {
    let mut by_input: FxHashMap<Location, Vec<Step>> = FxHashMap::default();
    for step in steps.iter().flatten() {
        let known = by_input.entry(step.model.inputs[0].clone()).or_default();
        match known.iter_mut().find(|first| first.does_the_same_as(step)) {
            Some(first) => {
                // Each project names only the outputs that it uses.
                extend_distinct(&mut first.model.outputs, &step.model.outputs);
                extend_distinct(&mut first.needs, &step.needs);
            }
            None => known.push(step.clone()),
        }
    }
    for step in steps.iter_mut().flatten() {
        let mut known = by_input[&step.model.inputs[0]].iter();
        if let Some(first) = known.find(|first| first.does_the_same_as(step)) {
            (step.model, step.needs) = (first.model.clone(), first.needs.clone());
        }
    }
    let shared = by_input.into_values().flatten();
    shared.flat_map(|step| step.model.outputs).collect()
}

impl Step {
    fn does_the_same_as(&self, other: &Self) -> bool {
        let mut pairs = self.words.iter().zip(&other.words);
        (self.model.outputs.iter()).any(|output| other.model.outputs.contains(output))
            && self.words.len() == other.words.len()
            && pairs.all(|(ours, theirs)| ours.0 == theirs.0 || ours.1 == theirs.1)
    }
}

fn extend_distinct<T: Clone + PartialEq>(list: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !list.contains(item) {
            list.push(item.clone());
        }
    }
}

impl Lowering<'_> {
    pub fn steps(&self, catalog: &Catalog) -> Vec<Step> {
        let mut steps = Vec::new();
        for rule in self
            .source
            .components()
            .iter()
            .filter(|list| list.is_custom())
        {
            for step in self.source.custom_steps(rule) {
                let mut run = Run {
                    lowering: self,
                    rule,
                    place: rule.place.as_ref().unwrap_or(self.source.place()),
                    input: &step.input,
                    outputs: Vec::new(),
                };
                run.outputs = step
                    .outputs
                    .iter()
                    .map(|output| run.placed(output))
                    .collect();
                steps.extend(run.step(&step.needs, catalog));
            }
        }
        steps
    }

    fn missing_sources(&self) -> Vec<Location> {
        let names = self.source.files("source_files").into_iter();
        let paths = names.map(|name| self.locate(&self.source.expand(&name)));
        paths.filter(|path| !self.tree().is_file(path)).collect()
    }

    /// A `dependent` that neither exists nor is made, such as a tool on the `PATH`, is left out.
    pub fn finish_step(&self, step: Step, generated: &FxHashSet<LogicalPath>) -> CustomStep {
        let Step {
            mut model,
            mut needs,
            ..
        } = step;
        needs.retain(|path| match path.logical() {
            Some(logical) if generated.contains(logical) => !model.outputs.contains(logical),
            _ => self.tree().is_file(path),
        });
        extend_distinct(&mut model.inputs, &needs);
        model
    }
}

impl Run<'_> {
    fn raw_setting(&self, name: &str) -> Option<&str> {
        let own = self
            .lowering
            .source
            .file_setting(self.rule, self.input, name);
        own.filter(|text| !text.is_empty())
            .or(self.rule.rule_setting(name))
            .filter(|text| !text.is_empty())
    }

    fn expanded(&self, path: &str) -> String {
        self.lowering.expand(path, Usage::Paths, self.place)
    }

    /// An output, in the `gendir` if there is one.
    fn placed(&self, output: &str) -> String {
        self.expanded(&match self.raw_setting("gendir") {
            Some(directory) => join(directory, base_name(output)),
            None => output.to_owned(),
        })
    }

    /// A setting with its pseudo variables filled in, as text for a shell.
    fn setting(&self, name: &str) -> Option<String> {
        let input = protect(&self.expanded(self.input));
        let outputs = Vec::from_iter(self.outputs.iter().map(|output| protect(output)));
        let gendir = protect(&self.expanded(self.raw_setting("gendir").unwrap_or(".")));
        let text = self.raw_setting(name)?.replace("<%gendir%>", &gendir);
        let run = Invocation {
            input: Some(&input),
            outputs: Some(&outputs),
        };
        let text = self
            .lowering
            .source
            .fill_in_command(self.rule, &text, run)?;
        // make's automatic variables, unless the `$` is the second of a pair.
        let automatic = |piece: &str| piece.replace("$@", &outputs[0]).replace("$<", &input);
        let text = Vec::from_iter(text.split("$$").map(automatic)).join("$$");
        Some(self.lowering.expand(&text, Usage::Command, self.place))
    }

    fn command_line(&self) -> Option<String> {
        let mut words = vec![self.setting("command")?];
        words.extend(self.setting("commandflags"));
        words.push(protect(&self.expanded(self.input)));
        if let Some(option) = self.setting("output_option") {
            let first = self.lowering.source.first_output(self.rule, self.input)?;
            words.extend([option, protect(&self.placed(&first))]);
        }
        let lines = [
            self.setting("precommand"),
            Some(words.join(" ")),
            self.setting("postcommand"),
        ];
        Some(Vec::from_iter(lines.into_iter().flatten()).join(" && "))
    }

    fn paths_in(&self, setting: &str) -> Vec<Location> {
        let text = self.setting(setting).unwrap_or_default();
        let paths = words(&text)
            .into_iter()
            .map(|word| crate::shell::reveal(&word));
        paths.map(|path| self.lowering.locate(&path)).collect()
    }

    /// Resolves a word that is a path, or an option such as `-I` followed by one.
    fn as_path(&self, word: &str) -> String {
        let start = word
            .starts_with('-')
            .then(|| word.find(['.', '/']).unwrap_or(word.len()));
        let (option, path) = word.split_at(start.unwrap_or(0));
        [option, self.lowering.locate(path).as_str()].concat()
    }

    fn possible_outputs(&self) -> Vec<Location> {
        let lowering = self.lowering;
        let outputs = lowering.source.possible_outputs(self.rule, self.input);
        outputs
            .iter()
            .map(|output| lowering.locate(&self.placed(output)))
            .collect()
    }

    /// `None` for a rule that only lists files.
    fn step(&self, needs: &[String], catalog: &Catalog) -> Option<Step> {
        let lowering = self.lowering;
        if self.outputs.is_empty() {
            if self.raw_setting("command").is_some() {
                let message = format!(
                    "the command for `{}` has no outputs, and is not run",
                    self.rule.tag
                );
                lowering.warn(Diagnostic::warning(message).at(self.place));
            }
            return None;
        }
        let library_path = self.raw_setting("libpath").map(|path| self.expanded(path));
        let mut command = lowering.command(&self.command_line()?, library_path.as_deref(), catalog);
        let named = needs
            .iter()
            .map(|path| lowering.locate(&self.expanded(path)));
        for path in named.chain(self.paths_in("dependent")) {
            match catalog.program_at(&path) {
                Some(tool) => command.tools.push(tool.to_owned()),
                None => command.scripts.push(path),
            }
        }
        for path in self.paths_in("dependent_libs") {
            let library = catalog.library(path.name(), &Vec::from_iter(path.parent()));
            command.tools.extend(library.map(str::to_owned));
        }
        command.tools.sort();
        command.tools.dedup();
        let in_tree = |output: &String| {
            let path = lowering.locate(output);
            let directory = path.parent().unwrap_or(path.clone());
            lowering.in_tree(&directory, self.place).child(path.name())
        };
        let mut outputs = Vec::new();
        extend_distinct(
            &mut outputs,
            &Vec::from_iter(self.outputs.iter().map(in_tree)),
        );
        Some(Step {
            model: CustomStep {
                inputs: vec![lowering.locate(&self.expanded(self.input))],
                tools: command.tools,
                ..CustomStep::new(
                    outputs[0].to_string(),
                    StepAction::Run(command.shell),
                    outputs,
                    self.place,
                )
            },
            needs: command.scripts,
            possible_outputs: self.possible_outputs(),
            words: Vec::from_iter(
                command
                    .words
                    .iter()
                    .map(|word| (word.clone(), self.as_path(word))),
            ),
            wants_precompiled_header: self.raw_setting("pch_postrule").is_some_and(|v| v != "0"),
        })
    }
}
