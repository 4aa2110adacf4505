//! Where the value of a template variable comes from.
//!
//! The first of these decides: the scope that a loop is in, the template input, the project's
//! edits, a loop's variable, the project, what xcpp works out, and `owner->member`.

use super::{Renderer, Value};
use crate::inputs::Scope;
use crate::symbol::Name;
use std::cell::Cell;
use xcpp_mpc::{Edit, Project};

/// These describe the target, so a static-only project overrides what a configuration says.
const TARGET_KINDS: [&str; 4] = [
    "type_is_static",
    "need_staticflags",
    "type_is_dynamic",
    "type_is_binary",
];

/// What does not change about a name during loops.
#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    input: Option<Value<'a>>,
    edits: Option<&'a [Edit]>,
    /// By the name of the scope.
    scoped_edits: &'a [(&'a str, &'a [Edit])],
    variable: Option<&'a str>,
    /// `None` until it is first needed.
    pub computed: Option<Option<Value<'a>>>,
    default: Option<&'a str>,
    extends_input: bool,
    ignores_scopes: bool,
}

impl<'a> Renderer<'a> {
    pub(super) fn slot(&mut self, name: &Name) -> &mut Slot<'a> {
        let index = name.symbol.index();
        if index >= self.slots.len() {
            self.slots.resize(index + 256, None);
        }
        let (project, inputs, arena) = (self.project, self.inputs, self.arena);
        let output_name = self.output_name;
        self.slots[index].get_or_insert_with(|| {
            let name = name.text.as_str();
            // The name of a scope counts as set, but is no text to match against.
            let scope = || {
                Some(Value::List(
                    arena.alloc([inputs.scopes.get(name)?.name.as_str().into()]),
                ))
            };
            Slot {
                input: inputs
                    .values
                    .get(name)
                    .map(|words| Value::List(words))
                    .or_else(scope),
                edits: edits_named(project, name),
                scoped_edits: arena.alloc_slice_copy(&scoped_edits(project, name)),
                variable: match name {
                    "project_file" => Some(output_name),
                    "install" => project.variable("exeout"),
                    _ => project.variable(name),
                },
                computed: None,
                default: None,
                extends_input: Project::extends_template_input(name),
                ignores_scopes: TARGET_KINDS.contains(&name)
                    && super::computed::is_static_only(project),
            }
        })
    }

    pub(super) fn set_default(&mut self, name: &Name, default: &str) {
        if self.slot(name).default.is_none() {
            self.slot(name).default = Some(self.keep(default));
        }
    }

    /// The value as one text. A variable that has none gives the default that an earlier tag named.
    pub(super) fn text(&mut self, name: &Name) -> &'a str {
        if let Some(value) = self.lookup(name) {
            return self.joined(value);
        }
        let slot = *self.slot(name);
        let Some(default) = slot.default else {
            return "";
        };
        let edited = self.edited(name, &slot, Some(Value::Text(default)));
        let expanded = edited.map(|value| self.expanded(value));
        expanded.map_or(default, |value| self.joined(value))
    }

    pub(super) fn lookup(&mut self, name: &Name) -> Option<Value<'a>> {
        let slot = *self.slot(name);
        let mut value = self.in_scopes(name, &slot);
        if value.is_some() && slot.ignores_scopes {
            value = self.computed(name);
        }
        value = value.or(slot.input);
        if value.is_none()
            && let Some(own @ Value::List([_, ..])) =
                self.edited(name, &slot, Some(Value::List(&[])))
        {
            return Some(self.expanded(own));
        }
        value = value.or_else(|| self.in_loops(name.symbol));
        let addition = slot
            .variable
            .filter(|_| slot.extends_input && value.is_some());
        let value = value.or(slot.variable.map(Value::Text));
        let value = value
            .or_else(|| self.computed(name))
            .or_else(|| self.member(name))?;
        let mut value = self.edited(name, &slot, Some(value));
        if let Some(addition) = addition {
            let lists = [value, Some(Value::Text(addition))].into_iter().flatten();
            let words = Vec::from_iter(lists.flat_map(|list| self.split(list)).map(|word| &**word));
            value = Some(Value::List(self.list(words)));
        }
        Some(self.expanded(value?))
    }

    fn in_scopes(&self, name: &Name, slot: &Slot<'a>) -> Option<Value<'a>> {
        let mut scopes = self.frames[..self.depth]
            .iter()
            .rev()
            .filter_map(|frame| Some((frame, frame.scope?)));
        scopes.find_map(|(frame, scope)| {
            let value = Some(Value::List(scope.values.get(&name.symbol)?));
            match edits_in_scope(slot.scoped_edits, scope).or(frame.edits_of_scope) {
                Some(edits) => self.apply(edits, value),
                None => value,
            }
        })
    }

    /// The edits for the scopes that loops have entered, innermost first. Like MPC, this counts
    /// the scopes of inner loops that have ended.
    fn active_edits(&self, scoped: &[(&str, &'a [Edit])]) -> impl Iterator<Item = &'a [Edit]> {
        let frames = if self.depth == 0 {
            &[]
        } else {
            &self.frames[..]
        };
        frames
            .iter()
            .rev()
            .filter_map(move |frame| edits_in_scope(scoped, frame.last_entered?))
    }

    fn edited(
        &mut self,
        name: &Name,
        slot: &Slot<'a>,
        value: Option<Value<'a>>,
    ) -> Option<Value<'a>> {
        if slot.edits.is_none() && slot.scoped_edits.is_empty() {
            return value;
        }
        // An edit of a declared keyword is meant for the rule that declared it.
        let rule = name
            .member
            .as_ref()
            .and_then(|member| self.lookup(&member.0));
        let rule = rule.map(|rule| self.joined(rule));
        let is_for_this_rule = |edits: &&[Edit]| {
            let keyword = edits.iter().find_map(|edit| edit.follows.as_deref());
            let owner = keyword.and_then(|keyword| self.project.rule_of_keyword(keyword));
            rule.is_none() || owner.is_none() || owner == rule
        };
        match self
            .active_edits(slot.scoped_edits)
            .chain(slot.edits)
            .find(is_for_this_rule)
        {
            Some(edits) => self.apply(edits, value),
            None => value,
        }
    }

    fn apply(&self, edits: &'a [Edit], value: Option<Value<'a>>) -> Option<Value<'a>> {
        let value = value.map(|value| match value {
            Value::Text(text) => xcpp_mpc::Value::Text(text.into()),
            Value::List(words) => {
                xcpp_mpc::Value::List(words.iter().map(|word| (&**word).into()).collect())
            }
        });
        Some(match Edit::apply(edits, value)? {
            xcpp_mpc::Value::Text(text) => Value::Text(self.keep_cow(text)),
            xcpp_mpc::Value::List(words) => {
                Value::List(self.list(words.into_iter().map(|w| self.keep_cow(w))))
            }
        })
    }

    /// Replaces `$(NAME)`. A text that is several quoted strings becomes a list.
    pub(super) fn expanded(&mut self, value: Value<'a>) -> Value<'a> {
        let needs_work = |text: &str| text.starts_with('"') || text.contains('$');
        match value {
            Value::Text(text) if needs_work(text) => match self.expanded_text(text) {
                text if is_quoted_list(text) => Value::List(self.split(Value::Text(text))),
                text => Value::Text(text),
            },
            Value::List(words) if words.iter().any(|word| needs_work(word)) => {
                let mut all = Vec::with_capacity(words.len());
                for word in words {
                    match self.expanded(Value::Text(word)) {
                        Value::Text(text) => all.push(text),
                        Value::List(words) => all.extend(words.iter().map(|word| &**word)),
                    }
                }
                Value::List(self.list(all))
            }
            _ => value,
        }
    }

    fn expanded_text(&mut self, text: &'a str) -> &'a str {
        if let Some(known) = self.expansions.get(text) {
            return known;
        }
        let depends_on_scope = Cell::new(false);
        let template_value = |name: &str| {
            let name = name.to_ascii_lowercase();
            let scoped = scoped_edits(self.project, &name);
            depends_on_scope.set(depends_on_scope.get() || !scoped.is_empty());
            let mut value = Some(Value::List(
                self.inputs.values.get(&name).map_or(&[], |words| words),
            ));
            if let Some(edits) = self
                .active_edits(&scoped)
                .next()
                .or(edits_named(self.project, &name))
            {
                value = self.apply(edits, value);
            }
            value
                .filter(|value| matches!(value, Value::List([_, ..])))
                .map(|v| self.joined(v).to_owned())
        };
        let expanded = self.keep_cow(self.project.expand_with(text, &template_value));
        if !depends_on_scope.get() {
            self.expansions.insert(text, expanded);
        }
        expanded
    }
}

pub(super) fn edits_named<'a>(project: &'a Project, name: &str) -> Option<&'a [Edit]> {
    let found = project
        .template_edits()
        .find(|(key, _)| key.eq_ignore_ascii_case(name));
    found.map(|(_, edits)| edits)
}

fn scoped_edits<'a>(project: &'a Project, name: &str) -> Vec<(&'a str, &'a [Edit])> {
    let scope = |key: &'a str| key.strip_suffix(name)?.strip_suffix("::");
    (project
        .template_edits()
        .filter_map(|(key, edits)| Some((scope(key)?, edits))))
    .collect()
}

fn edits_in_scope<'a>(scoped: &[(&str, &'a [Edit])], scope: &Scope) -> Option<&'a [Edit]> {
    let found = scoped
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(&scope.name));
    found.map(|(_, edits)| *edits)
}

/// Whether the text is `"a" "b"`, with two or more strings.
fn is_quoted_list(text: &str) -> bool {
    let Some(inside) = text
        .strip_prefix('"')
        .and_then(|text| text.strip_suffix('"'))
    else {
        return false;
    };
    let parts = Vec::from_iter(inside.split('"'));
    parts.len() >= 3
        && parts.len() % 2 == 1
        && parts.iter().all(|part| !part.is_empty())
        && parts
            .iter()
            .skip(1)
            .step_by(2)
            .all(|between| between.trim_ascii().is_empty())
}
