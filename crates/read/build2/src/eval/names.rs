//! Turns words and braces into names.

use super::{Frame, Reader};
use crate::file_name::split_leaf;
use crate::locations::written_at;
use crate::pattern::has_wildcard;
use crate::syntax::{Content, Item, Part};
use crate::value::{Budget, MAX_TEXT, Name, Value, ValueType, too_large, with_final_slash};
use xcpp_source::{Diagnostic, Place, Result, lookalike_hint};
use xcpp_tree::paths::is_absolute;

/// What becomes of a word with wildcards.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wildcards {
    /// It is replaced by the names that it matches.
    Search,
    /// It is marked as a pattern and kept.
    Keep,
}

/// What the text before a `{` gives to the names inside.
#[derive(Clone, Default)]
pub struct Prefix {
    pub project: Option<String>,
    pub directory: String,
    pub target_type: Option<String>,
}

impl Prefix {
    /// This followed by `project%directory/type`.
    fn then(&self, text: &str, place: &Place) -> Result<Self> {
        let (project, rest) = match text.split_once('%') {
            Some((project, rest)) if !project.contains('/') => (Some(project.to_owned()), rest),
            _ => (None, text),
        };
        let (directory, target_type) = split_leaf(rest);
        let inner = self.apply(Name {
            project,
            directory: directory.to_owned(),
            target_type: (!target_type.is_empty()).then(|| target_type.to_owned()),
            ..Name::plain("", place)
        })?;
        Ok(Self {
            project: inner.project,
            directory: inner.directory,
            target_type: inner.target_type,
        })
    }

    pub fn apply(&self, mut name: Name) -> Result<Name> {
        if let (Some(outer), Some(_)) = (&self.target_type, &name.target_type) {
            let message = format!("`{name}` has a type, and cannot stand inside `{outer}{{}}`");
            return Err(Diagnostic::error(message).at(&name.place));
        }
        name.project = name.project.or_else(|| self.project.clone());
        name.target_type = name.target_type.or_else(|| self.target_type.clone());
        if !self.directory.is_empty() && !is_absolute(&name.path()) {
            name.directory.insert_str(0, &self.directory);
        }
        Ok(name)
    }

    pub fn name(&self, value: &str, place: &Place) -> Result<Name> {
        self.apply(Name::plain(value, place))
    }
}

/// A word with its expansions done.
pub enum Word {
    /// It was nothing but an expansion, or a directory followed by one that gave a target.
    Value(Value),
    Text(Text),
}

#[derive(Clone, Default)]
pub struct Text {
    /// The expanded directory that the word starts with, in which wildcards are plain characters.
    pub base: String,
    pub rest: String,
    pub is_pattern: bool,
}

impl Text {
    pub fn whole(&self) -> String {
        [self.base.as_str(), &self.rest].concat()
    }
}

