//! Finding headers, as far as that can be done without a compiler.

use crate::{Argument, Flag, View};
use xcpp_model::Role;
use xcpp_tree::{Location, paths};

/// An `#include` line.
pub struct Include {
    pub name: String,
    pub is_quoted: bool,
    /// Where the name stands in the text.
    pub range: std::ops::Range<usize>,
}

/// The `#include` lines of a source, whatever conditions they stand under.
pub fn includes(text: &str) -> Vec<Include> {
    let mut offset = 0;
    let includes = text.split_inclusive('\n').filter_map(|line| {
        offset += line.len();
        let directive = line.trim_start().strip_prefix('#')?.trim_start();
        let rest = ["include_next", "include", "import"]
            .iter()
            .find_map(|word| directive.strip_prefix(word))?
            .trim_start();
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

impl View<'_> {
    /// Where `#include "name"` in `includer` leads, as far as the tree can tell.
    pub fn find_header(&self, name: &str, includer: &Location, flags: &[Flag]) -> Option<Location> {
        let includes = flags.iter().filter(|flag| flag.role() == Role::Include);
        let directories = includes.filter_map(|flag| match flag.argument()? {
            Argument::InTree(logical, _) => Some(Location::from(logical.clone())),
            Argument::Path(path) if paths::is_absolute(path) => {
                Some(Location::Physical(path.into()))
            }
            _ => None,
        });
        let directories = includer.parent().into_iter().chain(directories);
        directories
            .flat_map(|directory| directory.join(name))
            .find(|path| self.has_file(path))
    }

    /// Whether including the header twice would define everything in it twice.
    pub(crate) fn lacks_guard(&self, header: &Location) -> bool {
        let Ok(source) = self.tree.read(header) else {
            return false;
        };
        let mut directives = source
            .text
            .lines()
            .flat_map(|line| line.trim().strip_prefix('#'));
        let first = directives.clone().next().unwrap_or("").trim_start();
        let last = directives.clone().next_back().unwrap_or("").trim_start();
        let opens_guard = first.starts_with("ifndef") || first.contains("!defined");
        let has_once =
            directives.any(|line| line.split_whitespace().take(2).eq(["pragma", "once"]));
        !(has_once || (opens_guard && last.starts_with("endif")))
    }
}
