//! From the resolved configurations to the outline.

mod commands;
mod general;
mod items;
mod linking;
mod overlay;
mod solution;
mod words;

pub use linking::failure;

use crate::outline::{Member, Project, Script, Settings};
use crate::text::backslashed;
use crate::{Format, Request};
use camino::Utf8Path;
use xcpp_model::{TargetKind, Tool};
use xcpp_resolve::{Compilation, Resolved, SourceKind, Unit};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;

/// What all projects share.
pub struct Context<'a> {
    request: &'a Request<'a>,
    format: Format,
    resolved: &'a [Resolved<'a>],
    /// The folders of the artefacts and the roots, each with the way there from the build directory.
    ways: Vec<(&'a str, String)>,
    includes: overlay::IncludeCache,
}

/// One project in one of its configurations.
struct Variant<'a> {
    context: &'a Context<'a>,
    resolved: &'a Resolved<'a>,
    unit: &'a Unit<'a>,
    compilation: Compilation<'a>,
    /// Include directories that lead from a file to its siblings in other roots.
    sibling_directories: Vec<String>,
}

impl<'a> Context<'a> {
    pub fn new(request: &'a Request<'a>, resolved: &'a [Resolved<'a>]) -> Self {
        let layout = request.layout;
        let folders = [&layout.build, &layout.export, &layout.include, &layout.lib];
        let ways = folders
            .into_iter()
            .chain(request.tree.roots())
            .map(|folder| {
                (
                    folder.as_str(),
                    backslashed(paths::relative(&layout.build, folder).as_str()),
                )
            });
        Self {
            request,
            format: request.format,
            resolved,
            ways: ways.collect(),
            includes: overlay::IncludeCache::default(),
        }
    }

    pub fn project(
        &'a self,
        member: &'a Member,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Project<'a>> {
        let project = &self.request.workspace[member.id];
        let mut variants = Vec::new();
        for &configuration in &member.configurations {
            let resolved = self
                .resolved
                .iter()
                .find(|resolved| resolved.configuration == configuration);
            if let Some(resolved) = resolved
                && let Some(unit) = resolved.unit(member.id)
            {
                variants.push(Variant {
                    context: self,
                    resolved,
                    unit,
                    compilation: resolved.compilation(unit)?,
                    sibling_directories: Vec::new(),
                });
            }
        }
        let siblings = self.follow_includes(&variants, warnings);
        for variant in &mut variants {
            let directories = siblings
                .iter()
                .flat_map(|path| variant.resolved.view.directories(path));
            variant.sibling_directories = directories.map(|path| self.spell(&path)).collect();
        }
        let main_kind = items::main_kind(project);
        let settings = variants
            .iter()
            .map(|variant| variant.settings(member.kind, main_kind, warnings));
        let settings = settings.collect::<Result<Vec<_>>>()?;
        let mut side_files = Vec::new();
        let mut items = items::items(&variants, &settings, member.kind, warnings)?;
        items.extend(items::empty_source(&variants, &mut side_files)?);
        commands::attach_steps(&variants, &mut items, &mut side_files)?;
        Ok(Project {
            member,
            settings,
            items,
            tool_files: project
                .tool_files
                .iter()
                .map(|path| backslashed(path))
                .collect(),
            side_files,
        })
    }

    /// An absolute path as a project names it. The way to a root or to the artefacts is
    /// relative, so that they can be moved together, also to another machine.
    fn spell(&self, path: &Utf8Path) -> String {
        let path = path.as_str();
        let found = self.ways.iter().find_map(|(folder, way)| {
            let rest = path.strip_prefix(folder)?;
            (rest.is_empty() || rest.starts_with('/')).then_some((way.as_str(), rest))
        });
        match found {
            Some((".", rest)) if !rest.is_empty() => backslashed(&rest[1..]),
            Some((way, rest)) => [way, &backslashed(rest)].concat(),
            None => backslashed(path),
        }
    }
}

impl<'a> Variant<'a> {
    /// `kind` is what the solution shows the project as. The compiler's switches are those of
    /// `main_kind`.
    fn settings(
        &self,
        kind: TargetKind,
        main_kind: SourceKind,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Settings<'a>> {
        let (resolved, unit) = (self.resolved, self.unit);
        let binaries = unit
            .binaries
            .as_ref()
            .filter(|_| kind != TargetKind::Utility);
        let mut settings = Settings {
            configuration: resolved.configuration,
            general: self.general(kind, binaries)?,
            target: binaries
                .and_then(|binaries| binaries.file.file_name())
                .map(str::to_owned),
            compiler: Vec::new(),
            resource_compiler: Vec::new(),
            linker: Vec::new(),
            links_references: true,
            pre_build: Script::default(),
            pre_link: Script::default(),
            post_build: Script::default(),
            dll_directories: Vec::new(),
        };
        if let Some(binaries) = binaries {
            settings.compiler = match self
                .compilation
                .groups
                .iter()
                .find(|group| items::is_plain(group, main_kind))
            {
                Some(group) => self.words(Tool::Compiler, &group.flags),
                None => self.words(Tool::Compiler, &resolved.project_flags(unit, main_kind)?),
            };
            settings.resource_compiler = self.words(
                Tool::ResourceCompiler,
                &resolved.project_flags(unit, SourceKind::Resource)?,
            );
            self.link(binaries, &mut settings, warnings)?;
        }
        self.add_events(&mut settings, warnings)?;
        Ok(settings)
    }
}
