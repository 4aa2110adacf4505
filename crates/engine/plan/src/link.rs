//! The step that makes a project's binary. Its pre-link and post-build events are part of that
//! step, so an event may change the binary, and a failed event runs again.

use crate::planner::{Planned, Planner, Unit};
use camino::Utf8PathBuf;
use indexmap::IndexSet;
use xcpp_graph::{Command, FileId, Rule, RuleKind};
use xcpp_model::{
    Binaries, EventStage, FileKind, Os, ProjectId, Role, Setting, Switch, TargetKind,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{EntryKind, paths};

/// One link or archive, while its command is put together.
pub struct Link<'a, 'b> {
    pub unit: Unit<'a>,
    pub binaries: &'b Binaries,
    pub rule: Rule,
    pub outputs: Vec<FileId>,
    /// The projects to link, in order.
    pub closure: Vec<ProjectId>,
    pub has_cxx: bool,
}

impl<'a> Planner<'a> {
    pub fn add_link(
        &mut self,
        unit: Unit<'a>,
        planned: &Planned,
        binaries: &Binaries,
    ) -> Result<()> {
        let project = unit.project;
        let whole = self.request.workspace.linked_whole(unit.id);
        let whole = whole.iter().flat_map(|id| &self.planned[id.0].objects);
        let objects: Vec<_> = planned.objects.iter().chain(whole).copied().collect();
        let is_archive = project.kind == TargetKind::StaticLibrary;
        let closure = if is_archive {
            Vec::new()
        } else {
            self.request.workspace.link_closure(unit.id)
        };
        if objects.is_empty() && closure.is_empty() && !is_archive {
            return Err(
                Diagnostic::error(format!("`{}` has no source to compile", project.name))
                    .at(&project.place)
                    .help("list its sources, or make it a \"Utility Project\""),
            );
        }
        let verb = if is_archive { "archive" } else { "link" };
        let mut link = Link {
            unit,
            binaries,
            rule: Rule::new(RuleKind::Tool, verb, Vec::new()),
            outputs: binaries.all().map(|file| self.file(file)).collect(),
            has_cxx: planned.has_cxx || closure.iter().any(|id| self.planned[id.0].has_cxx),
            closure,
        };
        link.rule.after.extend(planned.headers_ready);
        // An event may need the shared libraries of releases, and this binary may take the place
        // of a repackaged one, which that step removes.
        link.rule.after.extend(self.repackaged);
        self.push_events(unit, EventStage::PreLink, &mut link.rule)?;
        let program = match (self.request.toolchain.is_msvc_style(), is_archive) {
            (false, true) => self.gnu_archive(&mut link)?,
            (false, false) => self.gnu_link(&mut link)?,
            (true, true) => self.msvc_archive(&mut link)?,
            (true, false) => self.msvc_link(&mut link)?,
        };
        link.rule.commands.push(Command::Run(program));
        let name = binaries.file.file_name().unwrap_or("");
        link.rule.commands.extend(
            binaries
                .plain_link
                .iter()
                .map(|plain| Command::SymbolicLink {
                    target: name.to_owned(),
                    link: self.spell(plain),
                }),
        );
        self.push_events(unit, EventStage::PostBuild, &mut link.rule)?;
        let rule = self.graph.add_rule(link.rule);
        let events = unit
            .variant
            .events
            .iter()
            .filter(|e| e.stage != EventStage::PreBuild);
        let subject = events.fold(name.to_owned(), |text, event| {
            text + ", " + &event.description
        });
        self.graph.add_step(rule, subject, objects, link.outputs);
        Ok(())
    }

    /// The files of the libraries in the closure, which become inputs.
    pub fn workspace_libraries(&mut self, link: &mut Link) -> Vec<String> {
        let binaries = link
            .closure
            .iter()
            .flat_map(|id| &self.planned[id.0].binaries);
        let words: Vec<_> = binaries
            .map(|binaries| self.spell(binaries.linkable()))
            .collect();
        link.rule
            .inputs
            .extend(words.iter().map(|word| self.graph.file(word)));
        words
    }

    /// The project's own linker switches, and then those that its libraries pass on.
    /// Of a library that is named twice the last mention stays, which serves both.
    pub fn link_settings(&self, link: &Link<'a, '_>) -> Vec<(Unit<'a>, &'a Setting)> {
        let workspace = self.request.workspace;
        let own = link
            .unit
            .variant
            .linker
            .iter()
            .map(|setting| (link.unit, &**setting));
        let passed_on = link
            .closure
            .iter()
            .flat_map(|&id| self.unit(id))
            .flat_map(|unit| {
                let settings =
                    workspace.passed_on_linker_settings(unit.id, self.request.configuration);
                settings.map(move |setting| (unit, &**setting))
            });
        let mut settings: Vec<_> = own.chain(passed_on).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        settings.reverse();
        settings.retain(|(_, setting)| match &setting.switch {
            Switch::Library(_) => seen.insert(setting.switch.to_string()),
            Switch::Gnu(words) if words[0] == "-pthread" => seen.insert(words[0].clone()),
            _ => true,
        });
        settings.reverse();
        settings
    }

    /// The `.def` files among the project's files, which become inputs.
    pub fn module_definitions(&mut self, link: &mut Link) -> Vec<String> {
        let is_windows = self.request.toolchain.os == Os::Windows;
        let files = link.unit.project.files.iter().filter(|file| {
            is_windows
                && file.kind == FileKind::ModuleDefinition
                && !file.is_excluded(link.unit.index)
        });
        let words: Vec<_> = files
            .map(|file| self.spell(&self.view.project_file(file)))
            .collect();
        link.rule
            .inputs
            .extend(words.iter().map(|word| self.graph.file(word)));
        words
    }

    /// Makes a file that the command names an input, if it exists or this build makes it.
    pub fn depend_if_present(&mut self, link: &mut Link, spelled: &str) -> Option<Utf8PathBuf> {
        let crate::Request { layout, tree, .. } = *self.request;
        let path = paths::resolve(&layout.build, spelled);
        let is_present = match path.strip_prefix(layout.merged_tree()) {
            Ok(logical) => xcpp_tree::LogicalPath::new(logical.as_str())
                .is_some_and(|logical| self.view.has_file(&logical.into())),
            Err(_) if layout.contains(&path) => {
                self.graph.files.contains(self.spell(&path).as_str())
            }
            Err(_) => tree.disk().probe(&path) == Some(EntryKind::File),
        };
        let file = is_present
            .then(|| self.file(&path))
            .filter(|file| !link.outputs.contains(file))?;
        link.rule.inputs.push(file);
        Some(path)
    }

    /// The directories of every `/LIBPATH` and `-L`.
    pub fn library_directories(&self, settings: &[(Unit, &Setting)]) -> Result<IndexSet<String>> {
        let mut directories = IndexSet::new();
        for &(unit, setting) in settings {
            match &setting.switch {
                Switch::Gnu(words) if words[0].starts_with("-L") => {
                    directories.insert(words.concat()[2..].to_owned());
                }
                switch if switch.role() == Role::LibraryPath => {
                    directories.extend(self.arguments(unit, setting)?);
                }
                _ => {}
            }
        }
        Ok(directories)
    }

    /// Declares the files that a switch makes the linker read or write.
    pub fn declare_files(&mut self, link: &mut Link, unit: Unit, setting: &Setting) -> Result<()> {
        let Switch::Known(def, _) = &setting.switch else {
            return Ok(());
        };
        for argument in self.arguments(unit, setting)? {
            let path = def.bare_argument(&argument);
            match def.role {
                Role::LinkerInput => _ = self.depend_if_present(link, path),
                Role::LinkerOutput => {
                    let path = paths::resolve(&self.request.layout.build, path);
                    // Outputs are removed before a link, so only our own folders qualify.
                    if self.request.layout.contains(&path) {
                        link.outputs.push(self.file(&path));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
