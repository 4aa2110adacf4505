//! Changes to template variables, from `specific` blocks and `-value_template`.

use super::Project;
use crate::text::words;
use crate::{Assignment, Operator};
use std::borrow::Cow;

/// The value of a template variable. Text and a list of one word differ under `+=`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    Text(Cow<'a, str>),
    List(Vec<Cow<'a, str>>),
}

impl<'a> Value<'a> {
    pub fn into_words(self) -> Vec<Cow<'a, str>> {
        match self {
            Self::List(words) => words,
            Self::Text(text) => Vec::from_iter(words(&text).iter().map(|w| w.to_string().into())),
        }
    }
}

#[derive(Clone)]
pub struct Edit {
    operator: Operator,
    text: String,
    /// Those come last, whatever projects say.
    is_from_command_line: bool,
    /// The unscoped name whose later changes apply here too.
    pub follows: Option<String>,
}

impl Edit {
    /// The result of all the edits. `None` is an undefined variable.
    pub fn apply<'a>(edits: &'a [Self], value: Option<Value<'a>>) -> Option<Value<'a>> {
        edits.iter().fold(value, |value, edit| {
            let given = words(&edit.text);
            let without_given = |value: Value<'a>| {
                let mut words = value.into_words();
                words.retain(|word| !given.contains(word));
                words
            };
            match (edit.operator, value) {
                (Operator::Set, _) => (!given.is_empty()).then_some(Value::List(given)),
                (Operator::Add, Some(list @ Value::List(_))) => {
                    Some(Value::List([without_given(list), given].concat()))
                }
                (Operator::Add, Some(Value::Text(text))) => {
                    Some(Value::Text(format!("{text} {}", edit.text).into()))
                }
                (Operator::Add, None) => Some(Value::Text(format!(" {}", edit.text).into())),
                (Operator::Subtract, value) => value.map(|value| {
                    let kept = without_given(value).into_iter();
                    Value::List(kept.filter(|word| !word.is_empty()).collect())
                }),
            }
        })
    }
}

impl Project<'_> {
    /// The edits of each template variable. A name is in lower case, and may be `scope::name`.
    pub fn template_edits(&self) -> impl Iterator<Item = (&str, &[Edit])> {
        self.edits
            .iter()
            .map(|(name, edits)| (name.as_str(), edits.as_slice()))
    }

    /// The words of a template variable that no template input has set, not yet expanded.
    pub fn template_words(&self, name: &str) -> Vec<Cow<'_, str>> {
        let edits = self.edits.get(name).map_or(&[][..], Vec::as_slice);
        Edit::apply(edits, Some(Value::List(Vec::new()))).map_or(Vec::new(), Value::into_words)
    }

    pub(super) fn add_command_line_edits(&mut self, assignments: &[Assignment]) {
        for assignment in assignments {
            self.edits
                .entry(assignment.name.clone())
                .or_default()
                .push(Edit {
                    operator: assignment.operator,
                    text: assignment.value.clone(),
                    is_from_command_line: true,
                    follows: None,
                });
        }
    }

    pub(super) fn edit_template_variable(&mut self, assignment: &Assignment) {
        let mut key = assignment.name.clone();
        let mut follows = None;
        if let Some((scope, name)) = assignment.name.rsplit_once("::") {
            if let Some(alias) = self.alias(name) {
                key = format!("{scope}::custom_type->{}", alias.setting);
                follows = Some(assignment.name.clone());
            }
            if !self.edits.contains_key(&key) {
                // The scoped variable starts as a copy of the unscoped one.
                follows = Some(name.to_owned());
                let start = self
                    .variable(name)
                    .map(|v| self.edit(Operator::Set, v, &follows));
                let earlier = self.edits.get(name).into_iter().flatten().cloned();
                self.edits
                    .insert(key.clone(), start.into_iter().chain(earlier).collect());
            }
        } else {
            follows = Some(key.clone());
        }
        let edit = self.edit(assignment.operator, &assignment.value, &follows);
        if self.insert_edit(&key, edit.clone()) && !key.contains("::") {
            for (other, edits) in &mut self.edits {
                if *other != key && edits.iter().any(|known| known.follows == follows) {
                    edits.push(edit.clone());
                }
            }
        }
    }

    /// Repeats an assignment to a keyword for each `scope::keyword` that exists.
    pub(super) fn follow_in_scoped_edits(&mut self, name: &str, operator: Operator, value: &str) {
        let is_scoped = |key: &&String| key.strip_suffix(name).is_some_and(|s| s.ends_with("::"));
        for key in Vec::from_iter(self.edits.keys().filter(is_scoped).cloned()) {
            self.insert_edit(&key, self.edit(operator, value, &None));
        }
    }

    fn edit(&self, operator: Operator, value: &str, follows: &Option<String>) -> Edit {
        Edit {
            operator,
            text: self.fill_in_value(value),
            is_from_command_line: false,
            follows: follows.clone(),
        }
    }

    /// Says whether the edit came last.
    fn insert_edit(&mut self, key: &str, edit: Edit) -> bool {
        let edits = self.edits.entry(key.to_owned()).or_default();
        let position = edits.iter().position(|edit| edit.is_from_command_line);
        edits.insert(position.unwrap_or(edits.len()), edit);
        position.is_none()
    }
}
