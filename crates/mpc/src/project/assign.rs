//! What `=`, `+=` and `-=` do.

use super::{Project, Settings};
use crate::files::Found;
use crate::keywords::{INPUT_SETTINGS, Kind, project_keyword};
use crate::relative::MAX_VALUE_LENGTH;
use crate::text::{as_unicode, fill_stars, has_space, is_word_character, strip_pair, words};
use crate::{Assignment, Operator};
use std::borrow::Cow;
use xcpp_source::{Diagnostic, Result};

/// Where an assignment stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Project,
    /// Also the project's variables, but `+=` on a declared keyword starts from the project's copy.
    Specific,
    Rule(usize),
    Block(usize),
}

impl Project<'_> {
    /// Carries out an assignment, under a name that may be another than the one written.
    pub(super) fn assign(&mut self, scope: Scope, name: &str, written: &Assignment) -> Result<()> {
        self.apply(scope, name, written.operator, &written.value);
        if self.current(scope, name).map_or(0, str::len) > MAX_VALUE_LENGTH {
            let message = format!("`{name}` grows beyond {MAX_VALUE_LENGTH} bytes");
            return Err(Diagnostic::error(message).at(&written.place));
        }
        Ok(())
    }

    pub(crate) fn add(&mut self, name: &str, value: &str) {
        self.apply(Scope::Project, name, Operator::Add, value);
    }

    pub(crate) fn unset(&mut self, name: &str) {
        self.follow_in_scoped_edits(name, Operator::Set, "");
        self.variables.remove(name);
    }

    pub(super) fn apply(&mut self, scope: Scope, name: &str, operator: Operator, value: &str) {
        if let Some(name) = name.strip_prefix("recursive_") {
            return self.apply(scope, name, operator, &self.with_subdirectories(value));
        }
        let result = match operator {
            Operator::Set => Some(value.to_owned()),
            Operator::Add => self.sum(scope, name, value),
            Operator::Subtract => self.difference(scope, name, value),
        };
        let Some(result) = result else { return };
        let result = self.resolve_shorthands(name, result);
        if operator == Operator::Set {
            self.follow_in_scoped_edits(name, operator, &result);
        }
        if let (Scope::Project | Scope::Specific, Some(alias)) = (scope, self.alias(name).cloned())
            && INPUT_SETTINGS.contains(&alias.setting.as_str())
        {
            self.components[alias.component]
                .overrides
                .get_or_insert_default();
            self.apply(
                Scope::Rule(alias.component),
                &alias.setting,
                Operator::Set,
                &result,
            );
        }
        self.store(scope, name, result);
    }

    pub(super) fn store(&mut self, scope: Scope, name: &str, mut value: String) {
        if value.trim_ascii().len() != value.len() {
            value = value.trim_ascii().to_owned();
        }
        if let Cow::Owned(converted) = self.with_target_slashes(name, &value) {
            value = converted;
        }
        let settings = self.settings_mut(scope);
        match settings.get_mut(name) {
            Some(slot) => *slot = value,
            None => _ = settings.insert(name.to_owned(), value),
        }
    }

    fn settings_mut(&mut self, scope: Scope) -> &mut Settings {
        match scope {
            Scope::Project | Scope::Specific => &mut self.variables,
            Scope::Rule(index) => &mut self.components[index].rule.get_or_insert_default().texts,
            Scope::Block(index) => &mut self.blocks[index],
        }
    }

    fn current(&self, scope: Scope, name: &str) -> Option<&str> {
        match (scope, self.alias(name)) {
            (Scope::Project, Some(alias)) => {
                self.current(Scope::Rule(alias.component), &alias.setting)
            }
            (Scope::Project | Scope::Specific, _) => self.variable(name),
            (Scope::Rule(index), _) => self.components[index].rule_setting(name),
            (Scope::Block(index), _) => self.blocks[index].get(name).map(String::as_str),
        }
    }

    /// Switches and commands keep their slashes on Windows; everything else is taken for a path.
    pub fn with_target_slashes<'v>(&self, name: &str, value: &'v str) -> Cow<'v, str> {
        let is_path = || !name.contains("flags") && project_keyword(name) != Some(Kind::Commands);
        match self.target().windows_paths && value.contains('/') && is_path() {
            true => value.replace('/', "\\").into(),
            false => value.into(),
        }
    }

    fn resolve_shorthands(&mut self, name: &str, mut value: String) -> String {
        if name == "after" {
            value = as_unicode(&value);
            self.take_after_attributes(&mut value);
        }
        if matches!(name, "after" | "libs") && value.contains('*') {
            value = fill_stars(&value, &self.default_name());
        }
        if !self.target().keeps_double_dollar && value.contains("$$") {
            value = value.replace("$$", "$");
        }
        self.with_pseudo_variables(name, value)
    }

    fn with_pseudo_variables(&self, name: &str, value: String) -> String {
        let is_now = || project_keyword(name).is_some_and(|kind| kind != Kind::Commands);
        match value.contains("<%") && is_now() {
            true => self.fill_in_value(&value),
            false => value,
        }
    }

    fn take_after_attributes(&mut self, value: &mut String) {
        if !value.contains(':') {
            return;
        }
        let mut bare = Vec::new();
        for word in value.split_whitespace() {
            let (project, attributes) = word.split_once(':').unwrap_or((word, ""));
            if !attributes.is_empty() {
                (self.after_attributes).push((project.to_owned(), attributes.to_owned()));
            }
            bare.push(project);
        }
        *value = bare.join(" ");
    }

    /// `None` if there is nothing to add.
    fn sum(&mut self, scope: Scope, name: &str, value: &str) -> Option<String> {
        let kind = project_keyword(name);
        let is_set = matches!(name, "macros" | "libpaths" | "includes")
            || name.ends_with("libs")
            || name.starts_with("grouped_");
        let addition = match self.current(scope, name) {
            Some(old) if is_set => new_words(old, &self.with_target_slashes(name, value)).into(),
            Some(_) if kind == Some(Kind::Commands) && !value.is_empty() => {
                format!("<%cmdsep%> {value}").into()
            }
            _ => Cow::Borrowed(value),
        };
        if addition.is_empty() {
            return None;
        }
        self.follow_in_scoped_edits(name, Operator::Add, &addition);
        Some(match self.current(scope, name) {
            Some(old) if kind == Some(Kind::Libraries) => [&addition, " ", old].concat(),
            Some(old) => [old, " ", &addition].concat(),
            None => addition.into_owned(),
        })
    }

    /// `None` if there is nothing to take away.
    fn difference(&mut self, scope: Scope, name: &str, value: &str) -> Option<String> {
        let value = self.with_pseudo_variables(name, value.to_owned());
        let value = self.with_target_slashes(name, strip_pair(&value, '"'));
        self.follow_in_scoped_edits(name, Operator::Subtract, &value);
        let is_found = |word: &Cow<str>| !(self.target().keeps_oversights && has_escape(word));
        let unwanted = match has_space(&value) {
            true => words(&value).into_iter().filter(is_found).collect(),
            false => vec![Cow::Borrowed(&*value)],
        };
        let old = self.current(scope, name)?;
        let is_expandable = scope != Scope::Project || self.alias(name).is_some();
        let expanded = || is_expandable.then(|| without(&self.expand_fully(old), &unwanted))?;
        without(old, &unwanted).or_else(expanded)
    }

    /// Each directory of the value and all those below it, written with `$(NAME)` where one fits.
    fn with_subdirectories(&self, value: &str) -> String {
        let mut directories = Vec::new();
        for top in words(&self.expand_to_absolute(value)) {
            directories.push(top.to_string());

            self.session
                .walk(&self.directory, &top, &mut |found| match found {
                    Found::Directory(path)
                        if !matches!(crate::text::base_name(path), ".svn" | "CVS") =>
                    {
                        directories.push(path.to_owned());
                        true
                    }
                    _ => false,
                });
        }
        let directories = directories.iter().map(|path| self.with_variable(path));
        Vec::from_iter(directories).join(" ")
    }

    fn with_variable(&self, written: &str) -> String {
        let path = written.replace('\\', "/");
        let path = match path.strip_prefix('.') {
            Some(rest) if rest.is_empty() || rest.starts_with('/') => self.directory.clone() + rest,
            _ => path,
        };
        let longest = |definitions: &mut dyn Iterator<Item = (&String, &String)>| {
            let fitting = definitions.filter(|(_, top)| !top.is_empty() && path.starts_with(*top));
            let (name, top) = fitting.max_by_key(|(name, top)| (top.len(), *name))?;
            Some(format!("$({name}){}", &path[top.len()..]))
        };
        (longest(&mut self.expansions.iter()))
            .or_else(|| longest(&mut self.options().relative.iter()))
            .unwrap_or_else(|| written.to_owned())
    }
}

