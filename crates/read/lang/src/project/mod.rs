//! Evaluates one project file.

mod configurations;
mod events;
mod files;
mod header;
mod switches;

use crate::Settings;
use crate::lints::Lints;
use crate::loader::Reference;
use crate::syntax::project::{Directive, parse_header, parse_project};
use crate::variables::Variables;
use camino::Utf8Path;
use std::sync::OnceLock;
use xcpp_model::{Compiler, GeneralKey, OutputDirectory, Prebuilt, Project, Setting, Switch};
use xcpp_preprocessor::Preprocessor;
use xcpp_source::{Diagnostic, Diagnostics, Place, Result};
use xcpp_tree::{BUILTIN_DEFAULTS, Location, LogicalPath, VirtualTree, paths};

/// What all the files of one run share.
pub struct Context<'a> {
    pub tree: &'a VirtualTree,
    pub settings: &'a Settings,
    pub compiler: Compiler,
    pub preprocessor: Preprocessor<'a>,
    defaults: OnceLock<Result<Vec<(Directive, Place)>>>,
}

impl<'a> Context<'a> {
    pub fn new(tree: &'a VirtualTree, settings: &'a Settings, compiler: Compiler) -> Self {
        Self {
            tree,
            settings,
            compiler,
            preprocessor: Preprocessor::new(tree),
            defaults: OnceLock::new(),
        }
    }

    fn defaults(&self) -> Result<&[(Directive, Place)]> {
        let parsed = self.defaults.get_or_init(|| {
            let file = (self.tree).read(&LogicalPath::root().child(BUILTIN_DEFAULTS).into())?;
            parse_header(
                &self
                    .preprocessor
                    .expand(&file, &self.settings.environment)?,
            )
        });
        parsed.as_deref().map_err(Diagnostic::clone)
    }
}

/// What reading a file gives besides its content.
#[derive(Default)]
pub struct Messages {
    pub diagnostics: Diagnostics,
    pub lints: Lints,
    pub printed: String,
}

/// The state of the top-to-bottom reading.
struct Evaluator<'a> {
    context: &'a Context<'a>,
    messages: &'a mut Messages,
    variables: Variables<'a>,
    project: Project,
    subprojects: Vec<Reference>,
    directory_filter: files::Filter,
    /// Switches and exclusions so far, each once for every configuration that it reaches.
    edit_count: usize,
    /// How many switches those edits were compared with.
    comparisons: usize,
}

/// The project at `path`, and its subprojects.
pub fn read(
    context: &Context,
    path: &LogicalPath,
    messages: &mut Messages,
) -> Result<(Project, Vec<Reference>)> {
    let file = context.tree.read(&path.clone().into())?;
    let expansion = (context.preprocessor).expand(&file, &context.settings.environment)?;
    messages.printed.push_str(&expansion.printed);
    let syntax = parse_project(&expansion)?;
    let mut variables = Variables::inheriting(&context.settings.variables);
    let start = Place::new(&file, 0..1);
    let (project, own) = header::read(context, path, &syntax.directives, &start, &mut variables)?;
    let defines_configurations =
        |(directive, _): &(Directive, Place)| matches!(directive, Directive::Configurations(_));
    let defaults = match own.iter().any(defines_configurations) {
        true => &[],
        false => context.defaults()?,
    };
    let mut evaluator = Evaluator {
        context,
        messages,
        variables,
        project,
        subprojects: Vec::new(),
        directory_filter: files::Filter::ACCEPT_ALL,
        edit_count: 0,
        comparisons: 0,
    };
    let directives = || defaults.iter().chain(own).map(|(directive, _)| directive);
    evaluator.declare_configurations(directives())?;
    evaluator.add_implicit_includes();
    directives().try_for_each(|directive| evaluator.apply(directive, path))?;
    evaluator.check_export_format()?;
    evaluator.add_files(&syntax.files)?;
    Ok((evaluator.project, evaluator.subprojects))
}

impl Evaluator<'_> {
    fn add_implicit_includes(&mut self) {
        let directory = Location::from(self.project.directory.clone());
        let source_directory = directory.child("src");
        for directory in [directory, source_directory] {
            let place = &self.project.place;
            let for_resources = Switch::with_role(
                xcpp_model::Tool::ResourceCompiler,
                xcpp_model::Role::Include,
                directory.clone(),
            );
            let for_resources = Setting::new(for_resources, place);
            let for_sources = Setting::new(Switch::include(directory), place);
            for variant in &mut self.project.variants {
                variant.compiler.add(for_sources.clone());
                variant.resource_compiler.add(for_resources.clone());
            }
        }
    }

    fn apply(&mut self, directive: &Directive, path: &LogicalPath) -> Result<()> {
        match directive {
            Directive::Variable { name, value } => {
                header::assign(&mut self.variables, name, value)?;
            }
            Directive::Translated => self.project.translated = true,
            Directive::Exported => self.project.prebuilt = Some(self.prebuilt(path)),
            Directive::Configurations(_) => {}
            Directive::Switches(block) => self.apply_switches(block)?,
            Directive::Subprojects(paths) => {
                for literal in paths {
                    self.subprojects.push(Reference {
                        path: self.variables.logical_path(literal)?,
                        place: literal.place.clone(),
                    });
                }
            }
            Directive::Directories(filter) => self.set_directory_filter(filter)?,
            Directive::Event {
                stage,
                selector,
                description,
                command,
            } => self.add_event(*stage, selector, description, command)?,
            Directive::ToolFiles(files) => {
                for file in files {
                    let file = self.variables.expand(&file.text, &file.place)?;
                    self.project.tool_files.push(file.into_owned());
                }
            }
            Directive::General(selector, settings) => {
                for index in self.select(selector)? {
                    let variant = &mut self.project.variants[index];
                    for (key, value) in settings {
                        let text = self.variables.expand(&value.text, &value.place)?;
                        let text = self.variables.for_configuration(
                            &text,
                            &variant.configuration,
                            &value.place,
                        )?;
                        if *key == GeneralKey::OutputDirectory {
                            variant.output.directory = OutputDirectory::Written(text.clone());
                        }
                        variant.general.insert(*key, (text, value.place.clone()));
                    }
                }
            }
        }
        Ok(())
    }

    /// Binaries are in the root that holds the project file, or in `lib` beside that root.
    fn prebuilt(&self, path: &LogicalPath) -> Prebuilt {
        let tree = self.context.tree;
        let entry = tree.entry(&path.clone().into());
        let root: &Utf8Path = &tree.roots()[entry.map_or(0, |entry| entry.root.into())];
        let language = self.variables.own.get("EXPORT_LANGUAGE");
        Prebuilt {
            binary_roots: vec![root.to_owned(), paths::resolve(root, "../lib")],
            has_cxx: language.is_none_or(|language| language != "C"),
        }
    }

    fn check_export_format(&self) -> Result<()> {
        match self.variables.own.get("EXPORT_FORMAT") {
            Some(format) if !format.parse().is_ok_and(|n: u32| n <= Prebuilt::FORMAT) => {
                let name = &self.project.name;
                let message = format!("`{name}` was exported in format {format}, which is too new");
                Err(Diagnostic::error(message)
                    .at(&self.project.place)
                    .help("use a later release of xcpp"))
            }
            _ => Ok(()),
        }
    }
}
