//! From a command line to a virtual tree, an input in it, settings and the folders to write.

use crate::arguments::Selection;
use crate::console::{self, Outcome};
use crate::readers::{self, InputKind};
use crate::{artefacts, input, translation};
use camino::{Utf8Path, Utf8PathBuf};
use std::sync::Arc;
use xcpp_lang::{Literal, Settings};
use xcpp_model::{Compiler, Configuration, Layout, Workspace};
use xcpp_source::{Diagnostic, Diagnostics, Result, SourceFile};
use xcpp_tree::{Disk, Location, LogicalPath, VirtualTree, paths};

pub struct Session {
    pub selection: Selection,
    pub tree: VirtualTree,
    /// Never a configuration file, but what that names.
    pub input: LogicalPath,
    pub kind: InputKind,
    pub settings: Settings,
    pub compiler: Compiler,
    pub layout: Layout,
}

/// A workspace, with what is to be shown about it.
pub struct Loaded {
    pub workspace: Workspace,
    pub warnings: Diagnostics,
    /// What the files printed.
    pub printed: String,
}

impl Session {
    /// Writes nothing. `compiler` is for a generator that implies one.
    pub fn open(selection: &Selection, compiler: Option<Compiler>) -> Result<Self> {
        crate::threads::start();
        let options = &selection.options;
        let disk = Disk::default();
        let mut roots = input::roots(&disk, &options.roots)?;
        let mut roots_were_named = !roots.is_empty();
        if !roots_were_named {
            let named = selection
                .input
                .as_deref()
                .map(Utf8Path::new)
                .filter(|path| path.exists());
            roots.extend(input::marked_root(
                &disk,
                &input::absolute_file(named.unwrap_or(".".into()))?,
            ));
        }
        let mut tree = VirtualTree::on_disk(roots, disk);
        let (mut found, mut kind) = input::find(&tree, selection.input.as_deref())?;
        let build = artefacts::build_directory(selection)?;
        let files = match kind {
            InputKind::Configuration => configuration_files(&tree, &found, selection)?,
            _ => Vec::new(),
        };
        let mut settings = Settings::read(&tree, &files, &options.definitions)?;
        if let Some(file) = files.first() {
            let directory = Utf8Path::new(&file.name).parent().unwrap_or(&build);
            if !roots_were_named && !settings.virtual_tree.is_empty() {
                let is_paper_form = selection.appended.is_some();
                let bases = if is_paper_form {
                    vec![&*build]
                } else {
                    vec![directory, &build]
                };
                let roots = settings
                    .virtual_tree
                    .iter()
                    .map(|root| root_at(tree.disk(), root, &bases));
                let roots = input::distinct(roots.collect::<Result<_>>()?);
                (tree, roots_were_named) = (tree.with_roots(roots), true);
            }
            (found, kind) = named_workspace(&tree, &settings, file, directory)?;
        }
        let input = match found {
            Location::Logical(path) => path,
            Location::Physical(file) => {
                let (root, path) = input::place_in_tree(&tree, roots_were_named, &file, kind)?;
                tree = tree.with_roots(vec![root]);
                path
            }
        };
        let named = options.compiler.as_deref().and_then(Compiler::from_name);
        let compiler = compiler.or(named).or(settings.compiler);
        let compiler = compiler.unwrap_or_else(|| xcpp_plan::default_compiler(tree.disk()));
        let layout = artefacts::layout(selection, build, &settings, tree.roots())?;
        settings.complete(compiler, &paths::relative(&layout.build, &layout.lib));
        Ok(Self {
            selection: selection.clone(),
            tree,
            input,
            kind,
            settings,
            compiler,
            layout,
        })
    }

    pub fn load(&self) -> Outcome<Loaded> {
        let mut warnings = Diagnostics::default();
        let read = readers::read(self, &mut warnings);
        warnings.extend(self.tree.disk().take_problems());
        let Some((mut workspace, printed)) = read else {
            return Err(warnings);
        };
        workspace.imported = translation::imported_files(self, &workspace)?;
        Ok(Loaded {
            workspace,
            warnings,
            printed: self.settings.printed.clone() + &printed,
        })
    }

    /// Like [`load`](Self::load), for a command whose own output is data.
    pub fn load_quietly(&self) -> Outcome<Workspace> {
        let loaded = self.load()?;
        console::print_error(&loaded.printed);
        console::show_all(&loaded.warnings);
        Ok(loaded.workspace)
    }

