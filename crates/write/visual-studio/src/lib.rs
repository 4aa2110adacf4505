//! Writes Visual Studio projects and solutions, from Visual C++ 6 to Visual Studio 2026.
//!
//! `lower` turns the model into an `outline`, in which paths are spelled and every decision is
//! made. `write` then has one module for each kind of file, which knows only syntax.

mod format;
mod general;
mod lower;
mod outline;
mod sheet;
mod text;
mod write;

pub use format::Format;

use rayon::prelude::*;
use xcpp_model::{Layout, Workspace};
use xcpp_source::{Diagnostic, Diagnostics, Result};
use xcpp_tree::{VirtualTree, paths, write_if_changed};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether prebuilt projects are in the solution, as utilities that show their headers.
    pub show_prebuilt: bool,
    /// Whether prebuilt DLLs are copied into the export. If not, the debugger is told where they are.
    pub repackage: bool,
    /// Whether [`Layout::merged_tree`] holds every source, and not only the generated files.
    pub merged_tree: bool,
}

/// Writes the solution and its projects into the build directory. Warnings go to `diagnostics`.
pub fn generate(
    format: Format,
    workspace: &Workspace,
    tree: &VirtualTree,
    layout: &Layout,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let context = lower::Context::new(format, workspace, tree, layout, *options)?;
    let solution = context.solution()?;
    let save = |files: Vec<write::File>| {
        files.iter().try_for_each(|file| {
            write_if_changed(&paths::child(&layout.build, &file.name), &file.contents).map(drop)
        })
    };
    let write_project = |member: &outline::Member| -> Result<Vec<Diagnostic>> {
        let located = |error: Diagnostic| error.at(&workspace[member.id].place);
        let mut warnings = Vec::new();
        let project = context.project(member, &mut warnings).map_err(located)?;
        for (path, text) in &project.side_files {
            write_if_changed(path, text.as_bytes())?;
        }
        save(write::project(format, &solution, &project).map_err(located)?)?;
        Ok(warnings)
    };
    // Collected first, so that the error reported does not depend on the threads.
    let outcomes: Vec<_> = solution.members.par_iter().map(write_project).collect();
    for outcome in outcomes {
        diagnostics.extend(outcome?);
    }
    save(vec![write::solution(format, &solution)?])
}
