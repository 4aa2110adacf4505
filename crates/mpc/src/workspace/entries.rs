//! From a line of a workspace to the paths that it stands for.

use super::reader::{Context, Entry, Reader};
use crate::glob;
use crate::relative::{Replacement, replace_references, way_to};
use crate::syntax::Line;
use crate::syntax::workspace::Item;
use crate::text::{is_relative, strip_pair};
use xcpp_source::Result;

impl Reader<'_, '_> {
    /// Replaces `$(NAME)` by a relative definition or the environment, else by nothing.
    fn expand(&self, line: &Line) -> Result<String> {
        let (options, tree) = (self.session.options(), self.session.tree());
        let way = |path: &str| match options.expand_vars {
            true => Some(path.to_owned()),
            false => way_to(&self.input.directory, &self.session.rebase(path), false),
        };
        let resolve = |name: &str| {
            let defined = options
                .relative_definition(name, tree)
                .and_then(|path| way(&path));
            let from_environment = || tree.disk().env(name).map(|path| way(&path).unwrap_or(path));
            Replacement::Text(defined.or_else(from_environment).unwrap_or_default())
        };
        let text = replace_references(strip_pair(&line.text, '"'), resolve);
        Ok(text
            .map_err(|error| error.at(&line.place))?
            .replace('\\', "/"))
    }

    fn matching(&self, path: String, line: &Line) -> Result<Vec<String>> {
        match glob::is_pattern(&path) {
            true => glob::expand(&self.session.files, &self.input.directory, &path)
                .map_err(|error| error.at(&line.place)),
            false => Ok(vec![path]),
        }
    }

    /// The paths in an `exclude` or `associate` block, and in any block within it.
    pub(super) fn paths_in(&self, items: &[Item], context: Context) -> Result<Vec<String>> {
        let mut paths = Vec::new();
        for item in items {
            match item {
                Item::Path(line) => {
                    let path = self.expand(line)?;
                    let path = match context.base.filter(|_| is_relative(&path)) {
                        Some(base) => crate::text::join(base, &path),
                        None => path,
                    };
                    paths.extend(self.matching(path, line)?);
                }
                Item::Exclude(_, items) | Item::Associate(_, items) | Item::Scope(items) => {
                    paths.extend(self.paths_in(items, context)?);
                }
                Item::Specific(branches) => paths.extend(self.paths_in(&branches.then, context)?),
                Item::Assign(_) => {}
            }
        }
        Ok(paths)
    }

    pub(super) fn add_path(&mut self, line: &Line, context: Context) -> Result<()> {
        self.paths_read += 1;
        let mut path = self.expand(line)?;
        if !path.is_empty() && path.bytes().all(|byte| byte == b'/') {
            let error = line.error("this would search the whole file system for projects");
            return Err(error.note("a `$(NAME)` that has no value is replaced by nothing"));
        }
        let base = context.base.filter(|base| *base != ".");
        if let Some(base) = base.filter(|_| !line.text.contains('$') && is_relative(&path)) {
            let here = &self.input.directory;
            let absolute = self
                .session
                .absolute(&self.session.locate(here, &format!("{base}/{path}")));
            let below = absolute
                .strip_prefix(here)
                .and_then(|rest| rest.strip_prefix('/'));
            path = if path == "." {
                base
            } else {
                below.unwrap_or(&absolute)
            }
            .to_owned();
        }
        // MPC does not search what a pattern matched, so a block's `cmdline` misses those projects.
        let searches = !(self.session.target().keeps_oversights && glob::is_pattern(&path));
        for path in self.matching(path, line)? {
            let entry = Entry {
                path,
                scope: context.scope,
                place: line.place.clone(),
            };
            if entry.path.ends_with(".mwc") {
                self.aggregate(&entry, context)?;
            } else if context.is_nested {
                self.add_scoped(entry, searches);
            } else {
                self.entries.push(entry);
            }
        }
        Ok(())
    }
}
