//! What a reader looked at.

use crate::{Disk, DiskEntry, EntryKind, Stamp};
use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Everything outside the command line that a result was computed from.
/// While [`is_current`](Self::is_current) holds, reading again would give the same result.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ReadRecord {
    /// Files that were read.
    pub files: Vec<(Utf8PathBuf, Stamp)>,
    /// Directories that were listed.
    pub(crate) directories: Vec<ListedDirectory>,
    /// Paths of which only the existence and kind mattered.
    pub probes: Vec<(Utf8PathBuf, Option<EntryKind>)>,
    pub environment: Vec<(String, Option<String>)>,
    /// Wildcard patterns, each with the names of the variables that matched it.
    pub(crate) variable_patterns: BTreeMap<String, Vec<String>>,
}

pub(crate) fn variables_matching(pattern: &str) -> Vec<String> {
    let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let mut names = Vec::from_iter(names.filter(|name| crate::wildcard_match(pattern, name)));
    names.sort();
    names
}

/// The stamp of a directory also changes when an editor replaces a file in it, so the digest of
/// its entries has the last word.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ListedDirectory {
    pub(crate) path: Utf8PathBuf,
    pub(crate) stamp: Stamp,
    pub(crate) digest: u64,
}

pub(crate) fn digest(entries: &[DiskEntry]) -> u64 {
    entries.iter().fold(0, |seed, entry| {
        let kind = 2 * entry.kind as u64 + u64::from(entry.is_link);
        xxhash_rust::xxh3::xxh3_64_with_seed(entry.name.as_bytes(), seed ^ kind)
    })
}

impl ReadRecord {
    pub fn is_current(&self) -> bool {
        let paths: Vec<_> = self.stamped().map(|(path, _)| path.as_str()).collect();
        let stamps = Stamp::of_many(".".into(), &paths);
        let (of_files, of_directories) = stamps.split_at(self.files.len());
        let has_same_entries = |(old, stamp): (&ListedDirectory, &Stamp)| {
            old.stamp == *stamp || digest(&Disk::default().list(&old.path)) == old.digest
        };
        (self.environment.iter()).all(|(name, value)| std::env::var(name).ok() == *value)
            && (self.variable_patterns.iter())
                .all(|(pattern, names)| variables_matching(pattern) == *names)
            && self.files.iter().map(|(_, stamp)| stamp).eq(of_files)
            && (self.probes.iter()).all(|(path, kind)| EntryKind::of(path) == *kind)
            && self
                .directories
                .iter()
                .zip(of_directories)
                .all(has_same_entries)
    }

    /// The files, and then the directories.
    fn stamped(&self) -> impl Iterator<Item = (&Utf8Path, Stamp)> {
        let files = self
            .files
            .iter()
            .map(|(path, stamp)| (path.as_path(), *stamp));
        files.chain(
            self.directories
                .iter()
                .map(|listed| (listed.path.as_path(), listed.stamp)),
        )
    }

    /// The files and directories whose time stamps another build tool has to watch.
    pub fn watched_paths(&self) -> impl Iterator<Item = &Utf8Path> {
        self.stamped()
            .filter(|(_, stamp)| *stamp != Stamp::MISSING)
            .map(|(path, _)| path)
    }
}
