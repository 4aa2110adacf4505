//! Starts each step when what it needs is built and a job slot is free.

use crate::digest::{Aspect, Digests};
use crate::estimate::Estimate;
use crate::job::{Evidence, Runner};
use crate::log::Entry;
use crate::process_group::ProcessGroup;
use crate::queues::{Helpers, Lane, Queues, Rank, Work};
use crate::stages::{Ending, Stage};
use crate::staleness::{State, aspect_for};
use crate::{BuildLock, Finished, Observer, Options, Progress, Reason};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

use std::sync::mpsc;
use std::time::SystemTime;
use xcpp_graph::FileId;
use xcpp_graph::Shareable;
use xcpp_graph::{Discovery, RuleKind, StepId};
use xcpp_reads::Scans;
use xcpp_sharing::{Origin, SharedSteps, Sharing};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::Stamp;

enum Message {
    Ended(Lane, StepId, Reason, Ending),
    TaskDone(StepId, std::time::Duration),
    Token(std::io::Result<jobserver::Acquired>),
}

pub struct Scheduler<'a, 'g> {
    state: &'a mut State<'g>,
    options: &'a Options<'a>,
    observer: &'a mut dyn Observer,
    /// The next four are indexed by step.
    rank: Vec<Rank>,
    unbuilt_prerequisites: Vec<u32>,
    dependents: Vec<Vec<StepId>>,
    is_expected: Vec<bool>,
    queues: Queues,
    progress: Progress,
    estimate: Estimate,

    watched_search_paths: FxHashSet<u64>,
    reported_hidden_files: FxHashSet<usize>,
}

#[allow(unsafe_code)]
fn inherited_jobserver() -> Option<jobserver::Client> {
    // SAFETY: the descriptors named in the environment are used only if they are pipes, and this
    // runs before the process has opened any pipe of its own.
    unsafe { jobserver::Client::from_env_ext(true) }.client.ok()
}

impl<'a, 'g> Scheduler<'a, 'g> {
    pub fn new(
        state: &'a mut State<'g>,
        expected: impl Iterator<Item = StepId>,
        options: &'a Options<'a>,
        observer: &'a mut dyn Observer,
    ) -> Self {
        let (graph, count) = (state.graph, state.graph.steps.len());
        let mut scheduler = Self {
            estimate: Estimate::new(state),

            state,
            options,
            observer,
            rank: vec![Rank::default(); count],
            unbuilt_prerequisites: vec![0; count],
            dependents: vec![Vec::new(); count],
            is_expected: vec![false; count],
            queues: Queues::default(),
            progress: Progress::default(),
            watched_search_paths: FxHashSet::default(),
            reported_hidden_files: FxHashSet::default(),
        };
        for step in expected {
            scheduler.is_expected[step] = true;
            scheduler.progress.total += 1;
            scheduler.estimate.set_pending(step, true);
        }
        for &step in &scheduler.state.order {
            for file in graph.prerequisites_of(&graph.steps[step]) {
                if let Some(producer) = scheduler.state.producers.of(file) {
                    scheduler.dependents[producer].push(step);
                    scheduler.unbuilt_prerequisites[step] += 1;
                }
            }
        }
        let chains = scheduler
            .estimate
            .chains(&scheduler.state.order, &scheduler.dependents);
        for (position, &step) in scheduler.state.order.iter().enumerate() {
            scheduler.rank[step] = (Reverse(chains[step]), position);
        }
        scheduler
    }

