//! Custom steps and events.

use crate::cases::Case;
use crate::context::Context;
use crate::syntax::{Listing, Text, escape, shell_quoted};
use crate::target::{Prerequisites, Target};
use indexmap::{IndexMap, IndexSet};
use xcpp_model::Language;
use xcpp_model::{EventStage, ProjectId, TargetKind};
use xcpp_resolve::{Action, Event, Script, ScriptPart, Step};
use xcpp_source::{Diagnostic, Result};

/// One step or event, as it is in each configuration that has it.
pub struct Versions<T>(pub Vec<(usize, T)>);

impl<T> Versions<T> {
    pub fn at(&self, case: Case) -> Option<&T> {
        let found = self
            .0
            .iter()
            .find(|(configuration, _)| *configuration == case.configuration);
        found.map(|(_, version)| version)
    }

    pub fn first(&self) -> &T {
        &self.0[0].1
    }
}

impl<'a> Target<'a> {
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
            for event in self.events(stage)? {
                listing.command(
                    "xcpp_event",
                    &format!("{} {keyword}", self.name),
                    &self.event_arguments(&event)?,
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
        let providers = self
            .units()
            .flat_map(|(resolved, unit)| resolved.step_providers(unit));
        let before =
            prebuild.map_or_else(|| self.prerequisites(Prerequisites::All), |name| vec![name]);
        let before: IndexSet<_> = before
            .into_iter()
            .chain(providers.map(|id| self.steps_target(id)))
            .chain(self.host_tool_targets())
            .collect();
        listing.add_to("add_dependencies", name, "", &Vec::from_iter(before));
    }

    /// The targets that build, for this machine, the programs which the project's steps run.
    fn host_tool_targets(&self) -> IndexSet<String> {
        let tools = self.units().flat_map(|(resolved, unit)| {
            let is_for_host =
                |id: &ProjectId| resolved.host_tools().any(|tool| tool.project == *id);
            resolved.step_tools(unit).into_iter().filter(is_for_host)
        });
        tools
            .map(|id| format!("{}.host", self.context.targets.of(id)))
            .collect()
    }

    /// In a cross build, CMake has no compiler for this machine. So xcpp builds a generator itself.
    pub fn write_host_tool(&self, listing: &mut Listing) -> Result<()> {
        let (context, cases) = (self.context, self.cases.by_configuration());
        let tool_at = |case| {
            context
                .resolved(case)
                .host_tools()
                .find(|tool| tool.project == self.id)
        };
        if cases.all().into_iter().all(|case| tool_at(case).is_none()) {
            return Ok(());
        }
        let script = cases.text(|case| {
            let resolved = context.resolved(case);
            let settings = resolved
                .layout
                .build
                .join(resolved.configuration.directory())
                .join(xcpp_resolve::HostTool::SETTINGS);
            Ok(tool_at(case).map(|tool| {
                let words = [settings.into()]
                    .into_iter()
                    .chain(resolved.host_tool_arguments(&tool))
                    .chain([tool.stamp.into()]);
                script_text(context, &job(context, "host-tool", words), case)
            }))
        })?;
        let file = |end: &str| {
            cases.text(|case| {
                tool_at(case)
                    .map(|tool| {
                        context
                            .paths
                            .output(format!("{}{end}", tool.stamp).as_ref())
                    })
                    .transpose()
            })
        };
        let stamp = file("")?.argument();
        let arguments = [
            format!("COMMENT \"{} for this machine\"", self.name),
            format!("SCRIPT \"{}\"", script.as_str()),
            format!("OUTPUT {stamp}"),
            format!("DEPFILE {}", file(".d")?.argument()),
        ];
        listing.command("xcpp_step", "", &arguments);
        listing.command(
            "add_custom_target",
            &format!("{}.host DEPENDS", self.name),
            &[stamp],
        );
        Ok(())
    }

    /// Returns the outputs. Those whose bytes are known have been written already.
    fn write_steps(&self, listing: &mut Listing) -> Result<Vec<String>> {
        let mut by_first_output = IndexMap::<_, Versions<_>>::new();
        for (&configuration, (resolved, unit)) in self.cases.configurations.iter().zip(self.units())
        {
            for step in resolved.steps(unit)? {
                if let Action::Write(_) = step.action {
                    continue;
                }
                let versions = by_first_output
                    .entry(&step.written.outputs[0])
                    .or_insert(Versions(Vec::new()));
                versions.0.push((configuration, step));
            }
        }
        let mut outputs = Vec::new();
        for step in by_first_output.values() {
            outputs.extend(
                self.write_step(listing, step)
                    .map_err(|error| error.at(&step.first().written.place))?,
            );
        }
        Ok(outputs)
    }

    fn write_step(&self, listing: &mut Listing, step: &Versions<Step>) -> Result<Vec<String>> {
        let (paths, cases) = (&self.context.paths, self.cases.by_configuration());
        for directory in step
            .0
            .iter()
            .flat_map(|(_, step)| &step.outputs)
            .filter_map(|path| path.parent())
        {
            std::fs::create_dir_all(directory)
                .map_err(|error| Diagnostic::io("create", directory, &error))?;
        }
        let outputs = cases.list(|case| {
            step.at(case)
                .iter()
                .flat_map(|step| &step.outputs)
                .map(|path| paths.output(path))
                .collect()
        })?;
        let depends = cases.list(|case| {
            let (Some(step), view) = (step.at(case), self.context.resolved(case).view) else {
                return Ok(Vec::new());
            };
            let inputs = step
                .inputs
                .iter()
                .zip(&step.written.inputs)
                .map(|(path, written)| {
                    let is_generated = written
                        .logical()
                        .is_some_and(|logical| view.is_generated(logical));
                    if is_generated {
                        paths.output(path)
                    } else {
                        paths.listed(path)
                    }
                });
            let tools = self
                .built_targets(&step.tools)
                .map(|name| Ok(Text::code(name)));
            let stamps = step.host_tools.iter().map(|tool| paths.output(&tool.stamp));
            Ok(Vec::from_iter(
                inputs
                    .chain(tools)
                    .chain(stamps)
                    .collect::<Result<IndexSet<_>>>()?,
            ))
        })?;
        let scripts = step.0.iter().filter_map(|(configuration, step)| {
            Some((*configuration, checked_script(self.context, step)?))
        });
        let scripts = Versions(scripts.collect());
        let mut arguments =
            self.described(&step.first().written.description, |case| scripts.at(case))?;
        if step.first().depfile.is_some() {
            let depfile = cases.text(|case| {
                step.at(case)
                    .map(|step| paths.output(format!("{}.d", step.outputs[0]).as_ref()))
                    .transpose()
            })?;
            arguments.push(format!("DEPFILE {}", depfile.argument()));
        }
        arguments.extend(with_keyword("OUTPUT", outputs.clone()));
        arguments.extend(with_keyword("DEPENDS", depends));
        listing.command("xcpp_step", "", &arguments);
        Ok(outputs)
    }

    /// As a dependency of a command, a target stands for its binary.
    fn built_targets(&self, ids: &[ProjectId]) -> impl Iterator<Item = String> {
        let built = ids
            .iter()
            .filter(|&&id| self.context.request.workspace[id].prebuilt.is_none());
        built.map(|&id| self.context.targets.of(id).to_owned())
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
        let named = events
            .iter()
            .flat_map(|event| &event.0)
            .flat_map(|(_, event)| &event.inputs);
        let files = self
            .project
            .files
            .iter()
            .flat_map(|file| &file.source)
            .chain(named);
        let mut depends = files
            .map(|path| Ok(self.context.paths.listed(path)?.argument()))
            .collect::<Result<IndexSet<_>>>()?;
        for (resolved, unit) in self.units() {
            depends.extend(self.built_targets(&resolved.event_triggers(unit)));
        }
        let mut depends = Vec::from_iter(depends.into_iter().chain(inputs.iter().cloned()));
        let mut stamps = Vec::new();
        for (number, event) in (1..).zip(&events) {
            let stamp = format!(
                "\"${{CMAKE_CURRENT_BINARY_DIR}}/{}.{stage:?}{number}-$<CONFIG>.stamp\"",
                self.name
            );
            let mut arguments = self.event_arguments(event)?;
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

    /// The events of all configurations, in an order that suits each.
    fn events(&self, stage: EventStage) -> Result<Vec<Versions<Event<'a>>>> {
        let is_same = |a: &Event, b: &Event| {
            a.place.range() == b.place.range() && a.place.file().name == b.place.file().name
        };
        let mut distinct: Vec<Versions<Event>> = Vec::new();
        for (&configuration, (resolved, unit)) in self.cases.configurations.iter().zip(self.units())
        {
            let mut next = 0;
            for event in resolved.events(unit, stage)? {
                match distinct[next..]
                    .iter()
                    .position(|known| is_same(known.first(), &event))
                {
                    Some(offset) => next += offset,
                    None => distinct.insert(next, Versions(Vec::new())),
                }
                distinct[next].0.push((configuration, event));
                next += 1;
            }
        }
        Ok(distinct)
    }

    fn event_arguments(&self, event: &Versions<Event>) -> Result<Vec<String>> {
        self.described(event.first().description, |case| {
            Some(&event.at(case)?.script)
        })
    }

    /// The script is empty in a configuration that lacks it.
    fn described<'s>(
        &self,
        description: &str,
        script_at: impl Fn(Case) -> Option<&'s Script>,
    ) -> Result<Vec<String>> {
        let cases = self.cases.by_configuration();
        let script = cases.text(|case| {
            Ok(script_at(case).map(|script| script_text(self.context, &script.parts, case)))
        })?;
        let comment = escape(&description.replace('\n', " "));
        let mut arguments = vec![
            format!("COMMENT \"{comment}\""),
            format!("SCRIPT \"{}\"", script.as_str()),
        ];
        let directory_at = |case| script_at(case)?.directory.as_ref();
        if cases
            .all()
            .into_iter()
            .any(|case| directory_at(case).is_some())
        {
            let build = &self.context.request.layout.build;
            let directory = cases.text(|case| {
                self.context
                    .paths
                    .listed(directory_at(case).unwrap_or(build))
                    .map(Some)
            })?;
            arguments.push(format!("DIRECTORY {}", directory.argument()));
        }
        Ok(arguments)
    }
}

/// A line of a script that gives xcpp a job.
fn job(
    context: &Context,
    name: &str,
    arguments: impl IntoIterator<Item = String>,
) -> Vec<ScriptPart> {
    let words = [
        context.request.regenerate[0].clone(),
        "internal".to_owned(),
        name.to_owned(),
    ]
    .into_iter()
    .chain(arguments);
    words
        .flat_map(|word| [ScriptPart::Word(word), ScriptPart::Text(" ".to_owned())])
        .collect()
}

/// A step's script, with what CMake would not do by itself: it neither removes old outputs nor
/// looks for new ones.
fn checked_script(context: &Context, step: &Step) -> Option<Script> {
    let Action::Run(script) = &step.action else {
        return None;
    };
    let text = |text: &str| ScriptPart::Text(text.to_owned());
    let each = |before: &str, after: &dyn Fn(&str) -> String| {
        let lines = step.required.iter().map(|(path, message)| {
            [
                text(before),
                ScriptPart::Path(path.clone()),
                text(&after(message)),
            ]
        });
        Vec::from_iter(lines.flatten())
    };
    let mut parts = if step.required.is_empty() {
        script.parts.clone()
    } else if cfg!(windows) {
        let removal = each("del /q ", &|_| " 2>nul\n".to_owned());
        let complain =
            |message: &str| format!(" (echo {}& exit 1)\n", xcpp_quote::batch_text(message));
        [
            removal,
            script.parts.clone(),
            vec![text("\nif errorlevel 1 exit 1\n")],
            each("if not exist ", &complain),
        ]
        .concat()
    } else {
        let removal = each("rm -f ", &|_| "\n".to_owned());
        let required = each("file=", &|message| {
            format!(
                "; {}\n",
                xcpp_quote::posix_requirement("\"$file\"", message)
            )
        });
        let on_failure = [
            vec![text("\n) || {\n")],
            removal.clone(),
            vec![text("exit 1\n}\n")],
        ]
        .concat();
        [
            removal,
            vec![text("(\n")],
            script.parts.clone(),
            on_failure,
            required,
        ]
        .concat()
    };
    if let Some((depfile, directory)) = step.depfile.as_ref().zip(script.directory.as_ref()) {
        parts.extend(job(
            context,
            "depfile",
            [depfile, directory, &step.outputs[0]].map(ToString::to_string),
        ));
    }
    Some(Script {
        parts,
        directory: script.directory.clone(),
    })
}

pub fn script_text(context: &Context, parts: &[ScriptPart], case: Case) -> Text {
    let paths = &context.paths;
    // Only CMake knows where a binary goes.
    let of_target = |expression, id| {
        shell_quoted(&Text::code(format!(
            "$<{expression}:{}>",
            context.targets.of(id)
        )))
    };
    let released = |id| {
        context
            .resolved(case)
            .unit(id)
            .filter(|unit| !unit.is_built())?
            .binaries
            .as_ref()
    };
    let parts = parts.iter().map(|part| match part {
        ScriptPart::Text(text) => Text::literal(text),
        ScriptPart::Word(word) => Text::literal(&if cfg!(windows) {
            xcpp_quote::windows(word)
        } else {
            xcpp_quote::posix(word)
        }),
        ScriptPart::Path(path) => paths.in_script(path),
        ScriptPart::Binary(id) => released(*id).map_or_else(
            || of_target("TARGET_FILE", *id),
            |binaries| paths.in_script(&binaries.file),
        ),
        ScriptPart::BinaryDirectory(id) => of_target("TARGET_FILE_DIR", *id),
        ScriptPart::Compiler(language) => {
            let variable = if *language == Language::C {
                "CMAKE_C_COMPILER"
            } else {
                "CMAKE_CXX_COMPILER"
            };
            shell_quoted(&Text::code(format!("${{{variable}}}")))
                .then(&Text::code(format!(" ${{{variable}_ARG1}}")))
        }
    });
    parts.fold(Text::default(), |all, part| all.then(&part))
}

/// The keyword shares a line with the first value.
fn with_keyword(keyword: &str, mut values: Vec<String>) -> Vec<String> {
    if let Some(first) = values.first_mut() {
        *first = format!("{keyword} {first}");
    }
    values
}
