//! Custom steps, with what each reads and writes.

use crate::{Resolved, Script, Unit};
use camino::Utf8PathBuf;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::{CustomStep, ProjectId, ShellCommand, ShellPart, StepAction, TargetKind};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::Family;
use xcpp_tree::{Location, LogicalPath, paths};

/// How a step makes its outputs.
pub enum Action<'a> {
    Run(Script),
    /// Its one output has these bytes.
    Write(&'a [u8]),
}

/// A custom step. Paths are absolute.
pub struct Step<'a> {
    /// As the project has it.
    pub written: &'a CustomStep,
    pub action: Action<'a>,
    pub inputs: Vec<Utf8PathBuf>,
    /// The projects whose binaries it runs or loads.
    pub tools: Vec<ProjectId>,
    /// In a cross build, the programs that it runs in place of the target's.
    pub host_tools: Vec<HostTool>,
    pub outputs: Vec<Utf8PathBuf>,
    /// The outputs that the command must have written, each with the message if it has not.
    pub required: Vec<(Utf8PathBuf, String)>,
    /// Where the command may list further inputs, by paths from its own directory.
    pub depfile: Option<Utf8PathBuf>,
}

/// A program of the workspace that a build of its own makes for this machine. Paths are absolute.
pub struct HostTool {
    pub project: ProjectId,
    /// Holds all of that build.
    pub directory: Utf8PathBuf,
    pub program: Utf8PathBuf,
    /// Changes whenever the program or one of its libraries does.
    pub stamp: Utf8PathBuf,
}

impl HostTool {
    /// The name of [`program`](Self::program).
    pub const PROGRAM: &str = if cfg!(windows) {
        "export/program.exe"
    } else {
        "program"
    };
    /// The name of [`stamp`](Self::stamp).
    pub const STAMP: &str = "stamp";
    /// Below the directory of a configuration, the file that tells these builds their roots and options.
    pub const SETTINGS: &str = ".xcpp/host.json";
}

fn tool_names(step: &CustomStep) -> impl Iterator<Item = &String> {
    step.parts().iter().filter_map(|part| match part {
        ShellPart::Tool(name) => Some(name),
        _ => None,
    })
}

