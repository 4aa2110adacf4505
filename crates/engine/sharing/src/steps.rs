//! What all the steps of one build have in common.

use crate::files::{Files, Memo};
use crate::report::{Miss, add_reports};
use crate::rivals::Rivals;
use crate::{Origin, Report, Sharing, lock};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use xcpp_graph::{Graph, Shareable, Step};
use xcpp_reads::{Ask, Driver, Reads, Scans, ToolParts};

/// A step whose outputs are in place, although it did not run here.
pub struct Done {
    pub reads: Reads,
    pub printed: String,
    pub origin: Origin,
}

/// Any number of threads may work on different steps. Each method is given a time from before the
/// step's files were first looked at, and trusts no file that has changed since.
pub struct SharedSteps<'a> {
    pub(crate) sharing: &'a Sharing,
    pub(crate) graph: &'a Graph,
    pub(crate) scans: &'a Scans,
    pub(crate) files: Files<'a>,
    pub(crate) rivals: Rivals,
    pub(crate) behind_wrappers: Memo<String, Arc<[String]>>,
    /// The line of `cksum` for each file of this machine that a worker must have too.
    pub(crate) checksums: Mutex<FxHashMap<String, String>>,
    /// The first outputs of those steps.
    pub(crate) failed_on_workers: Mutex<rustc_hash::FxHashSet<xcpp_graph::FileId>>,
    parts: Memo<Driver, Option<Arc<ToolParts>>>,
    reports: Mutex<BTreeMap<String, Report>>,
}

impl<'a> SharedSteps<'a> {
    pub fn new(sharing: &'a Sharing, graph: &'a Graph, scans: &'a Scans) -> Self {
        Self {
            sharing,
            graph,
            scans,
            files: Files::new(graph),
            rivals: Rivals::default(),
            behind_wrappers: Memo::default(),
            checksums: Mutex::default(),
            failed_on_workers: Mutex::default(),
            parts: Memo::default(),
            reports: Mutex::default(),
        }
    }

    /// Whether it is of a kind that is worth a lookup.
    pub fn may_share(&self, step: &Step) -> bool {
        self.graph[step.rule].shareable != Shareable::No
    }

    pub(crate) fn report(&self, step: &Step, change: impl FnOnce(&mut Report)) {
        change(
            lock(&self.reports)
                .entry(self.graph[step.outputs[0]].to_owned())
                .or_default(),
        );
    }

    /// Asks the driver, once for all the commands that it would answer alike.
    pub(crate) fn parts_of(&self, driver: Driver, ask: Ask) -> Result<Arc<ToolParts>, Miss> {
        let parts = self.parts.get(driver.clone(), || {
            let mut parts = driver.parts(ask)?;
            let paths =
                Vec::from_iter(parts.programs.iter().map(|name| self.path_of_program(name)));
            parts.programs.extend(
                paths
                    .iter()
                    .flat_map(|path| xcpp_reads::own_libraries(path, ask)),
            );
            Some(Arc::new(parts))
        });
        parts.ok_or_else(|| {
            Miss::Unshareable("its compiler does not say which programs it runs".to_owned())
        })
    }

    pub(crate) fn path_of_program(&self, name: &str) -> String {
        (!name.contains('/'))
            .then(|| self.files.program(name))
            .flatten()
            .unwrap_or_else(|| name.to_owned())
    }

    /// Keeps what later runs can use.
    pub fn finish(&self) {
        self.files.keep_large();
        add_reports(
            &self.graph.directory,
            std::mem::take(&mut lock(&self.reports)),
        );
    }
}
