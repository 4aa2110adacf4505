//! Replacing `$(NAME)` and `$NAME`.

use crate::text::split_word;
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
    let mut value = value.to_owned();
    let (mut from, mut count) = (0, 0);
    while let Some(start) = value[from..].find("$(").map(|at| from + at) {
        let Some(end) = value[start..].find(')').map(|at| start + at + 1) else {
            break;
        };
        let name = &value[start + 2..end - 1];
        count += 1;
        if count > MAX_REPLACEMENTS || value.len() > MAX_VALUE_LENGTH {
            let message = format!("the expansion of `$({name})` does not end");
            return Err(Diagnostic::error(message).help("a variable cannot be defined by itself"));
        }
        let (text, next) = match resolve(name) {
            Replacement::Nested(text) if text != value[start..end] => (text, 0),
            Replacement::Text(text) => {
                let length = text.len();
                (text, length)
            }
            _ => {
                from = end;
                continue;
            }
        };
        value.replace_range(start..end, &text);
        from = start + next;
    }
    Ok(value)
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
pub(crate) fn with_environment(mut text: &str, here: &str, disk: &Disk) -> (String, bool) {
    let (mut result, mut all_set) = (String::new(), true);
    while let Some((before, after)) = text.split_once('$') {
        let name;
        (name, text) = split_word(after);
        let value = match name {
            "" => Some("$".to_owned()),
            "PWD" => Some(here.to_owned()),
            _ => disk.env(name),
        };
        all_set &= value.is_some();
        result.extend([before, value.as_deref().unwrap_or("")]);
    }
    (result + text, all_set)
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
    fn a_variable_that_contains_itself_is_an_error() {
        let result = replace_references("$(A)", |_| Replacement::Nested("x$(A)".into()));
        assert_eq!(
            result.unwrap_err().message,
            "the expansion of `$(A)` does not end"
        );
    }
}
