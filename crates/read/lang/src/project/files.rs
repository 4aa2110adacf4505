//! Matches the tree of files against the virtual tree.

use super::Evaluator;
use super::switches::removes_nothing;
use crate::Literal;
use crate::syntax::files::TreeKind;
use crate::syntax::files::{Depth, Element, FileOption, NameFilter};
use crate::syntax::tests::TestRule;
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xcpp_model::{CustomStep, FileKind, TargetKind, Variant};
use xcpp_model::{Edit, FileRule, ProjectFile, SwitchList, Tool};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::{Entry, Location, VirtualTree, has_wildcard, paths, wildcard_match};

/// A name filter with its variables substituted.
#[derive(Clone)]
pub struct Filter {
    rejects: bool,
    patterns: Vec<String>,
}

impl Filter {
    pub const ACCEPT_ALL: Self = Self {
        rejects: true,
        patterns: Vec::new(),
    };

    fn accepts(&self, name: &str) -> bool {
        self.patterns.iter().any(|p| wildcard_match(p, name)) != self.rejects
    }
}

/// A directory, and the IDE folder that shows it.
#[derive(Clone)]
struct Position {
    directory: Location,
    folder: Arc<str>,
}

/// The files of one tree so far. A file stays in the folder where it first appeared.
pub(super) struct FileSet {
    kind: TreeKind,
    pub files: Vec<ProjectFile>,
    by_path: FxHashMap<Location, usize>,
    /// These two are by positions in `files`.
    pub test_rules: FxHashMap<usize, Vec<TestRule>>,
    private: FxHashSet<usize>,
    /// Whether rules are left out, because the facts that they need are not known yet.
    is_preview: bool,
}

impl FileSet {
    fn new(kind: TreeKind) -> Self {
        Self {
            kind,
            files: Vec::new(),
            by_path: FxHashMap::default(),
            test_rules: FxHashMap::default(),
            private: FxHashSet::default(),
            is_preview: false,
        }
    }

    /// Returns its index. `source` is asked only for a file that is new.
    fn insert(
        &mut self,
        path: Location,
        folder: &Arc<str>,
        source: impl FnOnce(&Location) -> Option<Utf8PathBuf>,
        place: &Place,
    ) -> usize {
        *self.by_path.entry(path).or_insert_with_key(|path| {
            let kind = xcpp_model::FileKind::from_extension(path.extension());
            self.files.push(ProjectFile {
                folder: folder.clone(),
                ..ProjectFile::new(path.clone(), kind, source(path), place)
            });
            self.files.len() - 1
        })
    }

    /// Adds the files of a directory, and returns their indices.
    fn add<'e>(
        &mut self,
        tree: &VirtualTree,
        at: &Position,
        entries: impl IntoIterator<Item = &'e Entry>,
        place: &Place,
    ) -> Vec<usize> {
        let indices = entries.into_iter().map(|entry| {
            self.insert(
                at.directory.child(&entry.name),
                &at.folder,
                |path| Some(tree.physical(path, entry.root)),
                place,
            )
        });
        indices.collect()
    }
}

/// Whether the file is in a directory named `src`, other than those that hold the project itself.
fn is_private(path: &xcpp_tree::LogicalPath, project: &xcpp_tree::LogicalPath) -> bool {
    let pairs = path.segments().zip(project.segments());
    let shared = pairs.take_while(|(a, b)| a == b).count();
    path.segments().skip(shared).any(|segment| segment == "src")
}

fn subfolder(folder: &Arc<str>, below: &str) -> Arc<str> {
    if below.is_empty() {
        return folder.clone();
    }
    let segments = folder.split('/').chain(below.split('/'));
    let segments: Vec<_> = segments.filter(|s| !matches!(*s, "" | ".")).collect();
    segments.join("/").into()
}

fn only_descends(path: &str) -> bool {
    !paths::is_absolute(path) && !path.split('/').any(|segment| segment == "..")
}

pub(super) fn follow(from: &Location, path: &str, place: &Place) -> Result<Location> {
    if path.len() > 1 && path.ends_with('/') && !path.ends_with(":/") {
        return Err(Diagnostic::error("a path cannot end with a slash")
            .at(place)
            .help(format!("write \"{}\"", path.trim_end_matches('/'))));
    }
    from.join(path).ok_or_else(|| {
        Diagnostic::error(format!("`{path}` leads out of the virtual tree"))
            .at(place)
            .note(format!("it starts at `{from}`"))
    })
}

