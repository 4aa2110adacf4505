//! Name patterns: which words and braces are one, and the paths that their items stand for.

use super::names::{Prefix, Text, Word};
use super::{Frame, Reader};
use crate::file_name::FileName;
use crate::graph::TargetKey;
use crate::name_pattern::{Selection, Subject, empty_pattern};
use crate::pattern::has_wildcard;
use crate::syntax::Item;
use crate::target_type::Class;
use crate::value::{Budget, Name, ValueType, with_final_slash};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::Location;
use xcpp_tree::paths::is_absolute;

impl<'a> Reader<'a> {
    /// The names that one word with wildcards denotes. `None` if it stays as it is written.
    pub(super) fn lone_pattern(
        &mut self,
        text: &Text,
        prefix: &Prefix,
        place: &Place,
        frame: &Frame,
    ) -> Result<Option<Vec<Name>>> {
        if names_a_project(text) {
            return Ok(None);
        }
        let Some(mut selection) = self.empty_selection(prefix, frame)? else {
            return Ok(None);
        };
        self.include_word(&mut selection, text, prefix, place)?;
        with_prefix(selection, prefix).map(Some)
    }

    /// The names that `{pattern +inclusion -exclusion}` denotes. `None` if each item stands alone.
    pub(super) fn pattern_group(
        &mut self,
        items: &[Item],
        prefix: &Prefix,
        frame: &Frame,
    ) -> Result<Option<Vec<Name>>> {
        let (opening, signed) = match items {
            [first, ..] if first.sign == Some('+') => (None, items),
            [first, second, ..] if first.groups.is_empty() && second.sign.is_some() => {
                (Some(first), &items[1..])
            }
            _ => return Ok(None),
        };
        let Some(mut selection) = self.empty_selection(prefix, frame)? else {
            return Ok(None);
        };
        if let Some(item) = opening {
            let text = match self.word(item.sign, &item.word, &item.place, frame)? {
                Word::Text(text) if text.is_pattern && !names_a_project(&text) => text,
                _ => return Ok(None),
            };
            if item.second.is_some() {
                return Err(not_a_path(&item.place));
            }
            self.include_word(&mut selection, &text, prefix, &item.place)?;
        }
        let mut budget = Budget::default();
        for item in signed {
            let apply = match item.sign {
                Some('+') => Selection::include,
                Some(_) => Selection::exclude,
                None => return Err(sign_expected(&item.place)),
            };
            // Braces around an empty variable are harmless, but braces around nothing are a slip.
            if item.groups.last().is_some_and(Vec::is_empty) {
                return Err(empty_pattern(&item.place));
            }
            let paths = self.paths_of(item, None, &item.place, frame)?;
            if paths.is_empty() && item.groups.is_empty() {
                return Err(empty_pattern(&item.place));
            }
            budget.spend(&paths, &item.place)?;
            for path in &paths {
                apply(&mut selection, path)?;
            }
        }
        with_prefix(selection, prefix).map(Some)
    }

