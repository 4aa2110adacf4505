//! A relocatable package for CMake's `find_package`.
//!
//! Each platform and configuration has its own file of imported targets, so that builds of several
//! add up in one export. The entry file picks a platform, and reads all of its files.

use crate::package::{Package, module_name};
use crate::site::Site;
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_cmake::settings::{Lists, Speller};
use xcpp_cmake::syntax::{Listing, Text, escape, escape_element};
use xcpp_model::TargetKind;
use xcpp_model::{PackageQuery, Workspace};
use xcpp_resolve::{Argument, Resolved};
use xcpp_source::Result;
use xcpp_tree::paths;

const ENTRY: &str = include_str!("package_entry.cmake");
const VERSION: &str = include_str!("package_version.cmake");
/// Tells the entry file that this one adds a configuration to the targets. Without it, a file has
/// the targets of its one configuration, and can only be read alone.
const FIRST_LINE: &str = "# One configuration of some targets, written by xcpp. Format 2.";

/// The files of the package for one configuration.
pub struct Files<'a> {
    site: &'a dyn Site,
    resolved: &'a Resolved<'a>,
    name: String,
    entry: Utf8PathBuf,
    targets: Utf8PathBuf,
}

impl<'a> Files<'a> {
    /// For the package `name`, whose entry file is in `directory`.
    pub fn new(
        site: &'a dyn Site,
        resolved: &'a Resolved<'a>,
        name: &str,
        directory: &Utf8Path,
    ) -> Self {
        let (name, configuration) = (module_name(name), resolved.configuration);
        let mut system = xcpp_model::cmake_system_name(resolved.dialect.os).to_owned();
        if !configuration.target_suffix().is_empty() {
            system = format!("{system}-{}", configuration.architecture());
        }
        Self {
            site,
            resolved,
            entry: paths::child(directory, &format!("{name}Config.cmake")),
            targets: paths::child(
                directory,
                &format!("{name}/{system}/{}.cmake", configuration.directory()),
            ),
            name,
        }
    }

    /// Each file with its text, given that of each [`target`](Self::target). `version` may be empty.
    pub fn with_texts(
        self,
        targets: impl Iterator<Item = String>,
        version: &str,
    ) -> Vec<(Utf8PathBuf, String)> {
        let text = [format!("{FIRST_LINE}\n")]
            .into_iter()
            .chain(targets)
            .collect();
        let for_version = (
            self.entry
                .with_file_name(format!("{}ConfigVersion.cmake", self.name)),
            VERSION.replace("@VERSION@", &escape(version)),
        );
        let files = [
            (self.entry, ENTRY.replace("@PACKAGE@", &self.name)),
            (self.targets, text),
        ];
        files
            .into_iter()
            .chain((!version.is_empty()).then_some(for_version))
            .collect()
    }

    /// The variable that an absolute path starts with, and the rest.
    fn split(&self, path: &Utf8Path) -> (&'static str, Utf8PathBuf) {
        match self.targets.parent().filter(|_| self.site.holds(path)) {
            Some(here) => ("${CMAKE_CURRENT_LIST_DIR}/", paths::relative(here, path)),
            None => ("", path.to_owned()),
        }
    }

    /// The commands for one library. If CMake cannot take its settings, they say so when it is used.
    pub fn target(&self, package: &Package) -> String {
        let kind = match package.unit.project.kind {
            TargetKind::StaticLibrary => "STATIC",
            TargetKind::SharedLibrary => "SHARED",
            _ => "INTERFACE",
        };
        let location = |path: Option<&Utf8PathBuf>| {
            let (variable, rest) = path.map(|path| self.split(path)).unwrap_or_default();
            format!("\"{variable}{}\"", escape_element(rest.as_str()))
        };
        let binaries = package.binaries.as_ref();
        let arguments = [
            location(binaries.map(|binaries| &binaries.file)),
            location(binaries.and_then(|binaries| binaries.import_library.as_ref())),
            if package.needs_cxx_runtime() {
                "CXX"
            } else {
                "\"\""
            }
            .to_owned(),
        ];
        let name = self.qualified(&package.unit.project.name);
        let mut listing = Listing("\n".to_owned());
        package
            .requirements()
            .for_each(|requirement| write_search(&mut listing, &requirement.query));
        listing.command("_xcpp_import", &format!("{name} {kind}"), &arguments);
        match self.interface(package) {
            Ok(lists) => {
                for (list, texts) in lists.named() {
                    let property = format!("INTERFACE_{}", list.to_uppercase());
                    listing.add_to(
                        "_xcpp_add",
                        &name,
                        &property,
                        &Vec::from_iter(texts.iter().map(Text::argument)),
                    );
                }
            }
            Err(error) => listing.line(format!(
                "message(SEND_ERROR \"{name}: {}\")",
                escape(&error.message)
            )),
        }
        listing.0
    }

