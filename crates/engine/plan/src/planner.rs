//! Goes through the projects in dependency order, adding each one's steps to the graph.

use crate::Request;
use crate::export::Prepared;
use crate::programs::Executable;
use camino::Utf8Path;
use rustc_hash::FxHashMap;
use xcpp_graph::{Command, FileId, Graph, Rule, RuleId, RuleKind, Target};
use xcpp_merge::{Strategy, View};
use xcpp_model::{
    Binaries, CustomStep, DependencyKind, Project, ProjectId, TargetKind, Variant, ide_macros,
};
use xcpp_source::{Diagnostic, Diagnostics, Place, Result};
use xcpp_tree::LogicalPath;

/// A project in the configuration that is being planned.
#[derive(Clone, Copy)]
pub struct Unit<'a> {
    pub id: ProjectId,
    pub project: &'a Project,
    pub variant: &'a Variant,
    /// Of the variant.
    pub index: usize,
}

/// What later projects need to know about one that is planned.
#[derive(Default)]
pub struct Planned {
    pub binaries: Option<Binaries>,
    pub objects: Vec<FileId>,
    pub has_cxx: bool,
    /// Files that change when it is rebuilt.
    pub results: Vec<FileId>,
    /// Stands for everything that must exist before code that includes its headers is compiled.
    pub headers_ready: Option<FileId>,
    /// Stands for all of it, and all that it depends on.
    pub done: Option<FileId>,
}

pub struct Planner<'a> {
    pub request: &'a Request<'a>,
    pub view: &'a View<'a>,
    pub diagnostics: &'a mut Diagnostics,
    pub graph: Graph,
    /// Indexed like the workspace's projects.
    pub planned: Vec<Planned>,
    pub custom_steps: FxHashMap<&'a LogicalPath, &'a CustomStep>,
    /// Where each step was asked for: pairs of a first step and a place, in order.
    pub origins: Vec<(usize, &'a Place)>,
    /// Stands for every translated file. Any project may include any of them.
    pub translations: Option<FileId>,
    pub repackaged: Option<FileId>,
    alias_rule: RuleId,
}

impl<'a> Planner<'a> {
    pub fn new(request: &'a Request<'a>, diagnostics: &'a mut Diagnostics) -> Self {
        let Request { layout, view, .. } = *request;
        let is_merged = view.strategy() == Strategy::Merged;
        let hidden = view.hidden_files().into_iter();
        let mut graph = Graph {
            directory: layout.build.clone(),
            environment: request.toolchain.environment.clone(),
            link_directory: is_merged.then(|| layout.spell(&layout.merged_tree()).into()),
            hidden_files: hidden
                .map(|(loser, winner)| (loser.into(), winner.into()))
                .collect(),
            ..Graph::default()
        };
        let files: usize = request
            .workspace
            .projects()
            .iter()
            .map(|p| p.files.len() + 2)
            .sum();
        graph.files.reserve(2 * files);
        graph.steps.reserve(files);
        Self {
            request,
            view,
            diagnostics,
            alias_rule: graph.add_rule(Rule::new(RuleKind::Alias, "", Vec::new())),
            graph,
            planned: Vec::new(),
            custom_steps: FxHashMap::default(),
            origins: Vec::new(),
            translations: None,
            repackaged: None,
        }
    }

    pub fn plan(mut self) -> Graph {
        self.add_translations();
        if self.request.translation.only {
            self.graph.always.extend(self.translations);
            return self.graph;
        }
        let exporter = self.exporter();
        // Steps are added in order, so the other cores have time for the export.
        let ((), source_files) = rayon::join(
            || self.plan_projects(),
            || Prepared::new(exporter.source_files()),
        );
        if !self.diagnostics.has_errors() {
            self.add_export(source_files);
            let checked = self.check();
            self.diagnostics.keep(checked);
        }
        self.graph
    }

    fn plan_projects(&mut self) {
        self.add_repackaging();
        for id in self.request.workspace.ids() {
            let planned = self.plan_project(id);
            self.planned
                .push(self.diagnostics.keep(planned).unwrap_or_default());
        }
    }

