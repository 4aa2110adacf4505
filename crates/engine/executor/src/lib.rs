//! Runs the steps of a graph that are out of date. Knows nothing of C++.
//!
//! A step is up to date only if the log holds a record of its last success, and its command and
//! every file in that record are as they were. Whatever interrupts a build can therefore only
//! cause more work in the next one.

mod alone;
mod digest;
mod estimate;
mod files;
mod guard;
mod interface;
mod job;
mod lock;
mod log;
mod messages;
mod process_group;
mod queues;
mod scheduler;
mod settled;
mod shadowing;
mod stages;
mod staleness;

pub use alone::run_alone;
pub use job::command_lines;
pub use lock::BuildLock;
pub use settled::Settled;
pub use staleness::Reason;

use scheduler::Scheduler;
use staleness::State;
use xcpp_graph::{FileId, Graph, StepId};
use xcpp_source::{Diagnostic, Result};

pub struct Options<'a> {
    pub wanted: Vec<FileId>,
    /// `None` leaves it to the jobserver, or else to the number of cores.
    pub jobs: Option<usize>,
    pub keep_going: bool,
    pub sharing: Option<&'a xcpp_sharing::Sharing>,
    pub color: bool,
    /// Names this input and configuration. Outputs that it once made, and no longer makes, are removed.
    pub owner: &'a str,
    /// Carries out a step whose rule is a task. How that went is its own affair.
    pub run_task: &'a (dyn Fn(StepId) + Sync),
    /// Gets the proof that another build would have nothing to do, if there is one.
    pub keep_settled: Option<&'a dyn Fn(Settled)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub succeeded: usize,
    pub failed: usize,
    /// Of those that succeeded, how many came from a cache, and how many ran on a worker.
    pub cached: usize,
    pub remote: usize,
    /// Can shrink or grow, as steps turn out not to be needed or to be needed after all.
    pub total: usize,
    pub remaining: Option<std::time::Duration>,
}

pub struct Finished {
    pub step: StepId,
    /// What its commands wrote, in one piece.
    pub output: String,
    /// Why it failed, if it did.
    pub failure: Option<String>,
    pub warnings: Vec<Diagnostic>,
    pub origin: xcpp_sharing::Origin,
}

/// Is told what happens, on the thread that called [`build`].
pub trait Observer {
    fn started(&mut self, step: StepId, reason: &Reason, progress: Progress);
    /// The step was not found in a cache, for instance, and will be started again.
    fn set_aside(&mut self, _step: StepId) {}
    fn finished(&mut self, finished: Finished, progress: Progress);
}

/// Brings the wanted files up to date. Failed steps are counted in the result.
pub fn build(
    graph: &Graph,
    lock: &BuildLock,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Progress> {
    let mut state = State::load(graph, &options.wanted, options.owner)?;
    state.log.allow_writing();
    state.remove_abandoned_outputs()?;
    state.forget_shadowed_steps()?;
    state.force_events_for_missing_files();
    let edited = state.files.unrecorded.clone();
    let expected = state.forecast();
    let mut progress = Progress::default();
    if !expected.is_empty() {
        let expected = expected.into_iter().map(|(step, _)| step);
        progress = Scheduler::new(&mut state, expected, options, observer).run(lock)?;
    }
    let keep = options.keep_settled.filter(|_| progress.failed == 0);
    let recorded = keep.map(|keep| (keep, state.look_at_disk()));
    let recorded = recorded.filter(|_| progress.succeeded == 0 || state.forecast().is_empty());
    state.log.record_digests(&mut state.files)?;
    if let Some((keep, recorded)) = recorded {
        state.prove_settled(&recorded, &edited, keep);
    }
    Ok(progress)
}

/// The steps that [`build`] would run, in a possible order. Changes nothing on disk.
pub fn forecast(graph: &Graph, wanted: &[FileId]) -> Result<Vec<(StepId, Reason)>> {
    let mut state = State::load(graph, wanted, "")?;
    state.forget_shadowed_steps()?;
    state.force_events_for_missing_files();
    Ok(state.forecast())
}

/// The files that the wanted ones were last made from, and the outputs on the way. Paths are as in the graph.
pub fn sources_and_outputs(graph: &Graph, wanted: &[FileId]) -> Result<(Vec<String>, Vec<String>)> {
    let state = State::load(graph, wanted, "")?;
    let entries = state
        .order
        .iter()
        .filter_map(|&step| state.log.entries.get(&graph.steps[step].outputs[0]));
    let files = indexmap::IndexSet::<_>::from_iter(
        entries
            .flat_map(|entry| state.log.parts(entry))
            .flatten()
            .filter(|(_, digest)| *digest != digest::Digest::MISSING)
            .map(|(file, _)| file),
    );
    let (outputs, sources): (Vec<_>, Vec<_>) = files
        .into_iter()
        .partition(|&file| state.producers.of(file).is_some());
    let paths = |files: Vec<FileId>| {
        files
            .into_iter()
            .map(|file| state.files.path(file).to_owned())
            .collect()
    };
    Ok((paths(sources), paths(outputs)))
}