    /// The one that `-c` asks for, or else `$CONFIG` and `$PLATFORM`.
    pub fn configuration(&self, workspace: &Workspace, must_build: bool) -> Result<Configuration> {
        let from_variables = ["CONFIG", "PLATFORM"].map(|name| self.settings.variable(name));
        let from_variables = from_variables
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("|");
        let wanted = self
            .selection
            .options
            .configuration
            .clone()
            .unwrap_or(from_variables);
        let wanted = Some(wanted.as_str()).filter(|wanted| !wanted.is_empty());
        let standard = Configuration::standard();
        let all = Some(workspace.configurations()).filter(|all| !all.is_empty());
        xcpp_plan::choose_configuration(
            all.unwrap_or(&standard),
            wanted,
            self.compiler,
            must_build,
            self.tree.disk(),
        )
        .cloned()
    }

    /// What the `diagnostics` setting asks to be told; otherwise nothing.
    pub fn summary(&self, workspace: &Workspace) -> String {
        if !self.settings.flags.diagnostics {
            return String::new();
        }
        let Layout { build, export, .. } = &self.layout;
        let mut text = format!(
            "input: {}\ncompiler: {}\n",
            self.input,
            self.compiler.name()
        );
        text.extend(
            self.tree
                .roots()
                .iter()
                .map(|root| format!("root: {root}\n")),
        );
        text += &format!("build directory: {build}\nexport directory: {export}\n");
        text.extend(workspace.projects().iter().map(|project| {
            let state = if project.prebuilt.is_some() {
                "prebuilt project"
            } else {
                "project"
            };
            format!("{state} {}: {}\n", project.name, project.place.file().name)
        }));
        text
    }

    pub fn export_options(&self) -> xcpp_export::Options {
        let flags = &self.settings.flags;
        xcpp_export::Options {
            public_headers: flags.export_public_headers,
            read_only: flags.make_exported_header_files_read_only,
            repackage: flags.repackage_executable_targets,
        }
    }

    /// The words that go before each compiler: those of `--launcher`, or else of the setting.
    pub fn launcher(&self, named: Option<&str>) -> Result<Vec<String>> {
        let set = self
            .settings
            .launcher
            .as_ref()
            .map(|setting| setting.text.as_str());
        let text = named.or(set).unwrap_or("");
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

fn configuration_files(
    tree: &VirtualTree,
    path: &Location,
    selection: &Selection,
) -> Result<Vec<Arc<SourceFile>>> {
    let words = selection
        .appended
        .as_ref()
        .filter(|words| !words.is_empty());
    let appended = words.map(|words| SourceFile::new("<command line>", words.join(" ")));
    Ok(std::iter::once(tree.read(path)?).chain(appended).collect())
}

/// A relative root starts at the first of `bases` from which it exists.
fn root_at(disk: &Disk, written: &Literal, bases: &[&Utf8Path]) -> Result<Utf8PathBuf> {
    let mut candidates = bases.iter().map(|base| paths::resolve(base, &written.text));
    let first = paths::resolve(bases[0], &written.text);
    let path = candidates
        .find(|path| disk.probe(path).is_some())
        .unwrap_or(first);
    input::root(disk, &path).map_err(|error| error.at(&written.place))
}

fn named_workspace(
    tree: &VirtualTree,
    settings: &Settings,
    file: &Arc<SourceFile>,
    directory: &Utf8Path,
) -> Result<(Location, InputKind)> {
    let Some(Literal { text, place }) = &settings.workspace else {
        return Err(
            Diagnostic::error(format!("`{}` does not say what to build", file.name))
                .at(&xcpp_source::Place::new(file, 0..1))
                .help("add `workspace = \"logical/path.xcws\"`"),
        );
    };
    // With no tree known, the path can only be meant from the file that holds it.
    let beside = tree
        .roots()
        .is_empty()
        .then(|| paths::resolve(directory, text));
    let written = beside.as_ref().map_or(text.as_str(), |path| path.as_str());
    match input::find(tree, Some(written)).map_err(|error| error.at(place))? {
        (_, InputKind::Configuration) => Err(Diagnostic::error(
            "this is a configuration file, not a workspace",
        )
        .at(place)
        .help("to inherit its settings, `#include` it")),
        found => Ok(found),
    }
}
