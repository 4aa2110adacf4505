//! Command lines as the properties of a tool.

use crate::format::{Format, Syntax};
use crate::outline::Word;
use crate::text::command_word;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use xcpp_switches::{Argument, Properties, SwitchDef};

pub const ADDITIONAL_OPTIONS: &str = "AdditionalOptions";
pub const LIBRARIES: &str = "AdditionalDependencies";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Single(String),
    /// Added to the list that is inherited.
    Added(Vec<String>),
    /// Used in place of the list that is inherited.
    Replaced(Vec<String>),
    /// As if the project had not set it.
    Cleared,
}

/// Properties in the order of their switches.
#[derive(Default)]
pub struct Sheet(pub IndexMap<&'static str, Value, FxBuildHasher>);

impl Sheet {
    pub fn new(words: &[Word], format: Format, is_librarian: bool) -> Self {
        let mut sheet = Self::default();
        for word in words {
            let is_set = match word {
                Word::Known(def, argument) => {
                    let properties = match is_librarian {
                        true => def.librarian_properties(format.version),
                        false => def.properties(format.version),
                    };
                    properties.is_some_and(|p| sheet.set(def, p, argument.as_deref(), format))
                }
                Word::Library(name) => {
                    sheet.add(LIBRARIES, name.clone());
                    true
                }
                Word::Unknown(_) => false,
            };
            if !is_set {
                sheet.add(ADDITIONAL_OPTIONS, command_word(word));
            }
        }
        sheet
    }

    /// Returns false, and sets nothing, if the properties cannot hold the argument.
    fn set(
        &mut self,
        def: &SwitchDef,
        properties: Properties,
        argument: Option<&str>,
        format: Format,
    ) -> bool {
        let is_vcproj = format.syntax() == Syntax::Vcproj;
        let is_list = def.argument == Argument::List;
        match (argument, properties.argument) {
            (Some(_), None) => return false,
            // A .vcproj file has no way to escape the separators of a list.
            (Some(text), _) if is_list && is_vcproj && text.contains([';', ',']) => return false,
            _ => {}
        }
        if let Some((name, value)) = properties.fixed {
            self.0.insert(name, Value::Single(value.to_owned()));
        }
        let (Some(argument), Some(name)) = (argument, properties.argument) else {
            return true;
        };
        if is_list {
            self.add(name, argument.to_owned());
        } else if let Some(second) = properties.after_comma {
            for (name, size) in [name, second].into_iter().zip(argument.splitn(2, ',')) {
                self.0.insert(name, Value::Single(decimal(size)));
            }
        } else if name == "Culture" {
            let Ok(language) = u16::from_str_radix(without_0x(argument).unwrap_or(argument), 16)
            else {
                return false;
            };
            let text = if is_vcproj {
                language.to_string()
            } else {
                format!("{language:#06x}")
            };
            self.0.insert(name, Value::Single(text));
        } else {
            self.0.insert(name, Value::Single(argument.to_owned()));
        }
        true
    }

    fn add(&mut self, name: &'static str, entry: String) {
        if let Value::Added(list) = self.0.entry(name).or_insert(Value::Added(Vec::new())) {
            list.push(entry);
        }
    }

    pub fn single(&self, name: &str) -> Option<&str> {
        match self.0.get(name)? {
            Value::Single(text) => Some(text),
            _ => None,
        }
    }

    /// What a file must set to get these properties, when its project has `inherited`.
    pub fn changes_from(self, inherited: &Self) -> Self {
        let gone = inherited
            .0
            .iter()
            .filter(|(name, _)| !self.0.contains_key(*name));
        let gone: Vec<_> = gone
            .map(|(name, value)| match value {
                Value::Added(_) => (*name, Value::Replaced(Vec::new())),
                _ => (*name, Value::Cleared),
            })
            .collect();
        let changed = self.0.into_iter().filter_map(|(name, value)| {
            let change = match (value, inherited.0.get(name)) {
                (value, Some(old)) if value == *old => return None,
                (Value::Added(list), Some(Value::Added(old))) => {
                    match list.strip_prefix(&old[..]) {
                        Some(more) => Value::Added(more.to_vec()),
                        None => Value::Replaced(list),
                    }
                }
                (value, _) => value,
            };
            Some((name, change))
        });
        Self(changed.chain(gone).collect())
    }
}

fn without_0x(number: &str) -> Option<&str> {
    number.strip_prefix("0x").or(number.strip_prefix("0X"))
}

/// The property pages take sizes in decimal only.
fn decimal(size: &str) -> String {
    let value = without_0x(size).and_then(|digits| u64::from_str_radix(digits, 16).ok());
    value.map_or_else(|| size.to_owned(), |value| value.to_string())
}
