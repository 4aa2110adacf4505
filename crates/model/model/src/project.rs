//! One project: what it makes, from which files, with which settings.

use crate::{
    Configuration, CustomStep, Event, EventStage, FileKind, FileRule, Language, OutputName,
    ProjectFile, Role, SwitchList, Tool,
};
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use xcpp_source::Place;
use xcpp_tree::{Location, LogicalPath};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetKind {
    Application,
    ConsoleApplication,
    StaticLibrary,
    SharedLibrary,
    /// Compiles and links nothing. It may have events, custom steps and public switches.
    Utility,
}

impl TargetKind {
    pub const ALL: [Self; 5] = [
        Self::Application,
        Self::ConsoleApplication,
        Self::StaticLibrary,
        Self::SharedLibrary,
        Self::Utility,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Application => "Application",
            Self::ConsoleApplication => "Console Application",
            Self::StaticLibrary => "Static Library",
            Self::SharedLibrary => "Dynamic-Link Library",
            Self::Utility => "Utility Project",
        }
    }

    /// The extension of the binary on Windows.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Application | Self::ConsoleApplication => "exe",
            Self::StaticLibrary => "lib",
            Self::SharedLibrary => "dll",
            Self::Utility => "",
        }
    }

    pub fn is_program(self) -> bool {
        matches!(self, Self::Application | Self::ConsoleApplication)
    }

    pub fn is_library(self) -> bool {
        matches!(self, Self::StaticLibrary | Self::SharedLibrary)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DependencyKind {
    /// Build first, link if it is a library, and take its public switches. Transitive.
    Link,
    /// Like `Link`, keeping every object of a static library.
    LinkWhole,
    /// Only build first.
    Order,
}

#[derive(Clone, Debug)]
pub struct Dependency {
    /// The name of a project in the workspace.
    pub project: String,
    pub kind: DependencyKind,
    pub place: Place,
}

/// Marks a project that comes from an export, and is linked without being compiled.
#[derive(Clone, Debug)]
pub struct Prebuilt {
    /// The directories that may hold its `platform/configuration` folders, in order.
    pub binary_roots: Vec<Utf8PathBuf>,
    /// Whether a program that links it needs the C++ run-time library.
    pub has_cxx: bool,
}

impl Prebuilt {
    /// The format of exports that this release writes, and the newest that it reads.
    pub const FORMAT: u32 = 1;
}

/// Visual Studio's general settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GeneralKey {
    OutputDirectory,
    IntermediateDirectory,
    DeleteExtensionsOnClean,
    BuildLogFile,
    InheritedPropertySheets,
    ConfigurationType,
    UseOfMfc,
    UseOfAtl,
    AtlMinimizesCRunTimeLibraryUsage,
    CharacterSet,
    ManagedExtensions,
    WholeProgramOptimization,
}

