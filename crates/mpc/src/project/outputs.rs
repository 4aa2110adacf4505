//! The names of the files that a custom rule makes from an input.

use super::{Component, Project};
use crate::language::{SOURCES, TEMPLATES};
use crate::syntax::project::Optional;

/// Names the outputs of one rule that belong in one file list.
pub(crate) struct Namer<'p> {
    project: &'p Project<'p>,
    rule: &'p Component,
    /// `None` for the outputs that belong in no list.
    list: Option<&'p Component>,
    /// The start of the settings that apply, as in `source_outputext`. `None` if there are no outputs.
    kind: Option<&'p str>,
    /// Most inputs share their block with the one before, and so the parts of their names.
    cached: Option<(Option<usize>, Parts)>,
}

#[derive(Default)]
struct Parts {
    directories: Vec<String>,
    prefixes: Vec<String>,
    suffixes: Vec<String>,
    extensions: Vec<String>,
}

impl<'p> Namer<'p> {
    pub fn new(project: &'p Project<'p>, rule: &'p Component, list: Option<&'p Component>) -> Self {
        let kind = match list {
            Some(list) if list.tag == rule.tag => None,
            Some(list) if list.rule.is_some() && project.feeds(rule, list) => Some("generic"),
            Some(list) => list.tag.strip_suffix("_files").filter(|_| list.is_builtin),
            None => Some("generic"),
        };
        Self {
            project,
            rule,
            list,
            kind,
            cached: None,
        }
    }

    /// For a kind of file, such as `header`, that the project's language has no list for.
    pub fn of_kind(project: &'p Project<'p>, rule: &'p Component, kind: &'p str) -> Self {
        Self {
            kind: Some(kind),
            ..Self::new(project, rule, None)
        }
    }

    pub fn outputs(&mut self, input: &str) -> Vec<String> {
        self.grouped(input, self.rule.stem(input), true).concat()
    }

    pub fn without_extensions(&mut self, input: &str) -> Vec<String> {
        self.grouped(input, self.rule.stem(input), false).concat()
    }

    /// One group for each `pre_extension`, and one for the outputs that were named outright.
    pub fn grouped(&mut self, input: &str, stem: &str, with_extensions: bool) -> Vec<Vec<String>> {
        let Some(kind) = self.kind else {
            return Vec::new();
        };
        let block = self.rule.block_of(input);
        let parts = match self.cached.take() {
            Some((known, parts)) if known == block => parts,
            _ => self.parts(kind, input),
        };
        let (beside_input, name) = stem.split_at(stem.rfind(['/', '\\']).map_or(0, |at| at + 1));
        let gendir = self.gendir(input);
        let directory = match &gendir {
            Some(gendir) => gendir,
            None if self.rule.rule_flag("output_follows_input") => beside_input,
            None => "",
        };
        let bare = [String::new()];
        let extensions = if with_extensions {
            &parts.extensions[..]
        } else {
            &bare
        };
        let mut groups = Vec::new();
        for suffix in &parts.suffixes {
            let mut group = Vec::new();
            for prefix in &parts.prefixes {
                for before in &parts.directories {
                    let whole = |ending| [before, directory, prefix, name, suffix, ending].concat();
                    group.extend(extensions.iter().map(|extension| whole(extension)));
                }
            }
            groups.push(group);
        }
        let named = self.rule.named_outputs.get(input).into_iter().flatten();
        let named = named.filter(|output| self.belongs_in_list(output));
        groups.push(
            named
                .map(|output| gendir.clone().unwrap_or_default() + output)
                .collect(),
        );
        self.cached = Some((block, parts));
        groups
    }

    /// Empty or ending in a slash.
    fn gendir(&self, input: &str) -> Option<String> {
        Some(
            match self.project.entry_setting(self.rule, input, "gendir")? {
                "." => String::new(),
                gendir => self.project.target().listed_path(gendir) + "/",
            },
        )
    }

