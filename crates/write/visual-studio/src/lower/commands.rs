//! Events and custom steps, as batch files.

use super::Variant;
use crate::format::Syntax;
use crate::outline::{Item, ItemKind, Script, Settings, Step};
use crate::text::{batch_path, check_path};
use camino::{Utf8Path, Utf8PathBuf};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use xcpp_model::{EventStage, ProjectId, TargetKind};
use xcpp_resolve::{Action, ScriptPart};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;

fn make_directory(quoted: &str) -> String {
    format!("if not exist {quoted} mkdir {quoted}")
}

impl Variant<'_> {
    pub(super) fn add_events(
        &self,
        settings: &mut Settings,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<()> {
        let quoted = |path: &Utf8Path| batch_path(&self.context.spell(path));
        let aliases = self
            .resolved
            .aliases(self.unit)
            .into_iter()
            .map(|alias| (alias.binary, alias.path));
        for (file, copy) in aliases.chain((self.context.request.exported_later)(
            self.resolved.configuration,
            self.unit.id,
        )) {
            let (from, to) = (quoted(&file), quoted(&copy));
            let lines = &mut settings.post_build.lines;
            lines.extend(
                copy.parent()
                    .map(|directory| make_directory(&quoted(directory))),
            );
            // A DLL that exports nothing has no import library.
            lines.push(format!("if exist {from} copy /y {from} {to} >nul"));
        }
        // A utility has no link for an event to precede.
        let links = self.unit.project.kind != TargetKind::Utility;
        for stage in [
            EventStage::PreBuild,
            EventStage::PreLink,
            EventStage::PostBuild,
        ] {
            for event in self.resolved.events(self.unit, stage)? {
                let script = self.script(event.description, &event.script);
                if stage == EventStage::PreBuild && self.context.format.syntax() == Syntax::Dsp {
                    let message = "vc6 has no pre-build event, so this one runs after compiling";
                    warnings.push(Diagnostic::warning(message).at(event.place));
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

    fn binary_of(&self, id: ProjectId) -> Option<&Utf8Path> {
        Some(&self.resolved.unit(id)?.binaries.as_ref()?.file)
    }

    fn script(&self, description: &str, script: &xcpp_resolve::Script) -> Script {
        // Paths are relative to the build directory, which the command may leave.
        let quoted = |path: &Utf8Path| match self.context.spell(path) {
            spelled
                if script.directory.is_some()
                    && !spelled.starts_with('\\')
                    && !paths::is_absolute(&spelled) =>
            {
                batch_path(&format!("$(ProjectDir){spelled}"))
            }
            spelled => batch_path(&spelled),
        };
        let (mut lines, mut text) = (Vec::new(), String::new());
        for part in &script.parts {
            match part {
                ScriptPart::Text(piece) => text += piece,
                ScriptPart::Word(word) => text += &crate::text::quoted(word).replace('%', "%%"),
                ScriptPart::Compiler(_) => text += "cl",
                ScriptPart::Path(path) => text += &quoted(path),
                ScriptPart::Binary(id) => {
                    lines.extend(
                        self.resolved
                            .unit(*id)
                            .into_iter()
                            .flat_map(|unit| self.guards(unit)),
                    );
                    text.extend(self.binary_of(*id).map(quoted));
                }
                ScriptPart::BinaryDirectory(id) => {
                    text.extend(self.binary_of(*id).and_then(Utf8Path::parent).map(quoted))
                }
            }
        }
        if let Some(directory) = script.directory.as_deref().map(quoted) {
            lines.extend([make_directory(&directory), format!("cd /d {directory}")]);
        }
        lines.extend(text.lines().map(str::to_owned));
        if script.directory.is_some() {
            lines.extend(["if errorlevel 1 exit 1", "cd /d \"$(ProjectDir)\""].map(str::to_owned));
        }
        Script {
            description: description.to_owned(),
            lines,
        }
    }

    fn step(&self, step: &xcpp_resolve::Step, script: &xcpp_resolve::Script) -> Step {
        let spell = |path: &Utf8Path| self.context.spell(path);
        let mut script = self.script(&step.written.description, script);
        let directories =
            IndexSet::<_>::from_iter(step.outputs.iter().filter_map(|path| path.parent()));
        script.lines.splice(
            ..0,
            directories
                .into_iter()
                .map(|path| make_directory(&batch_path(&spell(path)))),
        );
        for (path, message) in &step.required {
            let path = batch_path(&spell(path));
            script
                .lines
                .insert(0, format!("if exist {path} del /f {path}"));
            script.lines.push(format!(
                "if not exist {path} {}",
                super::linking::failure(message)
            ));
        }
        script.lines.dedup();
        let tools = step.tools.iter().filter_map(|&id| self.binary_of(id));
        Step {
            script,
            inputs: step
                .inputs
                .iter()
                .map(Utf8PathBuf::as_path)
                .chain(tools)
                .map(spell)
                .collect(),
            outputs: step.outputs.iter().map(|path| spell(path)).collect(),
        }
    }
}

/// Visual Studio hangs a step on a file. That is its first input where possible, and else a
/// placeholder. Adds the placeholders to `side_files`.
pub(super) fn attach_steps(
    variants: &[Variant],
    items: &mut Vec<Item>,
    side_files: &mut Vec<(Utf8PathBuf, String)>,
) -> Result<()> {
    let mut by_first_output: IndexMap<_, Vec<Step>> = IndexMap::new();
    for (index, variant) in variants.iter().enumerate() {
        for step in variant.resolved.steps(variant.unit)? {
            let first = &step.written.outputs[0];
            check_path(first.as_str()).map_err(|error| error.at(&step.written.place))?;
            match &step.action {
                // The driver has written it.
                Action::Write(_) => {}
                Action::Run(script) => {
                    let none = || Vec::from_iter(variants.iter().map(|_| Step::default()));
                    by_first_output.entry(first).or_insert_with(none)[index] =
                        variant.step(&step, script);
                }
            }
        }
    }
    if by_first_output.is_empty() {
        return Ok(());
    }
    let mut positions = FxHashMap::from_iter(items.iter().map(|item| item.path.clone()).zip(0..));
    for (first, mut steps) in by_first_output {
        let is_free = |path: &&String| {
            let kind = positions
                .get(*path)
                .map(|&position: &usize| &items[position].kind);
            !matches!(kind, Some(ItemKind::Compiled(..) | ItemKind::Custom(_)))
        };
        let is_common = |path: &&String| steps.iter().all(|step| step.inputs.first() == Some(path));
        let input = steps[0].inputs.first().filter(is_common).filter(is_free);
        let anchor = input.cloned().unwrap_or_else(|| {
            let placeholder = paths::child(
                &variants[0].resolved.layout.build,
                &format!("steps/{first}.rule"),
            );
            let spelled = variants[0].context.spell(&placeholder);
            side_files.push((
                placeholder,
                format!("Stands for the step that makes {first}.\r\n"),
            ));
            spelled
        });
        steps
            .iter_mut()
            .for_each(|step| step.inputs.retain(|input| *input != anchor));
        let position = *positions.entry(anchor.clone()).or_insert(items.len());
        match items.get_mut(position) {
            Some(item) => item.kind = ItemKind::Custom(steps),
            None => items.push(Item {
                path: anchor,
                folder: "Custom Steps".to_owned(),
                kind: ItemKind::Custom(steps),
            }),
        }
    }
    Ok(())
}
