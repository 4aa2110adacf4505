//! Defining and invoking macros.

use super::Expander;
use crate::cursor::{Cursor, Stop};
use crate::lexer::Bracket;
use crate::limits;
use crate::scope::{Macro, Parameter, ScopeKind, Template};
use crate::text::Span;
use crate::value::Type;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xcpp_source::Result;

impl Expander<'_> {
    /// `@def` and `@nakeddef`.
    pub(super) fn define(&mut self, head: Span, cursor: &mut Cursor, is_naked: bool) -> Result<()> {
        let is_global = cursor.eat("+");
        let (result, name) = typed_name(cursor, "the name of a macro")?;
        let parameters = cursor.eat("(").then(|| parameters(cursor)).transpose()?;
        cursor.expect("=")?;
        let definition = Macro::Template(Template {
            parameters,
            result,
            is_naked,
            body: self.pin(cursor.body(head, Stop::AtLineEnd)?.to_text())?,
        });
        if is_global {
            self.environment.define(name.as_str(), definition);
        } else {
            self.scopes.define(name.as_str(), definition);
        }
        Ok(())
    }

    pub(super) fn invoke(&mut self, found: &Macro, name: Span, cursor: &mut Cursor) -> Result<()> {
        let start = self.output.len();
        match found {
            Macro::Template(template) => self.call(template, name, cursor),
            Macro::Variable(value) => self.emit(&value.to_string(), name),
            Macro::Predefined { text, .. } => self.emit(text, name),
            Macro::Expanded(text) => {
                limits::check_text(self.output.len() + text.len())?;
                self.output.push(text.all());
                self.budget.work(text.work())
            }
        }?;
        if self.is_source() {
            self.attribute_to_invocation(start, found, name)?;
        }
        Ok(())
    }

    fn call(&mut self, template: &Template, name: Span, cursor: &mut Cursor) -> Result<()> {
        let pinned = self.pinned;
        let arguments = match &template.parameters {
            Some(parameters) => self.arguments(parameters, name, cursor)?,
            None => Vec::new(),
        };
        // From here on the scope accounts for the arguments.
        self.pinned = pinned;
        let kind = match template.is_naked {
            true => ScopeKind::ParametersOnly,
            false => ScopeKind::Ordinary,
        };
        let body = template.body.all();
        let step = ["in macro `", name.as_str(), "`, invoked"].concat();
        let value = self.called(step, name, |this| {
            this.scoped(kind, arguments, |this| match template.result {
                Some(kind) => this.evaluate(body, |value| value.convert(kind)).map(Some),
                None => this.expand(body).map(|()| None),
            })
        })?;
        value.map_or(Ok(()), |value| self.emit(&value.to_string(), name))
    }

    fn arguments(
        &mut self,
        parameters: &[Parameter],
        name: Span,
        cursor: &mut Cursor,
    ) -> Result<Vec<(Arc<str>, Macro)>> {
        let inside = self.cursor(cursor.group(Bracket::Round)?);
        if parameters.is_empty() && inside.is_finished() {
            return Ok(Vec::new());
        }
        let spans = inside.split_at_commas()?;
        if spans.len() != parameters.len() {
            let (wanted, given) = (parameters.len(), spans.len());
            let plural = if wanted == 1 { "" } else { "s" };
            let macro_name = name.as_str();
            let message = format!("`{macro_name}` takes {wanted} argument{plural}, not {given}");
            return Err(name.error(message));
        }
        let mut arguments = Vec::with_capacity(spans.len());
        for (parameter, span) in parameters.iter().zip(spans) {
            let pinned = self.pinned;
            let argument = match parameter.kind {
                Some(kind) => Macro::Variable(self.evaluate(span, |value| value.convert(kind))?),
                None => Macro::Expanded(self.capture(span)?),
            };
            self.pinned = pinned + argument.bytes(&parameter.name);
            (self.budget).work(limits::CONSTRUCT_WORK + parameter.name.len())?;
            arguments.push((parameter.name.clone(), argument));
        }
        Ok(arguments)
    }
}

/// A name with an optional type before it.
pub fn typed_name<'a>(cursor: &mut Cursor<'a>, what: &str) -> Result<(Option<Type>, Span<'a>)> {
    let first = cursor.identifier(what)?;
    let mut ahead = *cursor;
    let Some(second) = ahead.eat_identifier() else {
        return Ok((None, first));
    };
    match Type::named(first.as_str()) {
        Some(kind) => {
            *cursor = ahead;
            Ok((Some(kind), second))
        }
        None if ["=", "(", ",", ")", ":="].iter().any(|s| ahead.eat(s)) => {
            let error = first.error(format!("unknown type `{}`", first.as_str()));
            let error = error.note(format!("the types are {}", Type::NAMES.join(", ")));
            Err(error.suggest(first.as_str(), Type::NAMES))
        }
        None => Ok((None, first)),
    }
}

/// The names that follow a `(`, through the `)`.
pub fn parameters(cursor: &mut Cursor) -> Result<Vec<Parameter>> {
    let mut parameters = Vec::new();
    let mut seen = FxHashSet::default();
    while !cursor.eat(")") {
        if !parameters.is_empty() && !cursor.eat(",") {
            return Err(cursor.expected("`,` or `)`"));
        }
        let (kind, name) = typed_name(cursor, "a name")?;
        if !seen.insert(name.as_str()) {
            return Err(name.error(format!("the name `{}` is given twice", name.as_str())));
        }
        let name = name.as_str().into();
        parameters.push(Parameter { name, kind });
    }
    Ok(parameters)
}
