//! `Source_Files { ... }` and the like.

use super::component::Origin;
use super::listing::Depth;
use super::operators::{Change, Search, check_length};
use super::order::DEFAULT_GROUP;
use super::{Project, Settings, is_true};
use crate::syntax::Line;
use crate::syntax::project::{FileBlock, FileItem};
use crate::text::{directory_name, strip_pair, words};
use crate::{Assignment, glob};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result};

/// One block while it is read.
struct Reader<'a, 's> {
    project: &'a mut Project<'s>,
    /// Of the block's component.
    index: usize,
    list: &'a str,
    /// From the first assignment in this or an earlier block on. All files after that share the
    /// values that the block ends with.
    settings: Option<Settings>,
    files_with_settings: Vec<String>,
    excluded: Vec<String>,
    /// The group of the last `!` or `^`, which gets the files that they leave.
    group_of_rest: Option<&'a str>,
    has_lines: bool,
}

impl Project<'_> {
    pub(super) fn add_files(&mut self, block: &FileBlock) -> Result<()> {
        let unknown = || self.unknown_block(&block.tag).at(&block.place);
        let index = self.index_of(&block.tag).ok_or_else(unknown)?;
        let mut keywords = self.declared.values();
        let has_changed_rule =
            keywords.any(|k| k.rule == index && k.was_assigned && k.changed_setting().is_some());
        let component = &self.components[index];
        let has_settings = has_changed_rule || component.had_assignment;
        let mut reader = Reader {
            settings: has_settings.then(|| component.input_settings()),
            project: self,
            index,
            list: &block.list,
            files_with_settings: Vec::new(),
            excluded: Vec::new(),
            group_of_rest: None,
            has_lines: false,
        };
        reader.read(&block.items, DEFAULT_GROUP)?;
        reader.close(block);
        Ok(())
    }
}

impl<'a> Reader<'a, '_> {
    fn read(&mut self, items: &'a [FileItem], group: &'a str) -> Result<()> {
        for item in items {
            match item {
                FileItem::File(line) => self.read_line(line, group)?,
                FileItem::Assign(assignment) => self.assign(assignment)?,
                FileItem::Conditional(branches) => {
                    self.read(self.project.select(branches), group)?;
                }
                FileItem::Group(name, items) => {
                    self.read(items, name)?;
                    // After an exclusion, MPC keeps even a group without files.
                    if !self.excluded.is_empty() {
                        self.files_of(name);
                    }
                }
            }
        }
        Ok(())
    }

    fn assign(&mut self, assignment: &Assignment) -> Result<()> {
        let project = &*self.project;
        let component = &project.components[self.index];
        let keyword = project.declared.get(&assignment.name);
        let name = (keyword.and_then(|k| k.setting.as_deref())).unwrap_or(&assignment.name);
        let known = || component.settings.iter().copied().chain(["recurse"]);
        if !known().any(|setting| setting == name) {
            let message = format!("`{name}` cannot be set in `{}`", component.tag);
            return Err(Diagnostic::error(message)
                .at(&assignment.place)
                .suggest(name, known())
                .note(format!("it takes {}", Vec::from_iter(known()).join(", "))));
        }
        let settings = (self.settings).get_or_insert_with(|| component.input_settings());
        let old = settings.get(name).map(String::as_str);
        let old = old.or_else(|| project.variable(name));
        let change = Change {
            name,
            ..Change::of(assignment, Search::AlsoExpanded)
        };
        if let Some(value) = (project.changed_setting(old, change)).or(old.map(str::to_owned)) {
            check_length(&value, assignment)?;
            settings.insert(name.to_owned(), value);
        }
        Ok(())
    }

    fn setting(&self, name: &str) -> Option<&str> {
        self.settings.as_ref()?.get(name).map(String::as_str)
    }

    fn read_line(&mut self, line: &Line, group: &'a str) -> Result<()> {
        self.has_lines = true;
        let target = self.project.target();
        let text = self.project.expand(&line.text);
        let entry = Entry::parse(&text)
            .map_err(|arrow| line.error(format!("`{arrow}` can stand only once on a line")))?;
        let name = target.listed_path(entry.name);
        let paths = |text| Vec::from_iter(words(text).iter().map(|word| target.listed_path(word)));
        let component = &mut self.project.components[self.index];
        if let Some(outputs) = entry.outputs {
            component.named_outputs.insert(name.clone(), paths(outputs));
        }
        if let Some(needs) = entry.needs {
            component.add_needs(&name, paths(needs));
        }
        if let Some(pattern) = name.strip_prefix('^') {
            let pattern = strip_pair(pattern.trim_ascii_start(), '"');
            component.removed.push(pattern.to_owned());
            self.exclude(vec![pattern.to_owned()], group);
        } else if let Some(pattern) = name.strip_prefix('!') {
            self.exclude(self.matching(pattern.trim_ascii_start(), line)?, group);
        } else {
            let flags = self.setting("commandflags").map(str::to_owned);
            self.project.ask_helper(self.index, &name, flags)?;
            let paths = self.matching(&name, line)?;
            self.add(paths, group);
        }
        Ok(())
    }

    /// A name in quotes is no pattern.
    fn matching(&self, text: &str, line: &Line) -> Result<Vec<String>> {
        let name = strip_pair(text, '"');
        if name.len() < text.len() || !glob::is_pattern(text) {
            return Ok(vec![name.to_owned()]);
        }
        let project = &self.project;
        glob::expand(&project.session.files, &project.directory, text)
            .map_err(|error| error.at(&line.place))
    }

    fn exclude(&mut self, paths: Vec<String>, group: &'a str) {
        if !paths.is_empty() {
            self.excluded.extend(paths);
            self.group_of_rest = Some(group);
        }
    }

    /// Adds the group if it is new.
    fn files_of(&mut self, group: &str) -> &mut Vec<String> {
        let component = &mut self.project.components[self.index];
        if group != DEFAULT_GROUP {
            component.show_group(group);
        }
        &mut component.group_mut(self.list, group).files
    }

    fn add(&mut self, paths: Vec<String>, group: &str) {
        if self.settings.is_some() {
            self.files_with_settings.extend_from_slice(&paths);
        }
        if !paths.is_empty() {
            self.files_of(group).extend(paths);
        }
    }

    /// The files that lie beside the excluded ones.
    fn rest(&self) -> Vec<String> {
        let project = &*self.project;
        let depth = if is_true(self.setting("recurse")) {
            Depth::Recursive
        } else {
            project.depth()
        };
        let excluded = FxHashSet::from_iter(self.excluded.iter().map(String::as_str));
        let is_left = |file: &str| {
            let mut directories = file.match_indices('/').map(|(at, _)| &file[..at]);
            !excluded.contains(file) && !directories.any(|path| excluded.contains(path))
        };
        let directories = IndexSet::<_>::from_iter(self.excluded.iter().map(|e| directory_name(e)));
        let component = &project.components[self.index];
        let files_in = |directory| project.default_files(component, directory, depth, &is_left);
        directories.into_iter().flat_map(files_in).collect()
    }

    /// What this block and the earlier ones have named, not counting what this one's exclusions leave.
    fn origin(&self) -> Origin {
        let project = &*self.project;
        let component = &project.components[self.index];
        if component.has_files() && component.files().all(|path| project.is_directory(path)) {
            Origin::Directories
        } else if !component.has_files() && !self.has_lines && project.is_set("custom_only") {
            Origin::Placeholder
        } else {
            Origin::Listed
        }
    }

    fn close(self, block: &FileBlock) {
        let rest = self.group_of_rest.map(|group| (group, self.rest()));
        let origin = self.origin();
        let component = &mut self.project.components[self.index];
        component.origin = origin;
        component.place = Some(block.place.clone());
        component.add_list(self.list);
        if let Some((group, mut files)) = rest {
            component.group_mut(self.list, DEFAULT_GROUP);
            let listed = &mut component.group_mut(self.list, group).files;
            let known = FxHashSet::from_iter(listed.iter());
            files.retain(|file| !known.contains(file));
            listed.extend(files);
        }
        if component.is_grouped()
            && (self.group_of_rest.is_some() || component.has_files_in(DEFAULT_GROUP))
        {
            component.show_group(DEFAULT_GROUP);
        }
        if let Some(settings) = self.settings.map(Arc::new) {
            component.had_assignment = true;
            let files = self.files_with_settings.into_iter();
            (component.file_settings).extend(files.map(|file| (file, settings.clone())));
        }
    }
}

