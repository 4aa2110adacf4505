//! Assignments, control flow and the simple directives.

use super::names::Wildcards;
use super::{Frame, Reader};
use crate::syntax::{
    Assignment, Directive, Expression, Item, Operator, Statement, StatementKind, unsupported,
};
use crate::target_type::TargetType;
use crate::value::Value;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result};

/// The longest chain of target types that are defined on one another.
const MAX_DERIVATION: usize = 64;

impl Reader<'_> {
    pub(super) fn run_block(&mut self, block: &[Statement], frame: &mut Frame) -> Result<()> {
        for statement in block {
            let outcome = self.deeper(&statement.place, |reader| reader.run(statement, frame));
            if !self.is_lenient {
                outcome?;
            }
            if frame.jump.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn run(&mut self, statement: &Statement, frame: &mut Frame) -> Result<()> {
        let place = &statement.place;
        match &statement.kind {
            StatementKind::Assign(assignment) if frame.holders.is_some() => {
                self.assign_on_holders(assignment, place, frame)
            }
            StatementKind::Scope(..)
            | StatementKind::Declare(_)
            | StatementKind::Import { .. }
            | StatementKind::Config { .. }
            | StatementKind::Define(..)
                if frame.holders.is_some() =>
            {
                Err(
                    Diagnostic::error("only variables can be set in the block of a target")
                        .at(place),
                )
            }
            StatementKind::Assign(assignment) => {
                let value = self.assigned_value(assignment, frame)?;
                self.assign(assignment, value, place, frame)
            }
            StatementKind::Scope(directory, block) => self.run_in(directory, block, place, frame),
            StatementKind::Declare(declaration) => self.declare(declaration, frame),
            StatementKind::If(branches) => {
                for (condition, block) in branches {
                    if condition
                        .as_ref()
                        .map_or(Ok(true), |c| self.holds(c, frame))?
                    {
                        return self.run_block(block, frame);
                    }
                }
                Ok(())
            }
            StatementKind::Switch(values, cases) => self.switch(values, cases, frame),
            StatementKind::For {
                attributes,
                variable,
                list,
                body,
            } => self.for_each((attributes, variable), list, body, frame),
            StatementKind::While(condition, body) => self.repeat(condition, body, frame),
            StatementKind::Jump(jump) => {
                frame.jump = Some((*jump, place.clone()));
                Ok(())
            }
            StatementKind::RecipeBody => {
                frame.recipe = Some(place.clone());
                Ok(())
            }
            StatementKind::Import {
                is_optional,
                assignment,
            } => {
                let names = self.assigned_value(assignment, frame)?;
                let names = self.qualify_own(names, frame)?;
                let imported = self.import(names, *is_optional, frame)?;
                self.assign(assignment, imported, place, frame)
            }
            StatementKind::Config {
                attributes,
                variable,
                default,
            } => self.configure(attributes, variable, default.as_ref(), place, frame),
            StatementKind::Define(derived, base) => self.define(derived, base, place, frame),
            StatementKind::Assert(condition, message) => {
                if self.holds(condition, frame)? {
                    return Ok(());
                }
                let message = self.evaluate(message, frame)?.to_text();
                let text = if message.is_empty() {
                    "assertion failed"
                } else {
                    &message
                };
                Err(Diagnostic::error(text).at(place))
            }
            StatementKind::Directive(directive, value) => {
                let value = self.evaluate(value, frame)?;
                self.run_directive(*directive, value, place, frame)
            }
            StatementKind::Invalid(error) => Err(error.clone()),
        }
    }

    pub(super) fn assigned_value(
        &mut self,
        assignment: &Assignment,
        frame: &Frame,
    ) -> Result<Value> {
        let value = self.evaluate(&assignment.value, frame)?;
        value.with_attributes(&assignment.attributes, &assignment.value.place)
    }

    fn assign(
        &mut self,
        assignment: &Assignment,
        value: Value,
        place: &Place,
        frame: &mut Frame,
    ) -> Result<()> {
        let (scope, name) = self.qualified_variable(&assignment.variable, place, frame)?;
        if name == "cxx.features.modules" && value.to_text() == "true" {
            return Err(unsupported("C++20 modules", place));
        }
        self.warn_if_without_effect(&name, scope.as_ref().unwrap_or(&frame.scope), place);
        let mut elsewhere = scope.as_ref().map(Frame::new);
        let frame = elsewhere.as_mut().unwrap_or(frame);
        let old = match assignment.operator {
            Operator::Assign => Value::null(),
            _ => self.variable(&name, place, frame)?,
        };
        self.set(
            name,
            old.combined(assignment.operator, value, place)?,
            frame,
        );
        Ok(())
    }

    pub(super) fn set(&mut self, name: String, value: Value, frame: &mut Frame) {
        match &mut frame.locals {
            Some(locals) => locals.insert(name, value),
            None => self
                .graph
                .scope_mut(&frame.scope)
                .variables
                .insert(name, value),
        };
    }

    fn run_in(
        &mut self,
        directory: &[Item],
        block: &[Statement],
        place: &Place,
        frame: &mut Frame,
    ) -> Result<()> {
        let value = self.items(directory, Wildcards::Keep, frame)?;
        let scope = match value.names.as_slice() {
            [name] if name.is_directory() => self.resolve(&frame.scope, &name.path()),
            _ => return Err(value.is_not("a directory or a `:` before this block", place)),
        };
        self.load_projects_around(&scope, Some(place))?;
        let mut inner = Frame::new(&scope);
        self.run_block(block, &mut inner)?;
        frame.first_target = frame.first_target.take().or(inner.first_target);
        frame.exported = inner.exported.or(frame.exported.take());
        (frame.jump, frame.recipe) = (inner.jump, inner.recipe.or(frame.recipe.take()));
        Ok(())
    }

    fn configure(
        &mut self,
        attributes: &[String],
        variable: &[Item],
        default: Option<&Expression>,
        place: &Place,
        frame: &mut Frame,
    ) -> Result<()> {
        let name = self.one_word(variable, "the name of a variable", place, frame)?;
        let mut value = self.variable(&name, place, frame)?;
        if let Some(default) = default.filter(|_| value.is_null) {
            value = self.evaluate(default, frame)?;
        }
        // Here `null` only allows the value to be null.
        let types: Vec<_> = attributes
            .iter()
            .filter(|a| *a != "null")
            .cloned()
            .collect();
        let origin = value
            .names
            .first()
            .map_or(place, |name| &name.place)
            .clone();
        let value = value.with_attributes(&types, &origin)?;
        match self.graph.overrides.get_mut(&name) {
            Some(overridden) => *overridden = value,
            None => self.set(name, value, frame),
        }
        Ok(())
    }

    fn define(&mut self, derived: &[Item], base: &[Item], at: &Place, frame: &Frame) -> Result<()> {
        let name = self.one_word(derived, "the name of a target type", at, frame)?;
        let base = self.one_word(base, "the name of a target type", at, frame)?;
        let base = self.graph.require_type(&frame.scope, &base, at)?;
        if base.lineage().count() > MAX_DERIVATION {
            let message = format!("target types are derived more than {MAX_DERIVATION} times over");
            return Err(Diagnostic::error(message).at(at));
        }
        let derived = TargetType {
            name,
            class: base.class,
            extension: base.extension,
            base: Some(base),
        };
        // A type belongs to the whole project, wherever it is defined.
        let root = self.project_of(&frame.scope).map(|(root, _)| root);
        let root = root.unwrap_or(&frame.scope).clone();
        self.graph.scope_mut(&root).types.push(Arc::new(derived));
        Ok(())
    }

    fn run_directive(
        &mut self,
        directive: Directive,
        value: Value,
        place: &Place,
        frame: &mut Frame,
    ) -> Result<()> {
        let mut names = value.names.iter();
        match directive {
            Directive::Include => names.try_for_each(|name| self.include(name, place, frame))?,
            Directive::Source => names.try_for_each(|name| self.source(name, place, frame))?,
            Directive::Using | Directive::UsingIfPresent => {
                let is_optional = directive == Directive::UsingIfPresent;
                names.try_for_each(|name| self.use_module(name, is_optional, &frame.scope))?;
            }
            Directive::Export => frame.exported = Some(value),
            Directive::Report => {}
            Directive::Print => self.printed += &format!("{value}\n"),
            Directive::Info => self.printed += &format!("{place}: info: {value}\n"),
            Directive::Warn => self
                .warnings
                .push(Diagnostic::warning(value.to_text()).at(place)),
            Directive::Fail => return Err(Diagnostic::error(value.to_text()).at(place)),
        }
        Ok(())
    }
}
