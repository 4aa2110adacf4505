#![no_main]

use xcpp_graph::{Discovery, Graph, Rule, RuleKind};
use xcpp_tree::write_if_changed;

/// Random bytes never have the right checksum, so each line gets one and becomes a frame.
fn framed(data: &[u8]) -> Vec<u8> {
    let mut log = b"xcpp log 2\n".to_vec();
    let mut lines = data.split(|&byte| byte == b'\n');
    let torn_end = lines.next_back().unwrap_or_default();
    for payload in lines {
        log.extend((payload.len() as u32).to_le_bytes());
        log.extend((xxhash_rust::xxh3::xxh3_64(payload) as u32).to_le_bytes());
        log.extend(payload);
    }
    log.extend(torn_end);
    log
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut graph = Graph {
        directory: xcpp_fuzz::tree_with("c", b"").roots()[0].clone(),
        ..Graph::default()
    };
    write_if_changed(&graph.directory.join(".xcpp/log"), &framed(data)).unwrap();
    let (source, object) = (graph.file("c"), graph.file("o"));
    let rule = graph.add_rule(Rule {
        discovery: Discovery::Depfile,
        search_path: vec!["app".to_owned(), ".".to_owned()],
        ..Rule::new(RuleKind::Compile, "compile", Vec::new())
    });
    graph.add_step(rule, "c", vec![source], vec![object]);
    // Whatever the log says, a missing object is to be built.
    assert_eq!(xcpp_executor::forecast(&graph, &[object]).unwrap().len(), 1);
});
