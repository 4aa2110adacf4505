//! One input, with its virtual tree, its settings and the folders to write.

use crate::opening::{self, Opened};
use crate::readers::{self, InputKind};
use crate::{Console, Outcome, Selection, artefacts, input, translation};
use crate::{flavor, stored};
use std::fmt::Write;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use xcpp_configure::{Answers, Machine};
use xcpp_lang::{Mode, Settings};
use xcpp_model::{Compiler, Configuration, Layout, Workspace};
use xcpp_model::{Flavor, Os};
use xcpp_resolve::{Releases, Strategy, View};
use xcpp_source::{Diagnostic, Diagnostics, Result};
use xcpp_toolchains::{SearchPaths, compiler_for_target};
use xcpp_toolchains::{buildable, default_compiler, matching_configurations};
use xcpp_tree::{LogicalPath, VirtualTree, paths};

/// All that is known before a project file is read.
pub struct Session {
    pub(crate) selection: Selection,
    pub(crate) tree: VirtualTree,
    /// Never a configuration file, but what that names.
    pub(crate) input: LogicalPath,
    pub(crate) kind: InputKind,
    pub(crate) settings: Settings,
    pub(crate) compiler: Compiler,
    pub(crate) layout: Layout,
    pub(crate) flavor: Option<Arc<Flavor>>,
    /// Where work is shared, in a direct build.
    pub(crate) sharing: Option<Arc<xcpp_sharing::Sharing>>,
    /// The configuration that facts were found for, if a project has any.
    chosen: OnceLock<Configuration>,
    /// The answers to checks that have not been stored yet.
    new_answers: Mutex<Option<Answers>>,
}

/// Which configurations a command needs the facts of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    ToBuild,
    ToShow,
    /// All of the platform that would be built.
    OfPlatform,
    OfWindows,
}

/// In the state directory.
const ANSWERS: &str = "answers";

/// A workspace, with what is to be shown about it.
pub(crate) struct Loaded {
    pub workspace: Workspace,
    pub warnings: Diagnostics,
    /// What the files printed.
    pub printed: String,
}

impl Session {
    /// Writes nothing.
    pub fn open(selection: &Selection) -> Result<Self> {
        Self::open_for(selection, selection.options.named_compiler())
    }

    /// `compiler` takes the place of the one that the selection names.
    pub(crate) fn open_for(selection: &Selection, compiler: Option<Compiler>) -> Result<Self> {
        crate::threads::start();
        let build = artefacts::build_directory(selection)?;
        let Opened {
            tree,
            input,
            kind,
            mut settings,
        } = opening::open(selection, &build)?;
        let compiler = compiler.or(settings.compiler);
        let compiler = match flavor::named_target(&selection.options, &settings)? {
            Some(target) => compiler_for_target(&target, compiler, tree.disk())?,
            None => xcpp_toolchains::with_fitting_driver(
                compiler.unwrap_or_else(|| default_compiler(tree.disk())),
                tree.disk(),
            ),
        };
        let flavor = flavor::chosen(&selection.options, &settings, compiler)?;
        let layout = artefacts::layout(selection, build, &settings, tree.roots())?;
        settings.complete(compiler, &paths::relative(&layout.build, &layout.lib));
        let selection = selection.clone();
        Ok(Self {
            selection,
            tree,
            input,
            kind,
            settings,
            compiler,
            layout,
            flavor,
            sharing: None,
            chosen: OnceLock::new(),
            new_answers: Mutex::default(),
        })
    }

    /// The one that the command line, the settings or the environment chose.
    pub fn compiler(&self) -> Compiler {
        self.compiler
    }

    /// Whether a configuration file asks for generated files instead of a build.
    pub fn asks_to_generate(&self) -> bool {
        match self.settings.mode {
            Some(mode) => mode == Mode::Generate,
            None => matches!(self.compiler, Compiler::VisualStudio(_)),
        }
    }

