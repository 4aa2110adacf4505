//! The work that could start now, and how much of each kind may run at once.

use crate::Reason;
use crate::stages::Stage;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use xcpp_graph::StepId;

/// A lookup mostly waits for the network, so many run at once.
const LOOKUPS: usize = 256;
/// For each core. More would only wait for this machine to find their headers.
const REMOTE_JOBS_PER_CORE: usize = 16;

/// The step at the start of the longest chain comes first, and then the order of the build.
pub type Rank = (Reverse<u64>, usize);

/// What a piece of work takes up while it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Server,
    Worker,
    /// A core of this machine. These go before compiles: links and generators are what other steps wait for.
    Local,
    /// A core, which a launcher may find elsewhere.
    Compile,
}

impl Lane {
    const ALL: [Self; 4] = [Self::Server, Self::Worker, Self::Local, Self::Compile];

    pub fn takes_core(self) -> bool {
        matches!(self, Self::Local | Self::Compile)
    }
}

/// Who else does the compiles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Helpers {
    Nobody,
    Launcher,
    Workers,
}

pub struct Work {
    pub step: StepId,
    pub reason: Reason,
    pub stage: Stage,
}

#[derive(Default)]
pub struct Queues {
    /// The next three are indexed by lane.
    waiting: [BTreeMap<Rank, Work>; 4],
    running: [usize; 4],
    limits: [usize; 4],
    /// For the two lanes that take a core, together.
    limit_of_cores: usize,
    /// The most steps that have been worked on at once, apart from lookups.
    pub most_running: usize,
}

impl Queues {
    /// `jobs` is what the user asked for. With helpers, it counts the cores of other machines too.
    pub fn new(jobs: Option<usize>, has_jobserver: bool, helpers: Helpers) -> Self {
        let cores = xcpp_tree::cores();
        let jobs = jobs.unwrap_or(match helpers {
            Helpers::Workers => cores * REMOTE_JOBS_PER_CORE,
            _ if has_jobserver => usize::MAX,
            _ => cores + 2,
        });
        let (limit_of_cores, local) = match helpers {
            Helpers::Nobody => (jobs, jobs),
            Helpers::Launcher => (jobs, cores),
            Helpers::Workers => (jobs.min(cores), cores),
        };
        Self {
            limits: [LOOKUPS, jobs, local, jobs],
            limit_of_cores,
            ..Self::default()
        }
    }

    pub fn add(&mut self, lane: Lane, rank: Rank, work: Work) {
        self.waiting[lane as usize].insert(rank, work);
    }

    pub fn cores_in_use(&self) -> usize {
        self.running[Lane::Local as usize] + self.running[Lane::Compile as usize]
    }

    pub fn is_idle(&self) -> bool {
        self.running == [0; 4]
    }

    /// The first lane that has both work and room.
    pub fn startable(&self) -> Option<Lane> {
        Lane::ALL.into_iter().find(|&lane| {
            let has_room = self.running[lane as usize] < self.limits[lane as usize]
                && (!lane.takes_core() || self.cores_in_use() < self.limit_of_cores);
            has_room && !self.waiting[lane as usize].is_empty()
        })
    }

    pub fn start(&mut self, lane: Lane) -> Work {
        self.running[lane as usize] += 1;
        self.most_running = self
            .most_running
            .max(self.cores_in_use() + self.running[Lane::Worker as usize]);
        self.waiting[lane as usize]
            .pop_first()
            .expect("the lane is startable")
            .1
    }

    pub fn end(&mut self, lane: Lane) {
        self.running[lane as usize] -= 1;
    }
}
