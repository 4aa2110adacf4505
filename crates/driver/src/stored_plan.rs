//! The plan of a direct build, which is kept for as long as nothing that it came from changes.
//!
//! Two records in the state directory hold it. `plan-inputs` is small, and is written last. A third
//! lets a build with nothing to do end without loading the plan.

use crate::Means;
use crate::artefacts::Destination;
use crate::planning;
use crate::{Console, Outcome, Selection, Session, aliases, artefacts, console, input, stored};
use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use xcpp_executor::BuildLock;
use xcpp_executor::Settled;
use xcpp_graph::{FileId, Graph};
use xcpp_merge::Link;
use xcpp_model::Layout;
use xcpp_ninja_make::compdb;
use xcpp_resolve::{Alias, View};
use xcpp_sharing::Sharing;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::Stamp;
use xcpp_tree::{LogicalPath, ReadRecord};

const INPUTS: &str = "plan-inputs";
const PLAN: &str = "plan";
const IDLE: &str = "idle";

/// All that a build needs, so that one with nothing to do parses nothing.
#[derive(Serialize, Deserialize)]
pub struct StoredPlan {
    pub graph: Graph,
    /// The input and configuration. The executor removes the outputs that an owner no longer has.
    pub owner: String,
    /// Whether the settings ask to see each command.
    pub verbose: bool,
    /// The name of the workspace.
    pub name: String,
    /// The setting of that name.
    runner: Option<String>,
    /// What the settings say about caches and servers, and those that this run uses.
    sharing_settings: xcpp_sharing::Options,
    #[serde(skip)]
    pub sharing: Option<Arc<Sharing>>,
    /// Shown again by every build: what the files printed, and the warnings.
    printed: String,
    warnings: String,
    programs: Vec<(String, Utf8PathBuf)>,
    /// Projects that lack the configuration.
    not_built: Vec<String>,
    aliases: Vec<Alias>,
}

/// What a stored plan was made from.
#[derive(Serialize, Deserialize)]
struct Inputs {
    /// The command line, as far as it matters.
    key: Vec<u8>,
    record: ReadRecord,
    /// The merged tree, if it holds copies. They have to follow every edit.
    copies: Option<Utf8PathBuf>,
}

/// All that a build of these projects needs if it has nothing to do.
#[derive(Serialize, Deserialize)]
struct Idle<'a> {
    /// That of the stored plan.
    plan: Stamp,
    projects: Vec<String>,
    printed: &'a str,
    warnings: &'a str,
    aliases: Vec<Alias>,
    #[serde(borrow)]
    settled: Settled<'a>,
}

/// Why a plan is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Build,
    /// To say what a build would do. No artefacts folder is made for that.
    Forecast,
}

/// The stored plan if it still holds, and otherwise a new one. There is a lock unless this is a
/// forecast and the build directory does not exist.
pub fn prepare(
    selection: &Selection,
    means: &Means,
    purpose: Purpose,
    console: &dyn Console,
) -> Outcome<(StoredPlan, Option<BuildLock>)> {
    let prepared = prepare_unless_idle(selection, means, purpose, None, console)?;
    Ok(prepared.expect("only a build of some projects can be idle"))
}

/// The same, but `None` if a build of `projects` is known to have nothing to do. It has then shown
/// what the plan would have.
pub fn prepare_unless_idle(
    selection: &Selection,
    means: &Means,
    purpose: Purpose,
    projects: Option<&[String]>,
    console: &dyn Console,
) -> Outcome<Option<(StoredPlan, Option<BuildLock>)>> {
    let build = artefacts::build_directory(selection)?;
    let surroundings = (input::working_directory()?, &build, input::own_path()?);
    let key = stored::encode(&(
        selection,
        &means.launcher,
        means.sharing.choices(),
        means.sharing.is_pretence,
        surroundings,
    ));
    let mut destination = Destination::find(&build, console)?;
    let state = artefacts::state_directory(&build);
    let is_current = destination.is_open()
        && stored::load(&state.join(INPUTS)).is_some_and(|inputs: Inputs| {
            inputs.key == key
                && inputs.record.is_current()
                && inputs
                    .copies
                    .is_none_or(|top| xcpp_merge::refresh_copies(&top))
        });
    if let Some(projects) = projects.filter(|_| is_current)
        && end_if_idle(&build, projects, console)?
    {
        return Ok(None);
    }
    let stored = is_current.then(|| stored::load::<StoredPlan>(&state.join(PLAN)));
    let plan = match stored.flatten() {
        Some(plan) => StoredPlan {
            sharing: open_sharing(means, &plan.sharing_settings)?,
            ..plan
        },
        None => {
            let may_write = destination.is_open() || purpose == Purpose::Build;
            let store = may_write.then_some((&mut destination, key));
            renew(Session::open(selection)?, means, store)?
        }
    };
    if purpose == Purpose::Build {
        aliases::refresh(&plan.aliases)?;
        if plan.sharing.is_none() {
            xcpp_sharing::forget_reports(&build);
        }
    }
    Ok(Some((plan, destination.into_lock())))
}

