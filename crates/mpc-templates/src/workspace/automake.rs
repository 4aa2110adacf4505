//! `Makefile.am`: the subdirectories, and the fragments of a directory's projects joined into one.

use super::{Page, put};
use crate::releases::modules_named;
use crate::summary::Summary;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use xcpp_mpc::text::{is_word, is_word_character, split_word};
use xcpp_source::{Diagnostic, Result};

/// The endings of the variables that several projects add to.
const PRIMARIES: &str = "PROGRAMS LIBRARIES LTLIBRARIES LISP PYTHON JAVA SCRIPTS DATA SOURCES \
    HEADERS MANS TEXINFOS LIBADD LDADD DEPENDENCIES";
/// The association whose directories `configure` substitutes.
pub(super) const SUBSTITUTED: &str = "--";

/// The variable, if the line adds to one that projects share.
fn shared_variable(line: &str) -> Option<&str> {
    let (name, rest) = split_word(line);
    let is_primary = |(_, ending)| {
        PRIMARIES
            .split_whitespace()
            .any(|primary| primary == ending)
    };
    let is_shared = || {
        matches!(name, "CLEANFILES" | "EXTRA_DIST") || name.rsplit_once('_').is_some_and(is_primary)
    };
    (rest.trim_start().starts_with("+=") && is_shared()).then_some(name)
}

fn fragment_lines<'a>(summary: &'a Summary) -> impl Iterator<Item = &'a str> {
    summary.text.lines().filter(|line| !line.starts_with('#'))
}

/// What follows the project's name, if the variable lists headers to install.
fn header_variable<'a>(variable: &'a str, summary: &Summary) -> Option<&'a str> {
    let name = summary
        .file_name
        .split_once("Makefile.")
        .and_then(|(_, rest)| rest.strip_suffix(".am"));
    let rest = variable.strip_prefix(name.unwrap_or("nobase"))?;
    matches!(rest, "_include_HEADERS" | "_pkginclude_HEADERS").then_some(rest)
}

/// What has to be known about all fragments before the first is written.
#[derive(Default)]
struct Survey<'a> {
    /// For each shared variable, whether each addition to it is under an `if`.
    additions: BTreeMap<&'a str, Vec<bool>>,
    has_headers: bool,
    sets_include_directory: bool,
}

impl<'a> Survey<'a> {
    fn of(fragments: &[&'a Summary]) -> Self {
        let mut survey = Self::default();
        for summary in fragments {
            let mut depth = 0;
            for line in fragment_lines(summary) {
                depth += i32::from(line.starts_with("if")) - i32::from(line.starts_with("endif"));
                if let Some(variable) = shared_variable(line) {
                    survey
                        .additions
                        .entry(variable)
                        .or_default()
                        .push(depth != 0);
                    survey.has_headers |= header_variable(variable, summary).is_some();
                } else if let Some((_, rest)) = line.split_once("includedir") {
                    survey.sets_include_directory |= rest.trim_start().starts_with('=');
                }
            }
        }
        survey
    }
}

/// What the fragments written so far have defined.
#[derive(Default)]
struct Joining {
    variables: FxHashSet<String>,
    rules: FxHashSet<String>,
    renames_headers: bool,
}

impl Page<'_> {
    pub(super) fn automake(&mut self) -> Result<()> {
        self.refuse_workspace_helper()?;
        let origin = self.origin("##");
        self.comment(&format!(
            "##  Process this file with automake to create Makefile.in\n##\n## $Id$\n{origin}\n"
        ));
        let mut order = self.listing.order_by_directory();
        order.retain(|&position| self.is_reachable(position));
        if self.file.is_top {
            self.write_configure_files(&order)?;
        }
        let entries = order
            .iter()
            .map(|&position| &self.listing.entries[position]);
        let directories: IndexSet<_> = entries
            .clone()
            .map(|entry| entry.top_directory().to_owned())
            .collect();
        let fragments = Vec::from_iter(
            entries
                .filter(|entry| entry.top_directory() == ".")
                .map(|entry| entry.summary),
        );
        let survey = Survey::of(&fragments);
        let mut joining = Joining {
            renames_headers: self.install_directories(&survey),
            ..Joining::default()
        };
        if directories.iter().any(|directory| directory != ".") {
            self.subdirectories(&directories);
        }
        // A variable that is first set under an `if` has to exist before others add to it.
        for (variable, _) in survey
            .additions
            .iter()
            .filter(|(_, uses)| uses[0] && uses.len() > 1)
        {
            put!(self, "{variable} =");
            joining.variables.insert(variable.to_string());
        }
        if survey.additions.values().any(|uses| uses.contains(&true)) {
            put!(self);
        }
        fragments
            .iter()
            .for_each(|summary| self.fragment(summary, &mut joining));
        if self.file.is_top {
            put!(
                self,
                "\nACLOCAL = @ACLOCAL@\nACLOCAL_AMFLAGS = -I m4\nAUTOMAKE_OPTIONS = foreign\n"
            );
        }
        if !fragments.is_empty() {
            put!(
                self,
                "## Clean up template repositories, etc.\nclean-local:"
            );
            put!(
                self,
                "\t-rm -f *~ *.bak *.rpo *.sym lib*.*_pure_* core core.*"
            );
            put!(self, "\t-rm -f gcctemp.c gcctemp so_locations *.ics");
            put!(self, "\t-rm -rf cxx_repository ptrepository ti_files");
            put!(self, "\t-rm -rf templateregistry ir.out");
            put!(self, "\t-rm -rf ptrepository SunWS_cache Templates.DB");
        }
        Ok(())
    }