    fn qualified(&self, project: &str) -> String {
        format!("{}::{}", self.name, module_name(project))
    }

    fn interface(&self, package: &Package) -> Result<Lists> {
        let listed = |path: &Utf8Path| {
            let (variable, rest) = self.split(path);
            Text::code(variable).then(&Text::element(rest.as_str()))
        };
        let mut speller = Speller {
            dialect: self.resolved.dialect,
            path: &|argument: &Argument| Ok(listed(&package.path(argument).unwrap_or_default())),
            lists: Lists::default(),
        };
        speller
            .lists
            .include_directories
            .extend(package.include_directories.iter().map(|path| listed(path)));
        let requires = package
            .usage
            .requires
            .iter()
            .map(|&id| Text::code(self.qualified(&self.resolved.workspace[id].name)));
        speller.add_usage(&package.usage, requires.collect())?;
        speller.lists.link_libraries.extend(
            package
                .requirements()
                .flat_map(|requirement| targets_of(&requirement.query))
                .map(Text::code),
        );
        speller.lists.only_if("${_xcpp_when}");
        Ok(speller.lists)
    }
}

/// The version of a workspace's package: that of the project of its name, or else the one that
/// its libraries share. Empty if there is none.
pub fn version_of(workspace: &Workspace) -> &str {
    let own = workspace
        .find(&workspace.name)
        .map(|id| workspace[id].version())
        .filter(|version| !version.is_empty());
    let libraries = workspace
        .projects()
        .iter()
        .filter(|project| !project.kind.is_program() && !project.version().is_empty());
    let has_built = libraries.clone().any(|project| project.prebuilt.is_none());
    let mut versions = libraries
        .filter(|project| project.prebuilt.is_none() || !has_built)
        .map(|project| project.version());
    let shared = versions
        .next()
        .filter(|first| versions.all(|other| other == *first));
    own.or(shared).unwrap_or("")
}

/// What `pkg_check_modules` calls the result for these modules.
fn prefix_for(modules: &str) -> String {
    format!(
        "XCPP_{}",
        modules.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
    )
}

fn targets_of(query: &PackageQuery) -> Vec<String> {
    match query {
        PackageQuery::PkgConfig(modules) => vec![format!("PkgConfig::{}", prefix_for(modules))],
        PackageQuery::Cmake { targets, .. } => targets.clone(),
    }
}

/// If the package is missing, these commands end the file, and say so to `find_package`.
fn write_search(listing: &mut Listing, query: &PackageQuery) {
    match query {
        PackageQuery::PkgConfig(modules) => {
            // CMake wants a version test in one word.
            let words = modules.split(' ').fold(String::new(), |all, word| {
                let is_joined =
                    word.starts_with(['<', '>', '=', '!']) || all.ends_with(['<', '>', '=']);
                [all.as_str(), if is_joined { "" } else { " " }, word].concat()
            });
            listing.line("find_dependency(PkgConfig)");
            listing.line(format!(
                "_xcpp_find_modules({}{words})",
                prefix_for(modules)
            ));
        }
        PackageQuery::Cmake { arguments, targets } => {
            let (search, components) = (
                arguments.join(" "),
                Vec::from_iter(
                    targets
                        .iter()
                        .filter_map(|target| target.rsplit("::").next()),
                ),
            );
            listing.line(format!("find_dependency({search})"));
            if !search.contains("COMPONENTS") {
                let missing =
                    Vec::from_iter(targets.iter().map(|target| format!("NOT TARGET {target}")))
                        .join(" OR ");
                listing.line(format!(
                    "if({missing})\n  find_package({search} REQUIRED COMPONENTS {})\nendif()",
                    components.join(" ")
                ));
            }
        }
    }
}
