//! What reading buildfiles gives.

use crate::eval::as_variable;
use crate::toolchain::is_installed;
use camino::Utf8PathBuf;
use xcpp_model::{
    Asker, InstalledPackage, Language, Lookup, PackageQuery, Probe, Requirement, Visibility,
};
use xcpp_model::{Os, Project, Role, Setting, Switch, Value, Variant};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::{Disk, LogicalPath};

pub struct Loaded {
    /// That of the first directory's project.
    pub name: String,
    pub projects: Vec<Project>,
    /// The output of `print` and `info`.
    pub printed: String,
    /// What projects in other languages may link.
    pub libraries: Vec<Library>,
    pub imports: Vec<Import>,
    /// Each must be [filled](crate::ConfiguredHeader::fill) before the projects are built.
    pub headers: Vec<crate::ConfiguredHeader>,
}

/// A `lib{}` target, as the one of its projects that a program would link.
pub struct Library {
    /// The `x` of `lib{x}`.
    pub name: String,
    pub project: String,
    /// The root of the build2 project that declares it.
    pub package_root: Option<LogicalPath>,
}

/// `package%lib{library}`, where the tree holds no build2 project of that name.
pub struct Import {
    /// The position in [`Loaded::projects`] of the project that links it.
    pub user: usize,
    pub package: String,
    pub library: String,
    pub place: Place,
    /// A project in the tree whose name is close to `package`.
    pub(crate) similar: Option<String>,
}

impl Import {
    /// Links the import as a library of the system, as build2 does: by its pkg-config file, or else
    /// by its name. It is an error if none is installed.
    pub fn link_installed(&self, user: &mut Project, disk: &Disk, probe: &dyn Probe) -> Result<()> {
        let by_name = Setting::new(
            Switch::Library(Value::Text(self.library.clone())),
            &self.place,
        );
        let mut is_found = false;
        for index in 0..user.variants.len() {
            let asker = Asker {
                project: user,
                variant: &user.variants[index],
                language: Language::C,
                generated: &[],
            };
            let package = self
                .find_package(asker, probe)
                .map_err(|error| error.at(&self.place))?;
            let variant = &mut user.variants[index];
            is_found |= package.is_some() || self.may_link(variant, disk);
            if let Some((query, found)) = package {
                let name = as_variable(&self.library).to_uppercase();
                let requirement = Requirement {
                    name,
                    query,
                    visibility: Visibility::Public,
                    link: found.link,
                };
                variant.use_package(user.kind, requirement, &found.compile, &self.place);
                user.is_configured = true;
            } else {
                variant.linker.add(by_name.clone());
                variant.public_linker.add(by_name.clone());
            }
        }
        if is_found {
            Ok(())
        } else {
            Err(self.not_found())
        }
    }

    /// A module that has the package's name counts only if it links this library.
    fn find_package(
        &self,
        asker: Asker,
        probe: &dyn Probe,
    ) -> Result<Option<(PackageQuery, InstalledPackage)>> {
        let library = Switch::Library(Value::Text(self.library.clone()));
        let modules = [
            format!("lib{}", self.library),
            self.library.clone(),
            self.package.clone(),
        ];
        for (position, module) in modules
            .into_iter()
            .enumerate()
            .filter(|(_, module)| module.starts_with(char::is_alphanumeric))
        {
            let query = PackageQuery::PkgConfig(module);
            if let Lookup::Found(found) = probe.find_package(asker, &query)?
                && (position < 2 || found.link.contains(&library))
            {
                return Ok(Some((query, found)));
            }
        }
        Ok(None)
    }

    /// Only on Linux is it known where the linker looks.
    fn may_link(&self, variant: &Variant, disk: &Disk) -> bool {
        let paths = variant.linker.with_role(Role::LibraryPath);
        let paths = paths.map(|setting| setting.switch.value()?.text().map(Utf8PathBuf::from));
        variant.configuration.os() != Some(Os::Linux)
            || variant.configuration.target().is_some()
            || (paths.collect::<Option<Vec<_>>>())
                .is_none_or(|paths| is_installed(&self.library, &paths, disk))
    }

    fn not_found(&self) -> Diagnostic {
        let (package, library) = (&self.package, &self.library);
        let setting = format!("config.import.{}", as_variable(package));
        Diagnostic::error(format!("cannot import `{package}%lib{{{library}}}`"))
            .at(&self.place)
            .note(format!(
                "no project nearby is named `{package}`, and `lib{library}` is not installed"
            ))
            .suggest(package, &self.similar)
            .help(format!(
                "xcpp does not support fetching packages; say where its source is with \
                 `-D {setting}=DIR`"
            ))
    }
}
