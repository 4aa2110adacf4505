//! How long steps will take, from the times in the log.

use crate::staleness::State;
use std::time::Duration;
use xcpp_graph::StepId;

/// For ordering steps that have never run.
const USUAL_MILLISECONDS: u64 = 200;
/// So many new steps have to finish before their mean says anything.
const ENOUGH_SAMPLES: u64 = 5;

#[derive(Default)]
struct Sum {
    steps: u64,
    milliseconds: u64,
}

#[derive(Default)]
pub struct Estimate {
    /// By step.
    last_time: Vec<Option<u32>>,
    is_pending: Vec<bool>,
    pending_known: Sum,
    pending_new: u64,
    finished_new: Sum,
}

impl Estimate {
    pub fn new(state: &State) -> Self {
        let time =
            |step: &xcpp_graph::Step| Some(state.log.entries.get(&step.outputs[0])?.milliseconds);
        Self {
            last_time: state.graph.steps.iter().map(time).collect(),
            is_pending: vec![false; state.graph.steps.len()],
            ..Self::default()
        }
    }

    pub fn set_pending(&mut self, step: StepId, is_pending: bool) {
        if std::mem::replace(&mut self.is_pending[step], is_pending) == is_pending {
            return;
        }
        let change = |total: &mut u64, amount| {
            *total = if is_pending {
                *total + amount
            } else {
                *total - amount
            }
        };
        if let Some(time) = self.last_time[step] {
            change(&mut self.pending_known.steps, 1);
            change(&mut self.pending_known.milliseconds, time.into());
        } else {
            change(&mut self.pending_new, 1);
        }
    }

    pub fn finish(&mut self, step: StepId, time: Duration) {
        self.set_pending(step, false);
        if self.last_time[step].is_none() {
            self.finished_new.steps += 1;
            self.finished_new.milliseconds += time.as_millis() as u64;
        }
    }

    /// For each step, the time from its start to the end of the longest chain that waits for it.
    pub fn chains(&self, order: &[StepId], dependents: &[Vec<StepId>]) -> Vec<u64> {
        let usual = self
            .pending_known
            .milliseconds
            .checked_div(self.pending_known.steps)
            .unwrap_or(USUAL_MILLISECONDS);
        let mut chains = vec![0; dependents.len()];
        for &step in order.iter().rev() {
            let own =
                self.is_pending[step].then(|| self.last_time[step].map_or(usual, u64::from).max(1));
            chains[step] = own.unwrap_or(0)
                + dependents[step]
                    .iter()
                    .map(|&later| chains[later])
                    .max()
                    .unwrap_or(0);
        }
        chains
    }

    /// With this many steps at once. `None` while too little is known.
    pub fn remaining(&self, jobs: usize) -> Option<Duration> {
        let (known, finished) = (&self.pending_known, &self.finished_new);
        let for_new = match self.pending_new {
            0 => 0,
            count if finished.steps >= ENOUGH_SAMPLES => {
                count * finished.milliseconds / finished.steps
            }
            count if known.steps >= count => count * known.milliseconds / known.steps,
            _ => return None,
        };
        let at_once = (known.steps + self.pending_new).min(jobs as u64).max(1);
        Some(Duration::from_millis(
            (known.milliseconds + for_new) / at_once,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_log_and_then_the_new_steps() {
        let last_time = [vec![Some(3000), Some(1000)], vec![None; 9]].concat();
        let mut estimate = Estimate {
            is_pending: vec![false; last_time.len()],
            last_time,
            ..Estimate::default()
        };
        (0..2).for_each(|step| estimate.set_pending(step, true));
        assert_eq!(estimate.remaining(8), Some(Duration::from_secs(2)));
        (2..11).for_each(|step| estimate.set_pending(step, true));
        assert_eq!(estimate.remaining(2), None);
        (2..7).for_each(|step| estimate.finish(step, Duration::from_millis(500)));
        assert_eq!(estimate.remaining(2), Some(Duration::from_secs(3)));
    }
}
