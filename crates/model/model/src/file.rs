//! The files of a project.

use crate::{Edit, Language, Role, SwitchList, Tool};
use camino::Utf8PathBuf;
use std::sync::Arc;
use xcpp_source::Place;
use xcpp_tree::Location;

/// What is done with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind {
    Source(Language),
    /// `.s`, `.S` and `.sx`, which only GCC-style compilers take.
    Assembly,
    Header,
    Resource,
    /// A `.def` file, for Windows linkers.
    ModuleDefinition,
    /// A source in the language of this name, which xcpp does not compile.
    Foreign(&'static str),
    Other,
}

impl FileKind {
    pub fn from_extension(extension: &str) -> Self {
        match extension {
            "c" => return Self::Source(Language::C),
            "C" => return Self::Source(Language::Cxx),
            _ => {}
        }
        match extension.to_ascii_lowercase().as_str() {
            "cpp" | "cc" | "cxx" | "c++" | "cp" => Self::Source(Language::Cxx),
            "s" | "sx" => Self::Assembly,
            "h" | "hh" | "hpp" | "hxx" | "h++" | "inl" | "ipp" | "ixx" | "tcc" | "txx" | "tpp" => {
                Self::Header
            }
            "rc" => Self::Resource,
            "def" => Self::ModuleDefinition,
            "m" | "mm" => Self::Foreign("Objective-C"),
            "asm" | "nasm" => Self::Foreign("assembly for MASM or NASM"),
            "y" | "yy" | "ypp" | "yxx" => Self::Foreign("a Yacc grammar"),
            "l" | "ll" | "lpp" | "lxx" => Self::Foreign("a Lex scanner"),
            "cu" | "hip" => Self::Foreign("code for a graphics processor"),
            "f" | "for" | "f77" | "f90" | "f95" | "f03" => Self::Foreign("Fortran"),
            "cppm" | "cxxm" | "c++m" | "ccm" | "mpp" | "mxx" => Self::Foreign("a C++ module"),
            "cs" => Self::Foreign("C#"),
            "swift" => Self::Foreign("Swift"),
            _ => Self::Other,
        }
    }

    /// The tool that turns such a file into an object.
    pub fn tool(self) -> Option<Tool> {
        match self {
            Self::Source(_) | Self::Assembly => Some(Tool::Compiler),
            Self::Resource => Some(Tool::ResourceCompiler),
            _ => None,
        }
    }
}

/// What one line of a project does to the files that it matches, in one configuration.
#[derive(Clone, Debug)]
pub enum FileRule {
    Exclude(Place),
    Edit(Tool, Edit),
}

/// A file that a project lists.
#[derive(Clone, Debug)]
pub struct ProjectFile {
    pub path: Location,
    /// The physical file that wins. `None` for the output of a custom step.
    pub source: Option<Utf8PathBuf>,
    pub kind: FileKind,
    /// Whether it belongs in an export. Only a file of the virtual tree can.
    pub is_public: bool,
    /// Where an installation puts it.
    pub installed_as: Vec<crate::InstallPath>,
    /// The folder in an IDE, `/`-separated and empty at the top.
    pub folder: Arc<str>,
    /// The name or pattern that added it.
    pub place: Place,
    /// One list for each line that had rules for it, each indexed like the project's variants.
    pub rules: Vec<Arc<[Vec<FileRule>]>>,
}

impl ProjectFile {
    /// A file at the top of the project, which is public if it is a header.
    pub fn new(path: Location, kind: FileKind, source: Option<Utf8PathBuf>, place: &Place) -> Self {
        Self {
            kind,
            is_public: kind == FileKind::Header && path.logical().is_some(),
            path,
            source,
            installed_as: Vec::new(),
            folder: Arc::default(),
            place: place.clone(),
            rules: Vec::new(),
        }
    }

    /// The language of a C or C++ source, which `/TC` or `/TP` among its switches can change.
    pub fn language(&self, switches: &SwitchList) -> Option<Language> {
        let FileKind::Source(by_name) = self.kind else {
            return None;
        };
        let forced = switches
            .iter()
            .find_map(|setting| match setting.switch.role() {
                Role::CompileAs(language) => Some(language),
                _ => None,
            });
        forced.or(Some(by_name))
    }

    /// Whether GCC, Clang and CMake would all guess this language from the file's name.
    pub fn has_extension_of(&self, language: Language) -> bool {
        match language {
            Language::C => self.path.extension() == "c",
            Language::Cxx => matches!(self.path.extension(), "cpp" | "cc" | "cxx"),
        }
    }

    /// The rules for the variant with this index, in order.
    pub fn rules_for(&self, variant: usize) -> impl Iterator<Item = &FileRule> {
        self.rules.iter().flat_map(move |line| &line[variant])
    }

    pub fn is_excluded(&self, variant: usize) -> bool {
        self.rules_for(variant)
            .any(|rule| matches!(rule, FileRule::Exclude(_)))
    }
}
