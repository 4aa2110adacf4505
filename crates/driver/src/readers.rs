//! Chooses the reader for an input, and joins what the readers give into one workspace.

use crate::session::Session;
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_lang::Loaded;
use xcpp_lang::{Chooser, Surroundings};
use xcpp_mixed::{Foreign, Links};
use xcpp_model::Probe;
use xcpp_model::Workspace;
use xcpp_source::Diagnostics;
use xcpp_tree::{Disk, LogicalPath};

pub const INPUT_KINDS: &str = "a .xcws, .xcpj, .xcpp, .mwc or .mpc file, or a buildfile";

/// The files that a command can start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    Configuration,
    Xcpp,
    MpcWorkspace,
    MpcProject,
    Buildfile,
}

impl InputKind {
    /// By the name of the file.
    pub fn of(name: &str) -> Option<Self> {
        Some(
            match Utf8Path::new(&*xcpp_tree::name_key(name)).extension() {
                _ if xcpp_build2::is_buildfile_name(name) => Self::Buildfile,
                Some("xcpp") => Self::Configuration,
                Some("xcws" | "xcpj") => Self::Xcpp,
                Some("mwc") => Self::MpcWorkspace,
                Some("mpc") => Self::MpcProject,
                _ => return None,
            },
        )
    }

    /// The root of the physical tree that holds `file`, when nothing names one.
    pub(crate) fn implied_root(self, disk: &Disk, file: &Utf8Path) -> Utf8PathBuf {
        match self {
            Self::Xcpp => xcpp_lang::implied_root(disk, file),
            Self::Buildfile => xcpp_build2::implied_root(disk, file),
            Self::MpcWorkspace | Self::MpcProject => xcpp_mpc_model::implied_root(disk, file),
            Self::Configuration => file.parent().unwrap_or(file).to_owned(),
        }
    }
}

/// The workspace, and what its files printed. `None` if there were errors.
pub fn read(
    session: &Session,
    probe: &dyn Probe,
    choose: &Chooser,
    diagnostics: &mut Diagnostics,
) -> Option<(Workspace, String)> {
    let (mut loaded, links) = match session.kind {
        InputKind::Xcpp => read_xcpp(session, probe, choose, diagnostics)?,
        _ => {
            let foreign = read_foreign(session, std::slice::from_ref(&session.input), diagnostics)?;
            let loaded = Loaded {
                name: foreign.name,
                projects: foreign.projects,
                workspace_files: Vec::new(),
                printed: foreign.printed,
            };
            (loaded, foreign.links)
        }
    };
    links.apply(
        &mut loaded.projects,
        session.tree.disk(),
        probe,
        diagnostics,
    );
    if let Some(flavor) = &session.flavor {
        crate::flavor::instrument(&mut loaded.projects, flavor, session.compiler);
    }
    let workspace = Workspace::new(loaded.name, loaded.projects);
    let mut workspace = workspace
        .map_err(|errors| diagnostics.extend(errors))
        .ok()?;
    workspace.files = loaded.workspace_files;
    (!diagnostics.has_errors()).then_some((workspace, loaded.printed))
}

fn read_xcpp(
    session: &Session,
    probe: &dyn Probe,
    choose: &Chooser,
    diagnostics: &mut Diagnostics,
) -> Option<(Loaded, Links)> {
    let Session {
        tree,
        input,
        settings,
        compiler,
        ..
    } = session;
    let foreign_root = |path: &LogicalPath| xcpp_mixed::foreign_root(tree, path);
    let surroundings = Surroundings {
        compiler: *compiler,
        flavor: session.flavor.clone(),
        probe,
        choose,
        foreign_root: &foreign_root,
    };
    let found = xcpp_lang::discover(tree, input, settings, &surroundings, diagnostics)?;
    let paths = Vec::from_iter(found.foreign().map(|reference| reference.path.clone()));
    let foreign = read_foreign(session, &paths, diagnostics)?;
    let joined = found.join(foreign.projects, &|path, kind| {
        foreign.members.names(path, kind)
    });
    let mut loaded = diagnostics.keep(joined)?;
    loaded.printed += &foreign.printed;
    Some((loaded, foreign.links))
}

fn read_foreign(
    session: &Session,
    paths: &[LogicalPath],
    diagnostics: &mut Diagnostics,
) -> Option<Foreign> {
    let options = xcpp_mixed::Options {
        compiler: session.compiler,
        flavor: session.flavor.clone(),
        overrides: &session.selection.options.definitions,
        mpc_arguments: &session.selection.options.mpc,
        working_directory: &diagnostics.keep(crate::input::working_directory())?,
    };
    xcpp_mixed::read(&session.tree, paths, &options, diagnostics)
}
