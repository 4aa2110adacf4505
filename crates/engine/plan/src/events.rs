//! Shell commands, and the events of a project.

use crate::planner::{Planned, Planner, Unit};
use xcpp_graph::{Command, FileId, Rule, RuleKind, quote};
use xcpp_model::{EventStage, ShellCommand, ShellPart, TargetKind};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::Location;

impl Planner<'_> {
    pub fn shell_command(
        &self,
        unit: Unit,
        command: &ShellCommand,
        place: &Place,
    ) -> Result<Command> {
        let mut script = String::new();
        for part in &command.parts {
            let path = match part {
                ShellPart::Script(text) => {
                    script += &self.expand(unit, text, place)?;
                    continue;
                }
                ShellPart::Path(Location::Logical(path)) if command.directory.is_some() => {
                    match self.view.has_file(&path.clone().into()) {
                        true => self.view.file(&path.clone().into()),
                        false => self.view.merged_path(path),
                    }
                }
                ShellPart::Path(location @ Location::Logical(path))
                    if !self.view.has_file(location) =>
                {
                    self.view.directories(path).swap_remove(0)
                }
                ShellPart::Path(location) => self.view.real_file(location),
                ShellPart::BinaryOf(name) => self.binaries_of(name, place)?.file,
            };
            script += &quote::host_shell(path.as_str());
        }
        let directory = command.directory.as_ref();
        let directory = directory.map(|path| self.spell(&self.view.merged_path(path)));
        Ok(Command::Shell { script, directory })
    }

    pub fn binaries_of(&self, name: &str, place: &Place) -> Result<xcpp_model::Binaries> {
        let crate::Request {
            workspace,
            toolchain,
            layout,
            tree,
            ..
        } = *self.request;
        let unit = workspace.find(name).and_then(|id| self.unit(id));
        let found = unit.map(|u| {
            u.project
                .existing_binaries(u.variant, toolchain.os, layout, tree)
        });
        found.transpose()?.flatten().ok_or_else(|| {
            Diagnostic::error(format!("`{name}` makes no binary in this configuration")).at(place)
        })
    }

    /// Appends the commands of one stage. The files that they name become inputs.
    pub fn push_events(&mut self, unit: Unit, stage: EventStage, rule: &mut Rule) -> Result<()> {
        for event in unit.variant.events_at(stage) {
            rule.kind = RuleKind::Script;
            rule.commands
                .push(self.shell_command(unit, &event.command, &event.place)?);
            for part in &event.command.parts {
                if let ShellPart::Path(path) = part
                    && self.request.tree.is_file(path)
                {
                    rule.inputs.push(self.file(&self.view.real_file(path)));
                }
            }
        }
        Ok(())
    }

    /// A step of its own for the events of one stage. It runs when a file of the project changes,
    /// or a project that this one waits for, or one of `inputs`.
    pub fn add_event_step(
        &mut self,
        unit: Unit,
        stage: EventStage,
        mut inputs: Vec<FileId>,
        after: &[FileId],
    ) -> Result<Option<FileId>> {
        let titles: Vec<_> = unit
            .variant
            .events_at(stage)
            .map(|e| e.description.as_str())
            .collect();
        if titles.is_empty() {
            return Ok(None);
        }
        let verb = match stage {
            EventStage::PreBuild => "prebuild",
            EventStage::PreLink => "prelink",
            EventStage::PostBuild => "postbuild",
        };
        let mut rule = Rule::new(RuleKind::Script, verb, Vec::new());
        self.push_events(unit, stage, &mut rule)?;
        rule.commands.push(Command::Touch);
        rule.after = after.to_vec();
        let sources = unit.project.files.iter().flat_map(|file| &file.source);
        inputs.extend(sources.map(|source| self.graph.file(source)));
        let workspace = self.request.workspace;
        for (to, _) in workspace.dependencies(unit.id) {
            if unit.project.kind == TargetKind::Utility || !workspace[to].kind.is_library() {
                inputs.extend(&self.planned[to.0].results);
            }
        }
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
        unit: Unit,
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
