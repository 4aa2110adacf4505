//! `xcpp glob`.

use crate::arguments::TreeOptions;
use crate::console::{self, Outcome};
use crate::input;
use clap::Args;
use std::process::ExitCode;
use xcpp_tree::{Disk, VirtualTree};

/// Print the paths that a build2 name pattern denotes
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp glob 'cxx{** -***/test/**}'
  xcpp glob '*/' --root patches --root vendor")]
pub struct Arguments {
    /// It starts in the working directory, or at the top of the tree if that is in no root
    pattern: String,

    #[command(flatten)]
    options: TreeOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (disk, here) = (Disk::default(), input::working_directory()?);
    let mut roots = input::roots(&disk, &arguments.options.roots)?;
    if roots.is_empty() {
        let implied = || xcpp_build2::implied_root(&disk, &here.join("buildfile"));
        roots.push(input::marked_root(&disk, &here).unwrap_or_else(implied));
    }
    let tree = VirtualTree::on_disk(roots, disk);
    let base = tree.logical_path_of(&here).unwrap_or_default();
    let lines = xcpp_build2::glob(&tree, &base.into(), &arguments.pattern)?;
    console::print(&String::from_iter(
        lines.iter().flat_map(|line| [line, "\n"]),
    ));
    Ok(ExitCode::SUCCESS)
}
