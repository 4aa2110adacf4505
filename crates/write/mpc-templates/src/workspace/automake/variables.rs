//! Templates only add to automake's variables, but automake wants each one set first.

use super::lines::Lines;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use xcpp_mpc::text::split_word;

/// The endings of the variables that are looked after, besides `CLEANFILES` and `EXTRA_DIST`.
const KINDS: [&str; 15] = [
    "DATA",
    "DEPENDENCIES",
    "HEADERS",
    "JAVA",
    "LDADD",
    "LIBADD",
    "LIBRARIES",
    "LISP",
    "LTLIBRARIES",
    "MANS",
    "PROGRAMS",
    "PYTHON",
    "SCRIPTS",
    "SOURCES",
    "TEXINFOS",
];

/// What a `Makefile.am` must set before the texts of its projects.
pub(super) struct Variables {
    /// Where headers and pkg-config files are installed.
    pub directories: String,
    /// Those that cannot be set by their first addition, since that is under an `if`.
    pub declarations: String,
}

impl Variables {
    /// Turns first additions into assignments. `files` names each text's project file, and `place`
    /// is where the directory is in the package.
    pub fn settle<'f>(
        texts: &mut [Lines],
        files: impl Iterator<Item = &'f str>,
        place: &str,
    ) -> Self {
        let declared = needing_declaration(texts);
        let directories = installation_directories(texts, files, place);
        let mut set: FxHashSet<String> = declared.iter().flatten().cloned().collect();
        for line in texts.iter_mut().flatten() {
            if added_to(line).is_some_and(|name| !set.contains(name) && set.insert(name.to_owned()))
            {
                *line = line.replacen("+=", "=", 1).into();
            }
        }
        let paragraph = |names: BTreeSet<String>| {
            String::from_iter(names.into_iter().map(|name| name + " =\n")) + "\n"
        };
        Self {
            directories,
            declarations: declared.map(paragraph).unwrap_or_default(),
        }
    }
}

/// The variable of a line `NAME += ...`, if it is one that is looked after.
fn added_to(line: &str) -> Option<&str> {
    let (name, rest) = split_word(line);
    let is_known = || match name.rsplit_once('_') {
        _ if matches!(name, "CLEANFILES" | "EXTRA_DIST") => true,
        Some((owner, kind)) => !owner.is_empty() && KINDS.contains(&kind),
        None => false,
    };
    (rest.trim_ascii_start().starts_with("+=") && is_known()).then_some(name)
}

/// The variables with several additions of which the first is conditional. `None` if no addition
/// at all is conditional.
fn needing_declaration(texts: &[Lines]) -> Option<BTreeSet<String>> {
    let mut starts_conditional = FxHashMap::default();
    let (mut names, mut has_conditional) = (BTreeSet::new(), false);
    for lines in texts {
        let mut depth = 0isize;
        for line in lines {
            depth += isize::from(line.starts_with("if")) - isize::from(line.starts_with("endif"));
            let Some(name) = added_to(line) else { continue };
            has_conditional |= depth != 0;
            if starts_conditional.get(name) == Some(&true) {
                names.insert(name.to_owned());
            }
            starts_conditional.entry(name).or_insert(depth != 0);
        }
    }
    has_conditional.then_some(names)
}

/// Unless the texts choose a place for headers, those of all projects go into one list, which is
/// installed at the place of the directory.
fn installation_directories<'f>(
    texts: &mut [Lines],
    files: impl Iterator<Item = &'f str>,
    place: &str,
) -> String {
    let has_own_place = texts
        .iter()
        .flatten()
        .any(|line| sets_include_directory(line));
    let (mut has_headers, mut has_pkg_config) = (false, false);
    for (lines, file) in texts.iter_mut().zip(files) {
        let project = file
            .split_once("Makefile.")
            .and_then(|(_, rest)| rest.strip_suffix(".am"));
        for line in lines {
            let Some(name) = added_to(line) else { continue };
            has_pkg_config |= name == "pkgconfig_DATA";
            let Some(project) = project.filter(|_| !has_own_place) else {
                continue;
            };
            if let Some("_include_HEADERS" | "_pkginclude_HEADERS") = name.strip_prefix(project) {
                has_headers = true;
                if !place.is_empty() {
                    *line = format!("nobase{}", &line[project.len()..]).into();
                }
            }
        }
    }
    let mut text = String::new();
    if has_headers && !place.is_empty() {
        text.extend(["includedir = @includedir@", place, "\n"]);
    }
    if has_pkg_config {
        text.push_str("pkgconfigdir = @libdir@/pkgconfig\n");
    }
    if has_headers || has_pkg_config {
        text.push('\n');
    }
    text
}

fn sets_include_directory(line: &str) -> bool {
    let value = line.split_once("includedir");
    value.is_some_and(|(_, rest)| rest.trim_ascii_start().starts_with('='))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settled(text: &str) -> String {
        let mut texts = [text.lines().map(Into::into).collect()];
        let variables = Variables::settle(&mut texts, ["Makefile.p.am"].into_iter(), "/sub");
        variables.directories + &variables.declarations + &texts[0].join("\n")
    }

    #[test]
    fn the_first_addition_sets_the_variable() {
        let text = "x_DATA += 1\nx_DATA += 2\nx_CFLAGS += 3";
        assert_eq!(settled(text), "x_DATA = 1\nx_DATA += 2\nx_CFLAGS += 3");
    }

    #[test]
    fn a_conditional_first_addition_needs_a_declaration() {
        let text = "if A\nx_DATA += 1\nendif\nx_DATA += 2";
        assert_eq!(settled(text), format!("x_DATA =\n\n{text}"));
    }

    #[test]
    fn headers_are_installed_at_the_place_of_their_directory() {
        let expected = "includedir = @includedir@/sub\n\nnobase_include_HEADERS = h";
        assert_eq!(settled("p_include_HEADERS += h"), expected);
    }
}
