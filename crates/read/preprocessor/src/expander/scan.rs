//! The single pass over a file, body or argument.

use super::{Expander, source};
use crate::cursor::{Cursor, Token};
use crate::layout;
use crate::lexer::{Bracket, Kind};
use crate::limits::{self, CONSTRUCT_WORK};
use crate::scope::Macro;
use crate::text::{Chain, Span};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    File,
    Body,
}

/// Something that is replaced rather than copied.
enum Construct {
    Directive,
    Invocation(Arc<Macro>),
    Include,
    /// A literal, with its variables substituted.
    Literal(String),
}

/// What a line has held so far. One that holds only silent constructs is removed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Line {
    Blank,
    Silent,
    Visible,
}

impl Expander<'_> {
    pub(super) fn scan(&mut self, span: Span, unit: Unit) -> Result<()> {
        let result = self.scan_tokens(span, unit);
        result.map_err(|error| with_chain(error, &self.chain))
    }

    fn scan_tokens(&mut self, span: Span, unit: Unit) -> Result<()> {
        self.budget.work(span.len())?;
        let output_start = self.output.len();
        let mut cursor = self.cursor(span);
        // Plain text is copied in long stretches, only when something else has to follow it.
        let mut uncopied = span;
        let (mut line, mut line_start) = (Line::Blank, output_start);
        while let Some(token) = cursor.next()? {
            if token.kind == Kind::Newline {
                if line == Line::Silent {
                    self.output.truncate(line_start);
                    uncopied = cursor.rest;
                }
                line = Line::Blank;
                line_start = self.output.len() + cursor.since(uncopied).len();
            } else if let Some(construct) = self.recognize(token, &mut cursor)? {
                self.copy(uncopied.ending_at(token.span.start));
                line = line.max(self.replace(construct, token.span, &mut cursor, span)?);
                uncopied = cursor.rest;
            } else if token.kind != Kind::Space {
                line = Line::Visible;
            }
        }
        match (line, unit) {
            (Line::Silent, Unit::Body) if line_start > output_start => {
                self.output.truncate(line_start - 1);
            }
            (Line::Silent, _) => self.output.truncate(line_start),
            _ => self.copy(uncopied),
        }
        Ok(())
    }

    /// The construct that starts with `token`, if any. Leaves the cursor after its name.
    fn recognize(&mut self, token: Token, cursor: &mut Cursor) -> Result<Option<Construct>> {
        Ok(match token.kind {
            Kind::Directive if self.is_source() && !source::is_directive(token.span, *cursor) => {
                None
            }
            Kind::Directive => Some(Construct::Directive),
            Kind::Identifier => match self.lookup(token.span.as_str()) {
                Some(found) if !takes_arguments(found) || cursor.is_before(Bracket::Round) => {
                    Some(Construct::Invocation(found.clone()))
                }
                _ if self.is_source() => source::refuse_ceda(token.span, *cursor).map(|()| None)?,
                _ => None,
            },
            Kind::Literal => self.substitute(token.span)?.map(Construct::Literal),
            Kind::HashLine if !self.is_source() => {
                let mut words = self.cursor(token.span.starting_at(token.span.start + 1));
                let word = words.eat_identifier().map(Span::as_str);
                let is_import = word == Some("include") && words.is_before_quote();
                is_import.then(|| {
                    cursor.rest.start = words.position();
                    Construct::Include
                })
            }
            _ => None,
        })
    }

    /// Outputs what the construct that starts with `head`, within `unit`, stands for.
    fn replace<'a>(
        &mut self,
        construct: Construct,
        head: Span<'a>,
        cursor: &mut Cursor<'a>,
        unit: Span<'a>,
    ) -> Result<Line> {
        let (start, pinned) = (self.output.len(), self.pinned);
        let is_literal = matches!(construct, Construct::Literal(_));
        let mut result = match construct {
            Construct::Directive => self.directive(head, cursor),
            Construct::Invocation(definition) => self.invoke(&definition, head, cursor),
            Construct::Include => self.import(head, cursor),
            Construct::Literal(text) => self.emit(&text, head),
        };
        self.pinned = pinned;
        if result.is_ok() && !is_literal {
            result = self.indent(start, unit.ending_at(head.start));
        }
        let result = result.and_then(|()| self.budget.work(CONSTRUCT_WORK));
        match result.and_then(|()| self.check_memory()) {
            Err(error) => Err(error.at(&head.place())),
            Ok(()) if self.output.len() == start => Ok(Line::Silent),
            Ok(()) => Ok(Line::Visible),
        }
    }

    /// Indents the further lines of the output from `start` like the last line of `before`.
    fn indent(&mut self, start: usize, before: Span) -> Result<()> {
        let emitted = &self.output.as_str()[start..];
        let Some(first_break) = emitted.find('\n') else {
            return self.budget.work(emitted.len() / 16);
        };
        let line = before.starting_at(layout::line_start(before, before.end));
        self.budget.work(first_break + line.len())?;
        let prefix = layout::indentation(line).as_str();
        if prefix.is_empty() {
            return Ok(());
        }
        let further = self.output.split_off(start + first_break + 1);
        for line in further.all().lines() {
            if line.as_str() != "\n" {
                self.output.push_layout(prefix);
            }
            self.output.push(line);
            limits::check_text(self.output.len())?;
            self.budget
                .work(line.len() + prefix.len() + CONSTRUCT_WORK)?;
        }
        Ok(())
    }
}

fn takes_arguments(definition: &Macro) -> bool {
    matches!(definition, Macro::Template(template) if template.parameters.is_some())
}

/// Source text does not know how it was reached, so its errors learn that on their way out.
fn with_chain(mut error: Diagnostic, chain: &Chain) -> Diagnostic {
    if let Some(place) = (error.place).take_if(|place| place.chain().next().is_none()) {
        error.place = Some(place.reached_via(chain.clone()));
    }
    error
}
