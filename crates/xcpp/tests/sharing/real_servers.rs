//! Servers that others wrote: buildbox-casd, and BuildGrid.

use crate::support::*;
use xcpp_testkit::{Background, Sandbox, repository, sandbox, wait_until};

/// Its workers see this machine's system, and then `more`, as `OURS:THEIRS`.
fn casd(sandbox: &Sandbox, more: &[String]) -> (Background, String) {
    let tools = repository().join("target/test-tools/buildbox");
    let system = [
        "/usr:/usr",
        "/usr/lib:/lib",
        "/usr/lib64:/lib64",
        "/usr/bin:/bin",
        "/etc/alternatives:/etc/alternatives",
    ];
    let command = |port| {
        let mut command = sandbox.command_line(&format!("{tools}/buildbox-casd --bind 127.0.0.1:{port} --buildbox-run {tools}/buildbox-run --jobs 2 --cache-failures=false"));
        let mounts = system.into_iter().chain(more.iter().map(String::as_str));
        command
            .args(mounts.map(|mount| format!("--runner-arg=--ro-bind-mount={mount}")))
            .arg(sandbox.path("casd"));
        command
    };
    std::fs::create_dir_all(sandbox.path("casd")).unwrap();
    let (server, port) = sandbox.serve(command, "casd.log");
    // The other tests may keep the machine very busy.
    (
        server,
        format!("--remote-exec grpc://127.0.0.1:{port} --remote-timeout 120"),
    )
}

#[test]
#[ignore = "needs buildbox-casd, bubblewrap and googletest"]
fn googletest_over_two_roots_is_compiled_remotely_and_a_second_checkout_runs_no_compiler() {
    let sandbox = sandbox!();
    sandbox.script(
        "tools/c++",
        "[ -z \"$RUNS\" ] || echo \"$@\" >>$RUNS\nexec g++ \"$@\"",
    );
    let tools = sandbox.path("tools");
    let (_server, remote) = casd(&sandbox, &[format!("{tools}:{tools}")]);
    let test = |checkout: &str| {
        sandbox.copy_directory(
            repository().join("examples/googletest"),
            &format!("{checkout}/overlay"),
        );
        sandbox.copy_directory("/usr/src/googletest", &format!("{checkout}/vendor"));
        let line = format!(
            "RUNS={}.runs CXX={tools}/c++ xcpp test GoogleTest.xcws --root overlay --root vendor {remote}",
            sandbox.path(checkout)
        );
        sandbox
            .run_in(checkout, &line)
            .succeeds()
            .says("tests: 4 passed")
            .never_says("the server")
    };
    let compiled = test("one").compiled();
    assert!(
        compiled.len() > 10 && compiled.iter().all(|source| source.ends_with("(remote)")),
        "{compiled:?}"
    );
    assert!(!sandbox.read("one.runs").contains(" -c "));
    test("far/away").says(" 0 run remotely");
    assert!(
        !sandbox.exists("far/away.runs"),
        "{}",
        sandbox.read("far/away.runs")
    );
}

#[test]
#[ignore = "needs buildbox-casd and bubblewrap"]
fn a_worker_with_another_compiler_or_other_headers_is_never_trusted() {
    let sandbox = checkouts();
    let cc1 = sandbox
        .run("gcc -print-prog-name=cc1")
        .stdout
        .trim()
        .to_owned();
    // Each would compile, and the first would even report the same version.
    sandbox.shell(&format!("cp {cc1} other-cc1; echo >>other-cc1; cp /usr/include/stdio.h other.h; echo '#define twice(x) 0; int unused(int)' >>other.h")).succeeds();
    for (theirs, ours, remote) in [
        ("other-cc1", &*cc1, " 0 run remotely"),
        ("other.h", "/usr/include/stdio.h", " 1 run remotely"),
    ] {
        let (_server, options) = casd(&sandbox, &[format!("{}:{ours}", sandbox.path(theirs))]);
        let built = sandbox.clean_build("one", &format!("{options} --remote-read-only"), "42");
        warns_once(built, &format!("a worker's `{ours}` differs from ours")).says(remote);
    }
}

#[test]
#[ignore = "needs buildbox-casd and bubblewrap"]
fn a_server_that_is_killed_midway_costs_one_warning() {
    let sandbox = checkouts();
    // On a worker, it never finishes the program's source.
    sandbox.script(
        "tools/cc",
        "case \"$HERE $*\" in ' '*main.c*) sleep 600; esac\nexec gcc \"$@\"",
    );
    let tools = sandbox.path("tools");
    let (server, remote) = casd(&sandbox, &[format!("{tools}:{tools}")]);
    let mut build = sandbox.start(
        &mut sandbox.command_line(&format!("HERE=yes CC={tools}/cc xcpp run one/app {remote}")),
        "log",
    );
    wait_until("a remote compile", || {
        build.has_ended() || sandbox.read("log").contains("twice.c (remote)")
    });
    server.kill();
    wait_until("the build", || build.has_ended());
    let log = sandbox.read("log");
    assert!(
        log.ends_with("1 run remotely\n42\n") && log.matches("warning").count() == 1,
        "{log}"
    );
}

#[test]
#[ignore = "needs BuildGrid"]
fn buildgrid_serves_as_a_cache() {
    let sandbox = checkouts();
    sandbox.write_both("lib/large.c", &large_source(5000, 0));
    let command = |port| {
        sandbox.write("grid.yml", format!(r#"
server: [!channel {{address: "127.0.0.1:{port}", insecure-mode: true}}]
authorization: {{method: none}}
monitoring: {{enabled: false}}
storages: [!lru-storage &s {{size: 256M}}]
caches: [!lru-action-cache &c {{storage: *s, max-cached-refs: 9999}}]
instances: [{{name: main, services: [!action-cache {{cache: *c}}, !cas {{storage: *s}}, !bytestream {{storage: *s}}]}}]
"#));
        let home = repository().join("target/test-tools/buildgrid");
        sandbox.command_line(&format!(
            "HOME={} PYTHONPATH={home} {home}/bin/bgd server start grid.yml",
            sandbox.root()
        ))
    };
    let (_server, port) = sandbox.serve(command, "grid.log");
    let remote = format!(
        "--remote-cache grpc://127.0.0.1:{port} --remote-instance main --remote-timeout 120"
    );
    sandbox
        .clean_build("one", &remote, "42")
        .never_says("warning");
    sandbox
        .clean_build("two", &remote, "42")
        .says("5 from a cache")
        .never_says("warning");
    // It has no workers.
    sandbox.edit("two/lib/twice.c", "2 *", "3 *");
    warns_once(
        sandbox.clean_build("two", &remote.replace("-cache", "-exec"), "63"),
        "does not offer to run actions",
    );
}
