//! What building a directory builds.

use super::Lowering;
use crate::eval::Reader;
use crate::graph::{Operation, Prerequisite, TargetKey};
use crate::target_type::{Class, Linkage};
use rustc_hash::FxHashSet;
use xcpp_source::{Diagnostics, Result};
use xcpp_tree::Location;

/// The value of `include` on a prerequisite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inclusion {
    Normal,
    /// Kept and brought up to date, but neither compiled nor linked.
    AdHoc,
    Excluded,
}

impl Prerequisite {
    pub fn is_normal(&self) -> bool {
        matches!(self.inclusion(), Ok(Inclusion::Normal))
    }

    pub fn inclusion(&self) -> Result<Inclusion> {
        if self
            .variables
            .get("update")
            .is_some_and(|value| value.to_text() == "false")
        {
            return Ok(Inclusion::Excluded);
        }
        let Some(value) = self.variables.get("include") else {
            return Ok(Inclusion::Normal);
        };
        match value.to_text().as_str() {
            "true" => Ok(Inclusion::Normal),
            "adhoc" | "posthoc" => Ok(Inclusion::AdHoc),
            "false" => Ok(Inclusion::Excluded),
            _ => Err(value.is_not("`include` to be `true`, `false` or `adhoc`", &self.place)),
        }
    }
}

/// Loads the directories and each one that they depend on, in the order written. Returns the
/// other prerequisites of those directories.
///
/// As in build2, a subdirectory is loaded only after the whole of the buildfile that names it.
pub fn load(
    reader: &mut Reader,
    directories: &[Location],
    diagnostics: &mut Diagnostics,
) -> Vec<Prerequisite> {
    let starts = directories.iter().rev().cloned();
    let mut pending: Vec<_> = starts.map(|d| (TargetKey::of_directory(d), None)).collect();
    let mut goals = Vec::new();
    let (mut seen, mut real_directories) = (FxHashSet::default(), FxHashSet::default());
    while let Some((key, place)) = pending.pop() {
        if !seen.insert(key.clone()) {
            continue;
        }
        if key.class() == Class::Directory {
            // A symbolic link may lead back to a directory that is already loaded.
            let real = reader.tree.real_paths(&key.directory);
            let is_new = real.is_empty() || real_directories.insert(real);
            if !is_new {
                continue;
            }
            // What an abandoned file would have set is missing in every later one.
            if diagnostics
                .keep(reader.load_directory(&key.directory, place.as_ref()))
                .is_none()
            {
                break;
            }
        }
        let is_alias = |key: &TargetKey| matches!(key.class(), Class::Directory | Class::Alias);
        if is_alias(&key)
            && let Some(making) = reader.graph.recipe(&key, Operation::Update)
        {
            diagnostics.push(making.refusal(&key));
        }
        let first = pending.len();
        for prerequisite in reader.graph.prerequisites(&key) {
            if diagnostics
                .keep(prerequisite.inclusion())
                .is_none_or(|i| i == Inclusion::Excluded)
            {
                continue;
            }
            if is_alias(&key) && !is_alias(&prerequisite.key) {
                goals.push(prerequisite.clone());
            }
            if !matches!(prerequisite.key.class(), Class::File(_)) {
                pending.push((prerequisite.key.clone(), Some(prerequisite.place.clone())));
            }
        }
        pending[first..].reverse();
    }
    goals
}

/// Which members of `lib{}` are built and linked.
#[derive(Default)]
pub struct Preferences {
    /// `config.bin.lib`, unless that is `both`.
    only: Option<Linkage>,
    /// The first choice of `config.bin.exe.lib`.
    for_programs: Option<Linkage>,
}

impl Preferences {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        let mut setting = |variable: &str| {
            reader.used_settings.insert(variable.to_owned());
            let Some(value) = reader.graph.overrides.get(variable) else {
                return Ok(None);
            };
            value
                .names
                .first()
                .map_or(Ok(None), |first| match first.value.as_str() {
                    "static" => Ok(Some(Linkage::Static)),
                    "shared" => Ok(Some(Linkage::Shared)),
                    "both" => Ok(None),
                    _ => Err(value.is_not("`static`, `shared` or `both`", &first.place)),
                })
        };
        Ok(Self {
            only: setting("config.bin.lib")?,
            for_programs: setting("config.bin.exe.lib")?,
        })
    }

    /// The member that a binary with this linkage takes.
    pub fn for_user(&self, user: Linkage) -> Linkage {
        self.only.unwrap_or(match user {
            Linkage::Program => self.for_programs.unwrap_or(Linkage::Shared),
            library => library,
        })
    }
}

impl Lowering<'_, '_> {
    /// The unit that a binary with the linkage `user` links for this prerequisite. A library
    /// without code has nothing to tell its members apart, and is always the same unit.
    pub(super) fn member_for(&self, key: &TargetKey, user: Linkage) -> TargetKey {
        let member = |user| key.as_class(key.class().member(self.linkage_of(key, user)));
        match self.has_code(&member(user)) {
            true => member(user),
            false => member(Linkage::Program),
        }
    }

    /// A buildfile may restrict a library to one member by setting `bin.lib`.
    fn linkage_of(&self, group: &TargetKey, user: Linkage) -> Linkage {
        let only = self
            .reader
            .graph
            .on_target(group, "bin.lib")
            .unwrap_or_default();
        match (group.class(), only.to_text().as_str()) {
            (Class::Library(_), "static") => Linkage::Static,
            (Class::Library(_), "shared") => Linkage::Shared,
            _ => self.preferences.for_user(user),
        }
    }

    /// The linkage whose libraries a unit takes, which its `bin.exe.lib` and the like may change.
    pub(super) fn linkage_wanted_by(&self, unit: &TargetKey) -> Linkage {
        let own = unit.class().linkage();
        let variable = match own {
            Linkage::Program => "bin.exe.lib",
            Linkage::Static => "bin.liba.lib",
            Linkage::Shared => "bin.libs.lib",
        };
        match self
            .reader
            .graph
            .on_target(unit, variable)
            .unwrap_or_default()
            .names
            .first()
            .map(|name| name.value.as_str())
        {
            Some("static") => Linkage::Static,
            Some("shared") => Linkage::Shared,
            _ => own,
        }
    }

    pub(super) fn members_to_build(&self, key: &TargetKey) -> Vec<TargetKey> {
        match key.class() {
            Class::Library(None) => [Linkage::Shared, Linkage::Static]
                .map(|user| self.member_for(key, user))
                .into(),
            Class::Object(_) => vec![key.as_class(key.class().member(Linkage::Program))],
            _ => vec![self.member_for(key, Linkage::Program)],
        }
    }
}
