//! The project and workspace files of an export.
//!
//! They are written from the model, so they import nothing, and a project of any language can be
//! exported. They hold only what linking against the project needs.

mod switches;

use crate::package::needed_by_users;
use crate::site::{Site, required};
use camino::Utf8PathBuf;
use indexmap::{IndexMap, IndexSet};
use std::fmt::Write;
use xcpp_model::{
    DependencyKind, FileKind, Language, PackageQuery, Prebuilt, Project, ProjectFile, ProjectId,
    Variant, Visibility, Workspace, WorkspaceFile,
};
use xcpp_resolve::Resolved;
use xcpp_tree::{LogicalPath, paths};

/// Among the parts of a configuration, the directory with its own copy of the public files.
pub const OWN_HEADERS: &str = "include";

/// A string of the Xcpp language.
pub fn quoted(text: &str) -> String {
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

pub fn workspace(site: &dyn Site, workspace: &Workspace, file: &WorkspaceFile) -> String {
    let mut text = format!("// Exported by xcpp.\n{}\n{{\n", quoted(&file.name));
    let members: IndexSet<_> = file
        .projects
        .iter()
        .flat_map(|name| workspace.find(name))
        .filter(|&id| site.has(id))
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

/// Writes the file of one project.
pub struct Definition<'a> {
    pub site: &'a dyn Site,
    /// The configuration of a part. For anything else, any will do.
    pub resolved: &'a Resolved<'a>,
    pub id: ProjectId,
}

impl Definition<'_> {
    fn project(&self) -> &Project {
        &self.resolved.workspace[self.id]
    }

    /// For a project that is the same whichever configuration was built.
    pub fn whole(&self) -> String {
        let project = self.project();
        let body = self.body(&Vec::from_iter(0..project.variants.len()));
        // An earlier release of xcpp can then still read it.
        let is_first_format = project.release.is_none()
            && project.part_of.is_none()
            && self.parts_of_file().next().is_none()
            && project
                .variants
                .iter()
                .all(|variant| variant.output.version.is_none());
        self.head(if is_first_format { 1 } else { Prebuilt::FORMAT }, &[]) + &body
    }

    /// For any other project. It leaves the rest to the [`part`](Self::part) of each configuration.
    pub fn without_parts(&self) -> String {
        self.head(Prebuilt::FORMAT, &[("EXPORT_PARTS", "true")]) + "\n{\n}\n"
    }

    /// `first` are lines to start with.
    pub fn part(&self, first: &str) -> String {
        let index = self.project().variant_index(self.resolved.configuration);
        format!(
            "// What holds in one configuration. Exported by xcpp.\n{first}{}",
            self.body(index.as_slice())
        )
    }

    /// The programs and the twin that its own file defined.
    fn parts_of_file(&self) -> impl Iterator<Item = &Project> {
        let (workspace, project) = (self.resolved.workspace, self.project());

        let parts = workspace
            .parts_of(&project.name)
            .iter()
            .filter(|&&id| self.site.has(id));
        parts.map(|&id| &workspace[id])
    }

    fn head(&self, format: u32, more: &[(&str, &str)]) -> String {
        let project = self.project();
        let mut text = String::with_capacity(1024);
        let mut set = |name: &str, value: &str| _ = writeln!(text, "${name} = {}", quoted(value));
        set("TARGET_TYPE", project.kind.name());
        set("ROOT_TO_PROJDIR", project.directory.as_str());
        if project.name != project.directory.name() {
            set("PROJNAME", &project.name);
        }
        set("EXPORT_FORMAT", &format.to_string());
        let may_have_cxx = project.is_configured
            && project
                .files
                .iter()
                .any(|file| file.kind == FileKind::Source(Language::Cxx));
        if !may_have_cxx && !(0..project.variants.len()).any(|variant| project.has_cxx(variant)) {
            set("EXPORT_LANGUAGE", "C");
        }
        if let Some(owner) = &project.part_of {
            set("EXPORT_PART_OF", owner);
        }
        if let Some(twin) = project.twin.as_ref().filter(|_| format > 1) {
            set("EXPORT_TWIN", twin);
        }
        more.iter().for_each(|(name, value)| set(name, value));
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
        text + "}\n"
    }

    /// The directives and the files of the variants with these indices.
    fn body(&self, variants: &[usize]) -> String {
        let (workspace, project) = (self.resolved.workspace, self.project());
        let (files, first) = (
            self.site.public_files(self.resolved, project),
            &project.variants[variants[0]],
        );
        let mut text = release(project, first) + &self.switch_blocks(variants, &files);
        let links = required(self.site, workspace, self.id, &first.configuration)
            .into_iter()
            .map(|to| reference(&workspace[to]));
        text += &block("subproj", links);
        // An installation describes only its libraries.
        let is_built = |part: &&Project| {
            (variants.len() > 1 || part.variant(&first.configuration).is_some())
                && (self.site.prefix().is_none() || !part.kind.is_program())
        };
        text += &block(
            "alongside",
            self.parts_of_file().filter(is_built).map(reference),
        );
        for (visibility, keyword) in [
            (Visibility::Private, "package"),
            (Visibility::Public, "publicpackage"),
        ] {
            let requirements = needed_by_users(project.kind, &first.requirements)
                .filter(|requirement| requirement.visibility == visibility);
            text += &block(
                keyword,
                requirements.map(|requirement| {
                    format!("{} = {}", requirement.name, query(&requirement.query))
                }),
            );
        }
        text += &block(
            "generate",
            files.iter().filter_map(|file| self.own_copy(file)),
        );
        text + &file_tree(project, &files)
    }

    /// The rule that puts this configuration's copy of a generated file over the one that all share.
    fn own_copy(&self, file: &ProjectFile) -> Option<String> {
        let (project, path) = (self.project(), file.path.logical()?);
        let mut steps = project
            .steps_in(self.resolved.configuration)
            .filter(|_| self.site.prefix().is_none());
        steps.find(|step| {
            step.owner.as_ref() == Some(&project.name) && step.outputs.contains(path)
        })?;
        let copy = format!("$(EXPORT_HERE)/{}/{OWN_HEADERS}/{path}", Prebuilt::PARTS);
        Some(format!(
            "{} from {} as copy",
            quoted(way_to(project, path).as_str()),
            quoted(&copy)
        ))
    }
}