/// The plan that another tool has built from. Writes nothing.
pub fn of_generated_build(selection: &Selection) -> Outcome<StoredPlan> {
    let mut session = Session::open(selection)?;
    session.settings.sharing = Default::default();
    renew(session, &Means::default(), None)
}

/// The files and directories that the stored plan of a build directory comes from.
pub(crate) fn watched_paths(build: &Utf8Path) -> Vec<Utf8PathBuf> {
    let inputs: Option<Inputs> = stored::load(&artefacts::state_directory(build).join(INPUTS));
    inputs
        .iter()
        .flat_map(|inputs| inputs.record.watched_paths())
        .map(Utf8Path::to_owned)
        .collect()
}

/// Makes the next direct build plan again.
pub(crate) fn invalidate(layout: &Layout) {
    _ = std::fs::remove_file(layout.state().join(INPUTS));
}

/// Returns whether there is nothing to do.
fn end_if_idle(build: &Utf8Path, projects: &[String], console: &dyn Console) -> Result<bool> {
    let state = artefacts::state_directory(build);
    let bytes = std::fs::read(state.join(IDLE)).unwrap_or_default();
    let holds = |idle: &Idle| {
        idle.plan == Stamp::of(state.join(PLAN))
            && idle.projects == projects
            && idle.settled.holds(build)
    };
    let Some(idle) = stored::decode(&bytes).filter(holds) else {
        return Ok(false);
    };
    aliases::refresh(&idle.aliases)?;
    console.print(idle.printed);
    console.print_error(idle.warnings);
    Ok(true)
}

fn open_sharing(
    means: &Means,
    of_settings: &xcpp_sharing::Options,
) -> Result<Option<Arc<Sharing>>> {
    Ok(Sharing::open(&means.sharing.or(of_settings))?.map(Arc::new))
}

/// Plans anew. `store` has the place to keep the plan in, and the key of the command line.
fn renew(
    mut session: Session,
    means: &Means,
    store: Option<(&mut Destination, Vec<u8>)>,
) -> Outcome<StoredPlan> {
    let sharing_settings = crate::sharing::of_settings(&session.settings, &session.layout.build)?;
    session.sharing = open_sharing(means, &sharing_settings)?;
    let session = &session;
    let mut loaded = session.load(crate::session::Wanted::ToBuild)?;
    let configuration = session.configuration_to_build(&loaded.workspace)?;
    let plan = planning::plan(
        session,
        &loaded.workspace,
        &configuration,
        means.launcher.as_deref(),
        &mut loaded.warnings,
    )?;
    let flags = &session.settings.flags;
    let projects = loaded.workspace.projects().iter();
    let not_built = projects.filter(|project| project.variant(&configuration).is_none());
    let stored = StoredPlan {
        graph: plan.graph,
        sharing_settings,
        sharing: session.sharing.clone(),
        // Translating alone must not make the rest of a full build count as abandoned.
        owner: format!("{} {configuration} {}", session.input, flags.translate_only),
        verbose: flags.diagnostics,
        name: loaded.workspace.name.clone(),
        runner: session
            .settings
            .runner
            .as_ref()
            .map(|runner| runner.text.clone()),
        printed: session.introduction(&loaded),
        warnings: console::render(&loaded.warnings),
        programs: plan.programs,
        not_built: not_built.map(|project| project.name.clone()).collect(),
        aliases: plan.aliases,
    };
    let Some((destination, key)) = store else {
        return Ok(stored);
    };
    destination.open(session)?;
    let links = planning::synchronize(&plan.view)?;
    let state = session.layout.state();
    let save = || {
        planning::record_outputs(
            &stored.graph,
            &plan.view,
            &stored.aliases,
            &[compdb::FILE_NAME],
        )?;
        stored::save(&state.join(PLAN), &stored)
    };
    let (saved, listed) = rayon::join(save, || compdb::write(&stored.graph));
    saved.and(listed)?;
    if !flags.rebuild_all {
        let record = record_with_written_files(&plan.view, &links);
        stored::save(
            &state.join(INPUTS),
            &Inputs {
                key,
                record,
                copies: plan.view.has_copies().then(|| plan.view.directory.clone()),
            },
        )?;
    }
    Ok(stored)
}

