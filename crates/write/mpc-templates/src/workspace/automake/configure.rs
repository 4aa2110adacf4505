//! `configure.ac`, which must name every makefile.

use super::associations::Associations;
use super::config_files::{self, Directory};
use crate::workspace::Page;
use crate::workspace::order::Entry;
use indexmap::IndexSet;
use std::collections::BTreeSet;
use xcpp_source::{Result, SourceFile};

impl Page<'_> {
    /// Brings the user's `configure.ac` up to date, or writes one. The entries are in build order.
    pub(super) fn write_configure(&self, entries: &[&Entry]) -> Result<()> {
        let associations = Associations(&self.workspace.associations);
        let directories = entries.iter().map(|entry| {
            let prefix = &entry.path[..entry.path.len() - entry.split_path().1.len()];
            Directory {
                prefix,
                tests_needed: associations.tests_needed(prefix),
            }
        });
        let directories = Vec::from_iter(directories);
        let path = format!("{}/configure.ac", self.output_directory());
        let disk = self.generator.session.tree().disk();
        if disk.probe(path.as_str().into()).is_none() {
            self.write_beside("configure.ac", &self.new_configure(associations))?;
            return self.write_makefile_list(&directories);
        }
        // Not cached, since an earlier workspace may have written it, and with its own line breaks.
        let bytes = disk.read_bytes(path.as_str().into())?;
        let text = String::from_utf8(bytes).unwrap_or_else(|error| disk.decode(error.into_bytes()));
        let old = SourceFile::new(path, text);
        if !old.text.contains("AC_CONFIG_FILES") {
            return self.write_makefile_list(&directories);
        }
        let new = config_files::refill(&old, &directories)?;
        if new != old.text {
            self.write_beside("configure.ac.bak", &old.text)?;
            self.write_beside("configure.ac", &new)?;
        }
        Ok(())
    }

    fn new_configure(&self, associations: Associations) -> String {
        let features = &self.workspace.setup.features;
        let assumed = self.generator.session.assumed_features();
        let known = BTreeSet::from_iter(features.names().chain(assumed.iter().map(String::as_str)));
        let mut others = BTreeSet::from_iter(associations.names());
        others.retain(|name| !known.contains(name));
        let conditional = |name: &&str| {
            let is_on = others.contains(name) || features.is_on(name);
            format!(
                "AM_CONDITIONAL(BUILD_{}, {is_on})\n",
                name.to_ascii_uppercase()
            )
        };
        format!(
            "AC_INIT({}, 1.0)\nAM_INIT_AUTOMAKE([1.9])\n\n\
             AC_PROG_CXX\nAC_PROG_CXXCPP\nAC_PROG_LIBTOOL\n\n\
             {}\n\
             m4_include([configure.ac.Makefiles])\n\n\
             AC_OUTPUT\n",
            self.file.workspace_name,
            String::from_iter(known.iter().chain(&others).map(conditional))
        )
    }

    fn write_makefile_list(&self, directories: &[Directory]) -> Result<()> {
        let name = &self.file.file_name;
        let name = name.strip_suffix(".am").unwrap_or(name);
        let mut prefixes = IndexSet::from([""]);
        prefixes.extend(directories.iter().flat_map(Directory::prefixes));
        let line = |prefix| format!("AC_CONFIG_FILES([ {prefix}{name} ])\n");
        self.write_beside(
            "configure.ac.Makefiles",
            &String::from_iter(prefixes.iter().map(line)),
        )
    }
}
