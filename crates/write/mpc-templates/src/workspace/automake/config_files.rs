//! Fills the `AC_CONFIG_FILES` lists of a user's `configure.ac` with the makefiles.

use rustc_hash::FxHashSet;
use std::sync::Arc;
use xcpp_mpc::text::split_word;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};

/// A directory with a project.
pub(super) struct Directory<'a> {
    /// Its path with a `/` at the end, or nothing for the top.
    pub prefix: &'a str,
    /// How many tests its list must be under at least. With 0, it must be under none.
    pub tests_needed: usize,
}

impl<'a> Directory<'a> {
    /// Those of the directories on the way to it, and its own.
    pub fn prefixes(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let prefix = self.prefix;
        let all = prefix.match_indices('/').map(|(end, _)| &prefix[..=end]);
        all.filter(|&prefix| prefix != "./")
    }

    /// The subject of each test, outermost first, must be part of that step of the path.
    fn belongs_under(&self, tests: &[Option<&str>]) -> bool {
        let mut steps = self.prefix.split_terminator('/');
        let fits = |subject: &Option<&str>| {
            steps
                .next()
                .zip(*subject)
                .is_some_and(|(step, subject)| step.contains(subject))
        };
        match self.tests_needed {
            0 => tests.is_empty(),
            needed => tests.len() >= needed && tests.iter().all(fits),
        }
    }
}

/// The text with each makefile in the first list that suits it.
/// A list on one line is the user's own, and stays.
pub(super) fn refill(file: &Arc<SourceFile>, directories: &[Directory]) -> Result<String> {
    let mut result = String::new();
    let mut tests = Vec::new();
    let mut listed = FxHashSet::default();
    let mut rest = file.text.as_str();
    while let Some(line) = rest.split_inclusive('\n').next() {
        let code = line.trim_ascii();
        if code.starts_with("if test") && code.contains(';') {
            tests.push(subject(code));
        } else if split_word(code).0 == "fi" {
            tests.pop();
        }
        if let Some(opening) = opening(line) {
            let indent = &opening[..opening.len() - opening.trim_ascii_start().len()];
            let start = file.text.len() - rest.len();
            let list = List::read(&rest[opening.len()..]).ok_or_else(|| {
                Diagnostic::error("this list of `AC_CONFIG_FILES` is never closed")
                    .at(&Place::new(
                        file,
                        start + indent.len()..start + opening.len(),
                    ))
                    .help("end it with `])`")
            })?;
            if opening.len() + list.length >= line.len() {
                result.extend([opening, "\n"]);
                result.extend(list.notes);
                let suited = directories
                    .iter()
                    .filter(|directory| directory.belongs_under(&tests));
                let top = tests.is_empty().then_some("");
                for prefix in top.into_iter().chain(suited.flat_map(Directory::prefixes)) {
                    if listed.insert(prefix) {
                        result.extend([indent, "  ", prefix, "Makefile\n"]);
                    }
                }
                rest = &rest[opening.len() + list.length..];
                continue;
            }
        }
        result.push_str(line);
        rest = &rest[line.len()..];
    }
    Ok(result)
}

/// The line up to the bracket, if it starts a list.
fn opening(line: &str) -> Option<&str> {
    let mut rest = line;
    for token in ["AC_CONFIG_FILES", "(", "["] {
        rest = rest.trim_ascii_start().strip_prefix(token)?;
    }
    Some(&line[..line.len() - rest.len()])
}

/// What `if test ...; then` is about: `NAME` for `-d $srcdir/NAME` and for `"$x_build_NAME" = yes`.
fn subject(line: &str) -> Option<&str> {
    let (test, _) = line.strip_prefix("if test")?.split_once(';')?;
    if let Some(directory) = test.trim_ascii().strip_prefix("-d ") {
        let directory = directory.trim_ascii();
        return Some(directory.strip_prefix("$srcdir/").unwrap_or(directory));
    }
    let (variable, _) = test.rsplit_once(" = ")?;
    let name = variable
        .rsplit_once("_build_")
        .map_or(variable, |(_, name)| name);
    Some(name.trim_ascii().trim_matches('"'))
}

