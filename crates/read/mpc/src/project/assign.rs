//! Assignments to the keywords of a project, and those in `specific` blocks.

use super::Project;
use super::operators::{Change, Search, check_length, with_target_slashes};
use crate::keywords::{self, Kind};
use crate::text::{as_unicode, fill_stars};
use crate::{Assignment, Operator};
use std::sync::Arc;
use xcpp_source::Result;

impl Project<'_> {
    /// Gives the project the name that [`name`](Self::name) and `<%project_name%>` show.
    pub(super) fn set_name(&mut self, name: &str) {
        self.set_variable("project_name", name.to_owned());
    }

    pub(super) fn set_variable(&mut self, name: &str, value: String) {
        match self.variables.get_mut(name) {
            Some(old) => *old = value,
            None => drop(self.variables.insert(name.to_owned(), value)),
        }
    }

    /// Sets a keyword in every scope.
    pub(super) fn overwrite(&mut self, name: &str, value: String) {
        self.pass_on_to_scopes(Change {
            name,
            operator: Operator::Set,
            text: &value,
            search: Search::AsWritten,
        });
        self.set_variable(name, value);
    }

    /// An assignment in the body of a project.
    pub(super) fn assign_keyword(&mut self, assignment: &Arc<Assignment>) -> Result<()> {
        self.history.push(assignment.clone());
        let name = &assignment.name;
        if let Some(kind) = keywords::project_keyword(name) {
            return self.assign_builtin(assignment, kind, Search::AsWritten);
        }
        if !self.declared.contains_key(name) {
            return Err(self.unknown_keyword(assignment));
        }
        self.read_setting_into_keyword(name);
        self.assign_declared(assignment)
    }

    /// An assignment in a `specific` block that holds.
    pub(super) fn assign_specific(&mut self, assignment: &Arc<Assignment>) -> Result<()> {
        self.history.push(assignment.clone());
        self.read_last_settings_into_keywords();
        let name = &assignment.name;
        if let Some(kind) = keywords::project_keyword(name) {
            self.assign_builtin(assignment, kind, Search::AlsoExpanded)
        } else if self.declared.contains_key(name) {
            self.assign_declared(assignment)
        } else {
            self.edit_template_variable(assignment);
            Ok(())
        }
    }

    fn assign_builtin(
        &mut self,
        assignment: &Assignment,
        kind: Kind,
        search: Search,
    ) -> Result<()> {
        let mut change = Change::of(assignment, search);
        let prepared;
        if let Some(name) = change.name.strip_prefix("recursive_") {
            prepared = self.with_subdirectories(change.text);
            (change.name, change.text) = (name, &prepared);
        } else if change.operator == Operator::Subtract && kind != Kind::Commands {
            prepared = self.as_subtracted(change);
            change.text = &prepared;
        }
        self.pass_on_to_scopes(change);
        let Some(mut value) = self.changed(self.variable(change.name), change) else {
            return Ok(());
        };
        check_length(&value, assignment)?;
        if matches!(change.name, "after" | "libs") && value.contains('*') {
            value = fill_stars(&value, &self.default_name());
        }
        if change.name == "after" {
            value = self.take_attributes(as_unicode(&value));
        }
        value = self.stored(change.name, &value);
        if kind != Kind::Commands && value.contains("<%") {
            let filled = self.fill_in_value(&value);
            value =
                with_target_slashes(self.target(), change.name, filled.trim_ascii()).into_owned();
        }
        check_length(&value, assignment)?;
        self.set_variable(change.name, value);
        Ok(())
    }

    /// What `-=` has to look for, as values are stored with their `<%...%>` filled in.
    fn as_subtracted(&self, change: Change) -> String {
        let text = self.fill_in_value(change.text);
        if change.name == "after" {
            as_unicode(&text)
        } else {
            text
        }
    }

    /// Leaves the names of `project:attributes`, and records the attributes.
    fn take_attributes(&mut self, value: String) -> String {
        if !value.contains(':') {
            return value;
        }
        let mut names = Vec::new();
        for word in value.split_ascii_whitespace() {
            let parts = word.split_once(':');
            names.push(parts.map_or(word, |(name, _)| name));
            (self.after_attributes).extend(parts.map(|(name, rest)| (name.into(), rest.into())));
        }
        names.join(" ")
    }
}
