//! What a reader looked at.

use crate::{EntryKind, Stamp};
use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};

/// Everything outside the command line that a result was computed from.
/// While [`is_current`](Self::is_current) holds, reading again would give the same result.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ReadRecord {
    /// Files that were read.
    pub files: Vec<(Utf8PathBuf, Stamp)>,
    /// Directories that were listed.
    pub directories: Vec<(Utf8PathBuf, Stamp)>,
    /// Paths of which only the existence and kind mattered.
    pub probes: Vec<(Utf8PathBuf, Option<EntryKind>)>,
    pub environment: Vec<(String, Option<String>)>,
}

impl ReadRecord {
    pub fn is_current(&self) -> bool {
        let stamped = || self.files.iter().chain(&self.directories);
        let paths: Vec<_> = stamped().map(|(path, _)| path.as_str()).collect();
        (self.environment.iter()).all(|(name, value)| std::env::var(name).ok() == *value)
            && (self.probes.iter()).all(|(path, kind)| EntryKind::of(path) == *kind)
            && stamped()
                .map(|(_, stamp)| *stamp)
                .eq(Stamp::of_many(".".into(), &paths))
    }

    /// The files and directories whose time stamps another build tool has to watch.
    pub fn watched_paths(&self) -> impl Iterator<Item = &Utf8Path> {
        let all = self.files.iter().chain(&self.directories);
        all.filter(|(_, stamp)| *stamp != Stamp::MISSING)
            .map(|(path, _)| path.as_path())
    }
}