    pub fn unit(&self, id: ProjectId) -> Option<Unit<'a>> {
        let project = &self.request.workspace[id];
        let index = project.variant_index(self.request.configuration)?;
        Some(Unit {
            id,
            project,
            variant: &project.variants[index],
            index,
        })
    }

    /// A project that lacks the configuration is not built.
    fn plan_project(&mut self, id: ProjectId) -> Result<Planned> {
        let Request {
            workspace,
            configuration,
            layout,
            tree,
            ..
        } = *self.request;
        let project = &workspace[id];
        let Some(unit) = self.unit(id) else {
            return match project.prebuilt.is_some() && project.kind.is_library() {
                true => Err(project.not_released(configuration, layout, tree)),
                false => Ok(Planned::default()),
            };
        };
        self.origins.push((self.graph.steps.len(), &project.place));
        let os = self.request.toolchain.os;
        let mut planned = Planned {
            binaries: project.existing_binaries(unit.variant, os, layout, tree)?,
            has_cxx: project.has_cxx(unit.index),
            ..Planned::default()
        };
        let before = self.prerequisites(unit)?;
        let mut generated = Vec::new();
        if project.prebuilt.is_none() {
            generated = self.add_generating_steps(unit, &before)?;
        }
        let all_before = generated.iter().chain(&before).copied().collect();
        planned.headers_ready = self.alias("ready", &project.name, all_before);
        if project.kind == TargetKind::Utility {
            if project.prebuilt.is_none() {
                generated.extend(self.add_utility_events(unit, &planned, &generated)?);
            }
            planned.results = generated;
        } else if let Some(binaries) = planned.binaries.clone() {
            planned.results = vec![self.file(&binaries.file)];
            if project.prebuilt.is_none() {
                planned.objects = self.add_compiles(unit, &planned)?;
                self.add_link(unit, &planned, &binaries)?;
            }
        }
        let dependencies = workspace
            .dependencies(id)
            .flat_map(|(to, _)| self.planned[to.0].done);
        let everything = planned.results.iter().copied().chain(planned.headers_ready);
        planned.done = self.alias(
            "done",
            &project.name,
            everything.chain(dependencies).collect(),
        );
        self.graph.targets.push(Target {
            name: project.name.clone(),
            files: planned.done.into_iter().collect(),
        });
        Ok(planned)
    }

    /// What has to be built before anything of this project. A library need not be linked for
    /// its users to be compiled.
    fn prerequisites(&self, unit: Unit) -> Result<Vec<FileId>> {
        let Request {
            workspace,
            configuration,
            ..
        } = *self.request;
        let mut files = Vec::new();
        for (to, dependency) in workspace.dependencies(unit.id) {
            let (other, planned) = (&workspace[to], &self.planned[to.0]);
            let is_linked = dependency.kind != DependencyKind::Order && other.kind.is_library();
            if is_linked && other.prebuilt.is_none() && other.variant(configuration).is_none() {
                let has: Vec<_> = other
                    .variants
                    .iter()
                    .map(|v| v.configuration.to_string())
                    .collect();
                let message = format!("`{}` has no configuration `{configuration}`", other.name);
                return Err(Diagnostic::error(message)
                    .at(&dependency.place)
                    .note(format!("it has: {}", has.join(", "))));
            }
            files.extend(if is_linked {
                planned.headers_ready
            } else {
                planned.done
            });
        }
        Ok(files)
    }

    /// One name for many files, so that long chains of projects stay linear in size.
    pub fn alias(&mut self, group: &str, name: &str, mut files: Vec<FileId>) -> Option<FileId> {
        files.sort_unstable();
        files.dedup();
        if files.len() <= 1 {
            return files.pop();
        }
        let alias = self.graph.file(format!(".xcpp/{group}/{name}"));
        self.graph
            .add_step(self.alias_rule, name, files, vec![alias]);
        Some(alias)
    }

    /// An absolute path, as commands spell it.
    pub fn spell(&self, path: &Utf8Path) -> String {
        self.request.layout.spell(path).into()
    }

    pub fn file(&mut self, path: &Utf8Path) -> FileId {
        self.graph.file(self.spell(path))
    }

    /// The words that start a program, which becomes an input of the rule.
    pub fn use_program(
        &mut self,
        program: &Result<Executable>,
        rule: &mut Rule,
    ) -> Result<Vec<String>> {
        let program = program.as_ref().map_err(Diagnostic::clone)?;
        rule.inputs
            .extend(program.files.iter().map(|file| self.graph.file(file)));
        Ok(program.words.clone())
    }

    /// A step that gives a file a text that is already known.
    pub fn add_text(&mut self, path: &str, text: String) -> FileId {
        let rule = Rule::new(RuleKind::Update, "write", vec![Command::Write(text)]);
        let (rule, file) = (self.graph.add_rule(rule), self.graph.file(path));
        self.graph.add_step(rule, path, Vec::new(), vec![file]);
        file
    }

    /// Replaces IDE macros.
    pub fn expand(&self, unit: Unit, text: &str, place: &Place) -> Result<String> {
        if !text.contains("$(") {
            return Ok(text.to_owned());
        }
        let Request {
            workspace,
            layout,
            toolchain,
            ..
        } = *self.request;
        let binaries = unit.project.binaries(unit.variant, toolchain.os, layout);
        let values = ide_macros::Values {
            workspace: &workspace.name,
            project: unit.project,
            configuration: &unit.variant.configuration,
            binaries: binaries.as_ref(),
            build_directory: &layout.build,
        };
        values.expand_at(text, place)
    }

    pub fn object_directory(&self, unit: Unit) -> String {
        unit.project.object_directory(self.request.configuration)
    }
}
