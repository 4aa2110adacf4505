//! The regular expressions of `contains`, `starts_with` and the like.

use fancy_regex::Regex;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use xcpp_source::{Diagnostic, Result};

#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    None,
    Start,
    End,
}

thread_local! {
    /// Templates have a handful of patterns, and use them for every file of every project.
    static COMPILED: RefCell<FxHashMap<String, Rc<Regex>>> = RefCell::default();
}

fn unusable(pattern: &str, error: fancy_regex::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot use the pattern `{pattern}`: {error}"))
}

fn compile(pattern: &str) -> Result<Rc<Regex>> {
    COMPILED.with_borrow_mut(|compiled| {
        if let Some(regex) = compiled.get(pattern) {
            return Ok(regex.clone());
        }
        let regex = Regex::new(pattern).map_err(|error| unusable(pattern, error))?;
        Ok(compiled
            .entry(pattern.to_owned())
            .or_insert(Rc::new(regex))
            .clone())
    })
}

/// The first match at or after `from`. A search that backtracks without end is an error.
pub(crate) fn find(pattern: &str, text: &str, from: usize) -> Result<Option<Range<usize>>> {
    let regex = compile(pattern)?;
    let found = regex.find_from_pos(text, from);
    let found = found.map_err(|error| unusable(pattern, error))?;
    Ok(found.map(|found| found.range()))
}

/// As in Perl, an empty match may follow right after another match.
pub(crate) fn replace_all(
    pattern: &str,
    text: &str,
    replacement: impl Fn(&str) -> String,
) -> Result<String> {
    let (mut result, mut copied, mut from) = (String::new(), 0, 0);
    while let Some(found) = find(pattern, text, from)? {
        result.push_str(&text[copied..found.start]);
        result.push_str(&replacement(&text[found.clone()]));
        (copied, from) = (found.end, found.end);
        if found.is_empty() {
            match text[from..].chars().next() {
                Some(next) => from += next.len_utf8(),
                None => break,
            }
        }
    }
    Ok(result + &text[copied..])
}

pub(crate) fn is_match(pattern: &str, anchor: Anchor, text: &str) -> Result<bool> {
    Ok(match (literal(pattern), anchor) {
        (Some(literal), Anchor::None) => text.contains(&literal),
        (Some(literal), Anchor::Start) => text.starts_with(&literal),
        (Some(literal), Anchor::End) => text.ends_with(&literal),
        (None, Anchor::None) => find(pattern, text, 0)?.is_some(),
        (None, Anchor::Start) => find(&format!("^{pattern}"), text, 0)?.is_some(),
        (None, Anchor::End) => find(&format!("{pattern}$"), text, 0)?.is_some(),
    })
}

/// The one text that the pattern matches, if it has no operators.
fn literal(pattern: &str) -> Option<String> {
    let mut characters = pattern.chars();
    let mut text = String::with_capacity(pattern.len());
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' => characters.next().filter(char::is_ascii_punctuation)?,
            _ if ".*+?()[]{}|^$".contains(character) => return None,
            _ => character,
        });
    }
    Some(text)
}
