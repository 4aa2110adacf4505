//! What the buildfiles have declared: scopes, targets and the variables on both.

use crate::file_name::{FileName, split_leaf};
use crate::locations::{self, ancestors};
use crate::pattern::Wildcard;
use crate::syntax::Operator;
use crate::target_type::{Class, TargetType};
use crate::value::{Name, Value};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::{Location, VirtualTree};

pub type Variables = FxHashMap<String, Value>;

/// The variables of a directory, which those below it inherit.
#[derive(Default)]
pub struct Scope {
    pub variables: Variables,
    /// By the name of the variable, in the order written.
    pub by_pattern: FxHashMap<String, Vec<PatternVariable>>,
    pub types: Vec<Arc<TargetType>>,
    pub rules: Vec<(TargetPattern, Vec<Making>)>,
}

/// `type{pattern}: variable += value`. It is applied when a target's variable is looked up.
pub struct PatternVariable {
    pub targets: TargetPattern,
    pub operator: Operator,
    pub value: Value,
    pub place: Place,
}

pub enum NamePattern {
    Wildcard(Wildcard),
    Regex {
        regex: crate::regex::Regex,
        has_extension: bool,
    },
}

pub struct TargetPattern {
    pub target_type: Arc<TargetType>,
    pub names: NamePattern,
    /// A longer pattern counts as more specific.
    pub length: usize,
}

impl TargetPattern {
    /// How far its type is from the target's, if it selects that.
    fn distance(&self, key: &TargetKey) -> Option<usize> {
        let (stem, full_name) = (&key.name.stem, key.name.on_disk(""));
        let matches = match &self.names {
            NamePattern::Wildcard(wildcard) => {
                wildcard.matches(stem) || wildcard.matches(&full_name)
            }
            NamePattern::Regex {
                regex,
                has_extension,
            } => matches!(
                regex.first(if *has_extension { &full_name } else { stem }),
                Ok(Some(_))
            ),
        };
        let keys = matches.then(|| key.with_group())?;
        keys.iter()
            .flat_map(|key| key.target_type.lineage())
            .position(|own| *own == *self.target_type)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Update,
    Test,
    Install,
}

/// A way to do something with a target that xcpp does not have.
#[derive(Clone)]
pub struct Making {
    pub operation: Operation,
    pub feature: String,
    pub place: Place,
}

impl Making {
    pub fn refusal(&self, target: &TargetKey) -> Diagnostic {
        target.refusal(&self.feature, &self.place)
    }
}

/// What tells one target from another. A directory has an empty name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TargetKey {
    pub target_type: Arc<TargetType>,
    pub directory: Location,
    pub name: FileName,
}

impl TargetKey {
    pub fn of_directory(directory: Location) -> Self {
        Self {
            target_type: TargetType::of_class(Class::Directory),
            directory,
            name: FileName::parse(""),
        }
    }

    pub fn class(&self) -> Class {
        self.target_type.class
    }

    /// The target of the same name and another class.
    pub fn as_class(&self, class: Class) -> Self {
        let mut key = self.clone();
        if class != self.class() {
            key.target_type = TargetType::of_class(class);
        }
        key
    }

    /// The error for a feature that xcpp lacks, and that making this target takes.
    pub fn refusal(&self, feature: &str, place: &Place) -> Diagnostic {
        crate::syntax::unsupported(feature, place).note(format!("the build needs `{self}`"))
    }

    /// This target, then the group that it is a member of.
    pub fn with_group(&self) -> Vec<Self> {
        let group = self.class().group().map(|group| self.as_class(group));
        std::iter::once(self.clone()).chain(group).collect()
    }
}

impl fmt::Display for TargetKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let directory = crate::value::with_final_slash(self.directory.as_str());
        let name = self.name.spelling();
        write!(f, "{directory}{}{{{name}}}", self.target_type.name)
    }
}

