//! What `$(NAME)` becomes in a project.

use super::Project;
use crate::relative::{Replacement, replace_references, way_to};
use std::borrow::Cow;

/// The words of a template variable joined by spaces, if it has any.
type TemplateLookup<'a> = &'a dyn Fn(&str) -> Option<String>;

impl Project<'_> {
    /// Replaces each `$(NAME)` that `expand`, a template variable or a relative definition gives a
    /// value. A relative definition becomes the way there from the project's directory, if one of
    /// the two lies within the other. What is left is for the build tool.
    pub fn expand<'v>(&self, value: &'v str) -> Cow<'v, str> {
        self.expand_with(value, &|name| self.own_template_value(name))
    }

    /// Like [`expand`](Self::expand), with the template variables of a template being rendered.
    pub fn expand_with<'v>(&self, value: &'v str, template: TemplateLookup) -> Cow<'v, str> {
        let template = (!self.target().ignores_template_variables).then_some(template);
        self.replace(value, template, self.options().expand_vars)
    }

    /// With template variables, whatever the target says.
    pub(crate) fn expand_fully<'v>(&self, value: &'v str) -> Cow<'v, str> {
        let template = |name: &str| self.own_template_value(name);
        self.replace(value, Some(&template), self.options().expand_vars)
    }

    /// Like [`expand`](Self::expand), but relative definitions become absolute paths.
    pub fn expand_to_absolute<'v>(&self, value: &'v str) -> Cow<'v, str> {
        let template = |name: &str| self.own_template_value(name);
        let template = (!self.target().ignores_template_variables).then_some(&template as _);
        self.replace(value, template, true)
    }

    fn own_template_value(&self, name: &str) -> Option<String> {
        let words = self.template_words(&name.to_ascii_lowercase());
        (!words.is_empty()).then(|| words.join(" "))
    }

    fn replace<'v>(
        &self,
        value: &'v str,
        template: Option<TemplateLookup>,
        absolute: bool,
    ) -> Cow<'v, str> {
        if !value.contains("$(") {
            return value.into();
        }
        let target = self.target();
        let from_template = |name: &str| match template.and_then(|template| template(name)) {
            Some(text) => {
                let text = self.with_target_slashes(&name.to_ascii_lowercase(), &text);
                Replacement::Nested(text.into_owned())
            }
            None => Replacement::Keep,
        };
        let own = |name: &str| match self.expansions.get(name) {
            Some(text) => Replacement::Text(target.native_path(text)),
            None => from_template(name),
        };
        let defined = |name: &str| match self.definition(name) {
            Some(path) if absolute => Replacement::Text(target.native_path(&path)),
            Some(path) => {
                let way = way_to(
                    &self.directory,
                    &target.listed_path(&path),
                    target.windows_paths,
                );
                way.map_or(Replacement::Keep, |way| {
                    Replacement::Text(target.native_path(&way))
                })
            }
            None => from_template(name),
        };
        let replaced = replace_references(value, own).and_then(|v| replace_references(&v, defined));
        replaced.map(Cow::Owned).unwrap_or_else(|error| {
            self.session.report(error.at(&self.place));
            value.into()
        })
    }

    fn definition(&self, name: &str) -> Option<String> {
        let tree = self.session.tree();
        match self.options().use_env || self.target().uses_environment {
            true => tree.disk().env(name),
            false => self.options().relative_definition(name, tree),
        }
    }
}
