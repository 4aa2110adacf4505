//! Runs one step for another build tool, which has no shell to do it with.

use crate::digest::{Digests, Kind};
use crate::job::Runner;
use crate::messages;
use xcpp_graph::Graph;
use xcpp_reads::Reads;

/// Runs the graph's first step. Gives what it read besides its inputs, or why it failed, and what it printed.
pub fn run_alone(graph: &Graph) -> (Result<Reads, String>, String) {
    let runner = Runner {
        graph,
        supervision: None,
        jobserver: None,
        color: false,
        kinds: vec![Kind::Source; graph.files.len()],
        digests: Digests::new(std::iter::empty()),
        scans: &Default::default(),
        shared: None,
        linker: Default::default(),
    };
    let (step, mut printed) = (&graph.steps[0], String::new());
    let reads = runner
        .prepare_outputs(step)
        .and_then(|()| runner.run_commands(step, &mut printed));
    (reads, messages::with_real_paths(graph, printed))
}