/// `name >> outputs << needs`, of which the last two are optional and can be in either order.
#[derive(Debug, PartialEq, Eq)]
struct Entry<'a> {
    name: &'a str,
    outputs: Option<&'a str>,
    needs: Option<&'a str>,
}

impl<'a> Entry<'a> {
    /// The error is the arrow that is repeated.
    fn parse(text: &'a str) -> Result<Self, &'static str> {
        let (outputs, needs) = (find_arrow(text, ">>")?, find_arrow(text, "<<")?);
        let part_from = |start: usize| {
            let ends = [outputs, needs].into_iter().flatten();
            let end = ends.filter(|&end| end >= start).min();
            text[start..end.unwrap_or(text.len())].trim_ascii()
        };
        Ok(Self {
            name: part_from(0),
            outputs: outputs.map(|arrow| part_from(arrow + ">>".len())),
            needs: needs.map(|arrow| part_from(arrow + "<<".len())),
        })
    }
}

/// An arrow has white space on both sides.
fn find_arrow(text: &str, arrow: &'static str) -> Result<Option<usize>, &'static str> {
    let is_space = |c: char| c.is_ascii_whitespace();
    let places = text.match_indices(arrow).map(|(at, _)| at);
    let mut places = places.filter(|&at| {
        text[..at].ends_with(is_space) && text[at + arrow.len()..].starts_with(is_space)
    });
    let first = places.next();
    places.next().map_or(Ok(first), |_| Err(arrow))
}

#[cfg(test)]
mod tests {
    use super::Entry;

    #[test]
    fn arrows_come_in_either_order_and_once() {
        let parts = |text| Entry::parse(text).map(|e| (e.name, e.outputs, e.needs));
        assert_eq!(parts("a >> b c << d"), Ok(("a", Some("b c"), Some("d"))));
        assert_eq!(parts("a << d >> b"), Ok(("a", Some("b"), Some("d"))));
        assert_eq!(parts("a>>b"), Ok(("a>>b", None, None)));
        assert_eq!(parts("a >> b >> c"), Err(">>"));
    }
}
