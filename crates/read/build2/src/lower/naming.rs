//! Names for projects and their binaries.
//!
//! build2 mirrors the source directories in its output, so many targets may be `exe{driver}`.
//! Here they share one directory, and each such target gets its path in front of its name.

use super::Units;
use crate::graph::TargetKey;
use crate::target_type::{Class, Linkage};
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::Os;

/// For each unit, the name of its target made unique among those of its class.
pub struct Names(FxHashMap<TargetKey, String>);

/// Without the characters that a file's name cannot have on some system.
pub fn safe(name: &str) -> String {
    name.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_")
}

fn project_name(unit: &TargetKey, name: &str) -> String {
    match unit.class() {
        Class::Library(Some(Linkage::Static)) => format!("lib{name}-static"),
        Class::Library(_) => format!("lib{name}"),
        Class::Utility(Some(Linkage::Static)) => format!("lib{name}-static-objects"),
        Class::Utility(Some(Linkage::Program)) => format!("{name}-objects"),
        Class::Utility(_) => format!("lib{name}-objects"),
        Class::Object(_) => format!("lib{name}-{}", unit.target_type.name),
        _ => name.to_owned(),
    }
}

impl Names {
    pub fn choose(units: &Units) -> Self {
        let plain = |unit: &TargetKey| safe(&unit.name.on_disk(""));
        let folded = |unit: &TargetKey, name: &str| project_name(unit, name).to_lowercase();
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        for unit in units.keys() {
            *uses.entry(folded(unit, &plain(unit))).or_default() += 1;
        }
        let is_unique = |unit: &TargetKey| uses[&folded(unit, &plain(unit))] == 1;
        // Names that are unique as written are given out first, so that they never change.
        let (unique, shared): (Vec<_>, Vec<_>) = units.keys().partition(|unit| is_unique(unit));
        let (mut names, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for unit in unique.into_iter().chain(shared) {
            let mut wanted = plain(unit);
            if !is_unique(unit) {
                let directories = unit.directory.as_str().split('/').filter(|s| !s.is_empty());
                wanted = safe(&Vec::from_iter(directories.chain([wanted.as_str()])).join("-"));
            }
            let numbered = (2..).map(|number| format!("{wanted}-{number}"));
            let mut candidates = std::iter::once(wanted.clone()).chain(numbered);
            let name = candidates.find(|name| taken.insert(folded(unit, name)));
            names.insert(unit.clone(), name.unwrap_or_default());
        }
        Self(names)
    }

    pub fn has(&self, unit: &TargetKey) -> bool {
        self.0.contains_key(unit)
    }

    /// A unit that could not be lowered has no name; its error is already reported.
    pub fn project(&self, unit: &TargetKey) -> String {
        project_name(unit, self.0.get(unit).map_or("", String::as_str))
    }

    /// The name of the binary, without `lib` and the extension.
    pub fn stem(&self, unit: &TargetKey, os: Os) -> String {
        let project = self.project(unit);
        match unit.class() {
            // On Windows `x.lib` is the import library of `x.dll`.
            Class::Library(Some(Linkage::Static)) if os != Os::Windows => self.0[unit].clone(),
            Class::Program | Class::Utility(Some(Linkage::Program)) => project,
            _ => project["lib".len()..].to_owned(),
        }
    }
}
