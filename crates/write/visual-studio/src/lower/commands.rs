//! Events and custom steps, as batch files.

use super::Lowering;
use crate::format::Syntax;
use crate::outline::{Item, ItemKind, Script, Settings, Step};
use crate::text::{batch_path, check_path};
use camino::Utf8PathBuf;
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::{
    Configuration, CustomStep, EventStage, ShellCommand, ShellPart, StepAction, TargetKind, Variant,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, LogicalPath, paths};

impl Lowering<'_> {
    pub(super) fn add_events(
        &self,
        variant: &Variant,
        settings: &mut Settings,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<()> {
        // A utility has no link for an event to precede.
        let links = self.member.kind != TargetKind::Utility;
        for stage in [
            EventStage::PreBuild,
            EventStage::PreLink,
            EventStage::PostBuild,
        ] {
            for event in variant.events_at(stage) {
                let script =
                    self.script(&event.description, &event.command, &variant.configuration);
                let script = script.map_err(|error| error.at(&event.place))?;
                if stage == EventStage::PreBuild && self.context.format.syntax() == Syntax::Dsp {
                    let message = "vc6 has no pre-build event, so this one runs after compiling";
                    warnings.push(Diagnostic::warning(message).at(&event.place));
                }
                match stage {
                    EventStage::PreBuild => settings.pre_build.append(script),
                    EventStage::PreLink if links => settings.pre_link.append(script),
                    _ => settings.post_build.append(script),
                }
            }
        }
        Ok(())
    }

    fn script(
        &self,
        description: &str,
        command: &ShellCommand,
        configuration: &Configuration,
    ) -> Result<Script> {
        let context = self.context;
        let mut lines = Vec::new();
        // Paths are relative to the build directory, which the command may leave.
        let path = |spelled: String| match command.directory {
            Some(_) if !spelled.starts_with('\\') && !paths::is_absolute(&spelled) => {
                batch_path(&format!("$(ProjectDir){spelled}"))
            }
            _ => batch_path(&spelled),
        };
        let mut text = String::new();
        for part in &command.parts {
            match part {
                ShellPart::Script(script) => text += script,
                ShellPart::Path(location) => text += &path(self.command_path(location)),
                ShellPart::BinaryOf(name) => {
                    let missing =
                        || Diagnostic::error(format!("the workspace has no project `{name}`"));
                    let id = context.workspace.find(name).ok_or_else(missing)?;
                    let binaries = self.binaries_of(id, configuration, &mut lines);
                    text.extend(binaries.map(|binaries| path(context.spell(&binaries.file))));
                }
            }
        }
        if let Some(directory) = &command.directory {
            let directory = path(context.spell(&directory.under(&context.merged_tree)));
            lines.push(format!("if not exist {directory} mkdir {directory}"));
            lines.push(format!("cd /d {directory}"));
        }
        lines.extend(text.lines().map(str::to_owned));
        if command.directory.is_some() {
            lines.push("if errorlevel 1 exit 1".to_owned());
            lines.push("cd /d \"$(ProjectDir)\"".to_owned());
        }
        Ok(Script {
            description: description.to_owned(),
            lines,
        })
    }

    /// Without a merged tree, a directory into which nothing is generated is its first part.
    fn command_path(&self, location: &Location) -> String {
        let context = self.context;
        let is_source =
            |path: &&LogicalPath| !context.options.merged_tree && !context.merged.contains(*path);
        let parts = location
            .logical()
            .filter(is_source)
            .map(|path| context.tree.find_directories(path));
        match parts.as_deref() {
            Some([first, ..]) => context.spell(first),
            _ => context.location(location),
        }
    }

    /// Visual Studio hangs a step on a file. That is its first input where possible, and else a
    /// placeholder. Returns the placeholders, and the outputs whose text is already known.
    pub(super) fn attach_steps(
        &self,
        items: &mut Vec<Item>,
        settings: &[Settings],
    ) -> Result<Vec<(Utf8PathBuf, String)>> {
        let context = self.context;
        let is_ours = |step: &&CustomStep| {
            step.outputs
                .first()
                .is_some_and(|first| context.makers.get(first) == Some(&self.member.id))
        };
        let mut steps = self.project.custom_steps.iter().filter(is_ours).peekable();
        let mut side_files = Vec::new();
        if steps.peek().is_none() {
            return Ok(side_files);
        }
        let mut positions: FxHashMap<_, _> = items
            .iter()
            .map(|item| item.path.clone())
            .zip(0..)
            .collect();
        let mut done = FxHashSet::default();
        for step in steps.filter(|step| done.insert(&step.outputs[0])) {
            let first = &step.outputs[0];
            check_path(first.as_str()).map_err(|error| error.at(&step.place))?;
            let command = match &step.action {
                StepAction::Run(command) => command,
                StepAction::Write(text) => {
                    side_files.push((first.under(&context.merged_tree), text.clone()));
                    continue;
                }
            };
            let is_free = |path: &String| {
                let kind = positions
                    .get(path)
                    .map(|&position: &usize| &items[position].kind);
                !matches!(kind, Some(ItemKind::Compiled(..) | ItemKind::Custom(_)))
            };
            let input = step.inputs.first().map(|input| context.location(input));
            let anchor = input.filter(is_free).unwrap_or_else(|| {
                let placeholder =
                    paths::child(&context.layout.build, &format!("steps/{first}.rule"));
                let spelled = context.spell(&placeholder);
                side_files.push((
                    placeholder,
                    format!("Stands for the step that makes {first}.\r\n"),
                ));
                spelled
            });
            let variants = settings
                .iter()
                .map(|s| self.step(step, command, &anchor, s.configuration));
            let variants = variants.collect::<Result<_>>();
            let kind = ItemKind::Custom(variants.map_err(|error| error.at(&step.place))?);
            match positions.get(&anchor) {
                Some(&position) => items[position].kind = kind,
                None => {
                    positions.insert(anchor.clone(), items.len());
                    items.push(Item {
                        path: anchor,
                        folder: "Custom Steps".to_owned(),
                        kind,
                    });
                }
            }
        }
        Ok(side_files)
    }

    fn step(
        &self,
        step: &CustomStep,
        command: &ShellCommand,
        anchor: &str,
        configuration: &Configuration,
    ) -> Result<Step> {
        let (context, workspace) = (self.context, self.context.workspace);
        let mut script = self.script(&step.description, command, configuration)?;
        let parents = step.outputs.iter().flat_map(LogicalPath::parent);
        for parent in std::collections::BTreeSet::from_iter(parents) {
            let directory = batch_path(&context.spell(&parent.under(&context.merged_tree)));
            script
                .lines
                .insert(0, format!("if not exist {directory} mkdir {directory}"));
        }
        let tools = step.tools.iter().filter_map(|name| workspace.find(name));
        let loaded = tools.flat_map(|tool| {
            let libraries = workspace.link_closure(tool).into_iter();
            libraries
                .filter(|&id| workspace[id].kind == TargetKind::SharedLibrary)
                .chain([tool])
        });
        let binaries = loaded.flat_map(|id| self.binaries_of(id, configuration, &mut Vec::new()));
        let files = step.inputs.iter().map(|input| context.location(input));
        let inputs = files.chain(binaries.map(|binaries| context.spell(&binaries.file)));
        Ok(Step {
            script,
            inputs: inputs.filter(|input| input != anchor).collect(),
            outputs: step
                .outputs
                .iter()
                .map(|output| context.file(output))
                .collect(),
        })
    }
}
