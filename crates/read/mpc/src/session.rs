//! What all the projects of one run share.

use crate::files::{Files, Found};
use crate::helper::Helpers;
use crate::syntax::project::{self, Definition};
use crate::syntax::{Parent, TypeTest};
use crate::text::{directory_name, split_extension};
use crate::{Features, Installation, Options, Target, glob};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use xcpp_source::{Diagnostic, Diagnostics, Result};
use xcpp_tree::{Location, VirtualTree, paths, wildcard_match};

/// Evaluates workspaces and projects for one target. Safe to share between threads.
///
/// Directories are absolute paths. One under any root of the tree means the virtual tree.
pub struct Session<'t> {
    pub(crate) files: Files<'t>,
    pub(crate) helpers: Helpers,
    installation: &'t Installation,
    target: Target,
    options: Options,
    start: String,
    project_files: Cache<Location, Result<Arc<[Definition]>>>,
    listings: Cache<(String, String, bool), Arc<[String]>>,
    messages: Mutex<Vec<Diagnostic>>,
    assumed_features: Mutex<BTreeSet<String>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Computes each value about once. It holds no lock meanwhile, so threads do not wait for each other.
pub(crate) struct Cache<K, V>(Mutex<FxHashMap<K, V>>);

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    pub fn get(&self, key: K, compute: impl FnOnce(&K) -> V) -> V {
        if let Some(value) = lock(&self.0).get(&key) {
            return value.clone();
        }
        let value = compute(&key);
        lock(&self.0).entry(key).or_insert(value).clone()
    }
}

impl<'t> Session<'t> {
    /// `start` is the directory that the inputs and `-exclude` are relative to.
    pub fn new(
        tree: &'t VirtualTree,
        installation: &'t Installation,
        start: &str,
        target: Target,
        options: Options,
    ) -> Self {
        let mut files = Files::new(tree);
        files.keeps_directory_order = target.keeps_directory_order;
        let missing = options.missing_files.iter().map(|path| {
            Diagnostic::warning(format!(
                "`{path}` does not exist, so the default is read instead"
            ))
        });
        Self {
            messages: Mutex::new(missing.collect()),
            files,
            helpers: Helpers::new(installation, tree.disk()),
            installation,
            target,
            options,
            start: files.absolute(&files.locate(start, "")),
            project_files: Cache::new(),
            listings: Cache::new(),
            assumed_features: Mutex::default(),
        }
    }

