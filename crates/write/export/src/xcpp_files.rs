//! The project and workspace files of an export.
//!
//! They are written from the model, so they import nothing, and a project of any language can be
//! exported. They hold only what linking against the project needs.

use crate::Exporter;
use indexmap::{IndexMap, IndexSet};
use std::collections::HashSet;
use std::fmt::Write;
use std::sync::Arc;
use xcpp_model::{
    DependencyKind, FileKind, Prebuilt, Project, ProjectId, Role, Setting, Switch, TargetKind,
    Value, Variant, Workspace, WorkspaceFile,
};
use xcpp_resolve::{passed_on_settings, settings_that_reach_links};
use xcpp_tree::{LogicalPath, paths};

fn quoted(text: &str) -> String {
    if !text
        .bytes()
        .any(|byte| matches!(byte, b'\\' | b'"' | b'\n'))
    {
        return ["\"", text, "\""].concat();
    }
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n");
    format!("\"{escaped}\"")
}

/// The logical path of a project's file in the export.
pub fn definition(project: &Project) -> LogicalPath {
    project
        .definition
        .clone()
        .unwrap_or_else(|| usual_definition(project))
}

fn usual_definition(project: &Project) -> LogicalPath {
    project
        .directory
        .child("src")
        .child(&format!("{}.xcpj", project.name))
}

/// The directory if that leads to the project, and otherwise its file.
fn reference(project: &Project) -> String {
    let file = definition(project);
    let within = file.strip_prefix(&project.directory).unwrap_or("");
    let name = within
        .strip_prefix("src/")
        .unwrap_or(within)
        .strip_suffix(".xcpj");
    let by_directory = name == Some(project.directory.name());
    quoted(if by_directory {
        project.directory.as_str()
    } else {
        file.as_str()
    })
}

pub fn workspace(workspace: &Workspace, file: &WorkspaceFile) -> String {
    let mut text = format!("// Exported by xcpp.\n{}\n{{\n", quoted(&file.name));
    let members: IndexSet<_> = file
        .projects
        .iter()
        .flat_map(|name| workspace.find(name))
        .collect();
    for &id in &members {
        let before = workspace.dependencies(id).filter(|(to, dependency)| {
            dependency.kind == DependencyKind::Order && members.contains(to)
        });
        let before: IndexSet<_> = before.map(|(to, _)| reference(&workspace[to])).collect();
        _ = write!(text, "    {}", reference(&workspace[id]));
        if !before.is_empty() {
            _ = write!(text, " {{ {} }}", Vec::from_iter(before).join(" "));
        }
        text.push('\n');
    }
    text + "}\n"
}

pub fn project(exporter: &Exporter, id: ProjectId) -> String {
    let workspace = exporter.workspace;
    let project = &workspace[id];
    let mut text = String::with_capacity(1024);
    let mut set = |name: &str, value: &str| _ = writeln!(text, "${name} = {}", quoted(value));
    set("TARGET_TYPE", project.kind.name());
    set("ROOT_TO_PROJDIR", project.directory.as_str());
    if project.name != project.directory.name() {
        set("PROJNAME", &project.name);
    }
    set("EXPORT_FORMAT", &Prebuilt::FORMAT.to_string());
    if !(0..project.variants.len()).any(|variant| project.has_cxx(variant)) {
        set("EXPORT_LANGUAGE", "C");
    }
    text += if project.translated {
        "export\nxcpp\n"
    } else {
        "export\n"
    };
    text += "\nconfig\n{\n";
    for variant in &project.variants {
        _ = write!(text, "    {}", quoted(&variant.configuration.to_string()));
        if !variant.tags.is_empty() {
            let tags: Vec<_> = variant.tags.iter().map(|tag| quoted(tag)).collect();
            _ = write!(text, " [{}]", tags.join(" "));
        }
        text.push('\n');
    }
    text += "}\n";
    switch_blocks(&mut text, exporter, id);
    let links = workspace
        .linked(id)
        .map(|to| format!("    {}\n", reference(&workspace[to])));
    let links: IndexSet<_> = links.collect();
    if !links.is_empty() {
        _ = write!(text, "\nsubproj\n{{\n{}}}\n", String::from_iter(links));
    }
    text + &file_tree(exporter, project)
}

