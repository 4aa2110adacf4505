//! Visual Studio's `.dsw` and `.sln` files.

mod configurations;
mod dsw;
mod solution;
mod website;

use super::Page;
use super::order::Entry;
use crate::project_type::Family;
use crate::summary::Summary;

/// A project as these files list it.
struct Row<'a> {
    summary: &'a Summary<'a>,
    path: &'a str,
    awaited: Vec<&'a Summary<'a>>,
}

impl<'a> Page<'a> {
    /// The comment behind the line that names the format.
    fn header_comment(&self) -> String {
        let release = &self.generator.release;
        // Only for 2005 is the line of the revision left behind where there is none.
        let blank = (self.generator.family() == Family::VisualStudio(2005)).then_some("");
        let start = match (
            release.solution_product,
            release.revision.as_deref().or(blank),
        ) {
            (Some(product), Some(revision)) => format!("{product}\n# {revision}\n"),
            (Some(product), None) => format!("{product}\n"),
            (None, Some(revision)) => format!("#\n# {revision}\n"),
            (None, None) => String::new(),
        };
        start + &self.origin("#")
    }

    fn rows(&self) -> Vec<Row<'a>> {
        let entries = &self.listing.entries;
        let row = |entry: &Entry<'a>| Row {
            summary: entry.summary,
            path: entry.path,
            awaited: entry.after.iter().map(|&at| entries[at].summary).collect(),
        };
        entries.iter().map(row).collect()
    }
}
