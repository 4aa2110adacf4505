//! Runs buildfiles, which fills the [`Graph`].

mod control;
mod declarations;
mod expressions;
mod functions;
mod imports;
mod loading;
mod modules;
mod names;
mod patterns;
mod recipes;
mod statements;
mod without_effect;

pub use imports::as_variable;

use crate::graph::{Graph, TargetKey, Variables};
use crate::locations;
use crate::syntax::parse_value;
use crate::toolchain::Versions;
use crate::value::Value;
use crate::{Options, layout::Naming};
use camino::Utf8PathBuf;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::Compiler;
use xcpp_source::{Diagnostic, Diagnostics, Place, Result, SourceFile};
use xcpp_tree::{Location, VirtualTree};

/// How deep blocks, included files and imports may nest, all counted together.
const MAX_DEPTH: usize = 4000;
/// Room for that depth in a debug build. Only the part that is used takes memory.
const STACK_SIZE: usize = 128 << 20;
/// The most statements that one reading runs. Loops multiply, so there must be an end.
const MAX_STATEMENTS: usize = 5_000_000;

/// A project whose `bootstrap.build` was loaded.
pub struct LoadedProject {
    pub naming: &'static Naming,
    /// What `$src_root` and `$out_root` are.
    pub absolute: Utf8PathBuf,
}

pub struct Reader<'a> {
    pub tree: &'a VirtualTree,
    pub compiler: Compiler,
    pub target: Option<xcpp_model::Triple>,
    pub graph: Graph,
    pub projects: IndexMap<Location, LoadedProject>,
    pub printed: String,
    pub warnings: Diagnostics,
    /// Further directories in which `import` looks for projects.
    pub known_directories: Vec<Location>,
    /// Whether to go on after a statement fails, where only a project's extensions are wanted.
    pub is_lenient: bool,
    /// The `config.*` variables that buildfiles declared or read.
    pub used_settings: IndexSet<String>,
    /// The `c.std` and `cxx.std` of each project when it loaded that module.
    pub standards: FxHashMap<(Location, String), Value>,
    loaded_files: FxHashSet<Location>,
    /// For each directory that `import` searched, the projects just below it, by name.
    neighbours: FxHashMap<Location, Vec<(String, Location)>>,
    versions: Versions,
    depth: usize,
    statements: usize,
    prerequisites: usize,
}

/// The state of the file that is running.
pub struct Frame {
    /// The directory whose variables are in force, and against which names are resolved.
    scope: Location,
    /// Variables that vanish with the file, as those of `export.build` do.
    locals: Option<Variables>,
    /// What the directory builds unless `./` is declared.
    first_target: Option<(TargetKey, Place)>,
    exported: Option<Value>,
    /// On its way to the loop that it belongs to.
    jump: Option<(crate::syntax::Jump, Place)>,
    /// The body that the conditions of a recipe led to.
    recipe: Option<Place>,
    /// In the block of a target, what its variables are set on.
    holders: Option<std::rc::Rc<[declarations::Holder]>>,
}

impl Frame {
    pub fn new(scope: &Location) -> Self {
        Self {
            scope: scope.clone(),
            locals: None,
            first_target: None,
            exported: None,
            jump: None,
            recipe: None,
            holders: None,
        }
    }
}

/// A chain of libraries that each include the next is as deep as it is long.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, work);
        let thread =
            thread.map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;
        Ok(thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

impl<'a> Reader<'a> {
    pub fn new(tree: &'a VirtualTree, compiler: Compiler) -> Self {
        Self {
            tree,
            compiler,
            target: None,
            graph: Graph::default(),
            projects: IndexMap::new(),
            printed: String::new(),
            warnings: Diagnostics::default(),
            known_directories: Vec::new(),
            is_lenient: false,
            used_settings: IndexSet::new(),
            standards: FxHashMap::default(),
            loaded_files: FxHashSet::default(),
            neighbours: FxHashMap::default(),
            versions: Versions::default(),
            depth: 0,
            statements: 0,
            prerequisites: 0,
        }
    }

    /// Takes the `config.*` settings. As on build2's command line, `x+=y` arrives as `x+` and `y`.
    pub fn apply_overrides(&mut self, options: &Options, scope: &Location) -> Result<()> {
        for (name, text) in options.overrides {
            let variable = name.trim_end_matches('+');
            if !variable.starts_with("config.") {
                continue;
            }
            let file = SourceFile::new(format!("-D {name}"), text.as_str());
            let mut value = match variable.starts_with("config.import.") {
                true => Value::string(text, &Place::new(&file, 0..text.len())),
                false => self.evaluate(&parse_value(&file)?, &Frame::new(scope))?,
            };
            if let Some(earlier) = self
                .graph
                .overrides
                .get(variable)
                .filter(|_| variable != name)
            {
                value.names.splice(0..0, earlier.names.iter().cloned());
            }
            self.graph.overrides.insert(variable.to_owned(), value);
        }
        Ok(())
    }

    pub fn resolve(&self, base: &Location, path: &str) -> Location {
        locations::resolve(self.tree, base, path)
    }

    /// The innermost loaded project that holds `directory`.
    pub fn project_of(&self, directory: &Location) -> Option<(&Location, &LoadedProject)> {
        locations::ancestors(directory).find_map(|root| self.projects.get_key_value(&root))
    }

    /// What `$src_base` and `$out_base` are in a directory.
    pub fn absolute(&self, directory: &Location) -> Utf8PathBuf {
        let within = self.project_of(directory).and_then(|(root, project)| {
            let rest = locations::below(directory, root)?;
            Some(xcpp_tree::paths::resolve(&project.absolute, rest))
        });
        within.unwrap_or_else(|| locations::absolute(self.tree, directory))
    }

    fn deeper<T>(&mut self, place: &Place, run: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            let message = format!("blocks and files are nested more than {MAX_DEPTH} levels deep");
            return Err(Diagnostic::error(message).at(place));
        }
        self.count_statement(place)?;
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    fn count_statement(&mut self, place: &Place) -> Result<()> {
        self.statements += 1;
        if self.statements > MAX_STATEMENTS {
            let message = format!("the buildfiles run more than {MAX_STATEMENTS} statements");
            return Err(Diagnostic::error(message).at(place));
        }
        Ok(())
    }
}
