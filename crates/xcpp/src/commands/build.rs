//! `xcpp build`.

use crate::arguments::SelectionArguments;
use crate::console::{self, Terminal};
use crate::progress::Tasks;
use crate::progress::{Display, step_lines};
use crate::trace::Trace;
use camino::Utf8PathBuf;
use clap::Args;
use std::num::NonZeroUsize;
use xcpp_driver::stored_plan::{self, Purpose, StoredPlan};
use xcpp_driver::{Outcome, Selection};
use xcpp_executor::Settled;
use xcpp_executor::{BuildLock, Progress};
use xcpp_graph::FileId;
use xcpp_source::{Diagnostic, Result};

/// Compile, link and export what is out of date
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp build -c Release
  xcpp build Acme/All.xcws --root patches --root vendor -t app
  xcpp build -j 40 --launcher distcc")]
pub struct Arguments {
    #[command(flatten)]
    job: Job,

    #[command(flatten)]
    selection: SelectionArguments,
}

#[derive(Args, Default)]
pub struct Job {
    /// Build only this project and what it needs; may be repeated
    #[arg(short = 't', value_name = "PROJECT")]
    targets: Vec<String>,

    /// Show what would run, and run nothing
    #[arg(short = 'n', long)]
    dry_run: bool,

    #[command(flatten)]
    execution: Execution,
}

#[derive(Args, Default)]
pub struct Execution {
    /// How many commands run at once [default: what Make's jobserver allows, else the cores plus two]
    #[arg(short = 'j', long, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// After a failure, build all that does not depend on it
    #[arg(short = 'k', long)]
    keep_going: bool,

    /// Show each command
    #[arg(short = 'v', long)]
    verbose: bool,

    /// Run each compiler through this: ccache, sccache, distcc, icecc
    #[arg(long, value_name = "CMD")]
    launcher: Option<String>,

    /// Write a timeline of the build that Perfetto opens
    #[arg(long, value_name = "FILE")]
    trace: Option<Utf8PathBuf>,
    #[command(flatten)]
    sharing: crate::arguments::SharingArguments,
}

impl Execution {
    pub fn means(&self) -> Result<xcpp_driver::Means> {
        Ok(xcpp_driver::Means {
            launcher: self.launcher.clone(),
            sharing: self.sharing.options()?,
        })
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    build(&arguments.selection.into(), &arguments.job)
}

pub fn build(selection: &Selection, job: &Job) -> Outcome {
    let execution = &job.execution;
    let purpose = if job.dry_run {
        Purpose::Forecast
    } else {
        Purpose::Build
    };
    let may_be_idle = (!job.dry_run && execution.trace.is_none()).then_some(&job.targets[..]);
    let Some((plan, lock)) = stored_plan::prepare_unless_idle(
        selection,
        &execution.means()?,
        purpose,
        may_be_idle,
        &Terminal,
    )?
    else {
        console::print("nothing to do\n");
        return Ok(());
    };
    plan.introduce(&Terminal);
    let wanted = plan.files_of(&job.targets)?;
    match &lock {
        Some(lock) if purpose == Purpose::Build => {
            let keep = |settled: Settled| plan.keep_settled(&job.targets, settled);
            let progress = execute_with(&plan, lock, wanted, execution, Extra::KeepSettled(&keep))?;
            console::print(&summary(&plan, progress));
        }
        _ => show_forecast(&plan, &wanted, execution.verbose)?,
    }
    // Freeing a large graph takes as long as checking it.
    std::mem::forget(plan);
    Ok(())
}

/// The last line of a build.
fn summary(
    plan: &StoredPlan,
    Progress {
        succeeded,
        cached,
        remote,
        ..
    }: Progress,
) -> String {
    let steps = match succeeded {
        0 => return "nothing to do\n".to_owned(),
        1 => "done: 1 step".to_owned(),
        count => format!("done: {count} steps"),
    };
    match &plan.sharing {
        None => format!("{steps}\n"),
        Some(sharing) if sharing.has_workers() => {
            format!("{steps}, {cached} from a cache, {remote} run remotely\n")
        }
        Some(_) => format!("{steps}, {cached} from a cache\n"),
    }
}

/// A failed step is an error.
pub fn execute(
    plan: &StoredPlan,
    lock: &BuildLock,
    wanted: Vec<FileId>,
    execution: &Execution,
) -> Result<Progress> {
    execute_with(plan, lock, wanted, execution, Extra::Nothing)
}

/// What a command wants of a build besides its files.
#[derive(Clone, Copy)]
pub enum Extra<'a> {
    Nothing,
    Tasks(&'a dyn Tasks),
    KeepSettled(&'a dyn Fn(Settled)),
}

/// The same as [`execute`], with more.
pub fn execute_with(
    plan: &StoredPlan,
    lock: &BuildLock,
    wanted: Vec<FileId>,
    execution: &Execution,
    extra: Extra,
) -> Result<Progress> {
    let (tasks, keep_settled) = match extra {
        Extra::Nothing => (None, None),
        Extra::Tasks(tasks) => (Some(tasks), None),
        Extra::KeepSettled(keep) => (None, Some(keep)),
    };
    let options = xcpp_executor::Options {
        wanted,
        jobs: execution.jobs.map(usize::from),
        keep_going: execution.keep_going,
        sharing: plan.sharing.as_deref(),
        color: console::wants_color(),
        owner: &plan.owner,
        keep_settled,
        run_task: &|step| tasks.iter().for_each(|tasks| tasks.run(step)),
    };
    let trace = execution.trace.as_ref().map(|_| Trace::new());
    let mut display = Display::new(&plan.graph, execution.verbose || plan.verbose, trace, tasks);
    let progress = xcpp_executor::build(&plan.graph, lock, &options, &mut display);
    display.end();
    if let Some(sharing) = &plan.sharing {
        sharing.finish();
        sharing.take_warnings().iter().for_each(console::show);
        // A plain build says this in any case.
        if let Some(progress) = progress.as_ref().ok().filter(|progress| {
            keep_settled.is_none() && progress.failed == 0 && progress.succeeded > 0
        }) {
            console::print(&summary(plan, *progress));
        }
    }
    if let Some((trace, path)) = display.trace.zip(execution.trace.as_ref()) {
        trace.write(path)?;
    }
    match progress? {
        progress @ Progress { failed: 0, .. } => Ok(progress),
        Progress { failed: 1, .. } => Err(Diagnostic::error("the build failed")),
        Progress { failed, .. } => Err(Diagnostic::error(format!(
            "the build failed in {failed} steps"
        ))),
    }
}

fn show_forecast(plan: &StoredPlan, wanted: &[FileId], verbose: bool) -> Result<()> {
    let steps = xcpp_executor::forecast(&plan.graph, wanted)?;
    let mut text = String::from(if steps.is_empty() {
        "nothing to do\n"
    } else {
        ""
    });
    for (index, (step, reason)) in steps.iter().enumerate() {
        text += &step_lines(&plan.graph, *step, index + 1, steps.len(), verbose);
        if verbose {
            text += &format!("# because {reason}\n");
        }
    }
    console::print(&text);
    Ok(())
}
