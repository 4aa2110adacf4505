//! Cached, recorded access to the physical disk.

use crate::record::{ListedDirectory, digest};
use crate::{ReadRecord, Stamp, paths};
use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fs;
use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use xcpp_source::{Diagnostic, Result, SourceFile, decode, decode_keeping_bytes};

/// A directory that holds a file of this name was written by xcpp, and is no part of any tree.
pub const ARTEFACTS_MARKER: &str = ".xcpp-artefacts";

/// The largest input file, in bytes.
pub const MAX_FILE_SIZE: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EntryKind {
    File,
    Directory,
}

impl EntryKind {
    /// Follows links. Pipes and devices count as absent, because reading one can hang.
    pub(crate) fn of(path: &Utf8Path) -> Option<Self> {
        Self::from_type(fs::metadata(path).ok()?.file_type())
    }

    fn from_type(file_type: fs::FileType) -> Option<Self> {
        if file_type.is_dir() {
            Some(Self::Directory)
        } else {
            file_type.is_file().then_some(Self::File)
        }
    }
}

#[derive(Clone, Debug)]
pub struct DiskEntry {
    pub name: Arc<str>,
    /// Of the target, for a symbolic link.
    pub kind: EntryKind,
    pub is_link: bool,
    /// Its place in the order that the file system gave, for imitating tools that do not sort.
    pub position: u32,
}

type Listing = (Stamp, Arc<[DiskEntry]>);

/// Lists each directory once, reads each file once, and remembers both. Safe to share between threads.
#[derive(Default)]
pub struct Disk {
    listings: Mutex<FxHashMap<String, Listing>>,
    sources: Mutex<FxHashMap<String, Arc<SourceFile>>>,
    record: Mutex<ReadRecord>,
    problems: Mutex<Vec<Diagnostic>>,
    /// The names of the symbolic links that lead nowhere, by their directory.
    dangling: Mutex<FxHashMap<String, Vec<String>>>,
    keeps_bytes: AtomicBool,
    /// Variables that are read under another name.
    renamed: Mutex<FxHashMap<String, String>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Disk {
    /// The entries sorted by name; none if the directory is absent. Dangling links, special files
    /// and names that are not UTF-8 are left out.
    pub fn list(&self, directory: &Utf8Path) -> Arc<[DiskEntry]> {
        if let Some((_, entries)) = lock(&self.listings).get(directory.as_str()) {
            return entries.clone();
        }
        // The stamp is taken first, so that a change during the listing is noticed next time.
        let stamp = fs::metadata(directory).map_or(Stamp::MISSING, |m| Stamp::if_settled(&m));
        let entries = self.read_directory(directory).unwrap_or_else(|error| {
            if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) {
                let problem = format!("cannot list `{directory}`: {error}");
                lock(&self.problems).push(Diagnostic::warning(problem));
            }
            Vec::new()
        });
        let mut listings = lock(&self.listings);
        let listing = listings.entry(directory.to_string());
        listing.or_insert((stamp, entries.into())).1.clone()
    }

