//! Decides which steps have to run.

use crate::digest::{Aspect, Digest};
use crate::files::Files;
use crate::log::{Log, Version};
use rustc_hash::FxHashMap;
use std::fmt;
use xcpp_graph::{FileId, Graph, Producers, Rule, RuleKind, StepId};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Stamp, paths, remove_file_and_empty_parents};

/// Why a step runs. Paths are as its command spells them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    NeverBuilt,
    CommandChanged,
    InputsDiffer,
    /// It failed, or was interrupted.
    Unfinished,
    Changed(String),
    InterfaceChanged(String),
    /// The file may have changed while the step last ran.
    ChangedMeanwhile(String),
    /// The step looked for this file in vain.
    NowExists(String),
    /// For an event: a later step misses this file, which the event may have written.
    MayRestore(String),
    Missing(String),
    /// A new file may take the place of one that the step read.
    Appeared(String),
    /// Another step is expected to change this input.
    WillChange(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NeverBuilt => f.write_str("it has not been built yet"),
            Self::CommandChanged => f.write_str("its command changed"),
            Self::InputsDiffer => f.write_str("its list of files changed"),
            Self::Changed(path) => write!(f, "`{path}` changed"),
            Self::Unfinished => {
                f.write_str("its last run, or a step that waits for it, did not succeed")
            }
            Self::InterfaceChanged(path) => write!(f, "the interface of `{path}` changed"),
            Self::ChangedMeanwhile(path) => write!(f, "`{path}` changed while it ran"),
            Self::NowExists(path) => write!(f, "`{path}`, which it looked for, exists now"),
            Self::MayRestore(path) => {
                write!(f, "`{path}` is missing, and it may have written that")
            }
            Self::Missing(path) => write!(f, "`{path}` is missing"),
            Self::Appeared(path) => write!(f, "`{path}` is new, and may hide a file that it read"),
            Self::WillChange(path) => {
                write!(f, "`{path}` will be rebuilt, and may come out different")
            }
        }
    }
}

impl Reason {
    /// The file that it is about.
    pub fn file(&self) -> Option<&str> {
        match self {
            Self::NeverBuilt | Self::CommandChanged | Self::InputsDiffer | Self::Unfinished => None,
            Self::Changed(path)
            | Self::InterfaceChanged(path)
            | Self::ChangedMeanwhile(path)
            | Self::NowExists(path)
            | Self::MayRestore(path)
            | Self::Missing(path)
            | Self::Appeared(path)
            | Self::WillChange(path) => Some(path),
        }
    }
}

/// What of the files that it reads matters to a step. An event in a link may run the library's code.
pub fn aspect_for(rule: &Rule) -> Aspect {
    if rule.is_link() && rule.kind == RuleKind::Tool {
        Aspect::Interface
    } else {
        Aspect::Content
    }
}

/// The graph, the log and the disk, side by side.
pub struct State<'g> {
    pub graph: &'g Graph,
    pub producers: Producers,
    /// The steps that the wanted files need.
    pub order: Vec<StepId>,
    pub signatures: Vec<u64>,
    pub files: Files<'g>,
    pub log: Log,
    pub owner: u32,
    /// Steps that have to run whatever their own files say, by their first output.
    pub forced: FxHashMap<FileId, Reason>,
}

impl<'g> State<'g> {
    pub fn load(graph: &'g Graph, wanted: &[FileId], owner: &str) -> Result<Self> {
        let unsound = || Diagnostic::error("the steps of the build contradict each other");
        let producers = Producers::new(graph).map_err(|_| unsound())?;
        let order = producers.order(graph, wanted.iter().copied());
        let order = order.map_err(|_| unsound())?;
        let mut files = Files::new(graph);
        let log = Log::load(graph.directory.join(".xcpp/log"), &mut files);
        let mut state = Self {
            graph,
            producers,
            order,
            signatures: graph.signatures(),
            files,
            log,
            owner: xxhash_rust::xxh3::xxh3_64(owner.as_bytes()) as u32,
            forced: FxHashMap::default(),
        };
        state.look_at_disk();
        Ok(state)
    }

