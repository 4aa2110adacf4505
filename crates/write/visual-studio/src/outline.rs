//! A solution and its projects as every release of Visual Studio sees them.
//!
//! Paths use backslashes and are relative to the build directory where they can be. Text may hold
//! the IDE's macros, and is not yet escaped.

use camino::Utf8PathBuf;
use std::collections::BTreeMap;
use std::fmt;
use uuid::Uuid;
use xcpp_model::{Configuration, GeneralKey, ProjectId, Role, TargetKind, Tool};
use xcpp_switches::SwitchDef;

/// Depends on nothing but a name, so it is the same in every checkout.
#[derive(Clone, Copy, Debug)]
pub struct Guid(pub Uuid);

impl Guid {
    const NAMESPACE: Self = Self(Uuid::from_u128(0x6f1d_52c4_9b0e_4a37_8c55_d2e7_41a9_03b6));

    pub fn named(name: &str) -> Self {
        Self::NAMESPACE.child(name)
    }

    pub fn child(self, name: &str) -> Self {
        Self(Uuid::new_v5(&self.0, name.as_bytes()))
    }
}

impl fmt::Display for Guid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:X}", self.0.braced())
    }
}

pub struct Solution<'a> {
    pub name: &'a str,
    pub configurations: Vec<&'a Configuration>,
    /// Each after those it depends on.
    pub members: Vec<Member<'a>>,
}

impl Solution<'_> {
    /// The members with programs first, because the IDE starts the first project.
    pub fn listing(&self) -> impl Iterator<Item = &Member<'_>> {
        let programs = self.members.iter().filter(|m| m.kind.is_program());
        programs.chain(self.members.iter().filter(|m| !m.kind.is_program()))
    }
}

pub struct Member<'a> {
    pub id: ProjectId,
    pub name: &'a str,
    pub guid: Guid,
    /// A prebuilt project is a utility.
    pub kind: TargetKind,
    /// Never empty.
    pub configurations: Vec<&'a Configuration>,
    pub references: Vec<Reference>,
}

impl Member<'_> {
    /// The configuration to show when the solution's is `wanted`, which the project may lack.
    pub fn nearest_configuration(&self, wanted: &Configuration) -> &Configuration {
        let distance =
            |own: &&&Configuration| (own.platform != wanted.platform, own.name != wanted.name);
        let nearest = self.configurations.iter().min_by_key(distance);
        nearest.expect("a member has a configuration")
    }
}

#[derive(Clone, Copy)]
pub struct Reference {
    /// A position in [`Solution::members`].
    pub member: usize,
    /// Whether the IDE is to link its library, and not only build it first.
    pub links: bool,
}

pub struct Project<'a> {
    pub member: &'a Member<'a>,
    /// Indexed like the member's configurations.
    pub settings: Vec<Settings<'a>>,
    pub items: Vec<Item>,
    pub tool_files: Vec<String>,
    /// Further files that must exist, with their text.
    pub side_files: Vec<(Utf8PathBuf, String)>,
}

/// One word of a tool's command line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Word {
    Known(&'static SwitchDef, Option<String>),
    Unknown(String),
    Library(String),
}

impl Word {
    pub fn with_role(tool: Tool, role: Role, argument: String) -> Self {
        Self::Known(xcpp_switches::with_role(tool, role), Some(argument))
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Known(def, _) => def.name,
            Self::Unknown(text) | Self::Library(text) => text,
        }
    }
}

pub struct Settings<'a> {
    pub configuration: &'a Configuration,
    /// With the values of a `.vcproj` file. Both directories and the type are always there.
    pub general: BTreeMap<GeneralKey, String>,
    /// The name of the binary, without its directory.
    pub target: Option<String>,
    pub compiler: Vec<Word>,
    pub resource_compiler: Vec<Word>,
    /// The librarian's, for a static library.
    pub linker: Vec<Word>,
    /// Whether the IDE may link every reference. If not, all libraries are in `linker`.
    pub links_references: bool,
    pub pre_build: Script,
    pub pre_link: Script,
    pub post_build: Script,
    /// Where the DLLs are that do not lie beside the program.
    pub dll_directories: Vec<String>,
}

impl Settings<'_> {
    pub fn words(&self, tool: Tool) -> &[Word] {
        match tool {
            Tool::Compiler => &self.compiler,
            Tool::ResourceCompiler => &self.resource_compiler,
            Tool::Linker => &self.linker,
        }
    }

    pub fn has_compiler_switch(&self, names: &[&str]) -> bool {
        self.compiler
            .iter()
            .any(|word| names.contains(&word.name()))
    }

    pub fn uses_debug_libraries(&self) -> bool {
        self.has_compiler_switch(&["/MDd", "/MTd"])
    }
}

/// Lines of a batch file.
#[derive(Clone, Debug, Default)]
pub struct Script {
    pub description: String,
    pub lines: Vec<String>,
}

impl Script {
    /// Runs `next` afterwards, unless this fails: a batch file would carry on.
    pub fn append(&mut self, next: Self) {
        if !self.lines.is_empty() && !next.lines.is_empty() {
            self.lines.push("if errorlevel 1 exit 1".to_owned());
        }
        if !self.description.is_empty() && !next.description.is_empty() {
            self.description += "; ";
        }
        self.description += &next.description;
        self.lines.extend(next.lines);
    }
}

pub struct Item {
    pub path: String,
    /// Backslash-separated, and empty at the top.
    pub folder: String,
    pub kind: ItemKind,
}

pub enum ItemKind {
    /// With what the file changes, indexed like the project's settings.
    Compiled(Tool, Vec<FileSettings>),
    /// With its step, indexed like the project's settings.
    Custom(Vec<Step>),
    Header,
    /// `is_source` if the IDE would compile it unless told otherwise.
    Shown {
        is_source: bool,
    },
}

#[derive(Default)]
pub struct FileSettings {
    pub excluded: bool,
    /// The whole command line, if it is not the project's.
    pub words: Option<Vec<Word>>,
}

/// The default is for a configuration in which another project runs it.
#[derive(Default)]
pub struct Step {
    pub script: Script,
    /// Apart from the item itself.
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}
