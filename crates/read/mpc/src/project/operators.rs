//! What `=`, `+=` and `-=` make of a value, which is text rather than a list of words.

use super::Project;
use crate::keywords::{self, Kind};
use crate::relative::MAX_VALUE_LENGTH;
use crate::text::{has_space, strip_pair, words};
use crate::{Assignment, Operator, Target};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use xcpp_source::{Diagnostic, Result};

/// How `+=` joins its text to a value that is already there.
#[derive(Clone, Copy)]
enum Joining {
    Text,
    Commands,
    NewWordsLast,
    NewWordsFirst,
}

/// Where `-=` looks for its words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    AsWritten,
    /// If the value lacks them, also in what its `$(NAME)` stand for.
    AlsoExpanded,
}

/// One operation on a keyword, or on a setting of a rule or of a block of files.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub name: &'a str,
    pub operator: Operator,
    pub text: &'a str,
    pub search: Search,
}

impl<'a> Change<'a> {
    pub fn of(assignment: &'a Assignment, search: Search) -> Self {
        Self {
            name: &assignment.name,
            operator: assignment.operator,
            text: &assignment.value,
            search,
        }
    }
}

impl Project<'_> {
    /// The value after the change, or `None` if it stays as it is.
    pub(super) fn changed(&self, old: Option<&str>, change: Change) -> Option<String> {
        let text = with_target_slashes(self.target(), change.name, change.text);
        match (change.operator, old) {
            (Operator::Set, _) => Some(text.into_owned()),
            _ if text.is_empty() => None,
            (Operator::Add, None) => Some(text.into_owned()),
            (Operator::Add, Some(old)) => add(old, &text, joining(change.name)),
            (Operator::Subtract, None) => None,
            (Operator::Subtract, Some(old)) => {
                subtract(old, &text, self.target()).or_else(|| match change.search {
                    Search::AsWritten => None,
                    Search::AlsoExpanded => subtract(&self.expand_fully(old), &text, self.target()),
                })
            }
        }
    }

    /// The text of a change, without the words that `+=` leaves out. `None` if it leaves out all.
    pub(super) fn effective_text(&self, change: Change) -> Option<String> {
        match (
            change.operator,
            joining(change.name),
            self.variable(change.name),
        ) {
            (Operator::Add, Joining::NewWordsLast | Joining::NewWordsFirst, Some(old)) => {
                new_words(old, &self.target().native_path(change.text))
            }
            (Operator::Set, ..) => Some(self.with_single_dollars(change.text.to_owned())),
            _ => Some(change.text.to_owned()),
        }
    }

    /// Like [`changed`](Self::changed), for a value that is [stored](Self::stored) as it is.
    pub(super) fn changed_setting(&self, old: Option<&str>, change: Change) -> Option<String> {
        Some(self.stored(change.name, &self.changed(old, change)?))
    }

    /// A value as the target spells it. As this happens to the whole value at each assignment,
    /// `$$$$` loses a half each time.
    pub(super) fn stored(&self, name: &str, value: &str) -> String {
        let value = with_target_slashes(self.target(), name, value.trim_ascii());
        self.with_single_dollars(value.into_owned())
    }

    fn with_single_dollars(&self, text: String) -> String {
        if self.target().keeps_double_dollar || !text.contains("$$") {
            text
        } else {
            text.replace("$$", "$")
        }
    }
}

pub(super) fn check_length(value: &str, assignment: &Assignment) -> Result<()> {
    if value.len() <= MAX_VALUE_LENGTH {
        return Ok(());
    }
    let name = &assignment.name;
    let message = format!("`{name}` grows beyond {MAX_VALUE_LENGTH} bytes");
    Err(Diagnostic::error(message).at(&assignment.place))
}

/// Options such as `/X` and the commands around a build are not paths.
pub(super) fn with_target_slashes<'t>(target: &Target, name: &str, text: &'t str) -> Cow<'t, str> {
    let holds_paths = || {
        !name.to_ascii_lowercase().contains("flags") && !matches!(joining(name), Joining::Commands)
    };
    if target.windows_paths && text.contains('/') && holds_paths() {
        target.native_path(text).into()
    } else {
        text.into()
    }
}

fn joining(name: &str) -> Joining {
    match (keywords::project_keyword(name), name) {
        (Some(Kind::Libraries), _) => Joining::NewWordsFirst,
        (Some(Kind::Commands), _) => Joining::Commands,
        (_, "macros" | "includes" | "libpaths" | "dependent_libs") => Joining::NewWordsLast,
        _ => Joining::Text,
    }
}

fn add(old: &str, text: &str, joining: Joining) -> Option<String> {
    Some(match joining {
        Joining::Text => [old, " ", text].concat(),
        Joining::Commands => [old, " <%cmdsep%> ", text].concat(),
        Joining::NewWordsLast => [old, " ", &new_words(old, text)?].concat(),
        Joining::NewWordsFirst => [&new_words(old, text)?, " ", old].concat(),
    })
}

