//! The switches that the users of an exported project need.

use super::{Definition, quoted};
use crate::site::required;
use indexmap::{IndexMap, IndexSet};
use std::collections::HashSet;
use std::fmt::Write;
use std::sync::Arc;
use xcpp_model::{
    FileKind, Origin, ProjectFile, Role, Setting, Switch, TargetKind, Value, Variant,
};
use xcpp_resolve::{passed_on_settings, settings_that_reach_links};
use xcpp_tree::{LogicalPath, paths};

impl Definition<'_> {
    /// The blocks for the variants with these indices. One that only some of them have gets a selector.
    pub(super) fn switch_blocks(&self, variants: &[usize], files: &[&ProjectFile]) -> String {
        let headers = files.iter().filter(|file| file.kind == FileKind::Header);
        let headers = Vec::from_iter(headers.flat_map(|file| file.path.logical()));
        let mut blocks: IndexMap<(&str, String), Vec<&Variant>> = IndexMap::new();
        for &index in variants {
            for (list, switches) in self
                .lists(index, &headers)
                .into_iter()
                .filter(|(_, switches)| !switches.is_empty())
            {
                blocks
                    .entry((list, switches.join(" ")))
                    .or_default()
                    .push(&self.project().variants[index]);
            }
        }
        let mut text = String::new();
        for ((list, switches), holders) in blocks {
            let names = || {
                Vec::from_iter(
                    holders
                        .iter()
                        .map(|variant| quoted(&variant.configuration.to_string())),
                )
                .join(", ")
            };
            let selector = if holders.len() == variants.len() {
                String::new()
            } else {
                format!("({})", names())
            };
            _ = write!(text, "\n+{list}{selector} {{ {switches} }}\n");
        }
        text
    }

    /// Each keyword with its switches, in one variant.
    fn lists(&self, index: usize, headers: &[&LogicalPath]) -> [(&'static str, Vec<String>); 4] {
        let (workspace, project) = (self.resolved.workspace, self.project());
        let variant = &project.variants[index];
        // Its readers inherit these again from its subprojects.
        let has_inherited = !variant.public_compiler.is_empty();
        let linked = has_inherited
            .then(|| required(self.site, workspace, self.id, &variant.configuration))
            .into_iter()
            .flatten();
        let linked = linked.filter_map(|to| workspace[to].variant(&variant.configuration));
        let inherited = HashSet::<_>::from_iter(
            linked
                .flat_map(|other| other.public_compiler.iter())
                .map(Arc::as_ptr),
        );
        // They also find their own packages, and choose their own instruments.
        let is_written = |setting: &&Arc<Setting>| setting.origin == Origin::Project;
        let is_own = |setting: &&Arc<Setting>| {
            is_written(setting) && !inherited.contains(&Arc::as_ptr(setting))
        };
        // The packages of a later export need the directories from which these headers are named.
        let leads_to_header = |setting: &&Arc<Setting>| match setting.switch.value() {
            Some(Value::Logical(directory))
                if !directory.is_root() && *directory != project.directory =>
            {
                headers
                    .iter()
                    .any(|header| header.strip_prefix(directory).is_some())
            }
            _ => false,
        };
        let is_in_export = |setting: &&Arc<Setting>| {
            let is_own_directory =
                setting.switch.value() == Some(&Value::Logical(project.directory.clone()));
            setting.switch.role() != Role::Include || is_own_directory || leads_to_header(setting)
        };
        let includes = variant
            .compiler
            .with_role(Role::Include)
            .filter(leads_to_header);
        let own = includes.chain(settings_that_reach_links(project, index).filter(is_own));
        let public = variant
            .public_compiler
            .iter()
            .filter(is_own)
            .chain(variant.exported_compiler.iter().filter(is_in_export));
        let is_linked = !matches!(
            project.kind,
            TargetKind::StaticLibrary | TargetKind::Utility
        );
        let spell = |setting: &Arc<Setting>| written(&setting.switch);
        [
            (
                "cpp",
                IndexSet::<_>::from_iter(own.map(spell))
                    .into_iter()
                    .collect(),
            ),
            ("publiccpp", public.map(spell).collect()),
            ("link", self.output_switches(variant)),
            (
                if is_linked { "publiclink" } else { "link" },
                passed_on_settings(project.kind, variant)
                    .filter(is_written)
                    .map(spell)
                    .collect(),
            ),
        ]
    }

    /// `/OUT` and `/IMPLIB`, if the binaries are not where they are by default.
    fn output_switches(&self, variant: &Variant) -> Vec<String> {
        let (layout, os) = (
            self.resolved.layout,
            variant
                .configuration
                .os()
                .unwrap_or(self.resolved.dialect.os),
        );
        let binaries = variant
            .names_its_binaries()
            .then(|| self.project().exported_binaries(variant, os, layout));
        let Some(binaries) = binaries.flatten() else {
            return Vec::new();
        };
        // `release` puts the version back into the name.
        let named = [
            (
                "/OUT",
                binaries.plain_link.as_ref().or(Some(&binaries.file)),
            ),
            ("/IMPLIB", binaries.import_library.as_ref()),
        ];
        let switches = named.into_iter().filter_map(|(switch, file)| {
            let within = paths::relative(&layout.lib, file?);
            let within = match within.strip_prefix(variant.configuration.directory()) {
                Ok(name) => format!("$(PLATFORM)/$(CONFIG)/{name}"),
                Err(_) => within.into(),
            };
            Some(format!(
                "{switch}:{}",
                quoted(&format!("$(EXPORT)/{within}"))
            ))
        });
        switches.collect()
    }
}

/// A switch as the reader takes it back.
fn written(switch: &Switch) -> String {
    let word = |word: &String| {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+=,.:/".contains(c);
        match word.split_at_checked(1) {
            _ if word.starts_with(['-', '/'])
                && word.chars().all(is_plain)
                && !word.contains("//") =>
            {
                word.clone()
            }
            Some((sign @ ("-" | "/"), rest)) => format!("{sign}{}", quoted(rest)),
            _ => quoted(word),
        }
    };
    match switch {
        Switch::Known(def, value) => def.msvc_word(
            value
                .as_ref()
                .map(|value| quoted(&value.to_string()))
                .as_deref(),
        ),
        Switch::Library(name) => quoted(&name.to_string()),
        Switch::Msvc(text) => word(text),
        Switch::Gnu(words) => Vec::from_iter(words.iter().map(word)).join(" "),
    }
}
