//! Which step makes which file, and the order in which steps can run.

use crate::{FileId, Graph, StepId};

pub struct Producers(Vec<Option<u32>>);

impl Producers {
    /// The error is a file that two steps make, and those steps.
    pub fn new(graph: &Graph) -> Result<Self, (FileId, StepId, StepId)> {
        let mut producers = vec![None; graph.files.len()];
        for (id, step) in graph.steps.iter().enumerate() {
            for &output in &step.outputs {
                if let Some(other) = producers[output.0 as usize].replace(id as u32) {
                    return Err((output, other as StepId, id));
                }
            }
        }
        Ok(Self(producers))
    }

    pub fn of(&self, file: FileId) -> Option<StepId> {
        self.0.get(file.0 as usize)?.map(|step| step as StepId)
    }

    /// The steps that `wanted` needs, each after those that it needs itself.
    /// The error is a cycle.
    pub fn order(
        &self,
        graph: &Graph,
        wanted: impl IntoIterator<Item = FileId>,
    ) -> Result<Vec<StepId>, Vec<StepId>> {
        let needs = |step: StepId| {
            let files = graph.prerequisites_of(&graph.steps[step]);
            files.filter_map(|file| self.of(file))
        };
        let starts = wanted.into_iter().filter_map(|file| self.of(file));
        xcpp_order::dependencies_first(graph.steps.len(), starts, needs).map_err(|cycle| cycle.0)
    }
}