    /// Returns the files that the log has for the wanted steps, in the order of their numbers.
    pub fn look_at_disk(&mut self) -> Vec<FileId> {
        let mut is_recorded = vec![false; self.files.len()];
        let entries = self
            .order
            .iter()
            .flat_map(|&step| self.log.entries.get(&self.graph.steps[step].outputs[0]));
        entries
            .flat_map(|entry| &entry.versions)
            .for_each(|&number| is_recorded[self.log.version(number).0.0 as usize] = true);
        let recorded = Vec::from_iter(
            (0..)
                .map(FileId)
                .zip(is_recorded)
                .filter_map(|(file, is_recorded)| is_recorded.then_some(file)),
        );
        self.files.prefetch(&recorded);
        recorded
    }

    /// The events that these steps wait for, directly or not, each with the step's value.
    pub fn events_before<T: Clone>(&self, mut pending: Vec<(StepId, T)>) -> Vec<(FileId, T)> {
        let (graph, mut events) = (self.graph, Vec::new());
        let mut is_visited = vec![false; graph.steps.len()];
        while let Some((id, value)) = pending.pop() {
            for before in graph
                .prerequisites_of(&graph.steps[id])
                .filter_map(|file| self.producers.of(file))
            {
                if !std::mem::replace(&mut is_visited[before], true) {
                    let step = &graph.steps[before];
                    events.extend(
                        graph[step.rule]
                            .is_event()
                            .then(|| (step.outputs[0], value.clone())),
                    );
                    pending.push((before, value.clone()));
                }
            }
        }
        events
    }

    /// Events declare no outputs. So if a file that a step read is gone, those before it run again.
    pub fn force_events_for_missing_files(&mut self) {
        if !self.graph.rules.iter().any(Rule::is_event) {
            return;
        }
        let misses = self.order.iter().filter_map(|&id| {
            let [_, _, mut discovered] = self
                .log
                .parts(self.log.entries.get(&self.graph.steps[id].outputs[0])?);
            let is_gone = |&(file, digest): &Version| {
                digest != Digest::MISSING
                    && self.files.last_seen(file).stamp == Stamp::MISSING
                    && self.producers.of(file).is_none()
            };
            Some((id, discovered.find(is_gone)?.0))
        });
        for (event, file) in self.events_before(misses.collect()) {
            self.forced
                .insert(event, Reason::MayRestore(self.files.path(file).to_owned()));
        }
    }

    /// Empty unless the step is shared and has a precompiled header, which must be up to date.
    pub fn precompiled_sources(&self, id: StepId) -> crate::stages::Precompiled {
        let graph = self.graph;
        let header = graph[graph.steps[id].rule]
            .precompiled
            .filter(|_| graph.is_portable);
        let parts = header
            .and_then(|header| self.log.entries.get(&header))
            .map(|entry| self.log.parts(entry));
        let read = parts
            .into_iter()
            .flat_map(|[_, inputs, discovered]| inputs.chain(discovered));
        read.filter(|(file, _)| !graph.programs.contains(file))
            .map(|(file, digest)| (self.files.path(file).to_owned(), digest))
            .collect()
    }