fn switch_blocks(text: &mut String, exporter: &Exporter, id: ProjectId) {
    let project = &exporter.workspace[id];
    let is_linked = !matches!(
        project.kind,
        TargetKind::StaticLibrary | TargetKind::Utility
    );
    let link = if is_linked { "publiclink" } else { "link" };
    let headers = exporter
        .public(project)
        .filter(|file| file.kind == FileKind::Header);
    let headers: Vec<_> = headers.flat_map(|file| file.path.logical()).collect();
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
    let mut blocks: IndexMap<(&str, String), Vec<&Variant>> = IndexMap::new();
    for (index, variant) in project.variants.iter().enumerate() {
        let passed_on = passed_on_settings(project.kind, variant);
        // Its readers inherit these again from its subprojects.
        let linked = exporter
            .workspace
            .linked(id)
            .filter_map(|to| exporter.workspace[to].variant(&variant.configuration));
        let inherited = HashSet::<_>::from_iter(
            linked
                .flat_map(|other| other.public_compiler.iter())
                .map(Arc::as_ptr),
        );
        let is_own = |setting: &&Arc<Setting>| !inherited.contains(&Arc::as_ptr(setting));
        let for_links = settings_that_reach_links(project, index).filter(is_own);
        let includes = variant
            .compiler
            .with_role(Role::Include)
            .filter(leads_to_header);
        let is_in_export = |setting: &&Arc<Setting>| {
            let is_own_directory =
                setting.switch.value() == Some(&Value::Logical(project.directory.clone()));
            setting.switch.role() != Role::Include || is_own_directory || leads_to_header(setting)
        };
        let for_users = variant.exported_compiler.iter().filter(is_in_export);
        let lists = [
            (
                "cpp",
                IndexSet::<_>::from_iter(includes.chain(for_links).map(|s| written(&s.switch)))
                    .into_iter()
                    .collect(),
            ),
            (
                "publiccpp",
                variant
                    .public_compiler
                    .iter()
                    .filter(is_own)
                    .chain(for_users)
                    .map(|s| written(&s.switch))
                    .collect(),
            ),
            ("link", output_switches(exporter, project, variant)),
            (link, passed_on.map(|s| written(&s.switch)).collect()),
        ];
        for (list, switches) in lists
            .into_iter()
            .filter(|(_, switches): &(_, Vec<_>)| !switches.is_empty())
        {
            blocks
                .entry((list, switches.join(" ")))
                .or_default()
                .push(variant);
        }
    }
    for ((list, switches), variants) in blocks {
        let names: Vec<_> = variants
            .iter()
            .map(|v| quoted(&v.configuration.to_string()))
            .collect();
        let everywhere = variants.len() == project.variants.len();
        let selector = if everywhere {
            String::new()
        } else {
            format!("({})", names.join(", "))
        };
        _ = write!(text, "\n+{list}{selector} {{ {switches} }}\n");
    }
}

/// `/OUT` and `/IMPLIB`, if the binaries are not where they are by default.
fn output_switches(exporter: &Exporter, project: &Project, variant: &Variant) -> Vec<String> {
    if !variant.names_its_binaries() {
        return Vec::new();
    }
    let own_os = exporter.targets[0].dialect.os;
    let os = variant.configuration.os().unwrap_or(own_os);
    let Some(binaries) = project.exported_binaries(variant, os, exporter.layout) else {
        return Vec::new();
    };
    let named = [
        ("/OUT", Some(&binaries.file)),
        ("/IMPLIB", binaries.import_library.as_ref()),
    ];
    let switches = named.into_iter().filter_map(|(switch, file)| {
        let within = paths::relative(&exporter.layout.lib, file?);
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

/// Each public file by name, in the folder that it had.
fn file_tree(exporter: &Exporter, project: &Project) -> String {
    let mut groups: IndexMap<_, Vec<&str>> = IndexMap::new();
    for file in exporter.public(project) {
        let directory = file
            .path
            .logical()
            .and_then(LogicalPath::parent)
            .unwrap_or_default();
        groups
            .entry((directory, &*file.folder))
            .or_default()
            .push(file.path.name());
    }
    let absolute = |path: &LogicalPath| path.under("/".into());
    let mut text = String::from("\n{\n");
    for ((directory, folder), names) in groups {
        let way = paths::relative(&absolute(&project.directory), &absolute(&directory));
        let at_top = way == "." && folder.is_empty();
        if !at_top {
            let way = if way == "." { "" } else { way.as_str() };
            let shown = if way == folder {
                String::new()
            } else {
                format!(" as {}", quoted(folder))
            };
            _ = writeln!(text, "    {}{shown}\n    {{", quoted(way));
        }
        let indent = if at_top { "    " } else { "        " };
        names
            .iter()
            .for_each(|name| _ = writeln!(text, "{indent}{}", quoted(name)));
        text += if at_top { "" } else { "    }\n" };
    }
    text + "}\n"
}
