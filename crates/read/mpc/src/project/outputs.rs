//! The names that a rule gives its outputs.

use super::rule::Rule;
use super::{Component, Project};
use crate::syntax::project::Optional;
use crate::text::split_extension;

/// The kinds of output that have a list of their own, in the order that a step has them.
pub(super) const LISTED_KINDS: [&str; 6] = [
    "source",
    "header",
    "inline",
    "template",
    "documentation",
    "resource",
];
/// The kind of all other outputs.
pub(super) const GENERIC: &str = "generic";

/// A rule often names more files than its command writes. Lower ones are more likely.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likelihood {
    /// The first name with its `pre_extension`, or the first that `>>` or a helper gives.
    Main,
    /// With another `pre_filename` or `pre_dirname`, or a later one of `>>` or a helper.
    Variant,
    /// With another ending than the first.
    OtherEnding,
}

pub(super) struct Output {
    /// With forward slashes.
    pub name: String,
    pub likelihood: Likelihood,
    /// How much of its end is one of the endings of the rule.
    pub ending_length: usize,
}

/// What is cut off an input's name. MPC has one way for lists and another for steps.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// Its `inputext`, if it has one.
    InputEnding,
    LastExtension,
}

/// One input of a rule.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub project: &'a Project<'a>,
    pub list: &'a Component,
    pub rule: &'a Rule,
    /// With forward slashes.
    pub path: &'a str,
}

impl Project<'_> {
    /// `None` if the list has no rule.
    pub(super) fn input<'a>(&'a self, list: &'a Component, path: &'a str) -> Option<Input<'a>> {
        Some(Input {
            project: self,
            list,
            rule: list.rule.as_ref()?,
            path,
        })
    }

    pub(super) fn inputs<'a>(&'a self, list: &'a Component) -> impl Iterator<Item = Input<'a>> {
        list.files().map_while(move |path| self.input(list, path))
    }

    /// The list of the language that takes a kind of output.
    pub(super) fn list_of_kind(&self, kind: &str) -> Option<&Component> {
        let mut lists = self.components.iter().take_while(|list| list.is_builtin);
        lists.find(|list| list.output_kind() == kind)
    }
}

