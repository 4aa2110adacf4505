//! The client against a server that insists on the rules.

use crate::support::*;
use xcpp_test_server::{Fault, TestServer, Tls};

#[test]
fn a_remote_cache_serves_another_checkout_and_fills_its_local_one() {
    let (sandbox, server) = (checkouts(), TestServer::start(None));
    server.state().instance = "team/main".to_owned();
    sandbox.write_both("lib/large.c", &large_source(600, 0));
    let remote = format!("--remote-cache {} --remote-instance team/main", server.url);
    sandbox
        .clean_build("one", &remote, "42")
        .never_says("warning");
    sandbox
        .clean_build("two", &format!("{remote} {CACHE}"), "42")
        .says("5 from a cache")
        .never_says("warning");
    sandbox
        .clean_build("two", CACHE, "42")
        .says("5 from a cache");
    let state = server.state();
    assert!(
        ["Write", "Read", "BatchUpdateBlobs", "BatchReadBlobs"]
            .iter()
            .all(|call| state.count(call) > 0)
    );
    assert_eq!((state.needless_uploads, state.count("Execute")), (0, 0));
}

#[test]
fn a_read_only_client_stores_nothing() {
    let (sandbox, server) = (checkouts(), TestServer::start(None));
    let remote = format!("--remote-cache {}", server.url);
    sandbox.clean_build("one", &format!("{remote} --remote-read-only"), "42");
    assert!(server.state().blobs.is_empty());
    sandbox.clean_build("one", &remote, "42");
    sandbox
        .clean_build("two", &format!("{remote} --remote-read-only"), "42")
        .says(ALL_CACHED);
}

#[test]
fn a_worker_gives_the_bytes_and_the_warnings_of_a_local_compile() {
    let (sandbox, server) = (checkouts(), TestServer::start(None));
    sandbox.write_both("lib/loud.c", "#warning look here\n#include \"../second/sub/value.h\"\n#if __has_include(\"maybe.h\")\nconst char *file = __FILE__;\n#endif\n");
    sandbox.write_both("lib/maybe.h", "");
    sandbox.write_both("lib/clock.c", "#if 0\n__TIME__\n#endif\nint clock_free;\n");
    sandbox.clean_build("one", CACHE, "42");
    let built = sandbox.clean_build(
        "two",
        &format!(
            "--remote-exec {} --remote-platform pool=big --remote-platform OS=linux",
            server.url
        ),
        "42",
    );
    built.says("0 from a cache, 4 run remotely").says(&format!(
        "{}:1:2: warning: #warning look here",
        sandbox.path("two/lib/loud.c")
    ));
    assert!(sandbox.snapshot("one/out/export") == sandbox.snapshot("two/out/export"));
    let state = server.state();
    assert_eq!(state.needless_uploads, 0);
    for (action, command) in &state.executed {
        assert!(
            !format!("{command:?}").contains(sandbox.root().as_str()),
            "{command:?}"
        );
        assert_eq!(
            action.do_not_cache,
            command.output_paths[0].contains("clock")
        );
        let properties = &action.platform.as_ref().unwrap().properties;
        assert_eq!(
            Vec::from_iter(
                properties
                    .iter()
                    .map(|each| format!("{}={}", each.name, each.value))
            ),
            ["OS=linux", "pool=big"]
        );
    }
}

#[test]
#[ignore = "needs clang"]
fn a_worker_needs_no_precompiled_header() {
    for compiler in ["gcc", "clang"] {
        let (sandbox, server) = (checkouts(), TestServer::start(None));
        precompile(&sandbox, "#include <stdio.h>");
        sandbox.edit("one/app/main.c", "<stdio.h>", "\"all.h\"");
        sandbox
            .clean_build(
                "one",
                &format!("--remote-exec {} --compiler {compiler}", server.url),
                "42",
            )
            .says("precompile")
            .says("3 run remotely")
            .never_says("warning");
    }
}

#[test]
fn a_remote_compile_is_repeated_when_its_header_changes_and_its_errors_are_our_own() {
    let (sandbox, server) = (checkouts(), TestServer::start(None));
    let run = || sandbox.xcpp("one", &format!("run app --remote-exec {}", server.url));
    run().prints("42");
    sandbox.edit("one/second/sub/value.h", "21", "4");
    run().prints("8").says("compile app/main.c (remote)");
    sandbox.edit("one/second/sub/value.h", "4", "nonsense");
    run().fails().says("nonsense").never_says("worker");
}

#[test]
fn a_source_that_embeds_a_file_is_compiled_here() {
    let (sandbox, server) = (checkouts(), TestServer::start(None));
    sandbox.write("one/lib/data.bin", "x").write(
        "one/lib/embed.c",
        "__asm__(\".data\\n.incbin \\\"lib/data.bin\\\"\\n.text\");\n",
    );
    let compiled = sandbox
        .clean_build("one", &format!("--remote-exec {}", server.url), "42")
        .never_says("warning")
        .compiled();
    assert_eq!(
        compiled,
        ["app/main.c (remote)", "lib/embed.c", "lib/twice.c (remote)"]
    );
}

