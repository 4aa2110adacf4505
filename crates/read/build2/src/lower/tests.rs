//! Programs that are tests.

use super::Lowering;
use crate::graph::{Operation, Prerequisite, TargetKey};
use crate::target_type::Class;
use xcpp_model::{Project, Purpose, Test, TestAction};
use xcpp_source::Result;
use xcpp_tree::Location;

const NO_TESTSCRIPT: &str = "xcpp does not run Testscript";

/// A file called just `testscript` needs no type.
fn is_testscript(key: &TargetKey) -> bool {
    key.target_type
        .lineage()
        .any(|base| base.name == "testscript")
        || (key.target_type.name == "file" && key.name.on_disk("") == "testscript")
}

impl Lowering<'_, '_> {
    /// The suites that a directory names belong to no program, so the first project reports them.
    pub(super) fn add_loose_tests(
        &self,
        loose: &[&Prerequisite],
        projects: &mut [Project],
    ) -> Result<()> {
        let Some(project) = projects.first_mut() else {
            return Ok(());
        };
        for script in loose.iter().filter(|goal| is_testscript(&goal.key)) {
            let name = self.reader.graph.path_of(&script.key)?;
            let action = TestAction::NotRun(NO_TESTSCRIPT.to_owned());
            let test = Test::new(name.as_str(), action, &project.directory, &script.place);
            project
                .variants
                .iter_mut()
                .for_each(|variant| variant.tests.push(test.clone()));
        }
        Ok(())
    }

    pub(super) fn add_tests(&self, project: &mut Project, unit: &TargetKey) -> Result<()> {
        let graph = &self.reader.graph;
        let setting = graph.on_target(unit, "test")?.to_text();
        if unit.class() != Class::Program || setting == "false" {
            return Ok(());
        }
        let (input, expected_output) = (
            self.stream(unit, "test.stdin")?,
            self.stream(unit, "test.stdout")?,
        );
        let mut arguments = Vec::new();
        for variable in ["test.options", "test.arguments"] {
            arguments.extend(
                graph
                    .on_target(unit, variable)?
                    .names
                    .iter()
                    .map(ToString::to_string),
            );
        }
        let has_script = graph.prerequisites(unit).any(|p| is_testscript(&p.key));
        let inputs = self.marked(unit, "test.input")?;
        let is_marked = !setting.is_empty()
            || !arguments.is_empty()
            || input.is_some()
            || expected_output.is_some()
            || !inputs.is_empty();
        let action = match setting.as_str() {
            _ if has_script => TestAction::NotRun(NO_TESTSCRIPT.to_owned()),
            _ if graph
                .recipe(unit, Operation::Test)
                .or(graph.rule(unit, Operation::Test))
                .is_some() =>
            {
                TestAction::NotRun("xcpp does not run recipes".to_owned())
            }
            _ if !is_marked => return Ok(()),
            "" | "true" => {
                let paths = inputs.iter().map(|path| {
                    self.reader
                        .tree
                        .find_file(path)
                        .map_or(path.to_string(), String::from)
                });
                TestAction::Program(arguments.into_iter().chain(paths).collect())
            }
            driver => TestAction::NotRun(format!("xcpp does not run a test through `{driver}`")),
        };
        // A program with a Testscript is often the product itself.
        if setting == "true" {
            project.purpose = Purpose::TestBuiltAlways;
        }
        let test = Test {
            input,
            expected_output,
            ..Test::new(&project.name, action, &project.directory, &project.place)
        };
        project
            .variants
            .iter_mut()
            .for_each(|variant| variant.tests.push(test.clone()));
        Ok(())
    }

    /// The files among the prerequisites for which a variable is true.
    fn marked(&self, unit: &TargetKey, variable: &str) -> Result<Vec<Location>> {
        let graph = &self.reader.graph;
        let marked = graph.prerequisites(unit).filter(|p| {
            p.variables
                .get(variable)
                .is_some_and(|value| value.to_text() == "true")
        });
        marked
            .map(|prerequisite| graph.path_of(&prerequisite.key))
            .collect()
    }

    /// The file for standard input or output. `test.roundtrip` marks one as both.
    fn stream(&self, unit: &TargetKey, variable: &str) -> Result<Option<Location>> {
        Ok(self
            .marked(unit, variable)?
            .into_iter()
            .chain(self.marked(unit, "test.roundtrip")?)
            .next())
    }
}
