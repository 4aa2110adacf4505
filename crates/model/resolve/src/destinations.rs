//! Where binaries go, and the places that they must not go to.

use crate::{Resolved, Unit};
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xcpp_model::{OutputDirectory, Role};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::paths;

/// A second name for a binary, which is the same in all configurations. Paths are absolute.
#[derive(Clone, Serialize, Deserialize)]
pub struct Alias {
    pub path: Utf8PathBuf,
    pub binary: Utf8PathBuf,
    /// What a symbolic link at `path` holds.
    pub link_text: Utf8PathBuf,
}

fn place_of_name<'a>(unit: &Unit<'a>) -> &'a Place {
    let switch = unit.variant.linker.with_role(Role::Output).next();
    switch.map_or(&unit.project.place, |setting| &setting.place)
}

impl Resolved<'_> {
    /// A binary with a logical path is also at that path in the folder for binaries, until
    /// another configuration is built.
    pub fn aliases(&self, unit: &Unit) -> Vec<Alias> {
        let (OutputDirectory::Logical(logical), Some(binaries)) =
            (&unit.variant.output.directory, &unit.binaries)
        else {
            return Vec::new();
        };
        let directory = logical.under(&self.layout.lib);
        let alias = |binary: &Utf8PathBuf| Alias {
            path: paths::child(&directory, binary.file_name().unwrap_or("")),
            binary: binary.clone(),
            link_text: match binaries.links().find(|(link, _)| *link == binary) {
                Some((_, target)) => target.into(),
                None => paths::relative(&directory, binary),
            },
        };
        binaries.all().map(alias).collect()
    }

    /// The directories of the DLLs that programs load. Windows has no run paths, so a program that
    /// lies elsewhere needs them on its `PATH`.
    pub fn dll_directories(&self) -> Vec<Utf8PathBuf> {
        let binaries = self
            .units()
            .filter(|_| self.dialect.os == xcpp_model::Os::Windows)
            .filter_map(|unit| self.loaded_binaries(unit));
        let dlls = binaries.filter(|binaries| binaries.import_library.is_some());
        let directories = dlls.filter_map(|dll| dll.file.parent().map(ToOwned::to_owned));
        indexmap::IndexSet::<_>::from_iter(directories)
            .into_iter()
            .collect()
    }

    /// Refuses binaries that would overwrite sources or each other.
    pub(crate) fn check_destinations(&self) -> Result<()> {
        let built = self.units().filter(|unit| unit.is_built());
        if !built.clone().any(|unit| unit.variant.names_its_binaries()) {
            return Ok(());
        }
        let mut makers = FxHashMap::default();
        for unit in built {
            let (project, place) = (unit.project, place_of_name(unit));
            for file in unit.binaries.iter().flat_map(|binaries| binaries.all()) {
                if !self.layout.contains(file)
                    && self
                        .view
                        .tree
                        .roots()
                        .iter()
                        .any(|root| file.starts_with(root))
                {
                    let error = Diagnostic::error(format!(
                        "`{file}` would be written inside a source tree"
                    ));
                    return Err(error.at(place).help(project.advice.place_binary));
                }
                if let Some((other, other_place)) = makers.insert(file, (&project.name, place)) {
                    return Err(Diagnostic::error(format!(
                        "`{other}` and `{}` both make `{file}`",
                        project.name
                    ))
                    .at(place)
                    .note_at(format!("`{other}` names it here"), other_place));
                }
            }
            self.warn_of_other_configurations(unit);
        }
        Ok(())
    }

    fn warn_of_other_configurations(&self, unit: &Unit) {
        let (project, os) = (unit.project, self.dialect.os);
        let is_placed = unit.variant.linker.has(Role::Output)
            || matches!(unit.variant.output.directory, OutputDirectory::Written(_));
        let Some(own) = unit.binaries.as_ref().filter(|_| is_placed) else {
            return;
        };
        let sharing = project.variants.iter().filter(|variant| {
            variant.configuration.suits(os)
                && project
                    .binaries(variant, os, self.layout)
                    .is_some_and(|other| other.file == own.file)
        });
        let names = Vec::from_iter(sharing.map(|variant| format!("`{}`", variant.configuration)));
        if names.len() > 1 {
            let message = format!(
                "{} write the same file, `{}`",
                names.join(" and "),
                own.file
            );
            let warning = Diagnostic::warning(message).at(place_of_name(unit));
            self.warn(
                unit,
                warning
                    .note("building one replaces the other")
                    .help(project.advice.place_binary),
            );
        }
    }
}
