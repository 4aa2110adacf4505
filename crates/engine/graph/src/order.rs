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
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let mut states = vec![State::New; graph.steps.len()];
        let mut order = Vec::new();
        let needs = |step: StepId| graph.prerequisites_of(&graph.steps[step]);
        let mut stack = Vec::new();
        for start in wanted.into_iter().flat_map(|file| self.of(file)) {
            if states[start] == State::New {
                stack.push((start, needs(start)));
            }
            while let Some((current, remaining)) = stack.last_mut() {
                states[*current] = State::Open;
                let mut needed = remaining.flat_map(|file| self.of(file));
                match needed.find(|&next| states[next] != State::Done) {
                    Some(next) if states[next] == State::Open => {
                        let open = stack.iter().map(|(step, _)| *step);
                        return Err(open.skip_while(|&step| step != next).collect());
                    }
                    Some(next) => stack.push((next, needs(next))),
                    None => {
                        states[*current] = State::Done;
                        order.push(*current);
                        stack.pop();
                    }
                }
            }
        }
        Ok(order)
    }
}
