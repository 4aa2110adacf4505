//! `$name = "value"` and `$(name)`.

use crate::Literal;
use crate::syntax::refuse_control_characters;
use indexmap::IndexMap;
use std::borrow::Cow;
use std::cell::Cell;
use xcpp_model::Variant;
use xcpp_model::ide_macros::is_ide_macro;
use xcpp_source::{Diagnostic, Place, Result, nearest};
use xcpp_tree::LogicalPath;

/// The longest string that substitution may produce, and the most text for one file.
const MAX_STRING: usize = 1 << 20;
const MAX_TOTAL: usize = 64 << 20;

/// The longest name of a project, configuration or platform. Each becomes the name of a file.
pub const MAX_NAME: usize = 200;

pub use xcpp_model::ide_macros::VIRTUAL_TREE;

/// These have no single value, so their references stay in the text until it is used.
pub const LATE: [&str; 3] = ["CONFIG", "PLATFORM", "VIRTUAL_TREE"];

/// These follow from a project's header. In a configuration file their references stay in the text.
pub const OF_PROJECT: [&str; 6] = [
    "TARGET_TYPE",
    "ROOT_TO_PROJDIR",
    "PROJNAME",
    "PROJIDENT",
    "TGT_EXTENSION",
    "PROJDIR_TO_ROOT",
];

/// These mean something only in the command of a generating rule. A variable may hold them, so
/// that several rules can share a part of their commands.
const OF_COMMAND: [&str; 8] = [
    "INPUT", "INPUTS", "OUTPUT", "OUTPUTS", "DEPFILE", "CC", "CXX", "CPPFLAGS",
];

pub type Values = IndexMap<String, String, rustc_hash::FxBuildHasher>;

#[derive(Clone, Default)]
pub struct Variables<'a> {
    /// Those of the configuration file; `None` while that file itself is read.
    inherited: Option<&'a Values>,
    pub own: Values,
    /// The facts so far, each with its position in a variant. Their references stay in the text too.
    pub facts: indexmap::IndexSet<String, rustc_hash::FxBuildHasher>,
    produced: Cell<usize>,
}

/// The first `$(name)`: the text before it, the name, and the text after it.
pub fn first_reference(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('$').find_map(|(at, _)| {
        let rest = text[at + 1..].strip_prefix('(')?;
        let length = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')?;
        let after = rest[length..].strip_prefix(')').filter(|_| length > 0)?;
        Some((&text[..at], &rest[..length], after))
    })
}

impl<'a> Variables<'a> {
    pub fn inheriting(values: &'a Values) -> Self {
        Self {
            inherited: Some(values),
            ..Self::default()
        }
    }

    pub fn set(&mut self, name: &str, value: impl Into<String>) {
        self.own.insert(name.to_owned(), value.into());
    }

