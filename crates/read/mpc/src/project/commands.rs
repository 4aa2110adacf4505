//! Pseudo variables such as `<%input%>` in values and custom commands.

use super::{Component, Project};
use crate::relative::{MAX_REPLACEMENTS, MAX_VALUE_LENGTH};
use crate::text::{base_name, directory_name, split_extension, split_word};
use std::borrow::Cow;
use std::hash::BuildHasher;
use xcpp_source::Diagnostic;

/// How many keywords may lead to each other. More are taken for a ring.
const MAX_NESTING: usize = 128;

/// The files of one run of a custom command.
#[derive(Clone, Copy, Default)]
pub struct Invocation<'a> {
    pub input: Option<&'a str>,
    pub outputs: Option<&'a [String]>,
}

/// `<%name%>` or `<%function(name)%>`.
struct Reference<'a> {
    name: &'a str,
    function: Option<&'a str>,
}

impl<'a> Reference<'a> {
    /// Takes what follows a `<%`, and also returns what follows the reference.
    fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let (mut name, mut rest) = split_word(text);
        let mut function = None;
        if let Some(argument) = rest.strip_prefix('(').filter(|_| !name.is_empty()) {
            function = Some(name);
            (name, rest) = split_word(argument);
            rest = rest.strip_prefix(')')?;
        }
        let rest = rest.strip_prefix("%>").filter(|_| !name.is_empty())?;
        Some((Self { name, function }, rest))
    }
}

