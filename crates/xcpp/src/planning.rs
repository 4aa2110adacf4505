//! Makes the graph of a build, and keeps it for as long as nothing that it came from changes.

use crate::arguments::Selection;
use crate::console::{self, Outcome};
use crate::session::{Loaded, Session};
use crate::{artefacts, input, stored, translation};
use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use xcpp_executor::BuildLock;
use xcpp_graph::{Graph, RuleKind};
use xcpp_merge::{Link, View};
use xcpp_model::Configuration;
use xcpp_ninja_make::compdb;
use xcpp_plan::{SearchPaths, Toolchain};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ReadRecord, paths};

/// All that a build needs, so that one with nothing to do parses nothing.
#[derive(Serialize, Deserialize)]
pub struct Prepared {
    pub graph: Graph,
    /// The input and configuration.
    pub owner: String,
    /// Each program's project and file.
    pub programs: Vec<(String, Utf8PathBuf)>,
    /// Projects that lack the configuration.
    pub not_built: Vec<String>,
    pub verbose: bool,
    /// Shown again by every build: what the files printed, and the warnings.
    pub printed: String,
    pub warnings: String,
}

#[derive(Serialize, Deserialize)]
struct Validity {
    /// The command line, as far as it matters.
    key: Vec<u8>,
    record: ReadRecord,
}

const VALIDITY: &str = "plan-inputs";
const PLAN: &str = "plan";

pub fn own_path() -> Result<Utf8PathBuf> {
    let path = std::env::current_exe().and_then(|path| {
        path.try_into()
            .map_err(camino::FromPathBufError::into_io_error)
    });
    path.map_err(|error| Diagnostic::error(format!("cannot find xcpp's own file: {error}")))
}

pub struct Planned<'a> {
    pub graph: Graph,
    pub view: View<'a>,
    pub configuration: Configuration,
}

/// Writes nothing. Warnings are added to `loaded`'s.
pub fn plan<'a>(
    session: &'a Session,
    loaded: &mut Loaded,
    launcher: Option<&str>,
) -> Outcome<Planned<'a>> {
    let Session {
        tree,
        settings,
        layout,
        ..
    } = session;
    let workspace = &loaded.workspace;
    let configuration = session.configuration(workspace, true)?;
    workspace.check_destinations(&configuration, session.compiler.target_os(), layout, tree)?;
    let directories = |list: &[xcpp_lang::Literal]| {
        list.iter()
            .map(|entry| paths::resolve(&layout.build, &entry.text))
            .collect()
    };
    let search = SearchPaths {
        path: directories(&settings.path),
        include: directories(&settings.include),
        lib: directories(&settings.lib),
    };
    let xcpp = own_path()?;
    tree.disk().depend_on(&xcpp);
    let toolchain = Toolchain::find(session.compiler, &configuration, &search, tree.disk())?;
    let view = toolchain.view(tree, workspace, &configuration, layout);
    let request = xcpp_plan::Request {
        tree,
        workspace,
        configuration: &configuration,
        toolchain: &toolchain,
        layout,
        view: &view,
        export: &session.export_options(),
        translation: &xcpp_plan::Translation {
            settings: translation::Job::new(session, workspace).to_json(),
            only: settings.flags.translate_only,
        },
        xcpp: &xcpp,
    };
    let graph = xcpp_plan::plan(&request, &mut loaded.warnings);
    let mut graph = graph.ok_or_else(|| loaded.warnings.clone())?;
    graph.launcher = session.launcher(launcher)?;
    Ok(Planned {
        graph,
        view,
        configuration,
    })
}

/// Brings the merged tree up to date. The lock must be held.
pub fn synchronize(session: &Session, view: &View) -> Result<Vec<Link>> {
    // A stored plan counts on the merged tree being as it left it.
    _ = std::fs::remove_file(session.layout.state().join(VALIDITY));
    let links = view.synchronize()?;
    let merged =
        (view.strategy() == xcpp_merge::Strategy::Merged).then(|| session.layout.merged_tree());
    let merged = merged.map(|path| format!("{}/", session.layout.spell(&path)));
    artefacts::add_to_ledger(&session.layout.build, merged)?;
    Ok(links)
}

