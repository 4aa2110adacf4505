//! Custom steps and events.

use crate::syntax::{Listing, Text, escape};
use crate::target::Target;
use indexmap::IndexSet;
use xcpp_model::{CustomStep, Event, EventStage, ProjectId, ShellCommand, StepAction, TargetKind};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, LogicalPath, write_if_changed};

impl Target<'_> {
    /// Targets for the pre-build events and the custom steps. Returns the one to wait for.
    pub fn write_generation(&self, listing: &mut Listing) -> Result<Option<String>> {
        let prebuild = self.write_prebuild(listing)?;
        if self.project.custom_steps.is_empty() {
            return Ok(prebuild);
        }
        let name = self.steps_target(self.id);
        let outputs = self.write_steps(listing)?;
        self.write_custom_target(listing, &name, "", &outputs, prebuild);
        Ok(Some(name))
    }

    /// With no link to attach them to, the later events follow what the project generates.
    pub fn write_utility(&self, listing: &mut Listing) -> Result<()> {
        let prebuild = self.write_prebuild(listing)?;
        let mut made = self.write_steps(listing)?;
        for stage in [EventStage::PreLink, EventStage::PostBuild] {
            let stamps = self.write_stamped_events(listing, stage, &made)?;
            made.extend(stamps);
        }
        self.write_custom_target(listing, self.name, " ALL", &made, prebuild);
        Ok(())
    }

    pub fn write_link_events(&self, listing: &mut Listing) -> Result<()> {
        for (stage, keyword) in [
            (EventStage::PreLink, "PRE_LINK"),
            (EventStage::PostBuild, "POST_BUILD"),
        ] {
            for arguments in self.events(stage)? {
                listing.command(
                    "xcpp_event",
                    &format!("{} {keyword}", self.name),
                    &arguments,
                );
            }
        }
        Ok(())
    }

    /// CMake's own pre-build event runs just before the link, except in Visual Studio.
    fn write_prebuild(&self, listing: &mut Listing) -> Result<Option<String>> {
        let stamps = self.write_stamped_events(listing, EventStage::PreBuild, &[])?;
        let name = (!stamps.is_empty()).then(|| format!("{}.prebuild", self.name));
        if let Some(name) = &name {
            self.write_custom_target(listing, name, "", &stamps, None);
        }
        Ok(name)
    }

    fn steps_target(&self, id: ProjectId) -> String {
        let is_utility = self.context.request.workspace[id].kind == TargetKind::Utility;
        format!(
            "{}{}",
            self.context.targets.of(id),
            if is_utility { "" } else { ".steps" }
        )
    }

    fn write_custom_target(
        &self,
        listing: &mut Listing,
        name: &str,
        all: &str,
        files: &[String],
        prebuild: Option<String>,
    ) {
        let depends = if files.is_empty() { "" } else { " DEPENDS" };
        listing.command("add_custom_target", &format!("{name}{all}{depends}"), files);
        // A step that several projects have belongs to the first, or two targets would race.
        let steps = self.project.custom_steps.iter();
        let used = steps.flat_map(|step| {
            step.inputs
                .iter()
                .flat_map(Location::logical)
                .chain(&step.outputs)
        });
        let makers = used
            .flat_map(|path| self.context.makers.get(path))
            .filter(|&&id| id != self.id);
        let before = prebuild.map_or_else(|| self.prerequisites(true), |name| vec![name]);
        let before: IndexSet<_> = before
            .into_iter()
            .chain(makers.map(|&id| self.steps_target(id)))
            .collect();
        listing.add_to("add_dependencies", name, "", &Vec::from_iter(before));
    }

    /// Returns the outputs. Those whose text is already known are written now.
    fn write_steps(&self, listing: &mut Listing) -> Result<Vec<String>> {
        let view = self.context.request.view;
        let (mut all_outputs, mut done) = (Vec::new(), IndexSet::new());
        for step in &self.project.custom_steps {
            let is_ours = |first: &&LogicalPath| self.context.makers.get(*first) == Some(&self.id);
            let Some(first) = step
                .outputs
                .first()
                .filter(is_ours)
                .filter(|&first| done.insert(first))
            else {
                continue;
            };
            match &step.action {
                StepAction::Write(text) => {
                    _ = write_if_changed(&view.merged_path(first), text.as_bytes())?
                }
                StepAction::Run(command) => {
                    all_outputs.extend(
                        self.write_step(listing, step, command)
                            .map_err(|error| error.at(&step.place))?,
                    );
                }
            }
        }
        Ok(all_outputs)
    }

    fn write_step(
        &self,
        listing: &mut Listing,
        step: &CustomStep,
        command: &ShellCommand,
    ) -> Result<Vec<String>> {
        let (context, workspace, view) = (
            self.context,
            self.context.request.workspace,
            self.context.request.view,
        );
        let mut outputs = Vec::new();
        for path in step.outputs.iter().map(|output| view.merged_path(output)) {
            let directory = path.parent().unwrap_or(&path);
            std::fs::create_dir_all(directory)
                .map_err(|error| Diagnostic::io("create", directory, &error))?;
            outputs.push(context.paths.output(&path)?.argument());
        }
        let inputs = step.inputs.iter().map(|input| match input.logical() {
            Some(path) if view.is_generated(path) => context.paths.output(&view.merged_path(path)),
            _ => context.paths.listed(&view.real_file(input)),
        });
        let mut depends = inputs
            .map(|input| Ok(input?.argument()))
            .collect::<Result<IndexSet<_>>>()?;
        for tool in step.tools.iter().flat_map(|name| workspace.find(name)) {
            let loaded = workspace
                .link_closure(tool)
                .into_iter()
                .filter(|&id| workspace[id].kind == TargetKind::SharedLibrary);
            depends.extend(self.built_targets([tool].into_iter().chain(loaded)));
        }
        let script = self
            .cases
            .by_configuration()
            .text(|case| self.script(command, case, &step.place).map(Some))?;
        let mut arguments = self.described(&step.description, command, &script)?;
        arguments.extend(with_keyword("OUTPUT", outputs.iter().cloned()));
        arguments.extend(with_keyword("DEPENDS", depends));
        listing.command("xcpp_step", "", &arguments);
        Ok(outputs)
    }

    /// As a dependency of a command, a target stands for its binary.
    fn built_targets(&self, ids: impl Iterator<Item = ProjectId>) -> Vec<String> {
        let (context, workspace) = (self.context, self.context.request.workspace);
        let built = ids.filter(|&id| workspace[id].prebuilt.is_none() && context.is_written(id));
        built.map(|id| context.targets.of(id).to_owned()).collect()
    }

    /// Each event as a step that follows the one before. It runs when a file of the project
    /// changes, or a project that this one waits for, or one of `inputs`. Returns the stamps.
    fn write_stamped_events(
        &self,
        listing: &mut Listing,
        stage: EventStage,
        inputs: &[String],
    ) -> Result<Vec<String>> {
        let events = self.events(stage)?;
        if events.is_empty() {
            return Ok(Vec::new());
        }
        let workspace = self.context.request.workspace;
        let sources = self.project.files.iter().flat_map(|file| &file.source);
        let mut depends = sources
            .map(|path| Ok(self.context.paths.listed(path)?.argument()))
            .collect::<Result<Vec<_>>>()?;
        let is_awaited = |&id: &ProjectId| {
            self.project.kind == TargetKind::Utility || !workspace[id].kind.is_library()
        };
        depends.extend(
            self.built_targets(
                workspace
                    .dependencies(self.id)
                    .map(|(to, _)| to)
                    .filter(is_awaited),
            ),
        );
        depends.extend_from_slice(inputs);
        let mut stamps = Vec::new();
        for (number, mut arguments) in (1..).zip(events) {
            let stamp = format!(
                "\"${{CMAKE_CURRENT_BINARY_DIR}}/{}.{stage:?}{number}-$<CONFIG>.stamp\"",
                self.name
            );
            arguments.push(format!("STAMP {stamp}"));
            arguments.extend(with_keyword(
                "DEPENDS",
                std::mem::replace(&mut depends, vec![stamp.clone()]),
            ));
            listing.command("xcpp_step", "", &arguments);
            stamps.push(stamp);
        }
        Ok(stamps)
    }

    /// The arguments for each event. Its script is empty in a configuration that lacks it.
    fn events(&self, stage: EventStage) -> Result<Vec<Vec<String>>> {
        let events_in = |configuration| self.variant_in(configuration).events_at(stage);
        let is_same = |a: &Event, b: &Event| {
            a.place.range() == b.place.range() && a.place.file().name == b.place.file().name
        };
        let mut distinct: Vec<&Event> = Vec::new();
        for &configuration in self.cases.configurations {
            let mut next = 0;
            for event in events_in(configuration) {
                let known = distinct[next..]
                    .iter()
                    .position(|known| is_same(known, event));
                if known.is_none() {
                    distinct.insert(next, event);
                }
                next += known.unwrap_or(0) + 1;
            }
        }
        let described = distinct.into_iter().map(|event| {
            let script = self.cases.by_configuration().text(|case| {
                let own = events_in(case.configuration).find(|own| is_same(own, event));
                own.map(|own| self.script(&own.command, case, &own.place))
                    .transpose()
            })?;
            self.described(&event.description, &event.command, &script)
        });
        described.collect()
    }

    fn described(
        &self,
        description: &str,
        command: &ShellCommand,
        script: &Text,
    ) -> Result<Vec<String>> {
        let comment = escape(&description.replace('\n', " "));
        let mut arguments = vec![
            format!("COMMENT \"{comment}\""),
            format!("SCRIPT \"{}\"", script.as_str()),
        ];
        if let Some(directory) = &command.directory {
            let directory = self.context.request.view.merged_path(directory);
            arguments.push(format!(
                "DIRECTORY {}",
                self.context.paths.listed(&directory)?.argument()
            ));
        }
        Ok(arguments)
    }
}

/// The keyword shares a line with the first value.
fn with_keyword(keyword: &str, values: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut values = Vec::from_iter(values);
    if let Some(first) = values.first_mut() {
        *first = format!("{keyword} {first}");
    }
    values
}
