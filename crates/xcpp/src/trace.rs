//! A build's timeline in the Trace Event format, which Perfetto and `chrome://tracing` open.

use camino::Utf8Path;
use serde_json::{Value, json};
use std::time::Instant;
use xcpp_executor::Reason;
use xcpp_graph::{Graph, StepId};
use xcpp_source::Result;

struct Running {
    step: StepId,
    started: Instant,
    reason: String,
}

pub struct Trace {
    origin: Instant,
    /// One row of the timeline each. A step takes the first that is free.
    lanes: Vec<Option<Running>>,
    events: Vec<Value>,
}

impl Trace {
    pub fn new() -> Self {
        Self {
            origin: Instant::now(),
            lanes: Vec::new(),
            events: Vec::new(),
        }
    }

    pub fn start(&mut self, step: StepId, reason: &Reason) {
        let running = Some(Running {
            step,
            started: Instant::now(),
            reason: reason.to_string(),
        });
        match self.lanes.iter_mut().find(|lane| lane.is_none()) {
            Some(free) => *free = running,
            None => self.lanes.push(running),
        }
    }

    pub fn finish(&mut self, step: StepId, graph: &Graph) {
        let mut lanes = self.lanes.iter_mut().enumerate();
        let found = lanes.find_map(|(lane, slot)| Some((lane, slot.take_if(|r| r.step == step)?)));
        let step = &graph.steps[step];
        self.events.extend(found.map(|(lane, running)| {
            json!({
                "name": graph.description(step), "cat": graph[step.rule].verb,
                "ph": "X", "pid": 1, "tid": lane + 1,
                "ts": (running.started - self.origin).as_micros() as u64,
                "dur": running.started.elapsed().as_micros() as u64,
                "args": {"reason": running.reason},
            })
        }));
    }

    pub fn write(&self, path: &Utf8Path) -> Result<()> {
        let text = json!({"traceEvents": self.events, "displayTimeUnit": "ms"}).to_string();
        xcpp_tree::write_if_changed(path, text.as_bytes()).map(drop)
    }
}
