//! `test`, and the rules that any test can have.

use super::Evaluator;
use super::commands::Placeholders;
use crate::syntax::project::Directive;
use crate::syntax::switches::Selector;
use crate::syntax::tests::{TestEntry, TestKey, TestRule};
use std::time::Duration;
use xcpp_model::{OutputDirectory, Purpose, ShellPart, Test, TestAction};
use xcpp_source::{Diagnostic, Result};

impl Evaluator<'_> {
    pub(super) fn add_tests(&mut self, selector: &Selector, entries: &[TestEntry]) -> Result<()> {
        if self.original.is_some() {
            return Ok(());
        }
        let chosen = self.select(selector)?;
        for TestEntry {
            name,
            command,
            rules,
        } in entries
        {
            self.count_edits(
                chosen.len() * (1 + self.project.variants[0].tests.len() / 100),
                &name.place,
            )?;
            let text = self.variables.expand_fully(name)?;
            for &index in &chosen {
                let parts = self.command_parts(
                    command,
                    &Placeholders {
                        names: &[],
                        program: ShellPart::BinaryOf,
                    },
                    index,
                )?;
                let mut test = Test::new(
                    &text,
                    TestAction::Script(parts),
                    &self.project.directory,
                    &name.place,
                );
                self.apply_test_rules(&mut test, rules, index)?;
                let tests = &mut self.project.variants[index].tests;
                if let Some(other) = tests.iter().find(|other| other.name == test.name) {
                    return Err(Diagnostic::error(format!("two tests are named `{text}`"))
                        .at(&name.place)
                        .note_at("the other is here", &other.place));
                }
                tests.push(test);
            }
        }
        Ok(())
    }

    /// A project of the type `"Test"` is one, unless it says with `test` how it is run.
    pub(super) fn add_own_test(&mut self) {
        let project = &mut self.project;
        let placed = project
            .variants
            .iter_mut()
            .filter(|_| project.purpose == Purpose::Test);
        for output in placed
            .map(|variant| &mut variant.output)
            .filter(|output| output.directory == OutputDirectory::Standard)
        {
            output.directory = OutputDirectory::WithObjects;
        }
        if project.purpose == Purpose::Test
            && !self
                .directives
                .iter()
                .any(|directive| matches!(directive, Directive::Tests(..)))
        {
            let test = Test::new(
                &project.name,
                TestAction::Program(Vec::new()),
                &project.directory,
                &project.place,
            );
            project
                .variants
                .iter_mut()
                .for_each(|variant| variant.tests.push(test.clone()));
        }
    }

    pub(super) fn apply_test_rules(
        &self,
        test: &mut Test,
        rules: &[TestRule],
        variant: usize,
    ) -> Result<()> {
        for TestRule { key, values, place } in rules {
            test.expects_failure |= *key == TestKey::Fails;
            for value in values {
                let text = self
                    .variables
                    .expand_for(value, &self.project.variants[variant])?;
                let error = |message: &str| Diagnostic::error(message).at(&value.place);
                if let Some(name) = crate::variables::references(&text).next() {
                    return Err(error(&format!("`$({name})` has no value here")).help(
                        "a test runs in the project's directory, so a relative path will do",
                    ));
                }
                match (key, &mut test.action) {
                    (TestKey::Arguments, TestAction::Program(arguments)) => arguments.push(text),
                    (TestKey::Arguments, _) => {
                        return Err(
                            Diagnostic::error("a command holds its own arguments").at(place)
                        );
                    }
                    (TestKey::Environment, _) => {
                        let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
                        let (name, value) = pair.ok_or_else(|| error("expected \"NAME=value\""))?;
                        test.environment.push((name.to_owned(), value.to_owned()));
                    }
                    (TestKey::Timeout, _) => {
                        let limit = text
                            .parse()
                            .ok()
                            .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                        test.timeout = Some(
                            limit
                                .filter(|limit| !limit.is_zero())
                                .ok_or_else(|| error("expected a number of seconds"))?,
                        );
                    }
                    (TestKey::Fails, _) => {}
                }
            }
        }
        Ok(())
    }
}
