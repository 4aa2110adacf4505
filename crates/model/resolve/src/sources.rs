//! Which files of a project are compiled, and with which flags.

use crate::{Flag, Precompiled, Resolved, Unit};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::sync::Arc;
use xcpp_model::{
    FileKind, Language, Os, ProjectFile, Role, Setting, SwitchList, TargetKind, Tool,
};
use xcpp_source::{Diagnostic, Result};

/// Which tool compiles a file, and as what.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SourceKind {
    Code(Language),
    /// For the assembler of GCC and Clang.
    Assembly,
    Resource,
}

impl SourceKind {
    pub fn tool(self) -> Tool {
        match self {
            Self::Resource => Tool::ResourceCompiler,
            _ => Tool::Compiler,
        }
    }

    /// The language whose switches it gets.
    pub fn language(self) -> Language {
        match self {
            Self::Code(language) => language,
            _ => Language::C,
        }
    }
}

/// A file that becomes an object.
pub struct Source<'a> {
    pub file: &'a ProjectFile,
    /// Its position among the project's files.
    pub position: usize,
    /// A position in [`Compilation::groups`].
    pub group: usize,
}

/// What some sources have in common.
pub struct Group {
    pub kind: SourceKind,
    /// The same for groups whose switches were written alike, apart from `/Yc` for `/Yu`.
    /// Zero for the project's own compiler switches.
    pub switch_set: usize,
    /// In the order written.
    pub flags: Vec<Flag>,
    pub precompiled: Option<Precompiled>,
}

impl Group {
    /// The flags for a backend that names objects, languages and precompiled headers by itself.
    /// Forced includes are among them.
    pub fn ordinary_flags(&self) -> impl Iterator<Item = &Flag> {
        self.flags.iter().filter(|flag| flag.is_ordinary())
    }
}

/// All that one project compiles.
#[derive(Default)]
pub struct Compilation<'a> {
    /// In the order of the project's files, which is also the order of their objects in a link.
    pub sources: Vec<Source<'a>>,
    pub groups: Vec<Group>,
}

/// The distinct lists of switches in a project, each with its tool.
struct SwitchSets<'a> {
    project_wide: &'a SwitchList,
    known: Vec<(Tool, Cow<'a, SwitchList>)>,
}

impl<'a> SwitchSets<'a> {
    #[expect(clippy::ptr_arg, reason = "a borrowed list is kept without a copy")]
    fn position_of(&mut self, tool: Tool, list: &Cow<'a, SwitchList>) -> usize {
        let header = |list| crate::precompiled::header_name(list, self.project_wide);
        let is_compared = |setting: &&Arc<Setting>| {
            !matches!(setting.switch.role(), Role::CreatePch | Role::UsePch)
        };
        let is_same = |other: &SwitchList| {
            let [left, right] = [other, &**list].map(|list| {
                list.iter()
                    .filter(is_compared)
                    .map(|s| (&s.switch, s.language))
            });
            std::ptr::eq(other, &**list) || left.eq(right)
        };
        let found = self.known.iter().position(|(its_tool, other)| {
            *its_tool == tool && is_same(other) && header(other) == header(list)
        });
        found.unwrap_or_else(|| {
            self.known.push((tool, list.clone()));
            self.known.len() - 1
        })
    }
}

impl<'a> Resolved<'a> {
    /// Whether the file becomes an object. Only Windows has resources.
    pub(crate) fn compiles(&self, unit: &Unit, file: &ProjectFile) -> bool {
        unit.project.compiles(file, unit.index)
            && (file.kind != FileKind::Resource || self.dialect.os == Os::Windows)
    }

