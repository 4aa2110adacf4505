//! Removes the objects that Ninja or Make would wrongly keep.
//!
//! Both rebuild only for a newer file. When another file wins at a path, and it is older, the
//! object that read the loser looks up to date. Their own records tell which objects those are.

use camino::Utf8Path;
use rustc_hash::FxHashSet;
use std::fs;
use xcpp_graph::{Discovery, Graph, Step, depfile};

/// The names of the files and directories that now lead somewhere else, or are new.
///
/// Names are compared without their directories, because a new file can also take the place of
/// one that was found later on the include path.
pub struct ChangedNames<'a>(FxHashSet<&'a str>);

impl ChangedNames<'_> {
    pub fn affect(&self, path: &str) -> bool {
        path.split('/').any(|segment| self.0.contains(segment))
    }
}

fn has_changed_input(graph: &Graph, step: &Step, changed_paths: &FxHashSet<String>) -> bool {
    graph
        .inputs_of(step)
        .any(|file| changed_paths.contains(&graph[file]))
}

/// `changed_paths` are spelled as in the graph.
pub fn remove_for_ninja(graph: &Graph, changed_paths: &FxHashSet<String>) {
    if changed_paths.is_empty() {
        return;
    }
    let listed = outputs_in_ninja_deps(&graph.directory, &names_of(changed_paths));
    let listed: FxHashSet<_> = listed.iter().map(String::as_str).collect();
    for step in &graph.steps {
        let output = &graph[step.outputs[0]];
        if listed.contains(output) || has_changed_input(graph, step, changed_paths) {
            _ = fs::remove_file(graph.directory.join(output));
        }
    }
}

pub fn remove_for_make(graph: &Graph, changed_paths: &FxHashSet<String>) {
    if changed_paths.is_empty() {
        return;
    }
    let names = names_of(changed_paths);
    let read_changed_file = |step: &Step| {
        let listed = fs::read(graph.directory.join(graph.depfile(step))).unwrap_or_default();
        depfile::parse(&String::from_utf8_lossy(&listed))
            .iter()
            .any(|file| names.affect(file))
    };
    for step in &graph.steps {
        let discovers = graph[step.rule].discovery != Discovery::None;
        if has_changed_input(graph, step, changed_paths) || (discovers && read_changed_file(step)) {
            _ = fs::remove_file(graph.directory.join(crate::make::stamp_of(graph, step)));
        }
    }
}

pub fn names_of(paths: &FxHashSet<String>) -> ChangedNames<'_> {
    ChangedNames(
        paths
            .iter()
            .flat_map(|path| path.rsplit('/').next())
            .collect(),
    )
}

/// Reads `.ninja_deps`: a header, then records that each name a path or list the headers of one.
pub fn outputs_in_ninja_deps(directory: &Utf8Path, names: &ChangedNames) -> Vec<String> {
    const HEADER: &[u8] = b"# ninjadeps\n\x04\0\0\0";
    const IS_LIST: u32 = 1 << 31;
    let bytes = fs::read(directory.join(".ninja_deps")).unwrap_or_default();
    let mut rest = bytes.strip_prefix(HEADER).unwrap_or_default();
    let mut paths: Vec<(String, bool)> = Vec::new();
    let mut is_stale = rustc_hash::FxHashMap::default();
    while let Some((size, after)) = rest.split_first_chunk()
        && let size = u32::from_le_bytes(*size)
        && let Some((record, after)) = after.split_at_checked((size & !IS_LIST) as usize)
    {
        rest = after;
        if size & IS_LIST == 0 {
            // The path is padded with zeros, and followed by a checksum.
            let path = String::from_utf8_lossy(&record[..record.len().saturating_sub(4)]);
            let path = path.trim_end_matches('\0');
            paths.push((path.to_owned(), names.affect(path)));
            continue;
        }
        // The output's number, its time in two words, and the numbers of the files.
        let mut numbers = record
            .as_chunks()
            .0
            .iter()
            .map(|word| u32::from_le_bytes(*word) as usize);
        let output = numbers.next().unwrap_or(usize::MAX);
        let is_changed = |number| {
            paths
                .get(number)
                .is_some_and(|(_, changed): &(_, bool)| *changed)
        };
        is_stale.insert(output, numbers.skip(2).any(is_changed));
    }
    let stale = is_stale.into_iter().filter(|(_, is_stale)| *is_stale);
    stale
        .flat_map(|(output, _)| Some(paths.get(output)?.0.clone()))
        .collect()
}
