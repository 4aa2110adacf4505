//! Refuses binaries that would overwrite sources or each other.

use crate::{Configuration, GeneralKey, Layout, Os, Role, Variant, Workspace};
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::VirtualTree;

impl Variant {
    /// Whether its binaries have another name or place than the project's name gives them.
    pub fn names_its_binaries(&self) -> bool {
        let (output, is_named) = (&self.output, |role| self.linker.value_of(role).is_some());
        let is_moved =
            output.directory.is_some() || self.general.contains_key(&GeneralKey::OutputDirectory);
        let is_renamed = output.stem.is_some() || output.version.is_some();
        is_moved || is_renamed || is_named(Role::Output) || is_named(Role::ImportLibrary)
    }
}

impl Workspace {
    pub fn check_destinations(
        &self,
        configuration: &Configuration,
        os: Os,
        layout: &Layout,
        tree: &VirtualTree,
    ) -> Result<()> {
        let built = self
            .projects()
            .iter()
            .filter(|project| project.prebuilt.is_none());
        let variants = built.flat_map(|project| Some((project, project.variant(configuration)?)));
        if !variants
            .clone()
            .any(|(_, variant)| variant.names_its_binaries())
        {
            return Ok(());
        }
        let mut makers = FxHashMap::<Utf8PathBuf, _>::default();
        for (project, variant) in variants {
            let switch = variant.linker.with_role(Role::Output).next();
            let place = switch.map_or(&project.place, |setting| &setting.place);
            for file in project
                .binaries(variant, os, layout)
                .iter()
                .flat_map(|binaries| binaries.all())
            {
                if !layout.contains(file) && tree.roots().iter().any(|root| file.starts_with(root))
                {
                    return Err(Diagnostic::error(format!(
                        "`{file}` would be written inside a source tree"
                    ))
                    .at(place)
                    .help("start the path with `$(EXPORT)`"));
                }
                if let Some((other, other_place)) =
                    makers.insert(file.clone(), (&project.name, place))
                {
                    return Err(Diagnostic::error(format!(
                        "`{other}` and `{}` both make `{file}`",
                        project.name
                    ))
                    .at(place)
                    .note_at(format!("`{other}` names it here"), other_place));
                }
            }
        }
        Ok(())
    }
}
