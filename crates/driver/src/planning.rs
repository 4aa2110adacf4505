//! Takes a workspace through the pipeline: toolchain, view, resolution, graph.

use crate::{Console, Outcome, Session, aliases, input, ledger, stored_plan, translation};
use camino::Utf8PathBuf;
use xcpp_graph::{Graph, RuleKind};
use xcpp_merge::Link;
use xcpp_model::{Configuration, Workspace};
use xcpp_plan::Goal;
use xcpp_resolve::Medium;
use xcpp_resolve::{Alias, Resolved, Strategy, View};
use xcpp_source::Diagnostic;
use xcpp_source::{Diagnostics, Result};
use xcpp_toolchains::{Family, Toolchain};

/// One configuration, as commands.
pub struct Plan<'a> {
    pub graph: Graph,
    /// It must be [`synchronize`]d before the graph is built.
    pub view: View<'a>,
    pub aliases: Vec<Alias>,
    /// Each program's project and file.
    pub programs: Vec<(String, Utf8PathBuf)>,
}

/// Writes nothing.
pub fn plan<'a>(
    session: &'a Session,
    workspace: &Workspace,
    configuration: &'a Configuration,
    launcher: Option<&str>,
    warnings: &mut Diagnostics,
) -> Outcome<Plan<'a>> {
    let xcpp = input::own_path()?;
    session.tree.disk().depend_on(&xcpp);
    let toolchain = find_toolchain(session, configuration)?;
    let view = view_for(session, workspace, configuration, &toolchain);
    if session.sharing.is_some() && !is_portable(session, &toolchain) {
        warnings.push(
            Diagnostic::warning("with these tools, only checks are shared")
                .note("caches and workers serve GCC and Clang with GCC's options"),
        );
    }
    let resolved = Resolved::new(workspace, &view, toolchain.dialect, session.releases())?;
    let request = xcpp_plan::Request {
        resolved: &resolved,
        is_portable: is_portable(session, &toolchain),
        toolchain: &toolchain,
        goal: if session.settings.flags.translate_only {
            Goal::Translations
        } else {
            Goal::Everything
        },
        export: &session.export_options(),
        translation_settings: &translation::Job::new(session, workspace).to_json(),
        host_tool_settings: &crate::host_tool::settings(session, configuration)?,
        xcpp: &xcpp,
    };
    let mut graph = xcpp_plan::plan(&request, warnings).ok_or_else(|| warnings.clone())?;
    graph.launcher = session.launcher(launcher)?;
    let (aliases, programs) = (aliases::of(&resolved), programs(&resolved));
    drop(resolved);
    Ok(Plan {
        graph,
        view,
        aliases,
        programs,
    })
}

pub fn find_toolchain(session: &Session, configuration: &Configuration) -> Result<Toolchain> {
    Toolchain::find(
        session.compiler,
        configuration,
        &session.search_paths(),
        session.tree.disk(),
    )
}

fn is_portable(session: &Session, toolchain: &Toolchain) -> bool {
    session.sharing.is_some() && !toolchain.dialect.is_msvc_style()
}

/// The tree as the commands of a plan see it.
pub fn view_for<'a>(
    session: &'a Session,
    workspace: &Workspace,
    configuration: &'a Configuration,
    toolchain: &Toolchain,
) -> View<'a> {
    let (strategy, medium) = match (is_portable(session, toolchain), Medium::OF_HOST) {
        (true, Medium::Links) => (Strategy::AlwaysMerged, Medium::Links),
        (true, _) => (Strategy::AlwaysMerged, Medium::ExactCopies),
        // Only `#line` makes Microsoft's compiler name another file in debug information.
        _ if toolchain.dialect.family == Family::Msvc => (Strategy::Merged, Medium::Copies),
        (_, medium) => (Strategy::Merged, medium),
    };
    View::new(
        &session.tree,
        workspace,
        &session.layout,
        (configuration, toolchain.dialect.os),
        strategy,
    )
    .with_medium(medium, workspace)
}

/// For a generated build, which renews copies by generating itself again.
pub fn depend_on_originals(view: &View, links: &[Link]) {
    links
        .iter()
        .filter(|_| view.has_copies())
        .for_each(|link| view.tree.disk().depend_on(&link.target));
}

fn programs(resolved: &Resolved) -> Vec<(String, Utf8PathBuf)> {
    let units = resolved.units();
    let programs =
        units.filter(|unit| unit.project.kind.is_program() && unit.not_released.is_none());
    programs
        .filter_map(|unit| {
            Some((
                unit.project.name.clone(),
                unit.binaries.as_ref()?.file.clone(),
            ))
        })
        .collect()
}

/// Brings the merged tree up to date. The lock must be held.
pub fn synchronize(view: &View) -> Result<Vec<Link>> {
    let layout = view.layout;
    // A stored plan counts on the merged tree being as it left it.
    stored_plan::invalidate(layout);
    let links = xcpp_merge::synchronize(view)?;
    let shared = Some(layout.shared_tree()).filter(|shared| shared.is_symlink());
    let trees = view.directory_in_use().into_iter().chain(shared.as_deref());
    ledger::add(
        &layout.build,
        trees.map(|tree| format!("{}/", layout.spell(tree))),
    )?;
    Ok(links)
}

/// For a generated project that cannot translate: brings each merged tree up to date, with its
/// translations and the files whose bytes are known. Returns the links of the first.
pub fn fill_trees(
    session: &Session,
    configurations: &[Resolved],
    console: &dyn Console,
) -> Result<Vec<Link>> {
    let views = Vec::from_iter(configurations.iter().map(|resolved| resolved.view));
    let mut links = Vec::new();
    // The first comes last, so that `build/source` leads to it.
    for (index, view) in views.iter().enumerate().rev() {
        if views[..index]
            .iter()
            .all(|earlier| earlier.directory != view.directory)
        {
            links = synchronize(view)?;
            depend_on_originals(view, &links);
            let printed =
                translation::Job::translate_all(session, configurations[index].workspace, view)?;
            for (path, bytes) in configurations[index].known_files() {
                xcpp_tree::write_if_changed(&path, bytes)?;
            }
            console.print(if index == 0 { &printed } else { "" });
        }
    }
    Ok(links)
}

/// Tells `clean` about the files that the graph makes, and about `more`. Tools leave further files
/// beside objects, so the directory of objects counts as a whole.
pub fn record_outputs(graph: &Graph, view: &View, aliases: &[Alias], more: &[&str]) -> Result<()> {
    let objects = format!("{}/", view.configuration.directory());
    let steps = graph
        .steps
        .iter()
        .filter(|step| graph[step.rule].kind != RuleKind::Alias);
    let outputs = steps
        .flat_map(|step| &step.outputs)
        .map(|&file| &graph[file]);
    let others = outputs
        .filter(|path| !path.starts_with(&objects))
        .chain(more.iter().copied());
    let aliases = Vec::from_iter(aliases.iter().map(|alias| view.layout.spell(&alias.path)));
    ledger::add(
        &graph.directory,
        others
            .chain(aliases.iter().map(|path| path.as_str()))
            .chain([objects.as_str()]),
    )
}
