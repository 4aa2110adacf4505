//! From the model to the outline.

mod commands;
mod general;
mod items;
mod linking;
mod overlay;
mod solution;
mod words;

use crate::outline::{Member, Project, Script, Settings};
use crate::text::backslashed;
use crate::{Format, Options};
use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;
use xcpp_model::{Layout, Os, ProjectId, TargetKind, Tool, Workspace};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, LogicalPath, VirtualTree, paths};

/// What all projects share.
pub struct Context<'a> {
    format: Format,
    workspace: &'a Workspace,
    tree: &'a VirtualTree,
    layout: &'a Layout,
    options: Options,
    merged_tree: Utf8PathBuf,
    /// The folders of the artefacts and the roots, each with the way there from the build directory.
    ways: Vec<(&'a str, String)>,
    /// Indexed like the workspace's projects, and then like their variants.
    libraries: Vec<OnceLock<Vec<Option<linking::Library>>>>,
    /// For the output of a custom step, the first project that has the step.
    makers: FxHashMap<&'a LogicalPath, ProjectId>,
    /// The files that are read from the merged tree, and every directory above them.
    merged: FxHashSet<LogicalPath>,
    includes: overlay::IncludeCache,
}

/// One project on its way to an outline.
struct Lowering<'a> {
    context: &'a Context<'a>,
    member: &'a Member<'a>,
    project: &'a xcpp_model::Project,
    /// The position among the project's variants of each of the member's configurations.
    variants: Vec<usize>,
    /// Include directories that lead from a file to its siblings in other roots.
    sibling_directories: Vec<String>,
}

impl<'a> Context<'a> {
    pub fn new(
        format: Format,
        workspace: &'a Workspace,
        tree: &'a VirtualTree,
        layout: &'a Layout,
        options: Options,
    ) -> Result<Self> {
        let makers = workspace.step_makers(|project| {
            project
                .variants
                .iter()
                .any(|variant| variant.configuration.suits(Os::Windows))
        })?;
        let translated = workspace
            .translated_files()
            .into_keys()
            .filter(|_| options.merged_tree);
        let merged = (makers.keys().copied().chain(translated))
            .flat_map(|path| std::iter::successors(Some(path.clone()), LogicalPath::parent))
            .collect();
        let folders = [&layout.build, &layout.export, &layout.include, &layout.lib];
        let ways = folders.into_iter().chain(tree.roots()).map(|folder| {
            (
                folder.as_str(),
                backslashed(paths::relative(&layout.build, folder).as_str()),
            )
        });
        Ok(Self {
            format,
            workspace,
            tree,
            layout,
            options,
            merged_tree: layout.merged_tree(),
            ways: ways.collect(),
            libraries: workspace.ids().map(|_| OnceLock::new()).collect(),
            makers,
            merged,
            includes: overlay::IncludeCache::default(),
        })
    }

    pub fn project(
        &'a self,
        member: &'a Member,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Project<'a>> {
        let project = &self.workspace[member.id];
        let variants = member
            .configurations
            .iter()
            .flat_map(|c| project.variant_index(c));
        let mut lowering = Lowering {
            context: self,
            member,
            project,
            variants: variants.collect(),
            sibling_directories: Vec::new(),
        };
        lowering.sibling_directories = lowering.follow_includes(warnings);
        let settings = lowering
            .variants
            .iter()
            .map(|&variant| lowering.settings(variant, warnings));
        let settings = settings.collect::<Result<Vec<_>>>()?;
        let mut items = lowering.items(&settings, warnings)?;
        let side_files = lowering.attach_steps(&mut items, &settings)?;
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

    /// The file that is read for `path`. What does not exist yet will be generated.
    fn file(&self, path: &LogicalPath) -> String {
        let winner =
            (!self.merged.contains(path)).then(|| self.tree.find_file(&path.clone().into()));
        self.spell(
            &winner
                .flatten()
                .unwrap_or_else(|| path.under(&self.merged_tree)),
        )
    }

    fn location(&self, location: &Location) -> String {
        match location {
            Location::Logical(path) => self.file(path),
            Location::Physical(path) => self.spell(path),
        }
    }

    /// `path` in each root, whether or not it exists there yet.
    fn directories(&self, path: &LogicalPath) -> impl Iterator<Item = String> {
        let generated = self.merged.contains(path).then_some(&self.merged_tree);
        let roots = generated.into_iter().chain(self.tree.roots());
        roots.map(|root| self.spell(&path.under(root)))
    }
}

impl<'a> Lowering<'a> {
    fn settings(&self, index: usize, warnings: &mut Vec<Diagnostic>) -> Result<Settings<'a>> {
        let variant = &self.project.variants[index];
        let binaries = self
            .project
            .binaries(variant, Os::Windows, self.context.layout);
        let binaries = binaries.filter(|_| self.member.kind != TargetKind::Utility);
        let mut settings = Settings {
            configuration: &variant.configuration,
            general: self.general(variant, binaries.as_ref())?,
            target: binaries
                .as_ref()
                .and_then(|b| b.file.file_name())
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
        if let Some(binaries) = &binaries {
            settings.compiler = self.compiler_words(&variant.compiler, self.main_language());
            settings.resource_compiler =
                self.words(Tool::ResourceCompiler, variant.resource_compiler.iter());
            self.link(index, binaries, &mut settings, warnings);
        }
        if self.project.prebuilt.is_none() {
            self.add_events(variant, &mut settings, warnings)?;
        }
        Ok(settings)
    }
}
