//! Notices a new file that would be found before one that a step read.
//!
//! A compiler reports the files that it opened, but not the places where it looked in vain. So
//! the log keeps the listing of each directory in which a step may have searched, and a name that
//! is new in one of them is compared with the names of the files that were read.

use crate::digest::Digest;
use crate::log::{Entry, Listing};
use crate::staleness::{Reason, State};
use camino::Utf8Path;
use rustc_hash::FxHashSet;
use std::fs;
use std::time::{Duration, SystemTime};
use xcpp_graph::{FileId, RuleId};
use xcpp_reads::parent;
use xcpp_source::Result;
use xcpp_tree::{Stamp, paths};

struct NewEntry {
    path: String,
    created: SystemTime,
}

/// `a/b/c` gives `c`, `b/c` and `a/b/c`: the ways in which it may have been asked for.
fn spellings(path: &str) -> impl Iterator<Item = &str> {
    let after_slashes = path.rmatch_indices('/').map(|(at, _)| &path[at + 1..]);
    after_slashes.chain((!paths::is_absolute(path)).then_some(path))
}

fn names_in(directory: &Utf8Path) -> Vec<Box<str>> {
    let entries = directory.read_dir_utf8().into_iter().flatten().flatten();
    let mut names: Vec<Box<str>> = entries.map(|entry| entry.file_name().into()).collect();
    names.sort_unstable();
    names
}

