//! Whether a project makes a program, a library or only what its rules write, and under which name.

use super::component::Origin;
use super::{Component, Project};
use crate::Language;
use crate::language::SOURCES;
use crate::text::fill_stars;

const OUTPUT_NAMES: [&str; 3] = ["exename", "sharedname", "staticname"];
const OUTPUT_DIRECTORIES: [&str; 3] = ["exeout", "libout", "dllout"];

/// The first of these that a project has decides what is done with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// Sources or resources that the target can compile.
    Code,
    Verbatim,
    CustomInputs,
    Nothing,
}

impl Project<'_> {
    pub(super) fn content(&self) -> Content {
        let (target, language) = (self.target(), self.options().language);
        let has_files = |tag| self.component(tag).is_some_and(Component::has_files);
        // They alone do not make a directory an implicit project.
        let has_resources = !self.file_name.is_empty() && has_files(language.resource_tag());
        let is_compiled = language == Language::Cplusplus || !target.cplusplus_only;
        let mut rules = self.components.iter().filter(|list| list.is_custom());
        let mut verbatim = self.verbatim.iter();
        if is_compiled && (has_files(SOURCES) || has_resources) {
            Content::Code
        } else if verbatim.any(|text| target.names.contains(&text.project_type.as_str())) {
            Content::Verbatim
        } else if !rules.any(Component::has_files) {
            Content::Nothing
        } else if target.tracks_custom_outputs {
            Content::Code
        } else {
            Content::CustomInputs
        }
    }

    pub(super) fn settle_product(&mut self, content: Content) {
        if content == Content::CustomInputs {
            self.set_variable("custom_only", "1".to_owned());
        }
        if self.is_set("custom_only") {
            return self.keep_only_custom_steps();
        }
        if self.variable("exename").is_none() {
            self.choose_names(content);
        }
        for keyword in OUTPUT_NAMES {
            if let Some(name) = self.variable(keyword).filter(|name| name.contains('*')) {
                self.overwrite(keyword, fill_stars(name, &self.plain_name));
            }
        }
        if self.options().is_static {
            self.variables.remove("sharedname");
        }
    }

    fn keep_only_custom_steps(&mut self) {
        for keyword in OUTPUT_NAMES {
            self.variables.remove(keyword);
        }
        let lists = self.components.iter_mut();
        for list in lists.filter(|list| {
            list.is_builtin && matches!(list.origin, Origin::Default | Origin::Placeholder)
        }) {
            list.groups.iter_mut().for_each(|group| group.files.clear());
        }
    }

    /// An empty `sharedname` asks for no shared library, and leaves the rest open.
    fn choose_names(&mut self, content: Content) {
        let is_static_only = self.variable("sharedname") == Some("");
        if is_static_only {
            self.variables.remove("sharedname");
        }
        let name = match self.variable("staticname").or(self.variable("sharedname")) {
            Some(name) => name.to_owned(),
            None if content != Content::Code => return,
            None => match self.source_with_entry_point() {
                Some(program) => return self.overwrite("exename", program),
                None => self.plain_name.clone(),
            },
        };
        if self.variable("sharedname").is_none() && !is_static_only {
            self.overwrite("sharedname", name.clone());
        }
        if self.variable("staticname").is_none() {
            self.overwrite("staticname", name);
        }
    }

    /// Only the lists change. Settings stay with the names as written, where MPC no longer finds them.
    pub(super) fn escape_spaces(&mut self) {
        let escaped = |name: &str| name.contains(' ').then(|| name.replace(' ', "\\ "));
        for keyword in OUTPUT_NAMES.into_iter().chain(OUTPUT_DIRECTORIES) {
            if let Some(value) = self.variable(keyword).and_then(escaped) {
                self.overwrite(keyword, value);
            }
        }
        let groups = self.components.iter_mut().flat_map(|list| &mut list.groups);
        for file in groups.flat_map(|group| &mut group.files) {
            if let Some(name) = escaped(file) {
                *file = name;
            }
        }
    }
}
