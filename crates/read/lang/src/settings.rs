//! Configuration files (`.xcpp`), and the command-line words that stand for them.

use crate::definitions::Definitions;
use crate::syntax::{Literal, Scanner, refuse_control_characters};
use crate::variables::{Values, Variables};
use camino::Utf8Path;
use std::sync::Arc;
use xcpp_model::Compiler;
use xcpp_preprocessor::{Environment, Preprocessor};
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::VirtualTree;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Generate,
    Build,
}

/// The boolean settings.
#[derive(Clone, Debug)]
pub struct Flags {
    pub diagnostics: bool,
    pub default_to_dll: bool,
    pub both_library_kinds: bool,
    pub coverage: bool,
    pub remote_read_only: bool,
    pub export_public_headers: bool,
    pub repackage_executable_targets: bool,
    pub solution_contains_prepackaged_projects: bool,
    pub make_exported_header_files_read_only: bool,
    pub translate_only: bool,
    pub rebuild_all: bool,
    pub write_token_equivalent: bool,
    pub make_translated_files_read_only: bool,
}

impl Default for Flags {
    fn default() -> Self {
        Self {
            diagnostics: false,
            default_to_dll: true,
            both_library_kinds: false,
            coverage: false,
            remote_read_only: false,
            export_public_headers: true,
            repackage_executable_targets: true,
            solution_contains_prepackaged_projects: true,
            make_exported_header_files_read_only: false,
            translate_only: false,
            rebuild_all: false,
            write_token_equivalent: false,
            make_translated_files_read_only: true,
        }
    }
}

/// Each stands for the option of its name.
#[derive(Clone, Default)]
pub struct SharingSettings {
    pub cache: Option<Literal>,
    pub cache_size: Option<Literal>,
    pub remote_cache: Option<Literal>,
    pub remote_exec: Option<Literal>,
    pub instance: Option<Literal>,
    pub platform: Vec<Literal>,
    pub header_file: Option<Literal>,
    pub authority: Option<Literal>,
    pub certificate: Option<Literal>,
    pub key: Option<Literal>,
    pub timeout: Option<Literal>,
}

#[derive(Clone, Default)]
pub struct Settings {
    pub sharing: SharingSettings,
    pub flags: Flags,
    pub mode: Option<Mode>,
    pub compiler: Option<Compiler>,
    pub workspace: Option<Literal>,
    pub launcher: Option<Literal>,
    /// Each of these five stands for the option of its name.
    pub target: Option<Literal>,
    pub sanitize: Option<Literal>,
    pub runner: Option<Literal>,
    pub prefix: Option<Literal>,
    pub libdir: Option<Literal>,
    pub virtual_tree: Vec<Literal>,
    /// Directories for the tools' `PATH`, `INCLUDE` and `LIB`.
    pub path: Vec<Literal>,
    pub include: Vec<Literal>,
    pub lib: Vec<Literal>,
    /// What `@print` wrote.
    pub printed: String,
    pub warnings: Vec<Diagnostic>,
    /// Where `$COMPILER` was set.
    compiler_variable: Option<Place>,
    pub(crate) variables: Values,
    pub(crate) definitions: Definitions,
    pub(crate) environment: Environment,
}

#[derive(Clone, Copy)]
enum Key {
    Flag(fn(&mut Flags) -> &mut bool),
    List(fn(&mut Settings) -> &mut Vec<Literal>),
    Text(fn(&mut Settings) -> &mut Option<Literal>),
    Mode,
    Compiler,
}

