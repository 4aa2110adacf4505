//! Where a command finds the files and directories of the virtual tree.

use camino::Utf8PathBuf;
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::{Configuration, Layout, Os, ProjectFile, Value, Variant, Workspace};
use xcpp_tree::{Location, LogicalPath, VirtualTree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Commands name the roots themselves. Exact only with one root and nothing generated.
    Roots,
    /// Commands name paths in the merged directory.
    Merged,
}

pub struct View<'a> {
    pub(crate) tree: &'a VirtualTree,
    pub(crate) layout: &'a Layout,
    pub(crate) strategy: Strategy,
    merged: Utf8PathBuf,
    /// Files that the build makes in the merged directory.
    pub(crate) generated: FxHashSet<LogicalPath>,
    /// Binaries that have a logical path, with their real one.
    pub(crate) binaries: FxHashMap<LogicalPath, Utf8PathBuf>,
    /// Directories that projects name, and their ancestors.
    pub(crate) named: FxHashSet<LogicalPath>,
}

impl<'a> View<'a> {
    /// Chooses [`Strategy::Merged`] if it is needed and `may_link` allows it.
    pub fn new(
        tree: &'a VirtualTree,
        workspace: &Workspace,
        layout: &'a Layout,
        may_link: bool,
    ) -> Self {
        let mut view = Self {
            tree,
            layout,
            strategy: Strategy::Roots,
            merged: layout.merged_tree(),
            generated: FxHashSet::default(),
            binaries: FxHashMap::default(),
            named: FxHashSet::default(),
        };
        view.generated
            .extend(workspace.translated_files().into_keys().cloned());
        let mut runs_in_tree = false;
        for project in workspace.projects() {
            let outputs = project.custom_steps.iter().flat_map(|step| &step.outputs);
            view.generated.extend(outputs.cloned());
            let mut events = project.variants.iter().flat_map(|variant| &variant.events);
            runs_in_tree |= events.any(|event| event.command.directory.is_some());
        }
        if may_link && (tree.roots().len() > 1 || runs_in_tree || !view.generated.is_empty()) {
            view.strategy = Strategy::Merged;
            view.collect_named_directories(workspace);
        }
        view
    }

    fn collect_named_directories(&mut self, workspace: &Workspace) {
        let of_generated = self.generated_directories();
        of_generated.into_iter().for_each(|path| self.name(path));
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

    /// Shows each project's binaries at their logical path, if its language gives them one.
    pub fn add_binaries(&mut self, workspace: &Workspace, configuration: &Configuration, os: Os) {
        for project in workspace.projects() {
            if let Some(variant) = project.variant(configuration) {
                self.add_binaries_of(project, variant, os);
            }
        }
    }

    fn add_binaries_of(&mut self, project: &xcpp_model::Project, variant: &Variant, os: Os) {
        let Some(directory) = &variant.output.directory else {
            return;
        };
        self.name(directory.clone());
        for binaries in project.binaries(variant, os, self.layout).iter() {
            for file in binaries.all() {
                let name = file.file_name().unwrap_or("");
                self.binaries.insert(directory.child(name), file.clone());
            }
        }
    }

    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    pub fn is_generated(&self, path: &LogicalPath) -> bool {
        self.generated.contains(path)
    }

    pub fn generated_directories(&self) -> FxHashSet<LogicalPath> {
        self.generated
            .iter()
            .flat_map(LogicalPath::parent)
            .collect()
    }

    /// Whether the file is in the tree now, or will be once it is built.
    pub fn has_file(&self, path: &Location) -> bool {
        let is_built = |path| self.is_generated(path) || self.binaries.contains_key(path);
        path.logical().is_some_and(is_built) || self.tree.is_file(path)
    }

    /// The path in the merged directory, where generated files are under either strategy.
    pub fn merged_path(&self, path: &LogicalPath) -> Utf8PathBuf {
        path.under(&self.merged)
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
            Some(source) if self.strategy == Strategy::Roots && self.generated.is_empty() => {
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
        let has_merged = self.strategy == Strategy::Merged || !self.generated.is_empty();
        let roots = match self.strategy {
            Strategy::Roots => self.tree.roots(),
            Strategy::Merged => &[],
        };
        let merged = has_merged.then(|| self.merged_path(path));
        (merged
            .into_iter()
            .chain(roots.iter().map(|root| path.under(root))))
        .collect()
    }

    /// Each file that loses in the overlay, with the one that wins, sorted.
    pub fn hidden_files(&self) -> Vec<(Utf8PathBuf, Utf8PathBuf)> {
        let mut pairs = Vec::new();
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
