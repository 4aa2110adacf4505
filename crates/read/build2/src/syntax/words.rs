//! Lists of names: words, quotes, expansions, braces and pairs.

use super::cursor::Cursor;
use super::{Attributes, Content, Expression, ExpressionKind, Item, Part};
use xcpp_source::{Diagnostic, Result};

/// Where a word stands, which decides what ends it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Among targets, prerequisites or the names of variables.
    Line,
    Value,
    /// In parentheses.
    Eval,
    Subscript,
    /// After `switch` or `case`.
    Case,
}

impl Mode {
    fn ends_word(self, rest: &str) -> bool {
        let Some(next) = rest.chars().next() else {
            return true;
        };
        let starts = |operators: &[&str]| operators.iter().any(|o| rest.starts_with(o));
        match (self, next) {
            (_, ' ' | '\t' | '\n' | '{' | '}' | ')' | '#' | '@') => true,
            (Self::Line, ':' | '=' | '<' | '>') => true,

            (Self::Line, _) => starts(&["+=", "?="]),
            (Self::Eval, ':' | '?' | ',' | '<' | '>' | '!') => true,
            (Self::Eval, _) => starts(&["==", "&&", "||"]),
            (Self::Subscript, ']') | (Self::Case, ',' | '|' | ':') => true,
            _ => false,
        }
    }
}

fn push_text(word: &mut Vec<Part>, text: &str, is_quoted: bool) {
    match word.last_mut() {
        Some(Part {
            content: Content::Text(last),
            is_quoted: was_quoted,
        }) if *was_quoted == is_quoted => last.push_str(text),
        _ => word.push(Part {
            content: Content::Text(text.to_owned()),
            is_quoted,
        }),
    }
}

impl Cursor<'_> {
    pub fn attributes(&mut self) -> Result<Attributes> {
        self.skip_spaces();
        if !self.eat("[") {
            return Ok(Vec::new());
        }
        let inside = self.rest().split([']', '[']).next().unwrap_or("");
        if !self.rest()[inside.len()..].starts_with(']') {
            let error = Diagnostic::error("this `[` has no `]`").at(&self.place_from(self.at - 1));
            return Err(error.help("write `\\[` to start a value with a bracket"));
        }
        self.at += inside.len() + 1;
        let words = inside.split(',').map(|word| word.replace("\\\n", ""));
        let words = words.map(|word| word.trim().to_owned());
        Ok(words.filter(|word| !word.is_empty()).collect())
    }

    pub fn items(&mut self, mode: Mode) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        while let Some(item) = self.next_item(mode)? {
            items.push(item);
        }
        Ok(items)
    }

    pub fn next_item(&mut self, mode: Mode) -> Result<Option<Item>> {
        self.skip_spaces();
        let is_item = self.rest().starts_with(['{', '@']) || !mode.ends_word(self.rest());
        is_item.then(|| self.item(mode)).transpose()
    }

    fn item(&mut self, mode: Mode) -> Result<Item> {
        let start = self.at;
        let sign = self.peek().filter(|next| matches!(next, '+' | '-'));
        self.at += usize::from(sign.is_some());
        let word = self.word(mode)?;
        let mut groups = Vec::new();
        while self.eat("{") {
            groups.push(self.nested(|cursor| cursor.items(mode))?);
            self.expect("}")?;
        }
        let second = match self.eat("@") {
            true => Some(Box::new(self.nested(|cursor| cursor.item(mode))?)),
            false => None,
        };
        Ok(Item {
            sign,
            word,
            groups,
            second,
            place: self.place_from(start),
        })
    }

    fn word(&mut self, mode: Mode) -> Result<Vec<Part>> {
        let mut word = Vec::new();
        while !mode.ends_word(self.rest()) {
            match self.peek() {
                Some('\'') => self.single_quoted(&mut word)?,
                Some('"') => self.double_quoted(&mut word)?,
                Some('$' | '(') => word.push(Part {
                    content: Content::Expansion(self.subscripted_expansion(mode)?),
                    is_quoted: false,
                }),
                _ if self.eat_continuation() => {}
                _ => {
                    self.eat("\\");
                    self.character(&mut word, false);
                }
            }
        }
        Ok(word)
    }

    fn character(&mut self, word: &mut Vec<Part>, is_quoted: bool) {
        if let Some(next) = self.bump() {
            push_text(word, next.encode_utf8(&mut [0; 4]), is_quoted);
        }
    }

    fn unclosed_quote(&self, start: usize) -> Diagnostic {
        Diagnostic::error("this quote is never closed").at(&self.place_from(start))
    }

    fn single_quoted(&mut self, word: &mut Vec<Part>) -> Result<()> {
        self.bump();
        let inside = self.rest().split_once('\'');
        let (text, _) = inside.ok_or_else(|| self.unclosed_quote(self.at - 1))?;
        self.at += text.len() + 1;
        push_text(word, text, true);
        Ok(())
    }

    fn double_quoted(&mut self, word: &mut Vec<Part>) -> Result<()> {
        let start = self.at;
        self.bump();
        push_text(word, "", true);
        while !self.eat("\"") {
            match self.rest().as_bytes() {
                [] => return Err(self.unclosed_quote(start)),
                [b'$' | b'(', ..] => word.push(Part {
                    content: Content::Expansion(self.expansion()?),
                    is_quoted: true,
                }),
                [b'\\', b'\n', ..] => self.at += 2,
                [b'\\', b'$' | b'(' | b'"' | b'\\', ..] => {
                    self.bump();
                    self.character(word, true);
                }
                _ => self.character(word, true),
            }
        }
        Ok(())
    }

    fn subscripted_expansion(&mut self, mode: Mode) -> Result<Expression> {
        let start = self.at;
        let list = self.expansion()?;
        if mode != Mode::Eval || !self.eat("[") {
            return Ok(list);
        }
        let index = self.nested(|cursor| cursor.names(Mode::Subscript))?;
        self.expect("]")?;
        Ok(self.expression_from(start, ExpressionKind::Element(Box::new([list, index]))))
    }
}
