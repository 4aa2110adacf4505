//! What happens at a project's closing brace: features, defaults, and whether it is kept.

use super::{Component, Outcome, Project};
use crate::Language;
use crate::language::SOURCES;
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
    pub(super) fn finish(mut self) -> Result<Outcome<'s>> {
        let setup = self.setup.clone();
        let options = setup.options.value_project.iter().cloned().map(Arc::new);
        // Features come first, so that a project that they rule out costs no more work.
        let (for_features, others): (Vec<_>, Vec<_>) =
            options.partition(|option| matches!(option.name.as_str(), "requires" | "avoids"));
        for_features
            .iter()
            .try_for_each(|option| self.assign_keyword(option))?;
        if let Some(skipped) = self.unmet_feature() {
            return Ok(Outcome::Skipped(skipped));
        }
        if self.target().tracks_custom_outputs {
            for rule in self.components.iter_mut().filter_map(|c| c.rule.as_mut()) {
                rule.texts
                    .insert("automatic_out".to_owned(), "0".to_owned());
            }
        }
        self.add_default_files()?;
        others
            .iter()
            .try_for_each(|option| self.assign_keyword(option))?;
        self.add_default_output_names(&self.plain_name.clone());
        if let Some(reason) = self.reason_to_drop() {
            let warning = Diagnostic::warning(format!("`{}` is skipped: {reason}", self.name()));
            return Ok(Outcome::Skipped(
                self.skipped(None, warning.at(&self.place)),
            ));
        }
        if !self.has_code()
            && self.has_custom_inputs()
            && !self.has_verbatim()
            && !self.target().tracks_custom_outputs
        {
            self.set("custom_only", "1");
        }
        if self.is_set("custom_only") {
            self.keep_only_custom_steps();
        }
        if self.target().escapes_spaces {
            self.escape_spaces();
        }
        if self.target().merges_custom_steps {
            self.merge_custom_steps();
        }
        Ok(Outcome::Project(Box::new(self)))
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

    fn reason_to_drop(&self) -> Option<&'static str> {
        if self.is_set("webapp") {
            let is_possible = self.target().has_web_applications;
            return (!is_possible).then_some("this project type has no web applications");
        }
        let is_useful = self.has_verbatim() || self.has_code() || self.has_custom_inputs();
        (!is_useful).then_some("it has nothing to build")
    }

    fn has_verbatim(&self) -> bool {
        (self.verbatim.iter()).any(|block| block.project_type == self.target().name())
    }

    fn has_code(&self) -> bool {
        let language = self.options().language;
        let has = |tag| self.component(tag).is_some_and(has_files);
        let is_supported = language == Language::Cplusplus || !self.target().cplusplus_only;
        // A stray resource file does not make an implicit project.
        let has_resources = !self.file_name.is_empty() && has(language.resource_tag());
        is_supported && (has(SOURCES) || has_resources)
    }

    fn has_custom_inputs(&self) -> bool {
        self.components
            .iter()
            .any(|list| list.rule.is_some() && has_files(list))
    }

    fn keep_only_custom_steps(&mut self) {
        for list in &mut self.components {
            if list.is_builtin && list.is_defaulted == Some(true) {
                list.groups.clear();
                list.lists.clear();
            }
        }
        for name in ["exename", "sharedname", "staticname"] {
            self.unset(name);
        }
    }

    fn escape_spaces(&mut self) {
        let escaped = |text: &str| text.contains(' ').then(|| text.replace(' ', "\\ "));
        for name in [
            "exename",
            "sharedname",
            "staticname",
            "exeout",
            "dllout",
            "libout",
        ] {
            if let Some(value) = self.variable(name).and_then(escaped) {
                self.set(name, &value);
            }
        }
        let groups = self.components.iter_mut().flat_map(|list| &mut list.groups);
        for file in groups.flat_map(|group| &mut group.files) {
            if let Some(value) = escaped(file) {
                *file = value;
            }
        }
    }
}

fn has_files(list: &Component) -> bool {
    list.files().next().is_some()
}