/// The words of `value` that `old` lacks, quoted if they have or may come to have a space.
fn new_words(old: &str, value: &str) -> String {
    let known = words(old);
    let mut result = String::new();
    for word in words(value).iter().filter(|word| !known.contains(word)) {
        let has_variable = word
            .split_once("$(")
            .is_some_and(|(_, rest)| rest.contains(')'));
        if has_variable || has_space(word) {
            let escape = if word.ends_with('\\') { "\\" } else { "" };
            result.extend(["\"", word, escape, "\" "]);
        } else {
            result.extend([word, " "]);
        }
    }
    result.truncate(result.trim_ascii_end().len());
    result
}

/// Among several words to subtract, MPC takes the `\b` of `a\b` for part of a pattern, and finds nothing.
fn has_escape(word: &str) -> bool {
    let mut after_backslashes = word.split('\\').skip(1);
    after_backslashes.any(|rest| rest.starts_with(is_word_character))
}

/// Removes one occurrence of each word. If any is there in quotes, only the quoted ones go.
fn without(old: &str, unwanted: &[Cow<str>]) -> Option<String> {
    ["\"", ""].into_iter().find_map(|quote| {
        let (mut text, mut found) = (old.to_owned(), false);
        for word in unwanted {
            if let Some(shorter) = remove_word(&text, &[quote, word, quote].concat()) {
                (text, found) = (shorter, true);
            }
        }
        found.then_some(text)
    })
}

/// Prefers an occurrence in the middle, then the last word, then the first.
fn remove_word(text: &str, word: &str) -> Option<String> {
    let is_space = |c: char| c.is_ascii_whitespace();
    let sides = text
        .match_indices(word)
        .map(|(at, _)| (&text[..at], &text[at + word.len()..]));
    let sides = sides.filter(|(before, after)| {
        (before.is_empty() || before.ends_with(is_space))
            && (after.is_empty() || after.starts_with(is_space))
    });
    let (before, after) =
        sides.min_by_key(|(before, after)| (before.is_empty(), after.is_empty()))?;
    Some(
        format!("{} {}", before.trim_end(), after.trim_start())
            .trim()
            .to_owned(),
    )
}
