//! The project's lists of files: their groups, their settings, and what `remove_from` leaves.

use super::{List, Renderer, Value};
use crate::pattern::{self, Anchor};
use crate::symbol::{Name, Symbol};
use crate::template::{Argument, GroupField};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::collections::BTreeSet;
use xcpp_source::Result;

/// For each list that `remove_from` has looked at, the files that are left, with their positions.
#[derive(Default)]
pub(super) struct Removals<'a>(FxHashMap<&'a str, BTreeSet<(&'a str, usize)>>);

impl<'a> Renderer<'a> {
    /// The value of `source_files` and the like.
    pub(super) fn files(&self, tag: &str) -> Option<Value<'a>> {
        let files = match self.removals.0.get(tag) {
            Some(left) => self.in_order(Vec::from_iter(left.iter().copied())),
            None => self.keep_words(&self.project.files(tag)),
        };
        (!files.is_empty()).then_some(Value::List(files))
    }

    fn in_order(&self, mut files: Vec<(&'a str, usize)>) -> List<'a> {
        files.sort_unstable_by_key(|(_, position)| *position);
        self.list(files.into_iter().map(|(file, _)| file))
    }

    /// A file as the project lists it: with forward slashes.
    pub(super) fn as_listed<'f>(&self, file: &'f str) -> Cow<'f, str> {
        if self.project.target().windows_paths && file.contains('\\') {
            Cow::Owned(file.replace('\\', "/"))
        } else {
            Cow::Borrowed(file)
        }
    }

    pub(super) fn group_field(
        &self,
        tag: &str,
        name: &str,
        field: GroupField,
    ) -> Option<Value<'a>> {
        let list = self.project.component(tag)?;
        match field {
            GroupField::Files => {
                let group = list.groups.iter().rfind(|group| group.name == name)?;
                Some(self.keep_list(&self.project.group_files(group)))
            }
            GroupField::ListName => list.list_name().map(Value::Text),
        }
    }

    /// The value of `flag_overrides(file, setting)`. The name of the variable tells the list.
    pub(super) fn file_setting(&mut self, file: &Name, setting: &str) -> Option<Value<'a>> {
        let value = if file.symbol == Symbol::INPUT {
            self.input_setting(setting)?
        } else {
            let grouped = file.text.strip_prefix("grouped_");
            let kind = grouped.and_then(|name| name.strip_suffix("->file"));
            let kind = kind.unwrap_or(&file.text);
            let mut lists = self.project.components().iter();
            let list = lists.find(|list| list.tag.strip_suffix('s') == Some(kind))?;
            let file = self.word(file).filter(|_| list.has_file_settings())?;
            Value::Text((self.project).file_setting(list, &self.as_listed(file), setting)?)
        };
        Some(self.resolved(value))
    }

    /// Carries out `remove_from(list, pattern, stem[, ending])`, and gives the names that it removed:
    /// those that consist of the stem without its ending, and a match of the pattern.
    pub(super) fn remove_from(&mut self, arguments: &[Argument]) -> Result<Value<'a>> {
        let Some(list) = self.project.component(&arguments[0].name.text) else {
            return Ok(Value::List(&[]));
        };
        let mut stem = self.argument(&arguments[2])?;
        if let Some(ending) = arguments.get(3)
            && let Some(found) = pattern::find(&format!("{}$", ending.text), stem, 0)?
        {
            stem = &stem[..found.start];
        }
        let left = self.removals.0.entry(&list.tag).or_insert_with(|| {
            let files = self.project.files(&list.tag).into_iter();
            (files.map(|file| &*self.arena.alloc_str(&file)).zip(0..)).collect()
        });
        let (rest, mut removed) = (format!("{}$", arguments[1].text), Vec::new());
        for &(file, position) in left.range((stem, 0)..) {
            let Some(after_stem) = file.strip_prefix(stem) else {
                break;
            };
            if pattern::is_match(&rest, Anchor::Start, after_stem)? {
                removed.push((file, position));
            }
        }
        for file in &removed {
            left.remove(file);
            self.variables.forget();
        }
        Ok(Value::List(self.in_order(removed)))
    }
}
