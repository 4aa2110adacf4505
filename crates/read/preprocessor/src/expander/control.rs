//! `@if`, `@for`, `@while` and `@scope`.

use super::Expander;
use super::macros::parameters;
use crate::cursor::{Cursor, Stop};
use crate::layout::Body;
use crate::lexer::Bracket;
use crate::limits::CONSTRUCT_WORK;
use crate::scope::{Macro, ScopeKind};
use crate::text::{Span, Text};
use std::sync::Arc;
use xcpp_source::Result;

/// The body of a loop, and where its output starts.
struct Passes {
    body: Text,
    is_one_a_line: bool,
    start: usize,
}

impl Expander<'_> {
    pub(super) fn scope(&mut self, body: Body) -> Result<()> {
        let body = self.pin(body.to_text())?;
        self.scoped(ScopeKind::Ordinary, Vec::new(), |e| e.expand(body.all()))
    }

    fn holds(&mut self, condition: Span) -> Result<bool> {
        self.evaluate(condition, |value| value.to_bool())
    }

    pub(super) fn choose<'a>(&mut self, mut head: Span<'a>, cursor: &mut Cursor<'a>) -> Result<()> {
        let mut chosen = None;
        loop {
            if head.as_str() == "@else" {
                let body = cursor.body(head, Stop::AtLineEnd)?;
                return self.scope(chosen.unwrap_or(body));
            }
            let condition = cursor.group(Bracket::Round)?;
            let body = cursor.body(head, Stop::AtNextBranch)?;
            if chosen.is_none() && self.holds(condition)? {
                chosen = Some(body);
            }
            let mut ahead = *cursor;
            match ahead.skip_trivia().map(|token| token.span.as_str()) {
                Some(branch @ ("@else" | "@elseif")) => head = ahead.take(branch.len()),
                _ => return chosen.map_or(Ok(()), |body| self.scope(body)),
            }
            *cursor = ahead;
        }
    }

    pub(super) fn repeat_while(&mut self, head: Span, cursor: &mut Cursor) -> Result<()> {
        let condition = cursor.group(Bracket::Round)?;
        let passes = self.passes(head, cursor)?;
        while self.holds(condition)? {
            self.pass(&passes, Vec::new())?;
        }
        Ok(())
    }

    pub(super) fn repeat_for(&mut self, head: Span, cursor: &mut Cursor) -> Result<()> {
        let mut header = self.cursor(cursor.group(Bracket::Round)?);
        let is_tuple = header.eat("(");
        let names = loop_variables(&mut header, is_tuple)?;
        let passes = self.passes(head, cursor)?;
        let list = self.capture(header.rest)?;
        let Some(mut items) = self.elements(list.all(), Bracket::Square)? else {
            let error = header.rest.trim_start().error("expected one list in `[ ]`");
            let found = list.as_str().trim();
            let error = error.note(format!("this expands to `{found}`"));
            return Err(self.suggest(error, found, &[]));
        };
        items.pop_if(|last| self.cursor(*last).is_finished());
        for item in items {
            let values = match is_tuple {
                true => self.tuple(item, names.len())?,
                false => vec![item],
            };
            let name_lengths = names.iter().map(|name| name.len() + CONSTRUCT_WORK);
            self.budget.work(name_lengths.sum())?;
            let values = values.iter().map(|value| Macro::Expanded(value.to_text()));
            self.pass(&passes, names.iter().cloned().zip(values).collect())?;
        }
        Ok(())
    }

    /// The comma-separated parts of `span`, if it is one group in the given brackets.
    fn elements<'a>(&self, span: Span<'a>, bracket: Bracket) -> Result<Option<Vec<Span<'a>>>> {
        let mut cursor = self.cursor(span);
        if !cursor.is_before(bracket) {
            return Ok(None);
        }
        let inside = self.cursor(cursor.group(bracket)?);
        (cursor.is_finished().then(|| inside.split_at_commas())).transpose()
    }

    fn tuple<'a>(&self, item: Span<'a>, size: usize) -> Result<Vec<Span<'a>>> {
        let values = self.elements(item, Bracket::Round)?;
        values.filter(|values| values.len() == size).ok_or_else(|| {
            let found = item.as_str();
            item.error(format!(
                "expected a tuple of {size} in `( )`, found `{found}`"
            ))
        })
    }

    fn passes(&mut self, head: Span, cursor: &mut Cursor) -> Result<Passes> {
        let body = cursor.body(head, Stop::AtLineEnd)?;
        Ok(Passes {
            body: self.pin(body.to_text())?,
            is_one_a_line: !matches!(body, Body::Inline(_)),
            start: self.output.len(),
        })
    }

    fn pass(&mut self, passes: &Passes, locals: Vec<(Arc<str>, Macro)>) -> Result<()> {
        self.budget.step()?;
        let start = self.output.len();
        if passes.is_one_a_line && start > passes.start {
            self.output.push_layout("\n");
        }
        self.scoped(ScopeKind::Ordinary, locals, |e| e.expand(passes.body.all()))?;
        if passes.is_one_a_line && self.output.as_str()[start..].trim_ascii().is_empty() {
            self.output.truncate(start);
        }
        self.check_memory()
    }
}

/// The names in the header of `@for`, through the `in`.
fn loop_variables(header: &mut Cursor, is_tuple: bool) -> Result<Vec<Arc<str>>> {
    let start = header.rest;
    let names = if is_tuple {
        let names = parameters(header)?;
        if names.is_empty() || names.iter().any(|name| name.kind.is_some()) {
            return Err(header.since(start).error("expected names without types"));
        }
        names.into_iter().map(|name| name.name).collect()
    } else {
        vec![header.identifier("a name")?.as_str().into()]
    };
    let before = *header;
    match header.eat_identifier().map(Span::as_str) {
        Some("in") => Ok(names),
        _ => Err(before.expected("`in`")),
    }
}
