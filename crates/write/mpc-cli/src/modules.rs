//! What the installation's Perl modules tell about it. They are never run here.

use crate::Tool;
use camino::{Utf8Path, Utf8PathBuf};
use std::collections::{BTreeMap, BTreeSet};
use xcpp_mpc::Installation;
use xcpp_tree::Disk;

/// The versions of modules whose files xcpp is known to match.
const KNOWN_MODULES: &str = include_str!("known_modules.txt");

/// The modules by name. Of several with one name, it has the one that Perl would load.
pub struct Modules(BTreeMap<String, Utf8PathBuf>);

impl Modules {
    pub fn of(installation: &Installation, disk: &Disk) -> Self {
        let mut modules = BTreeMap::new();
        for directory in installation.module_directories().map(Utf8PathBuf::from) {
            for entry in disk.list(&directory).iter() {
                if let Some(name) = entry.name.strip_suffix(".pm") {
                    let path = || directory.join(&*entry.name);
                    modules.entry(name.to_owned()).or_insert_with(path);
                }
            }
        }
        Self(modules)
    }

    pub fn path(&self, name: &str) -> Option<&Utf8Path> {
        self.0.get(name).map(Utf8PathBuf::as_path)
    }

    /// Each value of `-type` that the installation has, with the name of its module.
    pub fn types(&self, tool: Tool) -> impl Iterator<Item = (String, &str)> {
        self.0.keys().filter_map(move |module| {
            let prefix = module.strip_suffix(tool.module_suffix())?;
            (!prefix.is_empty()).then(|| (prefix.to_ascii_lowercase(), module.as_str()))
        })
    }

    /// Whether the installation's own parser of command lines has an option such as `-base`.
    pub fn has_option(&self, option: &str) -> bool {
        let text = self.text("Options");
        text.contains(&format!("'{option}'")) || text.contains(&format!("\"{option}\""))
    }

    /// The modules that Perl would load for a type, in a version that xcpp is not known to match.
    pub fn unknown_versions(&self, tool: Tool, type_name: &str) -> Vec<&Utf8Path> {
        let entry_points = self.types(tool).filter(|(name, _)| name == type_name);
        let mut pending = Vec::from_iter(entry_points.map(|(_, module)| module));
        let mut seen = BTreeSet::from_iter(pending.iter().copied());
        let mut unknown = Vec::new();
        while let Some(module) = pending.pop() {
            let text = self.text(module);
            if !is_known(module, &fingerprint(&text), type_name) {
                unknown.extend(self.path(module));
            }
            let used = imports(&text).filter_map(|name| self.0.get_key_value(name));
            pending.extend(used.map(|(name, _)| &**name).filter(|n| seen.insert(n)));
        }
        unknown
    }

    /// Empty if the module cannot be read, which makes it an unknown version.
    fn text(&self, name: &str) -> String {
        let bytes = self.path(name).and_then(|path| std::fs::read(path).ok());
        String::from_utf8(bytes.unwrap_or_default())
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}

/// The names after `use` at the start of a line.
fn imports(text: &str) -> impl Iterator<Item = &str> {
    let uses = text.lines().filter_map(|line| line.strip_prefix("use "));
    uses.map(|rest| xcpp_mpc::text::split_word(rest.trim_start()).0)
}

/// Leaves out what a checkout changes: the ends of lines, and the `$Id$` of Subversion.
fn fingerprint(text: &str) -> String {
    let mut hash = xxhash_rust::xxh64::Xxh64::new(0);
    let is_revision = |line: &str| line.contains("$Id$") || line.contains("$Id: ");
    for line in text.lines().filter(|line| !is_revision(line)) {
        hash.update(line.as_bytes());
        hash.update(b"\n");
    }
    format!("{:016x}", hash.digest())
}

fn is_known(module: &str, fingerprint: &str, type_name: &str) -> bool {
    let rows = KNOWN_MODULES.lines().filter_map(|row| {
        let rest = row.strip_prefix(module)?.strip_prefix(' ')?;
        rest.strip_prefix(fingerprint)
    });
    let mut exceptions = rows.map(|rest| rest.split_whitespace().skip(1));
    exceptions.any(|mut types| types.all(|name| name != type_name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checkout_does_not_change_a_fingerprint_but_an_edit_does() {
        let original = fingerprint("# $Id$\nprint 1;\n");
        assert_eq!(fingerprint("# $Id: A.pm 7 $\r\nprint 1;\r\n"), original);
        assert_ne!(fingerprint("# $Id$\nprint 2;\n"), original);
    }

    #[test]
    fn each_row_names_a_module_a_fingerprint_and_the_types_that_differ() {
        let rows = KNOWN_MODULES.lines().filter(|row| !row.starts_with('#'));
        for row in rows.filter(|row| !row.is_empty()) {
            let words = Vec::from_iter(row.split(' '));
            assert_eq!(words[1].len(), 16, "{row}");
            assert!(words.len() == 2 || words[2] == "except", "{row}");
            for name in xcpp_mpc_templates::ProjectType::names() {
                let is_excepted = words[2..].contains(&name);
                assert_eq!(is_known(words[0], words[1], name), !is_excepted, "{row}");
            }
        }
    }
}
