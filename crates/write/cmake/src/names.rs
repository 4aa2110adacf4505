//! The names of targets and of build types.

use rustc_hash::FxHashSet;
use xcpp_model::{Configuration, ProjectId, Workspace};

/// Names that CMake keeps for itself, or reads as keywords, in lower case.
const RESERVED: &str = "all all_build clean codegen default_target depend edit_cache help install \
    list_install_components package package_source preinstall rebuild_cache run_tests test \
    zero_check debug optimized general private public interface before system makefile cmakefiles";

pub fn identifier(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

/// A target has no `.` of its own, so the targets that serve it, such as `app.steps`, never clash.
pub struct Targets(Vec<String>);

impl Targets {
    pub fn new(workspace: &Workspace) -> Self {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || "_+-".contains(c);
        let is_valid = |name: &str| name.chars().all(is_allowed) && !name.starts_with('-');
        let names = workspace
            .projects()
            .iter()
            .map(|project| project.name.as_str());
        let reserved: FxHashSet<_> = RESERVED.split_whitespace().collect();
        let mut taken: FxHashSet<_> = names.clone().map(str::to_lowercase).collect();
        let chosen = names.map(|name| {
            if is_valid(name) && !reserved.contains(&*name.to_lowercase()) {
                return name.to_owned();
            }
            let mut other = identifier(name);
            while reserved.contains(&*other.to_lowercase()) || !taken.insert(other.to_lowercase()) {
                other.push('_');
            }
            other
        });
        Self(chosen.collect())
    }

    pub fn of(&self, id: ProjectId) -> &str {
        &self.0[id.0]
    }
}

/// The build types that select each configuration. The first of each list is its own name.
pub fn build_types<'c>(
    configurations: impl Iterator<Item = &'c Configuration>,
) -> Vec<Vec<String>> {
    let mut taken = FxHashSet::default();
    let own = configurations.map(|configuration| {
        let mut name = identifier(&configuration.name);
        while !taken.insert(name.to_lowercase()) {
            name.push('_');
        }
        vec![name]
    });
    let mut types: Vec<_> = own.collect();
    if let Some(release) = types
        .iter_mut()
        .find(|names| names[0].eq_ignore_ascii_case("Release"))
    {
        let others = ["RelWithDebInfo", "MinSizeRel"].into_iter();
        release.extend(
            others
                .filter(|name| !taken.contains(&name.to_lowercase()))
                .map(str::to_owned),
        );
    }
    types
}
