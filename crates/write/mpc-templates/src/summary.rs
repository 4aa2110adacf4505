//! What a workspace file needs to know about each of its projects.

use crate::library::Library;
use crate::project_type::{Family, ProjectType};
use crate::render::Renderer;

use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use xcpp_mpc::Project;
use xcpp_mpc::text::{file_safe, join, words};
use xcpp_source::Result;

pub(crate) struct Summary<'a> {
    pub project: &'a Project<'a>,
    /// Whether it has a project file for the workspace to name.
    pub is_listed: bool,
    pub name: String,
    pub file_name: String,
    /// Of the project file, from the workspace's directory.
    pub path: String,
    /// The projects to build first, [as the workspace refers to them](ProjectType::refers_by_name).
    pub after: Vec<String>,
    pub guid: String,
    pub language: String,
    pub is_custom_only: bool,
    pub is_host_only: bool,
    pub is_managed: bool,
    /// Known once the project is rendered.
    pub configurations: Vec<String>,
    /// The project file, if it is to become part of the workspace file.
    pub text: String,
}

impl<'a> Summary<'a> {
    /// Template inputs and edits can change these values, so they are read as a template would.
    pub fn new(project: &'a Project<'a>, library: &Library) -> Result<Self> {
        let (project_type, options) = (library.project_type, project.options());
        let file_name = file_safe(&project_type.file_name(project.name(), options));
        let (inputs, arena) = (library.inputs(project)?, bumpalo::Bump::new());
        let mut renderer = Renderer::new(project, library, &inputs, &arena, &file_name);
        let mut value = |name| renderer.variable(name).to_owned();
        let is_true = |value: String| !matches!(value.as_str(), "" | "0");
        let mut templates = project_type.templates(options).into_iter();
        let has_file = templates.any(|name| project_type.is_main_template(&name, options.language));
        let mut after = value("after");
        if merges_static_dependencies(project, project_type) {
            after.clear();
        }
        Ok(Self {
            project,
            is_listed: has_file && !options.notoplevel,
            name: value("project_name"),
            path: join(project.member_directory(), &file_name),
            after: words(&after)
                .iter()
                .map(|name| reference(name, project, project_type))
                .collect(),
            guid: value("guid"),
            language: value("language"),
            is_custom_only: is_true(value("custom_only")),
            is_host_only: is_true(value("nocross")),
            is_managed: is_true(value("managed")),
            configurations: Vec::new(),
            text: String::new(),
            file_name,
        })
    }
}

/// Before 2005, Visual Studio copies a static library into each one that depends on it.
fn merges_static_dependencies(project: &Project, project_type: ProjectType) -> bool {
    let disk = project.session().tree().disk();
    matches!(
        project_type.family,
        Family::Vc6 | Family::VisualStudio(..2005)
    ) && project.options().is_static
        && project.variable("exename").is_none()
        && disk.env("MPC_DEPENDENCY_COMBINED_STATIC_LIBRARY").is_none()
}

fn reference(name: &str, from: &Project, project_type: ProjectType) -> String {
    let options = from.options();
    let name = if options.apply_project {
        &options.modified_name(name)
    } else {
        name
    };
    match project_type.refers_by_name() {
        true => name.to_owned(),
        false => project_type.file_name(name, options),
    }
}

/// ACE's makefiles of one directory share their objects, so two that have a source in common must
/// not run at the same time. The later one is made to wait, unless it is already waited for.
pub(crate) fn order_by_shared_sources(summaries: &mut [Summary]) {
    let mut all = Vec::from_iter(0..summaries.len());
    all.sort_by_key(|&index| (summaries[index].project.directory(), &summaries[index].name));
    let directories = Vec::from_iter(summaries.iter().map(|summary| summary.project.directory()));
    for members in all.chunk_by(|&a, &b| directories[a] == directories[b]) {
        let mut first_users = FxHashMap::default();
        let mut pairs = BTreeSet::new();
        for (later, &index) in members.iter().enumerate() {
            let sources = summaries[index]
                .project
                .component("source_files")
                .into_iter();
            let sources = sources.flat_map(|list| list.files());
            pairs.extend(sources.map(|file| (*first_users.entry(file).or_insert(later), later)));
        }
        for (earlier, later) in pairs.into_iter().map(|(a, b)| (members[a], members[b])) {
            if earlier != later && !waits_for(summaries, members, earlier, later) {
                let file = summaries[earlier].file_name.clone();
                summaries[later].after.push(file);
            }
        }
    }
}

fn waits_for(summaries: &[Summary], members: &[usize], waiting: usize, awaited: usize) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![waiting];
    while let Some(index) = pending.pop() {
        let is_next = |other: &usize| {
            summaries[index]
                .after
                .contains(&summaries[*other].file_name)
        };
        pending.extend(
            members
                .iter()
                .copied()
                .filter(is_next)
                .filter(|other| seen.insert(*other)),
        );
    }
    seen.contains(&awaited)
}