    pub(crate) fn load(&self, wanted: Wanted) -> Outcome<Loaded> {
        let mut warnings = Diagnostics::default();
        let earlier = || stored::load(&self.layout.state().join(ANSWERS)).unwrap_or_default();
        let shelf = self.sharing.clone().map(crate::sharing::SharedAnswers);
        let machine = Machine::new(
            &self.tree,
            &self.layout,
            self.compiler,
            self.search_paths(),
            &earlier,
            shelf.as_ref().map(|shelf| shelf as _),
        );
        let read = readers::read(
            self,
            &machine,
            &|all| self.choose(all, wanted),
            &mut warnings,
        );
        *self
            .new_answers
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = machine.into_answers();
        if self.layout.state().is_dir() {
            // Someone who may only read the folder can still describe it.
            _ = self.keep_answers();
        }
        warnings.extend(self.tree.disk().take_problems());
        warnings.extend(self.settings.warnings.iter().cloned());
        let Some((mut workspace, printed)) = read else {
            return Err(warnings);
        };
        workspace.imported = translation::imported_files(self, &workspace)?;
        warnings.extend(self.unread_definitions(&workspace));
        let printed = self.settings.printed.clone() + &printed;
        Ok(Loaded {
            workspace,
            warnings,
            printed,
        })
    }

    fn unread_definitions(&self, workspace: &Workspace) -> Vec<Diagnostic> {
        if self.selection.options.definitions.is_empty() {
            return Vec::new();
        }
        // A translated source can read one as a macro.
        let disk = self.tree.disk();
        workspace
            .translated_files()
            .into_values()
            .for_each(|source| _ = disk.read(source));
        self.settings.unread_definitions(disk)
    }

    /// Stores the answers to checks for later runs. The state directory must exist.
    pub(crate) fn keep_answers(&self) -> Result<()> {
        let answers = self
            .new_answers
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        answers.map_or(Ok(()), |answers| {
            stored::save(&self.layout.state().join(ANSWERS), &answers)
        })
    }

    /// The `PATH`, `INCLUDE` and `LIB` of the settings.
    pub(crate) fn search_paths(&self) -> SearchPaths {
        let directories = |list: &[xcpp_lang::Literal]| {
            list.iter()
                .map(|entry| paths::resolve(&self.layout.build, &entry.text))
                .collect()
        };
        SearchPaths {
            path: directories(&self.settings.path),
            include: directories(&self.settings.include),
            lib: directories(&self.settings.lib),
        }
    }

    /// The configurations among `all` to find facts for.
    fn choose(&self, all: &[Configuration], wanted: Wanted) -> Result<Vec<Configuration>> {
        let first = match wanted {
            Wanted::OfWindows => {
                return Ok(all
                    .iter()
                    .filter(|configuration| configuration.suits(Os::Windows))
                    .cloned()
                    .collect());
            }
            Wanted::ToShow => self.first_to_show(all)?,
            Wanted::ToBuild | Wanted::OfPlatform => self.first_to_build(all)?,
        };
        let is_wanted = |other: &&Configuration| {
            **other == first || (wanted == Wanted::OfPlatform && other.platform == first.platform)
        };
        self.chosen.get_or_init(|| first.clone());
        Ok(all.iter().filter(is_wanted).cloned().collect())
    }

    /// Like [`load`](Self::load), for a command whose own output is data.
    pub(crate) fn load_quietly(&self, console: &dyn Console) -> Outcome<Workspace> {
        let loaded = self.load(Wanted::ToShow)?;
        console.print_error(&loaded.printed);
        console.show_all(&loaded.warnings);
        Ok(loaded.workspace)
    }

    /// The first configuration that is asked for and that the compiler can build.
    pub(crate) fn configuration_to_build(&self, workspace: &Workspace) -> Result<Configuration> {
        self.chosen
            .get()
            .cloned()
            .map_or_else(|| self.first_to_build(&configurations_of(workspace)), Ok)
    }

    /// The same, but one for another platform will do.
    pub(crate) fn configuration_to_show(&self, workspace: &Workspace) -> Result<Configuration> {
        self.chosen
            .get()
            .cloned()
            .map_or_else(|| self.first_to_show(&configurations_of(workspace)), Ok)
    }

