//! Starts each step when what it needs is built and a job slot is free.

use crate::digest::{Aspect, Digests};
use crate::estimate::Estimate;
use crate::job::{Evidence, Runner};
use crate::log::Entry;
use crate::process_group::ProcessGroup;
use crate::staleness::{State, aspect_for};
use crate::{BuildLock, Finished, Observer, Options, Progress, Reason};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::SystemTime;
use xcpp_graph::FileId;
use xcpp_graph::{Discovery, RuleKind, StepId};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Stamp, cores};

enum Message {
    Done(StepId, Result<Evidence, String>, String),
    TaskDone(StepId, std::time::Duration),
    Token(std::io::Result<jobserver::Acquired>),
}

/// The step at the start of the longest chain comes first, and then the order of the build.
type Rank = (Reverse<u64>, usize);

/// Stale steps that could start now.
type Queue = BTreeMap<Rank, (StepId, Reason)>;

pub struct Scheduler<'a, 'g> {
    state: &'a mut State<'g>,
    options: &'a Options<'a>,
    observer: &'a mut dyn Observer,
    /// The next four are indexed by step.
    rank: Vec<Rank>,
    unbuilt_prerequisites: Vec<u32>,
    dependents: Vec<Vec<StepId>>,
    is_expected: Vec<bool>,
    compiles: Queue,
    local_steps: Queue,
    running: usize,
    running_locally: usize,
    progress: Progress,
    estimate: Estimate,
    /// The most steps that have run at once.
    most_running: usize,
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
            most_running: 0,
            state,
            options,
            observer,
            rank: vec![Rank::default(); count],
            unbuilt_prerequisites: vec![0; count],
            dependents: vec![Vec::new(); count],
            is_expected: vec![false; count],
            compiles: Queue::new(),
            local_steps: Queue::new(),
            running: 0,
            running_locally: 0,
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
        let runner = &Runner {
            graph,
            lock,
            group: ProcessGroup::start(lock),
            jobserver: jobserver.as_ref(),
            color: self.options.color,
            kinds: self.state.files.kinds.clone(),
            digests: Digests::new((0..self.state.files.len() as u32).map(FileId).map(|file| {
                (
                    self.state.files.last_seen(file),
                    self.state.files.kind(file),
                )
            })),
            scans: Default::default(),
            linker: Default::default(),
        };
        let cores = cores();
        let default_jobs = if token_source.is_some() {
            usize::MAX
        } else {
            cores + 2
        };
        let jobs = self.options.jobs.unwrap_or(default_jobs);
        // With a launcher, `-j` counts the cores of other machines too.
        let local_jobs = if graph.launcher.is_empty() {
            jobs
        } else {
            cores
        };
        let order = self.state.order.iter().copied();
        self.examine(
            order
                .filter(|&step| self.unbuilt_prerequisites[step] == 0)
                .collect(),
        );
        std::thread::scope(|scope| {
            let (mut tokens, mut awaits_token) = (Vec::new(), false);
            let mut fatal = Ok(());
            loop {
                let may_start =
                    fatal.is_ok() && (self.progress.failed == 0 || self.options.keep_going);
                while may_start && self.running < jobs && self.has_startable(local_jobs) {
                    // The first job runs on the token that this process was started with.
                    if let Some(source) = token_source
                        .as_ref()
                        .filter(|_| self.running > tokens.len())
                    {
                        if !std::mem::replace(&mut awaits_token, true) {
                            source.request_token();
                        }
                        break;
                    }
                    let (step, sender) = (self.start_next(local_jobs), sender.clone());
                    // An event may fail, or be killed, after the binary is whole again.
                    if graph[graph.steps[step].rule].kind == RuleKind::Script {
                        fatal = fatal.and(
                            self.state
                                .log
                                .mark_unfinished(graph.steps[step].outputs[0], &self.state.files),
                        );
                    }
                    let run_task = self.options.run_task;
                    scope.spawn(move || {
                        if graph[graph.steps[step].rule].kind == RuleKind::Task {
                            let started = std::time::Instant::now();
                            run_task(step);
                            _ = sender.send(Message::TaskDone(step, started.elapsed()));
                            return;
                        }
                        let (result, output) = runner.run(&graph.steps[step]);
                        _ = sender.send(Message::Done(step, result, output));
                    });
                }
                tokens.truncate(self.running.saturating_sub(1));
                if self.running == 0 {
                    return fatal.map(|()| self.progress);
                }
                match receiver.recv().expect("a sender is held here") {
                    Message::Done(step, result, output) => {
                        fatal = fatal.and(self.finish(step, result, output));
                    }
                    Message::TaskDone(step, time) => self.finish_task(step, time),
                    Message::Token(token) => {
                        // After an error nothing more is asked for, and the tokens in hand serve.
                        awaits_token = token.is_err();
                        tokens.extend(token);
                    }
                }
            }
        })
    }

    fn is_local(&self, step: StepId) -> bool {
        let graph = self.state.graph;
        graph[graph.steps[step].rule].kind != RuleKind::Compile
    }

    fn has_startable(&self, local_jobs: usize) -> bool {
        !self.compiles.is_empty() || self.can_start_local(local_jobs)
    }

    fn can_start_local(&self, local_jobs: usize) -> bool {
        self.running_locally < local_jobs && !self.local_steps.is_empty()
    }

    /// Local steps go first: links and generators are what other steps wait for.
    fn start_next(&mut self, local_jobs: usize) -> StepId {
        let is_local = self.can_start_local(local_jobs);
        let queue = if is_local {
            &mut self.local_steps
        } else {
            &mut self.compiles
        };
        let (_, (step, reason)) = queue.pop_first().expect("a step is startable");
        self.running += 1;
        self.most_running = self.most_running.max(self.running);
        self.running_locally += usize::from(is_local);
        self.observer.started(step, &reason, self.progress);
        step
    }

    /// Queues those of the steps that are stale. The others count as built, which frees more steps.
    fn examine(&mut self, mut free: Vec<StepId>) {
        while let Some(step) = free.pop() {
            let reason = self.state.reason(step);
            self.progress.total += usize::from(reason.is_some());
            self.progress.total -= usize::from(self.is_expected[step]);
            self.estimate.set_pending(step, reason.is_some());
            let queue = if self.is_local(step) {
                &mut self.local_steps
            } else {
                &mut self.compiles
            };
            match reason {
                Some(reason) => _ = queue.insert(self.rank[step], (step, reason)),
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
        self.running -= 1;
        self.running_locally -= usize::from(self.is_local(step));
        let mut finished = Finished {
            step,
            output,
            failure: None,
            warnings: Vec::new(),
        };
        let recorded;
        match result {
            Ok(evidence) => {
                self.estimate.finish(step, evidence.duration);
                self.progress.succeeded += 1;
                finished.warnings = self.hidden_files_read(step, &evidence);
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
        self.progress.remaining = self.estimate.remaining(self.most_running);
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
        self.progress.remaining = self.estimate.remaining(self.most_running);
        self.running -= 1;
        self.running_locally -= 1;
        self.progress.succeeded += 1;
        let finished = Finished {
            step,
            output: String::new(),
            failure: None,
            warnings: Vec::new(),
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
