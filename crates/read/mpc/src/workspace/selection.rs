//! Which project files and implicit projects the paths of a workspace lead to.
//!
//! A directory in a block is searched at its line, with what holds there. The directories that
//! are entries in the end are searched with what holds for the whole. Paths are compared as text.

use super::scopes::{ScopeId, Scopes};
use crate::Session;
use crate::files::Found;
use crate::text::directory_name;
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_source::Place;
use xcpp_tree::paths;

/// A project file, or the directory of an implicit project.
pub(super) struct Chosen {
    pub path: String,
    /// `None` for a project file.
    pub implicit_bases: Option<Vec<String>>,
    /// Whose `cmdline` holds.
    pub scope: ScopeId,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    File,
    Directory,
}

struct Entry {
    path: String,
    kind: Kind,
    /// That of the file, or of the project files under the directory.
    scope: ScopeId,
    place: Place,
}

/// What lies under a directory.
#[derive(Default)]
struct Search {
    /// The project files, and the directories if `implicit` is on.
    found: Vec<(String, Kind)>,
    met_exclusion: bool,
}

pub(super) struct Selection<'a> {
    session: &'a Session<'a>,
    directory: &'a str,
    excluded: FxHashSet<String>,
    entries: Vec<Entry>,
    /// A project file belongs to the first line that leads to it, but an implicit project to the
    /// last block that does.
    implicit_scopes: FxHashMap<String, ScopeId>,
}

impl<'a> Selection<'a> {
    pub fn new(session: &'a Session<'a>, directory: &'a str) -> Self {
        // `-exclude` may spell a path as from the start, or as from the workspace.
        let from_start = paths::within(session.start().into(), directory.into());
        let prefix = from_start
            .filter(|way| !way.is_empty())
            .map(|way| format!("{way}/"));
        let from_here = |path: String| {
            let rest = prefix.as_ref().and_then(|prefix| path.strip_prefix(prefix));
            rest.map(str::to_owned).unwrap_or(path)
        };
        Self {
            session,
            directory,
            excluded: session
                .excluded_by_option()
                .into_iter()
                .map(from_here)
                .collect(),
            entries: Vec::new(),
            implicit_scopes: FxHashMap::default(),
        }
    }

    pub fn exclude(&mut self, paths: Vec<String>) {
        self.excluded.extend(paths);
    }

    /// Takes a path that stands in no block.
    pub fn add(&mut self, path: String, place: &Place) {
        let kind = self.kind_of(&path);
        self.push(path, kind, ScopeId::WHOLE, place);
    }

    /// Takes a path that stands in a block.
    pub fn add_in_block(&mut self, path: String, scope: ScopeId, scopes: &Scopes, place: &Place) {
        if self.kind_of(&path) == Kind::File {
            return self.add_unsearched(path, scope, place);
        }
        let mut found = self.search(&path, scope, scopes).found;
        if scopes.has_implicit(scope) {
            found.insert(0, (without_dot(&path).to_owned(), Kind::Directory));
            // In a block, a project file also speaks for all the directories above it.
            let files = found.iter().filter(|(_, kind)| *kind == Kind::File);
            let taken = directories_above(files.map(|(file, _)| file.as_str()));
            found.retain(|(path, _)| !taken.contains(path));
        }
        found.retain(|(path, _)| !self.is_excluded(path));
        for (path, kind) in found {
            if kind == Kind::Directory {
                self.implicit_scopes.insert(path.clone(), scope);
            }
            self.push(path, kind, scope, place);
        }
    }

    /// Takes a path as MPC does if a pattern in a block matched it: the block holds for the path
    /// itself, but for nothing below it.
    pub fn add_unsearched(&mut self, path: String, scope: ScopeId, place: &Place) {
        if self.is_excluded(&path) {
            return;
        }
        match self.kind_of(&path) {
            Kind::File => self.push(path, Kind::File, scope, place),
            Kind::Directory => {
                self.implicit_scopes.insert(path.clone(), scope);
                self.push(path, Kind::Directory, ScopeId::WHOLE, place);
            }
        }
    }