    fn matching<'c>(&self, all: &'c [Configuration]) -> Result<Vec<&'c Configuration>> {
        let Some(for_host) = &self.selection.for_host else {
            return matching_configurations(all, self.wanted_configuration().as_deref());
        };
        Ok(all
            .iter()
            .filter(|configuration| configuration.name == for_host.configuration)
            .chain(all)
            .collect())
    }

    fn first_to_build(&self, all: &[Configuration]) -> Result<Configuration> {
        buildable(&self.matching(all)?, all, self.compiler, self.tree.disk()).cloned()
    }

    fn first_to_show(&self, all: &[Configuration]) -> Result<Configuration> {
        self.first_to_build(all)
            .or_else(|_| Ok(self.matching(all)?[0].clone()))
    }

    /// Where a build would put the generated files of a configuration.
    pub(crate) fn view_to_show<'a>(
        &'a self,
        workspace: &Workspace,
        configuration: &'a Configuration,
    ) -> View<'a> {
        let os = configuration.os().unwrap_or(self.compiler.target_os());
        View::new(
            &self.tree,
            workspace,
            &self.layout,
            (configuration, os),
            Strategy::Roots,
        )
    }

    /// What `-c` says, or else `$CONFIG` and `$PLATFORM`.
    fn wanted_configuration(&self) -> Option<String> {
        let named = self.selection.options.configuration.clone();
        let wanted = named.unwrap_or_else(|| {
            let variables = ["CONFIG", "PLATFORM"].map(|name| self.settings.variable(name));
            Vec::from_iter(variables.into_iter().flatten()).join("|")
        });
        (!wanted.is_empty()).then_some(wanted)
    }

    /// What a build starts by printing: the files' own output, and what `diagnostics` asks for.
    pub(crate) fn introduction(&self, loaded: &Loaded) -> String {
        let mut text = loaded.printed.clone();
        if !self.settings.flags.diagnostics {
            return text;
        }
        _ = writeln!(text, "input: {}", self.input);
        _ = writeln!(text, "compiler: {}", self.compiler.name());
        for root in self.tree.roots() {
            _ = writeln!(text, "root: {root}");
        }
        _ = writeln!(text, "build directory: {}", self.layout.build);
        _ = writeln!(text, "export directory: {}", self.layout.export);
        for project in loaded.workspace.projects() {
            let state = if project.prebuilt.is_some() {
                "prebuilt "
            } else {
                ""
            };
            let file = &project.place.file().name;
            _ = writeln!(text, "{state}project {}: {file}", project.name);
        }
        text
    }

    pub(crate) fn releases(&self) -> Releases {
        if self.settings.flags.repackage_executable_targets {
            Releases::Repackaged
        } else {
            Releases::InPlace
        }
    }

    pub(crate) fn export_options(&self) -> xcpp_export::Options {
        let flags = &self.settings.flags;
        xcpp_export::Options {
            public_headers: flags.export_public_headers,
            read_only: flags.make_exported_header_files_read_only,
            releases: self.releases(),
        }
    }

    /// The words that go before each compiler: those of `--launcher`, or else of the setting.
    pub(crate) fn launcher(&self, named: Option<&str>) -> Result<Vec<String>> {
        let setting = self.settings.launcher.as_ref();
        let text = named
            .or(setting.map(|setting| setting.text.as_str()))
            .unwrap_or("");
        command_words(text, "launcher")
    }
}

/// A workspace without projects still has the standard ones.
fn configurations_of(workspace: &Workspace) -> Vec<Configuration> {
    match workspace.configurations() {
        [] => Configuration::standard().to_vec(),
        all => all.to_vec(),
    }
}

/// The words of a command that the user names. `what` says what it is for.
pub(crate) fn command_words(text: &str, what: &str) -> Result<Vec<String>> {
    let mut words = shlex::split(text)
        .ok_or_else(|| Diagnostic::error(format!("the {what} `{text}` has an unclosed quote")))?;
    // It does not run in this directory.
    if let Some(program) = words.first_mut().filter(|program| program.contains('/')) {
        *program = input::absolute_file(program.as_ref())?.into();
    }
    Ok(words)
}
