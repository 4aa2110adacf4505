//! Finds every header that a source could read, without a compiler.
//!
//! A compiler names neither the files that it looked for in vain nor, after an error, those that it
//! read. This follows every `#include` whatever its conditions, into every directory. So the set
//! that it finds changes whenever either kind of file does.

use crate::{Machine, Memo};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use xcpp_tree::{Location, LogicalPath, paths};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// What matters of a file's text.
pub struct Scanned {
    digest: u64,
    names: Vec<String>,
}

/// The files that were read, for all projects.
#[derive(Default)]
pub struct Headers(Memo<Location, Arc<Scanned>>);

fn scan(bytes: &[u8]) -> Scanned {
    let text = String::from_utf8_lossy(bytes);
    let mut names = Vec::from_iter(
        xcpp_resolve::includes(&text)
            .into_iter()
            .map(|include| include.name),
    );
    let tested = text
        .split("__has_include")
        .skip(1)
        .filter_map(|rest| bracketed(rest.split_once('(')?.1));
    // A macro can stand for the name in an `#include`.
    let definitions = text
        .lines()
        .filter(|line| line.trim_end().ends_with(['>', '"']) && line.trim_start().starts_with('#'));
    let defined = definitions.filter_map(|line| {
        bracketed(line.split_whitespace().next_back()?).filter(|name| name.contains(".h"))
    });
    names.extend(tested.chain(defined).map(str::to_owned));
    names.sort_unstable();
    names.dedup();
    Scanned {
        digest: xxh3_64(bytes),
        names,
    }
}

/// The name in the `<name>` or `"name"` that the text starts with.
pub fn bracketed(text: &str) -> Option<&str> {
    Some(
        text.trim_start()
            .strip_prefix(['<', '"'])?
            .split_once(['>', '"', '\n'])?
            .0,
    )
}

/// All that a source may read.
#[derive(Default)]
pub struct Reach {
    /// Of the names and contents of the files, in any order.
    pub digest: u64,
    /// Those in the virtual tree.
    pub logical: Vec<LogicalPath>,
}

/// The search for one list of include directories.
pub struct Search<'s> {
    machine: &'s Machine<'s>,
    directories: Vec<Location>,
    generated: &'s [(LogicalPath, Vec<u8>)],
    /// For each file, its digest and the files that it may include.
    known: FxHashMap<Location, (u64, Arc<[Location]>)>,
}

impl<'s> Search<'s> {
    pub fn new(
        machine: &'s Machine<'s>,
        directories: Vec<Location>,
        generated: &'s [(LogicalPath, Vec<u8>)],
    ) -> Self {
        for directory in &directories {
            if let Location::Physical(path) = directory
                && !machine.layout.contains(path)
                && !path.is_dir()
            {
                machine.tree.disk().watch_directory(path);
            }
        }
        Self {
            machine,
            directories,
            generated,
            known: FxHashMap::default(),
        }
    }

    fn generated(&self, path: &Location) -> Option<&'s [u8]> {
        self.generated
            .iter()
            .find(|(output, _)| Some(output) == path.logical())
            .map(|(_, bytes)| &bytes[..])
    }

    /// The bytes of a file. None if it cannot be read, which the compiler will then say.
    pub fn bytes(&self, path: &Location) -> Vec<u8> {
        let tree = self.machine.tree;
        let real = || match path {
            Location::Physical(file) => tree.disk().read_bytes(file).ok(),
            Location::Logical(_) => tree.disk().read_bytes(&tree.find_file(path)?).ok(),
        };
        self.generated(path)
            .map(<[u8]>::to_vec)
            .or_else(real)
            .unwrap_or_default()
    }

    /// Each directory on the way is listed, so that a new name in any of them is noticed.
    fn find_in(&self, directory: &Location, name: &str) -> Option<Location> {
        let (tree, whole) = (self.machine.tree, || directory.join(name));
        if !self.generated.is_empty() && whole().is_some_and(|path| self.generated(&path).is_some())
        {
            return whole();
        }
        // The build directory changes all the time, and must not be watched.
        if paths::is_absolute(name)
            || matches!(directory, Location::Physical(path) if self.machine.layout.contains(path))
        {
            return whole().filter(|path| tree.is_file(path));
        }
        let (mut path, mut is_file) = (None, false);
        for segment in name.split('/') {
            let above = path.as_ref().unwrap_or(directory);
            if !matches!(segment, "" | "." | "..") {
                let listing = tree.list(above);
                let is_same = |entry: &xcpp_tree::Entry| {
                    cfg!(windows) && entry.name.eq_ignore_ascii_case(segment)
                };
                let exact = listing
                    .binary_search_by(|entry| (*entry.name).cmp(segment))
                    .ok();
                is_file = listing[exact.or_else(|| listing.iter().position(is_same))?].is_file();
            }
            path = Some(above.join(segment)?);
        }
        path.filter(|_| is_file)
    }

    /// Every file that a name can mean, when it stands in a file of the directory `beside`.
    pub fn candidates(&self, name: &str, beside: Option<&Location>) -> Vec<Location> {
        let directories = beside.into_iter().chain(&self.directories);
        directories
            .filter_map(|directory| self.find_in(directory, name))
            .collect()
    }

    fn includes_of(&mut self, file: &Location) -> (u64, Arc<[Location]>) {
        if let Some(known) = self.known.get(file) {
            return known.clone();
        }
        let read = || Arc::new(scan(&self.bytes(file)));
        let scanned = if self.generated(file).is_some() {
            read()
        } else {
            self.machine.headers.0.get(file.clone(), read)
        };
        let beside = file.parent();
        let included = scanned
            .names
            .iter()
            .flat_map(|name| self.candidates(name, beside.as_ref()));
        let found = (
            xxh3_64_with_seed(file.as_str().as_bytes(), scanned.digest),
            included.collect(),
        );
        self.known.entry(file.clone()).or_insert(found).clone()
    }

    /// For a source that is this text after these files.
    pub fn reach(&mut self, text: &str, files: &[Location]) -> Reach {
        let names = scan(text.as_bytes()).names;
        let mut pending = Vec::from_iter(
            names
                .iter()
                .flat_map(|name| self.candidates(name, None))
                .chain(files.iter().cloned()),
        );
        let (mut reach, mut seen) = (Reach::default(), FxHashSet::default());
        while let Some(file) = pending.pop() {
            if seen.insert(file.clone()) {
                let (digest, included) = self.includes_of(&file);
                reach.digest = reach.digest.wrapping_add(digest);
                reach.logical.extend(file.logical().cloned());
                pending.extend(
                    included
                        .iter()
                        .filter(|next| !seen.contains(*next))
                        .cloned(),
                );
            }
        }
        reach
    }
}
