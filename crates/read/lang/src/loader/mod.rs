//! Follows workspaces and subprojects from one input, reading each file once and in parallel.

mod join;
mod locate;
mod parts;

use crate::Settings;
use crate::project::{self, Context, Messages};
use crate::project::{Generated, Reading, Subproject};
use crate::syntax::workspace::{Member, parse_workspace};
use crate::variables::Variables;
use indexmap::IndexMap;
pub use join::Loaded;
use locate::Kind;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use std::sync::Arc;
use xcpp_model::{Compiler, Project};
use xcpp_model::{Configuration, Flavor, Probe, Scope};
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
    /// In a project, where the target is depended on. `None` if it only joins the workspace.
    scope: Option<Scope>,
}

enum Node {
    /// The file's own project comes first.
    Projects(Vec<(Project, Vec<Link>)>),
    /// A project that waits until it is known which of these configurations are wanted.
    Deferred(Vec<Configuration>),
    Workspace(String, Vec<Link>),
    /// In another language, with the first reference to it.
    Foreign(Reference),
}

/// Every Xcpp file that an input leads to, before dependencies are resolved.
pub struct Discovered {
    /// The input comes first.
    nodes: IndexMap<LogicalPath, Node, FxBuildHasher>,
    printed: String,
    /// Whether a library that has both kinds is linked as the static one.
    prefers_static: bool,
}

/// What reading depends on besides the files and the settings.
pub struct Surroundings<'a> {
    pub compiler: Compiler,
    pub flavor: Option<Arc<Flavor>>,
    pub probe: &'a dyn Probe,
    /// Picks the configurations to find facts for, among those of the workspace. It is called at
    /// most once, and only if a project has facts or generates files.
    pub choose: &'a Chooser<'a>,
    /// Tells which root has a project in another language at a path, if any has.
    pub foreign_root: &'a (dyn Fn(&LogicalPath) -> Option<Root> + Sync),
}

/// Picks some of the configurations that it is given.
pub type Chooser<'a> = dyn Fn(&[Configuration]) -> Result<Vec<Configuration>> + Sync + 'a;
type Nodes = IndexMap<LogicalPath, Node, FxBuildHasher>;

/// Reads a `.xcws` or `.xcpj` file and all that it leads to. `None` if there were errors.
pub fn discover(
    tree: &VirtualTree,
    input: &LogicalPath,
    settings: &Settings,
    surroundings: &Surroundings,
    diagnostics: &mut Diagnostics,
) -> Option<Discovered> {
    let mut reader = Reader {
        context: Context::new(tree, settings, surroundings),
    };
    let (mut nodes, mut all) = reader.read_all(input);
    // One project's patterns match what another generates, which is known only now.
    let generated = generated_files(&nodes);
    if !generated.is_empty()
        && nodes
            .values()
            .filter(|node| !matches!(node, Node::Workspace(..)))
            .count()
            + usize::from(all.diagnostics.has_errors())
            > 1
    {
        reader.context.generated = generated;
        (nodes, all) = reader.read_all(input);
    }
    let failed = all.diagnostics.has_errors();
    diagnostics.extend(all.diagnostics);
    if failed {
        return None;
    }
    all.lints.report(diagnostics);
    parts::make_names_unique(&mut nodes);
    Some(Discovered {
        nodes,
        printed: all.printed,
        prefers_static: !settings.flags.default_to_dll,
    })
}

