//! `xcpp describe`.

use super::facts::FactDescription;
use crate::{Console, Outcome, Selection, Session};
use camino::Utf8PathBuf;
use indexmap::IndexMap;
use serde::Serialize;
use std::fmt::Write;
use xcpp_model::{DependencyKind, FileKind, Os, Project, ProjectFile, SwitchList};
use xcpp_resolve::View;

/// Whom the description is for.
#[derive(Clone, Copy)]
pub enum Form {
    Text,
    Json,
}

/// Scripts depend on these fields. Add to them; never remove or change one.
#[derive(Serialize)]
struct Description<'a> {
    version: u32,
    workspace: &'a str,
    configuration: String,
    configurations: Vec<String>,
    roots: &'a [Utf8PathBuf],
    projects: Vec<ProjectDescription<'a>>,
}

#[derive(Serialize)]
struct ProjectDescription<'a> {
    name: &'a str,
    dir: &'a str,
    r#type: &'static str,
    prebuilt: bool,
    /// False if the project lacks this configuration.
    built: bool,
    depends: Vec<&'a str>,
    /// Those of `depends` that only order the build.
    after: Vec<&'a str>,
    output: Option<Utf8PathBuf>,
    cpp: Vec<String>,
    rc: Vec<String>,
    link: Vec<String>,
    files: Vec<FileDescription<'a>>,
    version: &'a str,
    facts: IndexMap<&'a str, FactDescription<'a>>,
    /// For each generated file, the defines of its template that nothing gives a value.
    undefined: IndexMap<&'a str, &'a [String]>,
    tests: Vec<&'a str>,
}

#[derive(Serialize)]
struct FileDescription<'a> {
    path: &'a str,
    source: Utf8PathBuf,
    folder: &'a str,
    compiled: bool,
    generated: bool,
    /// Only if they differ from the project's.
    #[serde(skip_serializing_if = "Option::is_none")]
    switches: Option<Vec<String>>,
}

/// Prints the projects, files and switches of one configuration.
pub fn run(selection: &Selection, form: Form, console: &dyn Console) -> Outcome {
    let session = Session::open(selection)?;
    let workspace = session.load_quietly(console)?;
    let configuration = session.configuration_to_show(&workspace)?;
    let view = session.view_to_show(&workspace, &configuration);
    let projects = workspace.projects().iter();
    let description = Description {
        version: 1,
        workspace: &workspace.name,
        configuration: configuration.to_string(),
        configurations: workspace
            .configurations()
            .iter()
            .map(ToString::to_string)
            .collect(),
        roots: session.tree.roots(),
        projects: projects
            .map(|p| describe_project(&session, p, &view))
            .collect(),
    };
    console.print(&match form {
        Form::Json => serde_json::to_string_pretty(&description).expect("plain data") + "\n",
        Form::Text => readable(&description),
    });
    Ok(())
}

fn spelled(switches: &SwitchList) -> Vec<String> {
    switches
        .iter()
        .map(|setting| setting.switch.to_string())
        .collect()
}