#[rustfmt::skip]
const KEYS: [(Key, &str); 37] = [
    (Key::Mode, "mode"),
    (Key::Compiler, "compiler"),
    (Key::Text(|s| &mut s.workspace), "workspace"),
    (Key::Text(|s| &mut s.launcher), "launcher"),
    (Key::Text(|s| &mut s.target), "target"),
    (Key::Text(|s| &mut s.sanitize), "sanitize"),
    (Key::Text(|s| &mut s.runner), "runner"),
    (Key::Text(|s| &mut s.prefix), "prefix"),
    (Key::Text(|s| &mut s.libdir), "libdir"),
    (Key::Text(|s| &mut s.sharing.cache), "cache"),
    (Key::Text(|s| &mut s.sharing.cache_size), "cacheSize"),
    (Key::Text(|s| &mut s.sharing.remote_cache), "remoteCache"),
    (Key::Text(|s| &mut s.sharing.remote_exec), "remoteExec"),
    (Key::Text(|s| &mut s.sharing.instance), "remoteInstance"),
    (Key::Text(|s| &mut s.sharing.header_file), "remoteHeaderFile"),
    (Key::Text(|s| &mut s.sharing.authority), "remoteCa"),
    (Key::Text(|s| &mut s.sharing.certificate), "remoteCertificate"),
    (Key::Text(|s| &mut s.sharing.key), "remoteKey"),
    (Key::Text(|s| &mut s.sharing.timeout), "remoteTimeout"),
    (Key::List(|s| &mut s.sharing.platform), "remotePlatform"),
    (Key::Flag(|f| &mut f.remote_read_only), "remoteReadOnly"),
    (Key::Flag(|f| &mut f.coverage), "coverage"),
    (Key::Flag(|f| &mut f.both_library_kinds), "bothLibraryKinds"),
    (Key::List(|s| &mut s.virtual_tree), "virtualTree"),
    (Key::List(|s| &mut s.path), "PATH"),
    (Key::List(|s| &mut s.include), "INCLUDE"),
    (Key::List(|s| &mut s.lib), "LIB"),
    (Key::Flag(|f| &mut f.diagnostics), "diagnostics"),
    (Key::Flag(|f| &mut f.default_to_dll), "defaultToDll"),
    (Key::Flag(|f| &mut f.export_public_headers), "exportPublicHeaders"),
    (Key::Flag(|f| &mut f.repackage_executable_targets), "repackageExecutableTargets"),
    (Key::Flag(|f| &mut f.solution_contains_prepackaged_projects), "solutionContainsPrepackagedProjects"),
    (Key::Flag(|f| &mut f.make_exported_header_files_read_only), "makeExportedHeaderFilesReadOnly"),
    (Key::Flag(|f| &mut f.translate_only), "translateOnly"),
    (Key::Flag(|f| &mut f.rebuild_all), "rebuildAll"),
    (Key::Flag(|f| &mut f.write_token_equivalent), "writeTokenEquivalent"),
    (Key::Flag(|f| &mut f.make_translated_files_read_only), "makeTranslatedFilesReadOnly"),
];

const BOOLEANS: [(bool, &str); 2] = [(true, "true"), (false, "false")];

impl Settings {
    /// Reads `files` as if they were one. `definitions` come from `-D`: the files can use them,
    /// and cannot change them. `tree` is what is known of the virtual tree so far.
    pub fn read(
        tree: &VirtualTree,
        files: &[Arc<SourceFile>],
        definitions: &[(String, String)],
    ) -> Result<Self> {
        let mut settings = Self::default();
        let mut variables = Variables::default();
        (settings.environment).define_text("IsExpressCompilerVersion", "false");
        settings.environment.unlist("IsExpressCompilerVersion");
        if let Some(root) = tree.roots().first() {
            (settings.environment).set_variable("PATH_TO_ROOT", root.as_str());
        }
        for (name, value) in definitions {
            settings.define(&mut variables, name, value)?;
        }
        if !files.is_empty() {
            let expansion = Preprocessor::new(tree).expand_all(files, &settings.environment)?;
            let mut scanner = Scanner::new(&expansion);
            let flags = settings.flags.clone();
            while scanner.peek().is_some() {
                settings.statement(&mut scanner, &mut variables, definitions)?;
            }
            settings.warnings = scanner.warnings;
            settings.restore_defined_flags(flags, definitions);
            settings.environment = expansion.environment;
            settings.printed = expansion.printed;
        }
        settings.variables = variables.own;
        if settings.compiler.is_none() {
            let place = settings.environment.place_of_variable("COMPILER");
            let place = place.or(settings.compiler_variable.as_ref()).cloned();
            let named = settings
                .variable("COMPILER")
                .map(compiler_named)
                .transpose();
            settings.compiler = named.map_err(|error| place.iter().fold(error, Diagnostic::at))?;
        }
        Ok(settings)
    }

    /// `-D NAME=VALUE` sets a variable, and also the flag of that name if there is one.
    fn define(&mut self, variables: &mut Variables, name: &str, value: &str) -> Result<()> {
        let line = SourceFile::new("<command line>", format!("-D {name}={value}"));
        let place = Place::new(&line, name.len() + 4..line.text.len());
        self.definitions.add(name, &place);
        if let Some(field) = flag_named(name) {
            *field(&mut self.flags) = value.parse().map_err(|_| {
                Diagnostic::error(format!("`{name}` must be `true` or `false`")).at(&place)
            })?;
        }
        // The shell has had its turn with this text, so a `$(...)` that names nothing stays.
        let value = variables.expand(value, &place).unwrap_or(value.into());
        self.assign(
            variables,
            name,
            Literal {
                text: value.into_owned(),
                place,
            },
        );
        Ok(())
    }

