//! Writes a graph of commands for Ninja, for GNU Make and as a compilation database. They and the
//! executor consume the same graph, so they cannot disagree.

pub mod compdb;
pub mod make;
pub mod ninja;
mod recipe;
mod side_effects;
pub mod stale_objects;

pub use side_effects::depend_on_events;

use xcpp_graph::{Command, Graph};
use xcpp_source::Result;

/// How a generated file keeps itself up to date.
pub struct Regeneration<'a> {
    /// The command that generates it again.
    pub command: &'a [String],
    /// Files and directories. When one changes or vanishes, the command runs.
    pub watched: Vec<&'a str>,
}

/// Writes the files whose text the graph already holds, and returns their paths.
fn write_known_texts(graph: &Graph) -> Result<Vec<&str>> {
    let mut paths = Vec::new();
    for step in &graph.steps {
        if let [Command::Write(text)] = graph[step.rule].commands.as_slice() {
            let path = &graph[step.outputs[0]];
            xcpp_tree::write_if_changed(&graph.directory.join(path), text.as_bytes())?;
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
