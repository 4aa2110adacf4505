//! Matches the tree of files against the virtual tree.

use super::Evaluator;
use super::switches::removes_nothing;
use crate::Literal;
use crate::syntax::files::{Depth, Element, FileOption, NameFilter};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xcpp_model::{Edit, FileRule, ProjectFile, SwitchList, Tool};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::{Entry, Location, VirtualTree, has_wildcard, paths, wildcard_match};

/// A name filter with its variables substituted.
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

/// The project's files so far. A file stays in the folder where it first appeared.
#[derive(Default)]
struct FileSet {
    files: Vec<ProjectFile>,
    by_path: FxHashMap<Location, usize>,
}

impl FileSet {
    /// Adds the files among `entries` that the filter accepts, and returns their indices.
    fn add<'e>(
        &mut self,
        tree: &VirtualTree,
        at: &Position,
        entries: impl IntoIterator<Item = &'e Entry>,
        place: &Place,
    ) -> Vec<usize> {
        let indices = entries.into_iter().map(|entry| {
            let path = at.directory.child(&entry.name);
            *self.by_path.entry(path).or_insert_with_key(|path| {
                let source = tree.physical(path, entry.root);
                let kind = xcpp_model::FileKind::from_extension(path.extension());
                self.files.push(ProjectFile {
                    folder: at.folder.clone(),
                    ..ProjectFile::new(path.clone(), kind, Some(source), place)
                });
                self.files.len() - 1
            })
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

fn follow(from: &Location, path: &str, place: &Place) -> Result<Location> {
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
    pub(super) fn add_files(&mut self, elements: &[Element]) -> Result<()> {
        let top = Position {
            directory: self.project.directory.clone().into(),
            folder: Arc::default(),
        };
        let mut set = FileSet::default();
        self.add_elements(&mut set, &top, elements)?;
        let is_released = self.project.prebuilt.is_some();
        for file in &mut set.files {
            // A release lists only its public files.
            let is_public = |path| is_released || !is_private(path, &self.project.directory);
            file.is_public = file.path.logical().is_some_and(is_public);
        }
        self.project.files = set.files;
        self.judge_removals();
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
                    let mut matched = match depth {
                        Depth::ThisDirectory => self.add_here(set, at, filter)?,
                        _ => self.add_recursively(set, at, filter, *depth)?,
                    };
                    if !options.is_empty() {
                        self.count_edits(
                            self.project.variants.len() + matched.len(),
                            &filter.place,
                        )?;
                        let rules = self.rules(options)?;
                        matched.sort_unstable();
                        matched.dedup();
                        (matched.iter()).for_each(|&i| set.files[i].rules.push(rules.clone()));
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
        if !tree.is_directory(&directory) {
            let mut problem = tree.not_found("directory", &directory).at(&path.place);
            // With nothing like it nearby, it is probably one that only some roots provide.
            let is_slip = !problem.help.is_empty() || tree.is_file(&directory);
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
        let add_matches = |set: &mut FileSet, filter: Filter, place| {
            let entries = listing
                .iter()
                .filter(|e| e.is_file() && filter.accepts(&e.name));
            set.add(tree, at, entries, place)
        };
        if written.rejects {
            let filter = self.filter(true, &written.patterns)?;
            return Ok(add_matches(set, filter, &written.place));
        }
        let mut matched = Vec::new();
        for pattern in &written.patterns {
            let name = self.variables.expand_fully(pattern)?;
            matched.extend(if has_wildcard(&name) {
                let filter = self.filter(false, std::slice::from_ref(pattern))?;
                add_matches(set, filter, &pattern.place)
            } else {
                let added = add_named(tree, set, at, &name, &pattern.place);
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

/// A name without wildcards must exist. It may have directories in it.
fn add_named(
    tree: &VirtualTree,
    set: &mut FileSet,
    at: &Position,
    name: &str,
    place: &Place,
) -> Result<Vec<usize>> {
    let path = follow(&at.directory, name, place)?;
    let (Some(entry), Some(directory)) = (tree.entry(&path), path.parent()) else {
        return Err(tree.not_found("file", &path).at(place));
    };
    if !entry.is_file() {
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
    Ok(set.add(tree, &Position { directory, folder }, [&entry], place))
}