impl<'a> Input<'a> {
    /// The value of its block, else of the rule.
    pub fn setting(self, name: &str) -> Option<&'a str> {
        (self.list.setting_of(self.path, name)).or_else(|| self.list.rule_setting(name))
    }

    /// Its `gendir`, as the start of a path.
    pub fn output_directory(self) -> Option<String> {
        Some(match self.list.setting_of(self.path, "gendir")? {
            "." => String::new(),
            directory => self.project.target().listed_path(directory) + "/",
        })
    }

    /// What `>>` and the command helper name, regardless of `gendir`.
    pub fn named_outputs(self) -> &'a [String] {
        (self.list.named_outputs.get(self.path)).map_or(&[], Vec::as_slice)
    }

    /// All names of one kind: those that the rule puts together, and the named ones that `list` takes.
    pub fn outputs(self, kind: &str, list: Option<&Component>, cut: Cut) -> Vec<Output> {
        let mut outputs = self.composed_outputs(kind, cut);
        outputs.extend(list.into_iter().flat_map(|l| self.named_outputs_for(l)));
        outputs
    }

    pub fn named_outputs_for(self, list: &Component) -> Vec<Output> {
        let named = self.named_outputs().iter();
        let named = named.filter(|name| self.project.belongs_in(list, name));
        let output = |(position, name): (usize, &String)| Output {
            name: self.output_directory().unwrap_or_default() + name,
            likelihood: match position {
                0 => Likelihood::Main,
                _ => Likelihood::Variant,
            },
            ending_length: 0,
        };
        named.enumerate().map(output).collect()
    }

    fn composed_outputs(self, kind: &str, cut: Cut) -> Vec<Output> {
        let endings = self.endings(kind);
        if endings.is_empty() {
            return Vec::new();
        }
        let stem = match cut {
            Cut::InputEnding => self.list.stem_of(self.path),
            Cut::LastExtension => split_extension(self.path).0,
        };
        let (own_directory, stem) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
        let directory = match self.output_directory() {
            Some(directory) => directory,
            None if self.rule.is_on("output_follows_input") => own_directory.to_owned(),
            None => String::new(),
        };
        let prefixes = self.affixes(kind, "pre_filename");
        let parents = self.affixes(kind, "pre_dirname");
        let mut outputs = Vec::new();
        for suffix in self.affixes(kind, "pre_extension") {
            let mut likelihood = Likelihood::Main;
            for (prefix, parent) in prefixes
                .iter()
                .flat_map(|p| parents.iter().map(move |d| (p, d)))
            {
                for ending in &endings {
                    let name = [parent, directory.as_str(), prefix, stem, suffix, ending].concat();
                    outputs.push(Output {
                        name,
                        likelihood,
                        ending_length: ending.len(),
                    });
                    likelihood = Likelihood::OtherEnding;
                }
                likelihood = Likelihood::Variant;
            }
        }
        outputs
    }

    /// Optional endings count only for a kind that has no fixed one.
    fn endings(self, kind: &str) -> Vec<&'a str> {
        let setting = format!("{kind}_outputext");
        match Vec::from_iter(self.fixed_parts(&setting)) {
            fixed if fixed.is_empty() => self.optional_parts(&setting).collect(),
            fixed => fixed,
        }
    }

    /// Those for all kinds, then those for this one. A lone empty affix gives way to any other.
    fn affixes(self, kind: &str, setting: &str) -> Vec<&'a str> {
        let own_setting = format!("{kind}_{setting}");
        let added = Vec::from_iter(
            self.name_parts(&own_setting)
                .chain(self.optional_parts(setting)),
        );
        let mut affixes = Vec::from_iter(self.fixed_parts(setting));
        if affixes == [""] && !added.is_empty() {
            return added;
        }
        affixes.extend(added);
        affixes
    }

    fn name_parts(self, setting: &str) -> impl Iterator<Item = &'a str> {
        self.fixed_parts(setting)
            .chain(self.optional_parts(setting))
    }

    fn fixed_parts(self, setting: &str) -> impl Iterator<Item = &'a str> {
        let parts = self.rule.name_parts.get(setting);
        parts.into_iter().flatten().map(String::as_str)
    }

    fn optional_parts(self, setting: &str) -> impl Iterator<Item = &'a str> {
        let optionals = self.rule.optionals.iter();
        let met =
            optionals.filter(move |optional| optional.part == setting && self.meets(optional));
        met.flat_map(|optional| &optional.values)
            .map(String::as_str)
    }

    fn meets(self, optional: &Optional) -> bool {
        let value = self.setting(&optional.setting).unwrap_or("");
        holds(&optional.condition, &self.project.expand(value))
    }
}

/// Whether a value has the options of a condition, in which `&&` binds tighter than `||`.
/// Of options with no operator between them, only the first counts.
fn holds(condition: &[String], value: &str) -> bool {
    let has = |option: &str| {
        let is_edge = |c: Option<char>| c.is_none_or(|c| c.is_ascii_whitespace());
        value.match_indices(option).any(|(at, _)| {
            is_edge(value[..at].chars().last())
                && is_edge(value[at + option.len()..].chars().next())
        })
    };
    let is_met = |term: &String| match term.strip_prefix('!') {
        Some(option) => option.is_empty() || !has(option),
        None => has(term),
    };
    let all_are_met = |alternative: &[String]| {
        let operands = alternative.split(|term| term == "&&");
        !alternative.is_empty() && operands.filter_map(<[_]>::first).all(is_met)
    };
    let starts_with_option = condition
        .first()
        .is_some_and(|term| term != "&&" && term != "||");
    starts_with_option && condition.split(|term| term == "||").any(all_are_met)
}

#[cfg(test)]
mod tests {
    #[test]
    fn conditions_look_at_whole_options() {
        let holds = |condition: &str, value| {
            super::holds(&Vec::from_iter(condition.split(' ').map(Into::into)), value)
        };
        assert!(holds("!-a", "-c -aa"));
        assert!(holds("-a || -b && -c", "-a"));
        assert!(!holds("-a || -b && -c", "-b"));
        assert!(holds("-a && -b || -c", "-c"));
    }
}
