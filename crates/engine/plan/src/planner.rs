//! Goes through the projects in dependency order, adding each one's steps to the graph.

use crate::export::ManifestFile;
use crate::{Goal, Request};
use camino::Utf8Path;
use xcpp_graph::{Command, FileId, Graph, Rule, RuleId, RuleKind, Target};
use xcpp_model::{Binaries, ProjectId, TargetKind};
use xcpp_resolve::{Flag, Resolved, Strategy, Unit, Wait};
use xcpp_source::{Diagnostic, Diagnostics, Place, Result};
use xcpp_toolchains::Executable;

/// What later projects need to know about one that is planned.
#[derive(Default)]
pub struct Planned {
    pub objects: Vec<FileId>,
    /// Files that change when it is rebuilt.
    pub results: Vec<FileId>,
    /// Stands for everything that must exist before code that includes its headers is compiled.
    pub headers_ready: Option<FileId>,
    /// Stands for all of it, and all that it depends on.
    pub done: Option<FileId>,
}

pub struct Planner<'a> {
    pub request: &'a Request<'a>,
    pub resolved: &'a Resolved<'a>,
    pub diagnostics: &'a mut Diagnostics,
    pub graph: Graph,
    /// Indexed like the workspace's projects.
    pub planned: Vec<Planned>,
    /// Where each step was asked for: pairs of a first step and a place, in order.
    pub origins: Vec<(usize, &'a Place)>,
    /// Stands for every translated file. Any project may include any of them.
    pub translations: Option<FileId>,
    pub repackaged: Option<FileId>,
    alias_rule: RuleId,
}

impl<'a> Planner<'a> {
    pub fn new(request: &'a Request<'a>, diagnostics: &'a mut Diagnostics) -> Self {
        let Resolved {
            workspace,
            layout,
            view,
            ..
        } = *request.resolved;
        let is_merged = view.strategy == Strategy::Merged;
        let hidden = view.hidden_files().into_iter();
        let mut graph = Graph {
            directory: layout.build.clone(),
            environment: request.toolchain.environment.clone(),
            roots: view.tree.roots().to_vec(),
            other_folders: vec![layout.export.clone(), layout.lib.clone()],
            xcpp: request.xcpp.to_string(),
            is_portable: request.is_portable,
            has_copies: view.has_copies(),
            // Coverage notes and counts, and debug information that is split off.
            by_products: [".gcno", ".gcda", ".dwo"]
                .map(|ending| (".o".to_owned(), ending.to_owned()))
                .into(),
            link_directory: is_merged.then(|| layout.spell(&view.directory).into()),
            hidden_files: hidden
                .map(|(loser, winner)| (loser.into(), winner.into()))
                .collect(),
            ..Graph::default()
        };
        let files: usize = workspace.projects().iter().map(|p| p.files.len() + 2).sum();
        graph.files.reserve(2 * files);
        graph.steps.reserve(files);
        Self {
            request,
            resolved: request.resolved,
            diagnostics,
            alias_rule: graph.add_rule(Rule::new(RuleKind::Alias, "", Vec::new())),
            graph,
            planned: Vec::new(),
            origins: Vec::new(),
            translations: None,
            repackaged: None,
        }
    }

    pub fn plan(mut self) -> Graph {
        self.add_translations();
        if self.request.goal == Goal::Translations {
            self.graph.always.extend(self.translations);
            return self.graph;
        }
        let exporter = self.exporter();
        // Steps are added in order, so the other cores have time for the export.
        let ((), source_files) = rayon::join(
            || self.plan_projects(),
            || ManifestFile::new(exporter.source_files()),
        );
        if !self.diagnostics.has_errors() {
            self.add_loaded_libraries();
            self.add_export(source_files);
            let checked = self.add_tests().and_then(|()| self.check());
            self.diagnostics.keep(checked);
        }
        self.graph
    }

    fn plan_projects(&mut self) {
        self.add_repackaging();
        self.add_host_tools();
        for id in self.resolved.workspace.ids() {
            let planned = self.plan_project(id);
            self.planned
                .push(self.diagnostics.keep(planned).unwrap_or_default());
        }
    }