    fn belongs_in_list(&self, output: &str) -> bool {
        self.list.is_some_and(|list| match list.tag.as_str() {
            SOURCES => self.project.is_source(output),
            _ => list.accepts(output),
        })
    }

    fn parts(&self, kind: &str, input: &str) -> Parts {
        let Some(rule) = &self.rule.rule else {
            return Parts::default();
        };
        let is_of_kind = |name: &str, part: &str| {
            name.strip_prefix(kind)
                .and_then(|name| name.strip_prefix('_'))
                == Some(part)
        };
        let optional = |is_wanted: &dyn Fn(&str) -> bool| {
            let applies = |o: &&Optional| is_wanted(&o.part) && self.holds(o, input);
            Vec::from_iter(
                rule.optionals
                    .iter()
                    .filter(applies)
                    .flat_map(|o| o.values.clone()),
            )
        };
        let affixes = |part: &str| {
            let general = rule.name_part(|name| name == part).unwrap_or_default();
            let own = rule
                .name_part(|name| is_of_kind(name, part))
                .unwrap_or_default();
            let optional_general = optional(&|name| name == part);
            let more = [
                own,
                &optional_general,
                &optional(&|name| is_of_kind(name, part)),
            ]
            .concat();
            match general == [""] && !more.is_empty() {
                true => more,
                false => [general, &more].concat(),
            }
        };
        let is_extension = |name: &str| is_of_kind(name, "outputext");
        let parts = Parts {
            directories: affixes("pre_dirname"),
            prefixes: affixes("pre_filename"),
            suffixes: affixes("pre_extension"),
            extensions: match rule.name_part(is_extension) {
                Some(extensions @ [_, ..]) => extensions.to_vec(),
                _ => optional(&is_extension),
            },
        };
        let affixes = [&parts.directories, &parts.prefixes, &parts.suffixes];
        match parts.extensions.is_empty() && affixes.iter().all(|list| **list == [""]) {
            true => Parts::default(),
            false => parts,
        }
    }

    /// The condition is read from left to right, and ends at an `||` after something true.
    fn holds(&self, optional: &Optional, input: &str) -> bool {
        let value = self
            .project
            .entry_setting(self.rule, input, &optional.setting);
        let value = value.or(self.rule.rule_setting(&optional.setting));
        let value = self.project.expand_fully(value.unwrap_or(""));
        let test = |option: &String| {
            let name = option.strip_prefix('!').unwrap_or(option);
            value.split_ascii_whitespace().any(|word| word == name) != option.starts_with('!')
        };
        let mut result = optional.condition.first().is_some_and(test);
        for pair in optional
            .condition
            .get(1..)
            .unwrap_or_default()
            .chunks_exact(2)
        {
            match pair[0].as_str() {
                "&&" => result = result && test(&pair[1]),
                "||" if result => break,
                "||" => result = test(&pair[1]),
                _ => {}
            }
        }
        result
    }
}

impl Project<'_> {
    /// Whether the name is that of a source file that is not a template.
    pub fn is_source(&self, file: &str) -> bool {
        let accepts = |tag| self.component(tag).is_some_and(|list| list.accepts(file));
        accepts(SOURCES) && !accepts(TEMPLATES)
    }

    /// Whether the generic outputs of one rule are inputs of another.
    fn feeds(&self, producer: &Component, consumer: &Component) -> bool {
        let rule = producer.rule.as_ref();
        match rule.and_then(|rule| rule.name_part(|name| name == "generic_outputext")) {
            Some(endings) => endings.iter().any(|ending| consumer.accepts(ending)),
            None => self
                .helper_suffixes(producer)
                .iter()
                .any(|ending| consumer.accepts(ending)),
        }
    }

    /// The endings of the outputs that only the rule's command helper knows of.
    pub(crate) fn helper_suffixes(&self, rule: &Component) -> Vec<String> {
        if !rule.is_used_rule() {
            return Vec::new();
        }
        let helper = self.helper(rule).unwrap_or_else(|error| {
            self.session.report(error);
            None
        });
        helper.map_or(Vec::new(), |helper| helper.output_suffixes.clone())
    }
}
