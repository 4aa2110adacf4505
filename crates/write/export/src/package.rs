//! A library as the packages for other tools describe it.

use crate::site::{Site, required};
use camino::Utf8PathBuf;
use xcpp_model::{Binaries, Requirement, Role, TargetKind, Visibility};
use xcpp_resolve::{Argument, Flag, Packages, Resolved, Unit, Usage};

/// A library or a utility. Its paths lead into the site, where that has the file.
pub struct Package<'a> {
    pub site: &'a dyn Site,
    pub resolved: &'a Resolved<'a>,
    pub unit: &'a Unit<'a>,
    /// `None` for a utility.
    pub binaries: Option<Binaries>,
    pub include_directories: Vec<Utf8PathBuf>,
    pub usage: Usage,
}

impl<'a> Package<'a> {
    /// `None` for a program.
    pub fn of(site: &'a dyn Site, resolved: &'a Resolved<'a>, unit: &'a Unit<'a>) -> Option<Self> {
        let mut usage =
            (!unit.project.kind.is_program()).then(|| resolved.usage(unit, Packages::LeftOut))?;
        if !usage.requires.iter().all(|&id| site.has(id)) {
            usage.requires = required(site, resolved.workspace, unit.id, resolved.configuration);
        }
        // Of the directories in the tree, a site has only those that hold a public header.
        usage.compile.retain(|(flag, _)| {
            flag.role() != Role::Include || !matches!(flag.argument(), Some(Argument::InTree(..)))
        });
        for (flag, _) in &mut usage.compile {
            if let Flag::Known {
                argument: Some(argument),
                ..
            } = flag
                && let Argument::InTree(logical, _) = argument
            {
                *argument =
                    Argument::Path(logical.under(&site.headers(resolved, unit.project)).into());
            }
        }
        Some(Self {
            site,
            resolved,
            unit,
            binaries: site.binaries(resolved, unit),
            include_directories: site.include_directories(
                resolved,
                unit.project,
                &usage.header_directories,
            ),
            usage,
        })
    }

    /// The absolute path that an argument is. `None` for text.
    pub fn path(&self, argument: &Argument) -> Option<Utf8PathBuf> {
        match argument {
            Argument::InTree(logical, _) => Some(logical.under(&self.site.root())),
            other => other
                .absolute(self.resolved.layout)
                .map(|path| self.site.place_of(&path)),
        }
    }

    /// Whether its users need the C++ run-time library, even if they are written in C.
    pub fn needs_cxx_runtime(&self) -> bool {
        self.unit.has_cxx && self.unit.project.kind == TargetKind::StaticLibrary
    }

    /// The installed packages that its users have to link.
    pub fn requirements(&self) -> impl Iterator<Item = &'a Requirement> {
        needed_by_users(self.unit.project.kind, &self.unit.variant.requirements)
    }

    /// Whether it gives its users nothing at all.
    pub fn is_empty(&self) -> bool {
        self.binaries.is_none() && self.usage.is_empty() && self.requirements().next().is_none()
    }
}

/// A shared library has linked its private packages itself.
pub fn needed_by_users(
    kind: TargetKind,
    requirements: &[Requirement],
) -> impl Iterator<Item = &Requirement> {
    let is_linked = kind == TargetKind::SharedLibrary;
    requirements.iter().filter(move |requirement| {
        !kind.is_program() && (!is_linked || requirement.visibility == Visibility::Public)
    })
}

/// White space and commas separate the modules that a `.pc` file requires.
pub fn module_name(project: &str) -> String {
    project.replace(|c: char| !c.is_alphanumeric() && !"_-+.".contains(c), "_")
}
