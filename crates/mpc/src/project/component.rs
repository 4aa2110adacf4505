//! A kind of file, with the files of that kind in a project.

use super::order::{DEFAULT_GROUP, rank};
use super::rule::Rule;
use crate::keywords::INPUT_SETTINGS;
use crate::language::{FileKind, HEADERS, INLINES, SOURCES, TEMPLATES};
use crate::text::split_extension;
use crate::{Edition, Session};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use xcpp_source::Place;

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
    /// The names in `Source_Files(name)`. Empty until files are listed or defaulted.
    pub(crate) lists: Vec<String>,
    pub(crate) is_builtin: bool,
    pub(crate) settings: &'static [&'static str],
    pub(crate) rule: Option<Rule>,
    /// The block of each file. `None` until something is assigned for this kind.
    pub(crate) overrides: Option<FxHashMap<String, usize>>,
    pub(crate) is_defaulted: Option<bool>,
    pub(crate) listed: Listed,
    /// The `^` patterns.
    pub(crate) removed: Vec<String>,
    /// What `>>` and command helpers say that each input produces.
    pub(crate) named_outputs: FxHashMap<String, Vec<String>>,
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

/// What the project itself says about a list of headers, inline files or templates.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Listed {
    Nothing,
    Directories(Vec<String>),
    Files,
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
            lists: Vec::new(),
            is_builtin: false,
            settings: INPUT_SETTINGS,
            rule: None,
            overrides: None,
            is_defaulted: None,
            listed: Listed::Nothing,
            removed: Vec::new(),
            named_outputs: FxHashMap::default(),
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

    /// The name given in `Source_Files(name)` or the like. Of several, the last in the alphabet.
    pub fn list_name(&self) -> Option<&str> {
        self.lists.last().map(String::as_str)
    }

    /// Whether the name has one of the suffixes.
    pub fn accepts(&self, file: &str) -> bool {
        self.suffixes.iter().any(|suffix| file.ends_with(&**suffix))
    }

    /// A setting of its custom rule, such as `command`, with pseudo variables still in it.
    pub fn rule_setting(&self, name: &str) -> Option<&str> {
        self.rule.as_ref()?.texts.get(name).map(String::as_str)
    }

    /// Whether something was assigned for any of its files.
    pub fn has_file_settings(&self) -> bool {
        self.overrides.is_some()
    }

    /// The positions in [`components`](super::Project::components) of the rules that this one
    /// was merged from, for a target that [merges](crate::Target::merges_custom_steps) them.
    pub fn merged_from(&self) -> &[usize] {
        self.rule.as_ref().map_or(&[], |rule| &rule.merged_from)
    }

    /// Whether it is a rule with inputs, even if those have moved to a merged rule.
    pub(crate) fn is_used_rule(&self) -> bool {
        self.rule.is_some() && (self.files().next().is_some() || !self.named_outputs.is_empty())
    }

    pub(crate) fn rule_flag(&self, name: &str) -> bool {
        super::is_true(self.rule_setting(name))
    }

    /// Whether its files go with source files of the same name.
    pub(crate) fn accompanies_sources(&self) -> bool {
        [HEADERS, INLINES, TEMPLATES].contains(&self.tag.as_str())
    }

    pub(crate) fn holds_sources(&self) -> bool {
        self.tag == SOURCES || self.tag == TEMPLATES
    }

    pub(crate) fn without_suffix<'a>(&self, file: &'a str) -> Option<&'a str> {
        self.suffixes
            .iter()
            .find_map(|suffix| file.strip_suffix(&**suffix))
    }

    /// What the names of an input's outputs are made from.
    pub(crate) fn stem<'a>(&self, input: &'a str) -> &'a str {
        self.without_suffix(input)
            .unwrap_or(split_extension(input).0)
    }

    pub(crate) fn block_of(&self, file: &str) -> Option<usize> {
        self.overrides.as_ref()?.get(file).copied()
    }

    pub(crate) fn find_group(&self, list: &str, name: &str) -> Option<usize> {
        self.search_group(list, name).ok()
    }

    /// Where the group is, or else where it belongs.
    fn search_group(&self, list: &str, name: &str) -> Result<usize, usize> {
        let wanted = (rank(list), rank(name));
        (self.groups).binary_search_by_key(&wanted, |known| (rank(&known.list), rank(&known.name)))
    }

    /// The files of a group, which is made if need be.
    pub(crate) fn group_mut(&mut self, list: &str, name: &str) -> &mut Vec<String> {
        if let Err(index) = (self.lists).binary_search_by_key(&rank(list), |known| rank(known)) {
            self.lists.insert(index, list.to_owned());
        }
        let index = self.search_group(list, name).unwrap_or_else(|index| {
            let group = Group {
                list: list.to_owned(),
                name: name.to_owned(),
                files: Vec::new(),
            };
            self.groups.insert(index, group);
            index
        });
        &mut self.groups[index].files
    }

    pub(crate) fn last_named_group(&self) -> Option<&str> {
        let mut names = self.groups.iter().map(|group| group.name.as_str());
        names.rfind(|name| *name != DEFAULT_GROUP)
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        for group in &mut self.groups {
            group.files.retain(|file| keep(file));
        }
    }

    /// The project variable that lists the names of its groups.
    pub(crate) fn groups_variable(&self) -> String {
        format!("grouped_{}", self.tag)
    }
}
