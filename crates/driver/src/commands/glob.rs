//! `xcpp glob`.

use crate::{Console, Outcome, TreeOptions, input};
use xcpp_tree::{Disk, VirtualTree};

/// Prints the paths that a build2 name pattern denotes.
pub fn run(pattern: &str, options: &TreeOptions, console: &dyn Console) -> Outcome {
    let (disk, here) = (Disk::default(), input::working_directory()?);
    let mut roots = input::roots(&disk, &options.roots)?;
    if roots.is_empty() {
        let implied = || xcpp_build2::implied_root(&disk, &here.join("buildfile"));
        roots.push(input::marked_root(&disk, &here).unwrap_or_else(implied));
    }
    let tree = VirtualTree::on_disk(roots, disk);
    let base = tree.logical_path_of(&here).unwrap_or_default();
    let lines = xcpp_build2::glob(&tree, &base.into(), pattern)?;
    console.print(&String::from_iter(
        lines.iter().flat_map(|line| [line, "\n"]),
    ));
    Ok(())
}
