//! During a cross build, builds a generator for this machine.
//!
//! That is a whole build of its own, with its own compiler, checks and packages. To the outer build
//! it is one step, which lists every file that the inner one read.

use crate::selection::ForHost;
use crate::stored_plan::{self, Purpose};
use crate::{Console, Outcome, Selection, Session, input};
use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};
use xcpp_executor::{Finished, Observer, Progress, Reason};
use xcpp_graph::{Graph, StepId, depfile};
use xcpp_model::{Compiler, Configuration};
use xcpp_resolve::HostTool;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ARTEFACTS_MARKER, Disk, Stamp, paths, write_if_changed};

/// These describe the target. As with Autoconf, `CC_FOR_BUILD` and so on describe this machine.
const VARIABLES: [&str; 11] = [
    "CC",
    "CXX",
    "AR",
    "CPPFLAGS",
    "CFLAGS",
    "CXXFLAGS",
    "LDFLAGS",
    "PKG_CONFIG",
    "PKG_CONFIG_PATH",
    "PKG_CONFIG_LIBDIR",
    "PKG_CONFIG_SYSROOT_DIR",
];

/// What the step is told.
#[derive(Serialize, Deserialize)]
struct Settings {
    directory: Utf8PathBuf,
    selection: Selection,
}

/// The text of the file that the step reads.
pub(crate) fn settings(session: &Session, configuration: &Configuration) -> Result<String> {
    let mut selection = session.selection.clone();
    let options = &mut selection.options;
    options.roots = session.tree.roots().to_vec();
    options.compiler =
        (session.compiler == Compiler::Clang).then(|| Compiler::Clang.name().to_owned());
    (
        options.configuration,
        options.target,
        options.sanitize,
        options.coverage,
    ) = (None, None, None, false);
    selection.for_host = Some(ForHost {
        input: session.input.to_string(),
        configuration: configuration.name.clone(),
    });
    Ok(serde_json::to_string(&Settings {
        directory: input::working_directory()?,
        selection,
    })
    .expect("plain data"))
}

/// Makes a session forget all that was said about the target.
pub(crate) fn forget_target(settings: &mut xcpp_lang::Settings, disk: &Disk) {
    VARIABLES
        .iter()
        .for_each(|name| disk.rename_variable(name, format!("{name}_FOR_BUILD")));
    (
        settings.compiler,
        settings.target,
        settings.sanitize,
        settings.flags.coverage,
    ) = (None, None, None, false);
    (settings.include, settings.lib, settings.sharing) = Default::default();
}

/// Shows only what the tools say.
struct Quiet<'a>(&'a Graph, &'a dyn Console);

impl Observer for Quiet<'_> {
    fn started(&mut self, _: StepId, _: &Reason, _: Progress) {}

    fn finished(&mut self, finished: Finished, _: Progress) {
        self.1.print_error(&finished.output);
        if let Some(failure) = finished.failure {
            self.1.show_all(
                &Diagnostic::error(format!(
                    "{} failed: {failure}",
                    self.0.description(&self.0.steps[finished.step])
                ))
                .into(),
            );
        }
    }
}

/// Builds the project `name`, which `file` defines if that is not empty. Rewrites `stamp` if it has changed.
pub fn build(
    settings: &Utf8Path,
    name: &String,
    file: &str,
    stamp: &Utf8Path,
    console: &dyn Console,
) -> Outcome {
    let parsed = std::fs::read(settings).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    let Settings {
        directory,
        mut selection,
    } = parsed.map_err(|error| Diagnostic::io("read", settings, &error))?;
    let real_stamp = input::absolute(stamp)?;
    let folder = real_stamp.parent().unwrap_or(&real_stamp);
    std::env::set_current_dir(&directory)
        .map_err(|error| Diagnostic::io("enter", &directory, &error))?;
    selection.options.artefacts = folder.to_owned();
    if let Some(for_host) = selection.for_host.as_mut().filter(|_| !file.is_empty()) {
        for_host.input = file.to_owned();
    }
    let (plan, lock) = stored_plan::prepare(
        &selection,
        &crate::Means::default(),
        Purpose::Build,
        console,
    )?;
    let (graph, lock, (_, program)) = (
        &plan.graph,
        lock.expect("a build has the lock"),
        plan.program(Some(name))?,
    );
    let wanted = Vec::from_iter(
        graph
            .targets
            .iter()
            .filter(|target| target.name == *name)
            .flat_map(|target| target.files.clone()),
    );
    let options = xcpp_executor::Options {
        wanted,
        jobs: None,
        keep_going: false,
        sharing: None,
        color: false,
        owner: &plan.owner,
        run_task: &|_| {},
        keep_settled: None,
    };
    if xcpp_executor::build(graph, &lock, &options, &mut Quiet(graph, console))?.failed > 0 {
        return Err(Diagnostic::error(format!("cannot build `{name}` for this machine")).into());
    }
    let fixed = folder.join(HostTool::PROGRAM);
    if cfg!(windows) {
        std::fs::copy(program, &fixed).map_err(|error| Diagnostic::io("write", &fixed, &error))?;
    } else {
        xcpp_tree::point_link(&fixed, program)?;
    }
    let (sources, outputs) = xcpp_executor::sources_and_outputs(graph, &options.wanted)?;
    let stamps = outputs
        .iter()
        .map(|path| format!("{:x}\n", Stamp::of(graph.directory.join(path)).0));
    write_if_changed(&real_stamp, String::from_iter(stamps).as_bytes())?;
    let read = sources
        .iter()
        .map(|path| graph.directory.join(path))
        .chain(stored_plan::watched_paths(&graph.directory));
    // An artefacts folder changes all the time.
    let is_source =
        |path: &Utf8PathBuf| !path.starts_with(folder) && !path.join(ARTEFACTS_MARKER).exists();
    let read = std::collections::BTreeSet::from_iter(
        read.flat_map(|path| paths::canonical(&path))
            .filter(is_source),
    );
    write_if_changed(
        format!("{real_stamp}.d").as_ref(),
        depfile::format(stamp.as_str(), &Vec::from_iter(read)).as_bytes(),
    )?;
    Ok(())
}
