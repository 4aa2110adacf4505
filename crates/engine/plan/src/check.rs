//! Refuses a graph that cannot be built.

use crate::planner::Planner;
use xcpp_graph::{FileId, Producers, StepId};
use xcpp_source::{Diagnostic, Place, Result};

impl Planner<'_> {
    pub fn check(&self) -> Result<()> {
        let graph = &self.graph;
        let producers = Producers::new(graph).map_err(|(file, first, second)| {
            let mut error = Diagnostic::error(format!("two steps make `{}`", &graph[file]));
            error.place = self.origin(second).cloned();
            match self.origin(first) {
                Some(place) => error.note_at("the other comes from here", place),
                None => error,
            }
        })?;
        if self.resolved.view.generated.is_empty() {
            // Projects are free of cycles, and only custom steps add edges of their own.
            return Ok(());
        }
        let everything = (0..graph.files.len() as u32).map(FileId);
        producers
            .order(graph, everything)
            .map(drop)
            .map_err(|cycle| {
                let steps = cycle.iter().chain(cycle.first());
                let files: Vec<_> = steps
                    .map(|&step| &graph[graph.steps[step].outputs[0]])
                    .collect();
                let message = format!("files are made from each other: {}", files.join(" -> "));
                let mut error = Diagnostic::error(message);
                error.place = self.origin(cycle[0]).cloned();
                error
            })
    }

    fn origin(&self, step: StepId) -> Option<&Place> {
        let after = self.origins.partition_point(|(first, _)| *first <= step);
        Some(self.origins[after.checked_sub(1)?].1)
    }
}
