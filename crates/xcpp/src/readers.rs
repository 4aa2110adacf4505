//! Chooses the reader for an input, and joins what the readers give into one workspace.

use crate::session::Session;
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_model::Workspace;
use xcpp_source::{Diagnostic, Diagnostics};
use xcpp_tree::Disk;

pub const INPUT_KINDS: &str = "a .xcws, .xcpj, .xcpp, .mwc or .mpc file, or a buildfile";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    Configuration,
    Xcpp,
    MpcWorkspace,
    MpcProject,
    Buildfile,
}

impl InputKind {
    pub fn of(name: &str) -> Option<Self> {
        Some(match (name, Utf8Path::new(name).extension()) {
            ("buildfile" | "build2file", _) => Self::Buildfile,
            (_, Some("xcpp")) => Self::Configuration,
            (_, Some("xcws" | "xcpj")) => Self::Xcpp,
            (_, Some("mwc")) => Self::MpcWorkspace,
            (_, Some("mpc")) => Self::MpcProject,
            _ => return None,
        })
    }
}

/// The root of the physical tree that holds `file`, when nothing names one.
pub fn implied_root(disk: &Disk, file: &Utf8Path, kind: InputKind) -> Utf8PathBuf {
    match kind {
        InputKind::Xcpp => xcpp_lang::implied_root(disk, file),
        InputKind::Buildfile => xcpp_build2::implied_root(disk, file),
        _ => file.parent().unwrap_or(file).to_owned(),
    }
}

/// The workspace, and what its files printed. `None` if there were errors.
pub fn read(session: &Session, diagnostics: &mut Diagnostics) -> Option<(Workspace, String)> {
    let Session { tree, input, .. } = session;
    let (name, projects, files, printed) = match session.kind {
        InputKind::Xcpp => {
            let (settings, compiler) = (&session.settings, session.compiler);
            let found =
                xcpp_lang::discover(tree, input, settings, compiler, &|_| false, diagnostics)?;
            let loaded = diagnostics.keep(found.join(Vec::new(), &|_, _| Vec::new()))?;
            (
                loaded.name,
                loaded.projects,
                loaded.workspace_files,
                loaded.printed,
            )
        }
        InputKind::Buildfile => {
            let options = xcpp_build2::Options {
                compiler: session.compiler,
                overrides: &session.selection.options.definitions,
            };
            let mut loaded = xcpp_build2::read(tree, &[input.parent()?], &options, diagnostics)?;
            loaded.link_installed(tree.disk(), diagnostics);
            (loaded.name, loaded.projects, Vec::new(), loaded.printed)
        }
        _ => {
            diagnostics.push(Diagnostic::error(format!(
                "`{input}` can only be read by `xcpp mwc`"
            )));
            return None;
        }
    };
    let workspace = Workspace::new(name, projects).map_err(|errors| diagnostics.extend(errors));
    let mut workspace = workspace.ok()?;
    workspace.files = files;
    (!diagnostics.has_errors()).then_some((workspace, printed))
}
