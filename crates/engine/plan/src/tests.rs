//! The tests of the workspace, each with the files that have to be built for it.

use crate::planner::Planner;
use xcpp_graph::{Rule, RuleKind, ScriptPiece, Test, TestCommand};
use xcpp_resolve::{ScriptPart, TestCommand as Resolved};
use xcpp_source::Result;

impl Planner<'_> {
    pub fn add_tests(&mut self) -> Result<()> {
        let resolved = self.resolved;
        self.graph.dll_directories = resolved
            .dll_directories()
            .into_iter()
            .map(String::from)
            .collect();
        for unit in resolved.units() {
            for test in resolved.tests(unit)? {
                let needs = test
                    .needs
                    .iter()
                    .filter_map(|id| self.planned[id.0].done)
                    .chain(self.repackaged)
                    .collect();
                let test = Test {
                    name: test.written.name.clone(),
                    title: xcpp_model::test_title(unit.project.owner(), &test.written.name),
                    suite: unit.project.owner().to_owned(),
                    project: unit.project.name.clone(),
                    needs,
                    command: self.test_command(&test.command)?,
                    directory: test.directory,
                    environment: test.written.environment.clone(),
                    timeout: test.written.timeout,
                    expects_failure: test.written.expects_failure,
                    input: test.input,
                    expected_output: test.expected_output,
                };
                self.graph.tests.push(test);
            }
        }
        Ok(())
    }

    fn test_command(&mut self, command: &Resolved) -> Result<TestCommand> {
        Ok(match command {
            Resolved::Program(id, arguments) => {
                TestCommand::Program(self.binaries_of(*id).file.clone(), arguments.to_vec())
            }
            Resolved::NotRun(reason) => TestCommand::NotRun((*reason).to_owned()),
            Resolved::Script(parts) => {
                let mut unused = Rule::new(RuleKind::Task, "", Vec::new());
                let pieces = parts.iter().map(|part| match part {
                    ScriptPart::Binary(id) if self.resolved.workspace[*id].kind.is_program() => {
                        Ok(ScriptPiece::Program(self.binaries_of(*id).file.clone()))
                    }
                    other => self.shell_text(other, &mut unused).map(ScriptPiece::Text),
                });
                TestCommand::Script(pieces.collect::<Result<_>>()?)
            }
        })
    }
}
