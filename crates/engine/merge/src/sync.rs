//! Makes the merged directory match the virtual tree.
//!
//! It is compared with the disk and not with a record of the last run, so an interrupted update
//! is simply finished by the next one.

use crate::copies::{self, Copy, Form};
use crate::{MARKER, MARKER_VERSION};
use camino::{Utf8Path, Utf8PathBuf};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::fs::{self, FileType};
use xcpp_resolve::Medium;
use xcpp_resolve::View;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Entry, LogicalPath, symbolic_link, write_if_changed};
use xcpp_tree::{Stamp, name_key};

/// Two roots that both have a link to an ancestor would otherwise be merged without end.
const MAX_LINKS_FOLLOWED: u32 = 2;

/// A symbolic link in the merged tree, or the copy that stands for one.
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
    /// What the build adds to each directory, by the key of its path.
    additions: FxHashMap<String, Vec<(&'a str, Wanted)>>,
    /// The generated files and the copies, by their keys.
    written_before: FxHashSet<std::borrow::Cow<'a, str>>,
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
    let copied_before = copies::load(top).unwrap_or_default();
    let sync = Sync {
        view,
        additions: additions(view),
        written_before: before
            .iter()
            .flat_map(|text| text.lines().skip(1))
            .chain(copied_before.iter().map(|copy| copy.path.as_str()))
            .map(name_key)
            .collect(),
    };
    let links = sync.directory(&LogicalPath::root(), Some(0))?;
    let wanted_copies = links
        .iter()
        .filter(|_| view.has_copies())
        .map(|link| copy_of(view, link));
    copies::update(top, wanted_copies.collect(), &copied_before)?;
    let mut lines: Vec<_> = view.generated.iter().map(LogicalPath::as_str).collect();
    lines.sort_unstable();
    lines.insert(0, MARKER_VERSION);
    write_if_changed(&marker, (lines.join("\n") + "\n").as_bytes())?;
    view.tree.disk().probe(&marker);
    Ok(links)
}

fn copy_of(view: &View, link: &Link) -> Copy {
    use xcpp_model::FileKind;
    let form = match FileKind::from_extension(link.target.extension().unwrap_or("")) {
        _ if view.medium == Medium::ExactCopies || view.generator_inputs.contains(&link.path) => {
            Form::Exact
        }
        FileKind::Source(_) => Form::Attributed {
            precompiled: view.precompiled_headers.clone(),
        },
        FileKind::Header => Form::Attributed {
            precompiled: Vec::new(),
        },
        _ => Form::Exact,
    };
    Copy {
        path: link.path.to_string(),
        original: link.target.clone(),
        form,
        stamps: [Stamp::UNTRUSTED; 2],
    }
}

fn additions<'a>(view: &'a View) -> FxHashMap<String, Vec<(&'a str, Wanted)>> {
    let directory = Wanted::Directory { links_followed: 0 };
    let named = view.named.iter().map(|path| (path, directory.clone()));
    let generated = view.generated.iter().map(|path| (path, Wanted::Generated));
    // Commands are given the real path of a binary, which may not exist yet.
    let binaries = (view.binaries.iter())
        .filter(|_| !view.has_copies())
        .map(|(path, real)| (path, Wanted::Link(real.clone())));
    let mut additions = FxHashMap::<_, Vec<_>>::default();
    for (path, wanted) in named.chain(generated).chain(binaries) {
        if let Some(parent) = path.parent() {
            additions
                .entry(name_key(parent.as_str()).into_owned())
                .or_default()
                .push((path.name(), wanted));
        }
    }
    additions
}

impl Sync<'_> {
    /// A hidden or linked directory that nothing names is linked whole: it may be `.git`, or `/`.
    /// It is not copied.
    fn wanted_for(
        &self,
        directory: &LogicalPath,
        entry: &Entry,
        links_followed: u32,
    ) -> Option<Wanted> {
        let is_merged = (!entry.also_in.is_empty() || self.view.has_copies())
            && links_followed < MAX_LINKS_FOLLOWED;
        if entry.is_file() || entry.is_hidden() || (entry.is_link && !is_merged) {
            let target = self
                .view
                .tree
                .in_root(entry.root, &directory.child(&entry.name));
            return (entry.is_file() || !self.view.has_copies()).then_some(Wanted::Link(target));
        }
        let links_followed = links_followed + u32::from(entry.is_link);
        Some(Wanted::Directory { links_followed })
    }

    /// `links_followed` is `None` for a directory that the tree no longer has.
    fn directory(&self, path: &LogicalPath, links_followed: Option<u32>) -> Result<Vec<Link>> {
        let here = self.view.merged_path(path);
        let listing = links_followed.map(|_| self.view.tree.list(&path.clone().into()));
        let mut wanted = BTreeMap::new();
        for entry in listing.iter().flat_map(|entries| entries.iter()) {
            let node = self.wanted_for(path, entry, links_followed.unwrap_or(0));
            wanted.extend(node.map(|node| (name_key(&entry.name), (&*entry.name, node))));
        }
        for (name, node) in self
            .additions
            .get(&*name_key(path.as_str()))
            .into_iter()
            .flatten()
        {
            wanted
                .entry(name_key(name))
                .or_insert((name, node.clone()))
                .1 = node.clone();
        }
        if path.is_root() {
            wanted.remove(MARKER);
            wanted.remove(copies::RECORD);
        }
        let mut links = Vec::new();
        let mut in_place = FxHashSet::default();
        for (name, found) in contents(&here) {
            let child = path.child(&name);
            if self.keep_or_remove(
                &child,
                found,
                wanted.get(&name_key(&name)).map(|(_, node)| node),
            )? {
                in_place.insert(name_key(&name).into_owned());
            }
        }
        let mut subdirectories = Vec::new();
        for (key, (name, node)) in wanted {
            let (child, is_missing) = (path.child(name), !in_place.contains(&*key));
            let create = |make: &dyn Fn(&Utf8Path) -> std::io::Result<()>| {
                let at = here.join(name);
                make(&at).map_err(|error| Diagnostic::io("create", &at, &error))
            };
            match node {
                Wanted::Link(target) => {
                    if is_missing && !self.view.has_copies() {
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
            Some(Wanted::Link(_)) if self.view.has_copies() => found.is_file(),
            Some(Wanted::Link(target)) => here.read_link().is_ok_and(|now| now == *target),
            Some(Wanted::Directory { .. }) => found.is_dir(),
            Some(Wanted::Generated) => found.is_file(),
            // A tool may write more files than it declares, and is not rerun to replace them.
            None => found.is_file() && !self.written_before.contains(&name_key(path.as_str())),
        };
        if is_right {
            return Ok(true);
        }
        let removed = if found.is_dir() {
            self.directory(path, None)?;
            match wanted {
                Some(_) => xcpp_tree::remove_directory(&here),
                None => return Ok(fs::remove_dir(&here).is_err()),
            }
        } else {
            xcpp_tree::remove_file(&here)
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