#[derive(Default)]
pub struct Target {
    pub variables: Variables,
    pub prerequisites: Vec<Prerequisite>,
    /// Where it first stood as a target of a dependency.
    pub declared: Option<Place>,
    pub makings: Vec<Making>,
    /// Where it is a further output of a target that has no recipe.
    pub as_member: Option<Place>,
}

#[derive(Clone)]
pub struct Prerequisite {
    pub key: TargetKey,
    /// The project of an imported target whose source was not found.
    pub project: Option<String>,
    pub variables: Variables,
    pub place: Place,
}

#[derive(Default)]
pub struct Graph {
    pub scopes: FxHashMap<Location, Scope>,
    pub targets: FxHashMap<TargetKey, Target>,
    /// Set on the command line. They win over any assignment.
    pub overrides: Variables,
}

impl Graph {
    pub fn scope_mut(&mut self, directory: &Location) -> &mut Scope {
        self.scopes.entry(directory.clone()).or_default()
    }

    pub fn target_mut(&mut self, key: &TargetKey) -> &mut Target {
        self.targets.entry(key.clone()).or_default()
    }

    fn scopes_from(&self, directory: &Location) -> impl Iterator<Item = &Scope> {
        ancestors(directory).filter_map(|directory| self.scopes.get(&directory))
    }

    pub fn in_scope(&self, directory: &Location, variable: &str) -> Option<&Value> {
        let mut scopes = self.scopes_from(directory);
        (self.overrides.get(variable)).or_else(|| scopes.find_map(|s| s.variables.get(variable)))
    }

    /// The value for a target: its own, its group's, or that of a pattern or a scope.
    pub fn on_target(&self, key: &TargetKey, variable: &str) -> Result<Value> {
        Ok(self.trace(key, variable)?.0)
    }

    /// Like [`on_target`](Self::on_target), and whether anything but a scope had a say in it.
    pub fn trace(&self, key: &TargetKey, variable: &str) -> Result<(Value, bool)> {
        if let Some(value) = self.overrides.get(variable) {
            return Ok((value.clone(), false));
        }
        if let Some(value) = self.set_on_target(key, variable) {
            return Ok((value.clone(), true));
        }
        // From the most specific to the first value that does not build on another.
        let mut edits = Vec::new();
        let mut value = Value::null();
        for scope in self.scopes_from(&key.directory) {
            edits.extend(scope.patterns_for(key, variable));
            if let Some(last) = edits.iter().position(|e| e.operator == Operator::Assign) {
                edits.truncate(last + 1);
                break;
            }
            if let Some(found) = scope.variables.get(variable) {
                value = found.clone();
                break;
            }
        }
        for edit in edits.iter().rev() {
            value = value.combined(edit.operator, edit.value.clone(), &edit.place)?;
        }
        Ok((value, !edits.is_empty()))
    }

    pub fn set_on_target(&self, key: &TargetKey, variable: &str) -> Option<&Value> {
        let own = |key: &TargetKey| self.targets.get(key)?.variables.get(variable);
        own(key).or_else(|| own(&key.as_class(key.class().group()?)))
    }

    /// Where the target or its group was declared.
    pub fn declaration(&self, key: &TargetKey) -> Option<&Place> {
        let mut keys = key.with_group().into_iter();
        keys.find_map(|key| self.targets.get(&key)?.declared.as_ref())
    }

    /// Its own recipe, or its group's.
    pub fn recipe(&self, key: &TargetKey, operation: Operation) -> Option<&Making> {
        let targets = key
            .with_group()
            .into_iter()
            .filter_map(|key| self.targets.get(&key));
        targets
            .flat_map(|target| &target.makings)
            .find(|making| making.operation == operation)
    }

    /// The recipe of a pattern rule that selects it.
    pub fn rule(&self, key: &TargetKey, operation: Operation) -> Option<&Making> {
        let rules = self
            .scopes_from(&key.directory)
            .flat_map(|scope| &scope.rules);
        let makings = rules
            .filter(|(pattern, _)| pattern.distance(key).is_some())
            .flat_map(|(_, makings)| makings);
        makings
            .into_iter()
            .find(|making| making.operation == operation)
    }

