//! Finds the root of a physical tree from an MPC file in it, when nothing else names one.

use camino::{Utf8Path, Utf8PathBuf};
use xcpp_tree::{Disk, paths};

/// What these name is only read, which works outside the tree too.
const SEARCH_PATHS: [&str; 4] = ["includes", "libpaths", "pure_libs", "-include"];

/// The outermost of the file's directory, the directories above it that its paths climb to, and
/// those above it that a variable such as `ACE_ROOT` names.
pub fn implied_root(disk: &Disk, file: &Utf8Path) -> Utf8PathBuf {
    let directory = file.parent().unwrap_or(file);
    let climbed = directory.ancestors().take(levels_climbed(disk, file) + 1);
    let names = disk.variables_matching("*_ROOT").into_iter();
    let names = names.filter(|name| name != "MPC_ROOT");
    let named = names.filter_map(|name| paths::canonical(disk.env(&name)?.as_str().into()).ok());
    let candidates = named.chain(climbed.map(Utf8Path::to_owned));
    let around = candidates.filter(|root| root.parent().is_some() && directory.starts_with(root));
    around.min().unwrap_or_else(|| directory.to_owned())
}

/// The file cannot be evaluated before its tree is known, so this goes by its plain words.
fn levels_climbed(disk: &Disk, file: &Utf8Path) -> usize {
    let text = disk
        .read(file)
        .map(|source| source.text.replace("\\\n", " "));
    let text = text.unwrap_or_default();
    let lines = text.lines().filter_map(|line| line.split("//").next());
    let lines = lines.filter(|line| !SEARCH_PATHS.iter().any(|word| line.contains(word)));
    let words = lines.flat_map(|line| line.split([' ', '\t', '=', '"']));
    let levels = words.map(|word| word.split('/').take_while(|name| *name == "..").count());
    levels.max().unwrap_or(0)
}
