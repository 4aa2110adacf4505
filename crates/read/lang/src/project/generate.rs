//! `generate`.

use super::Evaluator;
use super::commands::Placeholders;
use super::files::follow;
use super::templates::Template;
use crate::syntax::Literal;
use crate::syntax::generate::{Means, Rule};
use crate::syntax::switches::Selector;
use crate::variables::Variables;
use std::collections::BTreeMap;
use xcpp_model::{CustomStep, Language, Project, ShellCommand, ShellPart, StepAction};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::{Location, LogicalPath};

/// Generated files, each with its step in every configuration that has one. A file whose rule
/// holds nowhere has no step.
pub type Generated = BTreeMap<LogicalPath, Vec<CustomStep>>;

impl Evaluator<'_> {
    /// Notes the names that can be told before any directive has run.
    pub(super) fn announce_outputs(&mut self, variables: &Variables, rules: &[Rule]) {
        let outputs = rules
            .iter()
            .filter(|rule| rule.each.is_none())
            .flat_map(|rule| &rule.outputs);
        let paths = outputs.filter_map(|output| {
            self.project
                .directory
                .join(&variables.expand_fully(output).ok()?)
        });
        self.generated.extend(paths.map(|path| (path, Vec::new())));
    }

    pub(super) fn take_over_generated(&mut self, original: &Project) {
        for step in original
            .custom_steps
            .iter()
            .filter(|step| step.owner.as_ref() == Some(&original.name))
        {
            self.add_step(step.clone());
        }
    }

    /// The steps that make a file, if this project or another has a rule for it.
    pub(super) fn steps_for(&self, path: &LogicalPath) -> Option<&[CustomStep]> {
        let own = self.generated.get(path);
        let of_other = || {
            self.context
                .generated
                .get(path)
                .filter(|steps| !self.is_own(steps))
        };
        own.filter(|steps| !steps.is_empty())
            .or_else(of_other)
            .or(own)
            .map(Vec::as_slice)
    }

    fn is_own(&self, steps: &[CustomStep]) -> bool {
        steps
            .iter()
            .any(|step| step.owner.as_ref() == Some(&self.project.name))
    }

    /// Every file that is known to have a rule.
    pub(super) fn generated_paths(&self) -> impl Iterator<Item = &LogicalPath> {
        let of_others = self
            .context
            .generated
            .iter()
            .filter(|(path, steps)| !self.generated.contains_key(*path) && !self.is_own(steps));
        self.generated.keys().chain(of_others.map(|(path, _)| path))
    }

    pub(super) fn add_step(&mut self, step: CustomStep) {
        for output in &step.outputs {
            self.generated
                .entry(output.clone())
                .or_default()
                .push(step.clone());
        }
        self.project.custom_steps.push(step);
    }

    pub(super) fn add_generating_rules(
        &mut self,
        selector: &Selector,
        rules: &[Rule],
    ) -> Result<()> {
        if self.original.is_some() {
            return Ok(());
        }
        let chosen = self.select_wanted(selector)?;
        for rule in rules {
            let Some(each) = &rule.each else {
                self.add_rule(rule, None, &chosen)?;
                continue;
            };
            let matches = self.files_matching(&each.filter, each.is_recursive)?;
            let warning =
                || Diagnostic::warning("this pattern matches no file, so nothing is generated");
            self.messages.lints.judge(
                &each.filter.place,
                !matches.is_empty() || chosen.is_empty(),
                warning,
            );
            let outer = self.variables.own.clone();
            for path in matches {
                let (name, directory) =
                    (path.name(), path.parent().unwrap_or_else(|| path.clone()));
                self.variables
                    .set("STEM", name.rsplit_once('.').map_or(name, |(stem, _)| stem));
                self.variables.set("DIR", self.way_to(&directory));
                self.add_rule(rule, Some(path), &chosen)?;
            }
            self.variables.own = outer;
        }
        Ok(())
    }

    /// The path from the project's directory.
    pub(super) fn way_to(&self, path: &Location) -> String {
        let absolute = |path: &LogicalPath| path.under("/".into());
        path.logical().map_or(path.to_string(), |path| {
            xcpp_tree::paths::relative(&absolute(&self.project.directory), &absolute(path)).into()
        })
    }

    fn in_project(&self, name: &Literal, variant: Option<usize>) -> Result<Location> {
        let text = match variant {
            Some(index) => self
                .variables
                .expand_for(name, &self.project.variants[index])?,
            None => self.variables.expand_fully(name)?.into_owned(),
        };
        follow(&self.project.directory.clone().into(), &text, &name.place)
    }

    fn output(&self, name: &Literal) -> Result<LogicalPath> {
        let path = self.in_project(name, None)?;
        let error = |message: String| Err(Diagnostic::error(message).at(&name.place));
        let Location::Logical(logical) = &path else {
            return error("a generated file must lie in the virtual tree".to_owned());
        };
        let mut above = std::iter::successors(logical.parent(), LogicalPath::parent);
        if let Some(file) = above.find(|above| {
            self.generated.contains_key(above) || self.context.tree.is_file(&above.clone().into())
        }) {
            return error(format!(
                "`{path}` cannot be generated, because `{file}` is a file"
            ));
        }
        if self.context.tree.is_directory(&path) {
            return error(format!("`{path}` is a directory, and cannot be generated"));
        }
        Ok(logical.clone())
    }

    /// `matched` is the first input of a rule with `each`.
    fn add_rule(&mut self, rule: &Rule, matched: Option<Location>, chosen: &[usize]) -> Result<()> {
        let outputs = rule
            .outputs
            .iter()
            .map(|name| self.output(name))
            .collect::<Result<Vec<_>>>()?;
        self.count_edits(chosen.len() * outputs.len() * outputs.len(), &rule.place)?;
        for output in &outputs {
            self.generated.entry(output.clone()).or_default();
        }
        for &index in chosen {
            let mut inputs = Vec::from_iter(matched.clone());
            for name in &rule.inputs {
                let input = self.in_project(name, Some(index))?;
                let tree = self.context.tree;
                if !tree.is_file(&input)
                    && input
                        .logical()
                        .and_then(|path| self.steps_for(path))
                        .is_none()
                {
                    // Another project may yet turn out to generate it.
                    self.messages
                        .diagnostics
                        .push(tree.not_found("file", &input).at(&name.place));
                    return Ok(());
                }
                inputs.push(input);
            }
            self.refuse_second_rule(&outputs, index, &rule.place)?;
            let action = match &rule.means {
                Means::Command(command) => {
                    StepAction::Run(self.generating_command(command, &inputs, &outputs, index)?)
                }
                Means::Template(dialect) => {
                    self.templates.push(Template {
                        output: outputs[0].clone(),
                        input: inputs[0].clone(),
                        dialect: *dialect,
                        variant: index,
                        step: self.project.custom_steps.len(),
                        variables: self.variables.clone(),
                    });
                    StepAction::Write(Vec::new())
                }
            };
            self.add_step(CustomStep {
                inputs,
                scope: self.scope_of(&[index]),
                owner: Some(self.project.name.clone()),
                requires_every_output: true,
                ..CustomStep::new(outputs[0].to_string(), action, outputs.clone(), &rule.place)
            });
        }
        Ok(())
    }

    fn refuse_second_rule(
        &self,
        outputs: &[LogicalPath],
        variant: usize,
        place: &Place,
    ) -> Result<()> {
        let configuration = &self.project.variants[variant].configuration;
        for (position, output) in outputs.iter().enumerate() {
            let is_rival = |step: &&CustomStep| step.scope.includes(configuration);
            let of_others = self
                .context
                .generated
                .get(output)
                .into_iter()
                .flatten()
                .filter(|step| step.owner.as_ref() != Some(&self.project.name));
            let other = self.generated[output]
                .iter()
                .chain(of_others)
                .find(is_rival)
                .map(|step| &step.place);
            if let Some(other) = other.or(outputs[..position].contains(output).then_some(place)) {
                let error = Diagnostic::error(format!("two rules make `{output}`")).at(place);
                let is_same_line =
                    other.range() == place.range() && other.file().name == place.file().name;
                return Err(if is_same_line {
                    error
                        .help("each match needs an output of its own, such as \"$(DIR)/$(STEM).c\"")
                } else {
                    error.note_at("the other is here", other)
                });
            }
        }
        Ok(())
    }

    fn generating_command(
        &self,
        command: &Literal,
        inputs: &[Location],
        outputs: &[LogicalPath],
        variant: usize,
    ) -> Result<ShellCommand> {
        let inputs = Vec::from_iter(inputs.iter().cloned().map(ShellPart::RelativePath));
        let outputs = Vec::from_iter(
            outputs
                .iter()
                .map(|path| ShellPart::RelativePath(path.clone().into())),
        );
        let mut names = vec![
            ("OUTPUT", outputs[..1].to_vec()),
            ("OUTPUTS", outputs),
            ("DEPFILE", vec![ShellPart::Depfile]),
        ];
        if let Some(first) = inputs.first().cloned() {
            names.extend([("INPUT", vec![first]), ("INPUTS", inputs)]);
        }
        let of_toolchain = [
            ("CC", ShellPart::Compiler(Language::C)),
            ("CXX", ShellPart::Compiler(Language::Cxx)),
            ("CPPFLAGS", ShellPart::PreprocessorFlags),
        ];
        let unset = of_toolchain
            .into_iter()
            .filter(|(name, _)| self.variables.value(name).is_none());
        names.extend(unset.map(|(name, part)| (name, vec![part])));
        Ok(ShellCommand {
            parts: self.command_parts(
                command,
                &Placeholders {
                    names: &names,
                    program: ShellPart::Tool,
                },
                variant,
            )?,
            directory: Some(self.project.directory.clone()),
        })
    }
}
