//! An ordered list of directories, read as one.

use crate::disk::lock;
use crate::{ARTEFACTS_MARKER, Disk, DiskEntry, EntryKind, Location, LogicalPath, paths};
use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::{Arc, LazyLock, Mutex};
use xcpp_source::{Diagnostic, Result, SourceFile, nearest};

/// The logical path of the one file in the built-in root, which lies below all others.
pub const BUILTIN_DEFAULTS: &str = "xcpp/Defaults.xcpjh";

static DEFAULTS: LazyLock<Arc<SourceFile>> = LazyLock::new(|| {
    let text = include_bytes!("../builtin/Defaults.xcpjh").to_vec();
    SourceFile::new(
        format!("<built-in>/{BUILTIN_DEFAULTS}"),
        xcpp_source::decode(text),
    )
});

const IGNORES_CASE: bool = cfg!(windows);

/// Two names are one to this host's file systems if their keys are equal.
pub fn name_key(name: &str) -> std::borrow::Cow<'_, str> {
    if IGNORES_CASE {
        name.to_lowercase().into()
    } else {
        name.into()
    }
}

/// The position of a physical tree in [`VirtualTree::roots`].
pub type Root = u16;

/// One name in a merged directory.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: Arc<str>,
    pub kind: EntryKind,
    pub is_link: bool,
    /// The first root that has it; 0 outside the virtual tree.
    pub root: Root,
    /// The later roots that have it too: hidden for a file, merged in for a directory.
    pub also_in: Vec<Root>,
}

impl Entry {
    fn new(entry: &DiskEntry, root: Root) -> Self {
        Self {
            name: entry.name.clone(),
            kind: entry.kind,
            is_link: entry.is_link,
            root,
            also_in: Vec::new(),
        }
    }

    pub fn is_file(&self) -> bool {
        self.kind == EntryKind::File
    }

    pub fn is_hidden(&self) -> bool {
        self.name.starts_with('.')
    }

    pub fn roots(&self) -> impl Iterator<Item = Root> {
        std::iter::once(self.root).chain(self.also_in.iter().copied())
    }
}

/// The union of its roots, in which the first root that has a path wins. Names are compared
/// by their [`name_key`]. Safe to share between threads.
///
/// The built-in root is in no listing: only [`read`](Self::read) and
/// [`is_builtin`](Self::is_builtin) see it.
pub struct VirtualTree {
    roots: Vec<Utf8PathBuf>,
    disk: Disk,
    listings: Mutex<FxHashMap<Location, Arc<[Entry]>>>,
}

impl VirtualTree {
    /// The roots are absolute and normalized.
    pub fn new(roots: Vec<Utf8PathBuf>) -> Self {
        Self::on_disk(roots, Disk::default())
    }

    /// Continues the record of a disk that was already used, to find the roots for instance.
    pub fn on_disk(roots: Vec<Utf8PathBuf>, disk: Disk) -> Self {
        let listings = Mutex::default();
        Self {
            roots,
            disk,
            listings,
        }
    }

    /// Another tree on the same disk, with the same record.
    pub fn with_roots(self, roots: Vec<Utf8PathBuf>) -> Self {
        Self::on_disk(roots, self.disk)
    }

    pub fn roots(&self) -> &[Utf8PathBuf] {
        &self.roots
    }

    pub fn disk(&self) -> &Disk {
        &self.disk
    }

    /// The merged entries sorted by name; none if the directory is absent or is an artefacts folder.
    pub fn list(&self, directory: &Location) -> Arc<[Entry]> {
        if let Some(entries) = lock(&self.listings).get(directory) {
            return entries.clone();
        }
        let entries: Arc<[Entry]> = match directory {
            Location::Logical(path) => self.merge(path).into(),
            Location::Physical(path) => {
                let entries = self.disk.list(path);
                entries.iter().map(|entry| Entry::new(entry, 0)).collect()
            }
        };
        lock(&self.listings).insert(directory.clone(), entries.clone());
        entries
    }

