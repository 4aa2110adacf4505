//! Notices a user's command that writes to a source, usually through its link in the merged tree.

use camino::{Utf8Path, Utf8PathBuf};
use std::time::SystemTime;
use xcpp_graph::{Command, Graph, Protected, Step};
use xcpp_tree::paths;

/// Not a stamp, which also changes when a command only makes a hard link to the file.
type Condition = Option<(SystemTime, u64)>;

fn condition(path: &Utf8Path) -> Condition {
    let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Whether the step may mean a file that lies where it works: the build has it, a command names it,
/// or it is named after one of the step's own. Any other, such as a log, may change at any time.
fn may_be_meant(graph: &Graph, step: &Step, path: &Utf8Path) -> bool {
    let name = path.file_name().unwrap_or("");
    let is_named = |command: &Command| {
        let ends_name = |c: char| c.is_whitespace() || "/=<>;&|'\"()".contains(c);
        matches!(command, Command::Shell { script, .. } if script.split(ends_name).any(|word| word == name))
    };
    let own = step.inputs.iter().chain(&step.outputs);
    let mut stems = own.filter_map(|&file| Utf8Path::new(&graph[file]).file_stem());
    let spelled = path.strip_prefix(&graph.directory).unwrap_or(path);
    graph.files.contains(spelled.as_str())
        || path
            .read_link_utf8()
            .is_ok_and(|real| graph.files.contains(real.as_str()))
        || graph[step.rule].commands.iter().any(is_named)
        || (path.extension().is_some_and(|ending| ending != "log")
            && stems.any(|stem| name.starts_with(stem)))
}

/// The sources within a step's reach, as they were before it ran: its inputs, and the files where it
/// runs and where it writes.
pub struct Guard(Vec<(Condition, Utf8PathBuf)>);

impl Guard {
    pub fn new(graph: &Graph, step: &Step) -> Self {
        let rule = &graph[step.rule];
        let first_root = match rule.protected {
            Protected::AllButTheFirstRoot if graph.roots.len() > 1 => 1,
            Protected::EveryRoot => 0,
            _ => return Self(Vec::new()),
        };
        let here = |path: &str| paths::resolve(&graph.directory, path);
        let working = rule.commands.iter().filter_map(|command| match command {
            Command::Shell { directory, .. } => directory.as_deref().map(here),
            _ => None,
        });
        let written = step
            .outputs
            .iter()
            .flat_map(|&file| Some(here(&graph[file]).parent()?.to_owned()));
        let directories = indexmap::IndexSet::<_>::from_iter(working.chain(written));
        let nearby = directories
            .iter()
            .flat_map(|directory| directory.read_dir_utf8())
            .flatten()
            .flatten();
        let files = graph.inputs_of(step).map(|file| here(&graph[file])).chain(
            nearby
                .map(camino::Utf8DirEntry::into_path)
                .filter(|path| may_be_meant(graph, step, path)),
        );
        let is_built = |path: &Utf8Path| graph.is_in_own_folder(path.as_str());
        let source = |path: Utf8PathBuf| {
            if is_built(&path) {
                path.read_link_utf8().ok()
            } else {
                Some(path)
            }
        };
        // One root may lie in another.
        let root_of = |path: &Utf8Path| {
            (0..graph.roots.len())
                .filter(|&index| path.starts_with(&graph.roots[index]))
                .max_by_key(|&index| graph.roots[index].as_str().len())
        };
        let protected = files.filter_map(source).filter(|path| {
            !is_built(path) && root_of(path).is_some_and(|index| index >= first_root)
        });
        Self(protected.map(|path| (condition(&path), path)).collect())
    }

    /// The error is the end of a sentence for the user.
    pub fn check(&self) -> Result<(), String> {
        let Some((_, path)) = self
            .0
            .iter()
            .find(|(before, path)| before.is_some() && condition(path) != *before)
        else {
            return Ok(());
        };
        Err(format!(
            "the source `{path}` was changed while it ran. If the command did that, restore the file, and declare it as an output"
        ))
    }
}
