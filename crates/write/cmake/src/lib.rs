//! Writes a workspace as target-based CMake.
//!
//! `CMakeLists.txt` has every configuration of one platform, told apart by generator expressions,
//! and leaves the compiler and the build type to whoever configures it.

mod bookkeeping;
mod cases;
mod compilers;
mod compiling;
mod context;
mod linking;
mod names;
mod outputs;
mod parts;
mod paths;
mod preamble;
mod scripts;
pub mod settings;
pub mod syntax;
mod target;
mod tests;

use camino::{Utf8Path, Utf8PathBuf};
use context::Context;
use rayon::prelude::*;
use xcpp_merge::Link;
use xcpp_model::{FileKind, Layout, Os, Workspace};
use xcpp_resolve::{Releases, View};
use xcpp_source::{Diagnostic, Diagnostics, Result};
use xcpp_toolchains::Family;
use xcpp_tree::write_if_changed;

pub const FILE_NAME: &str = "CMakeLists.txt";
/// The directory, beside that file, for everything else that is written.
pub const SUPPORT_DIRECTORY: &str = "cmake-support";

/// All that the files are written from.
pub struct Request<'a> {
    pub workspace: &'a Workspace,
    pub layout: &'a Layout,
    /// One for each configuration of one platform. The first is for a build type that names no other.
    pub views: &'a [View<'a>],
    /// What synchronizing the first view returned.
    pub links: &'a [Link],
    pub os: Os,
    /// The tools that CMake is expected to choose. The files serve others too.
    pub family: Family,
    pub releases: Releases,
    /// Indexed like `views`.
    pub exports: &'a [Export],
    pub launcher: &'a [String],
    /// The compilers that xcpp found, if a target or the answer to a check depends on them.
    pub toolchain: Option<&'a xcpp_toolchains::Toolchain>,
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
    let resolved = context::resolve(request)?;
    let context = Context::new(request, &resolved)?;
    let ids: Vec<_> = request.workspace.ids().collect();
    let targets: Vec<_> = ids
        .par_iter()
        .map(|&id| target::write(&context, id))
        .collect();
    let mut text = preamble::text(&context)?;
    for target in targets {
        text += &target?;
    }
    diagnostics.extend(
        context
            .take_warnings()
            .chain(misread_names(request.workspace)),
    );
    text += &tests::text(&context)?;
    text += "\nxcpp_finish()\n";
    bookkeeping::write(&context)?;
    write_if_changed(&request.layout.build.join(FILE_NAME), text.as_bytes()).map(drop)
}

/// Compilers list such a file among an object's headers, and no stand-in can change its name there.
fn misread_names(workspace: &Workspace) -> impl Iterator<Item = Diagnostic> {
    let built = workspace
        .projects()
        .iter()
        .filter(|project| project.prebuilt.is_none());
    built.filter_map(|project| {
        let mut code = project
            .files
            .iter()
            .filter(|file| matches!(file.kind, FileKind::Header | FileKind::Source(_)));
        let file = code.find(|file| file.path.name().contains(['&', '\'', ';']))?;
        let warning = Diagnostic::warning(format!(
            "the tools that CMake drives may misread the name `{}`",
            file.path
        ));
        Some(
            warning.at(&file.place).note(
                "Ninja before 1.12 then compiles again on every run, and so does Make for a `;`",
            ),
        )
    })
}