fn describe_project<'a>(
    session: &Session,
    project: &'a Project,
    view: &View,
) -> ProjectDescription<'a> {
    let configuration = view.configuration;
    let (index, variant) = (
        project.variant_index(configuration),
        project.variant(configuration),
    );
    let os = configuration.os().unwrap_or(session.compiler.target_os());
    let binaries =
        variant.map(|v| project.existing_binaries(v, os, &session.layout, &session.tree));
    let mut depends: Vec<&str> = Vec::new();
    let dependencies = project
        .dependencies
        .iter()
        .filter(|dependency| dependency.scope.includes(configuration));
    for dependency in dependencies.clone() {
        if !depends.contains(&dependency.project.as_str()) {
            depends.push(&dependency.project);
        }
    }
    let only_orders = |name: &&str| {
        let mut named = dependencies.clone().filter(|d| d.project == *name);
        named.all(|dependency| dependency.kind == DependencyKind::Order)
    };
    let describe_file = |file: &'a ProjectFile| {
        let generated = || file.path.logical().map(|path| view.merged_path(path));
        let compiled = index.filter(|&index| project.compiles(file, index));
        let compiled = compiled.filter(|_| file.kind != FileKind::Resource || os == Os::Windows);
        let own = compiled.filter(|&index| file.rules_for(index).next().is_some());
        FileDescription {
            path: file.path.as_str(),
            source: view
                .source_of(file)
                .cloned()
                .or_else(generated)
                .unwrap_or_default(),
            folder: &file.folder,
            compiled: compiled.is_some(),
            generated: view.source_of(file).is_none(),
            switches: own.map(|index| spelled(&project.switches_for(file, index))),
        }
    };
    ProjectDescription {
        name: &project.name,
        dir: project.directory.as_str(),
        r#type: project.kind.name(),
        prebuilt: project.prebuilt.is_some(),
        built: variant.is_some(),
        after: depends.iter().copied().filter(only_orders).collect(),
        depends,
        output: binaries.and_then(|found| Some(found.ok()??.file)),
        cpp: variant.map(|v| spelled(&v.compiler)).unwrap_or_default(),
        rc: variant
            .map(|v| spelled(&v.resource_compiler))
            .unwrap_or_default(),
        link: variant.map(|v| spelled(&v.linker)).unwrap_or_default(),
        files: project.files.iter().map(describe_file).collect(),
        version: project.version(),
        facts: variant
            .iter()
            .flat_map(|v| &v.facts)
            .map(|fact| (fact.name.as_str(), FactDescription::of(fact)))
            .collect(),
        undefined: variant
            .iter()
            .flat_map(|v| &v.undefined)
            .map(|(file, names)| (file.as_str(), &names[..]))
            .collect(),
        tests: variant
            .iter()
            .flat_map(|v| &v.tests)
            .map(|test| test.name.as_str())
            .collect(),
    }
}

fn readable(description: &Description) -> String {
    let mut text = format!(
        "workspace {} ({})\n",
        description.workspace, description.configuration
    );
    for (number, root) in (1..).zip(description.roots) {
        _ = writeln!(text, "root {number}: {root}");
    }
    for project in &description.projects {
        let state = match (project.prebuilt, project.built) {
            (_, false) => ", not in this configuration",
            (true, _) => ", prebuilt",
            _ => "",
        };
        let place = if project.dir.is_empty() {
            "the root"
        } else {
            project.dir
        };
        _ = writeln!(
            text,
            "\n{} ({}{state}) in {place}",
            project.name, project.r#type
        );
        let is_compiled = project.files.iter().any(|file| file.compiled);
        let rows = [
            ("version", project.version.to_owned()),
            ("depends", project.depends.join(", ")),
            (
                "output",
                project
                    .output
                    .as_ref()
                    .map(ToString::to_string)
                    .unwrap_or_default(),
            ),
            (
                "cpp",
                if is_compiled {
                    project.cpp.join(" ")
                } else {
                    String::new()
                },
            ),
            ("link", project.link.join(" ")),
        ];
        let facts = project.facts.iter().map(|(name, fact)| fact.row(name));
        let undefined = project.undefined.iter().map(|(file, names)| {
            (
                "template",
                format!("{file} leaves undefined: {}", names.join(", ")),
            )
        });
        let rows = rows
            .into_iter()
            .chain(facts)
            .chain(undefined)
            .chain([("tests", project.tests.join(", "))]);
        for (label, value) in rows.filter(|(_, value)| !value.is_empty()) {
            _ = writeln!(text, "  {label:<8} {value}");
        }
        for file in &project.files {
            let root = description
                .roots
                .iter()
                .position(|root| root.join(file.path) == file.source);
            let origin = match root {
                _ if file.generated => "  (generated)".to_owned(),
                Some(index) if description.roots.len() > 1 => format!("  (root {})", index + 1),
                _ => String::new(),
            };
            let label = if file.compiled { "compile" } else { "file" };
            _ = writeln!(text, "  {label:<8} {}{origin}", file.path);
        }
    }
    text
}
