//! What all files of a run see.

use crate::literal;
use crate::portable::Portable;
use crate::scope::{Macro, Table};
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use xcpp_source::Place;

/// The global macros, the `@$` variables and the import path. Cheap to clone.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(into = "Portable", try_from = "Portable")]
pub struct Environment {
    pub(crate) globals: Arc<Table>,
    variables: Arc<Variables>,
    pub(crate) import_path: Arc<Vec<Utf8PathBuf>>,
}

#[derive(Clone, Default)]
struct Variables {
    values: FxHashMap<String, String>,
    places: FxHashMap<String, Place>,
    bytes: usize,
}

impl Environment {
    /// Defines a global macro that emits `text` as it is.
    pub fn define_text(&mut self, name: &str, text: &str) {
        self.predefine(name, text.to_owned(), true);
    }

    /// Defines a global macro that emits `value` as a quoted literal.
    pub fn define_literal(&mut self, name: &str, value: &str) {
        self.predefine(name, literal::quote(value), true);
    }

    /// Keeps a macro of the two kinds above out of `@macros`, because no user asked for it.
    pub fn unlist(&mut self, name: &str) {
        if let Some(Macro::Predefined { text, .. }) = self.globals.get(name).map(|found| &**found) {
            self.predefine(name, text.clone(), false);
        }
    }

    fn predefine(&mut self, name: &str, text: String, is_listed: bool) {
        self.define(name, Macro::Predefined { text, is_listed });
    }

    pub(crate) fn define(&mut self, name: &str, definition: Macro) {
        Arc::make_mut(&mut self.globals).insert(name.into(), Arc::new(definition));
    }

    /// Sets an `@$` variable.
    pub fn set_variable(&mut self, name: &str, value: &str) {
        self.set_variable_at(name, value, None);
    }

    pub(crate) fn set_variable_at(&mut self, name: &str, value: &str, place: Option<Place>) {
        let variables = Arc::make_mut(&mut self.variables);
        match place {
            Some(place) => variables.places.insert(name.to_owned(), place),
            None => variables.places.remove(name),
        };
        variables.bytes += name.len() + value.len();
        if let Some(old) = variables.values.insert(name.to_owned(), value.to_owned()) {
            variables.bytes -= name.len() + old.len();
        }
    }

    /// The value of an `@$` variable.
    pub fn variable(&self, name: &str) -> Option<&str> {
        self.variables.values.get(name).map(String::as_str)
    }

    /// The value of the configuration file's `$name`, as the literal that its macro emits.
    pub(crate) fn configured(&self, name: &str) -> Option<&str> {
        match &**self.globals.get(&format!("_{name}_"))? {
            Macro::Predefined { text, .. } => Some(text),
            _ => None,
        }
    }

    /// Where a file gave an `@$` variable its value.
    pub fn place_of_variable(&self, name: &str) -> Option<&Place> {
        self.variables.places.get(name)
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = (&String, &String)> {
        self.variables.values.iter()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.globals.bytes() + self.variables.bytes
    }

    /// Whether a file that reads only the named variables is sure to expand the same way in both.
    pub(crate) fn is_same_as<'a>(
        &self,
        other: &Self,
        mut names: impl Iterator<Item = &'a String>,
    ) -> bool {
        Table::is_same(&self.globals, &other.globals)
            && names.all(|name| self.variable(name) == other.variable(name))
            && self.import_path == other.import_path
    }
}