fn generated_files(nodes: &Nodes) -> Generated {
    let mut generated = Generated::new();
    for project in nodes.values().filter_map(|node| node.projects().next()) {
        for step in project
            .custom_steps
            .iter()
            .filter(|step| step.owner.as_ref() == Some(&project.name))
        {
            for output in &step.outputs {
                generated
                    .entry(output.clone())
                    .or_default()
                    .push(step.clone());
            }
        }
    }
    generated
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
    fn projects(&self) -> impl Iterator<Item = &Project> {
        let projects = match self {
            Self::Projects(projects) => &projects[..],
            _ => &[],
        };
        projects.iter().map(|(project, _)| project)
    }

    /// Nested ones included, in the order written.
    fn links(&self) -> impl Iterator<Item = &Link> {
        let mut pending: Vec<_> = match self {
            Self::Projects(projects) => {
                projects.iter().flat_map(|(_, links)| links).rev().collect()
            }
            Self::Workspace(_, links) => links.iter().rev().collect(),
            Self::Foreign(_) | Self::Deferred(_) => Vec::new(),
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
}

impl Reader<'_> {
    fn read_all(&self, input: &LogicalPath) -> (Nodes, Messages) {
        let (mut nodes, mut all) = (Nodes::default(), Messages::default());
        let mut seen = rustc_hash::FxHashSet::from_iter([input.clone()]);
        let mut wave = vec![input.clone()];
        while !wave.is_empty() {
            let results: Vec<_> = match wave.as_slice() {
                // One file is not worth starting threads for.
                [only] => vec![self.read(only)],
                many => many.par_iter().map(|path| self.read(path)).collect(),
            };
            for (path, (node, messages)) in std::mem::take(&mut wave).into_iter().zip(results) {
                all.diagnostics.extend(messages.diagnostics);
                all.lints.merge(messages.lints);
                all.printed.push_str(&messages.printed);
                let Some(node) = all.diagnostics.keep(node) else {
                    nodes.shift_remove(&path);
                    continue;
                };
                let new = node
                    .links()
                    .filter(|link| seen.insert(link.target.path.clone()));
                let (foreign, native): (Vec<_>, Vec<_>) =
                    new.partition(|l| l.kind == Kind::Foreign);
                wave.extend(native.iter().map(|link| link.target.path.clone()));
                let foreign: Vec<_> = foreign.iter().map(|link| link.target.clone()).collect();
                nodes.insert(path, node);
                nodes.extend(
                    foreign
                        .into_iter()
                        .map(|to| (to.path.clone(), Node::Foreign(to))),
                );
            }
            if wave.is_empty() {
                wave = all
                    .diagnostics
                    .keep(self.resume(&nodes))
                    .unwrap_or_default();
            }
        }
        (nodes, all)
    }

    /// Has the configurations chosen if a project waits for that, and returns those that do.
    fn resume(&self, nodes: &Nodes) -> Result<Vec<LogicalPath>> {
        let deferred = nodes
            .iter()
            .filter(|(_, node)| matches!(node, Node::Deferred(_)));
        let deferred = Vec::from_iter(deferred.map(|(path, _)| path.clone()));
        if !deferred.is_empty() {
            let mut all = indexmap::IndexSet::new();
            for node in nodes.values() {
                match node {
                    Node::Deferred(configurations) => all.extend(configurations),
                    other => all.extend(
                        other
                            .projects()
                            .flat_map(|project| &project.variants)
                            .map(|variant| &variant.configuration),
                    ),
                }
            }
            let wanted =
                (self.context.surroundings.choose)(&Vec::from_iter(all.into_iter().cloned()))?;
            self.context.wanted.get_or_init(|| wanted);
        }
        Ok(deferred)
    }

    fn read(&self, path: &LogicalPath) -> (Result<Node>, Messages) {
        let mut messages = Messages::default();
        let node = match Kind::of_file(path) {
            Some(Kind::Workspace) => self.read_workspace(path, &mut messages),
            _ => self.read_project(path, &mut messages),
        };
        (node, messages)
    }

    fn read_project(&self, path: &LogicalPath, messages: &mut Messages) -> Result<Node> {
        Ok(match project::read(&self.context, path, messages)? {
            Reading::Deferred(configurations) => Node::Deferred(configurations),
            Reading::Projects(defined) => {
                let linked = defined.into_iter().map(|(project, subprojects)| {
                    let links = subprojects.into_iter().filter_map(|subproject| {
                        messages.diagnostics.keep(self.subproject(subproject))
                    });
                    (project, links.collect())
                });
                Node::Projects(linked.collect())
            }
        })
    }

    fn subproject(&self, Subproject { reference, scope }: Subproject) -> Result<Link> {
        let link = self.link(reference)?;
        if link.kind == Kind::Workspace {
            return Err(Diagnostic::error("a workspace cannot be a subproject")
                .at(&link.target.place)
                .help("name the directory of each project that this one links"));
        }
        Ok(Link { scope, ..link })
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
        let located = locate::locate(
            self.context.tree,
            &path,
            self.context.surroundings.foreign_root,
        );
        let (path, kind) = located.map_err(|error| error.at(&place))?;
        Ok(Link {
            target: Reference { path, place },
            kind,
            nested: Vec::new(),
            scope: Some(Scope::Everywhere),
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
