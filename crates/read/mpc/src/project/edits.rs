//! Changes to template variables, from `specific` blocks and `-value_template`.

use super::Project;
use super::operators::Change;
use crate::text::words;
use crate::{Assignment, Operator};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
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

/// One change to a template variable.
#[derive(Clone)]
pub struct Edit {
    operator: Operator,
    text: String,
    words: Vec<String>,
    /// The keyword that the edit was written for, as [`Project::rule_of_keyword`] takes it.
    pub keyword: Option<String>,
}

impl Edit {
    fn new(operator: Operator, text: String) -> Self {
        Self {
            operator,
            words: words(&text).into_iter().map(Cow::into_owned).collect(),
            text,
            keyword: None,
        }
    }

    /// The result of all the edits. `None` is an undefined variable.
    pub fn apply<'a>(edits: &'a [Self], value: Option<Value<'a>>) -> Option<Value<'a>> {
        edits.iter().fold(value, |value, edit| edit.apply_to(value))
    }

    fn apply_to<'a>(&'a self, value: Option<Value<'a>>) -> Option<Value<'a>> {
        let own = || self.words.iter().map(|word| Cow::from(word.as_str()));
        let others = |value: Value<'a>| {
            let mut words = value.into_words();
            words.retain(|word| !self.words.iter().any(|own| own == word));
            words
        };
        match (self.operator, value) {
            (Operator::Set, _) => (!self.text.is_empty()).then(|| Value::List(own().collect())),
            (Operator::Add, None) => Some(Value::Text([" ", &self.text].concat().into())),
            (Operator::Add, Some(Value::Text(text))) => {
                Some(Value::Text([&text, " ", &self.text].concat().into()))
            }
            (Operator::Add, Some(list)) => {
                Some(Value::List(others(list).into_iter().chain(own()).collect()))
            }
            (Operator::Subtract, value) => value.map(|value| Value::List(others(value))),
        }
    }
}

/// The edits of one name, of which those of the command line come last.
#[derive(Clone, Default)]
struct EditList {
    edits: Vec<Edit>,
    from_command_line: usize,
}

impl EditList {
    fn add(&mut self, edit: Edit) {
        let position = self.edits.len() - self.from_command_line;
        self.edits.insert(position, edit);
    }
}

/// In its scope, the edits of `scope::name` are used instead of those of `name`. So they start as
/// a copy of those, and get the later ones too.
#[derive(Default)]
pub(super) struct Edits {
    by_name: IndexMap<String, EditList, FxBuildHasher>,
    /// For each name, the positions in `by_name` of the same name with a scope.
    in_scopes: FxHashMap<String, Vec<usize>>,
}

impl Edits {
    fn list(&mut self, name: &str) -> &mut EditList {
        let position = self.by_name.get_index_of(name).unwrap_or_else(|| {
            let mut list = EditList::default();
            if let Some((_, plain)) = name.rsplit_once("::") {
                list = self.by_name.get(plain).cloned().unwrap_or_default();
                let positions = self.in_scopes.entry(plain.to_owned()).or_default();
                positions.push(self.by_name.len());
            }
            self.by_name.insert_full(name.to_owned(), list).0
        });
        &mut self.by_name[position]
    }

    fn add_in_scopes(&mut self, name: &str, edit: &Edit, is_wanted: fn(&EditList) -> bool) {
        for &position in self.in_scopes.get(name).into_iter().flatten() {
            let list = &mut self.by_name[position];
            if is_wanted(list) {
                list.add(edit.clone());
            }
        }
    }
}

impl Project<'_> {
    /// The edits of each template variable. A name is in lower case, and may be `scope::name`.
    pub fn template_edits(&self) -> impl Iterator<Item = (&str, &[Edit])> {
        (self.edits.by_name.iter()).map(|(name, list)| (name.as_str(), list.edits.as_slice()))
    }

    /// The words of a template variable that no template input has set, not yet expanded.
    pub fn template_words(&self, name: &str) -> Vec<Cow<'_, str>> {
        let list = self.edits.by_name.get(&name.to_ascii_lowercase());
        let value = list.and_then(|list| Edit::apply(&list.edits, Some(Value::List(Vec::new()))));
        value.map(Value::into_words).unwrap_or_default()
    }

    /// Takes the `-value_template` options.
    pub(super) fn add_command_line_edits(&mut self, assignments: &[Assignment]) {
        // With all names entered first, no scope starts with a copy of another option.
        for assignment in assignments {
            self.edits.list(&assignment.name);
        }
        for assignment in assignments {
            let list = self.edits.list(&assignment.name);
            (list.edits).push(Edit::new(assignment.operator, assignment.value.clone()));
            list.from_command_line += 1;
        }
    }

    /// An assignment in `specific` to a name that is no keyword, or that has a scope.
    pub(super) fn edit_template_variable(&mut self, assignment: &Assignment) {
        let name = &assignment.name;
        let edit = Edit::new(assignment.operator, self.fill_in_value(&assignment.value));
        match name.rsplit_once("::") {
            Some((scope, keyword)) if self.is_keyword(keyword) => {
                self.edit_keyword(scope, keyword, edit)
            }
            _ => {
                // MPC stops passing edits on to a scope that has any from the command line.
                (self.edits).add_in_scopes(name, &edit, |list| list.from_command_line == 0);
                self.edits.list(name).add(edit);
            }
        }
    }

    /// The scope starts from the value that the keyword has now.
    fn edit_keyword(&mut self, scope: &str, keyword: &str, edit: Edit) {
        let name = match self.declared.get(keyword).and_then(|k| k.changed_setting()) {
            Some(setting) => format!("{scope}::custom_type->{setting}"),
            None => format!("{scope}::{keyword}"),
        };
        let start = self
            .variable(keyword)
            .filter(|_| !self.edits.by_name.contains_key(&name));
        let start = start.map(|value| Edit::new(Operator::Set, self.fill_in_value(value)));
        // The command line names a rule's keyword, and not the setting that it stands for.
        if !name.ends_with(&format!("::{keyword}")) && !self.edits.by_name.contains_key(&name) {
            let of_keyword = self.edits.by_name.get(keyword).cloned().unwrap_or_default();
            let list = self.edits.list(&name);
            list.edits.extend(of_keyword.edits);
            list.from_command_line += of_keyword.from_command_line;
        }
        let list = self.edits.list(&name);
        for edit in start.into_iter().chain([edit]) {
            list.add(Edit {
                keyword: Some(keyword.to_owned()),
                ..edit
            });
        }
    }

    /// Repeats the change of a keyword in each scope that has changed it before.
    pub(super) fn pass_on_to_scopes(&mut self, change: Change) {
        if self.edits.in_scopes.contains_key(change.name)
            && let Some(text) = self.effective_text(change)
        {
            let edit = Edit::new(change.operator, self.fill_in_value(&text));
            self.edits.add_in_scopes(change.name, &edit, |_| true);
        }
    }
}
