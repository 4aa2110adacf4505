//! `xcpp build`.

use crate::arguments::Selection;
use crate::console::{self, Outcome};
use crate::planning::{self, Prepared};
use crate::progress::{Display, step_lines};
use crate::trace::Trace;
use camino::Utf8PathBuf;
use clap::Args;
use std::num::NonZeroUsize;
use std::process::ExitCode;
use xcpp_executor::{BuildLock, Progress};
use xcpp_graph::FileId;
use xcpp_source::{Diagnostic, Result};

/// Compile, link and export what is out of date
#[derive(Args, Default)]
#[command(after_help = "Examples:
  xcpp build -c Release
  xcpp build Acme/All.xcws --root patches --root vendor -t app
  xcpp build -j 40 --launcher distcc")]
pub struct Arguments {
    /// Build only this project and what it needs; may be repeated
    #[arg(short = 't', value_name = "PROJECT")]
    pub targets: Vec<String>,

    /// Show what would run, and run nothing
    #[arg(short = 'n', long)]
    pub dry_run: bool,

    #[command(flatten)]
    pub execution: Execution,

    #[command(flatten)]
    pub selection: Selection,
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
    pub launcher: Option<String>,

    /// Write a timeline of the build that Perfetto opens
    #[arg(long, value_name = "FILE")]
    trace: Option<Utf8PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let execution = &arguments.execution;
    let launcher = execution.launcher.as_deref();
    let (prepared, lock) = planning::prepare(&arguments.selection, launcher, !arguments.dry_run)?;
    console::print(&prepared.printed);
    console::print_error(&prepared.warnings);
    let wanted = wanted_files(&prepared, &arguments.targets)?;
    match &lock {
        Some(lock) if !arguments.dry_run => {
            let progress = execute(&prepared, lock, wanted, execution)?;
            console::print(&match progress.succeeded {
                0 => "nothing to do\n".to_owned(),
                1 => "done: 1 step\n".to_owned(),
                count => format!("done: {count} steps\n"),
            });
        }
        _ => show_forecast(&prepared, &wanted, execution.verbose)?,
    }
    // Freeing a large graph takes as long as checking it.
    std::mem::forget(prepared);
    Ok(ExitCode::SUCCESS)
}

pub fn wanted_files(prepared: &Prepared, names: &[String]) -> Result<Vec<FileId>> {
    let graph = &prepared.graph;
    if names.is_empty() {
        return Ok(graph.everything().collect());
    }
    let mut files = graph.always.clone();
    for name in names {
        let target = graph.targets.iter().find(|target| target.name == *name);
        let target = target.ok_or_else(|| match prepared.not_built.contains(name) {
            true => Diagnostic::error(format!("`{name}` lacks this configuration"))
                .help("choose another with `-c`"),
            false => Diagnostic::error(format!("there is no project `{name}`"))
                .suggest(name, graph.targets.iter().map(|target| &target.name)),
        })?;
        files.extend(&target.files);
    }
    Ok(files)
}

/// A failed step is an error.
pub fn execute(
    prepared: &Prepared,
    lock: &BuildLock,
    wanted: Vec<FileId>,
    execution: &Execution,
) -> Result<Progress> {
    let options = xcpp_executor::Options {
        wanted,
        jobs: execution.jobs.map(usize::from),
        keep_going: execution.keep_going,
        color: console::wants_color(),
        owner: &prepared.owner,
    };
    let trace = execution.trace.as_ref().map(|_| Trace::new());
    let mut display = Display::new(
        &prepared.graph,
        execution.verbose || prepared.verbose,
        trace,
    );
    let progress = xcpp_executor::build(&prepared.graph, lock, &options, &mut display);
    display.end();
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

fn show_forecast(prepared: &Prepared, wanted: &[FileId], verbose: bool) -> Result<()> {
    let steps = xcpp_executor::forecast(&prepared.graph, wanted)?;
    let mut text = String::from(if steps.is_empty() {
        "nothing to do\n"
    } else {
        ""
    });
    for (index, (step, reason)) in steps.iter().enumerate() {
        text += &step_lines(&prepared.graph, *step, index + 1, steps.len(), verbose);
        if verbose {
            text += &format!("# because {reason}\n");
        }
    }
    console::print(&text);
    Ok(())
}
