//! How each kind of make runs the makefile of a project.

use super::{Dialect, rule_line};
use crate::Generator;
use crate::workspace::order::Entry;

#[derive(Clone, Copy)]
pub(super) struct Recipes {
    dialect: Dialect,
    make: &'static str,
}

impl Recipes {
    pub fn new(dialect: Dialect, generator: &Generator) -> Self {
        let make = if generator.release.quotes_make {
            "\"$(MAKE)\""
        } else {
            "$(MAKE)"
        };
        Self { dialect, make }
    }

    /// Adds a rule that runs a project's makefile, after an empty line.
    pub fn add_rule(
        self,
        text: &mut String,
        target: &str,
        prerequisites: impl IntoIterator<Item = impl AsRef<str>>,
        entry: &Entry,
        goal: &str,
    ) {
        if matches!(self.dialect, Dialect::GnuAce | Dialect::Make) {
            text.extend(["\n.PHONY: ", target]);
        }
        text.extend(["\n", &rule_line(target, prerequisites, ""), "\n"]);
        self.add(text, entry, goal);
    }

    /// Adds the commands that run a project's makefile. A goal starts with a space.
    pub fn add(self, text: &mut String, entry: &Entry, goal: &str) {
        let (directory, file) = entry.split_path();
        self.add_for_file(text, directory, file, goal);
    }

    /// Like [`add`](Self::add), for any makefile.
    pub fn add_for_file(self, text: &mut String, directory: Option<&str>, file: &str, goal: &str) {
        let make = self.make;
        match self.dialect {
            Dialect::GnuAce | Dialect::Make => {
                let is_ace = self.dialect == Dialect::GnuAce;
                text.push_str(if is_ace { "\t$(KEEP_GOING)@" } else { "\t@" });
                if let Some(directory) = directory {
                    text.extend(["cd ", directory, " && "]);
                }
                text.extend([make, " -f ", file, goal, "\n"]);
            }
            Dialect::Nmake => {
                if let Some(directory) = directory {
                    text.extend([
                        "\t@cd ",
                        directory,
                        "\n\t@echo Directory: ",
                        directory,
                        "\n",
                    ]);
                }
                text.extend(["\t@echo Project: ", file, "\n"]);
                text.extend([
                    "\t",
                    make,
                    " /$(MAKEFLAGS) /f ",
                    file,
                    " CFG=\"$(CFG)\"",
                    goal,
                    "\n",
                ]);
                if directory.is_some() {
                    text.push_str("\t@cd $(MAKEDIR)\n");
                }
            }
            Dialect::Bmake => {
                let command = format!("{make} -$(MAKEFLAGS) -f {file}{goal}");
                *text += &match directory.map(|directory| directory.replace('/', "\\")) {
                    Some(directory) => format!(
                        "\t$(COMSPEC) /c \"cd {directory} &$(__TRICK_BORLAND_MAKE__)& {command}\"\n"
                    ),
                    None => format!("\t{command}\n"),
                };
            }
        }
    }
}
