//! Name patterns: inclusions, exclusions and the extensions of target types.

use super::names::{Prefix, Text, Wildcards, Word};
use super::{Frame, Reader};
use crate::file_name::{FileName, has_extension, split_leaf};
use crate::graph::TargetKey;
use crate::pattern::{PathPattern, search};
use crate::syntax::Item;
use crate::target_type::Class;
use crate::value::{Name, with_final_slash};
use indexmap::IndexMap;
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::paths::is_absolute;

/// One inclusion or exclusion, as written.
struct Term {
    is_exclusion: bool,
    text: Text,
    place: Place,
}

/// What the target type adds to each term.
enum Completion {
    /// A pattern without a type is taken as it is.
    Nothing,
    Slash,
    /// The default extension, which may be empty.
    Extension(String),
}

/// A term as a pattern for paths on the disk.
struct Completed {
    pattern: String,
    form: Form,
}

/// How a path that a term found is spelled as a name.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Verbatim,
    WithWrittenExtension,
    /// The term ended in a dot, and matches only files that have no extension.
    WithoutExtension,
    /// The length of the extension that was added, and is taken off again.
    Shortened(usize),
}

impl Completion {
    fn complete(&self, text: &str) -> Completed {
        let (directory, leaf) = split_leaf(text);
        let (pattern, form) = match self {
            Self::Slash => (with_final_slash(text), Form::Verbatim),
            Self::Extension(default) if !leaf.is_empty() => {
                let name = FileName::parse(leaf);
                let form = match name.extension.as_deref() {
                    Some("") => Form::WithoutExtension,
                    None if !default.is_empty() => Form::Shortened(default.len() + 1),
                    _ => Form::WithWrittenExtension,
                };
                ([directory, &name.on_disk(default)].concat(), form)
            }
            Self::Nothing if leaf.ends_with('.') && !leaf.ends_with("..") => {
                (text[..text.len() - 1].to_owned(), Form::WithoutExtension)
            }
            _ => (text.to_owned(), Form::Verbatim),
        };
        Completed { pattern, form }
    }
}

impl Form {
    fn admits(self, path: &str) -> bool {
        self != Self::WithoutExtension || !has_extension(split_leaf(path).1)
    }

    fn spell(self, path: &str) -> String {
        let (directory, leaf) = split_leaf(path);
        let (stem, extension) = match (self, leaf.rsplit_once('.')) {
            (Self::Verbatim, _) => return path.to_owned(),
            (Self::Shortened(length), _) => (&leaf[..leaf.len() - length], None),
            (Self::WithoutExtension, _) => (leaf, Some("")),
            (_, Some((stem, after))) if !stem.is_empty() && !after.is_empty() => {
                (stem, Some(after))
            }
            _ => (leaf, None),
        };
        let name = FileName {
            stem: stem.to_owned(),
            extension: extension.map(str::to_owned),
        };
        [directory, &name.spelling()].concat()
    }
}

