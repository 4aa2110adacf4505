//! The files that a search could find in place of those that a step read.
//!
//! A tool lists what it opened, and not where it looked in vain. So each name by which a file may
//! have been asked for is tried in each directory that may have been searched. What is found there
//! goes into the key, and a new header then gives another.

use crate::files::Memo;
use camino::Utf8Path;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;
use xcpp_tree::Stamp;

/// In lower case, for file systems that ignore it.
type Names = Arc<FxHashSet<String>>;

#[derive(Default)]
pub struct Rivals {
    listings: Memo<Stamp, Names>,
}

impl Rivals {
    fn names_in(&self, directory: &Utf8Path) -> Option<Names> {
        let stamp = Stamp::if_settled(&directory.metadata().ok()?);
        let list = || {
            Arc::new(
                directory
                    .read_dir_utf8()
                    .into_iter()
                    .flatten()
                    .flatten()
                    .map(|entry| entry.file_name().to_lowercase())
                    .collect(),
            )
        };
        Some(if stamp == Stamp::UNTRUSTED {
            list()
        } else {
            self.listings.get(stamp, list)
        })
    }

    /// Relative paths start at `base`. `read` must be spelled as the tool listed them.
    pub fn of(
        &self,
        base: &Utf8Path,
        search_path: &[String],
        read: &FxHashSet<&str>,
    ) -> BTreeSet<String> {
        let beside = read.iter().map(|file| xcpp_reads::parent(file));
        let searched = FxHashSet::from_iter(
            search_path
                .iter()
                .map(|path| path.trim_end_matches('/'))
                .chain(beside),
        );
        let splits = read.iter().flat_map(|file| {
            file.match_indices('/')
                .map(|(at, _)| (&file[..at], &file[at + 1..]))
        });
        // A compiler may shorten the path of a system header, so that it starts with none of the directories.
        let is_start = |directory: &str| {
            searched.contains(directory) || xcpp_tree::paths::is_absolute(directory)
        };
        let names = FxHashSet::from_iter(
            splits
                .filter(|(directory, _)| is_start(directory))
                .map(|(_, name)| name),
        );
        let names = Vec::from_iter(
            names
                .into_iter()
                .map(|name| (name.split('/').next().unwrap_or(name).to_lowercase(), name)),
        );
        let mut rivals = BTreeSet::new();
        for directory in searched.iter().filter(|_| !names.is_empty()) {
            let Some(listed) = self.names_in(&base.join(directory)) else {
                continue;
            };
            let possible = names
                .iter()
                .filter(|(first, _)| listed.contains(first) || first == "." || first == "..");
            let paths = possible.map(|(_, name)| format!("{directory}/{name}"));
            rivals.extend(
                paths.filter(|path| !read.contains(path.as_str()) && base.join(path).is_file()),
            );
        }
        rivals
    }
}
