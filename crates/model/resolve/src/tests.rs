//! Tests, with what each runs and needs.

use crate::{Resolved, ScriptPart, Unit};
use camino::Utf8PathBuf;
use xcpp_model::{ProjectId, ShellCommand, TestAction};
use xcpp_source::Result;

/// What a test runs.
pub enum TestCommand<'a> {
    Program(ProjectId, &'a [String]),
    Script(Vec<ScriptPart>),
    /// Nothing, for this reason.
    NotRun(&'a str),
}

/// A test. Paths are absolute.
pub struct Test<'a> {
    /// As the project has it.
    pub written: &'a xcpp_model::Test,
    pub command: TestCommand<'a>,
    pub directory: Utf8PathBuf,
    /// The projects to build first.
    pub needs: Vec<ProjectId>,
    pub input: Option<Utf8PathBuf>,
    pub expected_output: Option<Utf8PathBuf>,
}

impl<'a> Resolved<'a> {
    /// The tests of one project, in the order written.
    pub fn tests(&self, unit: &Unit<'a>) -> Result<Vec<Test<'a>>> {
        unit.variant
            .tests
            .iter()
            .map(|test| self.test(unit, test))
            .collect()
    }

    fn test(&self, unit: &Unit, test: &'a xcpp_model::Test) -> Result<Test<'a>> {
        let mut needs = vec![unit.id];
        let command = match &test.action {
            TestAction::Program(arguments) => TestCommand::Program(unit.id, arguments),
            TestAction::NotRun(reason) => TestCommand::NotRun(reason),
            TestAction::Script(parts) => {
                let command = ShellCommand {
                    parts: parts.clone(),
                    directory: Some(test.directory.clone()),
                };
                let parts = self.script(unit, &command, &test.place)?.parts;
                needs.extend(parts.iter().filter_map(|part| match part {
                    ScriptPart::Binary(id) => Some(*id),
                    _ => None,
                }));
                TestCommand::Script(parts)
            }
        };
        Ok(Test {
            written: test,
            command,
            directory: self.view.one_directory(&test.directory),
            needs,
            input: test.input.as_ref().map(|path| self.view.real_file(path)),
            expected_output: test
                .expected_output
                .as_ref()
                .map(|path| self.view.real_file(path)),
        })
    }
}