    fn read_directory(&self, directory: &Utf8Path) -> io::Result<Vec<DiskEntry>> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(directory)? {
            let entry = entry?;
            let (Ok(name), file_type) = (entry.file_name().into_string(), entry.file_type()?)
            else {
                continue;
            };
            let is_link = file_type.is_symlink();
            let kind = if is_link {
                // A link's target can come and go without a change to this directory.
                self.probe(&paths::child(directory, &name))
            } else {
                EntryKind::from_type(file_type)
            };
            if let Some(kind) = kind {
                entries.push(DiskEntry {
                    name: name.into(),
                    kind,
                    is_link,
                    position: entries.len() as u32,
                });
            } else if is_link {
                lock(&self.dangling)
                    .entry(directory.to_string())
                    .or_default()
                    .push(name);
            }
        }
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        Ok(entries)
    }

    /// Warns if a listed directory has such links that a search would otherwise have taken.
    pub fn warn_of_dangling_links(&self, directory: &Utf8Path, is_wanted: impl Fn(&str) -> bool) {
        let mut names = lock(&self.dangling)
            .get(directory.as_str())
            .cloned()
            .unwrap_or_default();
        names.retain(|name| is_wanted(name));
        if let Some(first) = names.iter().min() {
            let more = if names.len() > 1 {
                format!(", and {} more beside it", names.len() - 1)
            } else {
                String::new()
            };
            let warning = Diagnostic::warning(format!(
                "a pattern skips the dangling link `{directory}/{first}`{more}"
            ));
            lock(&self.problems)
                .push(warning.help("if it leads into a git submodule, check that out"));
        }
    }

    /// Whether it is a symbolic link. A listing that is at hand answers without a system call.
    pub fn is_link(&self, path: &Utf8Path) -> bool {
        let known = path
            .as_str()
            .rsplit_once('/')
            .and_then(|(directory, name)| {
                let entries = lock(&self.listings).get(directory)?.1.clone();
                Some(
                    entries[entries
                        .binary_search_by(|entry| (*entry.name).cmp(name))
                        .ok()?]
                    .is_link,
                )
            });
        known.unwrap_or_else(|| path.is_symlink())
    }

    /// What is at `path`, without listing its directory. Not cached.
    pub fn probe(&self, path: &Utf8Path) -> Option<EntryKind> {
        let kind = EntryKind::of(path);
        lock(&self.record).probes.push((path.to_owned(), kind));
        kind
    }

    /// The decoded text of a file, named by its path.
    pub fn read(&self, path: &Utf8Path) -> Result<Arc<SourceFile>> {
        if let Some(source) = lock(&self.sources).get(path.as_str()) {
            return Ok(source.clone());
        }
        let source = SourceFile::new(path.as_str(), self.decode(self.read_bytes(path)?));
        let mut sources = lock(&self.sources);
        Ok(sources.entry(path.to_string()).or_insert(source).clone())
    }

    /// Records that the result depends on the names in a directory, or on its not being there.
    pub fn watch_directory(&self, directory: &Utf8Path) {
        self.depend_on(directory);
        // Another build tool can watch only what exists.
        if let Some(existing) = directory
            .ancestors()
            .find(|above| above.is_dir())
            .filter(|above| *above != directory)
        {
            self.list(existing);
        }
    }

    /// From now on, text in an unknown code page is read with [`decode_keeping_bytes`].
    pub fn keep_bytes(&self) {
        self.keeps_bytes.store(true, Ordering::Relaxed);
    }

    /// The text that [`read`](Self::read) makes of a file's bytes.
    pub fn decode(&self, bytes: Vec<u8>) -> String {
        match self.keeps_bytes.load(Ordering::Relaxed) {
            true => decode_keeping_bytes(bytes),
            false => decode(bytes),
        }
    }

    /// The bytes of a file as they are. Not cached.
    pub fn read_bytes(&self, path: &Utf8Path) -> Result<Vec<u8>> {
        let failed = |error| Diagnostic::io("read", path, &error);
        let metadata = fs::metadata(path);
        let stamp = metadata.as_ref().map_or(Stamp::MISSING, Stamp::if_settled);
        lock(&self.record).files.push((path.to_owned(), stamp));
        let metadata = metadata.map_err(failed)?;
        if !metadata.is_file() {
            return Err(failed(io::Error::other("it is not a regular file")));
        }
        if metadata.len() > MAX_FILE_SIZE {
            let limit = format!("it is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
            return Err(failed(io::Error::other(limit)));
        }
        // `fs::read` would ask for the size again.
        let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
        let file = fs::File::open(path).map_err(failed)?;
        io::Read::read_to_end(&mut io::Read::take(file, u64::MAX), &mut bytes).map_err(failed)?;
        Ok(bytes)
    }

    /// Records that the result depends on a file that something else read or ran.
    pub fn depend_on(&self, path: &Utf8Path) {
        let stamp = Stamp::of(path);
        lock(&self.record).files.push((path.to_owned(), stamp));
    }

    /// Whether any file that was read as text holds one of these.
    pub fn has_read_any_of(&self, texts: &[String]) -> bool {
        let holds_one =
            |source: &Arc<SourceFile>| texts.iter().any(|text| source.text.contains(text));
        lock(&self.sources).values().any(holds_one)
    }

    /// Each text between `open` and `close` in the files that were read, sorted.
    pub fn names_between(&self, open: &str, close: char) -> std::collections::BTreeSet<String> {
        let sources = lock(&self.sources);
        let rests = sources
            .values()
            .flat_map(|source| source.text.split(open).skip(1));
        rests
            .filter_map(|rest| Some(rest.split_once(close)?.0.to_owned()))
            .collect()
    }

    /// From now on, [`env`](Self::env) gives the value of `other` for `name`.
    pub fn rename_variable(&self, name: &str, other: String) {
        lock(&self.renamed).insert(name.to_owned(), other);
    }

    /// The value of an environment variable.
    pub fn env(&self, name: &str) -> Option<String> {
        let renamed = lock(&self.renamed).get(name).cloned();
        let name = renamed.as_deref().unwrap_or(name);
        let mut record = lock(&self.record);
        if let Some((_, value)) = record.environment.iter().find(|(known, _)| known == name) {
            return value.clone();
        }
        let value = std::env::var(name).ok();
        record.environment.push((name.to_owned(), value.clone()));
        value
    }

    /// The names of the environment variables that match a wildcard pattern, sorted.
    pub fn variables_matching(&self, pattern: &str) -> Vec<String> {
        let names = crate::record::variables_matching(pattern);
        let mut record = lock(&self.record);
        record
            .variable_patterns
            .insert(pattern.to_owned(), names.clone());
        names
    }

    /// The directories in a variable such as `PATH`, made absolute.
    pub fn search_path(&self, variable: &str) -> Vec<Utf8PathBuf> {
        let list = self.env(variable).unwrap_or_default();
        let directories = std::env::split_paths(&list).flat_map(Utf8PathBuf::try_from);
        directories.flat_map(camino::absolute_utf8).collect()
    }

    /// Warnings about directories that could not be listed.
    pub fn take_problems(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut lock(&self.problems))
    }

    /// Everything that was looked at so far, sorted.
    pub fn record(&self) -> ReadRecord {
        fn tidy<T>(items: &mut Vec<(Utf8PathBuf, T)>) {
            items.sort_by(|a, b| a.0.as_str().cmp(b.0.as_str()));
            items.dedup_by(|a, b| a.0.as_str() == b.0.as_str());
        }
        let mut record = lock(&self.record).clone();
        record.directories = lock(&self.listings)
            .iter()
            .map(|(path, (stamp, entries))| ListedDirectory {
                path: path.into(),
                stamp: *stamp,
                digest: digest(entries),
            })
            .collect();
        tidy(&mut record.files);
        record
            .directories
            .sort_unstable_by(|a, b| a.path.as_str().cmp(b.path.as_str()));
        tidy(&mut record.probes);
        record.environment.sort();
        record
    }
}
