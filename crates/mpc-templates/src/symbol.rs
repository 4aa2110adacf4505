//! The names of template variables, numbered so that rendering compares no text.

use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};
use xcpp_mpc::text::split_word;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// The names that every loop defines. They have the first numbers.
pub(crate) const LOOP_NAMES: [&str; 5] = [
    "forfirst",
    "fornotfirst",
    "forlast",
    "fornotlast",
    "forcount",
];

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) struct Symbols(Mutex<FxHashMap<String, Symbol>>);

impl Symbols {
    pub fn new() -> Self {
        let numbered = LOOP_NAMES
            .into_iter()
            .map(String::from)
            .zip((0..).map(Symbol));
        Self(Mutex::new(numbered.collect()))
    }

    /// `text` is in lower case.
    pub fn intern(&self, text: &str) -> Symbol {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let next = Symbol(known.len() as u32);
        *known.entry(text.to_owned()).or_insert(next)
    }

    pub fn name(&self, text: &str) -> Name {
        // No member has more owners than this, and each is a level of recursion.
        const MAX_ARROWS: usize = 8;
        let text = text.to_ascii_lowercase();
        let member = text
            .rsplit_once("->")
            .filter(|_| text.matches("->").count() <= MAX_ARROWS);
        Name {
            symbol: self.intern(&text),
            member: member
                .map(|(owner, rest)| Box::new((self.name(owner), split_word(rest).0.to_owned()))),
            text,
        }
    }
}

pub(crate) struct Name {
    pub symbol: Symbol,
    /// In lower case.
    pub text: String,
    /// The two sides of `owner->member`.
    pub member: Option<Box<(Name, String)>>,
}
