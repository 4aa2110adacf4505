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
    let text = std::fs::read_to_string(state_directory(build).join(FILE_NAME)).unwrap_or_default();
    let lines = text.strip_prefix(HEADER).unwrap_or("").lines();
    lines
        .filter(|line| !line.is_empty())
        .map(str::to_owned)
        .collect()
}

pub fn add(build: &Utf8Path, paths: impl IntoIterator<Item = String>) -> Result<()> {
    let mut all = read(build);
    all.extend(paths.into_iter().filter(|path| !path.contains('\n')));
    let lines = std::iter::once(HEADER).chain(all.iter().map(String::as_str));
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    xcpp_tree::write_if_changed(&state_directory(build).join(FILE_NAME), text.as_bytes()).map(drop)
}
