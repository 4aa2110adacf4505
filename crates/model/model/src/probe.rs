//! What a reader may ask about the machine: checks for the compiler, and installed packages.

use crate::{FactValue, Language, Project, Setting, Switch, TargetKind, Trial, Variant};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::{Location, LogicalPath};

/// A source that a check tries.
#[derive(Clone, Debug)]
pub enum Code {
    File(Location),
    Text(String),
}

/// Something that the compiler or the linker can tell without running a program.
#[derive(Clone, Debug)]
pub enum Check {
    /// The last of these compiles after the others.
    Header(Vec<String>),
    Symbol {
        name: String,
        headers: Vec<String>,
    },
    Function(String),
    Type {
        name: String,
        headers: Vec<String>,
    },
    Member {
        of: String,
        name: String,
        headers: Vec<String>,
    },
    SizeOf {
        name: String,
        headers: Vec<String>,
    },
    Library {
        name: String,
        function: Option<String>,
    },
    Switch(String),
    LinkSwitch(String),
    Compiles(Code),
    Links(Code),
    BigEndian,
}

/// What a check found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Answer {
    pub value: FactValue,
    /// For a check that failed.
    pub trial: Option<Arc<Trial>>,
}

/// An installed package, as the program that finds it is asked.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PackageQuery {
    /// Modules with their versions, such as `zlib >= 1.2`.
    PkgConfig(String),
    /// The arguments of `find_package`, and the imported targets to use.
    Cmake {
        arguments: Vec<String>,
        targets: Vec<String>,
    },
}

impl fmt::Display for PackageQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PkgConfig(modules) => f.write_str(modules),
            Self::Cmake { arguments, .. } => f.write_str(&arguments.join(" ")),
        }
    }
}

/// What it takes to use an installed package.
#[derive(Clone, Debug, Default)]
pub struct InstalledPackage {
    /// For the user: which program found which version.
    pub origin: String,
    pub compile: Vec<Switch>,
    pub link: Vec<Switch>,
}

/// The outcome of looking for a package.
#[derive(Clone, Debug)]
pub enum Lookup {
    Found(InstalledPackage),
    /// With sentences that say what was searched.
    Missing(Vec<String>),
}

/// Whether a library's headers need a package too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Private,
    Public,
}

/// A package that a project uses. Its users have to find it on their own machines.
#[derive(Clone, Debug)]
pub struct Requirement {
    /// That of its fact.
    pub name: String,
    pub query: PackageQuery,
    pub visibility: Visibility,
    /// What it was found to link here.
    pub link: Vec<Switch>,
}

impl Variant {
    /// Gives a project of this kind the switches of a package.
    pub fn use_package(
        &mut self,
        kind: TargetKind,
        requirement: Requirement,
        compile: &[Switch],
        place: &Place,
    ) {
        let is_public = requirement.visibility == Visibility::Public;
        for switch in compile {
            let setting = Setting::of_package(switch.clone(), place);
            if is_public {
                self.public_compiler.add(setting.clone());
            }
            self.compiler.add(setting);
        }
        for switch in &requirement.link {
            let setting = Setting::of_package(switch.clone(), place);
            // A project that is not linked itself passes on its own list.
            if is_public && kind == TargetKind::SharedLibrary {
                self.public_linker.add(setting.clone());
            }
            self.linker.add(setting);
        }
        self.requirements.push(requirement);
    }
}

/// A project in one configuration, as far as it has been read.
#[derive(Clone, Copy)]
pub struct Asker<'a> {
    pub project: &'a Project,
    pub variant: &'a Variant,
    /// That of a check which names no file.
    pub language: Language,
    /// The generated files whose bytes are known by now.
    pub generated: &'a [(LogicalPath, Vec<u8>)],
}

/// Answers questions about the machine. Readers call it from many threads.
pub trait Probe: Sync {
    /// Why no check can be answered here, if none can.
    fn missing_compiler(&self, asker: Asker) -> Option<Diagnostic>;

    /// One answer for each check. It is an error if the tools do not work at all.
    fn check(&self, asker: Asker, checks: &[&Check]) -> Result<Vec<Answer>>;

    /// Looks for a package for the asker's target.
    fn find_package(&self, asker: Asker, query: &PackageQuery) -> Result<Lookup>;
}