/// What stands between the brackets of a list.
struct List<'a> {
    /// Its empty lines and those with `dnl`, which are kept.
    notes: Vec<&'a str>,
    /// Up to the closing bracket, or up to its line if it is the first thing there.
    length: usize,
}

impl<'a> List<'a> {
    /// `text` starts behind the opening bracket. Brackets nest, so that one of a later macro is
    /// not taken for the end.
    fn read(text: &'a str) -> Option<Self> {
        let (mut notes, mut length, mut depth) = (Vec::new(), 0, 1usize);
        for line in text.split_inclusive('\n') {
            let code = without_comment(line);
            if length > 0 && code.trim_ascii().is_empty() {
                notes.push(line);
            }
            for (offset, bracket) in code.match_indices(['[', ']']) {
                depth = if bracket == "[" { depth + 1 } else { depth - 1 };
                if depth == 0 {
                    if !code[..offset].trim_ascii().is_empty() {
                        length += offset;
                    }
                    return Some(Self { notes, length });
                }
            }
            length += line.len();
        }
        None
    }
}

fn without_comment(line: &str) -> &str {
    let is_word = |&start: &usize| {
        let is_apart = line[..start]
            .chars()
            .next_back()
            .is_none_or(char::is_whitespace);
        is_apart && split_word(&line[start..]).0 == "dnl"
    };
    let mut starts = line.match_indices("dnl").map(|(start, _)| start);
    starts.find(is_word).map_or(line, |start| &line[..start])
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn refilled(text: &str) -> Result<String> {
        let directories = [
            Directory {
                prefix: "a/b/",
                tests_needed: 0,
            },
            Directory {
                prefix: "net/",
                tests_needed: 1,
            },
        ];
        refill(&SourceFile::new("configure.ac", text), &directories)
    }

    #[test]
    fn each_makefile_goes_into_the_first_list_that_suits_it() {
        let text = "if test \"$p_build_net\" = yes; then\n AC_CONFIG_FILES([\n ])\nfi\n\
                    AC_CONFIG_FILES([\nold\ndnl note\n])\nAC_CONFIG_FILES([\nold])\n";
        let expected = "if test \"$p_build_net\" = yes; then\n \
                        AC_CONFIG_FILES([\n   net/Makefile\n ])\nfi\n\
                        AC_CONFIG_FILES([\ndnl note\n  Makefile\n  a/Makefile\n  a/b/Makefile\n])\n\
                        AC_CONFIG_FILES([\n])\n";
        assert_eq!(refilled(text).unwrap(), expected);
    }

    #[test]
    fn an_open_list_is_an_error_even_before_other_brackets() {
        for rest in [
            "",
            "\nMakefile\nAC_OUTPUT\n",
            "\nAC_SUBST([X])\nAC_OUTPUT\n",
        ] {
            let error = refilled(&format!("AC_INIT\n  AC_CONFIG_FILES([{rest}")).unwrap_err();
            assert_eq!(
                error.message,
                "this list of `AC_CONFIG_FILES` is never closed"
            );
            assert_eq!(error.place.as_ref().unwrap().line_and_column(), (2, 3));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_second_run_changes_nothing_and_the_end_is_kept(
            text in r"(AC_CONFIG_FILES\(\[|\]\)|\[| dnl |if test -d net; then|fi|é| |\n|\n){0,14}",
        ) {
            if let Ok(once) = refilled(&(text + "\nAC_OUTPUT\n")) {
                prop_assert!(once.ends_with("\nAC_OUTPUT\n"));
                prop_assert_eq!(refilled(&once).unwrap(), once);
            }
        }
    }
}
