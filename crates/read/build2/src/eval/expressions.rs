//! Variables, and the operators in parentheses.

use super::names::Wildcards;
use super::{Frame, Reader};
use crate::syntax::{Condition, Expression, ExpressionKind, Infix, Item, Test};
use crate::toolchain::build_variable;
use crate::value::{Name, Value, ValueType};
use std::cmp::Ordering;
use xcpp_source::{Place, Result};
use xcpp_tree::Location;

/// Compares as the type of whichever side has one. Null comes before everything.
pub fn compare(left: &Value, right: &Value, place: &Place) -> Result<Ordering> {
    let types = [left.value_type, right.value_type];
    if left.is_null || right.is_null {
        return Ok(right.is_null.cmp(&left.is_null));
    }
    if types.contains(&ValueType::Integer) {
        return Ok(left.to_integer(place)?.cmp(&right.to_integer(place)?));
    }
    let is_path = types.iter().any(|value_type| value_type.is_path());
    let texts = |value: &Value| -> Vec<String> {
        let texts = value.names.iter().map(Name::to_string);
        let texts = texts.map(|t| {
            if is_path {
                t.trim_end_matches('/').into()
            } else {
                t
            }
        });
        texts.filter(|text| !text.is_empty()).collect()
    };
    Ok(texts(left).cmp(&texts(right)))
}

