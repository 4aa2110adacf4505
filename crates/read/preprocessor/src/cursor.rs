//! Reads the parts of directives and calls: names, bracketed groups, lists and bodies.

use crate::layout::Body;
use crate::lexer::{self, Bracket, Dialect, Kind};
use crate::limits::{self, MAX_STEPS};
use crate::text::Span;
use xcpp_source::{Diagnostic, Result, lookalike_hint};

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub span: Span<'a>,
}

/// What ends a body that has no braces, besides the end of the line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    AtLineEnd,
    AtNextBranch,
}

/// A position in a span. Copy it to look ahead.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: Span<'a>,
    pub dialect: Dialect,
}

impl<'a> Cursor<'a> {
    pub fn new(rest: Span<'a>, dialect: Dialect) -> Self {
        Self { rest, dialect }
    }

    pub fn position(&self) -> usize {
        self.rest.start
    }

    /// Everything from `start` up to here.
    pub fn since(&self, start: Span<'a>) -> Span<'a> {
        start.ending_at(self.position())
    }

    pub fn take(&mut self, length: usize) -> Span<'a> {
        let taken = self.rest.ending_at(self.rest.start + length);
        self.rest.start = taken.end;
        taken
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let text = &self.rest.text.as_str().as_bytes()[..self.rest.end];
        let (kind, end) = lexer::token(text, self.rest.start, self.dialect);
        let span = self.rest.ending_at(end);
        Some(Token { kind, span })
    }

    pub fn next(&mut self) -> Result<Option<Token<'a>>> {
        let Some(token) = self.peek() else {
            return Ok(None);
        };
        if token.kind == Kind::Unclosed {
            return Err(unclosed(token.span));
        }
        self.rest.start = token.span.end;
        Ok(Some(token))
    }

    /// Like [`next`](Self::next), but may skip tokens that neither are brackets nor can hide one.
    fn next_that_nests(&mut self) -> Result<Option<Token<'a>>> {
        self.take(lexer::flat_length(
            self.rest.as_str().as_bytes(),
            self.dialect,
        ));
        self.next()
    }

    /// Skips white space, line breaks and comments, and returns the token after them.
    pub fn skip_trivia(&mut self) -> Option<Token<'a>> {
        loop {
            match self.peek() {
                Some(token) if token.kind.is_trivia() => self.rest.start = token.span.end,
                other => return other,
            }
        }
    }

    /// Whether nothing but white space and comments is left.
    pub fn is_finished(mut self) -> bool {
        self.skip_trivia().is_none()
    }

    pub fn is_before(mut self, bracket: Bracket) -> bool {
        (self.skip_trivia()).is_some_and(|token| token.kind == Kind::Open(bracket))
    }

    /// Whether a `"` comes next, or what a word processor makes of one.
    pub fn is_before_quote(mut self) -> bool {
        self.skip_trivia();
        self.rest.as_str().starts_with(['"', '“', '”'])
    }

    /// Moves past `symbol` if that comes next.
    pub fn eat(&mut self, symbol: &str) -> bool {
        let mut ahead = *self;
        ahead.skip_trivia();
        let found = ahead.rest.as_str().starts_with(symbol);
        if found {
            self.rest.start = ahead.position() + symbol.len();
        }
        found
    }

    pub fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) {
            return Ok(());
        }
        Err(self.expected(&format!("`{symbol}`")))
    }

    pub fn eat_identifier(&mut self) -> Option<Span<'a>> {
        let mut ahead = *self;
        ahead.skip_trivia();
        let name = ahead.take(lexer::identifier_length(ahead.rest.as_str().as_bytes()));
        (!name.is_empty()).then(|| {
            *self = ahead;
            name
        })
    }

    pub fn identifier(&mut self, what: &str) -> Result<Span<'a>> {
        self.eat_identifier().ok_or_else(|| self.expected(what))
    }

    /// A literal with its quotes.
    pub fn literal(&mut self, what: &str) -> Result<Span<'a>> {
        let before = *self;
        self.skip_trivia();
        match self.next()? {
            Some(token) if token.kind == Kind::Literal => Ok(token.span),
            _ => Err(before.expected(what)),
        }
    }

    /// The error for finding the next token in place of `what`.
    pub fn expected(mut self, what: &str) -> Diagnostic {
        let here = self.take(0);
        let Some(found) = self.skip_trivia() else {
            return here.error(format!("expected {what}"));
        };
        let spelling = found.span.as_str().lines().next().unwrap_or_default();
        let error = (found.span).error(format!("expected {what}, found `{spelling}`"));
        match spelling.chars().next().and_then(lookalike_hint) {
            Some(hint) => error.help(hint),
            None => error,
        }
    }

    /// What lies between the `bracket` that comes next and its partner.
    pub fn group(&mut self, bracket: Bracket) -> Result<Span<'a>> {
        if !self.is_before(bracket) {
            return Err(self.expected(&format!("`{}`", bracket.opening())));
        }
        self.skip_trivia();
        let opening = self.take(1);
        let mut depth = 0_usize;
        while let Some(token) = self.next_that_nests()? {
            match token.kind {
                Kind::Open(kind) if kind == bracket => depth += 1,
                Kind::Close(kind) if kind == bracket && depth > 0 => depth -= 1,
                Kind::Close(kind) if kind == bracket => {
                    return Ok(opening.text.span(opening.end..token.span.start));
                }
                _ => {}
            }
        }
        Err(unclosed(opening))
    }

    /// The trimmed parts of the rest between the commas that are outside brackets; one at least.
    pub fn split_at_commas(mut self) -> Result<Vec<Span<'a>>> {
        let mut parts = Vec::new();
        let mut part = self.rest;
        let mut comment_end = 0;
        let mut depth = 0_usize;
        // The line break after a `//` comment stays, or the comment would swallow what follows.
        let trimmed = |part: Span<'a>, comment_end: usize| {
            let end = part.trim_end().end.max(comment_end.min(part.end));
            part.ending_at(end).trim_start()
        };
        while let Some(token) = self.next()? {
            match token.kind {
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth = depth.saturating_sub(1),
                Kind::LineComment => comment_end = token.span.end + 1,
                Kind::Comma if parts.len() == MAX_STEPS => return Err(limits::too_many_steps()),
                Kind::Comma if depth == 0 => {
                    parts.push(trimmed(part.ending_at(token.span.start), comment_end));
                    part = self.rest;
                }
                _ => {}
            }
        }
        parts.push(trimmed(part, comment_end));
        Ok(parts)
    }

    /// The body of `directive`: in braces, or else the rest of the line.
    pub fn body(&mut self, directive: Span, stop: Stop) -> Result<Body<'a>> {
        if self.is_before(Bracket::Curly) {
            return self.group(Bracket::Curly).map(Body::braced);
        }
        let line = self.rest_of_line(stop)?;
        if line.is_empty() {
            let message = format!("this `{}` has no body", directive.as_str());
            return Err(directive
                .error(message)
                .help("an empty body is written `{}`"));
        }
        Ok(Body::Line(line))
    }

    /// The trimmed rest of the line, without a `//` comment. It goes on while a bracket is open,
    /// and ends at a bracket that it did not open.
    pub fn rest_of_line(&mut self, mut stop: Stop) -> Result<Span<'a>> {
        let mut ahead = *self;
        let mut line = self.take(0);
        let mut open = [0_usize; 3];
        let mut outermost = line;
        while let Some(token) = ahead.next()? {
            let is_outside = open == [0; 3];
            match token.kind {
                Kind::Newline | Kind::LineComment if is_outside => break,
                Kind::Space => continue,
                Kind::Close(bracket) if open[bracket as usize] == 0 => {
                    open = [0; 3];
                    break;
                }
                Kind::Close(bracket) => open[bracket as usize] -= 1,
                Kind::Open(bracket) => {
                    open[bracket as usize] += 1;
                    if is_outside {
                        outermost = token.span;
                    }
                }
                Kind::Directive if is_outside && stop == Stop::AtNextBranch => {
                    match token.span.as_str() {
                        "@else" | "@elseif" => break,
                        "@if" => stop = Stop::AtLineEnd,
                        _ => {}
                    }
                }
                _ => {}
            }
            line.end = token.span.end;
        }
        if open != [0; 3] {
            return Err(unclosed(outermost));
        }
        self.rest.start = line.end;
        Ok(line.trim_start())
    }
}

