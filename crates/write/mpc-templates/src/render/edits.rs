//! What `specific` blocks and `-value_template` do to the values of template variables.

use super::{Renderer, Value};
use bumpalo::Bump;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use xcpp_mpc::{Edit, Project};

/// The edits of one project, by the name of the variable.
pub(super) struct Edits<'a> {
    variables: FxHashMap<&'a str, VariableEdits<'a>>,
    depend_on_scopes: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct VariableEdits<'a> {
    pub general: &'a [Edit],
    /// In the scope of that name, they take the place of the general ones.
    scoped: &'a [(&'a str, &'a [Edit])],
}

impl<'a> VariableEdits<'a> {
    pub fn for_scope(self, scope: &str) -> Option<&'a [Edit]> {
        let found = self.scoped.iter().find(|(name, _)| *name == scope);
        found.map(|(_, edits)| *edits)
    }

    pub fn is_empty(self) -> bool {
        self.general.is_empty() && self.scoped.is_empty()
    }
}

impl<'a> Edits<'a> {
    pub fn of(project: &'a Project, arena: &'a Bump) -> Self {
        let mut variables: FxHashMap<_, VariableEdits> = FxHashMap::default();
        let mut scoped: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (name, edits) in project.template_edits() {
            match name.split_once("::") {
                Some((scope, name)) => scoped.entry(name).or_default().push((scope, edits)),
                None => variables.entry(name).or_default().general = edits,
            }
        }
        for (name, edits) in &scoped {
            variables.entry(name).or_default().scoped = arena.alloc_slice_copy(edits);
        }
        Self {
            variables,
            depend_on_scopes: !scoped.is_empty(),
        }
    }

    /// `name` is in lower case.
    pub fn of_variable(&self, name: &str) -> VariableEdits<'a> {
        self.variables.get(name).copied().unwrap_or_default()
    }

    pub fn depend_on_scopes(&self) -> bool {
        self.depend_on_scopes
    }
}

impl<'a> Renderer<'a> {
    /// The edits of a variable that apply at this point of the template.
    pub(super) fn in_force(&self, edits: VariableEdits<'a>) -> &'a [Edit] {
        if edits.scoped.is_empty() {
            return edits.general;
        }
        let mut candidates =
            (self.loops.edited_scopes()).filter_map(|scope| edits.for_scope(scope));
        let scoped = candidates.find(|edits| !self.are_for_another_rule(edits));
        scoped.unwrap_or(edits.general)
    }

    /// A keyword that a rule declares edits `custom_type->SETTING`, but for that rule alone.
    fn are_for_another_rule(&self, edits: &[Edit]) -> bool {
        let keyword = edits.first().and_then(|edit| edit.keyword.as_deref());
        let rule = keyword.and_then(|keyword| self.project.rule_of_keyword(keyword));
        rule.is_some() && rule != self.rule_tag()
    }

    /// `None` if the edits leave the variable undefined.
    pub(super) fn edited(&self, edits: &'a [Edit], value: Value<'a>) -> Option<Value<'a>> {
        if edits.is_empty() {
            return Some(value);
        }
        let value = match value {
            Value::Text(text) => xcpp_mpc::Value::Text(Cow::Borrowed(text)),
            Value::List(words) => {
                xcpp_mpc::Value::List(words.iter().map(|word| Cow::Borrowed(&**word)).collect())
            }
        };
        Some(match Edit::apply(edits, Some(value))? {
            xcpp_mpc::Value::Text(text) => Value::Text(self.keep_cow(text)),
            xcpp_mpc::Value::List(words) => self.keep_list(&words),
        })
    }

    /// The value of a variable that has none but for its edits, if they give it any words.
    pub(super) fn made_by(&self, edits: &'a [Edit]) -> Option<Value<'a>> {
        let value = self.edited(edits, Value::List(&[]))?;
        (!matches!(value, Value::List([]))).then_some(value)
    }
}