    pub fn tree(&self) -> &'t VirtualTree {
        self.files.tree
    }

    pub fn installation(&self) -> &'t Installation {
        self.installation
    }

    pub fn target(&self) -> &Target {
        &self.target
    }

    /// Those of the command line, without what a workspace adds.
    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn start(&self) -> &str {
        &self.start
    }

    /// Where `path` leads from an absolute directory.
    pub fn locate(&self, directory: &str, path: &str) -> Location {
        self.files.locate(directory, path)
    }

    /// The absolute path that MPC's text uses for a location.
    pub fn absolute(&self, location: &Location) -> String {
        self.files.absolute(location)
    }

    /// Spells a path under any root as [`absolute`](Self::absolute) does. Others stay as they are.
    pub(crate) fn rebase(&self, path: &str) -> String {
        match self.locate("", path) {
            location @ Location::Logical(_) => self.absolute(&location),
            Location::Physical(_) => path.to_owned(),
        }
    }

    /// The absolute directory that `path` leads to, in the spelling that MPC's output depends on.
    pub fn enter(&self, directory: &str, path: &str) -> String {
        if paths::is_absolute(path) || path.contains("..") {
            return self.absolute(&self.locate(directory, path));
        }
        let names = Vec::from_iter(path.strip_prefix("./").unwrap_or(path).split('/'));
        let mut entered = directory.to_owned();
        let mut dots_in_a_row = 0;
        for (at, &name) in names.iter().enumerate() {
            dots_in_a_row = if name == "." { dots_in_a_row + 1 } else { 0 };
            // Every second `.` of a run stays, unless it ends the path.
            if name != "." || (dots_in_a_row % 2 == 0 && at + 1 < names.len()) {
                entered.extend(["/", name]);
            }
        }
        entered
    }

    /// Adds a warning, or an error from a step that could go on without its result.
    pub fn report(&self, message: Diagnostic) {
        lock(&self.messages).push(message);
    }

    /// Why only MPC itself can run one of the command helpers that were needed so far.
    pub fn unanswered_helper(&self) -> Option<&str> {
        self.helpers.unanswered.get().map(String::as_str)
    }

    /// What was reported so far, in an order that does not depend on threads. Reading a value of a
    /// project can report too, so take these last.
    pub fn take_messages(&self) -> Diagnostics {
        let mut messages = std::mem::take(&mut *lock(&self.messages));
        messages.sort_by_cached_key(|message| {
            let place = message.place.as_ref();
            let place = place.map(|place| (place.file().name.clone(), place.range().start));
            (place, message.message.clone())
        });
        let mut all = Diagnostics::default();
        all.extend(messages);
        all
    }

    /// Like [`Files::walk`], and reports its error.
    pub(crate) fn walk(&self, directory: &str, path: &str, visit: &mut dyn FnMut(Found) -> bool) {
        if let Err(error) = self.files.walk(directory, path, visit) {
            self.report(error);
        }
    }

    /// The files under the start whose names end so and that `-exclude` leaves, for `-recurse`.
    pub fn find_inputs(&self, suffix: &str) -> Vec<String> {
        let excluded = self.excluded_by_option();
        let mut inputs = Vec::new();
        self.walk(&self.start, ".", &mut |found| {
            let (Found::File(path) | Found::Directory(path)) = found;
            let is_wanted = !excluded.iter().any(|excluded| excluded == path);
            if is_wanted && matches!(found, Found::File(_)) && path.ends_with(suffix) {
                inputs.push(path.to_owned());
            }
            is_wanted
        });
        inputs
    }

    pub(crate) fn excluded_by_option(&self) -> Vec<String> {
        let expand = |pattern: &String| {
            let paths = glob::expand(&self.files, &self.start, pattern);
            paths
                .map_err(|error| self.report(error))
                .unwrap_or_default()
        };
        self.options.exclude.iter().flat_map(expand).collect()
    }

    pub(crate) fn project_file(&self, location: Location) -> Result<Arc<[Definition]>> {
        let parse = |location: &_| Ok(project::parse(&self.tree().read(location)?)?.into());
        self.project_files.get(location, parse)
    }

    /// The paths in `path`, in the order that projects take them. Subdirectories are either
    /// entered or listed themselves.
    pub(crate) fn listing(&self, directory: &str, path: &str, recurse: bool) -> Arc<[String]> {
        let key = (directory.to_owned(), path.to_owned(), recurse);
        self.listings.get(key, |_| {
            let mut paths = Vec::new();
            self.walk(directory, path, &mut |found| {
                match found {
                    Found::Directory(_) if recurse => {}
                    Found::File(path) | Found::Directory(path) => paths.push(path.to_owned()),
                }
                recurse
            });
            self.target.sort_files(&mut paths);
            paths.into()
        })
    }

    /// Whether a feature that a project needs is on.
    pub(crate) fn require(&self, setup: &Setup, feature: &str) -> bool {
        if setup.features.place(feature).is_none() {
            lock(&self.assumed_features).insert(feature.to_ascii_lowercase());
        }
        setup.features.is_on(feature)
    }

    /// The features that projects needed so far, and that are on because nothing mentions them.
    pub fn assumed_features(&self) -> BTreeSet<String> {
        lock(&self.assumed_features).clone()
    }

    pub(crate) fn has_property(&self, options: &Options, name: &str) -> bool {
        self.target.properties.contains(&name)
            || name == options.language.name()
            || (name == "static" && options.is_static)
    }

    pub(crate) fn is_type(&self, test: &TypeTest) -> bool {
        self.target.names.contains(&test.name.as_str()) || test.name == "default"
    }

    /// The error for a base that is in none of the directories.
    pub(crate) fn missing_base(
        &self,
        parent: &Parent,
        extensions: [&str; 2],
        directory: &str,
        options: &Options,
    ) -> Diagnostic {
        let mut searched = vec![directory];
        for directory in &options.include {
            if !searched.contains(&directory.as_str()) && self.files.is_directory("", directory) {
                searched.push(directory);
            }
        }
        let (name, [first, second]) = (&parent.name, extensions);
        let folder = directory_name(name);
        let items = searched
            .iter()
            .flat_map(|d| self.files.list(&self.locate(d, folder)));
        let bases = items.filter_map(|item| {
            let (stem, extension) = split_extension(&item.name);
            (extensions.contains(&extension)).then(|| crate::text::join(folder, stem))
        });
        let error = Diagnostic::error(format!("cannot find the base `{name}`"))
            .at(&parent.place)
            .note(format!(
                "searched for `{name}{first}` and `{name}{second}` in {}",
                searched.join(", ")
            ))
            .suggest(name, bases);
        match self.installation.root() {
            Ok(_) => error.help("`-include DIRECTORY` adds a place to search"),
            Err(_) => error.help("if it is one of MPC's own, install MPC or set MPC_ROOT"),
        }
    }
}

/// The options that hold for some projects of a workspace, and what follows from them.
pub struct Setup {
    pub options: Options,
    pub features: Features,
    pub(crate) global: Option<Arc<[Definition]>>,
    found: Cache<String, Option<String>>,
}

impl Setup {
    /// `directory` is that of the workspace.
    pub(crate) fn new(session: &Session, mut options: Options, directory: &str) -> Result<Self> {
        let files = &session.files;
        for path in options.relative.values_mut() {
            *path = session.rebase(path);
        }
        let warn = |warning| session.report(warning);
        let features = Features::read(&options, &session.target, files, directory, &warn)?;
        let global = options.global.as_ref().map(|name| {
            let path = files.search(&[directory], name);
            let path = path.or_else(|| files.search(&options.include, name));
            session.project_file(files.locate(directory, path.as_ref().unwrap_or(name)))
        });
        Ok(Self {
            global: global.transpose()?,
            options,
            features,
            found: Cache::new(),
        })
    }

    /// The path of a file in `directory` (as `./name`), else along the include path.
    pub(crate) fn search(&self, files: &Files, directory: &str, name: &str) -> Option<String> {
        if !paths::is_absolute(name) && files.is_file(&files.locate(directory, name)) {
            return Some(format!("./{name}"));
        }
        let search = |name: &String| files.search(&self.options.include, name);
        self.found.get(name.to_owned(), search)
    }
}

impl Options {
    /// The directory that `$(name)` stands for.
    pub(crate) fn relative_definition(&self, name: &str, tree: &VirtualTree) -> Option<String> {
        let definition = self.relative.get(name).cloned();
        let mut patterns = self.relative_patterns.iter();
        if definition.is_none() && patterns.any(|pattern| wildcard_match(pattern, name)) {
            // Setting it later would change the result, so its absence has to be on record.
            tree.disk().env(name);
        }
        definition
    }
}