impl<'a> Resolved<'a> {
    /// The custom steps that this project runs. One that several projects have belongs to one.
    pub fn steps(&self, unit: &Unit<'a>) -> Result<Vec<Step<'a>>> {
        self.own_steps(unit)
            .map(|step| self.step(unit, step))
            .collect()
    }

    fn own_steps(&self, unit: &Unit<'a>) -> impl Iterator<Item = &'a CustomStep> {
        let (mut seen, id) = (FxHashSet::default(), unit.id);
        unit.project
            .steps_in(self.configuration)
            .filter(move |step| {
                (step.outputs.first())
                    .is_some_and(|first| self.makers.get(first) == Some(&id) && seen.insert(first))
            })
    }

    /// Each generated file whose bytes are known without running anything.
    pub fn known_files(&self) -> impl Iterator<Item = (Utf8PathBuf, &'a [u8])> {
        let steps = self.units().flat_map(|unit| self.own_steps(unit));
        steps.filter_map(|step| match &step.action {
            StepAction::Write(bytes) => Some((self.view.merged_path(&step.outputs[0]), &bytes[..])),
            StepAction::Run(_) => None,
        })
    }

    /// The other projects whose steps make a file that this project's steps read, or would make.
    pub fn step_providers(&self, unit: &Unit) -> IndexSet<ProjectId> {
        let steps = unit.project.steps_in(self.configuration);
        let files = steps.flat_map(|step| {
            step.inputs
                .iter()
                .filter_map(Location::logical)
                .chain(&step.outputs)
        });
        let makers = files.filter_map(|file| self.makers.get(file).copied());
        makers
            .filter(|&id| id != unit.id && self.workspace[id].prebuilt.is_none())
            .collect()
    }

    /// The programs that this project's steps run.
    pub fn step_tools(&self, unit: &Unit) -> Vec<ProjectId> {
        let steps = unit.project.steps_in(self.configuration);
        let names = steps.flat_map(|step| step.tools.iter().chain(tool_names(step)));
        names.filter_map(|name| self.workspace.find(name)).collect()
    }

    /// Whether a custom step makes the file.
    pub fn is_made_by_step(&self, path: &LogicalPath) -> bool {
        self.makers.contains_key(path)
    }

    /// Whether it takes a command to make the file, so that it exists only after a build.
    pub fn is_made_by_command(&self, path: &LogicalPath) -> bool {
        let steps = self
            .makers
            .get(path)
            .into_iter()
            .flat_map(|&id| self.workspace[id].steps_in(self.configuration));
        { steps }
            .any(|step| matches!(step.action, StepAction::Run(_)) && step.outputs.contains(path))
    }

    /// It is an error if two different steps make one file.
    pub(crate) fn find_makers(&self) -> Result<FxHashMap<&'a LogicalPath, ProjectId>> {
        let mut makers = FxHashMap::default();
        for unit in self.units() {
            let is_own = |step: &&CustomStep| {
                step.owner
                    .as_ref()
                    .is_none_or(|owner| *owner == unit.project.name)
            };
            for step in unit.project.steps_in(self.configuration).filter(is_own) {
                for output in &step.outputs {
                    let (first, other) = *makers.entry(output).or_insert((unit.id, step));
                    if (&other.action, &other.outputs) != (&step.action, &step.outputs) {
                        return Err(Diagnostic::error(format!(
                            "two different commands make `{output}`"
                        ))
                        .at(&step.place)
                        .note(format!("this one is of `{}`", unit.project.name))
                        .note_at(
                            format!("the other is of `{}`", self.workspace[first].name),
                            &other.place,
                        ));
                    }
                }
            }
        }
        Ok(makers
            .into_iter()
            .map(|(output, (id, _))| (output, id))
            .collect())
    }

    pub(crate) fn find_host_tools(&self) -> Result<Vec<ProjectId>> {
        let mut tools = IndexSet::new();
        let units = self.units().filter(|_| !self.makers.is_empty());
        for (unit, step) in
            units.flat_map(|unit| self.own_steps(unit).map(move |step| (unit, step)))
        {
            for name in tool_names(step) {
                let tool = self.with_binary(name, &step.place)?;
                if !self.workspace[tool].kind.is_program() {
                    return Err(
                        Diagnostic::error(format!("`{name}` is not a program")).at(&step.place)
                    );
                }
                if tool == unit.id
                    || self
                        .workspace
                        .link_closure(tool, self.configuration)
                        .contains(&unit.id)
                {
                    let (output, owner) = (&step.outputs[0], &unit.project.name);
                    let message = format!(
                        "files are made from each other: {output} -> {name} -> {owner} -> {output}"
                    );
                    return Err(Diagnostic::error(message).at(&step.place).help(format!(
                        "make `{name}` a project of its own, which does not link `{owner}`"
                    )));
                }
                tools.insert(tool);
            }
        }
        Ok(tools
            .into_iter()
            .filter(|_| self.dialect.is_cross(self.configuration))
            .collect())
    }

    /// All the programs that a cross build needs for this machine.
    pub fn host_tools(&self) -> impl Iterator<Item = HostTool> {
        self.host_tools.iter().map(|&id| self.host_tool(id))
    }

    /// What tells the build of a tool which program to make: its name, and the file to read for it.
    /// That is empty if only the whole workspace leads to it.
    pub fn host_tool_arguments(&self, tool: &HostTool) -> [String; 2] {
        let project = &self.workspace[tool.project];
        let owner = self
            .workspace
            .find(project.owner())
            .map_or(project, |id| &self.workspace[id]);
        let file = owner
            .definition
            .as_ref()
            .map_or(String::new(), ToString::to_string);
        [format!("--name={}", project.name), format!("--file={file}")]
    }

    pub(crate) fn host_tool(&self, project: ProjectId) -> HostTool {
        let below = format!(
            "{}/.host/{}",
            self.configuration.directory(),
            self.workspace[project].name
        );
        let directory = paths::child(&self.layout.build, &below);
        HostTool {
            project,
            program: paths::child(&directory, HostTool::PROGRAM),
            stamp: paths::child(&directory, HostTool::STAMP),
            directory,
        }
    }

    pub(crate) fn refuse_cycles(&self) -> Result<()> {
        let units = self.units().filter(|_| !self.makers.is_empty());
        let steps = Vec::from_iter(units.flat_map(|unit| self.own_steps(unit)));
        let outputs = steps
            .iter()
            .zip(0..)
            .flat_map(|(step, number)| step.outputs.iter().map(move |path| (path, number)));
        let maker: FxHashMap<_, usize> = outputs.collect();
        let needs = |number: usize| {
            steps[number]
                .inputs
                .iter()
                .filter_map(|input| maker.get(input.logical()?).copied())
        };
        let order = xcpp_order::dependencies_first(steps.len(), 0..steps.len(), needs);
        order.map(drop).map_err(|xcpp_order::Cycle(cycle)| {
            let files = cycle
                .iter()
                .chain(cycle.first())
                .map(|&number| steps[number].outputs[0].as_str());
            let message = format!(
                "files are made from each other: {}",
                Vec::from_iter(files).join(" -> ")
            );
            Diagnostic::error(message).at(&steps[cycle[0]].place)
        })
    }

    /// No two steps have the same command, or they would make the same files.
    pub(crate) fn depfile_of(&self, command: &ShellCommand) -> Utf8PathBuf {
        let digest = xxhash_rust::xxh3::xxh3_64(
            format!("{} {command:?}", self.configuration.directory()).as_bytes(),
        );
        paths::child(&self.layout.state(), &format!("{digest:016x}.d"))
    }

    /// A program, and the shared libraries of the workspace that it loads.
    pub(crate) fn with_loaded(&self, program: ProjectId) -> impl Iterator<Item = ProjectId> {
        let is_loaded = |id: &ProjectId| {
            self.workspace[*id].kind == TargetKind::SharedLibrary && self.unit(*id).is_some()
        };
        let closure = self.workspace.link_closure(program, self.configuration);
        [program]
            .into_iter()
            .chain(closure.into_iter().filter(is_loaded))
    }

    fn step(&self, unit: &Unit, step: &'a CustomStep) -> Result<Step<'a>> {
        let (mut tools, mut host_tools) = (IndexSet::new(), IndexSet::new());
        for name in &step.tools {
            tools.extend(self.with_loaded(self.with_binary(name, &step.place)?));
        }
        for name in tool_names(step) {
            match self.with_binary(name, &step.place)? {
                tool if self.host_tools.contains(&tool) => _ = host_tools.insert(tool),
                tool => tools.extend(self.with_loaded(tool)),
            }
        }
        let (action, depfile) = match &step.action {
            StepAction::Run(command) => (
                Action::Run(self.script(unit, command, &step.place)?),
                command
                    .parts
                    .contains(&ShellPart::Depfile)
                    .then(|| self.depfile_of(command)),
            ),
            StepAction::Write(bytes) => (Action::Write(bytes), None),
        };
        if depfile.is_some() && self.dialect.family == Family::VisualStudio {
            let warning =
                Diagnostic::warning("Visual Studio does not read `$(DEPFILE)`").at(&step.place);
            self.warn(
                unit,
                warning.help(
                    "list every input after `from`, so that a change in it runs the command again",
                ),
            );
        }
        let required = step
            .outputs
            .iter()
            .filter(|_| step.requires_every_output)
            .map(|output| {
                (
                    self.view.merged_path(output),
                    format!("the command at {} did not write `{output}`", step.place),
                )
            });
        Ok(Step {
            written: step,
            action,
            inputs: step
                .inputs
                .iter()
                .map(|input| self.view.real_file(input))
                .collect(),
            tools: tools.into_iter().collect(),
            host_tools: host_tools
                .into_iter()
                .map(|id| self.host_tool(id))
                .collect(),
            outputs: step
                .outputs
                .iter()
                .map(|output| self.view.merged_path(output))
                .collect(),
            required: required.collect(),
            depfile,
        })
    }
}
