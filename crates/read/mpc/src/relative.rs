//! Replacing `$(NAME)` and `$NAME`.

use crate::text::split_word;
use std::borrow::Cow;
use std::ops::Range;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::Disk;

/// How many references one value may go through, and how long it may grow, in bytes.
pub(crate) const MAX_REPLACEMENTS: usize = 100_000;
pub(crate) const MAX_VALUE_LENGTH: usize = 1 << 20;

pub(crate) enum Replacement {
    Keep,
    Text(String),
    /// Text whose own references are replaced in turn.
    Nested(String),
}

/// Replaces each `$(NAME)` as `resolve` says.
pub(crate) fn replace_references(
    value: &str,
    mut resolve: impl FnMut(&str) -> Replacement,
) -> Result<String> {
    let mut result = String::with_capacity(value.len());
    let mut unread = Unread {
        buffer: Cow::Borrowed(value),
        start: 0,
    };
    let mut replacements = 0;
    while let Some(range) = first_reference(unread.text()) {
        let text = unread.text();
        result.push_str(&text[..range.start]);
        let reference = &text[range.clone()];
        let name = &reference["$(".len()..reference.len() - ")".len()];
        let nested = match resolve(name) {
            Replacement::Nested(nested) if nested != reference => nested,
            Replacement::Keep | Replacement::Nested(_) => {
                result.push_str(reference);
                unread.start += range.end;
                continue;
            }
            Replacement::Text(text) => {
                result.push_str(&text);
                String::new()
            }
        };
        replacements += 1;
        let length = result.len() + nested.len() + text.len() - range.end;
        if replacements > MAX_REPLACEMENTS || length > MAX_VALUE_LENGTH {
            let error = Diagnostic::error(format!("the expansion of `{reference}` does not end"));
            return Err(error.help("a variable cannot be defined by itself"));
        }
        unread.start += range.end;
        unread.put_back(&nested);
    }
    result.push_str(unread.text());
    Ok(result)
}

/// Where the first `$(NAME)` is. A name is anything up to the next `)`, but not nothing.
fn first_reference(text: &str) -> Option<Range<usize>> {
    let bytes = text.as_bytes();
    let opens = |&at: &usize| matches!(bytes[at + 1..], [b'(', next, ..] if next != b')');
    let start = memchr::memchr_iter(b'$', bytes).find(opens)?;
    let length = memchr::memchr(b')', &bytes[start..])? + 1;
    Some(start..start + length)
}

/// The rest of a value. Text is put in front of it by overwriting what was read, so that the rest
/// is not copied each time.
struct Unread<'a> {
    buffer: Cow<'a, str>,
    start: usize,
}

impl Unread<'_> {
    fn text(&self) -> &str {
        &self.buffer[self.start..]
    }

    fn put_back(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        let start = self.start.checked_sub(text.len());
        if let Some(start) = start.filter(|&start| self.buffer.is_char_boundary(start)) {
            self.buffer.to_mut().replace_range(start..self.start, text);
            self.start = start;
        } else {
            let room = text.len() + self.text().len();
            self.buffer = Cow::Owned(" ".repeat(room) + text + self.text());
            self.start = room;
        }
    }
}

/// The way from the directory `here` to `path`, if one of them lies within the other.
pub(crate) fn way_to(here: &str, path: &str, ignore_case: bool) -> Option<String> {
    if ignore_case {
        return way_to(
            &here.to_ascii_lowercase(),
            &path.to_ascii_lowercase(),
            false,
        );
    }
    if let Some(below) = path.strip_prefix(here).and_then(|p| p.strip_prefix('/')) {
        return Some(below.to_owned());
    }
    match here.strip_prefix(path)? {
        "" => Some(".".to_owned()),
        rest if rest.starts_with('/') => Some(vec![".."; rest.matches('/').count()].join("/")),
        _ => None,
    }
}

/// Replaces `$NAME` by the environment variable, or `$PWD` by `here`. Also says whether all were set.
pub(crate) fn with_environment(text: &str, here: &str, disk: &Disk) -> (String, bool) {
    let mut pieces = text.split('$');
    let mut result = pieces.next().unwrap_or("").to_owned();
    let mut all_set = true;
    for (name, rest) in pieces.map(split_word) {
        let value = match name {
            "" => Some("$".to_owned()),
            "PWD" => Some(here.to_owned()),
            _ => disk.env(name),
        };
        all_set &= value.is_some();
        result.extend([value.as_deref().unwrap_or(""), rest]);
    }
    (result, all_set)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ways_lead_only_straight_up_or_down() {
        assert_eq!(way_to("/a/b/c", "/a", false).unwrap(), "../..");
        assert_eq!(way_to("/a", "/a/B", false).unwrap(), "B");
        assert_eq!(way_to("/a", "/A/B", true).unwrap(), "b");
        assert_eq!(way_to("/a/b", "/a/c", false), None);
        assert_eq!(way_to("/ab", "/a", false), None);
    }

    #[test]
    fn only_nested_text_is_read_again() {
        let resolve = |name: &str| match name {
            "FINAL" => Replacement::Text("$(B)".into()),
            "NESTED" => Replacement::Nested("é$(B)é".into()),
            "OPEN" => Replacement::Nested("$(".into()),
            "SELF" => Replacement::Nested("$(SELF)".into()),
            "B" => Replacement::Nested("b".into()),
            _ => Replacement::Keep,
        };
        for (value, expected) in [
            ("$(FINAL) $(NESTED)$(NESTED)", "$(B) ébéébé"),
            ("$(OPEN)B) $(SELF)", "b $(SELF)"),
            ("$(B $(B) $$(B) $()$(B) $(B", "$(B $(B) $b $()b $(B"),
        ] {
            assert_eq!(replace_references(value, resolve).unwrap(), expected);
        }
    }

    #[test]
    fn a_dollar_without_a_name_stays() {
        let expand = |text| with_environment(text, "/here", &Disk::default());
        assert_eq!(expand("$PWD/$(A)$"), ("/here/$(A)$".to_owned(), true));
        assert_eq!(expand("a$PWD_IS_NOT_THIS.b"), ("a.b".to_owned(), false));
    }

    #[test]
    fn a_variable_that_contains_itself_is_an_error() {
        let result = replace_references("$(A)", |_| Replacement::Nested("x$(A)".into()));
        assert_eq!(
            result.unwrap_err().message,
            "the expansion of `$(A)` does not end"
        );
    }
}
