//! What all targets share.

use crate::Request;
use crate::cases::{Cases, Driver};
use crate::names::{self, Targets};
use crate::paths::Paths;
use camino::Utf8PathBuf;
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::{FileKind, Language, Os, Project, ProjectId, TargetKind};
use xcpp_source::Result;
use xcpp_tree::LogicalPath;

pub struct Context<'a> {
    pub request: &'a Request<'a>,
    pub targets: Targets,
    pub paths: Paths<'a>,
    /// For each configuration, the build types that select it and the variable that tests for them.
    pub build_types: Vec<Vec<String>>,
    pub variables: Vec<String>,
    /// For each project and configuration, the directory of a shared library.
    pub library_directories: Vec<Vec<Option<Utf8PathBuf>>>,
    /// The languages to enable, as CMake names them.
    pub languages: Vec<String>,
    /// For the output of a custom step, the first project that has the step.
    pub makers: FxHashMap<&'a LogicalPath, ProjectId>,
}

impl<'a> Context<'a> {
    pub fn new(request: &'a Request<'a>) -> Result<Self> {
        let build_types = names::build_types(request.configurations);
        let variables = build_types
            .iter()
            .map(|names| format!("is_{}", names[0].to_lowercase()));
        let is_written = |project: &Project| {
            request
                .configurations
                .iter()
                .any(|c| project.variant(c).is_some())
        };
        let projects = request.workspace.projects().iter();
        Ok(Self {
            request,
            targets: Targets::new(request.workspace),
            paths: Paths::new(request),
            variables: variables.collect(),
            build_types,
            library_directories: projects
                .map(|project| library_directories(request, project))
                .collect(),
            languages: languages(request),
            makers: request.workspace.step_makers(is_written)?,
        })
    }

    /// The positions of the configurations that a project has.
    pub fn configurations_of(&self, id: ProjectId) -> Vec<usize> {
        let (project, all) = (&self.request.workspace[id], self.request.configurations);
        (0..all.len())
            .filter(|&index| project.variant(all[index]).is_some())
            .collect()
    }

    /// Whether the project has a target at all.
    pub fn is_written(&self, id: ProjectId) -> bool {
        !self.configurations_of(id).is_empty()
    }

    pub fn cases<'c>(&'c self, configurations: &'c [usize]) -> Cases<'c> {
        Cases {
            variables: &self.variables,
            configurations,
            drivers: match self.request.os {
                Os::Windows => &[Driver::Gcc, Driver::Clang, Driver::Msvc],
                _ => &[Driver::Gcc, Driver::Clang],
            },
            languages: &[Language::Cxx],
        }
    }
}

fn library_directories(request: &Request, project: &Project) -> Vec<Option<Utf8PathBuf>> {
    let directories = request.configurations.iter().map(|configuration| {
        let variant = project
            .variant(configuration)
            .filter(|_| project.kind == TargetKind::SharedLibrary)?;
        let binaries = project.binaries(variant, request.os, request.layout)?;
        binaries.file.parent().map(ToOwned::to_owned)
    });
    directories.collect()
}

fn languages(request: &Request) -> Vec<String> {
    let mut used = FxHashSet::default();
    for project in request.workspace.projects() {
        used.extend(
            project
                .prebuilt
                .iter()
                .filter(|prebuilt| prebuilt.has_cxx)
                .map(|_| "CXX"),
        );
        for variant in request
            .configurations
            .iter()
            .flat_map(|c| project.variant_index(c))
        {
            let files = project
                .files
                .iter()
                .filter(|file| project.compiles(file, variant));
            used.extend(files.filter_map(|file| {
                match file.language(&project.switches_for(file, variant)) {
                    Some(Language::C) => Some("C"),
                    Some(Language::Cxx) => Some("CXX"),
                    None if file.kind == FileKind::Assembly => Some("ASM"),
                    None => None,
                }
            }));
        }
    }
    if !used.contains("CXX") {
        used.insert("C");
    }
    // CMake looks for an assembler among the compilers that it has found already.
    let ordered = ["C", "CXX", "ASM"]
        .into_iter()
        .filter(|name| used.contains(name));
    ordered.map(str::to_owned).collect()
}
