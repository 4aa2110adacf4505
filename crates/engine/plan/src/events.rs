//! Shell commands, and the events of a project.

use crate::planner::{Planned, Planner};
use xcpp_graph::{Command, FileId, Rule, RuleKind};
use xcpp_model::EventStage;
use xcpp_resolve::{Script, ScriptPart, Unit};
use xcpp_source::Result;

impl<'a> Planner<'a> {
    /// The programs that the script starts by our choice become inputs of the rule.
    pub fn shell_command(&mut self, script: &Script, rule: &mut Rule) -> Result<Command> {
        Ok(Command::Shell {
            script: script
                .parts
                .iter()
                .map(|part| self.shell_text(part, rule))
                .collect::<Result<_>>()?,
            directory: script.directory.as_ref().map(|path| self.spell(path)),
        })
    }

    pub fn shell_text(&mut self, part: &ScriptPart, rule: &mut Rule) -> Result<String> {
        let quote = xcpp_quote::host_word;
        let path = match part {
            ScriptPart::Text(text) => return Ok(text.clone()),
            ScriptPart::Word(word) => return Ok(quote(word).into()),
            ScriptPart::Compiler(language) => {
                let words =
                    self.use_program(self.request.toolchain.compiler_for(*language).0, rule)?;
                return Ok(Vec::from_iter(
                    words[..1]
                        .iter()
                        .map(|path| xcpp_quote::host_shell(path))
                        .chain(words[1..].iter().map(|word| quote(word))),
                )
                .join(" "));
            }
            ScriptPart::Path(path) => path,
            ScriptPart::Binary(id) => &self.binaries_of(*id).file,
            ScriptPart::BinaryDirectory(id) => {
                self.binaries_of(*id).file.parent().unwrap_or("/".into())
            }
        };
        Ok(xcpp_quote::host_shell(path.as_str()).into())
    }

    /// Appends the commands of one stage, and returns their descriptions.
    pub fn push_events(
        &mut self,
        unit: &Unit<'a>,
        stage: EventStage,
        rule: &mut Rule,
    ) -> Result<Vec<&'a str>> {
        let events = self.resolved.events(unit, stage)?;
        for event in &events {
            rule.kind = RuleKind::Script;
            rule.protected = xcpp_graph::Protected::AllButTheFirstRoot;
            let command = self.shell_command(&event.script, rule)?;
            rule.commands.push(command);
            rule.inputs
                .extend(event.inputs.iter().map(|path| self.file(path)));
        }
        Ok(events.iter().map(|event| event.description).collect())
    }

    /// A step of its own for the events of one stage. It runs when a file of the project changes,
    /// or a project that this one waits for, or one of `inputs`.
    pub fn add_event_step(
        &mut self,
        unit: &Unit<'a>,
        stage: EventStage,
        mut inputs: Vec<FileId>,
        after: &[FileId],
    ) -> Result<Option<FileId>> {
        let verb = match stage {
            EventStage::PreBuild => "prebuild",
            EventStage::PreLink => "prelink",
            EventStage::PostBuild => "postbuild",
        };
        let mut rule = Rule::new(RuleKind::Script, verb, Vec::new());
        let titles = self.push_events(unit, stage, &mut rule)?;
        if titles.is_empty() {
            return Ok(None);
        }
        rule.commands.push(Command::Touch);
        rule.after = after.to_vec();
        let sources = unit.project.files.iter().flat_map(|file| &file.source);
        inputs.extend(sources.map(|source| self.graph.file(source)));
        let triggers = self.resolved.event_triggers(unit).into_iter();
        inputs.extend(triggers.flat_map(|id| &self.planned[id.0].results));
        let stamp = self
            .graph
            .file(format!("{}/{verb}.stamp", self.object_directory(unit)));
        let subject = format!("{}: {}", unit.project.name, titles.join(", "));
        let rule = self.graph.add_rule(rule);
        self.graph.add_step(rule, subject, inputs, vec![stamp]);
        Ok(Some(stamp))
    }

    /// With no link to attach them to, the later events follow what the project generates.
    pub fn add_utility_events(
        &mut self,
        unit: &Unit<'a>,
        planned: &Planned,
        generated: &[FileId],
    ) -> Result<Vec<FileId>> {
        let after = Vec::from_iter(planned.headers_ready);
        let mut stamps = Vec::new();
        for stage in [EventStage::PreLink, EventStage::PostBuild] {
            let inputs = [generated, &stamps].concat();
            stamps.extend(self.add_event_step(unit, stage, inputs, &after)?);
        }
        Ok(stamps)
    }
}