impl State<'_> {
    /// The rule's search path, and the directory of each file read.
    fn searched<'a>(&'a self, rule: Option<RuleId>, read: &[FileId]) -> FxHashSet<&'a str> {
        let search_path = rule.iter().flat_map(|&rule| &self.graph[rule].search_path);
        let beside = read.iter().map(|&file| parent(self.files.path(file)));
        search_path.map(String::as_str).chain(beside).collect()
    }

    /// Starts to watch the directories in which a step that began at `started` may have searched.
    /// `seen` holds digests of the sets of directories that were already dealt with.
    pub fn watch_search_path(
        &mut self,
        rule: RuleId,
        read: &[FileId],
        started: SystemTime,
        seen: &mut FxHashSet<u64>,
    ) -> Result<()> {
        let searched = self.searched(Some(rule), read);
        let digests = searched
            .iter()
            .map(|d| xxhash_rust::xxh3::xxh3_64(d.as_bytes()));
        if !seen.insert(digests.fold(0, u64::wrapping_add)) {
            return Ok(());
        }
        let searched: Vec<_> = searched.into_iter().map(str::to_owned).collect();
        let below: FxHashSet<_> = searched.iter().flat_map(|d| spellings(d)).collect();
        for start in &searched {
            let top = self.watch(start, started)?;
            // `sub/x.h` can also appear in a `sub` that exists under another searched directory.
            for relative in &below {
                self.watch_along(top, relative, started)?;
            }
        }
        Ok(())
    }

    /// Watches each directory on the way from `top` down to `relative`, as far as they exist.
    fn watch_along(&mut self, top: FileId, relative: &str, since: SystemTime) -> Result<()> {
        let mut directory = top;
        for name in relative.split('/') {
            let Listing { stamp, names } = &self.log.listings[&directory];
            let is_listed = names
                .binary_search_by(|listed| (**listed).cmp(name))
                .is_ok();
            if !is_listed && *stamp != Stamp::UNTRUSTED && name != ".." {
                break;
            }
            let child = format!("{}/{name}", self.files.path(directory));
            directory = self.watch(&child, since)?;
        }
        Ok(())
    }

    fn watch(&mut self, directory: &str, since: SystemTime) -> Result<FileId> {
        let id = self.files.id(directory);
        if !self.log.listings.contains_key(&id) {
            let path = self.files.absolute(id);
            let stamp = fs::metadata(&path).map(|m| Stamp::unless_changed_since(&m, since));
            let stamp = stamp.unwrap_or(Stamp::MISSING);
            // If it changed while the step ran, any name in it may have come too late.
            let names = if stamp == Stamp::UNTRUSTED {
                Vec::new()
            } else {
                names_in(&path)
            };
            (self.log).record_listing(id, Listing { stamp, names }, &self.files)?;
        }
        Ok(id)
    }

    /// Drops from the log each step for which a new file may now be found first.
    pub fn forget_shadowed_steps(&mut self) -> Result<()> {
        self.files
            .prefetch(&Vec::from_iter(self.log.listings.keys().copied()));
        // The stamps of directories are in their listings.
        self.files
            .unrecorded
            .retain(|file| !self.log.listings.contains_key(file));
        let mut changed = Vec::new();
        let mut new_entries = Vec::new();
        for (&directory, old) in &self.log.listings {
            let stamp = self.files.stamp(directory);
            if stamp == old.stamp {
                continue;
            }
            let path = self.files.absolute(directory);
            let names = names_in(&path);
            for name in names
                .iter()
                .filter(|name| old.names.binary_search(name).is_err())
            {
                new_entries.extend(path.join(&**name).symlink_metadata().map(|m| NewEntry {
                    path: format!("{}/{name}", self.files.path(directory)),
                    created: Stamp::change_time(&m),
                }));
            }
            changed.push((directory, Listing { stamp, names }));
        }
        // The steps go first, so that an interruption cannot leave them trusted.
        for (output, new_file) in self.shadowed_steps(&new_entries) {
            self.log.forget(output, &self.files)?;
            self.forced.insert(output, Reason::Appeared(new_file));
        }
        let mut changed = changed.into_iter();
        changed.try_for_each(|(id, listing)| self.log.record_listing(id, listing, &self.files))
    }

    /// The first output of each such step, with the file that it would now find.
    fn shadowed_steps(&self, new_entries: &[NewEntry]) -> Vec<(FileId, String)> {
        if new_entries.is_empty() {
            return Vec::new();
        }
        // Only a file whose path holds one of the new names can be hidden by one of them.
        let new_names: FxHashSet<_> = new_entries
            .iter()
            .flat_map(|new| spellings(&new.path).next())
            .collect();
        let has_new_name = |id| {
            self.files
                .path(FileId(id))
                .split('/')
                .any(|segment| new_names.contains(segment))
        };
        let may_be_hidden: Vec<_> = (0..self.files.len() as u32).map(has_new_name).collect();
        let entries = self.log.entries.iter();
        let shadowed = entries.filter_map(|(&output, entry)| {
            Some((
                output,
                self.file_found_first(output, entry, new_entries, &may_be_hidden)?,
            ))
        });
        shadowed.collect()
    }

    /// A new file that the step of `output` would find instead of one that it read.
    /// `may_be_hidden` is indexed by file.
    fn file_found_first(
        &self,
        output: FileId,
        entry: &Entry,
        new_entries: &[NewEntry],
        may_be_hidden: &[bool],
    ) -> Option<String> {
        let [_, inputs, discovered] = self.log.parts(entry);
        let discovered = discovered.filter(|(_, digest)| *digest != Digest::MISSING);
        let headers = discovered
            .clone()
            .filter(|(file, _)| may_be_hidden[file.0 as usize]);
        let headers = Vec::from_iter(headers.map(|(file, _)| self.files.path(file)));
        if headers.is_empty() {
            return None;
        }
        // The clock that dates files can lag by a tick.
        let tick = Duration::from_millis(if cfg!(unix) { 10 } else { 2000 });
        let started = SystemTime::UNIX_EPOCH + Duration::from_nanos(entry.started) - tick;
        let made_since = new_entries.iter().filter(|new| new.created >= started);
        let read = Vec::from_iter(inputs.chain(discovered).map(|(file, _)| file));
        let rule = self
            .producers
            .of(output)
            .map(|step| self.graph.steps[step].rule);
        let searched = self.searched(rule, &read);
        // The search path of a step of another configuration is unknown, so it may be any.
        let was_searched = |directory: &str| rule.is_none() || searched.contains(directory);
        // Clang names what a precompiled header read by absolute paths.
        let whole = |path: &str| paths::resolve(&self.graph.directory, path);
        let was_read = |path: &str| {
            let path = whole(path);
            read.iter()
                .any(|&file| whole(self.files.path(file)) == path)
        };
        let pairs = made_since.flat_map(|new| headers.iter().map(move |header| (new, *header)));
        let mut candidates =
            pairs.flat_map(|(new, header)| paths_that_hide(&new.path, header, &was_searched));
        candidates.find(|path| !was_read(path) && self.graph.directory.join(path).is_file())
    }
}

/// The paths at or under `new` at which the search that found `old` could now end.
fn paths_that_hide<'a>(
    new: &'a str,
    old: &'a str,
    was_searched: &'a dyn Fn(&str) -> bool,
) -> impl Iterator<Item = String> {
    let splits = new
        .match_indices('/')
        .map(|(at, _)| (&new[..at], &new[at + 1..]));
    let splits = splits.filter(|(directory, _)| was_searched(directory));
    splits.flat_map(move |(directory, rest)| {
        let asked = spellings(old).filter(move |asked| Utf8Path::new(asked).starts_with(rest));
        asked.map(move |asked| format!("{directory}/{asked}"))
    })
}