    pub fn run(mut self, lock: &BuildLock) -> Result<Progress> {
        let graph = self.state.graph;
        let jobserver = inherited_jobserver();
        let (sender, receiver) = mpsc::channel();
        let token_sender = sender.clone();
        let token_source = jobserver.clone().and_then(|client| {
            let forward = move |token| _ = token_sender.send(Message::Token(token));
            client.into_helper_thread(forward).ok()
        });
        let scans = &Scans::default();
        let runner = &Runner {
            graph,
            supervision: Some((lock, ProcessGroup::start(lock))),
            jobserver: jobserver.as_ref(),
            color: self.options.color,
            kinds: self.state.files.kinds.clone(),
            digests: Digests::new((0..self.state.files.len() as u32).map(FileId).map(|file| {
                (
                    self.state.files.last_seen(file),
                    self.state.files.kind(file),
                )
            })),
            scans,
            shared: self
                .options
                .sharing
                .map(|sharing| SharedSteps::new(sharing, graph, scans)),
            linker: Default::default(),
        };
        let helpers = if self.options.sharing.is_some_and(Sharing::has_workers) {
            Helpers::Workers
        } else if graph.launcher.is_empty() {
            Helpers::Nobody
        } else {
            Helpers::Launcher
        };
        self.queues = Queues::new(self.options.jobs, token_source.is_some(), helpers);
        let order = self.state.order.iter().copied();
        self.examine(
            order
                .filter(|&step| self.unbuilt_prerequisites[step] == 0)
                .collect(),
        );
        let progress = std::thread::scope(|scope| {
            let (mut tokens, mut awaits_token) = (Vec::new(), false);
            let mut fatal = Ok(());
            loop {
                let may_start =
                    fatal.is_ok() && (self.progress.failed == 0 || self.options.keep_going);
                while let Some(lane) = self.queues.startable().filter(|_| may_start) {
                    // The first job runs on the token that this process was started with.
                    if let Some(source) = token_source
                        .as_ref()
                        .filter(|_| lane.takes_core() && self.queues.cores_in_use() > tokens.len())
                    {
                        if !std::mem::replace(&mut awaits_token, true) {
                            source.request_token();
                        }
                        break;
                    }
                    let (
                        Work {
                            step,
                            reason,
                            stage,
                        },
                        sender,
                    ) = (self.queues.start(lane), sender.clone());
                    self.observer.started(step, &reason, self.progress);
                    // An event may fail, or be killed, after the binary is whole again.
                    if graph[graph.steps[step].rule].kind == RuleKind::Script {
                        fatal = fatal.and(
                            self.state
                                .log
                                .mark_unfinished(graph.steps[step].outputs[0], &self.state.files),
                        );
                    }
                    let (run_task, precompiled) =
                        (self.options.run_task, self.state.precompiled_sources(step));
                    scope.spawn(move || {
                        if graph[graph.steps[step].rule].kind == RuleKind::Task {
                            let started = std::time::Instant::now();
                            run_task(step);
                            _ = sender.send(Message::TaskDone(step, started.elapsed()));
                            return;
                        }
                        let ending = runner.work_on(&graph.steps[step], stage, &precompiled);
                        _ = sender.send(Message::Ended(lane, step, reason, ending));
                    });
                }
                tokens.truncate(self.queues.cores_in_use().saturating_sub(1));
                if self.queues.is_idle() {
                    return fatal.map(|()| self.progress);
                }
                match receiver.recv().expect("a sender is held here") {
                    Message::Ended(lane, step, reason, ending) => {
                        self.queues.end(lane);
                        match ending {
                            Ending::Done(result, output) => {
                                fatal = fatal.and(self.finish(step, result, output))
                            }
                            Ending::Next(stage) => {
                                self.observer.set_aside(step);
                                self.queue(Work {
                                    step,
                                    reason,
                                    stage,
                                });
                            }
                        }
                    }
                    Message::TaskDone(step, time) => self.finish_task(step, time),
                    Message::Token(token) => {
                        // After an error nothing more is asked for, and the tokens in hand serve.
                        awaits_token = token.is_err();
                        tokens.extend(token);
                    }
                }
            }
        });
        runner.shared.iter().for_each(SharedSteps::finish);
        progress
    }

    fn queue(&mut self, work: Work) {
        let graph = self.state.graph;
        let lane = match work.stage {
            Stage::LookUp if self.options.sharing.is_some_and(Sharing::has_server) => Lane::Server,
            Stage::Send(_) => Lane::Worker,
            _ if graph[graph.steps[work.step].rule].kind == RuleKind::Compile => Lane::Compile,
            _ => Lane::Local,
        };
        self.queues.add(lane, self.rank[work.step], work);
    }

    /// Queues those of the steps that are stale. The others count as built, which frees more steps.
    fn examine(&mut self, mut free: Vec<StepId>) {
        while let Some(step) = free.pop() {
            let reason = self.state.reason(step);
            self.progress.total += usize::from(reason.is_some());
            self.progress.total -= usize::from(self.is_expected[step]);
            self.estimate.set_pending(step, reason.is_some());
            let graph = self.state.graph;
            let may_share = self.options.sharing.is_some()
                && graph[graph.steps[step].rule].shareable != Shareable::No;
            match reason {
                Some(reason) => self.queue(Work {
                    step,
                    reason,
                    stage: if may_share { Stage::LookUp } else { Stage::Run },
                }),
                None => self.release_dependents(step, &mut free),
            }
        }
    }

    fn release_dependents(&mut self, step: StepId, free: &mut Vec<StepId>) {
        for &dependent in &self.dependents[step] {
            self.unbuilt_prerequisites[dependent] -= 1;
            if self.unbuilt_prerequisites[dependent] == 0 {
                free.push(dependent);
            }
        }
    }