    /// `SUBDIRS` cannot lead to an absolute path, so such a project is left out with a warning.
    fn is_reachable(&self, position: usize) -> bool {
        let entry = &self.listing.entries[position];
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

    fn refuse_workspace_helper(&self) -> Result<()> {
        match modules_named(self.generator.session, "AutomakeWorkspaceHelper.pm").next() {
            Some(module) => Err(Diagnostic::error(format!(
                "xcpp cannot run the workspace helper `{module}`"
            ))),
            None => Ok(()),
        }
    }

    /// Says whether headers are installed under the directory's own path.
    fn install_directories(&mut self, survey: &Survey) -> bool {
        let here = &self.file.directory;
        let below = here
            .strip_prefix(self.generator.session.start())
            .unwrap_or(here);
        let needs_directory = survey.has_headers && !survey.sets_include_directory;
        let has_pkgconfig = survey.additions.contains_key("pkgconfig_DATA");
        if needs_directory && !below.is_empty() {
            put!(self, "includedir = @includedir@{below}");
        }
        if has_pkgconfig {
            put!(self, "pkgconfigdir = @libdir@/pkgconfig");
        }
        if needs_directory || has_pkgconfig {
            put!(self);
        }
        needs_directory && !below.is_empty()
    }

    fn subdirectories(&mut self, directories: &IndexSet<String>) {
        let mut conditional: IndexMap<&str, String> = IndexMap::new();
        self.text.push_str("SUBDIRS =");
        for directory in directories {
            let upper = directory.to_ascii_uppercase();
            let word = match (
                self.association_of(directory),
                self.association_of(&upper),
                self.file.is_top,
            ) {
                (Some(SUBSTITUTED), _, true) => format!("@{directory}@"),
                (None, Some(SUBSTITUTED), true) => format!("@{upper}@"),
                (None | Some(SUBSTITUTED), ..) => directory.clone(),
                (Some(condition), ..) => {
                    conditional
                        .entry(condition)
                        .or_default()
                        .extend([" ", directory]);
                    continue;
                }
            };
            self.text.extend([" \\\n        ", &word]);
        }
        put!(self);
        for (condition, directories) in &conditional {
            put!(
                self,
                "\nif BUILD_{}\nSUBDIRS +={directories}\nendif",
                condition.to_ascii_uppercase()
            );
        }
        if conditional.is_empty() {
            put!(self);
        }
    }

    fn fragment(&mut self, summary: &Summary, joining: &mut Joining) {
        put!(self, "## {}", summary.file_name);
        let mut lines: Vec<String> = Vec::new();
        let (mut in_repeated_rule, mut in_libraries) = (false, false);
        for line in fragment_lines(summary) {
            let is_continued = lines.last().is_some_and(|line| line.ends_with('\\'));
            in_repeated_rule = match in_repeated_rule {
                true => line.starts_with('\t'),
                false => {
                    !is_continued
                        && rule_target(line).is_some_and(|t| !joining.rules.insert(t.to_owned()))
                }
            };
            if in_repeated_rule {
                continue;
            }
            let mut line = joining.with_first_addition_as_assignment(line, summary);
            if in_libraries {
                in_libraries = self.locate_libraries(&mut line, summary);
            }
            in_libraries |= line.ends_with("_LDADD = \\") || line.ends_with("_LIBADD = \\");
            if line.trim().is_empty() {
                end_continuation(&mut lines);
            }
            lines.push(line);
        }
        end_continuation(&mut lines);
        lines.iter().for_each(|line| put!(self, "{line}"));
        put!(self);
    }

    /// Puts its directory before each `libNAME.la` that another directory makes. False if there are none.
    fn locate_libraries(&self, line: &mut String, user: &Summary) -> bool {
        let name_of = |word: &str| {
            Some(
                word.strip_prefix("lib")?
                    .strip_suffix(".la")
                    .filter(|n| is_word(n))?
                    .to_owned(),
            )
        };
        let names = Vec::from_iter(line.split(char::is_whitespace).skip(1).filter_map(name_of));
        let session = self.generator.session;
        for name in &names {
            let makes = |summary: &&Summary, name: &str| {
                summary
                    .project
                    .variable("sharedname")
                    .or(summary.project.variable("staticname"))
                    == Some(name)
            };
            // A decorated name, such as `ACE_d`, is found by what it starts with.
            let mut starts = (1..=name.len()).rev().map(|length| &name[..length]);
            let Some(maker) =
                starts.find_map(|start| self.all.iter().rfind(|summary| makes(summary, start)))
            else {
                let message = format!("no project of the workspace makes `lib{name}.la`");
                session
                    .report(Diagnostic::warning(message).at(user.project.place_of("libs", name)));
                continue;
            };
            let directory = maker.project.directory();
            if directory != self.file.directory {
                let below = directory
                    .strip_prefix(session.start())
                    .map_or(format!("/{directory}"), str::to_owned);
                let file = format!("lib{name}.la");
                *line = line.replacen(&file, &format!("$(top_builddir){below}/{file}"), 1);
            }
        }
        !names.is_empty()
    }
}

impl<'a> Page<'a> {
    pub(super) fn association_of(&self, directory: &str) -> Option<&'a str> {
        let mut associations = self.workspace.associations.iter();
        let found = associations
            .find(|(_, directories)| directories.iter().any(|known| known == directory));
        found.map(|(name, _)| name.as_str())
    }
}

impl Joining {
    fn with_first_addition_as_assignment(&mut self, line: &str, summary: &Summary) -> String {
        let Some(variable) = shared_variable(line) else {
            return line.to_owned();
        };
        let rest = &line[variable.len()..];
        let variable = match header_variable(variable, summary).filter(|_| self.renames_headers) {
            Some(ending) => format!("nobase{ending}"),
            None => variable.to_owned(),
        };
        match self.variables.insert(variable.clone()) {
            true => variable + &rest.replacen("+=", "=", 1),
            false => variable + rest,
        }
    }
}

fn rule_target(line: &str) -> Option<&str> {
    let (target, _) = line.split_once(':')?;
    let is_plain = target
        .chars()
        .all(|c| is_word_character(c) || "/.- \t".contains(c));
    (is_plain && !target.is_empty()).then(|| target.trim())
}

fn end_continuation(lines: &mut [String]) {
    if let Some(line) = lines.last_mut().filter(|line| line.ends_with('\\')) {
        line.pop();
        line.truncate(line.trim_end().len());
    }
}