/// The error for the bracket, quote or comment that `span` starts with.
fn unclosed(span: Span) -> Diagnostic {
    let length = if span.as_str().starts_with("/*") {
        2
    } else {
        1
    };
    let opening = span.ending_at(span.start + length);
    let error = opening.error(format!("this `{}` is never closed", opening.as_str()));
    match opening.as_str() {
        "\"" => explain_odd_quote(error, span),
        _ => error,
    }
}

/// Literals can span lines, so the quote that is left over may be far below the real mistake.
fn explain_odd_quote(error: Diagnostic, unclosed: Span) -> Diagnostic {
    let suspects = [
        ("”", "this is a curly quote; write a straight `\"`"),
        ("“", "this is a curly quote; write a straight `\"`"),
        (
            "\\\"",
            "this does not end a literal; write a backslash as `\\\\`",
        ),
    ];
    let is_odd = |line: &Span| line.as_str().replace("\\\"", "").matches('"').count() % 2 == 1;
    let Some(line) = unclosed.text.all().lines().find(is_odd) else {
        return error;
    };
    let found = suspects.iter().find_map(|(text, note)| {
        let start = line.start + line.as_str().find(text)?;
        Some((*note, line.text.span(start..start + text.len())))
    });
    match found {
        Some((note, at)) => error.note_at(note, &at.place()),
        None if line.end <= unclosed.start => {
            error.note_at("this line may lack a quote", &line.trim_start().place())
        }
        None => error,
    }
}