    fn finish(
        &mut self,
        step: StepId,
        result: Result<Evidence, String>,
        output: String,
    ) -> Result<()> {
        let mut finished = Finished {
            step,
            output,
            failure: None,
            warnings: Vec::new(),
            origin: Origin::Here,
        };
        let recorded;
        match result {
            Ok(evidence) => {
                self.estimate.finish(step, evidence.duration);
                self.progress.succeeded += 1;
                finished.warnings = self.hidden_files_read(step, &evidence);
                finished.origin = evidence.origin;
                self.progress.cached += usize::from(matches!(
                    evidence.origin,
                    Origin::Cache | Origin::RemoteCache
                ));
                self.progress.remote += usize::from(evidence.origin == Origin::Worker);
                recorded = self.record(step, evidence);
                let mut free = Vec::new();
                self.release_dependents(step, &mut free);
                self.examine(free);
            }
            Err(failure) => {
                self.progress.failed += 1;
                finished.failure = Some(failure);
                self.estimate.set_pending(step, false);
                recorded = self.record_failure(step);
            }
        }
        self.progress.remaining = self.estimate.remaining(self.queues.most_running);
        finished.warnings.extend(
            self.options
                .sharing
                .into_iter()
                .flat_map(Sharing::take_warnings),
        );
        self.observer.finished(finished, self.progress);
        recorded
    }

    /// The step may have missed a file that an earlier event writes, so those run again too.
    fn record_failure(&mut self, step: StepId) -> Result<()> {
        let state = &mut *self.state;
        let events = state
            .events_before(vec![(step, ())])
            .into_iter()
            .map(|(event, ())| event);
        events
            .chain([state.graph.steps[step].outputs[0]])
            .try_for_each(|output| state.log.mark_unfinished(output, &state.files))
    }

    fn finish_task(&mut self, step: StepId, time: std::time::Duration) {
        self.estimate.finish(step, time);
        self.progress.remaining = self.estimate.remaining(self.queues.most_running);
        self.queues.end(Lane::Local);
        self.progress.succeeded += 1;
        let finished = Finished {
            step,
            output: String::new(),
            failure: None,
            warnings: Vec::new(),
            origin: Origin::Here,
        };
        self.observer.finished(finished, self.progress);
    }

    fn record(&mut self, id: StepId, evidence: Evidence) -> Result<()> {
        let state = &mut *self.state;
        let (graph, step) = (state.graph, &state.graph.steps[id]);
        if graph[step.rule].kind == RuleKind::Script {
            state.files.forget_stamps();
        }
        state.forced.remove(&step.outputs[0]);
        let mut versions = Vec::new();
        for (&file, seen) in step.outputs.iter().zip(evidence.outputs) {
            state.files.set_stamp(file, seen.stamp);
            state.files.learn(file, seen);
            versions.push((file, seen.digest(Aspect::Content)));
        }
        let (rule, input_count) = (&graph[step.rule], evidence.inputs.len() as u32);
        let discovered = Vec::from_iter(
            evidence
                .discovered
                .iter()
                .map(|(path, seen)| (state.files.id(path), *seen)),
        );
        if rule.discovery != Discovery::None && rule.kind != RuleKind::Script {
            let found = discovered
                .iter()
                .filter(|(_, seen)| seen.stamp != Stamp::MISSING);
            let read = Vec::from_iter(found.map(|(file, _)| file).chain(&step.inputs).copied());
            state.watch_search_path(
                step.rule,
                &read,
                evidence.started,
                &mut self.watched_search_paths,
            )?;
        }
        for (file, seen) in graph.inputs_of(step).zip(evidence.inputs).chain(discovered) {
            state.files.learn(file, seen);
            versions.push((file, seen.digest(aspect_for(rule))));
        }
        let since_epoch = evidence.started.duration_since(SystemTime::UNIX_EPOCH);
        let entry = Entry {
            signature: state.signatures[id],
            owner: state.owner,
            started: since_epoch.unwrap_or_default().as_nanos() as u64,
            milliseconds: evidence.duration.as_millis().try_into().unwrap_or(u32::MAX),
            is_unfinished: false,
            output_count: step.outputs.len() as u32,
            input_count,
            versions: Vec::new(),
        };
        state.log.record(entry, &versions, &mut state.files)
    }

    /// Warns once of each file that was read although another hides it.
    fn hidden_files_read(&mut self, step: StepId, evidence: &Evidence) -> Vec<Diagnostic> {
        let graph = self.state.graph;
        if graph.hidden_files.is_empty() {
            return Vec::new();
        }
        let read = evidence
            .discovered
            .iter()
            .filter(|(_, seen)| seen.stamp != Stamp::MISSING)
            .filter_map(|(path, _)| {
                let path = xcpp_tree::paths::resolve(&graph.directory, path);
                let found = graph
                    .hidden_files
                    .binary_search_by(|(loser, _)| (**loser).cmp(path.as_str()));
                found
                    .ok()
                    .filter(|index| self.reported_hidden_files.insert(*index))
            });
        let subject = &graph.steps[step].subject;
        let warnings = read.map(|index| {
            let (loser, winner) = &graph.hidden_files[index];
            Diagnostic::warning(format!(
                "`{subject}` read `{loser}`, which `{winner}` hides"
            ))
            .help("include it by its logical path")
        });
        warnings.collect()
    }
}
