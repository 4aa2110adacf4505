//! The regular expressions of `contains`, `starts_with` and the like.

use regex_lite::Regex;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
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

pub(crate) fn compile(pattern: &str) -> Result<Rc<Regex>> {
    COMPILED.with_borrow_mut(|compiled| {
        if let Some(regex) = compiled.get(pattern) {
            return Ok(regex.clone());
        }
        let regex = Regex::new(pattern).map_err(|error| {
            Diagnostic::error(format!("cannot use the pattern `{pattern}`: {error}"))
                .note("look-around and back-references are not supported")
        })?;
        Ok(compiled
            .entry(pattern.to_owned())
            .or_insert(Rc::new(regex))
            .clone())
    })
}

pub(crate) fn is_match(pattern: &str, anchor: Anchor, text: &str) -> Result<bool> {
    Ok(match (literal(pattern), anchor) {
        (Some(literal), Anchor::None) => text.contains(&literal),
        (Some(literal), Anchor::Start) => text.starts_with(&literal),
        (Some(literal), Anchor::End) => text.ends_with(&literal),
        (None, Anchor::None) => compile(pattern)?.is_match(text),
        (None, Anchor::Start) => compile(&format!("^{pattern}"))?.is_match(text),
        (None, Anchor::End) => compile(&format!("{pattern}$"))?.is_match(text),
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
