//! The command lines of one project's checks.

use crate::Machine;
use crate::sources::{Extra, Stage};
use crate::store::{Key, key};
use camino::Utf8PathBuf;
use std::sync::Arc;
use xcpp_model::ide_macros::VIRTUAL_TREE;
use xcpp_model::{
    Asker, Language, Project, ProjectId, Role, Setting, Switch, TargetKind, Value, Workspace,
};
use xcpp_resolve::{
    Argument, Flag, Library, LinkItem, Releases, Resolved, SourceKind, Strategy, View,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::{Family, Toolchain};
use xcpp_tree::{Location, LogicalPath, Stamp, paths};

/// In a scratch directory, where the files of the virtual tree are copied to.
pub const TREE: &str = "tree";

/// GCC options whose argument is a path, which a project gives from the build directory.
const PATH_OPTIONS: [&str; 6] = [
    "-isystem",
    "-iquote",
    "-idirafter",
    "-isysroot",
    "--sysroot=",
    "--sysroot",
];

/// How the tools are run. Nothing in it names the project, unless a check reads a file of that.
pub struct Setup {
    pub toolchain: Arc<Toolchain>,
    pub language: Language,
    /// The compiler and its options.
    pub compile: Vec<String>,
    /// The options that come before those, if the check reads the tree.
    pub in_project: Vec<String>,
    pub logical_directories: Vec<LogicalPath>,
    /// The files of the tree that every source includes, and the names of the other such files.
    pub forced_files: Vec<Location>,
    pub forced_names: Vec<String>,
    /// What follows the object on a link.
    pub link: Vec<String>,
    /// Of the compiler's own files, its options and its environment.
    pub digest: Key,
}

/// Whether an option would make a check fail for a warning, hide its object's bytes, or only cost time.
fn disturbs(word: &str) -> bool {
    ["-Werror", "-flto", "/we", "/SUBSYSTEM", "/DEBUG"]
        .iter()
        .any(|start| word.starts_with(start))
        || [
            "-pedantic-errors",
            "-Wl,--fatal-warnings",
            "/WX",
            "-WX",
            "/GL",
            "/LTCG",
            "/Zi",
            "/ZI",
            "/Z7",
            "/DLL",
            "-g",
        ]
        .contains(&word)
}

fn is_for_checks(setting: &Setting) -> bool {
    use Role::*;
    let names_generated_file = matches!(&setting.switch, Switch::Gnu(words) if words.iter().any(|word| word.contains(VIRTUAL_TREE)));
    let is_forced_from_tree = setting.switch.role() == ForcedInclude
        && matches!(setting.switch.value(), Some(Value::Logical(_)));
    !(names_generated_file
        || is_forced_from_tree
        || disturbs(&setting.switch.to_string())
        || matches!(
            setting.switch.role(),
            CreatePch | UsePch | Output | ImportLibrary | LinkerInput | LinkerOutput
        ))
}

/// A workspace that has only a program with the asker's switches.
fn stand_in(asker: Asker) -> Result<Workspace> {
    let Project {
        name,
        directory,
        place,
        advice,
        ..
    } = asker.project;
    let mut project = Project::new(
        name.clone(),
        directory.clone(),
        TargetKind::ConsoleApplication,
        place.clone(),
        advice,
    );
    let mut variant = xcpp_model::Variant::new(asker.variant.configuration.clone());
    (variant.compiler, variant.linker) =
        (asker.variant.compiler.clone(), asker.variant.linker.clone());
    variant.general = asker.variant.general.clone();
    variant.compiler.retain(is_for_checks);
    variant.linker.retain(is_for_checks);
    project.variants.push(variant);
    let workspace = Workspace::new(name.clone(), vec![project]);
    workspace.map_err(|errors| {
        errors
            .into_iter()
            .next()
            .unwrap_or_else(|| Diagnostic::error("the project is not valid"))
    })
}

impl Setup {
    pub fn new(machine: &Machine, asker: Asker, language: Language) -> Result<Self> {
        let configuration = &asker.variant.configuration;
        let (toolchain, workspace) = (machine.toolchain(configuration)?, stand_in(asker)?);
        let (compiler, of_environment) = toolchain.compiler_for(language);
        let compiler = compiler.as_ref().map_err(Diagnostic::clone)?;
        let view = View::new(
            machine.tree,
            &workspace,
            machine.layout,
            (configuration, toolchain.dialect.os),
            Strategy::Roots,
        );
        let resolved = Resolved::new(&workspace, &view, toolchain.dialect, Releases::InPlace)?;
        let unit = resolved
            .unit(ProjectId(0))
            .expect("the stand-in has this configuration");
        let mut setup = Self {
            toolchain: toolchain.clone(),
            language,
            compile: compiler.words.clone(),
            in_project: Vec::new(),
            logical_directories: Vec::new(),
            forced_files: Vec::new(),
            forced_names: Vec::new(),
            link: Vec::new(),
            digest: 0,
        };
        for flag in resolved.project_flags(unit, SourceKind::Code(language))? {
            setup.add_compile_flag(machine, asker, &flag);
        }
        for setting in asker.variant.compiler.with_role(Role::ForcedInclude) {
            if let Some(Value::Logical(path)) = setting.switch.value() {
                setup.force(path, machine, asker);
            }
        }
        let is_kept = |word: &&String| !disturbs(word);
        setup
            .compile
            .extend(of_environment.iter().filter(is_kept).cloned());
        let link = resolved.link(unit)?;
        setup
            .link
            .extend(toolchain.link_flags.iter().filter(is_kept).cloned());
        for item in link.flags.into_iter().map(LinkItem::Flag).chain(link.items) {
            setup.add_link_item(machine, &item);
        }
        let linker = toolchain.linker.iter().flatten();
        let programs = Vec::from_iter(
            compiler
                .files
                .iter()
                .chain(linker.flat_map(|linker| &linker.files)),
        );
        programs
            .iter()
            .for_each(|file| machine.tree.disk().depend_on(file));
        let behind = Vec::from_iter(
            machine
                .shelf
                .iter()
                .flat_map(|shelf| programs.iter().flat_map(|file| shelf.programs_behind(file))),
        );
        let identities = Vec::from_iter(
            programs
                .into_iter()
                .chain(&behind)
                .map(|file| machine.identity(file)),
        );
        // Another machine may have another processor.
        let home = setup
            .compile
            .iter()
            .any(|word| word.ends_with("=native"))
            .then(|| Stamp::of(&compiler.files[0]));
        setup.digest = key((
            identities,
            home,
            language,
            &setup.compile,
            &toolchain.environment,
        ));
        Ok(setup)
    }

    fn add_compile_flag(&mut self, machine: &Machine, asker: Asker, flag: &Flag) {
        let mut words = Vec::new();
        match (flag.role(), flag.argument()) {
            (Role::CompileAs(_) | Role::Intermediate, _) => {}
            (Role::Include, Some(Argument::InTree(logical, real))) => {
                // The copies are exact. The roots serve a name that only the compiler can work out.
                if !self.logical_directories.contains(logical) {
                    self.logical_directories.push(logical.clone());
                    flag.push_words(&mut self.in_project, |_| {
                        logical.under(TREE.into()).into_string().into()
                    });
                }
                flag.push_words(&mut self.in_project, |_| real.as_str().into());
            }
            // Each shared library has a macro of its own, which only its own headers read.
            (Role::Define, Some(Argument::Text(name)))
                if asker.project.kind == TargetKind::SharedLibrary
                    && name.ends_with("_EXPORTS") =>
            {
                flag.push_words(&mut self.in_project, |_| name.into());
            }
            (Role::ForcedInclude, Some(Argument::Text(name))) => {
                self.forced_names.push(name.clone())
            }
            _ => push_absolute(machine, flag, &mut words),
        }
        match &words[..] {
            [option, name] if option == "-include" => self.forced_names.push(name.clone()),
            _ => self
                .compile
                .extend(words.into_iter().filter(|word| !disturbs(word))),
        }
    }

    /// A header that is generated only after this check cannot take part in it.
    fn force(&mut self, path: &LogicalPath, machine: &Machine, asker: Asker) {
        if asker.generated.iter().any(|(output, _)| output == path)
            || machine.tree.is_file(&path.clone().into())
        {
            self.forced_files.push(path.clone().into());
        }
    }

    fn add_link_item(&mut self, machine: &Machine, item: &LinkItem) {
        match item {
            LinkItem::Flag(flag) => push_absolute(machine, flag, &mut self.link),
            LinkItem::Library(Library::File(file), _) => self
                .link
                .extend(file.absolute(machine.layout).map(|path| path.to_string())),
            LinkItem::Library(Library::FileName(name), _) if self.is_msvc_style() => {
                self.link.push(name.clone())
            }
            LinkItem::Library(searched, _) => self.link.extend(searched.gnu_word()),
        }
    }

    pub fn is_msvc_style(&self) -> bool {
        self.toolchain.dialect.is_msvc_style()
    }

    /// The name of the file that a check writes its source to.
    pub fn source_name(&self) -> &'static str {
        match self.language {
            Language::C => "check.c",
            Language::Cxx => "check.cpp",
        }
    }

    pub fn object_name(&self) -> &'static str {
        if self.is_msvc_style() {
            "check.obj"
        } else {
            "check.o"
        }
    }

    /// The word that links a library.
    pub fn library_word(&self, name: &str) -> String {
        let stem = name.strip_suffix(".lib").unwrap_or(name);
        if self.is_msvc_style() {
            format!("{stem}.lib")
        } else {
            format!("-l{stem}")
        }
    }

    /// The options that include the forced files.
    pub fn forcing_words(&self) -> Vec<String> {
        let files = self
            .forced_files
            .iter()
            .map(|file| format!("{TREE}/{file}"));
        let option = if self.is_msvc_style() {
            "/FI"
        } else {
            "-include"
        };
        files
            .chain(self.forced_names.iter().cloned())
            .flat_map(|name| [option.to_owned(), name])
            .collect()
    }

    /// The commands that take `source` to a stage. `first` goes before the compiler's other options.
    pub fn commands(
        &self,
        stage: Stage,
        source: &str,
        first: &[String],
        extra: Option<&Extra>,
    ) -> Result<Vec<Vec<String>>> {
        let program = self
            .toolchain
            .compiler_for(self.language)
            .0
            .as_ref()
            .map_or(1, |compiler| compiler.words.len());
        let mut compile = [&self.compile[..program], first, &self.compile[program..]].concat();
        let mut link = Vec::new();
        match extra {
            Some(Extra::Switch(word)) => compile.extend(word.split_whitespace().map(str::to_owned)),
            Some(Extra::LinkSwitch(word)) => {
                link.extend(word.split_whitespace().map(str::to_owned))
            }
            Some(Extra::Library(name)) => link.push(self.library_word(name)),
            None => {}
        }
        link.extend_from_slice(&self.link);
        let words = |words: &[&str]| Vec::from_iter(words.iter().map(|word| (*word).to_owned()));
        let is_c = self.language == Language::C;
        if !self.is_msvc_style() {
            compile.extend(words(&["-x", if is_c { "c" } else { "c++" }, source]));
            compile.extend(match stage {
                Stage::Syntax => words(&["-fsyntax-only"]),
                Stage::Object => words(&["-c", "-o", self.object_name()]),
                Stage::Program => [words(&["-x", "none", "-o", "check.exe"]), link].concat(),
            });
            return Ok(vec![compile]);
        }
        compile.extend(words(if stage == Stage::Syntax {
            &["/Zs"]
        } else {
            &["/c", "/Focheck.obj"]
        }));
        compile.extend(words(&[if is_c { "/TC" } else { "/TP" }]));
        compile.extend(
            words(&["--"])
                .into_iter()
                .filter(|_| self.toolchain.dialect.family == Family::ClangCl),
        );
        compile.push(source.to_owned());
        let Some(linker) = self
            .toolchain
            .linker
            .as_ref()
            .filter(|_| stage == Stage::Program)
        else {
            return Ok(vec![compile]);
        };
        let linker = linker.as_ref().map_err(Diagnostic::clone)?.words.clone();
        Ok(vec![
            compile,
            [linker, words(&["/OUT:check.exe", self.object_name()]), link].concat(),
        ])
    }

    /// The directories in a variable of the tools' environment, such as `INCLUDE`.
    pub fn directories_in(&self, variable: &str) -> Vec<Utf8PathBuf> {
        let values = self
            .toolchain
            .environment
            .iter()
            .filter(|(name, _)| name == variable);
        let directories = values
            .flat_map(|(_, value)| value.split(';'))
            .filter(|directory| !directory.is_empty());
        directories
            .map(|directory| paths::normalize(directory.into()))
            .collect()
    }
}

/// Checks do not run in the build directory, which may not exist yet.
fn push_absolute(machine: &Machine, flag: &Flag, words: &mut Vec<String>) {
    let layout = machine.layout;
    let absolute = |path: &str| paths::resolve(&layout.build, path).into_string();
    match flag {
        Flag::Native(own) => match (
            &own[..],
            PATH_OPTIONS
                .iter()
                .find(|option| own[0].starts_with(**option)),
        ) {
            ([option, path], Some(_)) => words.extend([option.clone(), absolute(path)]),
            ([word], Some(option)) => {
                words.push([option, &*absolute(&word[option.len()..])].concat())
            }
            _ => words.extend_from_slice(own),
        },
        known => known.push_words(words, |argument| {
            argument
                .absolute(layout)
                .map_or_else(|| argument.spell(layout), |path| path.to_string().into())
        }),
    }
}