/// The words that `old` lacks. One that has a space, or may get one by expansion, is quoted.
fn new_words(old: &str, text: &str) -> Option<String> {
    let known = FxHashSet::from_iter(words(old));
    let mut result = String::new();
    for word in words(text).iter().filter(|word| !known.contains(*word)) {
        let is_quoted = has_space(word) || word.contains("$(");
        let quote = if is_quoted { "\"" } else { "" };
        result.extend([" ", quote, word, quote]);
    }
    Some(result.strip_prefix(' ')?.to_owned())
}

/// Takes out one occurrence of each word. If any of them is there in quotes, only quoted ones go.
fn subtract(old: &str, text: &str, target: &Target) -> Option<String> {
    let text = strip_pair(text, '"');
    let mut bare = if has_space(text) {
        words(text)
    } else {
        vec![text.into()]
    };
    let backslashes_hide = target.keeps_oversights && has_space(text);
    bare.retain(|word| !(backslashes_hide && has_backslash_before_letter(word)));
    let quoted = Vec::from_iter(bare.iter().map(|word| Cow::from(format!("\"{word}\""))));
    let is_there = |word: &Cow<str>| Occurrence::best(old, word).is_some();
    let unwanted = [quoted, bare]
        .into_iter()
        .find(|spelled| spelled.iter().any(is_there))?;
    let without = |value: String, word: &Cow<str>| {
        Occurrence::best(&value, word)
            .map(Occurrence::closed_up)
            .unwrap_or(value)
    };
    Some(unwanted.iter().fold(old.to_owned(), without))
}

/// A word within a value, given by the text on its two sides.
struct Occurrence<'a> {
    before: &'a str,
    after: &'a str,
}

impl<'a> Occurrence<'a> {
    /// The earliest that has text on both sides, else the one at the end, else that at the start.
    fn best(value: &'a str, word: &str) -> Option<Self> {
        if word.is_empty() {
            return None;
        }
        let is_space = |c: char| c.is_ascii_whitespace();
        let starts = value.match_indices(is_space).map(|(at, _)| at + 1);
        // With the start of the value last, the order of the search is that of preference.
        starts.chain([0]).find_map(|start| {
            let (before, rest) = value.split_at(start);
            let after = rest.strip_prefix(word)?;
            after
                .chars()
                .next()
                .is_none_or(is_space)
                .then_some(Self { before, after })
        })
    }

    /// The value without the word, and with at most one space where it was.
    fn closed_up(self) -> String {
        match [self.before.trim_ascii_end(), self.after.trim_ascii_start()] {
            [side, ""] | ["", side] => side.to_owned(),
            sides => sides.join(" "),
        }
    }
}

fn has_backslash_before_letter(word: &str) -> bool {
    let mut pairs = word.as_bytes().windows(2);
    pairs.any(|pair| pair[0] == b'\\' && pair[1].is_ascii_alphanumeric())
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn only_new_words_are_added_and_some_get_quotes() {
        let added = add("A B", "B $(U) 'c d' E", Joining::NewWordsLast);
        assert_eq!(added.as_deref(), Some(r#"A B "$(U)" "c d" E"#));
        let added = add("a b", "c a", Joining::NewWordsFirst);
        assert_eq!(added.as_deref(), Some("c a b"));
        assert_eq!(add("a b", "b", Joining::NewWordsFirst), None);
    }

    #[test]
    fn one_occurrence_is_subtracted() {
        let subtract = |old, text| subtract(old, text, &Target::default());
        assert_eq!(subtract("A B A", "A").as_deref(), Some("A B"));
        assert_eq!(subtract("A B A C A", "A").as_deref(), Some("A B C A"));
        assert_eq!(subtract(r#""a" b a"#, "a b").as_deref(), Some("b a"));
        assert_eq!(subtract("AB BA", "A"), None);
    }

    #[test]
    fn backslashes_hide_words_only_where_oversights_are_kept() {
        let like_mpc = Target {
            keeps_oversights: true,
            ..Target::default()
        };
        let subtract = |target| subtract(r"a\b c d", r"a\b c", target);
        assert_eq!(subtract(&like_mpc).as_deref(), Some(r"a\b d"));
        assert_eq!(subtract(&Target::default()).as_deref(), Some("d"));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn subtracting_a_new_word_undoes_adding_it(
            old in "[a-c]{1,2}( [a-c]{1,2}){0,4}",
            word in r"(\$\(U\))?[d-f./*]{1,3}",
        ) {
            for joining in [Joining::Text, Joining::NewWordsFirst, Joining::NewWordsLast] {
                let sum = add(&old, &word, joining).unwrap();
                prop_assert_eq!(subtract(&sum, &word, &Target::default()), Some(old.clone()));
            }
        }
    }
}
