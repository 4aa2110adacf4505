//! `def{x}: libul{x}`: a module definition file that exports every symbol of a library.

use super::{Lowering, Names};
use crate::graph::{Operation, TargetKey};
use crate::syntax::unsupported;
use crate::target_type::{Class, Linkage};
use xcpp_model::{CustomStep, FileKind, ShellCommand, ShellPart, StepAction};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::Location;

impl Lowering<'_, '_> {
    pub(super) fn symbol_list_step(
        &self,
        key: &TargetKey,
        names: &Names,
    ) -> Result<Option<CustomStep>> {
        let graph = &self.reader.graph;
        if key.class() != Class::File(FileKind::ModuleDefinition)
            || graph.recipe(key, Operation::Update).is_some()
        {
            return Ok(None);
        }
        let inputs = Vec::from_iter(graph.prerequisites(key).filter(|input| {
            input.is_normal() && !matches!(input.key.class(), Class::File(_) | Class::Template)
        }));

        let Some(first) = inputs.first() else {
            return Ok(None);
        };
        let mut libraries = Vec::new();
        for input in &inputs {
            let unit = self.member_for(&input.key, Linkage::Shared);
            if !matches!(unit.class(), Class::Utility(_)) || !names.has(&unit) {
                return Err(unsupported(
                    "exporting the symbols of anything but a utility library that is linked",
                    &input.place,
                ));
            }
            libraries.push(names.project(&unit));
        }
        let outside = || {
            Diagnostic::error(format!(
                "cannot generate `{key}`, which is outside the tree"
            ))
            .at(&first.place)
        };
        let output = self
            .generated_path(&graph.path_of(key)?)
            .ok_or_else(outside)?;
        let xcpp = std::env::current_exe()
            .ok()
            .and_then(|path| camino::Utf8PathBuf::try_from(path).ok());
        let xcpp = xcpp
            .ok_or_else(|| Diagnostic::error("cannot find xcpp's own program").at(&first.place))?;
        let mut parts = vec![
            ShellPart::Path(Location::Physical(xcpp)),
            ShellPart::Script(" internal symbols ".into()),
            ShellPart::Path(output.clone().into()),
        ];
        parts.extend(libraries.iter().flat_map(|name| {
            [
                ShellPart::Script(" ".into()),
                ShellPart::BinaryOf(name.clone()),
            ]
        }));
        let action = StepAction::Run(ShellCommand {
            parts,
            directory: None,
        });
        Ok(Some(CustomStep {
            tools: libraries,
            ..CustomStep::new(output.to_string(), action, vec![output], &first.place)
        }))
    }
}
