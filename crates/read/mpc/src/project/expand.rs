//! What `$(NAME)` becomes in a project.

use super::Project;
use super::operators::with_target_slashes;
use crate::relative::{Replacement, replace_references, way_to};
use std::borrow::Cow;
use xcpp_source::Result;

/// The words of a template variable joined by spaces, if it has any.
type TemplateLookup<'a> = &'a dyn Fn(&str) -> Option<String>;

/// How the directory of a relative definition is written.
#[derive(Clone, Copy)]
enum Spelling {
    FromProject,
    Absolute,
}

impl Project<'_> {
    /// Replaces each `$(NAME)` that `expand`, a template variable or a relative definition gives a
    /// value. A relative definition becomes the way there from the project's directory, if one of
    /// the two lies within the other. What is left is for the build tool.
    pub fn expand<'v>(&self, value: &'v str) -> Cow<'v, str> {
        self.expand_with(value, &|name| self.template_text(name))
    }

    /// Like [`expand`](Self::expand), with the template variables of a template being rendered.
    pub fn expand_with<'v>(&self, value: &'v str, template: TemplateLookup) -> Cow<'v, str> {
        self.replace(value, self.for_this_target(template), self.spelling())
    }

    /// Like [`expand`](Self::expand), even for a target that ignores template variables.
    pub(super) fn expand_fully<'v>(&self, value: &'v str) -> Cow<'v, str> {
        self.replace(value, &|name| self.template_text(name), self.spelling())
    }

    /// Like [`expand`](Self::expand), with the absolute path of each relative definition.
    pub(super) fn expand_to_absolute<'v>(&self, value: &'v str) -> Cow<'v, str> {
        let template = |name: &str| self.template_text(name);
        self.replace(value, self.for_this_target(&template), Spelling::Absolute)
    }

    fn for_this_target<'t>(&self, template: TemplateLookup<'t>) -> TemplateLookup<'t> {
        if self.target().ignores_template_variables {
            &|_| None
        } else {
            template
        }
    }

    fn spelling(&self) -> Spelling {
        if self.options().expand_vars {
            Spelling::Absolute
        } else {
            Spelling::FromProject
        }
    }

    fn template_text(&self, name: &str) -> Option<String> {
        let words = self.template_words(name);
        (!words.is_empty()).then(|| words.join(" "))
    }

    fn replace<'v>(
        &self,
        value: &'v str,
        template: TemplateLookup,
        spelling: Spelling,
    ) -> Cow<'v, str> {
        if !value.contains("$(") {
            return value.into();
        }
        match self.replace_in_two_rounds(value, template, spelling) {
            Ok(expanded) => expanded.into(),
            Err(error) => {
                self.session.report(error.at(&self.place));
                value.into()
            }
        }
    }

    /// The text of an `expand` block can use a relative definition, but not another such block.
    fn replace_in_two_rounds(
        &self,
        value: &str,
        template: TemplateLookup,
        spelling: Spelling,
    ) -> Result<String> {
        let target = self.target();
        let path = |text: &str| Replacement::Text(target.native_path(text));
        let variable = |name: &str| {
            let text = template(name)?;
            let inside = text.strip_prefix("$(").and_then(|t| t.strip_suffix(')'));
            let text = (inside != Some(name)).then(|| with_target_slashes(target, name, &text))?;
            Some(Replacement::Nested(text.into_owned()))
        };
        let mut value = Cow::from(value);
        if !self.expansions.is_empty() {
            let resolve = |name: &str| {
                let block = self.expansions.get(name).map(|text| path(text));
                (block.or_else(|| variable(name))).unwrap_or(Replacement::Keep)
            };
            value = replace_references(&value, resolve)?.into();
        }
        replace_references(&value, |name| {
            let definition = || Some(path(&self.definition(name, spelling)?));
            (variable(name).or_else(definition)).unwrap_or(Replacement::Keep)
        })
    }

    fn definition(&self, name: &str, spelling: Spelling) -> Option<String> {
        let (session, target) = (self.session, self.target());
        let directory = if self.options().use_env || target.uses_environment {
            session.rebase(&session.tree().disk().env(name)?)
        } else {
            self.options().relative_definition(name, session.tree())?
        };
        match spelling {
            Spelling::Absolute => Some(directory),
            Spelling::FromProject => way_to(&self.directory, &directory, target.windows_paths),
        }
    }
}
