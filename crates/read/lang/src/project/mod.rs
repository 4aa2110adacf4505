//! Evaluates one project file.
//!
//! The directives run from top to bottom, for all configurations at once. A file that also defines
//! programs, tests or a second kind of library is run again for each of those kinds.

mod checks;
mod commands;
mod configurations;
mod events;
mod exported;
mod facts;
mod files;
mod generate;
mod header;
mod installation;
mod packages;
mod programs;
mod selectors;
mod switches;
mod templates;
mod tests;

use crate::lints::Lints;
use crate::syntax::Literal;
use crate::syntax::files::Element;
use crate::syntax::project::{Directive, ProjectSyntax, parse_header, parse_project};
use crate::variables::{Variables, references};
use crate::{Reference, Settings, Surroundings};
pub use generate::Generated;
use rustc_hash::FxHashMap;
use std::sync::OnceLock;
use xcpp_model::{
    Configuration, GeneralKey, Language, OutputDirectory, Project, Scope, Setting, Switch,
    TargetKind,
};
use xcpp_preprocessor::Preprocessor;
use xcpp_source::{Diagnostic, Diagnostics, Place, Result};
use xcpp_tree::{BUILTIN_DEFAULTS, Location, LogicalPath, VirtualTree};

/// What all the files of one run share.
pub struct Context<'a> {
    pub tree: &'a VirtualTree,
    pub settings: &'a Settings,
    pub surroundings: &'a Surroundings<'a>,
    pub preprocessor: Preprocessor<'a>,
    /// The configurations to find facts for, once they are chosen.
    pub wanted: OnceLock<Vec<Configuration>>,
    /// What an earlier reading of the whole workspace found its projects to generate.
    pub generated: Generated,
    defaults: OnceLock<Result<Vec<(Directive, Place)>>>,
}

impl<'a> Context<'a> {
    pub fn new(
        tree: &'a VirtualTree,
        settings: &'a Settings,
        surroundings: &'a Surroundings<'a>,
    ) -> Self {
        Self {
            tree,
            settings,
            surroundings,
            preprocessor: Preprocessor::new(tree),
            wanted: OnceLock::new(),
            generated: Generated::new(),
            defaults: OnceLock::new(),
        }
    }

    /// A project gets the defaults where it imports them, or first if it defines no configuration.
    fn with_defaults<'d>(
        &'d self,
        written: &'d [(Directive, Place)],
    ) -> Result<Vec<&'d Directive>> {
        let written = written.iter().map(|(directive, _)| directive);
        let has_configurations = written.clone().any(|directive| {
            matches!(
                directive,
                Directive::Configurations(_) | Directive::Defaults
            )
        });
        let mut all = Vec::new();
        for directive in (!has_configurations)
            .then_some(&Directive::Defaults)
            .into_iter()
            .chain(written)
        {
            match directive {
                Directive::Defaults => {
                    all.extend(self.defaults()?.iter().map(|(directive, _)| directive))
                }
                other => all.push(other),
            }
        }
        Ok(all)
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

/// Another project that one names.
#[derive(Clone)]
pub struct Subproject {
    pub reference: Reference,
    /// Where it is depended on. `None` if it only joins the workspace.
    pub scope: Option<Scope>,
}

/// A project with those that it names.
pub type Defined = (Project, Vec<Subproject>);

/// What comes of reading a project file.
pub enum Reading {
    /// Its own project comes first.
    Projects(Vec<Defined>),
    /// It has these configurations, and can be read once it is known which are wanted.
    Deferred(Vec<Configuration>),
}

/// The state of the top-to-bottom reading.
struct Evaluator<'a> {
    context: &'a Context<'a>,
    messages: &'a mut Messages,
    path: &'a LogicalPath,
    variables: Variables<'a>,
    project: Project,
    /// Those of the defaults, and then the file's own.
    directives: Vec<&'a Directive>,
    elements: &'a [Element],
    /// In a second run, the file's own project. It has the facts and the generated files.
    original: Option<&'a Project>,
    /// The one variant that directives apply to, while a part of an export is read.
    only: Option<usize>,
    subprojects: Vec<Subproject>,
    directory_filter: files::Filter,
    /// The name of every fact in the file, also of those below the current line.
    declared_facts: FxHashMap<&'a str, &'a Place>,
    waiting_checks: Vec<checks::Waiting<'a>>,
    /// The checks that no compiler here can answer, and the reason.
    unanswered: Option<(Diagnostic, indexmap::IndexSet<String>)>,
    check_language: Option<Language>,
    generated: Generated,
    templates: Vec<templates::Template<'a>>,
    programs: Vec<programs::Program>,
    /// Switches and exclusions so far, each once for every configuration that it reaches.
    edit_count: usize,
    /// How many switches those edits were compared with.
    comparisons: usize,
}

