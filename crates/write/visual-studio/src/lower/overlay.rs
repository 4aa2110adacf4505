//! Where Microsoft's compiler would not obey the overlay.
//!
//! It looks for a quoted `#include` beside the physical file that includes it. There it may find
//! a file that lost, which nothing can prevent, or miss one that lives in another root, which one
//! more include directory mends. Conditional directives are not evaluated.

use super::{Context, Lowering};
use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};
use xcpp_model::{Role, Value};
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::{Entry, LogicalPath};

struct Include {
    name: String,
    is_quoted: bool,
    /// Where the name stands in the decoded text.
    range: Range<usize>,
}

/// The directives of each file that was read, since many projects share a header.
#[derive(Default)]
pub struct IncludeCache(Mutex<FxHashMap<Utf8PathBuf, Arc<[Include]>>>);

fn scan(text: &str) -> Vec<Include> {
    let mut offset = 0;
    let includes = text.split_inclusive('\n').filter_map(|line| {
        offset += line.len();
        let directive = line.trim_start().strip_prefix('#')?.trim_start();
        let rest = directive.strip_prefix("include")?.trim_start();
        let (name, _) = rest.strip_prefix(['"', '<'])?.split_once(['"', '>'])?;
        let start = offset - rest.len() + 1;
        Some(Include {
            name: name.replace('\\', "/"),
            is_quoted: rest.starts_with('"'),
            range: start..start + name.len(),
        })
    });
    includes.collect()
}

impl Context<'_> {
    fn includes_of(&self, file: &Utf8Path) -> Arc<[Include]> {
        let cache = || {
            self.includes
                .0
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        if let Some(known) = cache().get(file) {
            return known.clone();
        }
        // The compiler will report a file that cannot be read.
        let bytes = self.tree.disk().read_bytes(file).unwrap_or_default();
        let includes: Arc<[Include]> = scan(&xcpp_source::decode(bytes)).into();
        cache().insert(file.to_owned(), includes.clone());
        includes
    }

    fn find_in(&self, directory: &LogicalPath, name: &str) -> Option<(LogicalPath, Entry)> {
        let path = directory.join(name)?;
        let entry = self
            .tree
            .entry(&path.clone().into())
            .filter(Entry::is_file)?;
        Some((path, entry))
    }

    fn loser_warning(
        &self,
        includer: &Utf8Path,
        include: &Include,
        loser: &Utf8Path,
        winner: &Utf8Path,
    ) -> Diagnostic {
        let warning = Diagnostic::warning(format!(
            "Visual Studio will read `{loser}`, although `{winner}` wins"
        ))
        .note("its compiler looks beside the including file first")
        .help("include the file by its logical path, or override the including file too");
        match self.tree.disk().read(includer) {
            Ok(source) => warning.at(&Place::new(&source, include.range.clone())),
            Err(_) => warning,
        }
    }
}

impl Lowering<'_> {
    /// Follows the includes of everything that is compiled. Warns of each file that lost and
    /// would be read, and returns the include directories that the others need.
    pub(super) fn follow_includes(&self, warnings: &mut Vec<Diagnostic>) -> Vec<String> {
        let (context, tree) = (self.context, self.context.tree);
        if tree.roots().len() < 2 && context.makers.is_empty() {
            return Vec::new();
        }
        let search_path = self.logical_includes();
        let is_compiled = |file: &&_| {
            self.variants
                .iter()
                .any(|&v| self.project.compiles(file, v))
        };
        let sources = self.project.files.iter().rev().filter(is_compiled);
        let mut pending: Vec<_> = sources
            .filter_map(|file| file.path.logical().cloned())
            .collect();
        let mut seen: FxHashSet<_> = pending.iter().cloned().collect();
        let mut needed = IndexSet::new();
        while let Some(path) = pending.pop() {
            let directory = path.parent().unwrap_or_default();
            let found = context.find_in(&directory, path.name());
            let Some((_, own)) = found.filter(|_| !context.makers.contains_key(&path)) else {
                // A generated file cannot be read yet, and any of its siblings may be a source.
                needed.insert(directory);
                continue;
            };
            let physical = tree.in_root(own.root, &path);
            for include in context.includes_of(&physical).iter() {
                let is_generated = |path| context.makers.contains_key(&path);
                if include.is_quoted && directory.join(&include.name).is_some_and(is_generated) {
                    needed.insert(directory.clone());
                }
                let beside = include
                    .is_quoted
                    .then(|| context.find_in(&directory, &include.name))
                    .flatten();
                match &beside {
                    Some((_, entry))
                        if entry.root == own.root || context.merged.contains(&path) => {}
                    Some((target, entry)) if entry.also_in.contains(&own.root) => {
                        let [loser, winner] =
                            [own.root, entry.root].map(|root| tree.in_root(root, target));
                        warnings.push(context.loser_warning(&physical, include, &loser, &winner));
                    }
                    Some(_) => _ = needed.insert(directory.clone()),
                    None => {}
                }
                let searched = || {
                    search_path
                        .iter()
                        .find_map(|start| context.find_in(start, &include.name))
                };
                let target = beside.or_else(searched).map(|(target, _)| target);
                pending.extend(target.filter(|target| seen.insert(target.clone())));
            }
        }
        needed
            .iter()
            .flat_map(|path| context.directories(path))
            .collect()
    }

    fn logical_includes(&self) -> IndexSet<&LogicalPath> {
        let lists = self
            .variants
            .iter()
            .map(|&v| &self.project.variants[v].compiler);
        let values = lists
            .flat_map(|list| list.with_role(Role::Include))
            .flat_map(|s| s.switch.value());
        let paths = values.filter_map(|value| match value {
            Value::Logical(path) => Some(path),
            Value::Text(_) => None,
        });
        paths.collect()
    }
}
