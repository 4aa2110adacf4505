//! Follows workspaces and subprojects from one input, reading each file once and in parallel.

mod join;
mod locate;

use crate::Settings;
use crate::project::{self, Context, Messages};
use crate::syntax::workspace::{Member, parse_workspace};
use crate::variables::Variables;
use indexmap::IndexMap;
pub use join::Loaded;
use locate::Kind;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use xcpp_model::{Compiler, Project};
use xcpp_source::{Diagnostic, Diagnostics, Place, Result};
use xcpp_tree::{LogicalPath, Root, VirtualTree};

/// A logical path that a file names.
#[derive(Clone, Debug)]
pub struct Reference {
    pub path: LogicalPath,
    pub place: Place,
}

/// A reference whose path is now that of the file that it stands for.
struct Link {
    target: Reference,
    kind: Kind,
    /// In a workspace, what is built before the target.
    nested: Vec<Link>,
}

enum Node {
    Project(Box<Project>, Vec<Link>),
    Workspace(String, Vec<Link>),
    /// In another language, with the first reference to it.
    Foreign(Reference),
}

/// Every Xcpp file that an input leads to, before dependencies are resolved.
pub struct Discovered {
    /// The input comes first.
    nodes: IndexMap<LogicalPath, Node, FxBuildHasher>,
    printed: String,
}

/// Reads a `.xcws` or `.xcpj` file and all that it leads to. `foreign_root` tells which root has a
/// project in another language at a path, if any has. `None` if there were errors.
pub fn discover(
    tree: &VirtualTree,
    input: &LogicalPath,
    settings: &Settings,
    compiler: Compiler,
    foreign_root: &(dyn Fn(&LogicalPath) -> Option<Root> + Sync),
    diagnostics: &mut Diagnostics,
) -> Option<Discovered> {
    let reader = Reader {
        context: Context::new(tree, settings, compiler),
        foreign_root,
    };
    let mut all = Messages::default();
    let mut nodes = IndexMap::<_, _, FxBuildHasher>::default();
    let mut seen = rustc_hash::FxHashSet::from_iter([input.clone()]);
    let mut wave = vec![input.clone()];
    while !wave.is_empty() {
        let results: Vec<_> = match wave.as_slice() {
            // One file is not worth starting threads for.
            [only] => vec![reader.read(only)],
            many => many.par_iter().map(|path| reader.read(path)).collect(),
        };
        for (path, (node, messages)) in std::mem::take(&mut wave).into_iter().zip(results) {
            all.diagnostics.extend(messages.diagnostics);
            all.lints.merge(messages.lints);
            all.printed.push_str(&messages.printed);
            let Some(node) = all.diagnostics.keep(node) else {
                continue;
            };
            let new = node
                .links()
                .filter(|link| seen.insert(link.target.path.clone()));
            let (foreign, native): (Vec<_>, Vec<_>) = new.partition(|l| l.kind == Kind::Foreign);
            wave.extend(native.iter().map(|link| link.target.path.clone()));
            let foreign: Vec<_> = foreign.iter().map(|link| link.target.clone()).collect();
            nodes.insert(path, node);
            nodes.extend(
                foreign
                    .into_iter()
                    .map(|to| (to.path.clone(), Node::Foreign(to))),
            );
        }
    }
    let failed = all.diagnostics.has_errors();
    diagnostics.extend(all.diagnostics);
    if failed {
        return None;
    }
    all.lints.report(diagnostics);
    let printed = all.printed;
    Some(Discovered { nodes, printed })
}

impl Discovered {
    /// The references to projects in other languages, each once.
    pub fn foreign(&self) -> impl Iterator<Item = &Reference> {
        self.nodes.values().filter_map(|node| match node {
            Node::Foreign(reference) => Some(reference),
            _ => None,
        })
    }
}

impl Node {
    /// Nested ones included, in the order written.
    fn links(&self) -> impl Iterator<Item = &Link> {
        let mut pending: Vec<_> = match self {
            Self::Project(_, links) | Self::Workspace(_, links) => links.iter().rev().collect(),
            Self::Foreign(_) => Vec::new(),
        };
        std::iter::from_fn(move || {
            let link = pending.pop()?;
            pending.extend(link.nested.iter().rev());
            Some(link)
        })
    }
}

struct Reader<'a> {
    context: Context<'a>,
    foreign_root: &'a (dyn Fn(&LogicalPath) -> Option<Root> + Sync),
}

impl Reader<'_> {
    fn read(&self, path: &LogicalPath) -> (Result<Node>, Messages) {
        let mut messages = Messages::default();
        let node = match Kind::of_file(path) {
            Some(Kind::Workspace) => self.read_workspace(path, &mut messages),
            _ => self.read_project(path, &mut messages),
        };
        (node, messages)
    }

    fn read_project(&self, path: &LogicalPath, messages: &mut Messages) -> Result<Node> {
        let (project, subprojects) = project::read(&self.context, path, messages)?;
        let links = subprojects.into_iter().filter_map(|reference| {
            let link = self.link(reference).and_then(|link| match link.kind {
                Kind::Workspace => Err(Diagnostic::error("a workspace cannot be a subproject")
                    .at(&link.target.place)
                    .help("name the directory of each project that this one links")),
                _ => Ok(link),
            });
            messages.diagnostics.keep(link)
        });
        Ok(Node::Project(Box::new(project), links.collect()))
    }

    fn read_workspace(&self, path: &LogicalPath, messages: &mut Messages) -> Result<Node> {
        let Context { tree, settings, .. } = self.context;
        let file = tree.read(&path.clone().into())?;
        let expansion = (self.context.preprocessor).expand(&file, &settings.environment)?;
        messages.printed.push_str(&expansion.printed);
        let syntax = parse_workspace(&expansion)?;
        let variables = Variables::inheriting(&settings.variables);
        let name = variables.expand_fully(&syntax.name)?;
        if name.is_empty() || name.contains(|c: char| c.is_control() || "/\\".contains(c)) {
            return Err(
                Diagnostic::error(format!("`{name}` cannot name a workspace"))
                    .at(&syntax.name.place)
                    .note("the name becomes the name of a file"),
            );
        }
        let references = references(&syntax.members, &variables)?;
        // Finding a project lists its directories, which is most of the work here.
        let links: Vec<_> = references
            .into_par_iter()
            .map(|r| self.nested_link(r))
            .collect();
        let links = links
            .into_iter()
            .flat_map(|link| messages.diagnostics.keep(link));
        Ok(Node::Workspace(name.into_owned(), links.collect()))
    }

    fn nested_link(&self, NestedReference(reference, nested): NestedReference) -> Result<Link> {
        let link = self.link(reference)?;
        let nested = nested.into_iter().map(|inner| self.nested_link(inner));
        let nested = nested.collect::<Result<_>>()?;
        Ok(Link { nested, ..link })
    }

    fn link(&self, Reference { path, place }: Reference) -> Result<Link> {
        let located = locate::locate(self.context.tree, &path, self.foreign_root);
        let (path, kind) = located.map_err(|error| error.at(&place))?;
        Ok(Link {
            target: Reference { path, place },
            kind,
            nested: Vec::new(),
        })
    }
}

struct NestedReference(Reference, Vec<NestedReference>);

fn references(members: &[Member], variables: &Variables) -> Result<Vec<NestedReference>> {
    let resolve = |member: &Member| {
        let reference = Reference {
            path: variables.logical_path(&member.path)?,
            place: member.path.place.clone(),
        };
        Ok(NestedReference(
            reference,
            references(&member.nested, variables)?,
        ))
    };
    members.iter().map(resolve).collect()
}
