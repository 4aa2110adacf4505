//! Writes a workspace as target-based CMake.
//!
//! `CMakeLists.txt` has every configuration of one platform, told apart by generator expressions,
//! and leaves the compiler and the build type to whoever configures it.

mod bookkeeping;
mod cases;
mod compiling;
mod context;
mod flags;
mod groups;
mod linking;
mod names;
mod outputs;
mod paths;
mod preamble;
mod scripts;
mod shell;
mod syntax;
mod target;

use camino::{Utf8Path, Utf8PathBuf};
use context::Context;
use rayon::prelude::*;
use xcpp_merge::{Link, View};
use xcpp_model::{Configuration, Layout, Os, Workspace};
use xcpp_source::{Diagnostics, Result};
use xcpp_tree::{VirtualTree, write_if_changed};

pub const FILE_NAME: &str = "CMakeLists.txt";
/// The directory, beside that file, for everything else that is written.
pub const SUPPORT_DIRECTORY: &str = "cmake-support";

pub struct Request<'a> {
    pub workspace: &'a Workspace,
    pub tree: &'a VirtualTree,
    pub layout: &'a Layout,
    pub view: &'a View<'a>,
    /// What synchronizing the view returned.
    pub links: &'a [Link],
    pub os: Os,
    /// The configurations of one platform. The first is for a build type that names no other.
    pub configurations: &'a [&'a Configuration],
    /// Indexed like `configurations`.
    pub exports: &'a [Export],
    pub launcher: &'a [String],
    /// The command that writes all this again.
    pub regenerate: &'a [String],
    /// The files and directories whose change calls for that.
    pub watched: &'a [&'a Utf8Path],
}

/// How the export folder is completed once the binaries are in it.
pub struct Export {
    /// They run in the build directory.
    pub commands: Vec<Vec<String>>,
    pub inputs: Vec<Utf8PathBuf>,
}

/// Writes into the build directory. Warnings go to `diagnostics`.
pub fn generate(request: &Request, diagnostics: &mut Diagnostics) -> Result<()> {
    let context = Context::new(request)?;
    let ids: Vec<_> = request.workspace.ids().collect();
    let targets: Vec<_> = ids
        .par_iter()
        .map(|&id| target::write(&context, id))
        .collect();
    let mut text = preamble::text(&context)?;
    for target in targets {
        let (commands, warnings) = target?;
        text += &commands;
        diagnostics.extend(warnings);
    }
    text += "\nxcpp_finish()\n";
    bookkeeping::write(&context)?;
    write_if_changed(&request.layout.build.join(FILE_NAME), text.as_bytes()).map(drop)
}
