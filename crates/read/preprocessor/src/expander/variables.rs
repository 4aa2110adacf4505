//! `@let` and `@$`.

use super::Expander;
use super::macros::typed_name;
use crate::cursor::{Cursor, Stop};
use crate::lexer::Bracket;
use crate::operator::Operator;
use crate::scope::Macro;
use crate::text::Span;
use crate::value::{Type, Value};
use crate::{limits, literal};
use xcpp_source::Result;

#[derive(Clone, Copy)]
pub(super) enum Assignment {
    /// `=`
    Value,
    /// `:=`
    Text,
    /// `+=` and the like.
    Combined(Operator),
}

impl Expander<'_> {
    pub(super) fn set_variable(&mut self, cursor: &mut Cursor) -> Result<()> {
        let (declared, name) = typed_name(cursor, "the name of a variable")?;
        let assignment = assignment(cursor, declared.is_some())?;
        let right = cursor.rest_of_line(Stop::AtLineEnd)?;
        if right.is_empty() {
            return Err(right.error("expected a value on this line"));
        }
        let kind = match declared {
            Some(kind) => kind,
            None => self.variable(name)?.kind(),
        };
        let value = self.assigned_value(name, kind, assignment, right)?;
        if let Value::String(text) = &value {
            limits::check_text(text.len())?;
            self.budget.work(text.len())?;
        }
        match declared {
            Some(_) => self.scopes.define(name.as_str(), Macro::Variable(value)),
            None => self.scopes.assign(name.as_str(), Macro::Variable(value)),
        }
        Ok(())
    }

    fn assigned_value(
        &mut self,
        name: Span,
        kind: Type,
        assignment: Assignment,
        right: Span,
    ) -> Result<Value> {
        match assignment {
            Assignment::Value => self.evaluate(right, |value| value.convert(kind)),
            Assignment::Text => {
                let text = Value::String(self.capture(right)?.into_parts().0);
                text.convert(kind).map_err(|error| error.at(&right.place()))
            }
            Assignment::Combined(operator) if operator.is_decided_by(self.variable(name)?) => {
                self.capture(right)?;
                self.variable(name).cloned()
            }
            Assignment::Combined(operator) => {
                let operand = self.evaluate(right, Ok)?;
                let value = operator.apply(self.variable(name)?.clone(), operand);
                let value = value.and_then(|value| value.convert(kind));
                value.map_err(|error| error.at(&right.place()))
            }
        }
    }

    /// Splits `a = b += e`, also in parentheses, into the assignments and `e`. That has to come
    /// before expansion, which puts each variable's value in its place.
    pub(super) fn leading_assignments<'t>(
        &self,
        span: Span<'t>,
    ) -> (Vec<(Span<'t>, Assignment)>, Span<'t>) {
        if !span.as_str().contains('=') {
            return (Vec::new(), span);
        }
        let mut cursor = self.cursor(span);
        let group = cursor
            .is_before(Bracket::Round)
            .then(|| cursor.group(Bracket::Round).ok())
            .flatten()
            .filter(|_| cursor.is_finished());
        let mut cursor = self.cursor(group.unwrap_or(span));
        let mut found = Vec::new();
        loop {
            let mut ahead = cursor;
            let name = ahead.identifier("").ok().filter(|name| {
                matches!(
                    self.lookup(name.as_str()).map(|found| &**found),
                    Some(Macro::Variable(_))
                )
            });
            match name.zip(assignment(&mut ahead, false).ok()) {
                Some((name, kind @ (Assignment::Value | Assignment::Combined(_)))) => {
                    found.push((name, kind))
                }
                _ => return (found, cursor.rest),
            }
            cursor = ahead;
        }
    }

    /// From right to left. Gives the value of the leftmost variable.
    pub(super) fn assign_all(
        &mut self,
        assignments: &[(Span, Assignment)],
        mut value: Value,
    ) -> Result<Value> {
        for &(name, assignment) in assignments.iter().rev() {
            let old = self.variable(name)?.clone();
            let kind = old.kind();
            let combined = match assignment {
                Assignment::Combined(operator) if operator.is_decided_by(&old) => Ok(old),
                Assignment::Combined(operator) => operator.apply(old, value),
                _ => Ok(value),
            };
            value = combined
                .and_then(|value| value.convert(kind))
                .map_err(|error| error.at(&name.place()))?;
            if let Value::String(text) = &value {
                limits::check_text(text.len())?;
                self.budget.work(text.len())?;
            }
            self.scopes
                .assign(name.as_str(), Macro::Variable(value.clone()));
        }
        Ok(value)
    }

    fn variable(&self, name: Span) -> Result<&Value> {
        let word = name.as_str();
        match self.lookup(word).map(|found| &**found) {
            Some(Macro::Variable(value)) => Ok(value),
            Some(_) => Err(name.error(format!("`{word}` is a macro, not a variable"))),
            None => {
                let error = name.error(format!("there is no variable `{word}`"));
                let hint = format!("a new variable needs a type, as in `@let int {word} = 0`");
                Err(self.suggest(error, word, &[]).help(hint))
            }
        }
    }

    /// What follows `@$`.
    pub(super) fn set_string_variable(&mut self, cursor: &mut Cursor) -> Result<()> {
        let name = cursor.identifier("the name of a variable")?;
        cursor.expect("=")?;
        let expression = if cursor.is_before(Bracket::Round) {
            cursor.group(Bracket::Round)?
        } else {
            cursor.literal("a string literal, or an expression in parentheses")?
        };
        let value = self.evaluate(expression, Value::into_string)?;
        let place = expression.origin_via(&self.chain).place();
        self.environment
            .set_variable_at(name.as_str(), &value, Some(place));
        if let Some(used) = &mut self.variable_use {
            used.written.insert(name.as_str().to_owned());
        }
        Ok(())
    }

    /// The literal with its `@$` variables replaced; `None` if it mentions none.
    pub(super) fn substitute(&mut self, literal: Span) -> Result<Option<String>> {
        let result = literal::substitute(literal.as_str(), |name| {
            if let Some(used) = &mut self.variable_use {
                used.read.insert(name.to_owned());
            }
            self.environment.variable(name)
        });
        result.map_err(|error| error.at(&literal.place()))
    }
}

fn assignment(cursor: &mut Cursor, is_declaration: bool) -> Result<Assignment> {
    if cursor.eat(":=") {
        return Ok(Assignment::Text);
    }
    cursor.skip_trivia();
    let rest = cursor.rest.as_str();
    match Operator::at_start_of(rest) {
        None => cursor.expect("=").map(|()| Assignment::Value),
        Some((operator, length))
            if !is_declaration && !operator.is_comparison() && rest[length..].starts_with('=') =>
        {
            cursor.take(length + 1);
            Ok(Assignment::Combined(operator))
        }
        Some((_, length)) => Err(cursor.take(length).error("expected `=` or `:=`")),
    }
}
