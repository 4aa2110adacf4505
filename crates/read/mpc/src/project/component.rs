//! A kind of file, with the files of that kind in a project.

use super::Settings;
use super::outputs::GENERIC;
use super::rule::Rule;
use crate::keywords::INPUT_SETTINGS;
use crate::language::{FileKind, HEADERS, INLINES, TEMPLATES};

use crate::text::split_extension;
use crate::{Edition, Session};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::sync::Arc;
use xcpp_source::Place;

/// What a project says about the files of a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// It has no block for them.
    Default,
    /// It names directories, and no file.
    Directories,
    /// It names files, or none at all.
    Listed,
    /// It has an empty block after `custom_only`, which therefore still empties the list.
    Placeholder,
}

#[derive(Clone)]
pub struct Component {
    /// `source_files`, or `idl_files` for `Define_Custom(IDL)`.
    pub tag: String,
    /// The endings of the names of its files.
    pub suffixes: Vec<Cow<'static, str>>,
    /// By list and name, with the default ones first.
    pub groups: Vec<Group>,
    /// Of the last block that lists files, else of the `Define_Custom`.
    pub place: Option<Place>,
    pub(crate) is_builtin: bool,
    /// What can be assigned inside its blocks, besides `recurse`.
    pub(crate) settings: &'static [&'static str],
    pub(super) origin: Origin,
    /// A list of the language has one only after a `Modify_Custom`.
    pub(super) rule: Option<Rule>,
    /// The names in `Source_Files(name)`, also of those that have no group yet.
    pub(super) lists: Vec<String>,
    /// The groups that templates see, in their order.
    pub(super) shown_groups: IndexSet<String, FxBuildHasher>,
    /// Those that its blocks name, or the project's own if it has no block.
    pub(super) directories: IndexSet<String, FxBuildHasher>,
    /// The patterns that follow a `^`.
    pub(super) removed: Vec<String>,
    /// Whether one of its blocks has had settings, even if for no file.
    pub(super) had_assignment: bool,
    /// By file or directory.
    pub(super) file_settings: FxHashMap<String, Arc<Settings>>,
    /// By input: what `>>` and the command helper name.
    pub(super) named_outputs: FxHashMap<String, Vec<String>>,
    /// By input: what `<<` and command helpers name.
    pub(super) needs: FxHashMap<String, IndexSet<String, FxBuildHasher>>,
    /// The inputs that the helper was asked about after the project was read.
    pub(super) predicted: FxHashSet<String>,
    pub(super) merged_from: Vec<usize>,
}

#[derive(Clone)]
pub struct Group {
    /// The name in `Source_Files(name)`, else `default`.
    pub list: String,
    /// `default_group` for files outside a named group.
    pub name: String,
    /// With forward slashes.
    pub files: Vec<String>,
}

impl Component {
    pub(crate) fn custom(tag: &str, place: &Place) -> Self {
        Self {
            place: Some(place.clone()),
            ..Self::empty(tag)
        }
    }

    fn empty(tag: &str) -> Self {
        Self {
            tag: tag.to_owned(),
            suffixes: Vec::new(),
            groups: Vec::new(),
            place: None,
            is_builtin: false,
            settings: INPUT_SETTINGS,
            origin: Origin::Default,
            rule: None,

            directories: Default::default(),
            had_assignment: false,
            lists: Default::default(),
            shown_groups: Default::default(),
            removed: Default::default(),
            file_settings: Default::default(),
            named_outputs: Default::default(),
            needs: Default::default(),
            predicted: Default::default(),
            merged_from: Default::default(),
        }
    }

    pub(crate) fn builtin(kind: &FileKind, session: &Session) -> Self {
        let is_known = |suffix: &&&str| match **suffix {
            ".cc" | ".C" => !session.target().few_source_suffixes,
            ".ixx" => session.installation().edition() >= Edition::Five,
            _ => true,
        };
        Self {
            suffixes: (kind.suffixes.iter().filter(is_known).map(|s| (*s).into())).collect(),
            is_builtin: true,
            settings: kind.settings,
            ..Self::empty(kind.tag)
        }
    }

    /// Whether its files are the inputs of a `Define_Custom`.
    pub fn is_custom(&self) -> bool {
        !self.is_builtin
    }

    /// Group by group in the order listed, with forward slashes.
    pub fn files(&self) -> impl Iterator<Item = &String> {
        self.groups.iter().flat_map(|group| &group.files)
    }

    pub(super) fn has_files(&self) -> bool {
        self.files().next().is_some()
    }

    /// Whether the project has chosen its files one by one.
    pub(super) fn is_listed(&self) -> bool {
        matches!(self.origin, Origin::Listed | Origin::Placeholder)
    }

    /// Whether its files are found by the names of the sources.
    pub(super) fn takes_companions(&self) -> bool {
        self.is_builtin && [HEADERS, INLINES, TEMPLATES].contains(&self.tag.as_str())
    }

    /// Whether it gets files that the project does not name.
    pub(super) fn takes_files_by_itself(&self) -> bool {
        (self.rule.as_ref()).is_none_or(|rule| rule.is_on("automatic_in"))
    }

    /// Whether it stays as its blocks have it, with their repeats and directories.
    pub(super) fn keeps_entries(&self) -> bool {
        self.origin != Origin::Default
            && (self.suffixes.is_empty() || !self.takes_files_by_itself())
    }

    /// Whether it has a rule whose outputs join other lists unasked.
    pub(super) fn adds_outputs(&self) -> bool {
        (self.rule.as_ref()).is_some_and(|rule| rule.is_on("automatic_out"))
    }

    /// The kind of output that it takes, as in `source_outputext`.
    pub(super) fn output_kind(&self) -> &str {
        let kind = self.tag.strip_suffix("_files");
        kind.filter(|_| self.is_builtin).unwrap_or(GENERIC)
    }

    /// Whether the name has one of the suffixes.
    pub fn accepts(&self, file: &str) -> bool {
        self.suffixes.iter().any(|suffix| file.ends_with(&**suffix))
    }

    /// The name without its suffix, else without its extension.
    pub(super) fn stem_of<'f>(&self, file: &'f str) -> &'f str {
        let stem = self
            .suffixes
            .iter()
            .find_map(|suffix| file.strip_suffix(&**suffix));
        stem.unwrap_or_else(|| split_extension(file).0)
    }

    /// A setting of its custom rule, such as `command`, with pseudo variables still in it.
    pub fn rule_setting(&self, name: &str) -> Option<&str> {
        self.rule.as_ref()?.texts.get(name).map(String::as_str)
    }

    /// The settings of its rule that a block can change, with their present values.
    pub(super) fn input_settings(&self) -> Settings {
        let pair = |&name: &&str| Some((name.to_owned(), self.rule_setting(name)?.to_owned()));
        self.settings.iter().filter_map(pair).collect()
    }

    /// What was assigned for this very path, which has forward slashes.
    pub(super) fn setting_of(&self, path: &str, name: &str) -> Option<&str> {
        self.file_settings.get(path)?.get(name).map(String::as_str)
    }

    pub(super) fn add_needs(&mut self, input: &str, files: impl IntoIterator<Item = String>) {
        (self.needs.entry(input.to_owned()).or_default()).extend(files);
    }

    /// Whether something was assigned for any of its files.
    pub fn has_file_settings(&self) -> bool {
        !self.file_settings.is_empty()
    }

    /// The positions in [`components`](super::Project::components) of the rules that this one
    /// was merged from, for a target that [merges](crate::Target::merges_custom_steps) them.
    pub fn merged_from(&self) -> &[usize] {
        &self.merged_from
    }
}
