//! Where Microsoft's compiler would not obey the overlay.
//!
//! It looks for a quoted `#include` beside the physical file that includes it. There it may find
//! a file that lost, which nothing can prevent, or miss one that lives in another root, which one
//! more include directory mends. Conditional directives are not evaluated.

use super::{Context, Variant};
use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, PoisonError};
use xcpp_model::Role;
use xcpp_resolve::Argument;
use xcpp_resolve::Include;
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::{Entry, LogicalPath};

/// The directives of each file that was read, since many projects share a header.
#[derive(Default)]
pub struct IncludeCache(Mutex<FxHashMap<Utf8PathBuf, Arc<[Include]>>>);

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
        let bytes = self
            .request
            .tree
            .disk()
            .read_bytes(file)
            .unwrap_or_default();
        let includes: Arc<[Include]> = xcpp_resolve::includes(&xcpp_source::decode(bytes)).into();
        cache().insert(file.to_owned(), includes.clone());
        includes
    }

    fn find_in(&self, directory: &LogicalPath, name: &str) -> Option<(LogicalPath, Entry)> {
        let path = directory.join(name)?;
        let entry = self
            .request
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
        match self.request.tree.disk().read(includer) {
            Ok(source) => warning.at(&Place::new(&source, include.range.clone())),
            Err(_) => warning,
        }
    }

    /// Follows the includes of everything that is compiled. Warns of each file that lost and
    /// would be read, and returns the include directories that the others need.
    pub(super) fn follow_includes(
        &self,
        variants: &[Variant],
        warnings: &mut Vec<Diagnostic>,
    ) -> IndexSet<LogicalPath> {
        let (tree, resolved) = (self.request.tree, variants[0].resolved);
        if tree.roots().len() < 2 && resolved.view.generated.is_empty() {
            return IndexSet::new();
        }
        let search_path = logical_includes(variants);
        let sources = variants
            .iter()
            .flat_map(|variant| &variant.compilation.sources);
        let mut seen = FxHashSet::default();
        let mut pending = Vec::from_iter(
            sources
                .filter_map(|source| source.file.path.logical().cloned())
                .filter(|path| seen.insert(path.clone())),
        );
        pending.reverse();
        let mut needed = IndexSet::new();
        while let Some(path) = pending.pop() {
            let directory = path.parent().unwrap_or_default();
            let found = self.find_in(&directory, path.name());
            let Some((_, own)) = found.filter(|_| !resolved.is_made_by_step(&path)) else {
                // A generated file cannot be read yet, and any of its siblings may be a source.
                needed.insert(directory);
                continue;
            };
            let physical = tree.in_root(own.root, &path);
            for include in self.includes_of(&physical).iter() {
                let sibling = directory.join(&include.name).filter(|_| include.is_quoted);
                if let Some(generated) = sibling.filter(|path| resolved.is_made_by_step(path)) {
                    needed.insert(directory.clone());
                    if tree
                        .entry(&generated.clone().into())
                        .is_some_and(|entry| entry.roots().any(|root| root == own.root))
                    {
                        let (loser, winner) = (
                            tree.in_root(own.root, &generated),
                            resolved.view.merged_path(&generated),
                        );
                        warnings.push(self.loser_warning(&physical, include, &loser, &winner));
                    }
                }
                let beside = include
                    .is_quoted
                    .then(|| self.find_in(&directory, &include.name))
                    .flatten();
                match &beside {
                    Some((_, entry))
                        if entry.root == own.root || resolved.view.is_generated(&path) => {}
                    Some((target, entry)) if entry.also_in.contains(&own.root) => {
                        let [loser, winner] =
                            [own.root, entry.root].map(|root| tree.in_root(root, target));
                        warnings.push(self.loser_warning(&physical, include, &loser, &winner));
                    }
                    Some(_) => _ = needed.insert(directory.clone()),
                    None => {}
                }
                let searched = || {
                    search_path
                        .iter()
                        .find_map(|start| self.find_in(start, &include.name))
                };
                let target = beside.or_else(searched).map(|(target, _)| target);
                pending.extend(target.filter(|target| seen.insert(target.clone())));
            }
        }
        needed
    }
}

fn logical_includes<'v>(variants: &'v [Variant]) -> IndexSet<&'v LogicalPath> {
    let groups = variants
        .iter()
        .flat_map(|variant| &variant.compilation.groups);
    let includes = groups
        .flat_map(|group| &group.flags)
        .filter(|flag| flag.role() == Role::Include);
    let paths = includes.filter_map(|flag| match flag.argument()? {
        Argument::InTree(path, _) => Some(path),
        _ => None,
    });
    paths.collect()
}