/// Nothing if there are no entries.
fn block(keyword: &str, entries: impl Iterator<Item = String>) -> String {
    let lines = String::from_iter(
        IndexSet::<_>::from_iter(entries)
            .iter()
            .map(|entry| format!("    {entry}\n")),
    );
    if lines.is_empty() {
        lines
    } else {
        format!("\n{keyword}\n{{\n{lines}}}\n")
    }
}

fn release(project: &Project, variant: &Variant) -> String {
    if project.release.is_none() && variant.output.version.is_none() {
        return String::new();
    }
    let (release, version) = (
        project.release.as_deref().cloned().unwrap_or_default(),
        variant.output.version.clone().unwrap_or_default(),
    );
    let is_plain = |text: &String| {
        text.starts_with(char::is_alphanumeric)
            && text
                .chars()
                .all(|c| c.is_alphanumeric() || "._+~-".contains(c))
    };
    let prose = |text: String| {
        Some(text.replace("$(", "$ (").replace(char::is_control, " "))
            .filter(|text| !text.is_empty())
    };
    let keys = [
        ("version", Some(release.version).filter(is_plain)),
        ("description", prose(release.description)),
        ("url", prose(release.url)),
        ("abi", version.abi.or(version.number.clone())),
        ("libraryVersion", Some(version.number.unwrap_or_default())),
        ("librarySuffix", prose(version.suffix)),
    ];
    block(
        "release",
        keys.into_iter()
            .filter_map(|(key, value)| Some(format!("{key} = {}", quoted(&value?)))),
    )
}

fn query(query: &PackageQuery) -> String {
    match query {
        PackageQuery::PkgConfig(modules) => quoted(modules),
        PackageQuery::Cmake { arguments, targets } => {
            let words = [arguments.join(" ")]
                .into_iter()
                .chain(targets.iter().cloned());
            format!(
                "cmake({})",
                Vec::from_iter(words.map(|word| quoted(&word))).join(", ")
            )
        }
    }
}

/// The path from the project's directory.
fn way_to(project: &Project, path: &LogicalPath) -> Utf8PathBuf {
    paths::relative(
        &project.directory.under("/".into()),
        &path.under("/".into()),
    )
}

/// Each public file by name, in the folder that it had.
fn file_tree(project: &Project, files: &[&ProjectFile]) -> String {
    let mut groups: IndexMap<_, Vec<&str>> = IndexMap::new();
    for file in files {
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
    let mut text = String::from("\n{\n");
    for ((directory, folder), names) in groups {
        let way = way_to(project, &directory);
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
