//! The directory of `--cache`.

use crate::support::*;
use xcpp_testkit::Sandbox;

fn stored(sandbox: &Sandbox, ending: &str) -> Vec<(String, Vec<u8>)> {
    let files = sandbox.snapshot("cache").into_iter();
    files.filter(|(path, _)| path.ends_with(ending)).collect()
}

#[test]
fn damaged_files_give_one_warning_and_are_replaced() {
    type Damage = fn(&mut Vec<u8>);
    let damages: [Damage; 3] = [
        |bytes| *bytes.last_mut().unwrap() ^= 1,
        |bytes| bytes.truncate(3),
        |bytes| bytes.push(0),
    ];
    let sandbox = checkouts();
    sandbox.clean_build("one", CACHE, "42");
    for (ending, damage) in [".blob", ".entry"]
        .into_iter()
        .flat_map(|ending| damages.map(|damage| (ending, damage)))
    {
        for (path, mut bytes) in stored(&sandbox, ending) {
            damage(&mut bytes);
            sandbox.write(&format!("cache/{path}"), bytes);
        }
        warns_once(sandbox.clean_build("two", CACHE, "42"), "damaged").says(" 0 from a cache");
        sandbox
            .clean_build("two", CACHE, "42")
            .says(ALL_CACHED)
            .never_says("warning");
    }
}

#[test]
fn an_evicted_blob_is_only_a_miss() {
    let sandbox = checkouts();
    sandbox.clean_build("one", CACHE, "42");
    stored(&sandbox, ".blob")
        .iter()
        .for_each(|(path, _)| _ = sandbox.remove(&format!("cache/{path}")));
    sandbox
        .clean_build("two", CACHE, "42")
        .says(" 0 from a cache")
        .never_says("warning");
    sandbox
        .xcpp("two", "explain app app/main.c")
        .says("evicted");
}

#[test]
fn a_directory_that_cannot_be_used_gives_one_warning() {
    let sandbox = checkouts();
    sandbox.write("cache", "a file");
    warns_once(sandbox.clean_build("one", CACHE, "42"), "the cache `");
    assert_eq!(sandbox.read("cache"), "a file");
}

#[test]
fn it_keeps_to_its_limit_and_drops_what_was_used_longest_ago() {
    let sandbox = checkouts();
    sandbox.write("cache/mine", vec![0; 2 << 20]);
    let build = |seed: usize| {
        sandbox.wait_for_clock_tick();
        sandbox.write("one/app/large.c", large_source(100, seed));
        let compiled = sandbox
            .clean_build("one", &format!("{CACHE} --cache-size 1M"), "42")
            .compiled();
        let size: usize = sandbox
            .snapshot("cache/xcpp-1")
            .values()
            .map(Vec::len)
            .sum();
        assert!(size <= 1 << 20, "{size}");
        compiled.contains(&"app/large.c (cached)".to_owned())
    };
    assert!(!build(0));
    for seed in 1..8 {
        assert!(!build(seed) && build(0), "{seed}");
    }
    assert!(!build(1));
    assert!(sandbox.exists("cache/mine"));
}

#[test]
fn builds_can_share_it_at_once_while_it_evicts() {
    let sandbox = checkouts();
    (0..6).for_each(|seed| {
        sandbox.write_both(&format!("lib/large{seed}.c"), &large_source(20, seed))
    });
    let one = "xcpp run $checkout/app -o out-$checkout-$round --cache cache --cache-size 200K >$checkout-$round.txt &";
    let all = sandbox.shell(&format!(
        "for round in 1 2 3; do for checkout in one two; do {one} done; done; wait; cat *.txt"
    ));
    all.prints(&"42\n".repeat(6)).never_says("warning");
}

#[test]
fn a_cache_inside_the_checkout_is_no_part_of_the_tree() {
    let sandbox = checkouts();
    sandbox.clean_build("one", "--cache kept", "42");
    sandbox
        .clean_build("one", "--cache kept", "42")
        .says(ALL_CACHED);
    assert!(sandbox.snapshot("one/out/build/source/kept").is_empty());
}

#[test]
fn bad_options_are_errors() {
    let sandbox = checkouts();
    for (options, message) in [
        ("--cache c --cache-size lots", "`lots` is not a size"),
        (
            "--remote-cache http://127.0.0.1:1",
            "must start with `grpc://` or `grpcs://`",
        ),
        ("--remote-exec grpc://127.0.0.1:1/main", "--remote-instance"),
        ("--remote-exec grpc://127.0.0.1:port", "must have a host"),
        (
            "--remote-exec grpc://me:secret@127.0.0.1:1",
            "cannot hold a user or a password",
        ),
        (
            "--remote-cache grpc://127.0.0.1:1 --remote-header secret",
            "line 1 of `--remote-header` is not a header",
        ),
        (
            "--remote-cache grpc://127.0.0.1:1 --remote-timeout 0",
            "not a time limit",
        ),
        (
            "--remote-exec grpc://127.0.0.1:1 --remote-platform big",
            "not a platform property",
        ),
        (
            "--remote-cache grpcs://127.0.0.1:1 --remote-ca none.pem",
            "none.pem",
        ),
    ] {
        sandbox
            .xcpp("one", &format!("build app {options}"))
            .fails()
            .says(message)
            .never_says("secret");
    }
    sandbox.write(
        "one/site.xcpp",
        "workspace = \"app/app.xcpj\"\ncacheSize = \"lots\"",
    );
    sandbox
        .xcpp("one", "build site.xcpp")
        .fails()
        .says("site.xcpp:2:");
}
