//! A library as the packages for other tools describe it.

use crate::Exporter;
use camino::Utf8PathBuf;
use xcpp_model::{Binaries, Role, TargetKind};
use xcpp_resolve::{Argument, Flag, Resolved, Unit, Usage};

/// A library or a utility. Its paths lead into the export, where that has the file.
pub struct Package<'a> {
    pub resolved: &'a Resolved<'a>,
    pub unit: &'a Unit<'a>,
    /// `None` for a utility.
    pub binaries: Option<Binaries>,
    pub include_directories: Vec<Utf8PathBuf>,
    pub usage: Usage,
}

impl<'a> Package<'a> {
    /// `None` for a program.
    pub fn of(exporter: &Exporter, resolved: &'a Resolved<'a>, unit: &'a Unit<'a>) -> Option<Self> {
        let mut usage = (!unit.project.kind.is_program()).then(|| resolved.usage(unit))?;
        let headers = exporter.plain_headers(unit.project);
        if !exporter.options.public_headers {
            usage.header_directories.clear();
        }
        // Of the directories in the tree, the export has only those that hold a public header.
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
                *argument = Argument::Path(logical.under(&headers).into());
            }
        }
        Some(Self {
            resolved,
            unit,
            binaries: resolved.exported_binaries(unit),
            include_directories: usage
                .header_directories
                .iter()
                .map(|path| path.under(&headers))
                .collect(),
            usage,
        })
    }

    /// The absolute path that an argument is. `None` for text.
    pub fn path(&self, argument: &Argument) -> Option<Utf8PathBuf> {
        match argument {
            Argument::InTree(logical, _) => Some(logical.under(&self.resolved.layout.export)),
            other => other.absolute(self.resolved.layout).map(Utf8PathBuf::from),
        }
    }

    /// Whether its users need the C++ run-time library, even if they are written in C.
    pub fn needs_cxx_runtime(&self) -> bool {
        self.unit.has_cxx && self.unit.project.kind == TargetKind::StaticLibrary
    }
}

/// White space and commas separate the modules that a `.pc` file requires.
pub fn module_name(project: &str) -> String {
    project.replace(|c: char| !c.is_alphanumeric() && !"_-+.".contains(c), "_")
}
