//! Programs that are tests.

use super::Lowering;
use crate::graph::TargetKey;
use crate::target_type::Class;
use xcpp_model::{Project, Purpose, Test, TestAction};
use xcpp_source::Result;
use xcpp_tree::Location;

impl Lowering<'_, '_> {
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
        let has_script = graph.prerequisites(unit).any(|p| {
            p.key
                .target_type
                .lineage()
                .any(|base| base.name == "testscript")
        });
        let inputs = self.marked(unit, "test.input")?;
        let is_marked = !setting.is_empty()
            || !arguments.is_empty()
            || input.is_some()
            || expected_output.is_some()
            || !inputs.is_empty();
        let action = match setting.as_str() {
            _ if has_script => TestAction::NotRun("xcpp does not run Testscript".to_owned()),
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
