//! Decides which steps have to run.

use crate::files::Files;
use crate::log::{Log, Version};
use rustc_hash::FxHashMap;
use std::fmt;
use xcpp_graph::{FileId, Graph, Producers, RuleKind, StepId};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Stamp, paths, remove_file_and_empty_parents};

/// Why a step runs. Paths are as its command spells them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    NeverBuilt,
    CommandChanged,
    InputsDiffer,
    Changed(String),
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
            Self::Missing(path) => write!(f, "`{path}` is missing"),
            Self::Appeared(path) => write!(f, "`{path}` is new, and may hide a file that it read"),
            Self::WillChange(path) => write!(f, "`{path}` will be rebuilt"),
        }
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
    /// For steps that were dropped from the log because of a new file, that file.
    pub appeared: FxHashMap<FileId, String>,
}

impl<'g> State<'g> {
    pub fn load(graph: &'g Graph, wanted: &[FileId], owner: &str) -> Result<Self> {
        let unsound = || Diagnostic::error("the steps of the build contradict each other");
        let producers = Producers::new(graph).map_err(|_| unsound())?;
        let order = producers.order(graph, wanted.iter().copied());
        let order = order.map_err(|_| unsound())?;
        let mut files = Files::new(graph);
        let log = Log::load(graph.directory.join(".xcpp/log"), &mut files);
        let outputs = order.iter().map(|&step| graph.steps[step].outputs[0]);
        let entries = outputs.flat_map(|output| log.entries.get(&output));
        let recorded = entries.flat_map(|entry| &entry.versions);
        let recorded = recorded.map(|&number| log.version(number).0);
        files.prefetch(recorded.chain(log.listings.keys().copied()));
        Ok(Self {
            graph,
            producers,
            order,
            signatures: graph.signatures(),
            files,
            log,
            owner: xxhash_rust::xxh3::xxh3_64(owner.as_bytes()) as u32,
            appeared: FxHashMap::default(),
        })
    }

    /// Why the step has to run, given the disk as it is now.
    pub fn reason(&mut self, id: StepId) -> Option<Reason> {
        let (graph, step) = (self.graph, &self.graph.steps[id]);
        if graph[step.rule].kind == RuleKind::Alias {
            return None;
        }
        let Some(entry) = self.log.entries.get(&step.outputs[0]) else {
            let appeared = self.appeared.get(&step.outputs[0]);
            return Some(appeared.map_or(Reason::NeverBuilt, |new| Reason::Appeared(new.clone())));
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
        let mut all = inputs.chain(discovered).chain(outputs);
        let (changed, _) = all.find(|&(file, stamp)| self.files.stamp(file) != stamp)?;
        let path = self.files.path(changed).to_owned();
        Some(match self.files.stamp(changed) {
            Stamp::MISSING => Reason::Missing(path),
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
        // All stamps are taken first: a link has the stamp of its target, which may go before it.
        files.retain(|&(file, stamp)| stamp != Stamp::MISSING && self.files.stamp(file) == stamp);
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
            remove_file_and_empty_parents(&path, boundary.unwrap_or(directory))?;
            self.files.set_stamp(file, Stamp::MISSING);
        }
        (entries.into_iter()).try_for_each(|first| self.log.forget(first, &self.files))
    }
}
