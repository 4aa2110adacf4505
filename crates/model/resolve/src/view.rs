//! Where a command finds the files and directories of the virtual tree.
//!
//! A compiler looks beside the including file first, so a list of include directories cannot make
//! `lower/a.cpp` read `upper/a.h`. With several roots, sources are therefore compiled inside the
//! merged tree: one real directory of symbolic links to the winning files, which also receives
//! generated files.

use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::Scope;
use xcpp_model::{
    Configuration, Layout, Os, OutputDirectory, ProjectFile, StepAction, Value, Workspace,
};
use xcpp_tree::{Location, LogicalPath, VirtualTree};

/// How commands reach the files of the virtual tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// They name the roots themselves. Exact only with one root and nothing generated.
    Roots,
    /// Compilers name the roots, and other commands run in the merged tree. For an IDE, which
    /// has to show the real files.
    RootsBesideMerged,
    /// They name paths in the merged tree.
    Merged,
    /// Is only ever asked for: `Merged`, even if the roots would do.
    AlwaysMerged,
}

/// What stands for a source in the merged tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Links,
    /// Those of C and C++ files name their originals in `#line`.
    Copies,
    /// For results that must not depend on where the originals are.
    ExactCopies,
}

impl Medium {
    /// Windows seldom allows symbolic links.
    pub const OF_HOST: Self = if cfg!(windows) {
        Self::Copies
    } else {
        Self::Links
    };
}

/// The virtual tree as the commands of one configuration see it.
pub struct View<'a> {
    pub tree: &'a VirtualTree,
    pub layout: &'a Layout,
    pub configuration: &'a Configuration,
    pub strategy: Strategy,
    pub medium: Medium,
    /// These two are filled only for copies: the files that generators read, and the names after `/Yu`.
    pub generator_inputs: FxHashSet<LogicalPath>,
    pub precompiled_headers: Vec<String>,
    /// The merged tree. Generated files are here under any strategy.
    pub directory: Utf8PathBuf,
    /// Files that the build makes in the merged tree.
    pub generated: FxHashSet<LogicalPath>,
    /// Binaries that have a logical path, with their real one.
    pub binaries: FxHashMap<LogicalPath, Utf8PathBuf>,
    /// Directories that projects name, and their ancestors.
    pub named: FxHashSet<LogicalPath>,
    /// Those of the generated files that steps make. The others are translations.
    made: FxHashSet<LogicalPath>,
    /// The ancestors of the generated files.
    above_generated: FxHashSet<LogicalPath>,
}

