//! The `configure.ac` that goes with `Makefile.am` files.

use super::Page;
use super::automake::SUBSTITUTED;
use indexmap::IndexSet;
use std::collections::BTreeSet;
use xcpp_mpc::text::directory_name;
use xcpp_source::Result;

const SCRIPT: &str = "configure.ac";
const MAKEFILES: &str = "configure.ac.Makefiles";

/// The directory and those above it, outermost first.
fn with_parents(directory: &str) -> impl Iterator<Item = &str> {
    let parents = directory.match_indices('/').map(|(at, _)| &directory[..at]);
    parents.chain([directory])
}

impl Page<'_> {
    /// Makes a script if there is none. In the user's own, it fills the `AC_CONFIG_FILES` lists.
    pub(super) fn write_configure_files(&self, order: &[usize]) -> Result<()> {
        let directories = order
            .iter()
            .map(|&position| directory_name(self.listing.entries[position].path));
        let directories = Vec::from_iter(directories);
        let (session, script) = (
            self.generator.session,
            self.generator
                .session
                .locate(&self.output_directory(), SCRIPT),
        );
        if !session.tree().is_file(&script) {
            self.write_beside(SCRIPT, &self.new_script())?;
        } else {
            let old = &session.tree().read(&script)?.text;
            if old.contains("AC_CONFIG_FILES") {
                let new = self.with_makefiles(old, &directories);
                if new != *old {
                    self.write_beside(&format!("{SCRIPT}.bak"), old)?;
                }
                return self.write_beside(SCRIPT, &new);
            }
        }
        let makefile = self.file.file_name.trim_end_matches(".am");
        let mut seen = IndexSet::from(["."]);
        seen.extend(
            directories
                .iter()
                .flat_map(|directory| with_parents(directory)),
        );
        let line = |directory: &&str| {
            format!(
                "AC_CONFIG_FILES([ {} ])\n",
                xcpp_mpc::text::join(directory, makefile)
            )
        };
        self.write_beside(MAKEFILES, &String::from_iter(seen.iter().map(line)))
    }

    fn new_script(&self) -> String {
        let features = &self.workspace.setup.features;
        let required = self.generator.session.assumed_features();

        let mut names: IndexSet<_> = features
            .names()
            .map(str::to_owned)
            .chain(required)
            .collect();
        names.sort();
        let associations = self
            .workspace
            .associations
            .iter()
            .map(|(name, _)| name.clone());
        names.extend(BTreeSet::from_iter(
            associations.filter(|name| name != SUBSTITUTED),
        ));
        let condition = |name: &String| {
            format!(
                "AM_CONDITIONAL(BUILD_{}, {})\n",
                name.to_ascii_uppercase(),
                features.is_on(name)
            )
        };
        format!(
            "AC_INIT({}, 1.0)\nAM_INIT_AUTOMAKE([1.9])\n\nAC_PROG_CXX\nAC_PROG_CXXCPP\nAC_PROG_LIBTOOL\n\n\
             {}\nm4_include([{MAKEFILES}])\n\nAC_OUTPUT\n",
            self.file.workspace_name,
            String::from_iter(names.iter().map(condition)),
        )
    }

    /// Replaces the contents of each list that spans lines. One inside `if test` gets the
    /// associated directories that the test names, and one outside gets the others.
    fn with_makefiles(&self, script: &str, directories: &[&str]) -> String {
        let mut result = String::new();
        let mut conditions = Vec::new();
        let mut seen = IndexSet::new();
        let mut indent = None;
        for whole in script.split_inclusive('\n') {
            let line = whole.split("dnl ").next().unwrap_or(whole).trim();
            if let Some(test) = line
                .strip_prefix("if test ")
                .and_then(|test| test.split_once(';'))
            {
                let subject = test
                    .0
                    .split('=')
                    .next()
                    .unwrap_or("")
                    .trim_matches(['"', ' ']);
                let subject = subject
                    .trim_start_matches("-d ")
                    .trim_start_matches("$srcdir/");
                conditions.push(subject.rsplit("_build_").next().unwrap_or(subject));
            } else if line == "fi" {
                conditions.pop();
            } else if line.starts_with("AC_CONFIG_FILES")
                && line.contains('[')
                && !line.contains(']')
            {
                result.extend([whole.split_inclusive('[').next().unwrap_or(whole), "\n"]);
                indent = Some(format!(
                    "  {}",
                    &whole[..whole.len() - whole.trim_start().len()]
                ));
                continue;
            } else if let (Some(spaces), false) = (&indent, line.is_empty()) {
                let Some(end) = whole.find(']') else { continue };
                let own = directories
                    .iter()
                    .filter(|directory| self.belongs_under(directory, &conditions));
                let own = own.flat_map(|directory| with_parents(directory));
                for directory in conditions.is_empty().then_some(".").into_iter().chain(own) {
                    if seen.insert(directory) {
                        result.extend([spaces, &xcpp_mpc::text::join(directory, "Makefile"), "\n"]);
                    }
                }
                result.push_str(if line.starts_with(']') {
                    whole
                } else {
                    &whole[end..]
                });
                indent = None;
                continue;
            }
            result.push_str(whole);
        }
        result
    }

    fn belongs_under(&self, directory: &str, conditions: &[&str]) -> bool {
        let names = Vec::from_iter(directory.split('/'));
        let top = names[0];
        let is_associated = self
            .association_of(top)
            .or(self.association_of(&top.to_ascii_uppercase()))
            .is_some();
        let is_condition = |name: &&str| {
            self.workspace
                .associations
                .iter()
                .any(|(known, _)| known == name)
        };
        match conditions {
            [] => !is_associated,
            [only] => {
                is_associated && top.contains(only) && !names.get(1).is_some_and(is_condition)
            }
            _ => {
                let mut pairs = names.iter().zip(conditions);
                is_associated
                    && names.len() >= conditions.len()
                    && pairs.all(|(name, test)| name.contains(test))
            }
        }
    }
}