/// Tells `clean` about the files that the graph makes, and about `more`. Tools leave further files
/// beside objects, so the directory of objects counts as a whole.
pub fn record_outputs<'a>(
    graph: &'a Graph,
    configuration: &Configuration,
    more: impl IntoIterator<Item = &'a str>,
) -> Result<()> {
    let objects = format!("{}/", configuration.directory());
    let steps = graph
        .steps
        .iter()
        .filter(|step| graph[step.rule].kind != RuleKind::Alias);
    let outputs = steps
        .flat_map(|step| &step.outputs)
        .map(|&file| &graph[file]);
    let others = outputs
        .filter(|path| !path.starts_with(&objects))
        .chain(more);
    artefacts::add_to_ledger(
        &graph.directory,
        others.map(str::to_owned).chain([objects.clone()]),
    )
}

/// The stored plan if it still holds, and otherwise a new one. There is no lock only if the
/// build directory does not exist and `may_create` is false; nothing is written then.
pub fn prepare(
    selection: &Selection,
    launcher: Option<&str>,
    may_create: bool,
) -> Outcome<(Prepared, Option<BuildLock>)> {
    let build = artefacts::build_directory(selection)?;
    let state = artefacts::state_directory(&build);
    let key = stored::encode(&(
        selection,
        launcher,
        input::working_directory()?,
        &build,
        own_path()?,
    ));
    let lock = artefacts::lock_if_present(&build)?;
    if let Some(prepared) = lock.as_ref().and_then(|_| load(&state, &key)) {
        return Ok((prepared, lock));
    }
    let session = Session::open(selection, None)?;
    let mut loaded = session.load()?;
    let Planned {
        graph,
        view,
        configuration,
    } = plan(&session, &mut loaded, launcher)?;
    let prepared = describe(&session, &loaded, graph, &configuration);
    if lock.is_none() && !may_create {
        return Ok((prepared, None));
    }
    let lock = artefacts::open(selection, &build, lock)?;
    let links = synchronize(&session, &view)?;
    let graph = &prepared.graph;
    let save = || {
        record_outputs(graph, &configuration, [compdb::FILE_NAME])
            .and_then(|()| stored::save(&state.join(PLAN), &prepared))
    };
    let (saved, listed) = rayon::join(save, || compdb::write(graph));
    saved.and(listed)?;
    if !session.settings.flags.rebuild_all {
        let disk = session.tree.disk();
        disk.depend_on(&build.join(compdb::FILE_NAME));
        // Whatever disturbs the links is then mended by the next build. A directory that receives
        // generated files is left out, or every generator that ran would cost a new plan.
        let busy = view.generated_directories();
        let directories: FxHashSet<_> = links.iter().flat_map(|link| link.path.parent()).collect();
        directories
            .difference(&busy)
            .for_each(|directory| disk.depend_on(&view.merged_path(directory)));
        stored::save(
            &state.join(VALIDITY),
            &Validity {
                key,
                record: disk.record(),
            },
        )?;
    }
    Ok((prepared, Some(lock)))
}

fn load(state: &Utf8Path, key: &[u8]) -> Option<Prepared> {
    let validity: Validity = stored::load(&state.join(VALIDITY))?;
    (validity.key == key && validity.record.is_current())
        .then(|| stored::load(&state.join(PLAN)))?
}

fn describe(
    session: &Session,
    loaded: &Loaded,
    graph: Graph,
    configuration: &Configuration,
) -> Prepared {
    let projects = loaded.workspace.projects();
    let programs = projects
        .iter()
        .filter(|project| project.kind.is_program())
        .flat_map(|project| {
            let (variant, os) = (
                project.variant(configuration)?,
                session.compiler.target_os(),
            );
            let binaries = project.existing_binaries(variant, os, &session.layout, &session.tree);
            Some((project.name.clone(), binaries.ok()??.file))
        });
    let not_built = projects
        .iter()
        .filter(|project| project.variant(configuration).is_none());
    Prepared {
        graph,
        // Translating alone must not make the rest of a full build count as abandoned.
        owner: format!(
            "{} {configuration} {}",
            session.input, session.settings.flags.translate_only
        ),
        programs: programs.collect(),
        not_built: not_built.map(|project| project.name.clone()).collect(),
        verbose: session.settings.flags.diagnostics,
        printed: loaded.printed.clone() + &session.summary(&loaded.workspace),
        warnings: console::render(&loaded.warnings),
    }
}
