//! Writes a graph of commands for Ninja, for GNU Make and as a compilation database. They and the
//! executor consume the same graph, so they cannot disagree.

pub mod compdb;
pub mod make;
pub mod ninja;
mod observed;
mod packed;
mod place;
mod recipe;
mod side_effects;
pub mod stale_objects;

pub use observed::choose_observed;
pub use packed::PackedStep;
pub use place::refusal;
pub use side_effects::depend_on_events;

use xcpp_graph::FileId;
use xcpp_graph::{Command, Graph};
use xcpp_source::Result;

/// How a generated file keeps itself up to date.
pub struct Regeneration<'a> {
    /// The command that generates it again.
    pub command: &'a [String],
    /// Files and directories. When one changes or vanishes, the command runs.
    pub watched: Vec<&'a str>,
    /// The commands that run the tests and that install, once all is built.
    pub test: Vec<String>,
    pub install: Vec<String>,
}

/// A target that builds some files, and then runs a command of xcpp.
struct Action<'a> {
    name: String,
    needs: Vec<FileId>,
    command: &'a [String],
}

/// `test` and `install`. A project that has one of those names keeps it.
fn actions<'a>(graph: &Graph, regeneration: &'a Regeneration) -> [Action<'a>; 2] {
    let for_tests = graph
        .tests
        .iter()
        .flat_map(|test| &test.needs)
        .chain(&graph.always)
        .copied();
    let action = |name: &str, mut needs: Vec<FileId>, command| {
        let is_taken = |name: &String| graph.targets.iter().any(|target| target.name == *name);
        let mut names =
            std::iter::successors(Some(name.to_owned()), |name| Some(format!("xcpp-{name}")));
        needs.sort_unstable();
        needs.dedup();
        Action {
            name: names.find(|name| !is_taken(name)).unwrap_or_default(),
            needs,
            command,
        }
    };
    [
        action("test", for_tests.collect(), &regeneration.test[..]),
        action(
            "install",
            graph.everything().collect(),
            &regeneration.install[..],
        ),
    ]
}

/// Writes the files whose text the graph already holds, and returns their paths.
fn write_known_texts(graph: &Graph) -> Result<Vec<&str>> {
    let mut paths = Vec::new();
    for step in &graph.steps {
        if let [Command::Write(text)] = graph[step.rule].commands.as_slice() {
            let path = &graph[step.outputs[0]];
            xcpp_tree::write_if_changed(&graph.directory.join(path), text)?;
            paths.push(path);
        }
    }
    Ok(paths)
}

/// The name of a project's target. One that is taken, such as `all`, gets `.project` appended.
fn target_name(project: &str) -> String {
    let is_taken = ["all", "clean", "build.ninja", "Makefile", "FORCE"].contains(&project);
    match is_taken || project.starts_with('.') {
        true => format!("{project}.project"),
        false => project.to_owned(),
    }
}
