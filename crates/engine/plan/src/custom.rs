//! The steps that make files in the root of generated files: custom steps and translations.

use crate::planner::Planner;
use xcpp_graph::{Command, Discovery, FileId, Program, ResponseStyle, Rule, RuleKind, Word};
use xcpp_model::EventStage;
use xcpp_resolve::{Action, Step, Unit};
use xcpp_source::Result;

impl<'a> Planner<'a> {
    /// The pre-build event and then the custom steps. Returns what they make.
    pub fn add_generating_steps(
        &mut self,
        unit: &Unit<'a>,
        before: &[FileId],
    ) -> Result<Vec<FileId>> {
        let event = self.add_event_step(unit, EventStage::PreBuild, Vec::new(), before)?;
        let after: Vec<_> = before.iter().copied().chain(event).collect();
        for step in self.resolved.steps(unit)? {
            self.origins
                .push((self.graph.steps.len(), &step.written.place));
            self.add_custom_step(&step, &after);
            self.origins
                .push((self.graph.steps.len(), &unit.project.place));
        }
        // These include the outputs of the steps that an earlier project runs.
        let outputs = unit
            .project
            .custom_steps
            .iter()
            .flat_map(|step| &step.outputs);
        let outputs = outputs.map(|path| self.file(&self.resolved.view.merged_path(path)));
        Ok(event.into_iter().chain(outputs).collect())
    }

    fn add_custom_step(&mut self, step: &Step, after: &[FileId]) {
        let (kind, command, inputs) = match &step.action {
            Action::Write(text) => (
                RuleKind::Update,
                Command::Write((*text).to_owned()),
                &[][..],
            ),
            Action::Run(script) => (
                RuleKind::Script,
                self.shell_command(script),
                &step.inputs[..],
            ),
        };
        let mut rule = Rule::new(kind, "generate", vec![command]);
        rule.after = after.iter().copied().chain(self.repackaged).collect();
        for &tool in &step.tools {
            rule.inputs.push(self.file(&self.binaries_of(tool).file));
        }
        let inputs = inputs.iter().map(|path| self.file(path)).collect();
        let outputs = step.outputs.iter().map(|path| self.file(path)).collect();
        let rule = self.graph.add_rule(rule);
        self.graph
            .add_step(rule, &step.written.description, inputs, outputs);
    }

    /// Runs this program for a job of its own, such as `translate`.
    pub fn internal_rule(&mut self, verb: &str, job: &str, arguments: Vec<Word>) -> Rule {
        let xcpp = self.request.xcpp;
        let program = Program {
            start: vec![xcpp.to_string(), "internal".to_owned(), job.to_owned()],
            arguments,
            response: ResponseStyle::Unsupported,
        };
        let mut rule = Rule::new(RuleKind::Update, verb, vec![Command::Run(program)]);
        rule.inputs.push(self.graph.file(xcpp));
        rule
    }

    pub fn add_translations(&mut self) {
        let settings = format!(
            "{}/.xcpp/translation.json",
            self.resolved.configuration.directory()
        );
        let files = self.resolved.workspace.translated_files();
        if files.is_empty() {
            return;
        }
        let arguments = vec![settings.as_str().into(), Word::Inputs, Word::output()];
        let mut rule = self.internal_rule("translate", "translate", arguments);
        rule.discovery = Discovery::Depfile;
        rule.inputs
            .push(self.add_text(&settings, self.request.translation_settings.to_owned()));
        let rule = self.graph.add_rule(rule);
        let mut outputs = Vec::new();
        for (path, source) in files {
            let (input, output) = (
                self.graph.file(source),
                self.file(&self.resolved.view.merged_path(path)),
            );
            self.graph
                .add_step(rule, path.as_str(), vec![input], vec![output]);
            outputs.push(output);
        }
        self.translations = self.alias("translated", "all", outputs);
    }
}
