//! Pseudo variables such as `<%input%>` in values and custom commands.

use super::{Component, Project};
use crate::relative::{MAX_REPLACEMENTS, MAX_VALUE_LENGTH};
use crate::text::{base_name, directory_name, split_extension, split_word};
use std::hash::BuildHasher;
use xcpp_source::Diagnostic;

/// The files of one run of a custom command.
#[derive(Clone, Copy, Default)]
pub struct Invocation<'a> {
    pub input: Option<&'a str>,
    pub outputs: Option<&'a [String]>,
}

/// `<%name%>` or `<%modifier(name)%>`.
struct Reference<'a> {
    range: std::ops::Range<usize>,
    name: &'a str,
    modifier: Option<&'a str>,
}

fn next_reference(text: &str, from: usize) -> Option<Reference<'_>> {
    text[from..].match_indices("<%").find_map(|(at, _)| {
        let (first, rest) = split_word(&text[from + at + 2..]);
        let (name, modifier, rest) = match rest.strip_prefix('(').map(split_word) {
            Some((name, rest)) => (name, Some(first), rest.strip_prefix(')')?),
            None => (first, None, rest),
        };
        let range = from + at..text.len() - rest.strip_prefix("%>")?.len();
        (!name.is_empty()).then_some(Reference {
            range,
            name,
            modifier,
        })
    })
}

impl Project<'_> {
    /// Fills in a setting of a custom rule. `None` if it mentions a kind of output that this run
    /// does not have, in which case the setting is not used.
    pub fn fill_in_command(&self, rule: &Component, text: &str, run: Invocation) -> Option<String> {
        let lookup = |name: &str| self.run_variable(rule, name, run);
        let is_complete = run.input.is_some() && run.outputs.is_some();
        let (text, all_known) = self.fill_in(text, &lookup, false);
        (all_known || !is_complete).then_some(text)
    }

    /// Fills in the portable commands and the project's keywords. A keyword without a value stays.
    pub fn fill_in_value(&self, text: &str) -> String {
        self.fill_in(text, &|_| None, true).0
    }

    /// The name of a temporary file, which is the same for the same purpose on every run.
    pub fn temporary_name(&self, purpose: &str) -> String {
        let hash = rustc_hash::FxBuildHasher.hash_one((self.name(), purpose));
        format!("temp.$$$$.{}", hash as u32)
    }

    /// Also says whether every name was known.
    fn fill_in(
        &self,
        original: &str,
        lookup: &dyn Fn(&str) -> Option<String>,
        keeps_unset: bool,
    ) -> (String, bool) {
        let mut text = original.to_owned();
        let (mut from, mut all_known, mut count) = (0, true, 0);
        while let Some(Reference {
            range,
            name,
            modifier,
        }) = next_reference(&text, from)
        {
            count += 1;
            if count > MAX_REPLACEMENTS || text.len() > MAX_VALUE_LENGTH {
                let message = format!("the expansion of `<%{name}%>` does not end");
                self.session
                    .report(Diagnostic::error(message).at(self.place_of(name, "")));
                return (String::new(), false);
            }
            let value = lookup(name).or_else(|| match name {
                "temporary" => Some(self.temporary_name(&lookup("input").unwrap_or_default())),
                _ => self.target().pseudo_variable(name).map(str::to_owned),
            });
            let value = match value {
                Some(value) => value,
                None if !self.is_keyword(name) => {
                    all_known = false;
                    String::new()
                }
                None if keeps_unset && self.variable(name).is_none() => {
                    from = range.end;
                    continue;
                }
                None => self.variable(name).unwrap_or("").to_owned(),
            };
            let value = match modifier {
                Some("noextension") => split_extension(&value).0,
                _ => &value,
            };
            from = range.start;
            text.replace_range(range, value);
        }
        (text, all_known)
    }

    fn run_variable(&self, rule: &Component, name: &str, run: Invocation) -> Option<String> {
        let each_output = |part: fn(&str) -> &str| {
            let outputs = run.outputs.filter(|outputs| !outputs.is_empty())?.iter();
            let parts = outputs.map(|output| part(&self.target().listed_path(output)).to_owned());
            Some(Vec::from_iter(parts).join(" "))
        };
        let value = match name {
            "input" => run.input?,
            "input_basename" => base_name(run.input?),
            "input_dirname" => directory_name(run.input?),
            "input_noext" => split_extension(run.input?).0,
            "input_ext" => split_extension(run.input?).1,
            "gendir" => {
                let gendir = run
                    .input
                    .and_then(|input| self.entry_setting(rule, input, "gendir"));
                gendir.filter(|gendir| !gendir.is_empty()).unwrap_or(".")
            }
            "output" => return Some(run.outputs?.join(" ")),
            "output_basename" => return each_output(base_name),
            "output_dirname" => return each_output(directory_name),
            "output_noext" => {
                let stems = run.outputs?.iter().map(|output| split_extension(output).0);
                return Some(Vec::from_iter(stems).join(" ")).filter(|stems| !stems.is_empty());
            }
            "output_ext" => split_extension(run.outputs?.last()?).1,
            _ => self.output_of_kind(name, run.outputs?)?,
        };
        Some(value.to_owned())
    }

    /// `source_file`, `header_file_noext` and the like.
    fn output_of_kind<'a>(&self, name: &str, outputs: &'a [String]) -> Option<&'a str> {
        let kind = name.strip_suffix("_noext").unwrap_or(name);
        let is_it = |component: &&Component| component.tag.strip_suffix('s') == Some(kind);
        let mut suffixes = self.components.iter().find(is_it)?.suffixes.iter().rev();
        suffixes.find_map(|suffix| {
            let output = outputs.iter().find(|output| output.ends_with(&**suffix))?;
            if kind == name {
                Some(&**output)
            } else {
                output.strip_suffix(&**suffix)
            }
        })
    }
}
