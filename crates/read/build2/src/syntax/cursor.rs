//! A position in a buildfile, and the things that are skipped between words.

use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};

/// How deep blocks, braces and parentheses may nest in one file.
const MAX_NESTING: usize = 48;

/// The step that led to a file, such as an `include`.
pub type Via = Option<Arc<(String, Place)>>;

pub struct Cursor<'a> {
    file: &'a Arc<SourceFile>,
    via: Via,
    depth: usize,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(file: &'a Arc<SourceFile>, via: Via) -> Self {
        Self {
            file,
            via,
            depth: 0,
            at: 0,
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.file.text[self.at..]
    }

    /// The rest of the physical line.
    pub fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or("")
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|next| self.at += next.len_utf8())
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        if is_next {
            self.at += text.len();
        }
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        self.skip_spaces();
        match self.eat(text) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{text}`"))),
        }
    }

    /// A backslash that ends its line. Blanks after it cannot be seen, and so do not count.
    pub fn eat_continuation(&mut self) -> bool {
        let found = self.attempt(|cursor| {
            cursor.eat("\\").then_some(())?;
            while cursor.eat(" ") || cursor.eat("\t") {}
            cursor.eat("\n").then_some(())
        });
        found.is_some()
    }

    /// The `#\` that opens or closes a comment of many lines, without the end of its line.
    fn eat_comment_fence(&mut self) -> bool {
        let is_fence = self.rest().starts_with("#\\") && self.line().trim_end() == "#\\";
        if is_fence {
            self.at += self.line().len();
        }
        is_fence
    }

    /// Skips blanks, continuations and comments, but not the end of the line.
    pub fn skip_spaces(&mut self) {
        while self.eat(" ") || self.eat("\t") || self.eat_continuation() {}
        if self.eat_comment_fence() {
            while !self.eat_comment_fence() && self.bump().is_some() {}
        } else if self.peek() == Some('#') {
            self.at += self.line().len();
        }
    }

    pub fn skip_blank_lines(&mut self) {
        self.skip_spaces();
        while self.eat("\n") {
            self.skip_spaces();
        }
    }

    /// Skips to the end of a line that cannot be read, and of its continuations.
    pub fn abandon_line(&mut self) {
        while self.line().trim_end().ends_with('\\') && self.line().len() < self.rest().len() {
            self.at += self.line().len() + 1;
        }
        self.at += self.line().len();
    }

    pub fn at_line_end(&mut self) -> bool {
        self.skip_spaces();
        matches!(self.peek(), None | Some('\n'))
    }

    pub fn expect_line_end(&mut self) -> Result<()> {
        match self.at_line_end() {
            true => Ok(()),
            false => Err(self.expected("the end of the line")),
        }
    }

    /// Consumes the next line that is not blank if `text` is all of it.
    pub fn eat_line(&mut self, text: &str) -> bool {
        self.attempt(|cursor| {
            cursor.skip_blank_lines();
            (cursor.eat(text) && cursor.at_line_end()).then_some(())
        })
        .is_some()
    }

    /// Goes back if `parse` finds nothing.
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = parse(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} levels deep");
            return Err(Diagnostic::error(message).at(&self.place_from(self.at)));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// From `start` to here, without the blanks at the end.
    pub fn place_from(&self, start: usize) -> Place {
        let length = self.file.text[start..self.at].trim_end().len();
        Place::new(self.file, start..start + length.max(1)).reached_via(self.via.clone())
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            None => "the end of the file".to_owned(),
            Some('\n') => "the end of the line".to_owned(),
            Some(next) => format!("`{next}`"),
        };
        Diagnostic::error(format!("expected {what}, found {found}")).at(&self.place_from(self.at))
    }
}