    /// Empty for a utility and for a prebuilt project.
    pub fn compilation(&self, unit: &Unit<'a>) -> Result<Compilation<'a>> {
        self.warn_of_foreign_sources(unit);
        let (project, own) = (unit.project, &unit.variant.compiler);
        let mut compilation = Compilation::default();
        let mut sets = SwitchSets {
            project_wide: own,
            known: vec![(Tool::Compiler, Cow::Borrowed(own))],
        };
        // One line of a project gives the same rules to every file that it matches.
        let mut by_rules = FxHashMap::default();
        let mut by_switches = FxHashMap::default();
        let files = project.files.iter().enumerate();
        for (position, file) in files.filter(|(_, file)| self.compiles(unit, file)) {
            let rules = (
                file.kind,
                Vec::from_iter(file.rules.iter().map(Arc::as_ptr)),
            );
            let mut group = by_rules.get(&rules).copied();
            if group.is_none() {
                let switches = project.switches_for(file, unit.index);
                let kind = match file.language(&switches) {
                    Some(language) => SourceKind::Code(language),
                    None if file.kind == FileKind::Resource => SourceKind::Resource,
                    None => SourceKind::Assembly,
                };
                let switch_set = sets.position_of(kind.tool(), &switches);
                let key = (kind, switch_set, switches.has(Role::CreatePch));
                let found = *by_switches.entry(key).or_insert(compilation.groups.len());
                if found == compilation.groups.len() {
                    let mut flags = self.flags_for(unit, kind, &switches)?;
                    let precompiled = self.precompiled(unit, (file, kind), &switches, &mut flags);
                    compilation.groups.push(Group {
                        kind,
                        switch_set,
                        flags,
                        precompiled,
                    });
                }
                by_rules.insert(rules, found);
                group = Some(found);
            }
            compilation.sources.extend(group.map(|group| Source {
                file,
                position,
                group,
            }));
        }
        Ok(compilation)
    }

    /// The flags that a source of this kind would get if it had no switches of its own.
    pub fn project_flags(&self, unit: &Unit, kind: SourceKind) -> Result<Vec<Flag>> {
        self.flags_for(unit, kind, unit.variant.switches(kind.tool()))
    }

    pub(crate) fn flags_for(
        &self,
        unit: &Unit,
        kind: SourceKind,
        switches: &SwitchList,
    ) -> Result<Vec<Flag>> {
        let settings = switches
            .iter()
            .chain(switches.dropped().iter().map(|(old, _)| old));
        // What the user says about `_DEBUG` beats what the run-time library implies.
        let is_overruled = |setting: &Setting| {
            setting.switch.role() == Role::DebugRuntime
                && !self.dialect.is_msvc_style()
                && settings
                    .clone()
                    .any(|other| other.switch.macro_name() == Some("_DEBUG"))
        };
        let implied = self.implied_by_general_settings(unit);
        let mut flags = Vec::with_capacity(switches.len());
        for setting in switches.iter().chain(&implied) {
            if setting.applies_to(kind.language()) && !is_overruled(setting) {
                self.push_flags(unit, (kind.tool(), kind.language()), setting, &mut flags)?;
            }
        }
        if unit.project.searches_roots && kind.tool() == Tool::Compiler {
            self.search_roots_last(switches, &mut flags);
        }
        Ok(flags)
    }

    /// Unless the project has said where they come, or that they do not. With GCC's options they even
    /// come after the system's directories, so that no file of the tree can hide a header of that.
    fn search_roots_last(&self, switches: &SwitchList, flags: &mut Vec<Flag>) {
        let top = xcpp_tree::LogicalPath::root();
        let mut settings = switches
            .iter()
            .chain(switches.dropped().iter().map(|(old, _)| old));
        if settings.any(|setting| setting.switch.role() == Role::Include && matches!(setting.switch.value(), Some(xcpp_model::Value::Logical(path)) if path.is_root())) { return; }
        flags.extend(self.view.directories(&top).into_iter().map(|directory| {
            if self.dialect.is_msvc_style() {
                Flag::Known {
                    def: xcpp_switches::with_role(Tool::Compiler, Role::Include),
                    template: None,
                    argument: Some(crate::Argument::InTree(top.clone(), directory)),
                }
            } else {
                Flag::Native(vec![format!("-idirafter{directory}")])
            }
        }));
    }

    /// A source in another language is fine as the input of a custom step.
    fn warn_of_foreign_sources(&self, unit: &Unit) {
        let project = unit.project;
        let is_foreign = |file: &&ProjectFile| {
            matches!(file.kind, FileKind::Foreign(_)) && !file.is_excluded(unit.index)
        };
        let mut files = project.files.iter().filter(is_foreign).peekable();
        if !unit.is_built() || project.kind == TargetKind::Utility || files.peek().is_none() {
            return;
        }
        let steps = self
            .workspace
            .projects()
            .iter()
            .flat_map(|p| p.steps_in(self.configuration));
        let inputs = FxHashSet::from_iter(steps.flat_map(|step| &step.inputs));
        for file in files.filter(|file| !inputs.contains(&file.path)) {
            if let FileKind::Foreign(language) = file.kind {
                let message = format!(
                    "`{}` is not compiled: by its name it is {language}",
                    file.path
                );
                let warning = Diagnostic::warning(message).at(&file.place);
                self.warn(unit, warning.help(project.advice.leave_file_out));
            }
        }
    }
}
