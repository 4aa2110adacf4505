//! A relocatable package for CMake's `find_package`.
//!
//! Each platform and configuration has its own file of imported targets, so that builds of several
//! add up in one export. The entry file picks a platform, and reads all of its files.

use crate::package::{Package, module_name};
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_cmake::settings::{Lists, Speller};
use xcpp_cmake::syntax::{Listing, Text, escape, escape_element};
use xcpp_model::{Os, TargetKind};
use xcpp_resolve::{Argument, Resolved};
use xcpp_source::Result;
use xcpp_tree::paths;

const ENTRY: &str = include_str!("package_entry.cmake");
/// Tells the entry file that this one adds a configuration to the targets. Without it, a file has
/// the targets of its one configuration, and can only be read alone.
const FIRST_LINE: &str = "# One configuration of some targets, written by xcpp. Format 2.";

/// The files of the package for one configuration.
pub struct Files<'a> {
    resolved: &'a Resolved<'a>,
    name: String,
    entry: Utf8PathBuf,
    targets: Utf8PathBuf,
}

impl<'a> Files<'a> {
    pub fn new(resolved: &'a Resolved<'a>) -> Self {
        let name = module_name(&resolved.workspace.name);
        let system = match resolved.dialect.os {
            Os::Linux => "Linux",
            Os::MacOs => "Darwin",
            Os::Windows => "Windows",
        };
        let file = |path: String| paths::child(&resolved.layout.export, &path);
        Self {
            resolved,
            entry: file(format!("cmake/{name}Config.cmake")),
            targets: file(format!(
                "cmake/{name}/{system}/{}.cmake",
                resolved.configuration.directory()
            )),
            name,
        }
    }

    /// Each file with its text, given that of each [`target`](Self::target).
    pub fn with_texts(self, targets: impl Iterator<Item = String>) -> [(Utf8PathBuf, String); 2] {
        let text = [format!("{FIRST_LINE}\n")]
            .into_iter()
            .chain(targets)
            .collect();
        [
            (self.entry, ENTRY.replace("@PACKAGE@", &self.name)),
            (self.targets, text),
        ]
    }

    /// The variable that an absolute path starts with, and the rest.
    fn split(&self, path: &Utf8Path) -> (&'static str, Utf8PathBuf) {
        match self
            .targets
            .parent()
            .filter(|_| self.resolved.layout.contains(path))
        {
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
        speller.lists.only_if("${_xcpp_when}");
        Ok(speller.lists)
    }
}
