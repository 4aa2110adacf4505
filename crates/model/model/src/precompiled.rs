//! What `/Yc` and `/Yu` ask for.

use crate::{Language, Project, ProjectFile, Role, SwitchList, Value};

impl Project {
    /// The header that a source with these switches creates or uses. A bare `/Yc` means the one
    /// that the project uses.
    pub fn precompiled_header(&self, variant: usize, switches: &SwitchList) -> Option<String> {
        let named = |list: &SwitchList| {
            let value = (list.value_of(Role::CreatePch)).or_else(|| list.value_of(Role::UsePch));
            value
                .and_then(Value::text)
                .map(|name| name.replace('\\', "/"))
        };
        let takes_part = switches.has(Role::CreatePch) || switches.has(Role::UsePch);
        takes_part.then(|| named(switches).or_else(|| named(&self.variants[variant].compiler)))?
    }

    /// The source that has `/Yc` for this header, and its language.
    pub fn precompiling_source(
        &self,
        variant: usize,
        header: &str,
    ) -> Option<(&ProjectFile, Language)> {
        let mut compiled = self
            .files
            .iter()
            .filter(|file| self.compiles(file, variant));
        compiled.find_map(|file| {
            let switches = self.switches_for(file, variant);
            let creates = switches.has(Role::CreatePch)
                && self.precompiled_header(variant, &switches)? == header;
            Some((file, file.language(&switches).filter(|_| creates)?))
        })
    }
}