/// What the name in a reference stands for.
enum Meaning<'a> {
    Text(Cow<'a, str>),
    /// The value of a keyword, which may have references of its own.
    Keyword(&'a str),
    /// The reference stays.
    NotYet,
    /// The whole text is of no use.
    Lacking,
}

enum Failure {
    Lacking,
    /// With the name that the text itself refers to.
    Endless(String),
}

/// Fills in one text.
struct Filling<'a, 'm> {
    meaning: &'a dyn Fn(&str) -> Meaning<'m>,
    result: String,
    replacements: usize,
}

impl Filling<'_, '_> {
    fn append(&mut self, mut text: &str, depth: usize) -> Result<(), Failure> {
        while let Some((before, after)) = text.split_once("<%") {
            self.result.push_str(before);
            let Some((reference, rest)) = Reference::parse(after) else {
                self.result.push_str("<%");
                text = after;
                continue;
            };
            let written = &text[before.len()..text.len() - rest.len()];
            (self.append_reference(&reference, written, depth)).map_err(|f| match f {
                Failure::Endless(_) => Failure::Endless(reference.name.to_owned()),
                Failure::Lacking => Failure::Lacking,
            })?;
            text = rest;
        }
        self.result.push_str(text);
        Ok(())
    }

    fn append_reference(
        &mut self,
        reference: &Reference,
        written: &str,
        depth: usize,
    ) -> Result<(), Failure> {
        self.replacements += 1;
        let start = self.result.len();
        if depth > MAX_NESTING || self.replacements > MAX_REPLACEMENTS {
            return Err(Failure::Endless(reference.name.to_owned()));
        }
        match (self.meaning)(reference.name) {
            Meaning::Text(text) => self.result.push_str(&text),
            Meaning::Keyword(value) => self.append(value, depth + 1)?,
            Meaning::NotYet => self.result.push_str(written),
            Meaning::Lacking => return Err(Failure::Lacking),
        }
        if self.result.len() > MAX_VALUE_LENGTH {
            return Err(Failure::Endless(reference.name.to_owned()));
        }
        if reference.function == Some("noextension") {
            let kept = split_extension(&self.result[start..]).0.len();
            self.result.truncate(start + kept);
        }
        Ok(())
    }
}

impl Project<'_> {
    /// Fills in a setting of a custom rule. `None` if it mentions a kind of output that this run
    /// does not have, in which case the setting is not used.
    pub fn fill_in_command(&self, rule: &Component, text: &str, run: Invocation) -> Option<String> {
        self.fill_in(text, &|name| {
            let own = || self.in_invocation(name, rule, run).map(Meaning::Text);
            match own().or_else(|| self.in_any_text(name, run.input)) {
                Some(meaning) => meaning,
                None if run.input.is_some() && run.outputs.is_some() && !self.is_keyword(name) => {
                    Meaning::Lacking
                }
                None => Meaning::Text("".into()),
            }
        })
    }

    /// Fills in the portable commands and the project's keywords. A keyword without a value stays.
    pub fn fill_in_value(&self, text: &str) -> String {
        let filled = self.fill_in(text, &|name| match self.in_any_text(name, None) {
            Some(meaning) => meaning,
            None if self.is_keyword(name) => Meaning::NotYet,
            None => Meaning::Text("".into()),
        });
        filled.unwrap_or_default()
    }

    /// The name of a temporary file, which is the same for the same purpose on every run.
    pub fn temporary_name(&self, purpose: &str) -> String {
        let hash = rustc_hash::FxBuildHasher.hash_one((self.name(), purpose));
        format!("temp.$$$$.{}", hash as u32)
    }

    fn fill_in<'m>(&self, text: &str, meaning: &dyn Fn(&str) -> Meaning<'m>) -> Option<String> {
        let mut filling = Filling {
            meaning,
            result: String::with_capacity(text.len()),
            replacements: 0,
        };
        match filling.append(text, 0) {
            Ok(()) => Some(filling.result),
            Err(Failure::Lacking) => None,
            Err(Failure::Endless(name)) => {
                let message = format!("the expansion of `<%{name}%>` does not end");
                (self.session).report(Diagnostic::error(message).at(self.place_of(&name, "")));
                Some(String::new())
            }
        }
    }

    fn in_any_text(&self, name: &str, input: Option<&str>) -> Option<Meaning<'_>> {
        if name == "temporary" {
            let file = self.temporary_name(input.unwrap_or(""));
            return Some(Meaning::Text(file.into()));
        }
        match self.target().pseudo_variable(name) {
            Some(text) => Some(Meaning::Text(text.into())),
            None if self.is_keyword(name) => self.variable(name).map(Meaning::Keyword),
            None => None,
        }
    }

    fn in_invocation<'a>(
        &self,
        name: &str,
        rule: &'a Component,
        run: Invocation<'a>,
    ) -> Option<Cow<'a, str>> {
        if name == "gendir" {
            // MPC looks for the input as the target spells it, and so misses one with a backslash.
            let directory = run.input.and_then(|input| rule.setting_of(input, "gendir"));
            return Some(directory.unwrap_or(".").into());
        }
        if let Some(part) = name.strip_prefix("input") {
            return part_of_path(run.input?, part).map(Cow::from);
        }
        let outputs = run.outputs?;
        if let Some(part) = name.strip_prefix("output") {
            return self.part_of_outputs(outputs, part).map(Cow::from);
        }
        let (kind, part) = name.split_once("_file")?;
        let mut suffixes = self.list_of_kind(kind)?.suffixes.iter().rev();
        let file = suffixes.find_map(|suffix| outputs.iter().find(|f| f.ends_with(&**suffix)))?;
        let part = Some(part).filter(|part| matches!(*part, "" | "_noext"))?;
        part_of_path(file, part).map(Cow::from)
    }

    fn part_of_outputs(&self, outputs: &[String], part: &str) -> Option<String> {
        let target = self.target();
        let of = |output: &String| {
            Some(target.native_path(part_of_path(&target.listed_path(output), part)?))
        };
        match part {
            "" => Some(outputs.join(" ")),
            "_ext" => of(outputs.last()?),
            _ if outputs.is_empty() => None,
            _ => Some(
                outputs
                    .iter()
                    .map(of)
                    .collect::<Option<Vec<_>>>()?
                    .join(" "),
            ),
        }
    }
}

fn part_of_path<'a>(path: &'a str, part: &str) -> Option<&'a str> {
    Some(match part {
        "" => path,
        "_basename" => base_name(path),
        "_dirname" => directory_name(path),
        "_noext" => split_extension(path).0,
        "_ext" => split_extension(path).1,
        _ => return None,
    })
}