    /// Substitutes, leaving only the [`LATE`] variables and IDE macros.
    pub fn expand<'t>(&self, text: &'t str, place: &Place) -> Result<Cow<'t, str>> {
        self.substitute(text, place, &|_| false)
    }

    /// For the value of a variable.
    pub fn expand_value<'t>(&self, value: &'t Literal) -> Result<Cow<'t, str>> {
        self.substitute(&value.text, &value.place, &|name| {
            OF_COMMAND.contains(&name)
        })
    }

    /// Also leaves `$(pwd)` and its like to the shell, unless it looks like a misspelt variable.
    pub fn expand_command<'t>(&self, command: &'t Literal) -> Result<Cow<'t, str>> {
        self.substitute(&command.text, &command.place, &|name| {
            !name.contains(|c: char| c.is_ascii_uppercase())
                && nearest(name, self.names()).is_none()
        })
    }

    /// For text that is the same in every configuration.
    pub fn expand_fully<'t>(&self, literal: &'t Literal) -> Result<Cow<'t, str>> {
        let text = self.expand(&literal.text, &literal.place)?;
        refuse_control_characters(&text, &literal.place)?;
        let Some((_, name, _)) = first_reference(&text) else {
            return Ok(text);
        };
        Err(Diagnostic::error(format!("`$({name})` has no value here"))
            .at(&literal.place)
            .help("it can be used in switches, events and `general` settings"))
    }

    pub fn logical_path(&self, literal: &Literal) -> Result<LogicalPath> {
        let text = self.expand_fully(literal)?;
        let error = |message: &str| Diagnostic::error(message).at(&literal.place);
        if xcpp_tree::paths::is_absolute(&text) || text.ends_with('/') {
            return Err(
                error("a logical path cannot be absolute or end with a slash")
                    .help(format!("write \"{}\"", text.trim_matches('/'))),
            );
        }
        LogicalPath::new(&text).ok_or_else(|| {
            error("this path leads out of the virtual tree")
                .help("a logical path starts at the root of the tree")
        })
    }

    fn substitute<'t>(
        &self,
        text: &'t str,
        place: &Place,
        is_foreign: &dyn Fn(&str) -> bool,
    ) -> Result<Cow<'t, str>> {
        if !text.contains('$') {
            return Ok(text.into());
        }
        let (mut result, mut rest) = (String::new(), text);
        while let Some((before, name, after)) = first_reference(rest) {
            result.push_str(before);
            match self.value(name) {
                Some(value) => {
                    let is_unbound = |held: &&str| {
                        OF_COMMAND.contains(held)
                            && !is_foreign(held)
                            && self
                                .value(held)
                                .is_none_or(|bound| bound != format!("$({held})"))
                    };
                    if let Some(held) = references(&value)
                        .find(is_unbound)
                        .filter(|_| self.own.contains_key(name))
                    {
                        return Err(self
                            .unknown(held, place)
                            .note(format!("`${name}` refers to it")));
                    }
                    result.push_str(&value)
                }
                None if self.stays(name) || is_foreign(name) => result.extend(["$(", name, ")"]),
                None => return Err(self.unknown(name, place)),
            }
            self.check_length(result.len(), place)?;
            rest = after;
        }
        self.produced.set(self.produced.get() + result.len());
        Ok((result + rest).into())
    }

    /// Whether [`for_variant`](Self::for_variant) has anything to do.
    pub fn depends_on_configuration(&self, text: &str) -> bool {
        references(text)
            .any(|name| matches!(name, "CONFIG" | "PLATFORM") || self.facts.contains(name))
    }

    /// Fills in `$(CONFIG)`, `$(PLATFORM)` and the facts.
    pub fn for_variant(&self, text: &str, variant: &Variant, place: &Place) -> Result<String> {
        let configuration = &variant.configuration;
        // Together they are the configuration's directory, which each flavor has to itself.
        let flavored = configuration
            .flavor
            .as_ref()
            .map(|_| text.replace("$(PLATFORM)/$(CONFIG)", &configuration.directory()));
        let (mut rest, mut text) = (flavored.as_deref().unwrap_or(text), String::new());
        while let Some((before, name, after)) = first_reference(rest) {
            text.push_str(before);
            match (name, self.facts.get_index_of(name)) {
                ("CONFIG", _) => text.push_str(&configuration.name),
                ("PLATFORM", _) => text.push_str(&configuration.platform),
                (_, Some(position)) => text.push_str(
                    variant
                        .facts
                        .get(position)
                        .map_or("0", |fact| fact.value.text()),
                ),
                (_, None) => text.extend(["$(", name, ")"]),
            }
            self.check_length(text.len(), place)?;
            rest = after;
        }
        text.push_str(rest);
        self.produced.set(self.produced.get() + text.len());
        Ok(text)
    }

    fn check_length(&self, length: usize, place: &Place) -> Result<()> {
        if length <= MAX_STRING && self.produced.get() + length <= MAX_TOTAL {
            return Ok(());
        }
        let (string, total) = (MAX_STRING >> 20, MAX_TOTAL >> 20);
        Err(Diagnostic::error("variables expand to too much text")
            .at(place)
            .note(format!(
                "the limit is {string} MiB a string and {total} MiB a file"
            )))
    }

    /// Both steps at once.
    pub fn expand_for(&self, literal: &Literal, variant: &Variant) -> Result<String> {
        self.for_variant(
            &self.expand(&literal.text, &literal.place)?,
            variant,
            &literal.place,
        )
    }

    /// `None` also for a name whose value depends on the configuration.
    pub fn value(&self, name: &str) -> Option<Cow<'_, str>> {
        if (LATE.contains(&name) && self.inherited.is_some()) || self.facts.contains(name) {
            return None;
        }
        if let Some(value) = self.own.get(name) {
            return Some(value.into());
        }
        let mut value = Cow::from(self.inherited?.get(name)?);
        for name in OF_PROJECT {
            if let Some(known) = self.own.get(name).filter(|_| value.contains(name)) {
                value = value.replace(&format!("$({name})"), known).into();
            }
        }
        Some(value)
    }

    fn stays(&self, name: &str) -> bool {
        LATE.contains(&name)
            || (self.inherited.is_none() && OF_PROJECT.contains(&name))
            || is_ide_macro(name)
            || self.facts.contains(name)
    }

    /// For suggestions.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let inherited = self.inherited.into_iter().flat_map(Values::keys);
        let defined = self.own.keys().chain(inherited).chain(&self.facts);
        defined.map(String::as_str).chain(LATE)
    }

    fn unknown(&self, name: &str, place: &Place) -> Diagnostic {
        let error = Diagnostic::error(format!("the variable `{name}` is not defined")).at(place);
        match nearest(name, self.names()) {
            Some(found) => error.help(format!("did you mean `{found}`?")),
            None => error.help(format!(
                "set it with `${name} = \"...\"` or with `-D {name}=...`"
            )),
        }
    }
}

/// The name in each `$(name)`.
pub fn references(text: &str) -> impl Iterator<Item = &str> {
    let found = std::iter::successors(first_reference(text), |(_, _, after)| {
        first_reference(after)
    });
    found.map(|(_, name, _)| name)
}
