//! From the lines of a workspace to paths that start in its directory.
//!
//! Paths are not made uniform, because their spelling shows in the generated files and decides what
//! an `exclude` applies to.

use crate::relative::{Replacement, replace_references, way_to};
use crate::syntax::Line;
use crate::syntax::workspace::Item;
use crate::text::{join, strip_pair};
use crate::{Session, glob};
use xcpp_source::Result;
use xcpp_tree::paths;

/// In each method, `aggregated` is the directory of the aggregated workspace that has the line.
pub(super) struct Spelling<'a> {
    pub session: &'a Session<'a>,
    /// That of the main workspace.
    pub directory: &'a str,
}

impl Spelling<'_> {
    /// The path or pattern of a line that lists projects.
    pub fn entry(&self, line: &Line, aggregated: Option<&str>) -> Result<String> {
        let path = self.text(line)?;
        if !path.is_empty() && path.bytes().all(|byte| byte == b'/') {
            let error = line.error("this would search the whole file system for projects");
            return Err(error.note("a `$(NAME)` that has no value is replaced by nothing"));
        }
        // A variable gives the way from the main workspace already.
        let is_complete = paths::is_absolute(&path) || line.text.contains("$(");
        Ok(match aggregated.filter(|_| !is_complete) {
            None | Some(".") => path,
            Some(directory) if path == "." => directory.to_owned(),
            Some(directory) => self.resolved(&join(directory, &path)),
        })
    }

    /// The paths in an `exclude` or `associate`. Blocks in it mean nothing, and their paths count.
    pub fn named_paths(&self, items: &[Item], aggregated: Option<&str>) -> Result<Vec<String>> {
        let mut named = Vec::new();
        for item in items {
            match item {
                Item::Path(line) => named.extend(self.named_by(line, aggregated)?),
                Item::Assign(_) => {}
                Item::Exclude(_, items) | Item::Associate(_, items) | Item::Scope(items) => {
                    named.extend(self.named_paths(items, aggregated)?);
                }
                Item::Specific(sides) => {
                    named.extend(self.named_paths(&sides.then, aggregated)?);
                    named.extend(self.named_paths(&sides.otherwise, aggregated)?);
                }
            }
        }
        Ok(named)
    }

    fn named_by(&self, line: &Line, aggregated: Option<&str>) -> Result<Vec<String>> {
        let mut path = self.text(line)?;
        if let Some(directory) = aggregated.filter(|_| !paths::is_absolute(&path)) {
            path = join(directory, &path);
        }
        if glob::is_pattern(&path) {
            self.matches(&path, line)
        } else {
            Ok(vec![path])
        }
    }

    pub fn matches(&self, pattern: &str, line: &Line) -> Result<Vec<String>> {
        let paths = glob::expand(&self.session.files, self.directory, pattern);
        paths.map_err(|error| error.at(&line.place))
    }

    fn text(&self, line: &Line) -> Result<String> {
        let resolve = |name: &str| Replacement::Text(self.variable(name));
        let text = replace_references(strip_pair(&line.text, '"'), resolve);
        let text = text.map_err(|error| error.at(&line.place))?;
        Ok(self.rebased(text.replace('\\', "/")))
    }

    /// The way to the directory of a `-relative` if there is one, else the environment's value.
    fn variable(&self, name: &str) -> String {
        let (options, tree) = (self.session.options(), self.session.tree());
        let shortened = |path: &String| {
            if options.expand_vars {
                Some(path.clone())
            } else {
                way_to(self.directory, path, false)
            }
        };
        let definition = options.relative_definition(name, tree);
        let defined = definition.and_then(|path| shortened(&self.rebased(path)));
        defined.unwrap_or_else(|| match tree.disk().env(name) {
            Some(value) => {
                let path = self.rebased(value);
                shortened(&path).unwrap_or(path)
            }
            None => String::new(),
        })
    }

    fn rebased(&self, path: String) -> String {
        if paths::is_absolute(&path) {
            self.session.rebase(&path)
        } else {
            path
        }
    }

    /// Without `.` and `..`, and absolute unless it lies below the workspace's directory.
    fn resolved(&self, path: &str) -> String {
        let absolute = (self.session).absolute(&self.session.locate(self.directory, path));
        match paths::within(self.directory.into(), absolute.as_str().into()) {
            Some(below) if !below.is_empty() => below.to_owned(),
            _ => absolute,
        }
    }
}
