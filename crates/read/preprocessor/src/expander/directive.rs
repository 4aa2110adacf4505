//! Tells directives apart, and carries out those that work on text.

use super::Expander;
use crate::cursor::{Cursor, Stop};
use crate::lexer::Bracket;
use crate::limits::{CONSTRUCT_WORK, SLOW_WORK};
use crate::scope::{Macro, ScopeKind};
use crate::text::{Span, Text};
use crate::value::Value;
use crate::{layout, literal};
use xcpp_source::{Diagnostic, Result};

const NAMES: &str = "@assert @assertfails @def @else @elseif @fail @for @if @import @importpath \
    @let @macros @nakeddef @print @println @quote @scope @str @strx @unstr @while";

pub fn names() -> impl Iterator<Item = &'static str> {
    NAMES.split(' ')
}

impl Expander<'_> {
    pub(super) fn directive<'a>(&mut self, head: Span<'a>, cursor: &mut Cursor<'a>) -> Result<()> {
        match head.as_str() {
            "@@" => Ok(()),
            "@def" => self.define(head, cursor, false),
            "@nakeddef" => self.define(head, cursor, true),
            "@let" => self.set_variable(cursor),
            "@if" => self.choose(head, cursor),
            "@for" => self.repeat_for(head, cursor),
            "@while" => self.repeat_while(head, cursor),
            "@scope" => self.scope(cursor.body(head, Stop::AtLineEnd)?),
            "@import" => self.import(head, cursor),
            "@importpath" => self.add_import_path(head, cursor),
            "@str" => self.stringify(head, cursor, literal::quote),
            "@strx" => self.stringify(head, cursor, quote_lines),
            "@unstr" => self.emit_value(head, cursor, Value::into_string),
            "@quote" => self.quote(cursor),
            "@print" => self.print(cursor, ""),
            "@println" => self.print(cursor, "\n"),
            "@macros" => self.list_macros(head),
            "@assert" => self.assert(cursor),
            "@assertfails" => self.assert_fails(cursor),
            "@fail" => self.fail(cursor),
            "@" => match cursor.rest.as_str().as_bytes().first() {
                Some(b'(') => self.emit_value(head, cursor, |value| Ok(value.to_string())),
                Some(b'[') => self.expand_twice(cursor),
                _ if cursor.eat("$") => self.set_string_variable(cursor),
                _ => Err(refusal("@")),
            },
            name => Err(refusal(name)),
        }
    }

    /// The argument of `@str` and its like, unexpanded.
    fn text_argument(&mut self, cursor: &mut Cursor) -> Result<Text> {
        let before = cursor.rest;
        let inside = cursor.group(Bracket::Round)?;
        let is_block = before.ending_at(inside.start).as_str().contains('\n');
        self.pin(match is_block {
            true => layout::indented_block(inside),
            false => inside.to_text(),
        })
    }

    fn expanded_argument(&mut self, cursor: &mut Cursor) -> Result<Text> {
        let argument = self.text_argument(cursor)?;
        self.capture(argument.all())
    }

    fn stringify<'a>(
        &mut self,
        head: Span<'a>,
        cursor: &mut Cursor<'a>,
        quote: fn(&str) -> String,
    ) -> Result<()> {
        let text = self.expanded_argument(cursor)?;
        self.emit(&quote(text.as_str()), cursor.since(head))
    }

    fn emit_value<'a>(
        &mut self,
        head: Span<'a>,
        cursor: &mut Cursor<'a>,
        spell: fn(Value) -> Result<String>,
    ) -> Result<()> {
        let text = self.evaluate(cursor.group(Bracket::Round)?, spell)?;
        self.emit(&text, cursor.since(head))
    }

    fn quote(&mut self, cursor: &mut Cursor) -> Result<()> {
        let text = self.text_argument(cursor)?;
        self.copy(text.all());
        Ok(())
    }

    fn expand_twice(&mut self, cursor: &mut Cursor) -> Result<()> {
        let once = self.capture(cursor.group(Bracket::Square)?)?;
        self.expand(once.all())
    }

    fn print(&mut self, cursor: &mut Cursor, ending: &str) -> Result<()> {
        let text = self.expanded_argument(cursor)?;
        self.printed.extend([text.as_str(), ending]);
        Ok(())
    }

    fn list_macros(&mut self, head: Span) -> Result<()> {
        let is_listed = |name: &&str| {
            let found = self.lookup(name).map(|found| &**found);
            !matches!(
                found,
                Some(Macro::Predefined {
                    is_listed: false,
                    ..
                })
            )
        };
        let mut names: Vec<_> = self.visible_names().filter(is_listed).collect();
        names.sort_unstable();
        names.dedup();
        let (list, count) = (format!("[{}]", names.join(", ")), names.len());
        self.budget.work(count * CONSTRUCT_WORK)?;
        self.emit(&list, head)
    }

    fn assert(&mut self, cursor: &mut Cursor) -> Result<()> {
        let condition = cursor.group(Bracket::Round)?;
        if self.evaluate(condition, |value| value.to_bool())? {
            return Ok(());
        }
        let written = condition.as_str().trim();
        Err(Diagnostic::error(format!("assertion failed: {written}")))
    }

    fn fail(&mut self, cursor: &mut Cursor) -> Result<()> {
        let message = self.evaluate(cursor.group(Bracket::Round)?, Value::into_string)?;
        Err(Diagnostic::error(message))
    }

    fn assert_fails(&mut self, cursor: &mut Cursor) -> Result<()> {
        let argument = cursor.group(Bracket::Round)?;
        let start = self.output.len();
        let expected_before = std::mem::replace(&mut self.expects_failure, true);
        let result = self.scoped(ScopeKind::Ordinary, Vec::new(), |e| e.expand(argument));
        self.expects_failure = expected_before;
        self.output.truncate(start);
        let error = match result {
            Ok(()) => return Err(Diagnostic::error("`@assertfails` met no error")),
            Err(error) if self.needs_more_stack => return Err(error),
            Err(error) => error,
        };
        self.caught_failures += 1;
        let place = error.place.clone().unwrap_or_else(|| argument.place());
        // Finding the line of a place reads the file up to it.
        self.budget.work(SLOW_WORK + place.range().start)?;
        self.printed += &format!("{place}: failed as expected: {}\n", error.message);
        Ok(())
    }
}

/// One literal for each line.
fn quote_lines(text: &str) -> String {
    let mut lines = text.split_inclusive('\n');
    let first = literal::quote(lines.next().unwrap_or_default());
    lines.fold(first, |all, line| all + "\n" + &literal::quote(line))
}

/// The error for something that starts with `@` and cannot be carried out.
fn refusal(name: &str) -> Diagnostic {
    match name {
        "@" => Diagnostic::error("`@` must be followed directly by the name of a directive"),
        "@else" | "@elseif" => Diagnostic::error(format!("`{name}` has no `@if` before it")),
        "@runpython" | "@defpython" => Diagnostic::error(format!(
            "`{name}` is not supported: xcpp does not run Python"
        )),
        _ => Diagnostic::error(format!("unknown directive `{name}`")).suggest(name, names()),
    }
}
