//! `Makefile.am` and the `configure.ac` that goes with it.

mod associations;
mod config_files;
mod configure;
mod libraries;
mod lines;
mod variables;

pub(super) use libraries::Libraries;

use super::order::Entry;
use super::{Page, put};
use associations::{Associations, Condition};
use indexmap::{IndexMap, IndexSet};
use variables::Variables;
use xcpp_source::{Diagnostic, Result};

const TOP_SETTINGS: &str = "
ACLOCAL = @ACLOCAL@
ACLOCAL_AMFLAGS = -I m4
AUTOMAKE_OPTIONS = foreign

";

const CLEAN_RULE: &str = "\
## Clean up template repositories, etc.
clean-local:
\t-rm -f *~ *.bak *.rpo *.sym lib*.*_pure_* core core.*
\t-rm -f gcctemp.c gcctemp so_locations *.ics
\t-rm -rf cxx_repository ptrepository ti_files
\t-rm -rf templateregistry ir.out
\t-rm -rf ptrepository SunWS_cache Templates.DB
";

impl Page<'_> {
    /// The text of a `Makefile.am`. Also writes the files for `configure` that belong beside it.
    pub(super) fn automake(&mut self, libraries: &Libraries) -> Result<()> {
        self.comment(&format!(
            "##  Process this file with automake to create Makefile.in\n##\n## $Id$\n{}\n",
            self.origin("##")
        ));
        let order = self.listing.order_by_directory().into_iter();
        let entries = order.map(|position| &self.listing.entries[position]);
        let entries = Vec::from_iter(entries.filter(|entry| self.is_reachable(entry)));
        let mut local = entries.clone();
        local.retain(|entry| entry.top_directory() == ".");

        let mut texts = lines::without_repeated_rules(local.iter().map(|e| &*e.summary.text));
        let place = self
            .below_start(&self.file.directory)
            .unwrap_or(&self.file.directory);
        let names = local.iter().map(|entry| entry.split_path().1);
        let variables = Variables::settle(&mut texts, names, place);
        self.text += &variables.directories;
        self.text += &self.subdirectories(&entries);
        self.text += &variables.declarations;
        for (entry, mut lines) in local.iter().zip(texts) {
            self.locate_libraries(&mut lines, entry.summary.project, libraries);
            put!(self, "## {}", entry.path);
            lines::append(&mut self.text, &lines);
        }
        if self.file.is_top() {
            self.text.push_str(TOP_SETTINGS);
            self.write_configure(&entries)?;
        }
        if !local.is_empty() {
            self.text.push_str(CLEAN_RULE);
        }
        Ok(())
    }

    /// `SUBDIRS` cannot lead to an absolute path, so such a project is left out with a warning.
    fn is_reachable(&self, entry: &Entry) -> bool {
        if entry.top_directory().is_empty() {
            let message = format!(
                "`{}` is left out: automake needs a relative path to it",
                entry.summary.name
            );
            let warning = Diagnostic::warning(message).at(entry.summary.project.place());
            self.generator.session.report(warning);
        }
        !entry.top_directory().is_empty()
    }

    /// The rest of a directory under the working directory, which MPC takes for the top of the
    /// package. Empty, or starting with `/`.
    fn below_start<'d>(&self, directory: &'d str) -> Option<&'d str> {
        let rest = directory.strip_prefix(self.generator.session.start());
        rest.filter(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    /// The assignments to `SUBDIRS`.
    fn subdirectories(&self, entries: &[&Entry]) -> String {
        let directories: IndexSet<_> = entries.iter().map(|entry| entry.top_directory()).collect();
        if directories.iter().all(|&directory| directory == ".") {
            return String::new();
        }
        let associations = Associations(&self.workspace.associations);
        let mut text = "SUBDIRS =".to_owned();
        let mut conditional: IndexMap<&str, Vec<&str>> = IndexMap::new();
        for directory in directories {
            match associations.condition(directory, self.file.role) {
                Some(Condition::Named(name)) => {
                    conditional.entry(name).or_default().push(directory)
                }
                Some(Condition::Substituted(variable)) => {
                    text.extend([" \\\n        @", variable, "@"]);
                }
                None => text.extend([" \\\n        ", directory]),
            }
        }
        text.push_str("\n\n");
        let blocks = conditional.iter().map(|(name, directories)| {
            let (name, directories) = (name.to_ascii_uppercase(), directories.join(" "));
            format!("if BUILD_{name}\nSUBDIRS += {directories}\nendif\n")
        });
        text + &Vec::from_iter(blocks).join("\n")
    }
}
