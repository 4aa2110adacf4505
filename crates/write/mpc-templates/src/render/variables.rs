//! The values of template variables.
//!
//! The first of these that has a value for a name gives it, after the project's edits:
//!
//! 1. the scopes that the running loops are in, innermost first
//! 2. the template input, or the edits by themselves
//! 3. the running loops
//! 4. the project's keyword, `set`, or what follows from the project
//!
//! The second and the fourth seldom change, so they are worked out once for each name.

use super::edits::VariableEdits;
use super::{List, Renderer, Value, computed};
use crate::symbol::Name;
use rustc_hash::FxHashMap;
use xcpp_mpc::{Edit, Project};

/// In a project that is only a static library, a scope that sets one of these gets the true value.
const KINDS_OF_TARGET: [&str; 4] = [
    "type_is_static",
    "type_is_dynamic",
    "type_is_binary",
    "need_staticflags",
];

#[derive(Default)]
pub(super) struct Variables<'a> {
    /// For each symbol that has come up, where it is in `known`.
    positions: Vec<Option<u32>>,
    known: Vec<Variable<'a>>,
    /// Memos from an earlier generation are out of date.
    generation: u64,
    /// What each text with a `$` has become in this generation.
    pub expansions: FxHashMap<&'a str, &'a str>,
}

struct Variable<'a> {
    edits: VariableEdits<'a>,
    input: Option<List<'a>>,
    /// The project's value, if that follows the words from elsewhere and is not hidden by them.
    addition: Option<&'a str>,
    overrules_scopes: bool,
    /// From `set`.
    assigned: Option<&'a str>,
    default: Option<&'a str>,
    from_input: Option<Memo<'a>>,
    from_project: Option<Memo<'a>>,
}

#[derive(Clone, Copy)]
struct Memo<'a> {
    generation: u64,
    value: Option<Value<'a>>,
}

impl<'a> Variables<'a> {
    /// Has all values worked out anew.
    pub fn forget(&mut self) {
        self.generation += 1;
        self.expansions.clear();
    }

    fn memo(&self, value: Option<Value<'a>>) -> Option<Memo<'a>> {
        let generation = self.generation;
        Some(Memo { generation, value })
    }

    fn valid(&self, memo: Option<Memo<'a>>) -> Option<Memo<'a>> {
        memo.filter(|memo| memo.generation == self.generation)
    }
}

impl<'a> Renderer<'a> {
    /// What a name stands for at this point of the template, or `None` if it has no value.
    pub(super) fn lookup(&mut self, name: &Name) -> Option<Value<'a>> {
        let position = self.position_of(name);
        let edits = self.in_force(self.variables.known[position].edits);
        (self.value_in_scopes(name, position, edits))
            .or_else(|| self.value_in_input(name, position, edits))
            .or_else(|| self.value_in_loops(name, position, edits))
            .or_else(|| self.value_in_project(name, position, edits))
    }

    /// What `<%name%>` writes.
    pub(super) fn text(&mut self, name: &Name) -> &'a str {
        let value = self.lookup(name).or_else(|| self.default_of(name));
        value.map_or("", |value| self.joined(value))
    }

    /// Takes note of the default in `<%name(default)%>`. The first one stays.
    pub(super) fn set_default(&mut self, name: &Name, default: &str) {
        let position = self.position_of(name);
        let known = &mut self.variables.known[position].default;
        known.get_or_insert_with(|| self.arena.alloc_str(default));
    }

    /// Carries out `<%set(name, value)%>`.
    pub(super) fn set(&mut self, name: &Name, value: &str) {
        let position = self.position_of(name);
        let variable = &mut self.variables.known[position];
        variable.assigned = Some(self.arena.alloc_str(value));
        variable.from_project = None;
    }

    fn position_of(&mut self, name: &Name) -> usize {
        match self.variables.positions.get(name.symbol.index()) {
            Some(Some(position)) => *position as usize,
            _ => self.introduce(name),
        }
    }

