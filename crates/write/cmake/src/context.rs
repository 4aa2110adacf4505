//! What all targets share.

use crate::Request;
use crate::cases::{Case, Cases, Driver};
use crate::names::{self, Targets};
use crate::parts::Parts;
use crate::paths::Paths;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use xcpp_model::{Language, Os, ProjectId};
use xcpp_resolve::{Resolved, SourceKind};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::{Dialect, Family};

pub struct Context<'a> {
    pub request: &'a Request<'a>,
    pub targets: Targets,
    pub paths: Paths<'a>,
    /// For each configuration, the build types that select it and the variable that tests for them.
    pub build_types: Vec<Vec<String>>,
    pub variables: Vec<String>,
    /// For each configuration, and then for each of the [`drivers`] that CMake may choose.
    resolved: &'a [Vec<Resolved<'a>>],
    /// Indexed like the workspace's projects.
    pub parts: Vec<Parts<'a>>,
    /// The languages to enable, as CMake names them.
    pub languages: Vec<String>,
}

fn drivers(os: Os) -> &'static [Driver] {
    match os {
        Os::Windows => &[Driver::Gcc, Driver::Clang, Driver::Msvc],
        _ => &[Driver::Gcc, Driver::Clang],
    }
}

/// Resolves each configuration for each compiler that CMake may choose.
pub fn resolve<'a>(request: &'a Request<'a>) -> Result<Vec<Vec<Resolved<'a>>>> {
    let family = |driver: &Driver| match driver {
        Driver::Gcc => Family::Gcc,
        Driver::Clang => Family::Clang,
        Driver::Msvc if request.family.is_msvc_style() => request.family,
        Driver::Msvc => Family::Msvc,
    };
    let for_each_driver = request.views.iter().map(|view| {
        let dialects = drivers(request.os)
            .iter()
            .map(|driver| Dialect::new(family(driver), request.os, view.configuration));
        dialects
            .map(|dialect| Resolved::new(request.workspace, view, dialect, request.releases))
            .collect()
    });
    for_each_driver.collect()
}

impl<'a> Context<'a> {
    pub fn new(request: &'a Request<'a>, resolved: &'a [Vec<Resolved<'a>>]) -> Result<Self> {
        let build_types = names::build_types(request.views.iter().map(|view| view.configuration));
        let variables = build_types
            .iter()
            .map(|names| format!("is_{}", names[0].to_lowercase()));
        let ids = Vec::from_iter(request.workspace.ids());
        // Collected first, so that the error reported does not depend on the threads.
        let parts: Vec<_> = ids.par_iter().map(|&id| Parts::new(resolved, id)).collect();
        let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(Self {
            request,
            targets: Targets::new(request.workspace),
            paths: Paths::new(request),
            variables: variables.collect(),
            build_types,
            resolved,
            languages: languages(request, &parts),
            parts,
        })
    }

    pub fn resolved(&self, case: Case) -> &'a Resolved<'a> {
        &self.resolved[case.configuration][case.driver as usize]
    }

    /// The positions of the configurations that a project has.
    pub fn configurations_of(&self, id: ProjectId) -> Vec<usize> {
        let has_it = |index: &usize| self.resolved[*index][0].unit(id).is_some();
        (0..self.resolved.len()).filter(has_it).collect()
    }

    pub fn cases<'c>(&'c self, configurations: &'c [usize]) -> Cases<'c> {
        Cases {
            variables: &self.variables,
            configurations,
            drivers: drivers(self.request.os),
            languages: &[Language::Cxx],
        }
    }

    /// Only those for the compiler that xcpp was told of: the others may never be used.
    pub fn take_warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let expected = self
            .resolved
            .iter()
            .flatten()
            .filter(|resolved| resolved.dialect.family == self.request.family);
        expected.flat_map(Resolved::take_warnings)
    }
}

/// What CMake calls the language of a source.
pub fn language_name(kind: SourceKind) -> &'static str {
    match kind {
        SourceKind::Code(Language::C) => "C",
        SourceKind::Code(Language::Cxx) => "CXX",
        SourceKind::Assembly => "ASM",
        SourceKind::Resource => "RC",
    }
}

fn languages(request: &Request, parts: &[Parts]) -> Vec<String> {
    let mut used = FxHashSet::from_iter(parts.iter().flat_map(Parts::kinds).map(language_name));
    let mut releases = request
        .workspace
        .projects()
        .iter()
        .flat_map(|project| &project.prebuilt);
    used.extend(releases.any(|release| release.has_cxx).then_some("CXX"));
    let steps = request
        .workspace
        .projects()
        .iter()
        .flat_map(|project| &project.custom_steps);
    for part in steps.flat_map(|step| step.parts()) {
        if let xcpp_model::ShellPart::Compiler(language) = part {
            used.insert(language_name(SourceKind::Code(*language)));
        }
    }
    if !used.contains("CXX") {
        used.insert("C");
    }
    // CMake looks for an assembler among the compilers that it has found already.
    let ordered = ["C", "CXX", "ASM", "RC"]
        .into_iter()
        .filter(|name| used.contains(name));
    ordered.map(str::to_owned).collect()
}