    /// The projects, each once. A workspace without entries stands for its directory, at `place`.
    pub fn finish(mut self, scopes: &Scopes, place: &Place) -> Vec<Chosen> {
        if self.entries.is_empty() {
            self.add_everything(scopes, place);
        } else {
            self.search_entries(scopes);
        }
        // The paths that were chosen, and the directories that need no implicit project.
        let mut taken = FxHashSet::default();
        if scopes.has_implicit(ScopeId::WHOLE) {
            let files = self.entries.iter().filter(|entry| entry.kind == Kind::File);
            let files = files.filter(|file| is_project_file(&file.path));
            taken.extend(files.map(|file| directory_name(&file.path)));
        }
        let entries = self.entries.iter();
        let wanted = entries.filter(|e| !self.is_excluded(&e.path) && taken.insert(&e.path));
        wanted.filter_map(|e| self.choose(e, scopes)).collect()
    }

    /// Puts what lies under each directory before it.
    fn search_entries(&mut self, scopes: &Scopes) {
        for entry in std::mem::take(&mut self.entries) {
            if self.is_excluded(&entry.path) {
                continue;
            }
            if entry.kind == Kind::Directory {
                for (path, kind) in self.search(&entry.path, ScopeId::WHOLE, scopes).found {
                    self.push(path, kind, entry.scope, &entry.place);
                }
            }
            self.entries.push(entry);
        }
    }

    fn add_everything(&mut self, scopes: &Scopes, place: &Place) {
        let mut search = self.search(".", ScopeId::WHOLE, scopes);
        if search.found.is_empty() && !search.met_exclusion {
            // A project file without a name is the directory's default project.
            search.found.push((String::new(), Kind::File));
        }
        for (path, kind) in search.found {
            self.push(path, kind, ScopeId::WHOLE, place);
        }
    }

    fn choose(&self, entry: &Entry, scopes: &Scopes) -> Option<Chosen> {
        let (scope, implicit_bases) = if entry.kind == Kind::File {
            (entry.scope, None)
        } else {
            let block = self.implicit_scopes.get(&entry.path);
            let scope = block.copied().unwrap_or(ScopeId::WHOLE);
            (scope, Some(scopes.implicit_bases(scope)?))
        };
        Some(Chosen {
            path: entry.path.clone(),
            implicit_bases,
            scope,
            place: entry.place.clone(),
        })
    }

    fn push(&mut self, path: String, kind: Kind, scope: ScopeId, place: &Place) {
        self.entries.push(Entry {
            path,
            kind,
            scope,
            place: place.clone(),
        });
    }

    /// What does not exist counts as a file, so that reading it gives the error.
    fn kind_of(&self, path: &str) -> Kind {
        if self.session.files.is_directory(self.directory, path) {
            Kind::Directory
        } else {
            Kind::File
        }
    }

    fn is_excluded(&self, path: &str) -> bool {
        let above = path.match_indices('/').map(|(at, _)| &path[..at]);
        let mut candidates = above.chain([path]);
        candidates.any(|path| !path.is_empty() && self.excluded.contains(path))
    }

    fn search(&self, path: &str, scope: ScopeId, scopes: &Scopes) -> Search {
        let has_implicit = scopes.has_implicit(scope);
        let mut search = Search::default();
        self.session.walk(self.directory, path, &mut |found| {
            let (Found::File(path) | Found::Directory(path)) = found;
            if self.excluded.contains(path) {
                search.met_exclusion = true;
                return false;
            }
            let kind = match found {
                Found::Directory(_) if has_implicit => Kind::Directory,
                Found::File(_) if is_project_file(path) => Kind::File,
                _ => return true,
            };
            search.found.push((without_dot(path).to_owned(), kind));
            true
        });
        if self.session.target().keeps_directory_order {
            search.found.reverse();
        }
        search
    }
}

fn is_project_file(path: &str) -> bool {
    path.ends_with(".mpc")
}

fn directories_above<'p>(files: impl Iterator<Item = &'p str>) -> FxHashSet<String> {
    let mut above = FxHashSet::default();
    for file in files {
        let mut directory = directory_name(file);
        while above.insert(directory.to_owned()) {
            directory = directory_name(directory);
        }
    }
    above
}

fn without_dot(path: &str) -> &str {
    match path
        .strip_prefix("./")
        .map(|rest| rest.trim_start_matches('/'))
    {
        Some("") => ".",
        Some(rest) => rest,
        None => path,
    }
}
