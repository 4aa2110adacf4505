//! From the entries of a workspace to its project files and their options.

use super::reader::{Entry, Reader, Scope, TOP};
use crate::Setup;
use crate::files::Found;
use crate::project::{Member, is_true};
use crate::relative::with_environment;
use crate::text::{base_name, directory_name, words};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result};

/// The options that must be the same for a whole run.
const IGNORED_IN_CMDLINE: [&str; 8] = [
    "exclude",
    "for_eclipse",
    "gendot",
    "gfeature_file",
    "into",
    "make_coexistence",
    "noreldefs",
    "recurse",
];

#[derive(Default)]
struct Search {
    /// Project files, and directories if implicit projects are wanted.
    paths: Vec<String>,
    met_exclusion: bool,
}

impl Reader<'_, '_> {
    fn is_directory(&self, path: &str) -> bool {
        self.session.files.is_directory(&self.input.directory, path)
    }

    fn is_excluded(&self, path: &str) -> bool {
        let mut rests = self
            .excluded
            .iter()
            .filter_map(|top| path.strip_prefix(top.as_str()));
        rests.any(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    fn is_implicit(&self, scope: usize) -> bool {
        is_true(self.scopes[scope].implicit.as_deref())
    }

    fn search(&self, directory: &str, with_directories: bool) -> Search {
        let mut search = Search::default();
        let session = self.session;
        session.walk(&self.input.directory, directory, &mut |found| {
            let (Found::File(path) | Found::Directory(path)) = found;
            if self.excluded.iter().any(|excluded| excluded == path) {
                search.met_exclusion = true;
                return false;
            }
            let is_wanted = match found {
                Found::File(path) => path.ends_with(".mpc"),
                Found::Directory(_) => with_directories,
            };
            if is_wanted {
                search
                    .paths
                    .push(path.strip_prefix("./").unwrap_or(path).to_owned());
            }
            true
        });
        if session.files.keeps_directory_order {
            // MPC takes them last first, which decides where one project's value replaces another's.
            search.paths.reverse();
        }
        search
    }

    /// An entry in a block is searched at once, and what earlier entries have is left to them.
    pub(super) fn add_scoped(&mut self, entry: Entry, searches: bool) {
        for earlier in &self.entries[self.entries_searched..] {
            match self.is_directory(&earlier.path) {
                true => self.known.extend(self.search(&earlier.path, false).paths),
                false => _ = self.known.insert(earlier.path.clone()),
            }
        }
        self.entries_searched = self.entries.len();
        let mut paths = vec![entry.path.clone()];
        if searches && self.is_directory(&entry.path) {
            paths[0] = entry.path.trim_start_matches("./").to_owned();
            paths.retain(|_| self.is_implicit(entry.scope));
            paths.extend(
                self.search(&entry.path, self.is_implicit(entry.scope))
                    .paths,
            );
            let files = paths.iter().filter(|path| path.ends_with(".mpc"));
            let above: FxHashSet<_> = files
                .flat_map(|file| ancestors(file))
                .map(String::from)
                .collect();
            paths.retain(|path| !above.contains(path));
        }
        paths.retain(|path| !self.is_excluded(path) && !self.known.contains(path));
        self.entries.extend(paths.into_iter().map(|path| Entry {
            path,
            scope: entry.scope,
            place: entry.place.clone(),
        }));
    }

    /// Each project file and implicit project once. The empty path is the workspace's own directory.
    fn expanded_entries(&self, workspace: &Place) -> Vec<Entry> {
        let is_implicit = self.is_implicit(TOP);
        let at_top = |path, place: &Place| Entry {
            path,
            scope: TOP,
            place: place.clone(),
        };
        let mut all = Vec::new();
        if self.entries.is_empty() {
            let mut search = self.search(".", is_implicit);
            if search.paths.is_empty() && !search.met_exclusion {
                search.paths.push(String::new());
            }
            all.extend(search.paths.into_iter().map(|path| at_top(path, workspace)));
        }
        for entry in self
            .entries
            .iter()
            .filter(|entry| !self.is_excluded(&entry.path))
        {
            if self.is_directory(&entry.path) {
                let found = self.search(&entry.path, is_implicit).paths.into_iter();
                all.extend(found.map(|path| at_top(path, &entry.place)));
                if !is_implicit && !self.is_implicit(entry.scope) {
                    continue;
                }
            }
            all.push(Entry {
                scope: entry.scope,
                ..at_top(entry.path.clone(), &entry.place)
            });
        }
        // The last scope that names a path decides, also if a directory outside it has the path too.
        let scoped = self.entries.iter().filter(|entry| entry.scope != TOP);
        let scopes: FxHashMap<_, _> = scoped.map(|entry| (&entry.path, entry.scope)).collect();
        let files = all
            .iter()
            .filter(|entry| is_implicit && entry.path.ends_with(".mpc"));
        let mut seen: FxHashSet<_> = files
            .map(|file| directory_name(&file.path).to_owned())
            .collect();
        all.retain_mut(|entry| {
            entry.scope = scopes.get(&entry.path).copied().unwrap_or(TOP);
            !self.is_excluded(&entry.path) && seen.insert(entry.path.clone())
        });
        all
    }

    pub(super) fn members(&self, workspace: &Place) -> Result<(Arc<Setup>, Vec<Member>)> {
        let top = Arc::new(self.setup(&self.scopes[TOP])?);
        let mut setups = FxHashMap::default();
        setups.insert(&self.scopes[TOP].cmdline, top.clone());
        let mut members = Vec::new();
        for entry in self.expanded_entries(workspace) {
            let scope = &self.scopes[entry.scope];
            let setup = match (scope.cmdline.as_deref(), setups.get(&scope.cmdline)) {
                (None | Some(""), _) => top.clone(),
                (_, Some(setup)) => setup.clone(),
                (_, None) => {
                    let setup = Arc::new(self.scoped_setup(scope, &top)?);
                    setups.insert(&scope.cmdline, setup.clone());
                    setup
                }
            };
            let (mut path, mut file_name) = (directory_name(&entry.path), base_name(&entry.path));
            let mut bases = Vec::new();
            if self.is_directory(&entry.path) {
                let implicit = scope
                    .implicit
                    .as_ref()
                    .or(self.scopes[TOP].implicit.as_ref());
                let Some(implicit) = implicit.filter(|value| is_true(Some(value))) else {
                    continue;
                };
                if implicit.parse::<u64>().is_err() {
                    bases.extend(implicit.split_whitespace().map(str::to_owned));
                }
                (path, file_name) = (&entry.path, "");
            }
            members.push(Member {
                path: path.to_owned(),
                directory: self.session.enter(&self.input.directory, path),
                file_name: file_name.to_owned(),
                setup,
                bases,
                place: entry.place.clone(),
            });
        }
        Ok((top, members))
    }

    /// MPC reads the features again only if their options differ, so a scope's `-static` alone does
    /// not turn `static_libs_only` on.
    fn scoped_setup(&self, scope: &Scope, top: &Setup) -> Result<Setup> {
        let mut setup = self.setup(scope)?;
        let (own, outer) = (&setup.options, &top.options);
        if own.features == outer.features && own.feature_file == outer.feature_file {
            setup.features = top.features.clone();
        }
        if let (true, false, Some(place)) = (own.genins, outer.genins, &scope.place) {
            let warning = Diagnostic::warning("`-genins` is ignored in a part of a workspace");
            self.session.report(warning.at(place));
        }
        setup.options.genins = outer.genins;
        Ok(setup)
    }

    fn setup(&self, scope: &Scope) -> Result<Setup> {
        let (session, directory) = (self.session, &self.input.directory);
        let mut options = session.options().clone();
        // `-notoplevel` is about the workspace's file; its projects are written all the same.
        options.notoplevel = false;
        if let (Some(cmdline), Some(place)) = (&scope.cmdline, &scope.place) {
            let expand = |word: &str| with_environment(word, directory, session.tree().disk()).0;
            let arguments = Vec::from_iter(words(cmdline).iter().map(|word| expand(word)));
            let warn = |message| session.report(Diagnostic::warning(message).at(place));
            for argument in &arguments {
                let name = argument.trim_start_matches('-');
                if name != argument && IGNORED_IN_CMDLINE.contains(&name) {
                    warn(format!("`-{name}` is ignored in a workspace"));
                }
            }
            for mistake in options.apply_valid(&arguments, directory) {
                session.report(mistake.into_warning().at(place));
            }
            if let Some(input) = options.inputs.get(session.options().inputs.len()) {
                warn(format!(
                    "`{input}` is ignored, because `cmdline` takes only options"
                ));
            }
            let fixed = session.options();
            options.gfeature_file = fixed.gfeature_file.clone();
            options.make_coexistence = fixed.make_coexistence;
        }
        Setup::new(session, options, directory)
    }
}

/// The directories above a path, up to `.` or the root.
fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    let parent = |path: &&str| !matches!(*path, "." | "/");
    let next = move |path: &_| parent(path).then(|| directory_name(path));
    std::iter::successors(Some(directory_name(path)), next)
}
