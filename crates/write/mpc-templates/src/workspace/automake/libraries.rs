//! Libtool needs the path of each library of the package that a project links with.

use super::lines::Lines;
use crate::summary::Summary;
use crate::workspace::Page;
use rustc_hash::FxHashMap;
use xcpp_mpc::Project;
use xcpp_mpc::text::split_word;
use xcpp_source::Diagnostic;

/// The directory in which each library of a workspace is made.
pub(in crate::workspace) struct Libraries<'a>(FxHashMap<&'a str, &'a str>);

impl<'a> Libraries<'a> {
    pub fn new(all: &'a [Summary]) -> Self {
        let mut directories = FxHashMap::default();
        for project in all.iter().map(|summary| summary.project) {
            let name = project.variable("sharedname");
            if let Some(name) = name.or_else(|| project.variable("staticname")) {
                directories.insert(name, project.directory());
            }
        }
        Self(directories)
    }

    /// A template can put a modifier behind a library's name, so the longest start of it counts.
    fn directory(&self, name: &str) -> Option<&'a str> {
        let mut starts = (1..=name.len()).rev().filter_map(|end| name.get(..end));
        starts.find_map(|start| self.0.get(start).copied())
    }
}

/// `NAME` for a word `libNAME.la`.
fn library_name(word: &str) -> Option<&str> {
    let (name, rest) = split_word(word.strip_prefix("lib")?);
    (!name.is_empty() && rest.starts_with(".la")).then_some(name)
}

impl Page<'_> {
    /// Adds the paths in the lists of `LDADD` and `LIBADD`, up to the first line without a library.
    pub(super) fn locate_libraries(&self, lines: &mut Lines, user: &Project, known: &Libraries) {
        let mut is_in_list = false;
        for line in lines {
            let located = is_in_list
                .then(|| self.with_paths(line, user, known))
                .flatten();
            is_in_list = located.is_some()
                || line.ends_with("_LDADD = \\")
                || line.ends_with("_LIBADD = \\");
            if let Some(located) = located {
                *line = located.into();
            }
        }
    }

    /// `None` if the line names no library. One that is not indented does not count.
    fn with_paths(&self, line: &str, user: &Project, known: &Libraries) -> Option<String> {
        let mut words = line.split_inclusive([' ', '\t']);
        let mut result = words.next()?.to_owned();
        let mut has_library = false;
        for word in words {
            if let Some(name) = library_name(word) {
                has_library = true;
                match known.directory(name) {
                    Some(directory) if directory == self.file.directory => {}
                    Some(directory) => match self.below_start(directory) {
                        Some(rest) => result.extend(["$(top_builddir)", rest, "/"]),
                        None => result.extend(["$(top_builddir)/", directory, "/"]),
                    },
                    None => {
                        let message = format!("no project of the workspace makes `lib{name}.la`");
                        let warning = Diagnostic::warning(message).at(user.place_of("libs", name));
                        self.generator.session.report(warning);
                    }
                }
            }
            result.push_str(word);
        }
        has_library.then_some(result)
    }
}