    /// A project that lacks the configuration is not built.
    fn plan_project(&mut self, id: ProjectId) -> Result<Planned> {
        let resolved = self.resolved;
        let project = &resolved.workspace[id];
        let Some(unit) = resolved.unit(id) else {
            if project.prebuilt.is_some() && project.kind.is_library() {
                return Err(project.not_released(
                    resolved.configuration,
                    resolved.layout,
                    resolved.view.tree,
                ));
            }
            return Ok(Planned::default());
        };
        if let Some(error) = unit
            .not_released
            .clone()
            .or_else(|| resolved.missing_library(unit))
        {
            return Err(error);
        }
        self.origins.push((self.graph.steps.len(), &project.place));
        let prerequisites = resolved.prerequisites(unit);
        let before = Vec::from_iter(prerequisites.iter().filter_map(|(to, wait)| match wait {
            Wait::Headers => self.planned[to.0].headers_ready,
            Wait::Everything => self.planned[to.0].done,
        }));
        let mut generated = self.add_generating_steps(unit, &before)?;
        let mut planned = Planned {
            headers_ready: self.alias("ready", &project.name, [&generated[..], &before].concat()),
            ..Planned::default()
        };
        if let Some(binaries) = &unit.binaries {
            planned.results = vec![self.file(&binaries.file)];
        } else {
            generated.extend(self.add_utility_events(unit, &planned, &generated)?);
            planned.results = generated;
        }
        if unit.is_built() && project.kind != TargetKind::Utility {
            let after = Vec::from_iter(planned.headers_ready.into_iter().chain(self.translations));
            planned.objects = self.add_compiles(unit, &after)?;
            self.add_link(unit, &planned)?;
        }
        let dependencies = prerequisites.keys().flat_map(|to| self.planned[to.0].done);
        let everything = planned.results.iter().copied().chain(planned.headers_ready);
        planned.done = self.alias(
            "done",
            &project.name,
            everything.chain(dependencies).collect(),
        );
        self.graph.targets.push(Target {
            name: project.name.clone(),
            files: planned.done.into_iter().collect(),
            is_default: resolved.is_default(id),
        });
        Ok(planned)
    }

    /// A user's command that gets a binary may run it. The binary stays as it is when only the code
    /// of a shared library changes, so those libraries are inputs too.
    fn add_loaded_libraries(&mut self) {
        let (resolved, graph) = (self.resolved, &self.graph);
        let scripts = Vec::from_iter(
            graph
                .steps
                .iter()
                .filter(|step| graph[step.rule].kind == RuleKind::Script),
        );
        if scripts.is_empty() {
            return;
        }
        let binary_of = |id: ProjectId| {
            resolved
                .unit(id)?
                .binaries
                .as_ref()
                .and(self.planned[id.0].results.first().copied())
        };
        let projects = rustc_hash::FxHashMap::from_iter(
            resolved
                .workspace
                .ids()
                .filter_map(|id| Some((binary_of(id)?, id))),
        );
        let mut more = Vec::new();
        for step in scripts {
            let given = indexmap::IndexSet::<_>::from_iter(graph.inputs_of(step));
            let linked = given
                .iter()
                .flat_map(|file| projects.get(file))
                .flat_map(|&id| resolved.workspace.link_closure(id, resolved.configuration));
            let shared =
                linked.filter(|&id| resolved.workspace[id].kind == TargetKind::SharedLibrary);
            let files = indexmap::IndexSet::<_>::from_iter(shared.filter_map(binary_of));
            more.extend(
                files
                    .difference(&given)
                    .filter(|file| !step.outputs.contains(file))
                    .map(|&file| (step.rule, file)),
            );
        }
        more.into_iter()
            .for_each(|(rule, file)| self.graph.rules[rule.0 as usize].inputs.push(file));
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
        self.resolved.layout.spell(path).into()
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
        for file in &program.files {
            let file = self.graph.file(file);
            self.graph.programs.insert(file);
            rule.inputs.push(file);
        }
        Ok(program.words.clone())
    }

    /// A step that gives a file a text that is already known.
    pub fn add_text(&mut self, path: &str, text: String) -> FileId {
        let rule = Rule::new(
            RuleKind::Update,
            "write",
            vec![Command::Write(text.into_bytes())],
        );
        let (rule, file) = (self.graph.add_rule(rule), self.graph.file(path));
        self.graph.add_step(rule, path, Vec::new(), vec![file]);
        file
    }

    pub fn words<'f>(&self, flags: impl IntoIterator<Item = &'f Flag>) -> Vec<String> {
        let mut words = Vec::new();
        for flag in flags {
            flag.push_words(&mut words, |argument| argument.spell(self.resolved.layout));
        }
        if self.graph.is_portable {
            self.name_through_links(&mut words);
        }
        words
    }

    pub fn is_msvc_style(&self) -> bool {
        self.resolved.dialect.is_msvc_style()
    }

    pub fn binaries_of(&self, id: ProjectId) -> &'a Binaries {
        let binaries = self
            .resolved
            .unit(id)
            .and_then(|unit| unit.binaries.as_ref());
        binaries.expect("a resolved link or command names only projects that have binaries")
    }

    pub fn object_directory(&self, unit: &Unit) -> String {
        unit.project.object_directory(self.resolved.configuration)
    }
}