/// What was read, and what planning wrote: whatever disturbs that is mended by the next build.
fn record_with_written_files(view: &View, links: &[Link]) -> ReadRecord {
    let disk = view.tree.disk();
    disk.depend_on(&view.layout.build.join(compdb::FILE_NAME));
    // With these, every generator that ran would cost a new plan.
    let receive_files: FxHashSet<_> = view
        .generated
        .iter()
        .flat_map(LogicalPath::parent)
        .collect();
    let hold_links: FxHashSet<_> = links.iter().flat_map(|link| link.path.parent()).collect();
    // A copy is replaced whenever it is renewed.
    for directory in hold_links
        .difference(&receive_files)
        .filter(|_| !view.has_copies())
    {
        disk.depend_on(&view.merged_path(directory));
    }
    disk.record()
}

impl StoredPlan {
    /// Shows what the project files printed, and the warnings.
    pub fn introduce(&self, console: &dyn Console) {
        console.print(&self.printed);
        console.print_error(&self.warnings);
    }

    /// Keeps the proof that a build of these projects has nothing to do. Without it, the next only takes longer.
    pub fn keep_settled(&self, projects: &[String], settled: Settled) {
        let state = artefacts::state_directory(&self.graph.directory);
        let idle = Idle {
            plan: Stamp::of(state.join(PLAN)),
            projects: projects.to_vec(),
            printed: &self.printed,
            warnings: &self.warnings,
            aliases: self.aliases.clone(),
            settled,
        };
        _ = stored::save(&state.join(IDLE), &idle);
    }

    /// The words that go before a program: those of `--runner`, or else of the setting.
    pub fn runner(&self, named: Option<&str>) -> Result<Vec<String>> {
        crate::session::command_words(named.or(self.runner.as_deref()).unwrap_or(""), "runner")
    }

    /// The files that stand for these projects; for none, everything.
    pub fn files_of(&self, projects: &[String]) -> Result<Vec<FileId>> {
        let graph = &self.graph;
        if projects.is_empty() {
            return Ok(graph.everything().collect());
        }
        let mut files = graph.always.clone();
        for name in projects {
            let target = graph.targets.iter().find(|target| target.name == *name);
            files.extend(&target.ok_or_else(|| self.no_target(name))?.files);
        }
        Ok(files)
    }

    fn no_target(&self, name: &String) -> Diagnostic {
        if self.not_built.contains(name) {
            let error = Diagnostic::error(format!("`{name}` lacks this configuration"));
            return error.help("choose another with `-c`");
        }
        let names = self.graph.targets.iter().map(|target| &target.name);
        Diagnostic::error(format!("there is no project `{name}`")).suggest(name, names)
    }

    /// The project and the file of the program that is named, or of the only one.
    pub fn program(&self, wanted: Option<&String>) -> Result<&(String, Utf8PathBuf)> {
        let names = Vec::from_iter(self.programs.iter().map(|(name, _)| name.as_str())).join(", ");
        if let Some(wanted) = wanted {
            self.files_of(std::slice::from_ref(wanted))?;
        }
        // A test is meant only if it is named, or if there is nothing else.
        let is_default = |(name, _): &&(String, _)| {
            self.graph
                .targets
                .iter()
                .any(|target| target.name == *name && target.is_default)
        };
        if let (None, [only]) = (
            wanted,
            Vec::from_iter(self.programs.iter().filter(is_default)).as_slice(),
        ) {
            return Ok(only);
        }
        match (wanted, self.programs.as_slice()) {
            (_, []) => Err(Diagnostic::error("there is no program to run")),
            (None, [only]) => Ok(only),
            (None, _) => Err(
                Diagnostic::error(format!("there are several programs: {names}"))
                    .help("choose one with `-t`"),
            ),
            (Some(wanted), programs) => {
                let found = programs.iter().find(|(name, _)| name == wanted);
                found.ok_or_else(|| {
                    Diagnostic::error(format!("`{wanted}` is not a program"))
                        .note(format!("the programs are: {names}"))
                })
            }
        }
    }
}
