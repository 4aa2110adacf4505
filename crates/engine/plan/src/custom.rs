//! The steps that make files in the root of generated files: custom steps and translations.

use crate::planner::{Planner, Unit};
use xcpp_graph::{Command, Discovery, FileId, Program, ResponseStyle, Rule, RuleKind, Word};
use xcpp_model::{CustomStep, EventStage, StepAction, TargetKind};
use xcpp_source::Result;

impl<'a> Planner<'a> {
    /// The pre-build event and then the custom steps. Returns what they make.
    pub fn add_generating_steps(
        &mut self,
        unit: Unit<'a>,
        before: &[FileId],
    ) -> Result<Vec<FileId>> {
        let event = self.add_event_step(unit, EventStage::PreBuild, Vec::new(), before)?;
        let after: Vec<_> = before.iter().copied().chain(event).collect();
        let mut made = Vec::from_iter(event);
        for step in &unit.project.custom_steps {
            let outputs = step.outputs.iter().map(|path| self.view.merged_path(path));
            let outputs: Vec<_> = outputs.collect();
            let outputs: Vec<_> = outputs.iter().map(|path| self.file(path)).collect();
            made.extend(&outputs);
            if self.is_new(step) {
                self.origins.push((self.graph.steps.len(), &step.place));
                self.add_custom_step(unit, step, outputs, &after)?;
                self.origins
                    .push((self.graph.steps.len(), &unit.project.place));
            }
        }
        Ok(made)
    }

    /// False if another project already has this step. Readers refuse different steps for one output.
    fn is_new(&mut self, step: &'a CustomStep) -> bool {
        let is_new =
            (step.outputs.first()).is_some_and(|first| !self.custom_steps.contains_key(first));
        if is_new {
            self.custom_steps
                .extend(step.outputs.iter().map(|output| (output, step)));
        }
        is_new
    }

    fn add_custom_step(
        &mut self,
        unit: Unit,
        step: &CustomStep,
        outputs: Vec<FileId>,
        after: &[FileId],
    ) -> Result<()> {
        let (kind, command) = match &step.action {
            StepAction::Write(text) => (RuleKind::Update, Command::Write(text.clone())),
            StepAction::Run(command) => (
                RuleKind::Script,
                self.shell_command(unit, command, &step.place)?,
            ),
        };
        let mut rule = Rule::new(kind, "generate", vec![command]);
        rule.after = after.iter().copied().chain(self.repackaged).collect();
        let workspace = self.request.workspace;
        for tool in &step.tools {
            let linked = workspace
                .find(tool)
                .into_iter()
                .flat_map(|id| workspace.link_closure(id));
            let shared = linked
                .map(|id| &workspace[id])
                .filter(|p| p.kind == TargetKind::SharedLibrary);
            for name in std::iter::once(tool).chain(shared.map(|project| &project.name)) {
                let binaries = self.binaries_of(name, &step.place)?;
                rule.inputs.push(self.file(&binaries.file));
            }
        }
        let mut inputs = Vec::new();
        for input in step.inputs.iter().filter(|_| kind == RuleKind::Script) {
            inputs.push(self.file(&self.view.real_file(input)));
        }
        let rule = self.graph.add_rule(rule);
        self.graph
            .add_step(rule, &step.description, inputs, outputs);
        Ok(())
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
        const SETTINGS: &str = ".xcpp/translation.json";
        let files = self.request.workspace.translated_files();
        if files.is_empty() {
            return;
        }
        let arguments = vec![SETTINGS.into(), Word::Inputs, Word::output()];
        let mut rule = self.internal_rule("translate", "translate", arguments);
        rule.discovery = Discovery::Depfile;
        rule.inputs
            .push(self.add_text(SETTINGS, self.request.translation.settings.clone()));
        let rule = self.graph.add_rule(rule);
        let mut outputs = Vec::new();
        for (path, source) in files {
            let (input, output) = (
                self.graph.file(source),
                self.file(&self.view.merged_path(path)),
            );
            self.graph
                .add_step(rule, path.as_str(), vec![input], vec![output]);
            outputs.push(output);
        }
        self.translations = self.alias("translated", "all", outputs);
    }
}