    fn merge(&self, directory: &LogicalPath) -> Vec<Entry> {
        let mut entries = Vec::new();
        for root in self.roots_with_directory(directory) {
            let listing = self.disk.list(&self.in_root(root, directory));
            let is_artefacts = || listing.iter().any(|e| &*e.name == ARTEFACTS_MARKER);
            if directory.is_root() || !is_artefacts() {
                entries.extend(listing.iter().map(|entry| Entry::new(entry, root)));
            }
        }
        // The sort is stable, so equal names stay in root order.
        entries.sort_by(|a, b| name_key(&a.name).cmp(&name_key(&b.name)));
        entries.dedup_by(|loser, winner| {
            let same = name_key(&loser.name) == name_key(&winner.name);
            if same && loser.kind == winner.kind {
                winner.also_in.push(loser.root);
                // A patch then changes no name that projects or objects know.
                winner.name = loser.name.clone();
            }
            same
        });
        if IGNORES_CASE {
            entries.sort_by(|a, b| a.name.cmp(&b.name));
        }
        entries
    }

    fn roots_with_directory(&self, directory: &LogicalPath) -> Vec<Root> {
        // No file system holds a deeper path, and each level is a recursive call.
        const DEEPEST: usize = 512;
        if directory.is_root() {
            return (0..self.roots.len() as Root).collect();
        }
        if directory.segments().nth(DEEPEST).is_some() {
            return Vec::new();
        }
        match self.entry(&directory.clone().into()) {
            Some(entry) if !entry.is_file() => entry.roots().collect(),
            _ => Vec::new(),
        }
    }

    /// The entry of `path` in its parent's listing.
    pub fn entry(&self, path: &Location) -> Option<Entry> {
        let (listing, name) = (self.list(&path.parent()?), path.name());
        let index = listing.binary_search_by(|entry| (*entry.name).cmp(name));
        let alike = || {
            listing
                .iter()
                .position(|entry| name_key(&entry.name) == name_key(name))
        };
        index
            .ok()
            .or_else(|| IGNORES_CASE.then(alike)?)
            .map(|index| listing[index].clone())
    }

    pub fn kind(&self, path: &Location) -> Option<EntryKind> {
        match path {
            Location::Logical(logical) if logical.is_root() => Some(EntryKind::Directory),
            Location::Logical(_) => self.entry(path).map(|entry| entry.kind),
            Location::Physical(physical) => self.disk.probe(physical),
        }
    }

    pub fn is_file(&self, path: &Location) -> bool {
        self.kind(path) == Some(EntryKind::File)
    }

    pub fn is_directory(&self, path: &Location) -> bool {
        self.kind(path) == Some(EntryKind::Directory)
    }

    /// Whether `path` is supplied by the built-in root.
    pub fn is_builtin(&self, path: &Location) -> bool {
        path.logical().map(LogicalPath::as_str) == Some(BUILTIN_DEFAULTS) && !self.is_file(path)
    }

    pub fn in_root(&self, root: Root, path: &LogicalPath) -> Utf8PathBuf {
        path.under(&self.roots[usize::from(root)])
    }

    /// The physical path of `path`, given the root from its [`Entry`].
    pub fn physical(&self, path: &Location, root: Root) -> Utf8PathBuf {
        match path {
            Location::Logical(path) => self.in_root(root, path),
            Location::Physical(path) => path.clone(),
        }
    }

    /// The physical file that wins at `path`.
    pub fn find_file(&self, path: &Location) -> Option<Utf8PathBuf> {
        match path {
            Location::Logical(logical) => {
                let entry = self.entry(path).filter(Entry::is_file)?;
                Some(self.in_root(entry.root, logical))
            }
            Location::Physical(physical) => self.is_file(path).then(|| physical.clone()),
        }
    }

    /// Every physical directory that is merged at `path`, in root order.
    pub fn find_directories(&self, path: &LogicalPath) -> Vec<Utf8PathBuf> {
        let roots = self.roots_with_directory(path).into_iter();
        roots.map(|root| self.in_root(root, path)).collect()
    }

    /// The logical path of an absolute, normalized path. Of nested roots, the innermost counts.
    pub fn logical_path_of(&self, physical: &Utf8Path) -> Option<LogicalPath> {
        let rests = self.roots.iter().map(|root| physical.strip_prefix(root));
        let rest = rests.flatten().min_by_key(|rest| rest.as_str().len())?;
        LogicalPath::new(paths::normalize(rest).as_str())
    }

