//! Nothing but time is lost to a bad server.

use crate::support::*;
use xcpp_test_server::{Fault, TestServer};
use xcpp_testkit::{Outcome, Sandbox};

const MODES: [&str; 2] = ["--remote-cache", "--remote-exec"];

/// Builds `two` against a server that has the fault, after `one` has filled it.
fn from_faulty_cache(sandbox: &Sandbox, fault: Fault, more: &str) -> (Outcome, TestServer) {
    let server = TestServer::start(None);
    let remote = format!("--remote-cache {}", server.url);
    sandbox.clean_build("one", &remote, "42");
    server.state().calls.clear();
    server.state().fault = fault;
    (
        sandbox.clean_build("two", &format!("{remote} {more}"), "42"),
        server,
    )
}

fn on_faulty_workers(sandbox: &Sandbox, fault: Fault, more: &str) -> (Outcome, TestServer) {
    let server = TestServer::start(None);
    server.state().fault = fault;
    (
        sandbox.clean_build("one", &format!("--remote-exec {} {more}", server.url), "42"),
        server,
    )
}

#[test]
fn absent() {
    // While this end of a connection holds the port, nobody can listen on it.
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let held = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    for mode in MODES {
        let built = checkouts().clean_build(
            "one",
            &format!("{mode} grpc://{}", held.local_addr().unwrap()),
            "42",
        );
        warns_once(built, "Connection refused");
    }
}

#[test]
fn silent() {
    for call in ["GetCapabilities", "GetActionResult", "BatchReadBlobs"] {
        let (built, server) =
            from_faulty_cache(&checkouts(), Fault::Silent(call), "--remote-timeout 0.3");
        warns_once(built, "no answer within 300ms").says(" 0 from a cache");
        assert!(server.state().count(call) <= 2);
    }
    warns_once(
        on_faulty_workers(
            &checkouts(),
            Fault::Silent("UpdateActionResult"),
            "--remote-timeout 0.3",
        )
        .0,
        "within",
    );
}

#[test]
fn an_action_never_starts_or_never_ends() {
    for fault in [Fault::HasNoWorker, Fault::Silent("Execute")] {
        warns_once(
            on_faulty_workers(&checkouts(), fault, "--remote-timeout 0.05").0,
            "within",
        )
        .says(" 0 run remotely");
    }
}

#[test]
fn unavailable_for_a_moment() {
    let (built, _) = from_faulty_cache(&checkouts(), Fault::Unavailable("GetActionResult", 2), "");
    built.says(ALL_CACHED).never_says("warning");
    on_faulty_workers(&checkouts(), Fault::Unavailable("Execute", 2), "")
        .0
        .says("2 run remotely")
        .never_says("warning");
}

#[test]
fn unavailable_for_good() {
    let (built, server) = from_faulty_cache(
        &checkouts(),
        Fault::Unavailable("GetActionResult", usize::MAX),
        "",
    );
    warns_once(built, "try again");
    // Three attempts for each of the two compiles, and none for later steps.
    assert!((3..=6).contains(&server.state().count("GetActionResult")));
}

#[test]
fn full() {
    let sandbox = checkouts();
    sandbox.edit("two/app/main.c", "return 0", "return 1 - 1");
    warns_once(
        from_faulty_cache(&sandbox, Fault::Full, "").0,
        "the disk is full",
    )
    .says("compile lib/twice.c (cached)");
    warns_once(
        on_faulty_workers(&sandbox, Fault::Full, "").0,
        "the disk is full",
    )
    .says(" 0 run remotely");
}

#[test]
fn an_output_is_evicted_or_damaged() {
    let sandbox = checkouts();
    sandbox.write_both("app/large.c", &large_source(200, 0));
    for (fault, message) in [
        (Fault::EvictsOutputs, "no longer has a file"),
        (Fault::DamagesOutputs, "damaged"),
    ] {
        warns_once(from_faulty_cache(&sandbox, fault.clone(), "").0, message)
            .says(" 0 from a cache");
        warns_once(on_faulty_workers(&sandbox, fault, "").0, message).says(" 0 run remotely");
    }
}

#[test]
fn evicted_inputs_are_sent_again() {
    on_faulty_workers(
        &checkouts(),
        Fault::EvictsInputsOnce,
        "-j1 --remote-read-only",
    )
    .0
    .says("2 run remotely")
    .never_says("warning");
}

#[test]
fn broken_streams_are_taken_up_again() {
    let sandbox = checkouts();
    sandbox.write_both("app/large.c", &large_source(200, 0));
    let (built, server) = on_faulty_workers(&sandbox, Fault::BreaksStreams, "");
    built.says("3 run remotely").never_says("warning");
    let state = server.state();
    assert_eq!(
        (
            state.executed.len(),
            state.count("WaitExecution"),
            state.count("Read")
        ),
        (3, 3, 2)
    );
}

#[test]
fn an_answer_writes_only_what_the_step_declared() {
    let sandbox = checkouts();
    for path in [
        "../../stray".to_owned(),
        sandbox.path("two/stray").into(),
        "source/app/main.c".to_owned(),
    ] {
        for fault in [Fault::AddsOutput(path.clone()), Fault::RenamesOutput(path)] {
            warns_once(
                from_faulty_cache(&sandbox, fault.clone(), "").0,
                "other files than the step's outputs",
            )
            .says(" 0 from a cache");
            warns_once(
                on_faulty_workers(&sandbox, fault, "").0,
                "other files than the step's outputs",
            )
            .says(" 0 run remotely");
        }
    }
    assert!(!sandbox.exists("one/stray") && !sandbox.exists("two/stray"));
}

#[test]
fn a_compile_fails_only_on_the_workers() {
    let (built, _) = on_faulty_workers(&checkouts(), Fault::FailsActions, "");
    warns_once(built, "fails on a worker, but not here").never_says("the worker is broken");
}