impl Reader<'_> {
    /// A lone expansion keeps its type, and stays null if it is.
    pub fn items(&mut self, items: &[Item], wildcards: Wildcards, frame: &Frame) -> Result<Value> {
        let mut names = Vec::new();
        let mut budget = Budget::default();
        for item in items {
            let value = self.item(item, &Prefix::default(), wildcards, frame)?;
            if items.len() == 1 {
                return Ok(value);
            }
            budget.spend(&value.names, &item.place)?;
            names.extend(value.names);
        }
        Ok(names.into())
    }

    /// The text of items that must give exactly one plain name.
    pub fn one_word(
        &mut self,
        items: &[Item],
        what: &str,
        at: &Place,
        frame: &Frame,
    ) -> Result<String> {
        let value = self.items(items, Wildcards::Keep, frame)?;
        match value.names.as_slice() {
            [name] if name.target_type.is_none() && !name.value.is_empty() => Ok(name.path()),
            _ => Err(value.is_not(what, at)),
        }
    }

    pub(super) fn item(
        &mut self,
        item: &Item,
        prefix: &Prefix,
        wildcards: Wildcards,
        frame: &Frame,
    ) -> Result<Value> {
        let first = self.half(item, item.sign, prefix, wildcards, frame)?;
        let Some(second) = &item.second else {
            return Ok(first);
        };
        let or_empty =
            |value: Value, item: &Item| match value.names.is_empty() && item.groups.is_empty() {
                true => vec![Name::plain("", &item.place)],
                false => value.names,
            };
        let seconds = or_empty(
            self.item(second, &Prefix::default(), wildcards, frame)?,
            second,
        );
        let (mut pairs, mut budget) = (Vec::new(), Budget::default());
        for first in or_empty(first, item) {
            let pair = |second: &Name| Name {
                second: Some(Box::new(second.clone())),
                ..first.clone()
            };
            let start = pairs.len();
            pairs.extend(seconds.iter().map(pair));
            budget.spend(&pairs[start..], &item.place)?;
        }
        Ok(pairs.into())
    }

    /// What stands before the `@` of an item, if it has one.
    fn half(
        &mut self,
        item: &Item,
        sign: Option<char>,
        prefix: &Prefix,
        wildcards: Wildcards,
        frame: &Frame,
    ) -> Result<Value> {
        let place = &item.place;
        let word = self.word(sign, &item.word, place, frame)?;
        let Some((innermost, outer_groups)) = item.groups.split_last() else {
            return self.word_names(word, prefix, wildcards, place, frame);
        };
        let text = match word {
            Word::Text(text) => text.whole(),
            Word::Value(value) if value.names.len() <= 1 => {
                value.names.iter().map(Name::path).collect()
            }
            Word::Value(value) => return Err(value.is_not("one directory or type", place)),
        };
        let mut prefixes = vec![prefix.then(&text, place)?];
        let mut budget = Budget::default();
        for group in outer_groups {
            let names = self.items(group, wildcards, frame)?.names;
            let mut crossed = Vec::new();
            for outer in &prefixes {
                budget.spend(&names, place)?;
                for name in &names {
                    crossed.push(outer.then(&name.to_string(), &name.place)?);
                }
            }
            prefixes = crossed;
        }
        let mut names = Vec::new();
        for prefix in &prefixes {
            let group = self.group(innermost, prefix, wildcards, place, frame)?;
            budget.spend(&group, place)?;
            names.extend(group);
        }
        Ok(names.into())
    }

    fn group(
        &mut self,
        items: &[Item],
        prefix: &Prefix,
        wildcards: Wildcards,
        place: &Place,
        frame: &Frame,
    ) -> Result<Vec<Name>> {
        self.count_statement(place)?;
        if wildcards == Wildcards::Search
            && let Some(names) = self.pattern_group(items, prefix, frame)?
        {
            return Ok(names);
        }
        let (mut names, mut budget) = (Vec::new(), Budget::default());
        if items.is_empty() && prefix.target_type.is_some() {
            names.push(prefix.name("", place)?);
        }
        for item in items {
            let value = self.item(item, prefix, wildcards, frame)?;
            budget.spend(&value.names, place)?;
            names.extend(value.names);
        }
        Ok(names)
    }

    fn word_names(
        &mut self,
        word: Word,
        prefix: &Prefix,
        wildcards: Wildcards,
        place: &Place,
        frame: &Frame,
    ) -> Result<Value> {
        let text = match word {
            Word::Value(value)
                if prefix.directory.is_empty()
                    && prefix.target_type.is_none()
                    && prefix.project.is_none() =>
            {
                return Ok(value);
            }
            Word::Value(value) => {
                let names = value.names.into_iter().map(|name| prefix.apply(name));
                return Ok(names.collect::<Result<Vec<_>>>()?.into());
            }
            Word::Text(text) => text,
        };
        if text.is_pattern
            && wildcards == Wildcards::Search
            && let Some(names) = self.lone_pattern(&text, prefix, place, frame)?
        {
            return Ok(names.into());
        }
        self.warn_of_lookalikes(&text.rest, place);
        let mut name = prefix.name(&text.whole(), place)?;
        name.is_pattern = text.is_pattern && wildcards == Wildcards::Keep;
        let value_type = match (text.base.is_empty(), name.is_directory()) {
            (true, _) => ValueType::Untyped,
            (_, true) => ValueType::Directory,
            (_, false) => ValueType::Path,
        };
        let names = vec![name];
        Ok(Value {
            value_type,
            ..names.into()
        })
    }

    /// A word processor turns the quotes and dashes around a word into others that mean nothing here.
    fn warn_of_lookalikes(&mut self, word: &str, place: &Place) {
        let ends = word.chars().take(1).chain(word.chars().next_back());
        let mut hints = ends.filter_map(lookalike_hint);
        if let Some(hint) = hints.next().filter(|_| written_at(place).starts_with(word)) {
            let warning = Diagnostic::warning(format!("`{word}` is taken as it stands"));
            self.warnings.push(warning.at(place).help(hint));
        }
    }

    pub(super) fn word(
        &mut self,
        sign: Option<char>,
        parts: &[Part],
        place: &Place,
        frame: &Frame,
    ) -> Result<Word> {
        let is_quoted = parts.iter().any(|part| part.is_quoted);
        let mut text = Text::default();
        text.rest.extend(sign);
        // The characters that may be wildcards. Those of a typed value never are.
        let mut active = String::new();
        let mut is_string = is_quoted;
        for (index, part) in parts.iter().enumerate() {
            let expression = match &part.content {
                Content::Expansion(expression) => expression,
                Content::Text(written) => {
                    text.rest.push_str(written);
                    active.push_str(written);
                    continue;
                }
            };
            let value = self.evaluate(expression, frame)?;
            let is_first = index == 0 && sign.is_none() && !is_quoted;
            let is_target = value.names.iter().any(|name| name.target_type.is_some());
            if is_first && parts.len() == 1 {
                return Ok(Word::Value(value));
            } else if is_target && !is_quoted && index + 1 == parts.len() {
                let prefix = Prefix::default().then(&text.joined().whole(), place)?;
                let names = value.names.into_iter().map(|name| prefix.apply(name));
                return Ok(Word::Value(names.collect::<Result<Vec<_>>>()?.into()));
            } else if value.names.len() > 1 {
                return Err(Diagnostic::error(format!(
                    "a list cannot be joined to text: `{value}`"
                ))
                .at(&expression.place));
            } else if is_first && value.value_type == ValueType::Directory {
                // The base is never empty here, so that a `/` after it does not mean the root.
                text.base = with_final_slash(if value.is_empty() {
                    "."
                } else {
                    &value.names[0].value
                });
            } else {
                text.rest.push_str(&value.to_text());
                is_string |= value.value_type == ValueType::String;
                if !value.value_type.is_path() {
                    active.push_str(&value.to_text());
                }
            }
            if text.rest.len() > MAX_TEXT {
                return Err(too_large(place));
            }
        }
        text.is_pattern = !is_string && has_wildcard(&active);
        Ok(Word::Text(text.joined()))
    }
}

impl Text {
    /// Leaves one slash between the base and the rest, and drops a base that is only `./`.
    fn joined(mut self) -> Self {
        if !self.base.is_empty() {
            self.rest = self.rest.trim_start_matches('/').to_owned();
        }
        if self.base == "./" && !self.rest.is_empty() {
            self.base.clear();
        }
        self
    }
}
