//! Makes Ninja and Make allow for what events do.
//!
//! An event does not declare the files that it writes. The executor looks at the disk again after
//! each one, but these tools decide before they start. So whatever is compiled after an event is
//! made to depend on it.

use rustc_hash::FxHashMap;
use xcpp_graph::{Discovery, FileId, Graph, RuleKind};

pub fn depend_on_events(graph: &mut Graph) {
    // For an event's stamp, itself; for an alias, the stamps among what it stands for.
    let mut stamps: FxHashMap<FileId, Vec<FileId>> = FxHashMap::default();
    let behind = |stamps: &FxHashMap<_, Vec<_>>, files: &[FileId]| {
        let mut found: Vec<FileId> = files
            .iter()
            .flat_map(|file| stamps.get(file))
            .flatten()
            .copied()
            .collect();
        found.sort_unstable();
        found.dedup();
        found
    };
    // An alias is always added after the steps that it stands for.
    for step in &graph.steps {
        let rule = &graph[step.rule];
        if rule.is_event() {
            stamps.insert(step.outputs[0], vec![step.outputs[0]]);
        } else if rule.kind == RuleKind::Alias && !stamps.is_empty() {
            stamps.insert(step.outputs[0], behind(&stamps, &step.inputs));
        }
    }
    for rule in graph
        .rules
        .iter_mut()
        .filter(|rule| rule.discovery != Discovery::None && rule.kind != RuleKind::Script)
    {
        rule.inputs.extend(behind(&stamps, &rule.after));
    }
}