    /// Those of its group, then its own.
    pub fn prerequisites(&self, key: &TargetKey) -> impl Iterator<Item = &Prerequisite> + use<'_> {
        let keys = key.with_group().into_iter().rev();
        (keys.filter_map(|key| self.targets.get(&key))).flat_map(|target| &target.prerequisites)
    }

    fn types_in(&self, directory: &Location) -> impl Iterator<Item = &Arc<TargetType>> {
        let defined = self.scopes_from(directory).flat_map(|scope| &scope.types);
        defined.chain(TargetType::all_built_in())
    }

    pub fn find_type(&self, directory: &Location, name: &str) -> Option<Arc<TargetType>> {
        let mut types = self.types_in(directory);
        types.find(|known| known.name == name).cloned()
    }

    pub fn require_type(
        &self,
        scope: &Location,
        name: &str,
        at: &Place,
    ) -> Result<Arc<TargetType>> {
        self.find_type(scope, name).ok_or_else(|| {
            Diagnostic::error(format!("unknown target type `{name}`"))
                .at(at)
                .suggest(name, self.types_in(scope).map(|known| &known.name))
        })
    }

    /// The extension that a target has if its name gives none.
    pub fn default_extension(&self, key: &TargetKey) -> Result<String> {
        if !matches!(
            key.class(),
            Class::File(_) | Class::Unsupported(_) | Class::Template
        ) {
            return Ok(String::new());
        }
        let set = self.on_target(key, "extension")?;
        Ok(match set.is_null {
            // A file called just `testscript` is the one whose name is its type.
            true if key.name.stem == "testscript" && key.target_type.name == "testscript" => {
                String::new()
            }
            true => key.target_type.extension.to_owned(),
            false => set.to_text().trim_start_matches('.').to_owned(),
        })
    }

    /// The file or directory that a target stands for.
    pub fn path_of(&self, key: &TargetKey) -> Result<Location> {
        Ok(match key.class() {
            Class::Directory => key.directory.clone(),
            _ => (key.directory).child(&key.name.on_disk(&self.default_extension(key)?)),
        })
    }

    /// The target that a name written in the directory `scope` stands for.
    pub fn key_of(&self, tree: &VirtualTree, scope: &Location, name: &Name) -> Result<TargetKey> {
        let path = name.path();
        if name.is_directory() {
            return Ok(TargetKey::of_directory(locations::resolve(
                tree, scope, &path,
            )));
        }
        let (directory, leaf) = split_leaf(&path);
        let type_name = name.target_type.as_deref().unwrap_or("file");
        let mut key = TargetKey {
            target_type: self.require_type(scope, type_name, &name.place)?,
            directory: locations::resolve(tree, scope, directory),
            name: FileName::parse(leaf),
        };
        if leaf.is_empty() && key.target_type.is_file() {
            let message = format!("`{name}` has no name");
            return Err(Diagnostic::error(message).at(&name.place));
        }
        // `cxx{a}` and `cxx{a.cxx}` are one target. The file of `in{a}` depends on its user.
        if key.class() != Class::Template
            && let Some(written) = key.name.extension.take()
        {
            key.name.extension = (written != self.default_extension(&key)?).then_some(written);
        }
        Ok(key)
    }
}

impl Scope {
    /// From the most specific: by type, by length of the pattern, and the latest first.
    fn patterns_for(&self, key: &TargetKey, variable: &str) -> Vec<&PatternVariable> {
        let Some(candidates) = self.by_pattern.get(variable) else {
            return Vec::new();
        };
        let mut found = Vec::from_iter(
            candidates
                .iter()
                .rev()
                .filter_map(|candidate| Some((candidate.targets.distance(key)?, candidate))),
        );
        found.sort_by_key(|(distance, candidate)| {
            (*distance, std::cmp::Reverse(candidate.targets.length))
        });
        found.into_iter().map(|(_, candidate)| candidate).collect()
    }
}