impl GeneralKey {
    /// Each key with its attribute name in a `.vcproj` file.
    pub const NAMES: [(Self, &'static str); 12] = [
        (Self::OutputDirectory, "OutputDirectory"),
        (Self::IntermediateDirectory, "IntermediateDirectory"),
        (Self::DeleteExtensionsOnClean, "DeleteExtensionsOnClean"),
        (Self::BuildLogFile, "BuildLogFile"),
        (Self::InheritedPropertySheets, "InheritedPropertySheets"),
        (Self::ConfigurationType, "ConfigurationType"),
        (Self::UseOfMfc, "UseOfMFC"),
        (Self::UseOfAtl, "UseOfATL"),
        (
            Self::AtlMinimizesCRunTimeLibraryUsage,
            "ATLMinimizesCRunTimeLibraryUsage",
        ),
        (Self::CharacterSet, "CharacterSet"),
        (Self::ManagedExtensions, "ManagedExtensions"),
        (Self::WholeProgramOptimization, "WholeProgramOptimization"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }
}

/// A project's settings in one configuration.
#[derive(Clone, Debug)]
pub struct Variant {
    pub configuration: Configuration,
    pub tags: Vec<String>,
    pub compiler: SwitchList,
    pub resource_compiler: SwitchList,
    /// The libraries, library paths and GCC options of a project that is not linked itself (a
    /// static library or a utility) go to whatever links it.
    pub linker: SwitchList,
    /// Compiler switches for every project that depends on this one, but not for this one.
    pub public_compiler: SwitchList,
    /// Linker switches for every project that links this one, even if it is a shared library.
    pub public_linker: SwitchList,
    pub events: Vec<Event>,
    pub general: BTreeMap<GeneralKey, (String, Place)>,
    pub output: OutputName,
}

impl Variant {
    pub fn new(configuration: Configuration) -> Self {
        Self {
            configuration,
            tags: Vec::new(),
            compiler: SwitchList::default(),
            resource_compiler: SwitchList::default(),
            linker: SwitchList::default(),
            public_compiler: SwitchList::default(),
            public_linker: SwitchList::default(),
            events: Vec::new(),
            general: BTreeMap::new(),
            output: OutputName::default(),
        }
    }

    pub fn switches(&self, tool: Tool) -> &SwitchList {
        match tool {
            Tool::Compiler => &self.compiler,
            Tool::ResourceCompiler => &self.resource_compiler,
            Tool::Linker => &self.linker,
        }
    }

    pub fn switches_mut(&mut self, tool: Tool) -> &mut SwitchList {
        match tool {
            Tool::Compiler => &mut self.compiler,
            Tool::ResourceCompiler => &mut self.resource_compiler,
            Tool::Linker => &mut self.linker,
        }
    }

    pub fn events_at(&self, stage: EventStage) -> impl Iterator<Item = &Event> {
        self.events.iter().filter(move |event| event.stage == stage)
    }
}

#[derive(Clone, Debug)]
pub struct Project {
    /// Unique in its workspace whatever the letter case, and safe as one segment of a path.
    pub name: String,
    pub directory: LogicalPath,
    pub kind: TargetKind,
    pub place: Place,
    /// The `.xcpj` file that it was read from, if it was.
    pub definition: Option<LogicalPath>,
    pub prebuilt: Option<Prebuilt>,
    /// Whether its sources and headers pass through the macro preprocessor.
    pub translated: bool,
    /// For languages that keep no private files apart: nothing but its headers is public, and they
    /// are wherever they lie.
    pub exports_only_headers: bool,
    pub dependencies: Vec<Dependency>,
    pub variants: Vec<Variant>,
    /// Each path once.
    pub files: Vec<ProjectFile>,
    pub custom_steps: Vec<CustomStep>,
    /// Visual Studio's custom build rule files, as written.
    pub tool_files: Vec<String>,
}

impl Project {
    pub fn new(name: String, directory: LogicalPath, kind: TargetKind, place: Place) -> Self {
        Self {
            name,
            directory,
            kind,
            place,
            definition: None,
            prebuilt: None,
            translated: false,
            exports_only_headers: false,
            dependencies: Vec::new(),
            variants: Vec::new(),
            files: Vec::new(),
            custom_steps: Vec::new(),
            tool_files: Vec::new(),
        }
    }

    /// The position in `variants`, if the project has this configuration.
    pub fn variant_index(&self, configuration: &Configuration) -> Option<usize> {
        let mut variants = self.variants.iter();
        variants.position(|variant| variant.configuration == *configuration)
    }

    pub fn variant(&self, configuration: &Configuration) -> Option<&Variant> {
        Some(&self.variants[self.variant_index(configuration)?])
    }

    /// Whether the file becomes an object in the variant with this index.
    pub fn compiles(&self, file: &ProjectFile, variant: usize) -> bool {
        self.kind != TargetKind::Utility
            && self.prebuilt.is_none()
            && file.kind.tool().is_some()
            && !file.is_excluded(variant)
    }

    /// Whether linking it needs the C++ run-time library.
    pub fn has_cxx(&self, variant: usize) -> bool {
        if let Some(prebuilt) = &self.prebuilt {
            return prebuilt.has_cxx;
        }
        let is_forced = self.variants[variant]
            .compiler
            .with_role(Role::CompileAs(Language::Cxx))
            .next()
            .is_some();
        let may_be_cxx = |file: &&ProjectFile| {
            is_forced || file.kind == FileKind::Source(Language::Cxx) || !file.rules.is_empty()
        };
        self.files.iter().filter(may_be_cxx).any(|file| {
            self.compiles(file, variant)
                && file.language(&self.switches_for(file, variant)) == Some(Language::Cxx)
        })
    }

    /// Whether compilers read the file's translation, which is in the root of generated files.
    pub fn translates(&self, file: &ProjectFile) -> bool {
        self.translated
            && matches!(file.kind, FileKind::Source(_) | FileKind::Header)
            && file.source.is_some()
            && file.path.logical().is_some()
    }

    /// The project's switches for the tool that compiles `file`, with the file's own rules
    /// applied. Borrowed if it has none.
    pub fn switches_for(&self, file: &ProjectFile, variant: usize) -> Cow<'_, SwitchList> {
        let tool = file.kind.tool().unwrap_or(Tool::Compiler);
        let mut switches = Cow::Borrowed(self.variants[variant].switches(tool));
        for rule in file.rules_for(variant) {
            match rule {
                FileRule::Edit(edited, edit) if *edited == tool => {
                    _ = switches.to_mut().apply(edit)
                }
                _ => {}
            }
        }
        switches
    }

    /// Whether the file belongs in an export: it is in the tree, and in no directory named `src`
    /// other than those that hold the project itself. A release lists no other files.
    pub fn is_public(&self, file: &ProjectFile) -> bool {
        let Location::Logical(path) = &file.path else {
            return false;
        };
        if self.prebuilt.is_some() {
            return true;
        }
        if self.exports_only_headers {
            return file.kind == FileKind::Header;
        }
        if path
            .strip_prefix(&self.directory)
            .is_some_and(|within| within.starts_with("src/"))
        {
            return false;
        }
        let pairs = path.segments().zip(self.directory.segments());
        let shared = pairs.take_while(|(a, b)| a == b).count();
        !path.segments().skip(shared).any(|segment| segment == "src")
    }

    /// Where its objects go, relative to the build directory.
    pub fn object_directory(&self, configuration: &Configuration) -> String {
        format!("{}/{}", configuration.directory(), self.name)
    }

    /// For each file, a name for its object, without the final `.o` or `.obj`. The names of
    /// compilable files differ even after case folding, and no build tool has to escape them.
    pub fn object_names(&self) -> Vec<Cow<'_, str>> {
        let is_awkward =
            |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"._+-".contains(c);
        let mut names: Vec<Cow<str>> = (self.files.iter().map(|file| file.path.name()))
            .map(|name| match name.contains(is_awkward) {
                true => name.replace(is_awkward, "_").into(),
                false => name.into(),
            })
            .collect();
        let mut first_use = FxHashMap::default();
        let mut clashes = BTreeSet::new();
        for (index, file) in self.files.iter().enumerate() {
            if file.kind.tool().is_some() {
                let first = *first_use
                    .entry(names[index].to_lowercase())
                    .or_insert(index);
                clashes.extend([first, index].into_iter().filter(|_| first != index));
            }
        }
        for index in clashes {
            let digest = xxhash_rust::xxh3::xxh3_64(self.files[index].path.as_str().as_bytes());
            names[index] = format!("{}-{:012x}", names[index], digest >> 16).into();
        }
        names
    }
}
