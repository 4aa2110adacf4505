//! `switch` and the loops.

use super::expressions::compare;
use super::{Frame, Reader};
use crate::syntax::{Case, Condition, Expression, Item, Jump, Statement, Subject};
use crate::value::Value;
use xcpp_source::{Diagnostic, Result};

impl Reader<'_> {
    pub(super) fn switch(
        &mut self,
        subjects: &[Subject],
        cases: &[Case],
        frame: &mut Frame,
    ) -> Result<()> {
        let mut values = Vec::new();
        for Subject { value, matcher } in subjects {
            let matcher = matcher
                .as_ref()
                .map(|matcher| self.evaluate(matcher, frame))
                .transpose()?;
            values.push((self.evaluate(value, frame)?, matcher.unwrap_or_default()));
        }
        for case in cases {
            for line in &case.lines {
                if self.case_matches(line, &values, frame)? {
                    return self.run_block(&case.body, frame);
                }
            }
        }
        Ok(())
    }

    /// Each value comes with its matcher. A case may have fewer patterns than there are values.
    fn case_matches(
        &mut self,
        line: &[Vec<Expression>],
        values: &[(Value, Value)],
        frame: &Frame,
    ) -> Result<bool> {
        if let Some(extra) = line.get(values.len()) {
            let message = "this case has more patterns than the switch has values";
            return Err(Diagnostic::error(message).at(&extra[0].place));
        }
        for (alternatives, (value, matcher)) in line.iter().zip(values) {
            let mut matches = false;
            for alternative in alternatives {
                let (pattern, place) = (self.evaluate(alternative, frame)?, &alternative.place);
                matches |= match matcher.names.split_first() {
                    None => compare(value, &pattern, place)?.is_eq(),
                    Some((function, flags)) => {
                        let flags = (!flags.is_empty()).then(|| flags.to_vec().into());
                        let arguments =
                            Vec::from_iter([value.clone(), pattern].into_iter().chain(flags));
                        self.apply(&function.value, &arguments, &function.place, frame)?
                            .to_bool(place)?
                    }
                };
            }
            if !matches {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Returns whether the loop goes on.
    fn run_turn(&mut self, body: &[Statement], frame: &mut Frame) -> Result<bool> {
        self.run_block(body, frame)?;
        Ok(!matches!(frame.jump.take(), Some((Jump::Break, _))))
    }

    pub(super) fn for_each(
        &mut self,
        (attributes, variable): (&[String], &[Item]),
        list: &Expression,
        body: &[Statement],
        frame: &mut Frame,
    ) -> Result<()> {
        let variable = self.one_word(variable, "the name of a variable", &list.place, frame)?;
        for element in self.evaluate(list, frame)?.elements() {
            self.count_statement(&list.place)?;
            self.set(
                variable.clone(),
                element.with_attributes(attributes, &list.place)?,
                frame,
            );
            if !self.run_turn(body, frame)? {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn repeat(
        &mut self,
        condition: &Condition,
        body: &[Statement],
        frame: &mut Frame,
    ) -> Result<()> {
        while self.holds(condition, frame)? && self.run_turn(body, frame)? {
            self.count_statement(&condition.value.place)?;
        }
        Ok(())
    }
}