#[test]
fn lookups_do_not_wait_for_each_other() {
    let (sandbox, server) = (checkouts(), TestServer::start(None));
    (0..30).for_each(|number| {
        _ = sandbox.write(&format!("one/lib/f{number}.c"), format!("int f{number};\n"))
    });
    server.state().fault = Fault::GathersLookups(30);
    sandbox
        .clean_build(
            "one",
            &format!("--remote-cache {} --remote-timeout 500 -j1", server.url),
            "42",
        )
        .never_says("warning");
}

#[test]
fn jobs_count_remote_slots_while_local_work_keeps_to_the_cores() {
    let (sandbox, server) = (checkouts(), TestServer::start(None));
    let cores = std::thread::available_parallelism().unwrap().get();
    let slots = cores + 4;
    (0..slots + 3).for_each(|number| {
        _ = sandbox.write(&format!("one/lib/f{number}.c"), format!("int f{number};\n"))
    });
    // On a worker it has no `BUSY`.
    sandbox.script("cc", "[ -n \"$BUSY\" ] || exec gcc \"$@\"\nmkdir $BUSY/$$; ls $BUSY | wc -l >>$BUSY.txt; gcc \"$@\"; status=$?; rmdir $BUSY/$$; exit $status");
    std::fs::create_dir(sandbox.path("busy")).unwrap();
    server.state().fault = Fault::Silent("Execute");
    let line = format!(
        "BUSY={0}/busy CC={0}/cc xcpp build one/app -j{slots} --remote-exec {1} --remote-timeout 500",
        sandbox.root(),
        server.url
    );
    let mut build = sandbox.start(&mut sandbox.command_line(&line), "log");
    xcpp_testkit::wait_until("all slots to be taken", || {
        build.has_ended() || server.state().count("Execute") >= slots
    });
    assert_eq!(
        server.state().count("Execute"),
        slots,
        "{}",
        sandbox.read("log")
    );
    server.state().fault = Fault::None;
    xcpp_testkit::wait_until("the build", || build.has_ended());
    assert!(
        sandbox
            .read("log")
            .contains(&format!("{} run remotely", slots + 5)),
        "{}",
        sandbox.read("log")
    );
    assert!(
        sandbox
            .read("busy.txt")
            .lines()
            .all(|count| count.trim().parse::<usize>().unwrap() <= cores)
    );
}

#[test]
fn a_token_is_sent_and_appears_nowhere() {
    let (sandbox, server) = (checkouts(), TestServer::start(None));
    server.state().authorization = Some("Bearer hush-1".to_owned());
    sandbox.add(r#"prebuildevent { "show" "env" }"#);
    sandbox.write(
        "headers",
        "\u{feff}# For the farm.\r\nAuthorization: Bearer hush-1\r\n",
    );
    let remote = format!(
        "--remote-exec {} {CACHE} -v --trace out/trace.json",
        server.url
    );
    sandbox
        .clean_build(
            "one",
            &format!("{remote} --remote-header 'authorization=Bearer hush-1'"),
            "42",
        )
        .says("2 run remotely")
        .never_says("hush");
    sandbox
        .remove("cache")
        .clean_build(
            "two",
            &format!("{remote} --remote-header-file ../headers"),
            "42",
        )
        .says(ALL_CACHED)
        .never_says("hush");
    // This server quotes a token that it refuses.
    sandbox.edit("two/lib/twice.c", "2 *", "3 *");
    let refused = sandbox.run_in(
        "two",
        &format!("'XCPP_REMOTE_HEADERS=authorization=Bearer hush-2' xcpp build app {remote}"),
    );
    warns_once(refused.succeeds(), "(hidden) is not valid").never_says("hush");
    let files = ["one", "two", "cache"]
        .into_iter()
        .flat_map(|directory| sandbox.snapshot(directory).into_values());
    assert!(
        !files
            .chain(server.state().blobs.values().cloned())
            .any(|bytes| bytes.windows(5).any(|part| part == b"hush-"))
    );
}

#[test]
#[ignore = "needs openssl"]
fn tls_checks_both_sides() {
    let sandbox = checkouts();
    let script = "
        new() { name=$1; shift; openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=$name -keyout $name.key -out $name.pem \"$@\"; }
        new ca; new stranger
        for name in server client; do new $name -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE; done";
    sandbox.shell(script).succeeds();
    let server = TestServer::start(Some(Tls {
        certificate: sandbox.read("server.pem"),
        key: sandbox.read("server.key"),
        client_authority: sandbox.read("ca.pem"),
    }));
    let (remote, identity) = (
        format!("--remote-cache {}", server.url),
        "--remote-certificate ../client.pem --remote-key ../client.key",
    );
    warns_once(
        sandbox.clean_build(
            "one",
            &format!("{remote} {identity} --remote-ca ../stranger.pem"),
            "42",
        ),
        "certificate",
    );
    warns_once(
        sandbox.clean_build("one", &format!("{remote} --remote-ca ../ca.pem"), "42"),
        &server.url,
    );
    assert!(server.state().calls.is_empty());
    sandbox
        .clean_build(
            "one",
            &format!("{remote} {identity} --remote-ca ../ca.pem"),
            "42",
        )
        .never_says("warning");
    let by_system = format!(
        "SSL_CERT_FILE={} xcpp build app {remote} {identity}",
        sandbox.path("ca.pem")
    );
    sandbox
        .run_in("two", &by_system)
        .succeeds()
        .says(ALL_CACHED);
}