    /// Finds out all that takes the text of a name.
    #[cold]
    fn introduce(&mut self, name: &Name) -> usize {
        let (project, text) = (self.project, name.text.as_str());
        let (positions, known) = (&mut self.variables.positions, &mut self.variables.known);
        if positions.len() <= name.symbol.index() {
            positions.resize(name.symbol.index() + 1, None);
        }
        positions[name.symbol.index()] = Some(known.len() as u32);
        known.push(Variable {
            edits: self.edits.of_variable(text),
            input: self.inputs.value(text),
            addition: (project.variable(text)).filter(|_| Project::extends_template_input(text)),
            overrules_scopes: KINDS_OF_TARGET.contains(&text) && computed::is_static_only(project),
            assigned: None,
            default: None,
            from_input: None,
            from_project: None,
        });
        known.len() - 1
    }

    fn value_in_scopes(
        &mut self,
        name: &Name,
        position: usize,
        edits: &'a [Edit],
    ) -> Option<Value<'a>> {
        let variable = &self.variables.known[position];
        let value = self.loops.scopes().find_map(|(scope, for_all)| {
            let words = Value::List(scope.value(name.symbol)?);
            // The value's own scope edits it first, whichever scope the template is in.
            let own_edits = variable.edits.for_scope(&scope.key).unwrap_or(for_all);
            let value = if variable.overrules_scopes {
                self.compute(&name.text)
            } else {
                self.edited(own_edits, words)
            };
            self.extended(edits, value?, position)
        })?;
        Some(self.resolved(value))
    }

    fn value_in_loops(
        &mut self,
        name: &Name,
        position: usize,
        edits: &'a [Edit],
    ) -> Option<Value<'a>> {
        let value = self.extended(edits, self.loop_value(name.symbol)?, position)?;
        Some(self.resolved(value))
    }

    fn value_in_input(
        &mut self,
        name: &Name,
        position: usize,
        edits: &'a [Edit],
    ) -> Option<Value<'a>> {
        let variable = &self.variables.known[position];
        if variable.input.is_none() && variable.edits.is_empty() {
            return None;
        }
        // The edits of a member can differ from rule to rule.
        if let (Some(memo), None) = (self.variables.valid(variable.from_input), &name.member) {
            return memo.value;
        }
        let value = match variable.input {
            Some(words) => self.extended(edits, Value::List(words), position),
            None => self.made_by(edits),
        };
        let value = value.map(|value| self.resolved(value));
        self.variables.known[position].from_input = self.variables.memo(value);
        value
    }

    fn value_in_project(
        &mut self,
        name: &Name,
        position: usize,
        edits: &'a [Edit],
    ) -> Option<Value<'a>> {
        let variable = &self.variables.known[position];
        if let Some(memo) = self.variables.valid(variable.from_project) {
            return memo.value;
        }
        let assigned = variable.assigned.map(Value::Text);
        if let Some(member) = &name.member {
            let value = assigned.or_else(|| self.member(member))?;
            return self.finished(edits, value);
        }
        let keyword = match name.text.as_str() {
            "project_file" => Some(self.output_name),
            "install" => self.project.variable("exeout"),
            keyword => self.project.variable(keyword),
        };
        let value = (keyword.map(Value::Text).or(assigned))
            .or_else(|| self.compute(&name.text))
            .and_then(|value| self.finished(edits, value));
        self.variables.known[position].from_project = self.variables.memo(value);
        value
    }

    /// Edits can change a default, but not make it undefined.
    fn default_of(&mut self, name: &Name) -> Option<Value<'a>> {
        let position = self.position_of(name);
        let variable = &self.variables.known[position];
        let default = Value::Text(variable.default?);
        let edited = self.edited(self.in_force(variable.edits), default);
        Some(self.resolved(edited.unwrap_or(default)))
    }

    /// The edited value, and then the project's own words, which the edits do not reach.
    fn extended(&self, edits: &'a [Edit], value: Value<'a>, position: usize) -> Option<Value<'a>> {
        let value = self.edited(edits, value);
        let Some(addition) = self.variables.known[position].addition else {
            return value;
        };
        let parts = value.into_iter().chain([Value::Text(addition)]);
        let words = parts.flat_map(|part| self.split(part)).map(|word| &**word);
        Some(Value::List(self.list(Vec::from_iter(words))))
    }

    fn finished(&mut self, edits: &'a [Edit], value: Value<'a>) -> Option<Value<'a>> {
        Some(self.resolved(self.edited(edits, value)?))
    }
}
