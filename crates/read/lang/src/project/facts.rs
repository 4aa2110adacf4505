//! What options, checks and packages have in common, and options themselves.

use super::Evaluator;
use crate::syntax::Literal;
use crate::syntax::facts::{OptionDefault, OptionEntry};
use crate::syntax::switches::Selector;
use crate::variables::{LATE, OF_PROJECT};
use xcpp_model::{Fact, FactKind, FactValue};
use xcpp_source::{Diagnostic, Place, Result};

/// In one project.
const MAX_FACTS: usize = 20_000;

/// The origin of a fact in a configuration that no selector of it has chosen.
const NOT_SELECTED: &str = "its selector, which does not hold";

/// A value that the user gave a fact.
pub(super) struct Given {
    pub text: String,
    pub origin: String,
    /// Where, if that is known.
    pub place: Option<Place>,
}

impl Given {
    /// `expected` says what would have been right.
    pub(super) fn refuse(&self, name: &Literal, expected: &str) -> Diagnostic {
        let error = Diagnostic::error(format!(
            "`{}` must be {expected}, not `{}`",
            name.text, self.text
        ));
        error
            .at(self.place.as_ref().unwrap_or(&name.place))
            .note(format!("the value comes from {}", self.origin))
    }

    pub(super) fn truth(&self, name: &Literal) -> Result<FactValue> {
        let truth = FactValue::parse_truth(&self.text).map(FactValue::Truth);
        truth.ok_or_else(|| self.refuse(name, "`true` or `false`"))
    }
}

impl Evaluator<'_> {
    /// Makes the name a fact, and returns its position in a variant. It is false until it is set.
    /// Several entries may declare one name, if no two of them have a variant among `chosen` in common.
    pub(super) fn declare_fact(
        &mut self,
        name: &Literal,
        kind: FactKind,
        help: &str,
        chosen: &[usize],
    ) -> Result<usize> {
        let text = name.text.as_str();
        let error = |message: String| Diagnostic::error(message).at(&name.place);
        if LATE.contains(&text) || OF_PROJECT.contains(&text) || self.is_other_term(text) {
            return Err(error(format!("`{text}` cannot name a fact"))
                .note("it is a predefined variable, or a term of selectors"));
        }
        if self.variables.facts.len() == MAX_FACTS {
            return Err(error(format!("more facts than the limit of {MAX_FACTS}")));
        }
        // It is no slip to give a value to a fact that this run does not ask for.
        self.names_for(text, None)
            .iter()
            .for_each(|name| self.context.settings.definitions.note_asked(name));
        let (position, is_new) = self.variables.facts.insert_full(text.to_owned());
        let fact = Fact {
            name: text.to_owned(),
            kind,
            value: FactValue::Truth(false),
            help: help.to_owned(),
            origin: NOT_SELECTED.to_owned(),
            place: name.place.clone(),
            trial: None,
        };
        for index in self.wanted_variants() {
            let facts = &mut self.project.variants[index].facts;
            facts.extend(is_new.then(|| fact.clone()));
            if chosen.contains(&index) {
                if facts[position].origin != NOT_SELECTED {
                    return Err(error(format!("`{text}` is declared twice"))
                        .note_at("the first is here", &facts[position].place));
                }
                facts[position] = Fact {
                    origin: String::new(),
                    ..fact.clone()
                };
            }
        }
        Ok(position)
    }

    pub(super) fn set_fact(
        &mut self,
        (variant, position): (usize, usize),
        value: FactValue,
        origin: &str,
    ) {
        let fact = &mut self.project.variants[variant].facts[position];
        (fact.value, fact.origin) = (value, origin.to_owned());
    }

    /// In a second run, gives a fact the value that it had in the first. Returns whether it did.
    pub(super) fn repeat_fact(&mut self, (variant, position): (usize, usize)) -> bool {
        let first = self
            .original
            .and_then(|original| original.variants[variant].facts.get(position));
        let first = first.filter(|fact| fact.origin != NOT_SELECTED);
        first
            .map(|fact| self.project.variants[variant].facts[position] = fact.clone())
            .is_some()
    }

    /// The variables that can set a fact, the most specific first. `None` stands for every variant.
    fn names_for(&self, name: &str, variant: Option<usize>) -> Vec<String> {
        let variants = self
            .project
            .variants
            .iter()
            .enumerate()
            .filter(|(index, _)| variant.is_none_or(|only| only == *index));
        let platforms = variants.map(|(_, variant)| &variant.configuration.platform);
        let qualified = [&self.project.name]
            .into_iter()
            .chain(platforms)
            .map(|qualifier| format!("{qualifier}.{name}"));
        qualified.chain([name.to_owned()]).collect()
    }

    /// The value that a variable gives a fact. A release has made its choices already.
    pub(super) fn given(&self, name: &Literal, variant: usize) -> Result<Option<Given>> {
        if let Some(text) = self.variables.own.get(&name.text) {
            return Ok(Some(Given {
                text: self.variables.for_variant(
                    text,
                    &self.project.variants[variant],
                    &name.place,
                )?,
                origin: format!("`${}` in the project", name.text),
                place: None,
            }));
        }
        let settings = self.context.settings;
        let names = self.names_for(&name.text, Some(variant));
        let of_command_line = names
            .iter()
            .find(|name| settings.definitions.place_of(name).is_some());
        let found =
            of_command_line.or_else(|| names.iter().find(|name| settings.variable(name).is_some()));
        Ok(found
            .filter(|_| self.project.prebuilt.is_none())
            .map(|name| Given {
                text: settings.variable(name).unwrap_or("").to_owned(),
                origin: if of_command_line.is_some() {
                    format!("`-D {name}`")
                } else {
                    format!("`${name}` in the configuration file")
                },
                place: settings.definitions.place_of(name).cloned(),
            }))
    }

    pub(super) fn add_options(
        &mut self,
        selector: &Selector,
        entries: &[OptionEntry],
    ) -> Result<()> {
        let chosen = self.select_wanted(selector)?;
        for OptionEntry {
            name,
            default,
            help,
        } in entries
        {
            // Expanded first, so that a default can be a variable of the same name.
            let default = match default {
                OptionDefault::Truth(truth) => FactValue::Truth(*truth),
                OptionDefault::Text(text) => {
                    FactValue::Text(self.variables.expand(&text.text, &text.place)?.into_owned())
                }
            };
            let position = self.declare_fact(
                name,
                FactKind::Option,
                help.as_ref().map_or("", |help| &help.text),
                &chosen,
            )?;
            for &index in &chosen {
                if self.repeat_fact((index, position)) {
                    continue;
                }
                let given = self.given(name, index)?;
                let value = match (&default, &given) {
                    (FactValue::Truth(_), Some(given)) => given.truth(name)?,
                    (FactValue::Truth(_), None) => default.clone(),
                    (FactValue::Text(_), Some(given)) => FactValue::Text(given.text.clone()),
                    (FactValue::Text(text), None) => FactValue::Text(self.variables.for_variant(
                        text,
                        &self.project.variants[index],
                        &name.place,
                    )?),
                };
                self.set_fact(
                    (index, position),
                    value,
                    given.as_ref().map_or("its default", |given| &given.origin),
                );
            }
        }
        Ok(())
    }
}
