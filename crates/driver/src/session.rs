//! One input, with its virtual tree, its settings and the folders to write.

use crate::opening::{self, Opened};
use crate::readers::{self, InputKind};
use crate::{Console, Outcome, Selection, artefacts, input, translation};
use std::fmt::Write;
use xcpp_lang::{Mode, Settings};
use xcpp_model::{Compiler, Configuration, Layout, Workspace};
use xcpp_resolve::{Releases, Strategy, View};
use xcpp_source::{Diagnostic, Diagnostics, Result};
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
}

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
        let compiler = compiler.unwrap_or_else(|| default_compiler(tree.disk()));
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

    pub(crate) fn load(&self) -> Outcome<Loaded> {
        let mut warnings = Diagnostics::default();
        let read = readers::read(self, &mut warnings);
        warnings.extend(self.tree.disk().take_problems());
        let Some((mut workspace, printed)) = read else {
            return Err(warnings);
        };
        workspace.imported = translation::imported_files(self, &workspace)?;
        let printed = self.settings.printed.clone() + &printed;
        Ok(Loaded {
            workspace,
            warnings,
            printed,
        })
    }

    /// Like [`load`](Self::load), for a command whose own output is data.
    pub(crate) fn load_quietly(&self, console: &dyn Console) -> Outcome<Workspace> {
        let loaded = self.load()?;
        console.print_error(&loaded.printed);
        console.show_all(&loaded.warnings);
        Ok(loaded.workspace)
    }

    /// The first configuration that is asked for and that the compiler can build.
    pub(crate) fn configuration_to_build(&self, workspace: &Workspace) -> Result<Configuration> {
        let all = configurations_of(workspace);
        let matching = matching_configurations(&all, self.wanted_configuration().as_deref())?;
        buildable(&matching, &all, self.compiler, self.tree.disk()).cloned()
    }

    /// The same, but one for another platform will do.
    pub(crate) fn configuration_to_show(&self, workspace: &Workspace) -> Result<Configuration> {
        let all = configurations_of(workspace);
        let matching = matching_configurations(&all, self.wanted_configuration().as_deref())?;
        let best = buildable(&matching, &all, self.compiler, self.tree.disk());
        Ok(best.unwrap_or(matching[0]).clone())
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
        let mut words = shlex::split(text).ok_or_else(|| {
            Diagnostic::error(format!("the launcher `{text}` has an unclosed quote"))
        })?;
        // Commands run in the build directory, not here.
        if let Some(program) = words.first_mut().filter(|program| program.contains('/')) {
            *program = input::absolute_file(program.as_ref())?.into();
        }
        Ok(words)
    }
}

/// A workspace without projects still has the standard ones.
fn configurations_of(workspace: &Workspace) -> Vec<Configuration> {
    match workspace.configurations() {
        [] => Configuration::standard().to_vec(),
        all => all.to_vec(),
    }
}
