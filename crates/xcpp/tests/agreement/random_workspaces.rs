//! Random workspaces in all three languages. `XCPP_SEEDS=FIRST..END` tries others.

use crate::ways::Way;
use crate::workspace::Workspace;
use std::ops::Range;
use xcpp_testkit::sandbox;

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("XCPP_SEEDS") else {
        return usual;
    };
    let (first, end) = range.split_once("..").expect("FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

fn check(seed: u64, ways: &[Way]) {
    let (workspace, sandbox) = (Workspace::random(seed), sandbox!());
    println!("seed {seed}: {workspace:?}");
    workspace.write(&sandbox);
    let projects = workspace.direct_projects();
    let projects = Vec::from_iter(projects.iter().map(String::as_str));
    for way in ways {
        way.run(&sandbox, &projects)
            .prints(&workspace.expected_output());
    }
}

#[test]
fn the_program_is_right_from_sources_and_from_an_export() {
    seeds(100..103).for_each(|seed| check(seed, &[Way::Direct, Way::ExportAsRoot]));
}

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn the_program_is_right_in_every_way() {
    seeds(0..6).for_each(|seed| check(seed, &Way::ALL));
}
