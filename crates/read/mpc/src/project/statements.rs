//! Which statements of a project count, and the errors for names that it does not know.

use super::Project;
use crate::syntax::{Branches, TypeTest};
use crate::{Assignment, keywords};
use xcpp_source::Diagnostic;

impl Project<'_> {
    /// The side of a `specific` or `conditional` that holds for the target.
    pub(super) fn select<'b, T>(&self, branches: &'b Branches<T>) -> &'b [T] {
        if self.passes(&branches.tests) {
            &branches.then
        } else {
            &branches.otherwise
        }
    }

    /// Any property that holds is enough. Of the types, the first that names the target decides,
    /// and if none does, a negated one is enough.
    fn passes(&self, tests: &[TypeTest]) -> bool {
        let session = self.session;
        let holds =
            |test: &TypeTest| session.has_property(self.options(), &test.name) != test.negated;
        let types = || tests.iter().filter(|test| !test.is_property);
        tests.iter().filter(|test| test.is_property).any(holds)
            || match types().find(|test| session.is_type(test)) {
                Some(test) => !test.negated,
                None => types().any(|test| test.negated),
            }
    }

    pub(super) fn unknown_keyword(&self, assignment: &Assignment) -> Diagnostic {
        let name = &assignment.name;
        let known = keywords::PROJECT.iter().map(|(name, _)| *name);
        Diagnostic::error(format!("unknown keyword `{name}`"))
            .at(&assignment.place)
            .suggest(name, known.chain(self.declared.keys().map(String::as_str)))
            .note("a template variable can be set only inside `specific { ... }`")
    }

    pub(super) fn unknown_block(&self, tag: &str) -> Diagnostic {
        let others = [
            "specific",
            "verbatim",
            "expand",
            "define_custom",
            "modify_custom",
        ];
        let known = self.components.iter().map(|c| c.tag.as_str()).chain(others);
        let error = Diagnostic::error(format!("unknown block `{tag}`")).suggest(tag, known);
        match tag.strip_suffix("_files") {
            Some(rule) => error.note(format!("no `Define_Custom({rule})` comes before it")),
            None => error,
        }
    }

    pub(super) fn unknown_rule(&self, name: &str) -> Diagnostic {
        let known = self
            .components
            .iter()
            .map(|c| c.tag.trim_end_matches("_files"));
        Diagnostic::error(format!("no rule `{name}` is defined at this point")).suggest(name, known)
    }
}

pub(super) fn unknown_setting(name: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("a custom rule has no setting `{name}`"));
    error.suggest(name, keywords::rule_settings())
}