    /// Why the step has to run, given the disk as it is now.
    pub fn reason(&mut self, id: StepId) -> Option<Reason> {
        let (graph, step) = (self.graph, &self.graph.steps[id]);
        if graph[step.rule].kind == RuleKind::Alias {
            return None;
        }
        if let Some(reason) = self.forced.get(&step.outputs[0]) {
            return Some(reason.clone());
        }
        let Some(entry) = self.log.entries.get(&step.outputs[0]) else {
            return Some(Reason::NeverBuilt);
        };
        if entry.signature != self.signatures[id] {
            return Some(Reason::CommandChanged);
        }
        let [outputs, inputs, discovered] = self.log.parts(entry);
        let file = |(file, _): Version| file;
        if !outputs.clone().map(file).eq(step.outputs.iter().copied())
            || !inputs.clone().map(file).eq(graph.inputs_of(step))
        {
            return Some(Reason::InputsDiffer);
        }
        let aspect = aspect_for(&graph[step.rule]);
        let read = inputs.chain(discovered).map(|version| (version, aspect));
        let mut all = read.chain(outputs.map(|version| (version, Aspect::Content)));
        let differs = |&((file, then), aspect): &(Version, Aspect)| {
            then == Digest::UNTRUSTED || self.files.digest(file, aspect) != then
        };
        let Some(((changed, then), aspect)) = all.find(differs) else {
            return entry.is_unfinished.then_some(Reason::Unfinished);
        };
        let (path, now) = (
            self.files.path(changed).to_owned(),
            self.files.last_seen(changed),
        );
        Some(match (then, now.digest(aspect)) {
            (Digest::UNTRUSTED, _) => Reason::ChangedMeanwhile(path),
            (_, Digest::MISSING) => Reason::Missing(path),
            (Digest::MISSING, _) => Reason::NowExists(path),
            (_, digest) if digest != now.digest(Aspect::Content) => Reason::InterfaceChanged(path),
            _ => Reason::Changed(path),
        })
    }

    /// The steps that are stale, or that read what a stale step makes.
    pub fn forecast(&mut self) -> Vec<(StepId, Reason)> {
        let mut will_change = vec![false; self.files.len()];
        let mut expected = Vec::new();
        for index in 0..self.order.len() {
            let id = self.order[index];
            let step = &self.graph.steps[id];
            let reason = self.reason(id).or_else(|| {
                let entry = self.log.entries.get(&step.outputs[0]);
                let [_, inputs, discovered] =
                    self.log.parts(entry.filter(|_| !expected.is_empty())?);
                let mut read = inputs.chain(discovered);
                let (file, _) = read.find(|(file, _)| will_change[file.0 as usize])?;
                Some(Reason::WillChange(self.files.path(file).to_owned()))
            });
            if let Some(reason) = reason {
                (step.outputs.iter()).for_each(|file| will_change[file.0 as usize] = true);
                expected.push((id, reason));
            }
        }
        expected
    }

    /// Removes what this input and configuration once made and no longer makes, as a clean build
    /// would not have it. A file that anything else has touched since is left alone.
    pub fn remove_abandoned_outputs(&mut self) -> Result<()> {
        let is_abandoned = |file: FileId| self.producers.of(file).is_none();
        let (mut files, mut entries) = (Vec::new(), Vec::new());
        for (&first, entry) in self
            .log
            .entries
            .iter()
            .filter(|(_, e)| e.owner == self.owner)
        {
            let [outputs, ..] = self.log.parts(entry);
            files.extend(outputs.filter(|&(file, _)| is_abandoned(file)));
            entries.extend(is_abandoned(first).then_some(first));
        }
        // All are looked at first: a link counts as its target, which may go before it.
        files.retain(|&(file, then)| {
            then != Digest::MISSING
                && (self.files.digest(file, Aspect::Content) == then
                    || self.files.stamp(file).0 == then.0)
        });
        let directory = &self.graph.directory;
        for (file, _) in files {
            let path = paths::resolve(directory, self.files.path(file));
            // Only directories that xcpp made are tidied, and those have relative paths.
            let is_own = !paths::is_absolute(self.files.path(file));
            let boundary = if is_own {
                directory.parent()
            } else {
                path.parent()
            };
            self.graph
                .by_products_of(path.as_str())
                .for_each(|other| _ = std::fs::remove_file(other));
            remove_file_and_empty_parents(&path, boundary.unwrap_or(directory))?;
            self.files.set_stamp(file, Stamp::MISSING);
        }
        (entries.into_iter()).try_for_each(|first| self.log.forget(first, &self.files))
    }
}