    fn assign(&mut self, variables: &mut Variables, name: &str, value: Literal) {
        if name == "COMPILER" {
            self.compiler_variable = Some(value.place);
        }
        variables.set(name, value.text);
    }

    fn restore_defined_flags(&mut self, mut defined: Flags, definitions: &[(String, String)]) {
        for field in definitions.iter().flat_map(|(name, _)| flag_named(name)) {
            *field(&mut self.flags) = *field(&mut defined);
        }
    }

    fn statement(
        &mut self,
        scanner: &mut Scanner,
        variables: &mut Variables,
        definitions: &[(String, String)],
    ) -> Result<()> {
        // Values may be bare words, because a shell takes the quotes off appended ones.
        let value = |scanner: &mut Scanner| -> Result<Literal> {
            let Literal { text, place } = scanner.string_or_word("a value")?;
            let text = variables.expand(&text, &place)?.into_owned();
            Ok(Literal { text, place })
        };
        let path = |scanner: &mut Scanner| {
            let path = value(scanner)?;
            refuse_control_characters(&path.text, &path.place).map(|()| path)
        };
        if scanner.eat('$') {
            // `$project.NAME` is for one project, whose name may hold any character.
            let name = scanner.qualified_name("the name of a variable")?.text;
            scanner.expect('=')?;
            let value = value(scanner)?;
            if !definitions.iter().any(|(defined, _)| *defined == name) {
                self.assign(variables, &name, value);
            }
            return Ok(());
        }
        let key = scanner.keyword("a setting", &KEYS)?;
        scanner.expect('=')?;
        match key {
            Key::Flag(field) => {
                *field(&mut self.flags) = scanner.keyword("`true` or `false`", &BOOLEANS)?;
            }
            Key::List(field) => *field(self) = scanner.braced(path)?,
            Key::Text(field) => *field(self) = Some(path(scanner)?),
            Key::Mode => self.mode = Some(mode_named(&value(scanner)?)?),
            Key::Compiler => {
                let name = value(scanner)?;
                self.compiler = Some(compiler_named(&name.text).map_err(|e| e.at(&name.place))?);
            }
        }
        Ok(())
    }

    /// The value of `@$name`, or else of `$name`.
    pub fn variable(&self, name: &str) -> Option<&str> {
        let plain = || self.variables.get(name).map(String::as_str);
        self.environment.variable(name).or_else(plain)
    }

    /// Fixes what is decided only after the file is read, and makes the `_NAME_` macros.
    /// `export` is the way from the build directory to the folder for binaries.
    pub fn complete(&mut self, compiler: Compiler, export: &Utf8Path) {
        let was_set = self.variables.insert("EXPORT".into(), export.to_string());
        if self.variable("COMPILER").is_none() {
            self.environment.set_variable("COMPILER", compiler.name());
        }
        for (name, value) in &self.variables {
            self.environment.define_literal(&format!("_{name}_"), value);
        }
        if was_set.is_none() {
            self.environment.unlist("_EXPORT_");
        }
    }

    /// A warning for each `-D` that no file has read so far.
    pub fn unread_definitions(&self, disk: &xcpp_tree::Disk) -> Vec<Diagnostic> {
        let flags = KEYS.iter().filter(|(key, _)| matches!(key, Key::Flag(_)));
        self.definitions
            .unread(disk, &Vec::from_iter(flags.map(|(_, name)| *name)))
    }

    /// The macros and `@$` variables that every other file starts with.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }
}

fn flag_named(name: &str) -> Option<fn(&mut Flags) -> &mut bool> {
    KEYS.iter().find_map(|entry| match entry {
        (Key::Flag(field), known) if *known == name => Some(*field),
        _ => None,
    })
}

fn mode_named(name: &Literal) -> Result<Mode> {
    match name.text.as_str() {
        "gen" => Ok(Mode::Generate),
        "build" => Ok(Mode::Build),
        other => Err(Diagnostic::error(format!("`{other}` is not a mode"))
            .at(&name.place)
            .note("the modes are `gen` and `build`")
            .suggest(other, ["gen", "build"])),
    }
}

fn compiler_named(name: &str) -> Result<Compiler> {
    Compiler::from_name(name).ok_or_else(|| {
        let names = Compiler::ALL.map(Compiler::name);
        Diagnostic::error(format!("`{name}` is not a compiler"))
            .note(format!("the compilers are {}", names.join(", ")))
            .suggest(name, names)
    })
}