/// A parsed project file.
struct File<'a> {
    context: &'a Context<'a>,
    path: &'a LogicalPath,
    syntax: ProjectSyntax,
    start: Place,
}

/// Reads the project file at `path`.
pub fn read(context: &Context, path: &LogicalPath, messages: &mut Messages) -> Result<Reading> {
    let source = context.tree.read(&path.clone().into())?;
    let expansion = (context.preprocessor).expand(&source, &context.settings.environment)?;
    let syntax =
        parse_project(&expansion).inspect_err(|_| messages.printed.push_str(&expansion.printed))?;
    let file = File {
        context,
        path,
        syntax,
        start: Place::new(&source, 0..1),
    };
    let mut reading = file.projects(messages);
    if let Ok(Reading::Projects(defined)) = &mut reading {
        messages
            .diagnostics
            .extend(file.syntax.warnings.iter().cloned());
        defined[0].0.imports = exported_imports(context.tree, &expansion, &file.start);
    }
    if !matches!(reading, Ok(Reading::Deferred(_))) {
        messages.printed.push_str(&expansion.printed);
    }
    reading
}

/// Defaults in an export would replace those of all its users.
fn exported_imports(
    tree: &VirtualTree,
    expansion: &xcpp_preprocessor::Expansion,
    place: &Place,
) -> Vec<xcpp_model::ProjectFile> {
    let imports = expansion
        .imports
        .iter()
        .filter(|file| file.name.ends_with(".xcpjh") && !file.name.ends_with(BUILTIN_DEFAULTS));
    let names = indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::from_iter(
        imports.map(|file| file.name.as_str()),
    );
    names
        .into_iter()
        .filter_map(|name| {
            let path = tree.logical_path_of(name.into())?;
            Some(xcpp_model::ProjectFile::new(
                path.into(),
                xcpp_model::FileKind::from_extension("xcpjh"),
                Some(name.into()),
                place,
            ))
        })
        .collect()
}

impl File<'_> {
    fn projects(&self, messages: &mut Messages) -> Result<Reading> {
        let (mut evaluator, has_either_kind) = self.begin(messages, None)?;
        if evaluator.project.is_configured && self.context.wanted.get().is_none() {
            let variants = evaluator.project.variants.into_iter();
            return Ok(Reading::Deferred(
                variants.map(|variant| variant.configuration).collect(),
            ));
        }
        let has_programs = evaluator
            .directives
            .iter()
            .any(|directive| matches!(directive, Directive::Programs(..)));
        evaluator.run()?;
        evaluator.finish()?;
        let mut defined = vec![(evaluator.project, evaluator.subprojects)];
        if has_either_kind && self.context.settings.flags.both_library_kinds {
            let twin = self.twin(&defined[0].0, messages)?;
            defined[0].0.twin = Some(twin.0.name.clone());
            defined.push(twin);
        }
        if has_programs {
            let (mut evaluator, _) = self.begin(
                messages,
                Some((&defined[0].0, TargetKind::ConsoleApplication)),
            )?;
            evaluator.run()?;
            let (programs, sources) = evaluator.into_programs()?;
            for (library, _) in &mut defined {
                library.files.retain(|file| !sources.contains(&file.path));
            }
            defined.extend(programs);
        }
        Ok(Reading::Projects(defined))
    }

    /// Reads the header and the configurations. `second_run` has the file's own project, and the
    /// kind to make this time. Also returns whether the file's type is `"Library"`.
    fn begin<'a>(
        &'a self,
        messages: &'a mut Messages,
        second_run: Option<(&'a Project, TargetKind)>,
    ) -> Result<(Evaluator<'a>, bool)> {
        let Self {
            context,
            path,
            syntax,
            start,
        } = self;
        let (original, kind) = second_run.unzip();
        let mut variables = Variables::inheriting(&context.settings.variables);
        let header = header::read(
            context,
            path,
            &syntax.directives,
            start,
            kind,
            &mut variables,
        )?;
        let directives = context.with_defaults(header.rest)?;
        let names = directives
            .iter()
            .flat_map(|directive| directive.fact_names())
            .rev();
        let mut evaluator = Evaluator {
            context,
            messages,
            path,
            variables,
            project: header.project,
            declared_facts: names
                .map(|name| (name.text.as_str(), &name.place))
                .collect(),
            directives,
            elements: &syntax.files,
            original,
            only: None,
            subprojects: Vec::new(),
            directory_filter: files::Filter::ACCEPT_ALL,
            waiting_checks: Vec::new(),
            unanswered: None,
            check_language: None,
            generated: Generated::new(),
            templates: Vec::new(),
            programs: Vec::new(),
            edit_count: 0,
            comparisons: 0,
        };
        evaluator.project.is_configured = evaluator.has_parts()
            || evaluator
                .directives
                .iter()
                .any(|directive| directive.needs_configuration());
        evaluator.check_export_format()?;
        evaluator.look_ahead()?;
        for (directive, _) in &syntax.directives {
            evaluator.warn_of_overridden_definition(directive);
        }
        Ok((evaluator, header.has_either_kind))
    }

    /// The library of the other kind.
    fn twin(&self, original: &Project, messages: &mut Messages) -> Result<Defined> {
        let (kind, ending) = match original.kind {
            TargetKind::SharedLibrary => (TargetKind::StaticLibrary, "static"),
            _ => (TargetKind::SharedLibrary, "shared"),
        };
        let (mut evaluator, _) = self.begin(messages, Some((original, kind)))?;
        evaluator.run()?;
        evaluator.finish()?;
        let mut twin = evaluator.project;
        programs::make_twin(&mut twin, original, ending);
        Ok((twin, evaluator.subprojects))
    }
}

