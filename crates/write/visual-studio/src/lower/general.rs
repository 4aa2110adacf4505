//! A configuration's general settings.

use super::Variant;
use crate::text::backslashed;
use std::collections::BTreeMap;
use xcpp_model::{Binaries, GeneralKey, TargetKind};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;

impl Variant<'_> {
    pub(super) fn general(
        &self,
        kind: TargetKind,
        binaries: Option<&Binaries>,
    ) -> Result<BTreeMap<GeneralKey, String>> {
        use GeneralKey::*;
        let (context, configuration, variant) =
            (self.context, self.resolved.configuration, self.unit.variant);
        let kind = match kind {
            TargetKind::Application | TargetKind::ConsoleApplication => "1",
            TargetKind::SharedLibrary => "2",
            TargetKind::StaticLibrary => "4",
            TargetKind::Utility => "10",
        };
        let standard = paths::child(&self.resolved.layout.lib, &configuration.directory());
        let mut general = BTreeMap::from([
            (ConfigurationType, kind.to_owned()),
            (OutputDirectory, context.spell(&standard)),
            (
                IntermediateDirectory,
                backslashed(&self.unit.project.object_directory(configuration)),
            ),
        ]);
        for (&key, (value, place)) in variant.general.iter().filter(|_| self.unit.is_built()) {
            general.insert(key, checked(key, value).map_err(|error| error.at(place))?);
        }
        // MSBuild finds a reference's binary by this directory, so it must agree with `/OUT`.
        if let Some(directory) = binaries.and_then(|binaries| binaries.file.parent()) {
            general.insert(OutputDirectory, context.spell(directory));
        }
        for key in [OutputDirectory, IntermediateDirectory] {
            general.entry(key).and_modify(|directory| {
                *directory = format!("{}\\", directory.trim_end_matches('\\'));
            });
        }
        Ok(general)
    }
}

/// The value as a `.vcproj` file has it.
fn checked(key: GeneralKey, value: &str) -> Result<String> {
    let choices = key.choices();
    if choices.is_empty() {
        return Ok(backslashed(value));
    }
    let is_meant =
        |(number, name): &&(&str, &str)| *number == value || name.eq_ignore_ascii_case(value);
    let found = choices.iter().find(is_meant);
    found
        .map(|(number, _)| (*number).to_owned())
        .ok_or_else(|| {
            let all: Vec<_> = choices
                .iter()
                .map(|(number, name)| format!("{number} or {name}"))
                .collect();
            Diagnostic::error(format!("`{value}` is not a value of `{}`", key.name()))
                .help(format!("the values are {}", all.join(", ")))
        })
}
