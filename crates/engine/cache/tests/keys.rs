//! Two actions have one key only if they are the same.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::{BTreeMap, BTreeSet};
use xcpp_cache::{Action, Digest, Input};

/// Few and short, so that two often differ only in where a word ends or in which field holds it.
type Parts = (
    Vec<String>,
    BTreeMap<String, String>,
    BTreeMap<String, (bool, bool)>,
    BTreeSet<String>,
    BTreeSet<String>,
);

fn parts() -> impl Strategy<Value = Parts> {
    use prop::collection::{btree_map, btree_set, vec};
    (
        vec("a{0,2}", 0..3),
        btree_map("a", "a?", 0..2),
        btree_map(r"(/|\.\./|a/\.\./)?a", any::<(bool, bool)>(), 0..2),
        btree_set("a", 0..2),
        btree_set("a", 0..2),
    )
}

fn key((arguments, environment, inputs, outputs, conditions): Parts) -> Digest {
    let input = |(path, (byte, is_executable)): (String, (bool, bool))| {
        (
            path,
            Input {
                digest: Digest::of(&[byte.into()]),
                is_executable,
            },
        )
    };
    Action {
        arguments,
        environment,
        inputs: inputs.into_iter().map(input).collect(),
        outputs,
        conditions,
        ..Action::default()
    }
    .key()
    .digest
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn distinct_actions_have_distinct_keys(all in prop::collection::vec(parts(), 400)) {
        let keys = BTreeSet::from_iter(all.iter().cloned().map(key));
        prop_assert_eq!(keys.len(), BTreeSet::from_iter(all).len());
    }
}

#[test]
fn only_paths_below_the_artefacts_folder_can_be_sent() {
    assert_eq!(
        [
            "a/../b.h",
            "../export/a.so",
            "../../a.h",
            "a/../../../build/a.h",
            "/usr/a.h",
            "C:/a.h"
        ]
        .map(Action::can_send),
        [true, true, false, false, false, false]
    );
}