impl Reader<'_> {
    /// The matches of one word. `None` if its prefix keeps it from being a pattern.
    pub(super) fn lone_pattern(
        &mut self,
        text: &Text,
        prefix: &Prefix,
        place: &Place,
        frame: &Frame,
    ) -> Result<Option<Vec<Name>>> {
        let is_qualified = text.rest.split('/').next().is_some_and(|s| s.contains('%'));
        let Some(completion) = self.completion(prefix, frame)?.filter(|_| !is_qualified) else {
            return Ok(None);
        };
        let term = Term {
            is_exclusion: false,
            text: text.clone(),
            place: place.clone(),
        };
        let names = self.run_terms(&[term], &completion, prefix, frame)?;
        if names.is_empty() && text.rest.starts_with('-') && prefix.target_type.is_none() {
            let message = format!("`{}` is a name pattern, and matches nothing", text.rest);
            let warning = Diagnostic::warning(message).at(place);
            self.warnings
                .push(warning.help("quote it to keep it as an option"));
        }
        Ok(Some(names))
    }

    /// The matches of `{pattern +inclusion -exclusion}`. `None` if the items are not of that form,
    /// and so each stands alone.
    pub(super) fn pattern_group(
        &mut self,
        items: &[Item],
        prefix: &Prefix,
        frame: &Frame,
    ) -> Result<Option<Vec<Name>>> {
        let mut terms = Vec::new();
        let signed = match items {
            [first, ..] if first.sign == Some('+') => items,
            [first, second, ..] if second.sign.is_some() && first.groups.is_empty() => {
                match self.word(first.sign, &first.word, &first.place, frame)? {
                    Word::Text(text) if text.is_pattern => terms.push(Term {
                        is_exclusion: false,
                        text,
                        place: first.place.clone(),
                    }),
                    _ => return Ok(None),
                }
                &items[1..]
            }
            _ => return Ok(None),
        };
        let Some(completion) = self.completion(prefix, frame)? else {
            return Ok(None);
        };
        for item in signed {
            terms.extend(self.signed_terms(item, frame)?);
        }
        self.run_terms(&terms, &completion, prefix, frame).map(Some)
    }

    fn signed_terms(&mut self, item: &Item, frame: &Frame) -> Result<Vec<Term>> {
        let error = |message: &str| Diagnostic::error(message).at(&item.place);
        let Some(sign) = item.sign else {
            return Err(
                error("expected an inclusion or an exclusion after a name pattern")
                    .help("start it with an unquoted `+` or `-`, or move it out of these braces"),
            );
        };
        let term = |text| Term {
            is_exclusion: sign == '-',
            text,
            place: item.place.clone(),
        };
        let value = match item.groups.as_slice() {
            [] => match self.word(None, &item.word, &item.place, frame)? {
                Word::Text(text) if !text.whole().is_empty() => return Ok(vec![term(text)]),
                Word::Value(value) if !value.is_empty() => value,
                _ => return Err(error("this name pattern is empty")),
            },
            [group] if group.is_empty() => return Err(error("this name pattern is empty")),
            _ => self.half(item, None, &Prefix::default(), Wildcards::Keep, frame)?,
        };
        if item.second.is_some() || value.names.iter().any(|name| name.target_type.is_some()) {
            return Err(error(
                "an inclusion or an exclusion is a path, without a type or `@`",
            ));
        }
        let texts = value.names.iter().map(|name| Text {
            rest: name.path(),
            ..Text::default()
        });
        Ok(texts.map(term).collect())
    }

    /// `None` for a prefix under which nothing is a pattern.
    fn completion(&self, prefix: &Prefix, frame: &Frame) -> Result<Option<Completion>> {
        let target_type = match &prefix.target_type {
            _ if prefix.project.is_some() => None,
            Some(name) => self.graph.find_type(&frame.scope, name),
            None => return Ok(Some(Completion::Nothing)),
        };
        Ok(match target_type {
            Some(found) if found.class == Class::Directory => Some(Completion::Slash),
            Some(target_type) if target_type.is_file() => {
                let any = TargetKey {
                    target_type,
                    ..TargetKey::of_directory(frame.scope.clone())
                };
                Some(Completion::Extension(self.graph.default_extension(&any)?))
            }
            _ => None,
        })
    }

    /// Applies the terms from left to right.
    fn run_terms(
        &self,
        terms: &[Term],
        completion: &Completion,
        prefix: &Prefix,
        frame: &Frame,
    ) -> Result<Vec<Name>> {
        let start = self.resolve(&frame.scope, &prefix.directory);
        let mut found: IndexMap<String, Name> = IndexMap::new();
        let mut selects_directories = None;
        for Term {
            is_exclusion,
            text,
            place,
        } in terms
        {
            let Completed { pattern, form } = completion.complete(&text.rest);
            let is_directory = pattern.ends_with('/') || pattern.is_empty();
            if *selects_directories.get_or_insert(is_directory) != is_directory {
                return Err(
                    Diagnostic::error("this name pattern mixes files and directories")
                        .at(place)
                        .help("a name that ends in `/` is a directory; any other is a file"),
                );
            }
            let (base, pattern) = match is_absolute(&pattern) && text.base.is_empty() {
                true => pattern.split_at(pattern.find('/').map_or(0, |slash| slash + 1)),
                false => (text.base.as_str(), pattern.as_str()),
            };
            let (pattern, start) = (PathPattern::new(pattern), self.resolve(&start, base));
            if *is_exclusion {
                let matches = |rest: &str| pattern.matches(rest, start.name()) && form.admits(rest);
                found.retain(|path, _| !path.strip_prefix(base).is_some_and(matches));
                continue;
            }
            let paths = search(self.tree, &start, &pattern).map_err(|error| error.at(place))?;
            for path in paths.iter().filter(|path| form.admits(path)) {
                let path = [base, path].concat();
                let name = prefix.name(&form.spell(&path), place)?;
                found.entry(path).or_insert(name);
            }
        }
        Ok(found.into_values().collect())
    }
}
