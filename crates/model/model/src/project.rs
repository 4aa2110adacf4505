//! One project: what it makes, from which files, with which settings.

use crate::{
    Advice, Configuration, CustomStep, Event, FileKind, FileRule, GeneralKey, Language, OutputName,
    ProjectFile, Role, SwitchList, Tool,
};
use crate::{Fact, Installation, Purpose, Release, ReleasedIn, Requirement, Scope, Test};
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use xcpp_source::Place;
use xcpp_tree::LogicalPath;

/// What a project makes.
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

/// What a project wants of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DependencyKind {
    /// Build first, link if it is a library, and take its public switches. Transitive.
    Link,
    /// Like `Link`, keeping every object of a static library.
    LinkWhole,
    /// Only build first.
    Order,
}

/// One project's need of another.
#[derive(Clone, Debug)]
pub struct Dependency {
    /// The name of a project in the workspace.
    pub project: String,
    pub kind: DependencyKind,
    pub scope: Scope,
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
    /// The newest format of exported projects. One that needs nothing of it is written in format 1.
    pub const FORMAT: u32 = 2;
    /// In an installation prefix, the export that describes what is installed.
    pub const INSTALLED: &str = "share/xcpp";
    /// Stands for the name of the configuration in an installation that serves them all.
    pub const ANY_CONFIGURATION: &str = ".any";
    /// Beside a configuration's binaries, the directory for the parts of project files that hold in it alone.
    pub const PARTS: &str = ".xcpp";
    /// The directory at the top of an export that says which files each build put there.
    pub const RECORDS: &str = ".xcpp-export";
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
    /// Options for the archiver, as it spells them.
    pub archiver: Vec<String>,
    /// Compiler switches for every project that depends on this one, but not for this one.
    pub public_compiler: SwitchList,
    /// Compiler switches for the users of its export. Its language has no way to pass them on,
    /// so projects of the workspace state them for themselves.
    pub exported_compiler: SwitchList,
    /// Linker switches for every project that links this one, even if it is a shared library.
    pub public_linker: SwitchList,
    pub events: Vec<Event>,
    /// Settings that only Visual Studio has a page for.
    pub general: BTreeMap<GeneralKey, (String, Place)>,
    pub output: OutputName,
    /// For an installed project, whose binaries are not where an export would have them.
    pub released_in: Option<ReleasedIn>,
    /// Known only in the configurations that the workspace was read for.
    pub facts: Vec<Fact>,
    /// Each generated file whose template has defines that nothing gives a value, with their names.
    pub undefined: Vec<(LogicalPath, Vec<String>)>,
    pub requirements: Vec<Requirement>,
    pub tests: Vec<Test>,
}

impl Variant {
    pub fn new(configuration: Configuration) -> Self {
        Self {
            configuration,
            tags: Vec::new(),
            compiler: SwitchList::default(),
            resource_compiler: SwitchList::default(),
            linker: SwitchList::default(),
            archiver: Vec::new(),
            public_compiler: SwitchList::default(),
            exported_compiler: SwitchList::default(),
            public_linker: SwitchList::default(),
            events: Vec::new(),
            general: BTreeMap::new(),
            output: OutputName::default(),
            released_in: None,
            facts: Vec::new(),
            undefined: Vec::new(),
            requirements: Vec::new(),
            tests: Vec::new(),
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

    /// Whether its binaries have another name or place than the project's name gives them.
    pub fn names_its_binaries(&self) -> bool {
        let is_named = |role| self.linker.value_of(role).is_some();
        self.output != OutputName::default()
            || is_named(Role::Output)
            || is_named(Role::ImportLibrary)
    }
}

/// Sources and settings that make one binary, or only run commands.
#[derive(Clone, Debug)]
pub struct Project {
    /// Unique in its workspace whatever the letter case, and safe as one segment of a path.
    pub name: String,
    pub directory: LogicalPath,
    pub kind: TargetKind,
    pub place: Place,
    /// Where an export puts the file that describes it, if not in the usual place.
    pub definition: Option<LogicalPath>,
    pub prebuilt: Option<Prebuilt>,
    /// Whether its sources and headers pass through the macro preprocessor.
    pub translated: bool,
    /// Whether its settings are known only in the configurations that the workspace was read for.
    pub is_configured: bool,
    pub purpose: Purpose,
    /// The project whose file defines this one too, as a program, a test or the other kind of library.
    pub part_of: Option<String>,
    /// The library of the other kind that is made from the same sources.
    pub twin: Option<String>,
    pub release: Option<Arc<Release>>,
    pub installation: Installation,
    /// Whether its files say where they are installed. Otherwise its public headers go to `include`.
    pub places_its_files: bool,
    /// Whether a header is found by its logical path even if no switch says so.
    pub searches_roots: bool,
    /// The files that its project file imports, which the users of its export may import too.
    pub imports: Vec<ProjectFile>,
    pub advice: &'static Advice,
    pub dependencies: Vec<Dependency>,
    pub variants: Vec<Variant>,
    /// Each path once.
    pub files: Vec<ProjectFile>,
    pub custom_steps: Vec<CustomStep>,
    /// Visual Studio's custom build rule files, as written.
    pub tool_files: Vec<String>,
}

impl Project {
    pub fn new(
        name: String,
        directory: LogicalPath,
        kind: TargetKind,
        place: Place,
        advice: &'static Advice,
    ) -> Self {
        Self {
            name,
            directory,
            kind,
            place,
            definition: None,
            prebuilt: None,
            translated: false,
            is_configured: false,
            purpose: Purpose::Product,
            part_of: None,
            twin: None,
            release: None,
            installation: Installation::Unspecified,
            places_its_files: false,
            searches_roots: false,
            imports: Vec::new(),
            advice,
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

    /// Its custom steps in one configuration.
    pub fn steps_in<'p>(
        &'p self,
        configuration: &'p Configuration,
    ) -> impl Iterator<Item = &'p CustomStep> + Clone {
        self.custom_steps
            .iter()
            .filter(|step| step.scope.includes(configuration))
    }

    /// The name of the project whose file defines it.
    pub fn owner(&self) -> &str {
        self.part_of.as_deref().unwrap_or(&self.name)
    }

    /// Empty if it has none.
    pub fn version(&self) -> &str {
        self.release.as_ref().map_or("", |release| &release.version)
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
            .map(|name| {
                if name.contains(is_awkward) {
                    name.replace(is_awkward, "_").into()
                } else {
                    name.into()
                }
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
