//! The names of template variables, numbered so that rendering compares no text.

use crate::template::Member;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// The names that say in which round a loop is.
pub(crate) const POSITIONS: [&str; 4] = ["forfirst", "fornotfirst", "forlast", "fornotlast"];

/// The names that mean something to the renderer itself. Their numbers follow the positions'.
const RESERVED: [&str; 4] = [
    "forcount",
    "custom_type",
    "custom_type->input_file",
    "custom_type->input_file->command",
];

impl Symbol {
    pub const FIRST: Self = Self(0);
    pub const NOT_FIRST: Self = Self(1);
    pub const LAST: Self = Self(2);
    pub const NOT_LAST: Self = Self(3);
    pub const COUNT: Self = Self(4);
    pub const RULE: Self = Self(5);
    pub const INPUT: Self = Self(6);
    pub const COMMAND: Self = Self(7);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) struct Symbols(Mutex<FxHashMap<String, Symbol>>);

impl Symbols {
    pub fn new() -> Self {
        let names = POSITIONS.into_iter().chain(RESERVED).map(String::from);
        Self(Mutex::new(names.zip((0..).map(Symbol)).collect()))
    }

    /// `text` is in lower case.
    pub fn intern(&self, text: &str) -> Symbol {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(symbol) = known.get(text) {
            return *symbol;
        }
        let symbol = Symbol(known.len() as u32);
        known.insert(text.to_owned(), symbol);
        symbol
    }

    pub fn name(&self, text: &str) -> Name {
        let text = text.to_ascii_lowercase();
        Name {
            symbol: self.intern(&text),
            member: Member::parse(&text, self).map(Box::new),
            text,
        }
    }
}

pub(crate) struct Name {
    pub symbol: Symbol,
    /// In lower case.
    pub text: String,
    /// What it asks for, if it has a `->`.
    pub member: Option<Box<Member>>,
}
