//! Writes Visual Studio projects and solutions, from Visual C++ 6 to Visual Studio 2026.
//!
//! `lower` turns the resolved configurations into an `outline`, in which paths are spelled as
//! the IDE has them. `write` then has one module for each kind of file, which knows only syntax.

mod format;
mod lower;
mod outline;
mod sheet;
mod text;
mod write;

pub use format::Format;

use rayon::prelude::*;
use xcpp_model::{Configuration, ProjectId};
use xcpp_model::{Layout, Os, Workspace};
use xcpp_resolve::{Releases, Resolved, View};
use xcpp_source::{Diagnostic, Diagnostics, Result};
use xcpp_toolchains::{Dialect, Family};
use xcpp_tree::{VirtualTree, paths, write_if_changed};

/// All that a solution is written from.
pub struct Request<'a> {
    pub format: Format,
    pub workspace: &'a Workspace,
    pub tree: &'a VirtualTree,
    pub layout: &'a Layout,
    /// One for each configuration that suits Windows.
    pub views: &'a [View<'a>],
    pub releases: Releases,
    /// Whether prebuilt projects are in the solution, as utilities that show their headers.
    pub show_prebuilt: bool,
    /// The files that a project's commands generate for the export, each with its place there.
    pub exported_later: &'a (dyn Fn(&Configuration, ProjectId) -> Copies + Sync),
}

type Copies = Vec<(camino::Utf8PathBuf, camino::Utf8PathBuf)>;

/// Writes the solution and its projects into the build directory. Warnings go to `diagnostics`.
pub fn generate(request: &Request, diagnostics: &mut Diagnostics) -> Result<()> {
    let Request {
        format,
        workspace,
        layout,
        ..
    } = *request;
    let resolved = request.views.iter().map(|view| {
        let dialect = Dialect::new(Family::VisualStudio, Os::Windows, view.configuration);
        Resolved::new(workspace, view, dialect, request.releases)
    });
    let resolved = resolved.collect::<Result<Vec<_>>>()?;
    let context = lower::Context::new(request, &resolved);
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
    diagnostics.extend(resolved.iter().flat_map(Resolved::take_warnings));
    if format.syntax() == format::Syntax::Vcxproj {
        save(write::updating::files()?.into())?;
    }
    save(vec![write::solution(format, &solution)?])
}
