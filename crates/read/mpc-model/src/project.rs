//! One project: what it makes, what it follows, and what of it cannot be kept.

use crate::Predecessor;
use crate::catalog::{Catalog, Product};
use crate::notices::Notices;
use crate::steps::Step;
use rustc_hash::FxHashSet;
use xcpp_model::{
    Compiler, CustomStep, Dependency, DependencyKind, Event, EventStage, LibraryVersion, Os,
    OutputDirectory, OutputName, Project, StepAction, TargetKind,
};
use xcpp_mpc::text::{base_name, directory_name, words};
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::{Location, LogicalPath, VirtualTree};

const ADVICE: xcpp_model::Advice = xcpp_model::Advice {
    compile_nothing: "list its sources, or set `custom_only = 1`",
    leave_file_out: "list it in a `conditional` block, or as the input of a `Define_Custom` rule",
    limit_switch: "set it in a `specific` block",
    place_binary: "give it another `exeout` or `libout`",
};

pub struct Lowering<'a> {
    pub source: &'a xcpp_mpc::Project<'a>,
    pub compiler: Compiler,
    pub product: Product,
    notices: &'a Notices,
}

pub fn depend(project: &mut Project, on: &str, kind: DependencyKind, place: &Place) {
    let is_known = |known: &Dependency| known.project == on && known.kind == kind;
    if on != project.name && !project.dependencies.iter().any(is_known) {
        project.dependencies.push(Dependency {
            project: on.to_owned(),
            kind,
            scope: xcpp_model::Scope::Everywhere,
            place: place.clone(),
        });
    }
}

/// Sources that neither exist nor have a rule can only come from the pre-build event. Build tools
/// must be told so, and the event then becomes their step. Otherwise it is returned.
fn as_step_if_it_makes_sources(
    event: Event,
    project: &mut Project,
    generated: &FxHashSet<LogicalPath>,
) -> Option<Event> {
    let (present, absent): (Vec<_>, Vec<_>) =
        project.files.iter().partition(|file| file.source.is_some());
    let absent = absent.iter().filter_map(|file| file.path.logical());
    let outputs = Vec::from_iter(absent.filter(|path| !generated.contains(path)).cloned());
    let Some(first) = outputs.first() else {
        return Some(event);
    };
    let inputs = present.iter().map(|file| file.path.clone()).collect();
    let step = CustomStep::new(
        first.to_string(),
        StepAction::Run(event.command),
        outputs,
        &event.place,
    );
    project.custom_steps.push(CustomStep { inputs, ..step });
    None
}

impl<'a> Lowering<'a> {
    pub fn new(
        source: &'a xcpp_mpc::Project<'a>,
        compiler: Compiler,
        notices: &'a Notices,
    ) -> Self {
        let mut lowering = Self {
            source,
            compiler,
            product: Product {
                kind: TargetKind::Utility,
                stem: String::new(),
                directory: source.locate("."),
            },
            notices,
        };
        if let Some(product) = lowering.binary() {
            lowering.product = product;
        }
        lowering
    }

    pub fn tree(&self) -> &VirtualTree {
        self.source.session().tree()
    }

    pub fn os(&self) -> Os {
        self.compiler.target_os()
    }

    pub fn warn(&self, warning: Diagnostic) {
        self.notices.warn(self.source.name(), warning);
    }

    /// The logical path of a directory that has to be in the tree. If it is not, reading fails later.
    pub fn in_tree(&self, directory: &Location, place: &Place) -> LogicalPath {
        match directory {
            Location::Logical(path) => path.clone(),
            Location::Physical(path) => {
                self.notices.needs_in_tree(path, place);
                LogicalPath::root()
            }
        }
    }

    pub fn directory(&self) -> LogicalPath {
        self.in_tree(&self.source.locate("."), self.source.place())
    }

    fn binary(&self) -> Option<Product> {
        let kinds = [
            ("exename", TargetKind::ConsoleApplication, &["exeout"][..]),
            (
                "sharedname",
                TargetKind::SharedLibrary,
                &["dllout", "libout"],
            ),
            ("staticname", TargetKind::StaticLibrary, &["libout"]),
        ];
        let has_sources = self
            .source
            .component("source_files")?
            .files()
            .next()
            .is_some();
        let mut kinds = kinds.into_iter().filter(|_| has_sources);
        let (name, kind, outputs) =
            kinds.find_map(|(key, kind, outs)| Some((self.text(key)?, kind, outs)))?;
        let output = outputs.iter().find_map(|keyword| self.text(keyword));
        let directory = format!(
            "{}/{}",
            output.as_deref().unwrap_or("."),
            directory_name(&name)
        );
        Some(Product {
            kind,
            stem: base_name(&name).to_owned(),
            directory: self.locate(&directory),
        })
    }

