//! The values of names with `->`.

use super::{Renderer, Value};
use crate::symbol::Name;
use crate::template::Member;
use xcpp_mpc::Invocation;

impl<'a> Renderer<'a> {
    pub(super) fn member(&mut self, member: &Member) -> Option<Value<'a>> {
        match member {
            Member::Rule(field) => self.rule_field(field),
            Member::Input(field) => self.input_field(*field),
            Member::Command(field) => self.command_field(*field),
            Member::Group(group, tag, field) => {
                let group = self.word(group)?;
                self.group_field(tag, group, *field)
            }
            Member::FeatureValue(feature) => {
                let feature = self.word(feature)?;
                Some(self.project.setup().features.is_on(feature).into())
            }
            Member::OfWord { word, list, field } => {
                let word = self.word(word)?;
                match self.project.component(list) {
                    Some(files) if files.is_custom() => None,
                    Some(files) => {
                        // Only `make` and its kin have a name for the object file.
                        let is_make = self.project.target().properties.contains(&"make");
                        let outputs = ["$@".to_owned()];
                        let run = Invocation {
                            input: Some(word),
                            outputs: is_make.then_some(&outputs),
                        };
                        let setting = files.rule_setting(field)?;
                        self.filled_in(files, setting, run).map(Value::Text)
                    }
                    // Words have attributes only in a variable that the project changes.
                    None if !self.edits.of_variable(list).general.is_empty() => {
                        attribute(word, field).map(Value::Text)
                    }
                    None => None,
                }
            }
        }
    }

    pub(super) fn word(&mut self, name: &Name) -> Option<&'a str> {
        self.lookup(name).map(|value| self.joined(value))
    }
}

/// A part of `word:name=value,name=value`. `_default` is the word itself.
fn attribute<'w>(text: &'w str, name: &str) -> Option<&'w str> {
    let (word, attributes) = text.split_once(':').unwrap_or((text, ""));
    if name == "_default" {
        return Some(word);
    }
    (attributes.rsplit(',')).find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
}
