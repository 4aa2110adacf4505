//! What happens at a project's closing brace: features, defaults, and whether it is kept.

use super::component::Origin;
use super::product::Content;
use super::{Outcome, Project};
use crate::language::{SOURCES, TEMPLATES};
use crate::{Assignment, Edition};
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result};

/// A project that is left out of its workspace.
pub struct Skipped {
    pub name: String,
    pub place: Place,
    /// The feature that it requires or avoids. `None` if it has nothing to build.
    pub feature: Option<String>,
    /// Whether it has no `.mpc` file.
    pub is_implicit: bool,
    /// A warning that says why, and what would change that.
    pub explanation: Diagnostic,
}

impl<'s> Project<'s> {
    /// The project as templates and builds see it, or the reason why it is left out.
    pub(super) fn finish(mut self) -> Result<Outcome<'s>> {
        let is_demand = |a: &Assignment| matches!(a.name.as_str(), "requires" | "avoids");
        self.assign_from_command_line(is_demand)?;
        if let Some(skipped) = self.unmet_feature() {
            return Ok(Outcome::Skipped(skipped));
        }
        self.choose_precompiled_files();
        self.complete_lists()?;
        self.assign_from_command_line(|assignment| !is_demand(assignment))?;
        let content = self.content();
        if let Some(reason) = self.reason_to_skip(content) {
            let warning = Diagnostic::warning(format!("`{}` is skipped: {reason}", self.name()));
            return Ok(Outcome::Skipped(
                self.skipped(None, warning.at(&self.place)),
            ));
        }
        self.settle_product(content);
        for rule in 0..self.components.len() {
            self.tie_inputs(rule)?;
        }
        if self.target().merges_custom_steps {
            self.merge_rules();
        }
        if self.target().escapes_spaces {
            self.escape_spaces();
        }
        self.add_variables_for_templates();

        Ok(Outcome::Project(Box::new(self)))
    }

    /// Takes some of the `-value_project` options.
    fn assign_from_command_line(&mut self, is_due: impl Fn(&Assignment) -> bool) -> Result<()> {
        let setup = self.setup.clone();
        let mut due = setup.options.value_project.iter().filter(|a| is_due(a));
        due.try_for_each(|assignment| self.assign_keyword(&Arc::new(assignment.clone())))
    }

    /// Adds the files that the project does not name one by one.
    fn complete_lists(&mut self) -> Result<()> {
        let builtin = 0..self.components.partition_point(|list| list.is_builtin);
        for rule in builtin.end..self.components.len() {
            self.complete_list(rule);
            self.components[rule].drop_removed();
        }
        for rule in builtin.end..self.components.len() {
            self.ask_helper_about_new_inputs(rule)?;
        }
        // MPC 4 looks for generated sources before the rules with default inputs have fed others.
        // If it finds some, it takes the rest for unwanted.
        let is_five = self.session.installation().edition() >= Edition::Five;
        self.feed_rules(|rule| is_five || rule.origin != Origin::Default)?;
        builtin.clone().for_each(|list| self.complete_list(list));
        let mut rules = self.feed_rules(|_| true)?;
        if !is_five {
            rules.sort_by_key(|&rule| (self.components[rule].is_builtin, rule));
        }
        // An output can follow its namesake into a group: headers follow all others, sources none.
        let mut lists = Vec::from_iter(builtin.rev());
        lists.sort_by_key(|&list| self.components[list].tag != SOURCES);
        for rule in rules {
            for &list in lists.iter().filter(|&&list| list != rule) {
                self.add_outputs(rule, list);
            }
        }
        self.drop_common_files(SOURCES, TEMPLATES);
        // A removed source brings no header, and a removed header is not replaced by another.
        let others = self
            .components
            .iter_mut()
            .filter(|list| !list.takes_companions());
        others.for_each(|list| list.drop_removed());
        self.add_companions();
        self.drop_common_files(TEMPLATES, SOURCES);
        self.components
            .iter_mut()
            .for_each(|list| list.drop_removed());
        Ok(())
    }

    fn drop_common_files(&mut self, from: &str, other: &str) {
        let (Some(from), Some(other)) = (self.index_of(from), self.component(other)) else {
            return;
        };
        let common = FxHashSet::from_iter(other.files().map(String::as_str));
        let common = self.components[from]
            .files()
            .filter(|file| common.contains(file.as_str()));
        let common = FxHashSet::from_iter(common.cloned());
        for group in &mut self.components[from].groups {
            group.files.retain(|file| !common.contains(file));
        }
    }

    fn reason_to_skip(&self, content: Content) -> Option<&'static str> {
        if self.is_set("webapp") {
            let reason = "this project type has no web applications";
            (!self.target().has_web_applications).then_some(reason)
        } else {
            (content == Content::Nothing).then_some("it has nothing to build")
        }
    }

    fn add_variables_for_templates(&mut self) {
        let rules = self.components.iter().filter(|list| list.is_custom());
        let tags = Vec::from_iter(rules.map(|rule| rule.tag.as_str())).join(" ");
        if !tags.is_empty() {
            self.set_variable("custom_types", tags);
        }
        for list in self.components.iter().filter(|list| list.is_grouped()) {
            let names = Vec::from_iter(list.shown_groups.iter().map(String::as_str)).join(" ");
            (self.variables).insert(format!("grouped_{}", list.tag), names);
        }
    }

    fn skipped(&self, feature: Option<&str>, explanation: Diagnostic) -> Skipped {
        Skipped {
            name: self.name().to_owned(),
            place: self.place.clone(),
            feature: feature.map(str::to_owned),
            is_implicit: self.file_name.is_empty(),
            explanation,
        }
    }

    fn unmet_feature(&self) -> Option<Skipped> {
        let features = &self.setup.features;
        let demands = [("requires", true), ("avoids", false)].into_iter();
        let mut demands = demands.flat_map(|(keyword, wanted)| {
            let names = self.variable(keyword).unwrap_or("").split_whitespace();
            names.map(move |name| (keyword, name, wanted))
        });
        let (keyword, feature, wanted) = demands.find(|&(_, name, wanted)| match wanted {
            true => !self.session.require(&self.setup, name),
            false => features.is_on(name),
        })?;
        let state = if wanted { "off" } else { "on" };
        let origin = match features.place(feature) {
            Some(place) => format!("`{feature}` is turned {state} at {place}"),
            None => format!("`{feature}` is on because no feature file mentions it"),
        };
        let message = format!("`{}` is skipped: it {keyword} `{feature}`", self.name());
        let warning = Diagnostic::warning(message)
            .at(self.place_of(keyword, feature))
            .note(origin)
            .help(format!(
                "`-features {feature}={}` changes that",
                u8::from(wanted)
            ));
        Some(self.skipped(Some(feature), warning))
    }
}
