//! The steps that make files in the root of generated files: custom steps and translations.

use crate::planner::Planner;
use xcpp_graph::{Command, Discovery, FileId, Program, ResponseStyle, Rule, RuleKind, Word};
use xcpp_model::EventStage;
use xcpp_resolve::Script;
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
            self.add_custom_step(&step, &after)?;
            self.origins
                .push((self.graph.steps.len(), &unit.project.place));
        }
        // These include the outputs of the steps that an earlier project runs.
        let outputs = unit
            .project
            .steps_in(self.resolved.configuration)
            .flat_map(|step| &step.outputs);
        let outputs = outputs.map(|path| self.file(&self.resolved.view.merged_path(path)));
        Ok(event.into_iter().chain(outputs).collect())
    }

    fn add_custom_step(&mut self, step: &Step, after: &[FileId]) -> Result<()> {
        let (mut rule, inputs) = match &step.action {
            Action::Write(bytes) => (
                Rule::new(
                    RuleKind::Update,
                    "generate",
                    vec![Command::Write(bytes.to_vec())],
                ),
                &[][..],
            ),
            Action::Run(script) => (self.generating_rule(step, script)?, &step.inputs[..]),
        };
        rule.after = after.iter().copied().chain(self.repackaged).collect();
        let inputs = inputs.iter().map(|path| self.file(path)).collect();
        let outputs = step.outputs.iter().map(|path| self.file(path)).collect();
        let rule = self.graph.add_rule(rule);
        self.graph
            .add_step(rule, &step.written.description, inputs, outputs);
        Ok(())
    }

    fn generating_rule(&mut self, step: &Step, script: &Script) -> Result<Rule> {
        let mut rule = Rule::new(RuleKind::Script, "generate", Vec::new());
        rule.protected = xcpp_graph::Protected::EveryRoot;
        let command = self.shell_command(script, &mut rule)?;
        let searched = include_directories(&command);
        rule.commands.push(command);
        // A step that need not write all its outputs does not really declare them.
        if self.graph.is_portable
            && step.written.requires_every_output
            && step.host_tools.is_empty()
        {
            rule.shareable = xcpp_graph::Shareable::Generator;
            let places = script.directory.iter().flat_map(|directory| {
                searched
                    .iter()
                    .map(String::as_str)
                    .chain(["."])
                    .map(move |path| xcpp_tree::paths::resolve(directory, path))
            });
            rule.search_path = places.map(|path| self.spell(&path)).collect();
        }
        for &tool in &step.tools {
            rule.inputs.push(self.file(&self.binaries_of(tool).file));
        }
        rule.inputs
            .extend(step.host_tools.iter().map(|tool| self.file(&tool.stamp)));
        let required = step
            .required
            .iter()
            .map(|(path, message)| Command::Require {
                path: self.spell(path),
                message: message.clone(),
            });
        rule.commands.extend(required);
        if let Some((depfile, directory)) = step.depfile.as_ref().zip(script.directory.as_ref()) {
            let mut arguments =
                Vec::from([depfile, directory].map(|path| Word::from(path.as_str())));
            arguments.push(Word::output());
            let job = self.internal_rule("", "depfile", arguments);
            rule.commands.extend(job.commands);
            rule.discovery = Discovery::Depfile;
        } else if let Some(directory) = script
            .directory
            .as_ref()
            .filter(|_| !step.inputs.is_empty())
        {
            let searched = searched
                .iter()
                .map(|path| xcpp_tree::paths::resolve(directory, path))
                .chain([directory.clone()]);
            let mut arguments =
                Vec::from_iter(searched.map(|path| Word::from(format!("--directory={path}"))));
            arguments.extend(["--".into(), Word::output(), Word::Inputs]);
            rule.commands
                .extend(self.internal_rule("", "includes", arguments).commands);
            rule.discovery = Discovery::Depfile;
        }
        // The command names its inputs by their logical paths. Ninja has to see when another file wins there.
        if step.written.requires_every_output
            && self.resolved.view.tree.roots().len() > 1
            && cfg!(unix)
        {
            let digest = xxhash_rust::xxh3::xxh3_64(format!("{:?}", step.inputs).as_bytes());
            rule.commands.push(Command::Note(format!("{digest:016x}")));
        }
        Ok(rule)
    }

    /// For a cross build: a build of its own for each program that a step runs.
    pub fn add_host_tools(&mut self) {
        let mut tools = self.resolved.host_tools().peekable();
        let path = format!(
            "{}/{}",
            self.resolved.configuration.directory(),
            xcpp_resolve::HostTool::SETTINGS
        );
        let Some(settings) = tools
            .peek()
            .is_some()
            .then(|| self.add_text(&path, self.request.host_tool_settings.to_owned()))
        else {
            return;
        };
        for tool in tools {
            let arguments = [path.clone()]
                .into_iter()
                .chain(self.resolved.host_tool_arguments(&tool))
                .map(Word::from);
            let mut rule = self.internal_rule(
                "build",
                "host-tool",
                arguments.chain([Word::output()]).collect(),
            );
            rule.inputs.push(settings);
            rule.discovery = Discovery::Depfile;
            let (rule, stamp) = (self.graph.add_rule(rule), self.file(&tool.stamp));
            let subject = format!(
                "{} for this machine",
                self.resolved.workspace[tool.project].name
            );
            self.graph.add_step(rule, subject, Vec::new(), vec![stamp]);
        }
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
        let program = self.graph.file(xcpp);
        self.graph.programs.insert(program);
        rule.inputs.push(program);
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

/// The arguments of `-I`, which most generators take as compilers do.
fn include_directories(command: &Command) -> Vec<String> {
    let Command::Shell { script, .. } = command else {
        return Vec::new();
    };
    let words = shlex::split(script).unwrap_or_default();
    let directory = |(index, word): (usize, &String)| match word.strip_prefix("-I")? {
        "" => words.get(index + 1).cloned(),
        joined => Some(joined.trim_start_matches('=').to_owned()),
    };
    words.iter().enumerate().filter_map(directory).collect()
}
