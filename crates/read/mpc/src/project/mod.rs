//! An evaluated project, and the steps that evaluate one.

mod assign;
mod chains;
mod commands;
mod companions;
mod component;
mod declared;
mod edits;
mod entry_point;
mod evaluate;
mod expand;
mod file_block;
mod finish;
mod generated;
mod groups;
mod listing;
mod merge;
mod operators;
mod order;
mod outputs;
mod predictions;
mod product;
mod recursive;
mod rule;
mod statements;
mod steps;
mod substrings;

pub use commands::Invocation;
pub use component::{Component, Group};
pub use edits::{Edit, Value};
pub(crate) use evaluate::{Member, Outcome, evaluate};
pub use finish::Skipped;
pub use steps::CustomStep;

use crate::keywords::{self, Kind};
use crate::text::{directory_name, file_safe, split_extension, words};
use crate::{Assignment, Options, Session, Setup, Target};
use declared::DeclaredKeyword;
use edits::Edits;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;
use xcpp_source::Place;
use xcpp_tree::Location;

pub(crate) type Settings = FxHashMap<String, String>;

/// A project with its bases, options and defaults applied.
pub struct Project<'s> {
    session: &'s Session<'s>,
    setup: Arc<Setup>,
    place: Place,
    file_name: String,
    directory: String,
    member_directory: String,
    /// Without `-name_modifier`.
    plain_name: String,
    variables: Settings,
    declared: IndexMap<String, DeclaredKeyword, FxBuildHasher>,
    edits: Edits,
    history: Vec<Arc<Assignment>>,
    pub(crate) components: Vec<Component>,
    /// What `expand` blocks define.
    expansions: Settings,
    verbatim: Vec<Verbatim>,
    ancestors: Vec<Ancestor>,
    after_attributes: Vec<(String, String)>,
}

/// The text that `verbatim` puts at one marker of one project type.
pub struct Verbatim {
    pub project_type: String,
    pub marker: String,
    pub lines: Vec<String>,
    pub place: Place,
}

/// A base project, in the order of reading.
pub struct Ancestor {
    /// 0 for a direct parent.
    pub depth: usize,
    /// Absolute, or starting with `./` in the project's directory.
    pub path: String,
}

impl<'s> Project<'s> {
    pub fn name(&self) -> &str {
        self.variable("project_name").unwrap_or("")
    }

    /// Of the `project` line, or of the workspace for an implicit project.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The name of the `.mpc` file; empty for an implicit project.
    pub fn file_name(&self) -> &str {
        &self.file_name
    }

    /// Absolute. The project's paths are relative to it.
    pub fn directory(&self) -> &str {
        &self.directory
    }

    /// The way from the workspace's directory to the project's, or an absolute path.
    pub fn member_directory(&self) -> &str {
        &self.member_directory
    }

    /// Where a path of this project leads.
    pub fn locate(&self, path: &str) -> Location {
        self.session.locate(&self.directory, path)
    }

    /// A file in the project's directory, else along the include path.
    pub fn search(&self, name: &str) -> Option<Location> {
        let path = self
            .setup
            .search(&self.session.files, &self.directory, name)?;
        Some(self.locate(&path))
    }

    pub fn session(&self) -> &'s Session<'s> {
        self.session
    }

    pub fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    pub fn options(&self) -> &Options {
        &self.setup.options
    }

    pub fn target(&self) -> &'s Target {
        self.session.target()
    }

    /// The value of a keyword, with its `$(NAME)` still in it.
    pub fn variable(&self, name: &str) -> Option<&str> {
        self.variables.get(name).map(String::as_str)
    }

    pub fn variables(&self) -> impl Iterator<Item = (&str, &str)> {
        (self.variables.iter()).map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The words of a keyword's value, [expanded](Self::expand).
    pub fn words(&self, name: &str) -> Vec<String> {
        let words = words(self.variable(name).unwrap_or("")).into_iter();
        words.map(|word| self.expand(&word).into_owned()).collect()
    }

    /// Whether a keyword such as `custom_only` is set to something but `0`.
    pub fn is_set(&self, name: &str) -> bool {
        is_true(self.variable(name))
    }

    /// The last assignment to a keyword or template variable that mentions `word`, else the last
    /// one at all, else the project.
    pub fn place_of(&self, name: &str, word: &str) -> &Place {
        let assignments = || self.history.iter().rev().filter(|a| a.name == name);
        let mentions = |a: &&Arc<Assignment>| words(&a.value).iter().any(|known| known == word);
        let found = assignments().find(mentions).or(assignments().next());
        found.map_or(&self.place, |assignment| &assignment.place)
    }

    /// Whether the project's words are added to a template input of this name, not hidden by it.
    pub fn extends_template_input(name: &str) -> bool {
        matches!(
            keywords::project_keyword(name),
            Some(Kind::List | Kind::Libraries)
        )
    }

    /// The file lists of the language, then those of custom rules.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// A file list by its tag, such as `source_files`.
    pub fn component(&self, tag: &str) -> Option<&Component> {
        self.components
            .iter()
            .find(|component| component.tag == tag)
    }

    pub(crate) fn index_of(&self, tag: &str) -> Option<usize> {
        self.components
            .iter()
            .position(|component| component.tag == tag)
    }

    /// The files of a list as the target wants them: with its slashes and in its order.
    pub fn files(&self, tag: &str) -> Vec<String> {
        let files = self.component(tag).into_iter().flat_map(Component::files);
        self.for_target(files)
    }

    /// Like [`files`](Self::files), for one group.
    pub fn group_files(&self, group: &Group) -> Vec<String> {
        self.for_target(group.files.iter())
    }

    fn for_target<'a>(&self, files: impl Iterator<Item = &'a String>) -> Vec<String> {
        let mut files = Vec::from_iter(files.map(|file| self.target().native_path(file)));
        self.target().sort_files(&mut files);
        files
    }

    /// The files of a list in the target's order, with forward slashes.
    pub(crate) fn ordered_files(&self, component: &Component) -> Vec<String> {
        let mut files = Vec::from_iter(component.files().cloned());
        self.target().sort_files(&mut files);
        files
    }

    /// What the block that lists a file, or its directory, assigns to `buildflags`, `gendir` or the like.
    pub fn file_setting<'a>(
        &'a self,
        component: &'a Component,
        file: &str,
        name: &str,
    ) -> Option<&'a str> {
        let file = self.target().listed_path(file);
        let has_own = component.file_settings.contains_key(&file);
        component.setting_of(
            if has_own {
                &file
            } else {
                directory_name(&file)
            },
            name,
        )
    }

    /// For every project type, not only the target.
    pub fn verbatim(&self) -> &[Verbatim] {
        &self.verbatim
    }

    pub fn ancestors(&self) -> &[Ancestor] {
        &self.ancestors
    }

    /// The project and the attributes of each `after += project:name=value`.
    pub fn after_attributes(&self) -> &[(String, String)] {
        &self.after_attributes
    }

    /// What `*` stands for in the name of the project, in `after` and in `libs`.
    fn default_name(&self) -> String {
        match self.file_name.as_str() {
            "" => file_safe(crate::text::base_name(&self.directory)),
            name => file_safe(split_extension(name).0),
        }
    }
}

pub(crate) fn is_true(value: Option<&str>) -> bool {
    !matches!(value, None | Some("" | "0"))
}