    /// `None` if names with this prefix are not looked for on the disk.
    fn empty_selection(&self, prefix: &Prefix, frame: &Frame) -> Result<Option<Selection<'a>>> {
        let start = self.resolve(&frame.scope, &prefix.directory);
        let subject = match (&prefix.project, &prefix.target_type) {
            (Some(_), _) => None,
            (None, None) => Some(Subject::Paths),
            (None, Some(name)) => self.subject_of_type(name, &frame.scope)?,
        };
        Ok(subject.map(|subject| Selection::new(self.tree, start, subject)))
    }

    /// `None` if targets of this type are neither files nor directories.
    fn subject_of_type(&self, name: &str, scope: &Location) -> Result<Option<Subject>> {
        // A target without a name gets only the variables that are set for all of its type.
        let nameless = self
            .graph
            .find_type(scope, name)
            .map(|target_type| TargetKey {
                target_type,
                directory: scope.clone(),
                name: FileName::parse(""),
            });
        Ok(match nameless {
            Some(key) if key.class() == Class::Directory => Some(Subject::Directories),
            Some(key) if key.target_type.is_file() => Some(Subject::Files {
                default_extension: self.graph.default_extension(&key)?,
            }),
            _ => None,
        })
    }

    /// Includes the word that a pattern starts with, which may be an option such as `-DX=*`.
    fn include_word(
        &mut self,
        selection: &mut Selection,
        text: &Text,
        prefix: &Prefix,
        place: &Place,
    ) -> Result<()> {
        selection.include(&path_of_text(text, place))?;
        let word = text.whole();
        if selection.is_empty() && prefix.target_type.is_none() && word.starts_with('-') {
            let message = format!("`{word}` is a name pattern, and matches nothing");
            let warning = Diagnostic::warning(message).at(place);
            self.warnings
                .push(warning.help("quote it to keep it as an option"));
        }
        Ok(())
    }

    /// The paths that an item spells out, in the form that a [`Selection`] takes.
    /// `sign` is the one that is part of its text, and `place` that of the whole signed item.
    fn paths_of(
        &mut self,
        item: &Item,
        sign: Option<char>,
        place: &Place,
        frame: &Frame,
    ) -> Result<Vec<Name>> {
        if item.second.is_some() {
            return Err(not_a_path(place));
        }
        let word = self.word(sign, &item.word, &item.place, frame)?;
        let mut paths = paths_of_word(word, place)?;
        if paths.is_empty() && !item.groups.is_empty() {
            paths.push(Name::plain("", place));
        }
        for group in &item.groups {
            self.count_statement(place)?;
            let (mut members, mut budget) = (Vec::new(), Budget::default());
            for member in group {
                let more = self.paths_of(member, member.sign, place, frame)?;
                budget.spend(&more, place)?;
                members.extend(more);
            }
            paths = each_below_each(&paths, &members, place)?;
        }
        Ok(paths)
    }
}

/// Whether the word is `project%name`.
fn names_a_project(text: &Text) -> bool {
    let qualifier = text.rest.split_once('%');
    text.base.is_empty() && qualifier.is_some_and(|(project, _)| !project.contains('/'))
}

fn with_prefix(selection: Selection, prefix: &Prefix) -> Result<Vec<Name>> {
    let names = selection.into_names();
    names.map(|name| prefix.apply(name)).collect()
}

fn path_of_text(text: &Text, place: &Place) -> Name {
    Name {
        directory: text.base.clone(),
        ..Name::plain(&text.rest, place)
    }
}

fn paths_of_word(word: Word, place: &Place) -> Result<Vec<Name>> {
    let value = match word {
        Word::Text(text) => return Ok(vec![path_of_text(&text, place)]),
        Word::Value(value) => value,
    };
    let path_of = |name: &Name| {
        if name.project.is_some() || name.target_type.is_some() || name.second.is_some() {
            Err(not_a_path(place))
        } else if value.value_type == ValueType::Directory {
            Ok(Name {
                directory: with_final_slash(&name.path()),
                ..Name::plain("", place)
            })
        } else {
            Ok(Name::plain(name.path(), place))
        }
    };
    value.names.iter().map(path_of).collect()
}

/// What `{directories}{members}` spells out.
fn each_below_each(directories: &[Name], members: &[Name], place: &Place) -> Result<Vec<Name>> {
    let (mut paths, mut budget) = (Vec::new(), Budget::default());
    for directory in directories {
        let text = directory.path();
        // Any other text before a `{` is a type or a project.
        if !text.is_empty() && !text.ends_with('/') {
            return Err(not_a_path(place));
        }
        let start = paths.len();
        paths.extend(members.iter().map(|member| below(directory, member)));
        budget.spend(&paths[start..], place)?;
    }
    Ok(paths)
}

fn below(directory: &Name, member: &Name) -> Name {
    let path = member.path();
    if is_absolute(&path) {
        member.clone()
    } else if has_wildcard(&directory.value) {
        Name {
            value: directory.value.clone() + &path,
            ..directory.clone()
        }
    } else {
        Name {
            directory: directory.path() + &member.directory,
            ..member.clone()
        }
    }
}

fn sign_expected(place: &Place) -> Diagnostic {
    Diagnostic::error("expected an inclusion or an exclusion after a name pattern")
        .at(place)
        .help("start it with an unquoted `+` or `-`, or move it out of these braces")
}

fn not_a_path(place: &Place) -> Diagnostic {
    Diagnostic::error("an inclusion or an exclusion is a path, without a type or `@`").at(place)
}