impl Reader<'_> {
    pub fn evaluate(&mut self, expression: &Expression, frame: &Frame) -> Result<Value> {
        let place = &expression.place;
        match &expression.kind {
            ExpressionKind::Names(attributes, items) => {
                let value = self.items(items, Wildcards::Search, frame)?;
                value.with_attributes(attributes, place)
            }
            ExpressionKind::Not(operand) => Ok(Value::boolean(!self.truth(operand, frame)?, place)),
            ExpressionKind::Chain(first, rest) => self.chain(first, rest, frame),
            ExpressionKind::Choice(parts) => {
                let [condition, then, otherwise] = &**parts;
                let holds = self.truth(condition, frame)?;
                self.evaluate(if holds { then } else { otherwise }, frame)
            }
            ExpressionKind::Variable(name) => self.variable(name, place, frame),
            ExpressionKind::Lookup { target, variable } => {
                self.lookup(target.as_deref(), variable, place, frame)
            }
            ExpressionKind::Call(name, arguments) => self.call(name, arguments, place, frame),
            ExpressionKind::Element(parts) => {
                let [list, index] = &**parts;
                let (list, key) = (self.evaluate(list, frame)?, self.evaluate(index, frame)?);
                let by_key = || list.names.iter().find(|name| name.path() == key.to_text());
                Ok(match list.value_type {
                    ValueType::Set => Value::boolean(by_key().is_some(), place),
                    ValueType::Map => by_key()
                        .and_then(|pair| pair.second.as_ref())
                        .map_or(Value::null(), |name| Value::string(name, place)),
                    _ => usize::try_from(key.to_integer(&index.place)?)
                        .ok()
                        .and_then(|at| list.elements().nth(at))
                        .unwrap_or(Value::null()),
                })
            }
        }
    }

    fn truth(&mut self, expression: &Expression, frame: &Frame) -> Result<bool> {
        self.evaluate(expression, frame)?.to_bool(&expression.place)
    }

    pub(super) fn holds(&mut self, condition: &Condition, frame: &Frame) -> Result<bool> {
        let outcome = match condition.test {
            Test::True => self.truth(&condition.value, frame)?,
            Test::Null => self.evaluate(&condition.value, frame)?.is_null,
            Test::Empty => self.evaluate(&condition.value, frame)?.is_empty(),
        };
        Ok(outcome == condition.expected)
    }

    fn chain(
        &mut self,
        first: &Expression,
        rest: &[(Infix, Expression)],
        frame: &Frame,
    ) -> Result<Value> {
        let mut left = self.evaluate(first, frame)?;
        for (infix, right) in rest {
            let mut order = || compare(&left, &self.evaluate(right, frame)?, &right.place);
            let truth = match infix {
                Infix::Equal => order()?.is_eq(),
                Infix::NotEqual => order()?.is_ne(),
                Infix::Less => order()?.is_lt(),
                Infix::LessOrEqual => order()?.is_le(),
                Infix::Greater => order()?.is_gt(),
                Infix::GreaterOrEqual => order()?.is_ge(),
                Infix::Or => left.to_bool(&first.place)? || self.truth(right, frame)?,
                Infix::And => left.to_bool(&first.place)? && self.truth(right, frame)?,
            };
            left = Value::boolean(truth, &first.place);
        }
        Ok(left)
    }

    /// The value in the frame's scope; null if it has none.
    pub fn variable(&mut self, name: &str, place: &Place, frame: &Frame) -> Result<Value> {
        let local = frame.locals.as_ref().and_then(|locals| locals.get(name));
        match local {
            Some(value) => Ok(value.clone()),
            None => self.variable_in(&frame.scope, name, place),
        }
    }

    pub fn variable_in(&mut self, scope: &Location, name: &str, place: &Place) -> Result<Value> {
        if name.starts_with("config.") {
            self.used_settings.insert(name.to_owned());
        }
        let directory = match name {
            "src_base" | "out_base" => Some(scope),
            "src_root" | "out_root" => Some(self.project_of(scope).map_or(scope, |(root, _)| root)),
            _ => None,
        };
        if let Some(directory) = directory {
            return Ok(Value::directory(self.absolute(directory).as_str(), place));
        }
        if let Some(value) = self.graph.in_scope(scope, name) {
            return Ok(value.clone());
        }
        self.warn_if_never_defined(name, place);
        if let Some(field) = name.strip_prefix("build.") {
            return Ok(build_variable(field, place).unwrap_or(Value::null()));
        }
        let version = self
            .versions
            .get(name, self.compiler, self.tree.disk(), place);
        version.unwrap_or(Ok(Value::null()))
    }

    fn lookup(
        &mut self,
        target: Option<&[Item]>,
        variable: &[Item],
        place: &Place,
        frame: &Frame,
    ) -> Result<Value> {
        let Some(target) = target else {
            return match self.qualified_variable(variable, place, frame)? {
                (Some(scope), name) => self.variable_in(&scope, &name, place),
                (None, name) => self.variable(&name, place, frame),
            };
        };
        let name = self.one_word(variable, "the name of a variable", place, frame)?;
        let target = self.items(target, Wildcards::Keep, frame)?;
        let [only] = target.names.as_slice() else {
            return Err(target.is_not("one target", place));
        };
        // Of an installed library nothing is known but its name.
        if let Some(project) = &only.project {
            let warning = xcpp_source::Diagnostic::warning(format!(
                "xcpp cannot read `{name}` from an installed target, so it is empty"
            ));
            let help = format!(
                "say where its source is with `-D config.import.{}=DIR`",
                super::as_variable(project)
            );
            self.warnings.push(warning.at(place).help(help));
            return Ok(Value::null());
        }
        let key = self.graph.key_of(self.tree, &frame.scope, only)?;
        self.graph.on_target(&key, &name)
    }

    /// `name`, or `dir/ name`.
    pub(super) fn qualified_variable(
        &mut self,
        items: &[Item],
        place: &Place,
        frame: &Frame,
    ) -> Result<(Option<Location>, String)> {
        let value = self.items(items, Wildcards::Keep, frame)?;
        let is_variable = |name: &Name| name.target_type.is_none() && !name.path().contains('/');
        match value.names.as_slice() {
            [name] if is_variable(name) => Ok((None, name.path())),
            [directory, name] if directory.is_directory() && is_variable(name) => {
                let scope = self.resolve(&frame.scope, &directory.path());
                Ok((Some(scope), name.path()))
            }
            _ => Err(value.is_not("the name of a variable", place)),
        }
    }
}
