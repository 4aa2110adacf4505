//! The list of what xcpp wrote in an artefacts folder, which is all that `clean` may remove.

use crate::artefacts::state_directory;
use camino::Utf8Path;
use std::collections::BTreeSet;
use xcpp_source::Result;

/// In the state directory. It has one path a line, from the build directory.
const FILE_NAME: &str = "written";
const HEADER: &str = "xcpp ledger 1";

/// Files, and directories with a final `/`.
pub fn read(build: &Utf8Path) -> BTreeSet<String> {
    entries(&text(build)).map(str::to_owned).collect()
}

fn text(build: &Utf8Path) -> String {
    std::fs::read_to_string(state_directory(build).join(FILE_NAME)).unwrap_or_default()
}

fn entries(text: &str) -> impl Iterator<Item = &str> {
    text.strip_prefix(HEADER)
        .unwrap_or("")
        .lines()
        .filter(|line| !line.is_empty())
}

pub fn add(build: &Utf8Path, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
    let (old, new) = (text(build), Vec::from_iter(paths));
    let new = new
        .iter()
        .map(AsRef::as_ref)
        .filter(|path| !path.contains('\n'));
    let mut all = Vec::from_iter(entries(&old).chain(new));
    all.sort();
    all.dedup();
    let lines = std::iter::once(HEADER).chain(all);
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    xcpp_tree::write_if_changed(&state_directory(build).join(FILE_NAME), text.as_bytes()).map(drop)
}
