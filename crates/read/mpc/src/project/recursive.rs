//! The directories that `recursive_includes` and `recursive_libpaths` stand for.

use super::Project;
use crate::files::{Files, Found};
use crate::text::{base_name, words};

/// Those of version control that MPC knows.
const SKIPPED: [&str; 2] = ["CVS", ".svn"];

impl Project<'_> {
    /// Each directory of the text followed by all below it, in the order of the file system.
    pub(super) fn with_subdirectories(&self, text: &str) -> String {
        let files = Files {
            keeps_directory_order: true,
            ..self.session.files
        };
        let mut found = Vec::new();
        for word in words(text) {
            let top = self.expand_to_absolute(&word);
            found.push(self.with_reference(&top));
            let walked = files.walk(&self.directory, &top, &mut |item| match item {
                Found::Directory(path) if !SKIPPED.contains(&base_name(path)) => {
                    found.push(self.with_reference(path));
                    true
                }
                _ => false,
            });
            if let Err(error) = walked {
                self.session.report(error.at(&self.place));
            }
        }
        found.join(" ")
    }

    /// Puts `$(NAME)` for the start of a path, if a definition has that value.
    fn with_reference(&self, path: &str) -> String {
        let target = self.target();
        let path = target.listed_path(path);
        let absolute = match path.strip_prefix("./") {
            Some(rest) => [&self.directory, "/", rest].concat(),
            None => path.clone(),
        };
        let expansions = self.expansions.iter();
        let expansions = expansions.map(|(name, value)| (name, target.listed_path(value)));
        let definitions = self.options().relative.iter();
        let definitions = definitions.map(|(name, value)| (name, self.session.rebase(value)));
        (shortened(&path, expansions).or_else(|| shortened(&absolute, definitions))).unwrap_or(path)
    }
}

/// Of the definitions that fit, the longest is used, and then the last by name.
fn shortened<'a>(
    path: &str,
    definitions: impl Iterator<Item = (&'a String, String)>,
) -> Option<String> {
    let fitting = definitions.filter(|(_, value)| !value.is_empty() && path.starts_with(value));
    let (length, name) = fitting.map(|(name, value)| (value.len(), name)).max()?;
    Some(format!("$({name}){}", &path[length..]))
}