    /// The decoded text of the file that wins at `path`.
    pub fn read(&self, path: &Location) -> Result<Arc<SourceFile>> {
        match self.find_file(path) {
            Some(physical) => self.disk.read(&physical),
            None if self.is_builtin(path) => Ok(DEFAULTS.clone()),
            None => Err(self.not_found("file", path)),
        }
    }

    /// Visits `start` and every directory below it that is not hidden and whose name `enter`
    /// accepts, with its entries. Each real directory is visited once, under its own name if it
    /// lies below `start`, so loops of symbolic links end.
    pub fn walk(
        &self,
        start: &Location,
        enter: &dyn Fn(&str) -> bool,
        visit: &mut dyn FnMut(&Location, &[Entry]),
    ) {
        let mut visited = Vec::new();
        let mut real_paths = FxHashSet::default();
        let mut pending = vec![start.clone()];
        let mut links = VecDeque::new();
        loop {
            while let Some(directory) = pending.pop() {
                let entries = self.list(&directory);
                visit(&directory, &entries);
                let enterable = |e: &&Entry| !e.is_file() && !e.is_hidden() && enter(&e.name);
                let (linked, real): (Vec<_>, Vec<_>) =
                    entries.iter().filter(enterable).partition(|e| e.is_link);
                links.extend(linked.iter().map(|entry| directory.child(&entry.name)));
                let below = real.iter().rev().map(|entry| directory.child(&entry.name));
                pending.extend(
                    below.filter(|child| {
                        real_paths.is_empty() || !self.is_among(child, &real_paths)
                    }),
                );
                visited.push(directory);
            }
            // Real paths cost system calls, so they are found only once a link turns up.
            let Some(link) = links.pop_front() else { break };
            real_paths.extend(visited.drain(..).flat_map(|seen| self.real_paths(&seen)));
            if !self.is_among(&link, &real_paths) {
                pending.push(link);
            }
        }
    }

    fn is_among(&self, directory: &Location, real_paths: &FxHashSet<Utf8PathBuf>) -> bool {
        let own = self.real_paths(directory);
        own.iter().all(|path| real_paths.contains(path))
    }

    /// The directories merged at `directory`, with symbolic links resolved.
    pub fn real_paths(&self, directory: &Location) -> Vec<Utf8PathBuf> {
        let physical = match directory {
            Location::Logical(path) => self.find_directories(path),
            Location::Physical(path) => vec![path.clone()],
        };
        physical.iter().flat_map(|p| paths::canonical(p)).collect()
    }

    /// The error for a missing `what`: it names the roots searched and the nearest existing path.
    pub fn not_found(&self, what: &str, path: &Location) -> Diagnostic {
        let mut error = Diagnostic::error(format!("cannot find the {what} `{path}`"));
        if path.logical().is_some() {
            let roots: Vec<_> = self.roots.iter().map(|root| root.as_str()).collect();
            error = error.note(format!("searched in {}", roots.join(", ")));
        }
        if path.as_str().contains('\\') {
            return error.help("paths use `/`, not a backslash");
        }
        match self.nearest_path(path).filter(|found| found != path) {
            Some(found) if found.as_str().to_lowercase() == path.as_str().to_lowercase() => {
                error.help(format!("letter case matters: it is spelled `{found}`"))
            }
            Some(found) => error.help(format!("did you mean `{found}`?")),
            None => error,
        }
    }

    /// An existing path that differs from `path` by a slip in one or more of its segments.
    pub fn nearest_path(&self, path: &Location) -> Option<Location> {
        if path.logical().is_some() && nearest(path.as_str(), [BUILTIN_DEFAULTS]).is_some() {
            return LogicalPath::new(BUILTIN_DEFAULTS).map(Location::from);
        }
        let mut missing = Vec::new();
        let mut found = path.clone();
        while self.kind(&found).is_none() {
            missing.push(found.name().to_owned());
            found = found.parent()?;
        }
        for name in missing.iter().rev() {
            let listing = self.list(&found);
            let mut names = listing.iter().map(|entry| &*entry.name);
            let exact = names.clone().find(|candidate| candidate == name);
            found = found.child(exact.or_else(|| nearest(name, &mut names))?);
        }
        Some(found)
    }
}

/// Whether it is the file of the built-in root.
pub fn is_built_in(file: &Arc<SourceFile>) -> bool {
    Arc::ptr_eq(file, &DEFAULTS)
}
