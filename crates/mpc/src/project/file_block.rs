//! `Source_Files { ... }` and the like.

use super::assign::Scope;
use super::{DEFAULT_GROUP, Listed, Project, is_true};
use crate::keywords::INPUT_SETTINGS;
use crate::syntax::Line;
use crate::syntax::project::{FileBlock, FileItem};
use crate::text::{directory_name, words};
use crate::{Assignment, Operator, glob};
use xcpp_source::{Diagnostic, Result};

/// The state of the block that is being read.
struct Reading<'a> {
    component: usize,
    list: &'a str,
    block: usize,
    /// What `!` and `^` name. The rest of their directories is then added.
    excluded: Vec<String>,
    group_of_exclusions: &'a str,
}

impl Project<'_> {
    pub(super) fn add_files(&mut self, block: &FileBlock) -> Result<()> {
        let index = self.index_of(&block.tag);
        let index = index.ok_or_else(|| self.unknown_block(&block.tag).at(&block.place))?;
        let component = &mut self.components[index];
        let of_rule = INPUT_SETTINGS
            .iter()
            .filter_map(|name| Some((name.to_string(), component.rule_setting(name)?.to_owned())));
        self.blocks.push(of_rule.collect());
        component.place = Some(block.place.clone());
        let mut reading = Reading {
            component: index,
            list: &block.list,
            block: self.blocks.len() - 1,
            excluded: Vec::new(),
            group_of_exclusions: DEFAULT_GROUP,
        };
        self.read_group(&mut reading, DEFAULT_GROUP, &block.items)?;
        let groups = self.components[index].groups_variable();
        if self.variable(&groups) == Some(DEFAULT_GROUP) {
            self.unset(&groups);
        }
        if self.components[index].accompanies_sources() {
            let files = Vec::from_iter(self.components[index].files());
            let is_directory = |file: &&String| self.is_directory(file);
            self.components[index].listed =
                match !files.is_empty() && files.iter().all(is_directory) {
                    true => Listed::Directories(files.into_iter().cloned().collect()),
                    false => Listed::Files,
                };
        }
        self.add_all_but_excluded(&reading);
        Ok(())
    }

    pub(crate) fn is_directory(&self, path: &str) -> bool {
        self.session.files.is_directory(&self.directory, path)
    }

    fn unknown_block(&self, tag: &str) -> Diagnostic {
        let others = [
            "specific",
            "verbatim",
            "expand",
            "define_custom",
            "modify_custom",
        ];
        let known = self.components.iter().map(|c| c.tag.as_str()).chain(others);
        let error = Diagnostic::error(format!("unknown block `{tag}`")).suggest(tag, known);
        match tag.strip_suffix("_files") {
            Some(rule) => error.note(format!("no `Define_Custom({rule})` comes before it")),
            None => error,
        }
    }

    fn read_group<'a>(
        &mut self,
        reading: &mut Reading<'a>,
        group: &'a str,
        items: &'a [FileItem],
    ) -> Result<()> {
        self.components[reading.component].group_mut(reading.list, group);
        self.read_items(reading, group, items)?;
        let custom_only = self.is_set("custom_only");
        let component = &mut self.components[reading.component];
        if component.group_mut(reading.list, group).is_empty() && reading.excluded.is_empty() {
            (component.groups).retain(|known| known.list != reading.list || known.name != group);
            if custom_only {
                component.is_defaulted.get_or_insert(true);
            }
        } else {
            component.is_defaulted = Some(false);
            let groups = component.groups_variable();
            self.add(&groups, group);
        }
        Ok(())
    }

    fn read_items<'a>(
        &mut self,
        reading: &mut Reading<'a>,
        group: &'a str,
        items: &'a [FileItem],
    ) -> Result<()> {
        items.iter().try_for_each(|item| match item {
            FileItem::File(line) => self.read_file_line(reading, group, line),
            FileItem::Assign(assignment) => self.assign_in_block(reading, assignment),
            FileItem::Conditional(branches) => {
                self.read_items(reading, group, self.select(branches))
            }
            FileItem::Group(name, items) => self.read_group(reading, name, items),
        })
    }

    fn assign_in_block(&mut self, reading: &Reading, assignment: &Assignment) -> Result<()> {
        let alias = self.alias(&assignment.name);
        let name = alias
            .map_or(&assignment.name, |alias| &alias.setting)
            .clone();
        let component = &mut self.components[reading.component];
        let allowed = component.settings.iter().chain(&["recurse"]);
        if !allowed.clone().any(|setting| *setting == name) {
            let message = format!("`{name}` cannot be set in `{}`", component.tag);
            let allowed = Vec::from_iter(allowed.copied());
            return Err(Diagnostic::error(message)
                .at(&assignment.place)
                .suggest(&name, &allowed)
                .note(format!("it takes {}", allowed.join(", "))));
        }
        component.overrides.get_or_insert_default();
        let scope = Scope::Block(reading.block);
        if assignment.operator != Operator::Set
            && !self.blocks[reading.block].contains_key(&name)
            && let Some(outer) = self.variable(&name).map(str::to_owned)
        {
            self.apply(scope, &name, Operator::Set, &outer);
        }
        self.assign(scope, &name, assignment)
    }

    fn read_file_line<'a>(
        &mut self,
        reading: &mut Reading<'a>,
        group: &'a str,
        line: &Line,
    ) -> Result<()> {
        let is_removal = line.text.starts_with('^');
        let unmarked = line.text.strip_prefix(['^', '!']).map(str::trim_start);
        let text = self.expand(unmarked.unwrap_or(&line.text));
        let text = self.target().listed_path(&text);
        let entry = self.read_arrows(reading.component, &text, line)?;
        if self.components[reading.component].rule.is_some() {
            let flags = self.blocks[reading.block].get("commandflags").cloned();
            self.consult_helper(reading.component, entry, &flags.unwrap_or_default())?;
        }
        let files = match crate::text::strip_pair(entry, '"') {
            name if name != entry && !name.contains('"') => vec![name.to_owned()],
            _ if !is_removal && glob::is_pattern(entry) => {
                glob::expand(&self.session.files, &self.directory, entry)
                    .map_err(|error| error.at(&line.place))?
            }
            _ => vec![entry.to_owned()],
        };
        let component = &mut self.components[reading.component];
        if is_removal {
            component.removed.extend_from_slice(&files);
        }
        if unmarked.is_some() {
            reading.group_of_exclusions = group;
            reading.excluded.extend(files);
            return Ok(());
        }
        if let Some(overrides) = &mut component.overrides {
            overrides.extend(files.iter().map(|file| (file.clone(), reading.block)));
        }
        component.group_mut(reading.list, group).extend(files);
        Ok(())
    }

    /// Records the `>> outputs` and `<< needs` of a line, and returns what comes before them.
    fn read_arrows<'t>(&mut self, index: usize, text: &'t str, line: &Line) -> Result<&'t str> {
        let find = |arrow| {
            let is_apart = |&(at, _): &(usize, _)| {
                text[..at].ends_with([' ', '\t']) && text[at + 2..].starts_with([' ', '\t'])
            };
            match Vec::from_iter(text.match_indices(arrow).filter(is_apart))[..] {
                [] => Ok(None),
                [(at, _)] => Ok(Some(at)),
                _ => Err(line.error(format!("`{arrow}` can stand only once on a line"))),
            }
        };
        let (outputs, needs) = (find(">>")?, find("<<")?);
        let end_of_part = |from: usize| {
            let later = outputs.into_iter().chain(needs).filter(|&at| at >= from);
            later.min().unwrap_or(text.len())
        };
        let part = |at: usize| words(&text[at + 2..end_of_part(at + 2)]);
        let entry = text[..end_of_part(0)].trim_end();
        if let Some(outputs) = outputs.map(part) {
            let outputs = outputs.into_iter().map(String::from).collect();
            self.components[index]
                .named_outputs
                .insert(entry.to_owned(), outputs);
        }
        let tag = self.components[index].tag.clone();
        for needed in needs.into_iter().flat_map(part) {
            self.add_need(&tag, entry, &needed);
        }
        Ok(entry)
    }

    fn add_all_but_excluded(&mut self, reading: &Reading) {
        let in_block = self.blocks[reading.block]
            .get("recurse")
            .map(String::as_str);
        let recurse = self.is_set("recurse") || is_true(in_block);
        let is_excluded = |file: &str| {
            let mut rests = reading
                .excluded
                .iter()
                .filter_map(|name| file.strip_prefix(name.as_str()));
            rests.any(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let mut directories = Vec::new();
        let mut candidates = Vec::new();
        for directory in reading.excluded.iter().map(|file| directory_name(file)) {
            if !directories.contains(&directory) {
                directories.push(directory);
                let listing = self.session.listing(&self.directory, directory, recurse);
                candidates.extend(listing.iter().filter(|file| !is_excluded(file)).cloned());
            }
        }
        let component = &self.components[reading.component];
        if !directories.is_empty()
            && let Some(group) = component.find_group(reading.list, reading.group_of_exclusions)
        {
            self.add_fitting_to_group(reading.component, group, &candidates);
        }
    }
}