impl<'a> View<'a> {
    /// Takes the strategy `allowed` if the workspace needs a merged tree, and otherwise `Roots`.
    pub fn new(
        tree: &'a VirtualTree,
        workspace: &Workspace,
        layout: &'a Layout,
        (configuration, os): (&'a Configuration, Os),
        allowed: Strategy,
    ) -> Self {
        let projects = workspace.projects().iter();
        let steps = projects
            .clone()
            .flat_map(|project| project.steps_in(configuration));
        let variants = projects.flat_map(|project| &project.variants);
        let events = variants.clone().flat_map(|variant| &variant.events);
        // Tests write where they run, which must not be among the sources. An IDE runs none.
        let has_tests = allowed != Strategy::RootsBesideMerged && { variants }
            .any(|variant| !variant.tests.is_empty() && variant.configuration == *configuration);
        let commands = steps.clone().filter_map(|step| match &step.action {
            StepAction::Run(command) => Some(command),
            StepAction::Write(_) => None,
        });
        let runs_in_tree = has_tests
            || (commands.clone().chain(events.map(|event| &event.command)))
                .any(|command| command.directory.is_some());
        let mut generated = FxHashSet::from_iter(workspace.translated_files().into_keys().cloned());
        let translates = !generated.is_empty();
        let made = FxHashSet::from_iter(steps.flat_map(|step| &step.outputs).cloned());
        generated.extend(made.iter().cloned());
        let mut binaries = logical_binaries(workspace, layout, configuration, os);
        let (needs_links, is_shared) = if allowed == Strategy::RootsBesideMerged {
            // A solution has all configurations, and what xcpp itself writes for it is often the same in each.
            let mut all_steps = workspace
                .projects()
                .iter()
                .flat_map(|project| &project.custom_steps);
            let is_shared = !runs_in_tree
                && commands.count() == 0
                && all_steps.all(|step| step.scope == Scope::Everywhere);
            binaries.retain(|_, _| !is_shared);
            (translates || runs_in_tree, is_shared)
        } else {
            let is_written = runs_in_tree || !generated.is_empty();
            (
                is_written || tree.roots().len() > 1 || allowed == Strategy::AlwaysMerged,
                !is_written && binaries.is_empty(),
            )
        };
        let ancestors =
            |path: &LogicalPath| std::iter::successors(path.parent(), LogicalPath::parent);
        let mut view = Self {
            medium: Medium::Links,
            generator_inputs: FxHashSet::default(),
            precompiled_headers: Vec::new(),
            tree,
            layout,
            configuration,
            strategy: match allowed {
                Strategy::AlwaysMerged => Strategy::Merged,
                _ if needs_links => allowed,
                _ => Strategy::Roots,
            },
            directory: if is_shared {
                layout.shared_tree()
            } else {
                layout.tree_of(configuration)
            },
            above_generated: generated.iter().flat_map(ancestors).collect(),
            named: generated
                .iter()
                .chain(binaries.keys())
                .flat_map(ancestors)
                .collect(),
            generated,
            made,
            binaries,
        };
        if view.has_links() {
            view.collect_named_directories(workspace);
        }
        view.with_medium(Medium::OF_HOST, workspace)
    }

    /// In place of the host's usual one.
    pub fn with_medium(mut self, medium: Medium, workspace: &Workspace) -> Self {
        self.medium = medium;
        if medium == Medium::Copies && self.has_links() {
            let projects = workspace.projects().iter();
            let inputs = projects
                .clone()
                .flat_map(|project| &project.custom_steps)
                .flat_map(|step| &step.inputs);
            self.generator_inputs = inputs.filter_map(Location::logical).cloned().collect();
            let settings = projects
                .flat_map(|project| &project.variants)
                .flat_map(|variant| variant.compiler.with_role(xcpp_model::Role::UsePch));
            let names = std::collections::BTreeSet::from_iter(
                settings.filter_map(|setting| setting.switch.value()?.text()),
            );
            self.precompiled_headers = names
                .into_iter()
                .map(|name| name.replace('\\', "/"))
                .collect();
        }
        self
    }

    /// Whether an edit of a source reaches the merged tree only when xcpp runs.
    pub fn has_copies(&self) -> bool {
        self.has_links() && self.medium != Medium::Links
    }

    fn collect_named_directories(&mut self, workspace: &Workspace) {
        for project in workspace.projects() {
            self.name(project.directory.clone());
            for file in project.files.iter().flat_map(|file| file.path.logical()) {
                self.name(file.parent().unwrap_or_default());
            }
            for setting in project.variants.iter().flat_map(|v| v.compiler.iter()) {
                if let Some(Value::Logical(path)) = setting.switch.value()
                    && !self.named.contains(path)
                    && self.tree.is_directory(&path.clone().into())
                {
                    self.name(path.clone());
                }
            }
        }
    }

    fn name(&mut self, directory: LogicalPath) {
        let mut next = Some(directory);
        while let Some(directory) = next.filter(|path| !self.named.contains(path)) {
            next = directory.parent();
            self.named.insert(directory);
        }
    }

    /// Whether the merged tree holds every source, and not only the generated files.
    pub fn has_links(&self) -> bool {
        self.strategy != Strategy::Roots
    }

    /// The merged tree, if the build uses it at all.
    pub fn directory_in_use(&self) -> Option<&Utf8Path> {
        (self.has_links() || !self.generated.is_empty()).then_some(&self.directory)
    }

    pub fn is_generated(&self, path: &LogicalPath) -> bool {
        self.generated.contains(path)
    }

    /// The file that the user edits, unless this configuration generates one in its place.
    pub fn source_of<'f>(&self, file: &'f ProjectFile) -> Option<&'f Utf8PathBuf> {
        let is_made = !self.made.is_empty()
            && file
                .path
                .logical()
                .is_some_and(|path| self.made.contains(path));
        file.source.as_ref().filter(|_| !is_made)
    }

    /// Whether the file is in the tree now, or will be once it is built.
    pub fn has_file(&self, path: &Location) -> bool {
        let is_built = |path| self.is_generated(path) || self.binaries.contains_key(path);
        path.logical().is_some_and(is_built) || self.tree.is_file(path)
    }

    /// The path in the merged tree.
    pub fn merged_path(&self, path: &LogicalPath) -> Utf8PathBuf {
        path.under(&self.directory)
    }

    /// The absolute path by which a command reads a file.
    pub fn file(&self, path: &Location) -> Utf8PathBuf {
        match path {
            Location::Logical(logical)
                if self.strategy == Strategy::Merged && !self.binaries.contains_key(logical) =>
            {
                self.merged_path(logical)
            }
            _ => self.real_file(path),
        }
    }

    /// Like [`file`](Self::file), without looking the path up again.
    pub fn project_file(&self, file: &ProjectFile) -> Utf8PathBuf {
        match &file.source {
            Some(source)
                if self.strategy != Strategy::Merged
                    && (self.generated.is_empty()
                        || !file
                            .path
                            .logical()
                            .is_some_and(|path| self.is_generated(path))) =>
            {
                source.clone()
            }
            _ => self.file(&file.path),
        }
    }

    /// The absolute path of the file itself, which is never one of the links.
    pub fn real_file(&self, path: &Location) -> Utf8PathBuf {
        match path {
            Location::Physical(path) => path.clone(),
            Location::Logical(logical) if self.is_generated(logical) => self.merged_path(logical),
            Location::Logical(logical) => (self.binaries.get(logical).cloned())
                .or_else(|| self.tree.find_file(path))
                .unwrap_or_else(|| self.tree.in_root(0, logical)),
        }
    }

    /// The absolute directories that together are `path`, in the order to search them.
    pub fn directories(&self, path: &LogicalPath) -> Vec<Utf8PathBuf> {
        if self.strategy == Strategy::Merged {
            return vec![self.merged_path(path)];
        }
        let generated = self
            .above_generated
            .contains(path)
            .then_some(&self.directory);
        let roots = generated.into_iter().chain(self.tree.roots());
        roots.map(|root| path.under(root)).collect()
    }

    /// One absolute directory that stands for `path` as well as any can.
    pub fn one_directory(&self, path: &LogicalPath) -> Utf8PathBuf {
        if self.has_links() || self.above_generated.contains(path) {
            return self.merged_path(path);
        }
        let existing = self.tree.find_directories(path).into_iter().next();
        existing.unwrap_or_else(|| self.tree.in_root(0, path))
    }

    /// Each file that loses in the overlay, with the one that wins, sorted.
    pub fn hidden_files(&self) -> Vec<(Utf8PathBuf, Utf8PathBuf)> {
        let of_generated = |path: &LogicalPath| {
            Some((
                self.tree.find_file(&path.clone().into())?,
                self.merged_path(path),
            ))
        };
        let mut pairs = Vec::from_iter(
            self.made
                .iter()
                .filter(|_| self.strategy != Strategy::Merged)
                .filter_map(of_generated),
        );
        let mut pending = Vec::from_iter((self.tree.roots().len() > 1).then(LogicalPath::root));
        while let Some(directory) = pending.pop() {
            for entry in self.tree.list(&directory.clone().into()).iter() {
                if entry.also_in.is_empty() {
                    continue;
                }
                let path = directory.child(&entry.name);
                if entry.is_file() {
                    let winner = self.tree.in_root(entry.root, &path);
                    let losers = entry.also_in.iter().map(|&r| self.tree.in_root(r, &path));
                    pairs.extend(losers.map(|loser| (loser, winner.clone())));
                } else if !entry.is_link && (!entry.is_hidden() || self.named.contains(&path)) {
                    pending.push(path);
                }
            }
        }
        pairs.sort_by(|a, b| a.0.as_str().cmp(b.0.as_str()));
        pairs
    }
}

/// The binaries whose language gives them a logical path.
fn logical_binaries(
    workspace: &Workspace,
    layout: &Layout,
    configuration: &Configuration,
    os: Os,
) -> FxHashMap<LogicalPath, Utf8PathBuf> {
    let mut found = FxHashMap::default();
    for project in workspace.projects() {
        if let Some(variant) = project.variant(configuration)
            && let OutputDirectory::Logical(directory) = &variant.output.directory
            && let Some(binaries) = project.binaries(variant, os, layout)
        {
            let logical = |file: &Utf8Path| directory.child(file.file_name().unwrap_or(""));
            found.extend(binaries.all().map(|file| (logical(file), file.clone())));
        }
    }
    found
}