    /// A binary whose place is outside the tree goes beside its project. One whose place is taken
    /// by a directory goes where those of other languages do.
    fn output_name(&self) -> OutputName {
        let Product {
            kind,
            stem,
            directory,
        } = &self.product;
        let directory = directory
            .logical()
            .cloned()
            .unwrap_or_else(|| self.directory());
        let is_taken = kind.is_program() && self.tree().is_directory(&directory.child(stem).into());
        OutputName {
            stem: Some(stem.clone()).filter(|stem| !stem.is_empty()),
            directory: if is_taken {
                OutputDirectory::Standard
            } else {
                OutputDirectory::Logical(directory)
            },
            version: self.text("version").map(|number| LibraryVersion {
                number: Some(number),
                ..LibraryVersion::default()
            }),
        }
    }

    pub fn project(
        &self,
        steps: Vec<Step>,
        catalog: &Catalog,
        generated: &FxHashSet<LogicalPath>,
    ) -> Project {
        let (source, place) = (self.source, self.source.place());
        let name = source.name().to_owned();
        let mut project = Project::new(
            name,
            self.directory(),
            self.product.kind,
            place.clone(),
            &ADVICE,
        );
        project.variants = xcpp_options::standard_variants(self.compiler, place);
        self.add_switches(&mut project, catalog);
        self.add_predecessors(&mut project, catalog);
        let prebuild = self.event("prebuild", EventStage::PreBuild, catalog, &mut project);
        let postbuild = self.event("postbuild", EventStage::PostBuild, catalog, &mut project);
        self.add_files(&mut project, &steps, generated);
        let events = [
            prebuild.and_then(|event| as_step_if_it_makes_sources(event, &mut project, generated)),
            postbuild,
        ];
        let output = self.output_name();
        for variant in &mut project.variants {
            variant.output = output.clone();
            variant.events.extend(events.iter().flatten().cloned());
        }
        for step in steps {
            let step = self.finish_step(step, generated);
            for tool in &step.tools {
                depend(&mut project, tool, DependencyKind::Order, &step.place);
            }
            project.custom_steps.push(step);
        }
        self.add_installation(&mut project);
        self.warn_of_what_is_dropped();
        project
    }

    /// Sources need not wait for a library that is linked anyway, unless its event may make headers.
    fn add_predecessors(&self, project: &mut Project, catalog: &Catalog) {
        for name in self.predecessors() {
            let Some(other) = catalog.project(&name) else {
                continue;
            };
            let is_linked = project
                .dependencies
                .iter()
                .any(|d| d.project == other.name());
            if !is_linked || other.is_set("postbuild") {
                let place = self.source.place_of("after", &name);
                depend(project, other.name(), DependencyKind::Order, place);
            }
        }
    }

    fn predecessors(&self) -> impl Iterator<Item = String> {
        let names = words(self.source.variable("after").unwrap_or("")).into_iter();
        names.map(|name| self.source.expand(&name).into_owned())
    }

    pub fn unknown_predecessors(&self, user: usize, catalog: &Catalog) -> Vec<Predecessor> {
        let unknown = self
            .predecessors()
            .filter(|name| catalog.project(name).is_none());
        let predecessor = |name: String| Predecessor {
            user,
            place: self.source.place_of("after", &name).clone(),
            name,
        };
        unknown.map(predecessor).collect()
    }

    fn warn_of_what_is_dropped(&self) {
        if let Some(block) = self.source.verbatim().first() {
            let warning =
                Diagnostic::warning("`verbatim` text is for another tool, and is left out");
            let help = "put what the build needs from it in `specific(xcpp) { ... }`";
            self.warn(warning.at(&block.place).help(help));
        }
        for keyword in ["postclean", "managed"]
            .into_iter()
            .filter(|k| self.source.is_set(k))
        {
            let warning = Diagnostic::warning(format!("`{keyword}` has no effect in this build"));
            self.warn(warning.at(self.source.place_of(keyword, "")));
        }
    }
}
