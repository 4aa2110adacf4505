//! Makes the merged directory match the virtual tree.
//!
//! It is compared with the disk and not with a record of the last run, so an interrupted update
//! is simply finished by the next one.

use crate::{MARKER, MARKER_VERSION};
use camino::{Utf8Path, Utf8PathBuf};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::fs::{self, FileType};
use xcpp_resolve::View;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Entry, LogicalPath, symbolic_link, write_if_changed};

/// Two roots that both have a link to an ancestor would otherwise be merged without end.
const MAX_LINKS_FOLLOWED: u32 = 2;

/// A symbolic link in the merged tree.
pub struct Link {
    pub path: LogicalPath,
    pub target: Utf8PathBuf,
}

#[derive(Clone)]
enum Wanted {
    Link(Utf8PathBuf),
    Directory { links_followed: u32 },
    Generated,
}

struct Sync<'a> {
    view: &'a View<'a>,
    /// What the build adds to each directory.
    additions: FxHashMap<LogicalPath, Vec<(&'a str, Wanted)>>,
    generated_before: FxHashSet<&'a str>,
}

/// Updates the merged directory, if it is in use, and returns all the links in it.
pub fn synchronize(view: &View) -> Result<Vec<Link>> {
    if view.directory_in_use().is_some() {
        crate::shared_name::prepare(view)?;
    }
    if !view.has_links() {
        return Ok(Vec::new());
    }
    let top = &view.directory;
    let marker = top.join(MARKER);
    let before = fs::read_to_string(&marker).ok();
    if before.is_none() {
        // A configuration's own tree may hold what was generated for a compiler that needs no links.
        if *top == view.layout.shared_tree()
            && top
                .read_dir()
                .is_ok_and(|mut entries| entries.next().is_some())
        {
            return Err(Diagnostic::error(format!("`{top}` was not made by xcpp"))
                .help("xcpp needs that name for the merged tree; move the directory away"));
        }
        fs::create_dir_all(top)
            .and_then(|()| fs::write(&marker, MARKER_VERSION))
            .map_err(|error| Diagnostic::io("write", &marker, &error))?;
    }
    let sync = Sync {
        view,
        additions: additions(view),
        generated_before: before
            .iter()
            .flat_map(|text| text.lines().skip(1))
            .collect(),
    };
    let links = sync.directory(&LogicalPath::root(), Some(0))?;
    let mut lines: Vec<_> = view.generated.iter().map(LogicalPath::as_str).collect();
    lines.sort_unstable();
    lines.insert(0, MARKER_VERSION);
    write_if_changed(&marker, (lines.join("\n") + "\n").as_bytes())?;
    view.tree.disk().probe(&marker);
    Ok(links)
}

fn additions<'a>(view: &'a View) -> FxHashMap<LogicalPath, Vec<(&'a str, Wanted)>> {
    let directory = Wanted::Directory { links_followed: 0 };
    let named = view.named.iter().map(|path| (path, directory.clone()));
    let generated = view.generated.iter().map(|path| (path, Wanted::Generated));
    let binaries = (view.binaries.iter()).map(|(path, real)| (path, Wanted::Link(real.clone())));
    let mut additions = FxHashMap::<_, Vec<_>>::default();
    for (path, wanted) in named.chain(generated).chain(binaries) {
        if let Some(parent) = path.parent() {
            additions
                .entry(parent)
                .or_default()
                .push((path.name(), wanted));
        }
    }
    additions
}

impl Sync<'_> {
    /// A hidden or linked directory that nothing names is linked whole: it may be `.git`, or `/`.
    fn wanted_for(&self, directory: &LogicalPath, entry: &Entry, links_followed: u32) -> Wanted {
        let is_merged = !entry.also_in.is_empty() && links_followed < MAX_LINKS_FOLLOWED;
        if entry.is_file() || entry.is_hidden() || (entry.is_link && !is_merged) {
            return Wanted::Link(
                self.view
                    .tree
                    .in_root(entry.root, &directory.child(&entry.name)),
            );
        }
        let links_followed = links_followed + u32::from(entry.is_link);
        Wanted::Directory { links_followed }
    }

    /// `links_followed` is `None` for a directory that the tree no longer has.
    fn directory(&self, path: &LogicalPath, links_followed: Option<u32>) -> Result<Vec<Link>> {
        let here = self.view.merged_path(path);
        let listing = links_followed.map(|_| self.view.tree.list(&path.clone().into()));
        let mut wanted = BTreeMap::new();
        for entry in listing.iter().flat_map(|entries| entries.iter()) {
            let node = self.wanted_for(path, entry, links_followed.unwrap_or(0));
            wanted.insert(&*entry.name, node);
        }
        wanted.extend(self.additions.get(path).into_iter().flatten().cloned());
        if path.is_root() {
            wanted.remove(MARKER);
        }
        let mut links = Vec::new();
        let mut in_place = FxHashSet::default();
        for (name, found) in contents(&here) {
            let child = path.child(&name);
            if self.keep_or_remove(&child, found, wanted.get(&*name))? {
                in_place.insert(name);
            }
        }
        let mut subdirectories = Vec::new();
        for (name, node) in wanted {
            let (child, is_missing) = (path.child(name), !in_place.contains(name));
            let create = |make: &dyn Fn(&Utf8Path) -> std::io::Result<()>| {
                let at = here.join(name);
                make(&at).map_err(|error| Diagnostic::io("create", &at, &error))
            };
            match node {
                Wanted::Link(target) => {
                    if is_missing {
                        create(&|at| symbolic_link(&target, at))?;
                    }
                    links.push(Link {
                        path: child,
                        target,
                    });
                }
                Wanted::Directory { links_followed } => {
                    if is_missing {
                        create(&|at| fs::create_dir(at))?;
                    }
                    subdirectories.push((child, links_followed));
                }
                Wanted::Generated => {}
            }
        }
        let below = subdirectories
            .par_iter()
            .map(|(child, followed)| self.directory(child, Some(*followed)));
        links.extend(below.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        Ok(links)
    }

    /// Returns whether what is there stays.
    fn keep_or_remove(
        &self,
        path: &LogicalPath,
        found: FileType,
        wanted: Option<&Wanted>,
    ) -> Result<bool> {
        let here = self.view.merged_path(path);
        let is_right = match wanted {
            Some(Wanted::Link(target)) => here.read_link().is_ok_and(|now| now == *target),
            Some(Wanted::Directory { .. }) => found.is_dir(),
            Some(Wanted::Generated) => found.is_file(),
            // A tool may write more files than it declares, and is not rerun to replace them.
            None => found.is_file() && !self.generated_before.contains(path.as_str()),
        };
        if is_right {
            return Ok(true);
        }
        let removed = if found.is_dir() {
            self.directory(path, None)?;
            match wanted {
                Some(_) => fs::remove_dir_all(&here),
                None => return Ok(fs::remove_dir(&here).is_err()),
            }
        } else {
            fs::remove_file(&here)
        };
        removed.map_err(|error| Diagnostic::io("remove", &here, &error))?;
        Ok(false)
    }
}

fn contents(directory: &Utf8Path) -> Vec<(String, FileType)> {
    let entries = directory.read_dir().into_iter().flatten().flatten();
    let typed =
        entries.flat_map(|e| Some((e.file_name().into_string().ok()?, e.file_type().ok()?)));
    typed.collect()
}