impl Evaluator<'_> {
    pub(super) fn add_files(&mut self, elements: &[&Element]) -> Result<()> {
        let mut set = self.match_elements(TreeKind::Project, elements)?;
        let project = &self.project;
        // A release lists only its public files.
        let is_released = project.prebuilt.is_some();
        let hides_sources = project.release.is_some() || project.places_its_files;
        for (position, file) in set.files.iter_mut().enumerate() {
            let is_source = hides_sources
                && project.kind != TargetKind::Utility
                && (file.kind.tool().is_some() || matches!(file.kind, FileKind::Foreign(_)));
            let is_public = |path| {
                is_released
                    || !file.installed_as.is_empty()
                    || !(is_source || is_private(path, &project.directory))
            };
            file.is_public =
                file.path.logical().is_some_and(is_public) && !set.private.contains(&position);
        }
        let steps = set.files.iter().flat_map(|file| self.steps_that_make(file));
        let of_others = steps.filter(|step| step.owner.as_deref() != Some(&project.name));
        let of_others = Vec::from_iter(of_others);
        self.project.is_configured |= !of_others.is_empty();
        self.project.custom_steps.extend(of_others);
        self.project.files = set.files;
        self.project.files.shrink_to_fit();
        self.judge_removals();
        Ok(())
    }

    fn top(&self) -> Position {
        Position {
            directory: self.project.directory.clone().into(),
            folder: Arc::default(),
        }
    }

    pub(super) fn match_elements(
        &mut self,
        kind: TreeKind,
        elements: &[&Element],
    ) -> Result<FileSet> {
        let (mut set, top) = (FileSet::new(kind), self.top());
        let outer = self.directory_filter.clone();
        for &element in elements {
            self.add_elements(&mut set, &top, std::slice::from_ref(element))?;
        }
        self.directory_filter = outer;
        set.files
            .iter_mut()
            .for_each(|file| self.allow_for_generation(file));
        Ok(set)
    }

    /// The project's files as far as they can be told before its directives have run.
    pub(super) fn preview_files(&mut self) -> Vec<ProjectFile> {
        let mut set = FileSet {
            is_preview: true,
            ..FileSet::new(TreeKind::Project)
        };
        let Ok(variables) = self.preview(|_, _, _| Ok(())) else {
            return Vec::new();
        };
        let now = (
            std::mem::replace(&mut self.variables, variables),
            std::mem::take(self.messages),
            self.directory_filter.clone(),
        );
        // The real reading reports any mistake.
        _ = self.add_elements(&mut set, &self.top(), self.elements);
        (self.variables, *self.messages, self.directory_filter) = now;
        set.files
    }

    /// The files that the pattern of `each` matches.
    pub(super) fn files_matching(
        &mut self,
        filter: &NameFilter,
        is_recursive: bool,
    ) -> Result<Vec<Location>> {
        let mut set = FileSet::new(TreeKind::Programs);
        let depth = if is_recursive {
            Depth::Recursive
        } else {
            Depth::ThisDirectory
        };
        self.add_matches(&mut set, &self.top(), filter, depth)?;
        Ok(set.files.into_iter().map(|file| file.path).collect())
    }

    pub(super) fn steps_that_make(&self, file: &ProjectFile) -> Vec<CustomStep> {
        let is_any = !(self.generated.is_empty() && self.context.generated.is_empty());
        file.path
            .logical()
            .filter(|_| is_any)
            .and_then(|path| self.steps_for(path))
            .unwrap_or_default()
            .to_vec()
    }

    /// A generated file hides the one of its name. Where its rule does not hold, that one counts, if any.
    fn allow_for_generation(&self, file: &mut ProjectFile) {
        let Some(steps) = file.path.logical().and_then(|path| self.steps_for(path)) else {
            return;
        };
        let is_made = |variant: &Variant| {
            steps
                .iter()
                .any(|step| step.scope.includes(&variant.configuration))
        };
        let variants = &self.project.variants;
        if file.source.is_none() {
            let rule = |variant| {
                Vec::from_iter((!is_made(variant)).then(|| FileRule::Exclude(file.place.clone())))
            };
            file.rules.push(variants.iter().map(rule).collect());
        } else if !steps.is_empty()
            && self
                .wanted_variants()
                .iter()
                .all(|&index| is_made(&variants[index]))
        {
            file.source = None;
        }
    }

    /// Adds the generated files that a pattern matches, and returns their indices.
    fn add_generated(
        &self,
        set: &mut FileSet,
        at: &Position,
        (filter, depth): (&Filter, Depth),
        place: &Place,
    ) -> Vec<usize> {
        let paths = self.generated_paths().filter_map(|path| {
            let below = path.strip_prefix(at.directory.logical()?)?;
            let directories = below.rsplit_once('/').map(|(directories, _)| directories);
            let is_entered = |name: &str| {
                depth != Depth::ThisDirectory
                    && !name.starts_with('.')
                    && self.directory_filter.accepts(name)
            };
            let is_reached =
                directories.is_none_or(|directories| directories.split('/').all(is_entered));
            let is_made =
                set.is_preview || self.steps_for(path).is_some_and(|steps| !steps.is_empty());
            let folder = subfolder(
                &at.folder,
                directories
                    .filter(|_| depth == Depth::Recursive)
                    .unwrap_or(""),
            );
            (is_reached && is_made && filter.accepts(path.name())).then_some((path, folder))
        });
        let paths = Vec::from_iter(paths);
        let tree = self.context.tree;
        paths
            .into_iter()
            .map(|(path, folder)| {
                set.insert(
                    path.clone().into(),
                    &folder,
                    |path| tree.find_file(path),
                    place,
                )
            })
            .collect()
    }

    /// Outside the project's own tree, a pattern may have directories before it.
    fn add_matches(
        &mut self,
        set: &mut FileSet,
        at: &Position,
        filter: &NameFilter,
        depth: Depth,
    ) -> Result<Vec<usize>> {
        if set.kind == TreeKind::Project || filter.rejects {
            return self.add_in(set, at, filter, depth);
        }
        let mut matched = Vec::new();
        for pattern in &filter.patterns {
            let text = self.variables.expand_fully(pattern)?;
            let (directory, name) = text.rsplit_once('/').unwrap_or(("", &text));
            let literal = |text: &str| Literal {
                text: text.to_owned(),
                place: pattern.place.clone(),
            };
            if has_wildcard(directory) {
                return Err(
                    Diagnostic::error("only the last part of a path can be a pattern")
                        .at(&pattern.place)
                        .help("to recurse, write `*` after the pattern"),
                );
            }
            let single = NameFilter {
                rejects: false,
                patterns: vec![literal(name)],
                place: pattern.place.clone(),
            };
            if let Some(inside) = self.enter(at, &literal(directory), None)? {
                matched.extend(self.add_in(set, &inside, &single, depth)?);
            }
        }
        Ok(matched)
    }

    fn add_in(
        &mut self,
        set: &mut FileSet,
        at: &Position,
        filter: &NameFilter,
        depth: Depth,
    ) -> Result<Vec<usize>> {
        match depth {
            Depth::ThisDirectory => self.add_here(set, at, filter),
            _ => self.add_recursively(set, at, filter, depth),
        }
    }

    /// `base` is the directory of a recursive pattern.
    fn apply_options(
        &mut self,
        set: &mut FileSet,
        matched: &[usize],
        options: &[FileOption],
        base: Option<&Location>,
    ) -> Result<()> {
        let is_per_variant = |option: &FileOption| {
            matches!(option, FileOption::Exclude(..) | FileOption::Switches(_))
        };
        let rules = options
            .iter()
            .any(is_per_variant)
            .then(|| self.rules(options))
            .transpose()?;
        for &position in matched {
            let file = &mut set.files[position];
            file.rules.extend(rules.clone());
            for option in options {
                match option {
                    FileOption::Install(directory) => {
                        let own = file.path.parent().unwrap_or_else(|| file.path.clone());
                        self.install(file, base.unwrap_or(&own), directory)?;
                    }
                    FileOption::Private => _ = set.private.insert(position),
                    FileOption::Test(rule) => set
                        .test_rules
                        .entry(position)
                        .or_default()
                        .push(rule.clone()),
                    FileOption::Exclude(..) | FileOption::Switches(_) => {}
                }
            }
        }
        Ok(())
    }

    pub(super) fn set_directory_filter(&mut self, filter: &NameFilter) -> Result<()> {
        self.directory_filter = self.filter(filter.rejects, &filter.patterns)?;
        Ok(())
    }

    fn filter(&self, rejects: bool, patterns: &[Literal]) -> Result<Filter> {
        let patterns = patterns.iter().map(|literal| {
            let pattern = self.variables.expand_fully(literal)?;
            let Some((directory, name)) = pattern.rsplit_once('/') else {
                return Ok(pattern.into_owned());
            };
            Err(Diagnostic::error("a name pattern cannot contain a slash")
                .at(&literal.place)
                .help(match directory.trim_end_matches(['*', '/']) {
                    same if same == directory => format!("write `\"{same}\" {{ \"{name}\" }}`"),
                    above => format!("to recurse, write `\"{above}\" {{ \"{name}\" * }}`"),
                }))
        });
        let patterns = patterns.collect::<Result<_>>()?;
        Ok(Filter { rejects, patterns })
    }

    fn add_elements(&mut self, set: &mut FileSet, at: &Position, all: &[Element]) -> Result<()> {
        for element in all {
            match element {
                Element::Directories(filter) => self.set_directory_filter(filter)?,
                Element::Directory {
                    path,
                    folder,
                    elements,
                } => {
                    if let Some(inside) = self.enter(at, path, folder.as_ref())? {
                        self.add_elements(set, &inside, elements)?;
                    }
                }
                Element::Files {
                    filter,
                    depth,
                    options,
                } => {
                    let mut matched = self.add_matches(set, at, filter, *depth)?;
                    if !options.is_empty() && !set.is_preview {
                        self.count_edits(
                            self.project.variants.len() + matched.len(),
                            &filter.place,
                        )?;
                        matched.sort_unstable();
                        matched.dedup();
                        let base = (*depth != Depth::ThisDirectory).then_some(&at.directory);
                        self.apply_options(set, &matched, options, base)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// `None` if the directory is reported as an error.
    fn enter(
        &mut self,
        at: &Position,
        path: &Literal,
        folder: Option<&Literal>,
    ) -> Result<Option<Position>> {
        let text = self.variables.expand_fully(path)?;
        let directory = follow(&at.directory, &text, &path.place)?;
        let tree = self.context.tree;
        let holds_generated = |directory| {
            self.generated_paths()
                .any(|path| path.strip_prefix(directory).is_some())
        };
        if !tree.is_directory(&directory) && !directory.logical().is_some_and(holds_generated) {
            let mut problem = tree.not_found("directory", &directory).at(&path.place);
            // With nothing like it nearby, it is probably one that only some roots provide.
            // `Tools2` beside `Tools` is another directory, too.
            let without_digits =
                |path: &Location| path.as_str().replace(|c: char| c.is_ascii_digit(), "");
            let is_numbered = tree
                .nearest_path(&directory)
                .is_some_and(|near| without_digits(&near) == without_digits(&directory));
            let is_slip = (!problem.help.is_empty() && !is_numbered) || tree.is_file(&directory);
            if !is_slip {
                problem = problem.into_warning();
            }
            self.messages.diagnostics.push(problem);
            if is_slip {
                return Ok(None);
            }
        }
        let shown = match folder {
            Some(folder) => self.variables.expand_fully(folder)?,
            None if only_descends(&text) && directory != at.directory => text,
            None if directory.name().is_empty() => "$".into(),
            None => directory.name().into(),
        };
        let folder = subfolder(&at.folder, &shown);
        Ok(Some(Position { directory, folder }))
    }

    fn add_here(
        &mut self,
        set: &mut FileSet,
        at: &Position,
        written: &NameFilter,
    ) -> Result<Vec<usize>> {
        let tree = self.context.tree;
        let listing = tree.list(&at.directory);
        let add_matches = |evaluator: &Self, set: &mut FileSet, filter: Filter, place| {
            let entries = listing
                .iter()
                .filter(|e| e.is_file() && filter.accepts(&e.name));
            let mut matched = set.add(tree, at, entries, place);
            matched.extend(evaluator.add_generated(
                set,
                at,
                (&filter, Depth::ThisDirectory),
                place,
            ));
            matched
        };
        if written.rejects {
            let filter = self.filter(true, &written.patterns)?;
            return Ok(add_matches(self, set, filter, &written.place));
        }
        let mut matched = Vec::new();
        for pattern in &written.patterns {
            let name = self.variables.expand_fully(pattern)?;
            matched.extend(if has_wildcard(&name) {
                let filter = self.filter(false, std::slice::from_ref(pattern))?;
                add_matches(self, set, filter, &pattern.place)
            } else {
                let added = self.add_named(set, at, &name, &pattern.place);
                self.messages.diagnostics.keep(added).unwrap_or_default()
            });
        }
        Ok(matched)
    }

    fn add_recursively(
        &self,
        set: &mut FileSet,
        at: &Position,
        written: &NameFilter,
        depth: Depth,
    ) -> Result<Vec<usize>> {
        let filter = self.filter(written.rejects, &written.patterns)?;
        let tree = self.context.tree;
        let mut matched = Vec::new();
        let enter = |name: &str| self.directory_filter.accepts(name);
        tree.walk(&at.directory, &enter, &mut |directory, entries| {
            let below = match depth {
                Depth::Flat => "",
                _ => &directory.as_str()[at.directory.as_str().len()..],
            };
            let here = Position {
                directory: directory.clone(),
                folder: subfolder(&at.folder, below),
            };
            let entries = entries
                .iter()
                .filter(|e| e.is_file() && filter.accepts(&e.name));
            matched.extend(set.add(tree, &here, entries, &written.place));
        });
        matched.extend(self.add_generated(set, at, (&filter, depth), &written.place));
        Ok(matched)
    }

    fn rules(&mut self, options: &[FileOption]) -> Result<Arc<[Vec<FileRule>]>> {
        let mut rules = vec![Vec::new(); self.project.variants.len()];
        for option in options {
            match option {
                FileOption::Exclude(selector, place) => {
                    for index in self.select(selector)? {
                        rules[index].push(FileRule::Exclude(place.clone()));
                    }
                }
                FileOption::Install(_) | FileOption::Private | FileOption::Test(_) => {}
                FileOption::Switches(block) => {
                    for (index, edit) in self.edits(block)? {
                        rules[index].push(FileRule::Edit(block.target.tool(), edit));
                    }
                }
            }
        }
        Ok(rules.into())
    }

    /// Replays the rules of each file that has a removal, to see whether it removes anything.
    fn judge_removals(&mut self) {
        let is_removal = |rule: &FileRule| matches!(rule, FileRule::Edit(_, Edit::Remove(_)));
        for (index, variant) in self.project.variants.iter().enumerate() {
            let files = self.project.files.iter();
            for file in files.filter(|file| file.rules_for(index).any(is_removal)) {
                let tool = file.kind.tool().unwrap_or(Tool::Compiler);
                let mut switches: SwitchList = variant.switches(tool).clone();
                for rule in file.rules_for(index) {
                    let FileRule::Edit(edited, edit) = rule else {
                        continue;
                    };
                    let had_effect = *edited == tool && switches.apply(edit);
                    if let Edit::Remove(removal) = edit {
                        let warning = || removes_nothing(removal, &switches);
                        (self.messages.lints).judge(&removal.place, had_effect, warning);
                    }
                }
            }
        }
    }
}

impl Evaluator<'_> {
    /// A name without wildcards must exist, or have a rule. It may have directories in it.
    fn add_named(
        &self,
        set: &mut FileSet,
        at: &Position,
        name: &str,
        place: &Place,
    ) -> Result<Vec<usize>> {
        let (tree, path) = (self.context.tree, follow(&at.directory, name, place)?);
        let entry = tree.entry(&path);
        // On Windows it may be written in another case than a pattern finds it in.
        let respelled = entry
            .as_ref()
            .filter(|entry| *entry.name != *path.name())
            .and_then(|entry| Some(path.parent()?.child(&entry.name)));
        let path = respelled.unwrap_or(path);
        if entry.is_none()
            && path
                .logical()
                .and_then(|path| self.steps_for(path))
                .is_none()
        {
            return Err(tree.not_found("file", &path).at(place));
        }
        if entry.as_ref().is_some_and(|entry| !entry.is_file()) {
            return Err(
                Diagnostic::error(format!("`{path}` is a directory, not a file"))
                    .at(place)
                    .help(format!(
                        "list its files in braces: `\"{name}\" {{ \"*\" }}`"
                    )),
            );
        }
        let below = name.rsplit_once('/').filter(|_| only_descends(name));
        let folder = subfolder(&at.folder, below.map_or("", |(directories, _)| directories));
        Ok(vec![set.insert(
            path,
            &folder,
            |path| Some(tree.physical(path, entry?.root)),
            place,
        )])
    }
}