impl<'a> Evaluator<'a> {
    fn run(&mut self) -> Result<()> {
        self.add_implicit_includes();
        if let Some(original) = self.original {
            self.take_over_generated(original);
        }
        for directive in self.directives.clone() {
            self.apply(directive)?;
        }
        self.answer_waiting_checks()?;
        self.refuse_unanswered_checks()
    }

    /// What has to wait for all the directives.
    fn finish(&mut self) -> Result<()> {
        let parts = self.read_parts()?;
        self.fill_templates()?;
        let elements = Vec::from_iter(self.elements.iter().chain(&parts));
        self.add_files(&elements)?;
        self.add_own_test();
        Ok(())
    }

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

    fn warn_of_overridden_definition(&mut self, directive: &Directive) {
        let definitions = &self.context.settings.definitions;
        if let Directive::Variable { name, value } = directive
            && definitions.place_of(&name.text).is_some()
            && !references(&value.text).any(|used| used == name.text)
        {
            definitions.note_asked(&name.text);
            let warning =
                Diagnostic::warning(format!("this overrides `-D {}`", name.text)).at(&name.place);
            let help = format!(
                "for a value that can be changed, write `option {{ {} = \"...\" }}`",
                name.text
            );
            self.messages.diagnostics.push(warning.help(help));
        }
    }

    fn apply(&mut self, directive: &'a Directive) -> Result<()> {
        match directive {
            Directive::Checks(selector, entries) => self.add_checks(selector, entries),
            other => self
                .answer_waiting_checks()
                .and_then(|()| self.apply_at_once(other)),
        }
    }

    /// For all but checks, which wait so that many can run together.
    fn apply_at_once(&mut self, directive: &Directive) -> Result<()> {
        match directive {
            Directive::Variable { name, value } => {
                header::assign(&mut self.variables, name, value)?
            }
            Directive::Translated => self.project.translated = true,
            Directive::Exported => self.mark_as_prebuilt(),
            Directive::Configurations(_) | Directive::Checks(..) => {}
            Directive::Defaults => {
                for (directive, _) in self.context.defaults()? {
                    self.apply(directive)?
                }
            }
            Directive::Switches(block) => self.apply_switches(block)?,
            Directive::Subprojects(selector, paths) => {
                let scope = if selector.is_empty() && self.only.is_none() {
                    Some(Scope::Everywhere)
                } else {
                    let chosen = self.select_wanted(selector)?;
                    (!chosen.is_empty()).then(|| self.scope_of(&chosen))
                };
                for path in paths.iter().filter(|_| scope.is_some()) {
                    self.add_subproject(path, scope.clone())?;
                }
            }
            Directive::Alongside(paths) => paths
                .iter()
                .try_for_each(|path| self.add_subproject(path, None))?,
            Directive::Options(selector, entries) => self.add_options(selector, entries)?,
            Directive::Packages(visibility, selector, entries) => {
                self.add_packages(*visibility, selector, entries)?
            }
            Directive::Generate(selector, rules) => self.add_generating_rules(selector, rules)?,
            Directive::Release(settings) => self.set_release(settings)?,
            Directive::Programs(kind, selector, elements) => {
                self.add_programs(*kind, selector, elements)?
            }
            Directive::Tests(selector, entries) => self.add_tests(selector, entries)?,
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
                        let text = self.variables.expand_for(value, variant)?;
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

    fn add_subproject(&mut self, path: &Literal, scope: Option<Scope>) -> Result<()> {
        let reference = Reference {
            path: self.variables.logical_path(path)?,
            place: path.place.clone(),
        };
        self.subprojects.push(Subproject { reference, scope });
        Ok(())
    }
}
