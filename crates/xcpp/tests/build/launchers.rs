//! Compilers that run through a cache or on other machines.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(only_compilers_are_launched_and_other_steps_are_limited);

const SOURCES: usize = 24;

/// The sum is right only if every source read the header of the upper root.
fn many_sources() -> Sandbox {
    let sandbox =
        sandbox!("--- lower/app/value.h\n#define VALUE 1\n--- upper/app/value.h\n#define VALUE 2");
    let add = "#include \"value.h\"\nextern int sum;\n__attribute__((constructor)) static void add(void) { sum += VALUE; }\n";
    (0..SOURCES).for_each(|number| _ = sandbox.write(&format!("lower/app/s{number}.c"), add));
    sandbox.write("lower/app/main.c", main_printing("int sum;", "sum"));
    project(&sandbox, "lower/app", PROGRAM, "");
    sandbox
}

fn only_compilers_are_launched_and_other_steps_are_limited(builder: Builder) {
    let sandbox = sandbox!();
    sandbox.script(
        "my tools/launch",
        r#"echo "$*" >> launched; shift; exec "$@""#,
    );
    sandbox.write("r/app/main.c", main_printing("", "1"));
    project(&sandbox, "r/app", PROGRAM, "");
    let cores = std::thread::available_parallelism().unwrap().get();
    let mut members = String::new();
    for number in 0..cores + 2 {
        let script =
            "touch busy$(PROJNAME); sleep 0.2; ls busy* | wc -l >> counts; rm busy$(PROJNAME)";
        project(
            &sandbox,
            &format!("r/u{number}"),
            UTILITY,
            &format!(r#"prebuildevent {{ "x" "{script}" }}"#),
        );
        members += &format!("\"u{number}\" ");
    }
    sandbox.write("r/W.xcws", format!("\"W\" {{ \"app\" {members} }}"));
    let jobs = if builder == Builder::Direct {
        "-j 100"
    } else {
        ""
    };
    builder
        .of(
            &sandbox,
            &format!(r#"r {jobs} --launcher "'my tools/launch' first""#),
        )
        .app_prints("1");
    let launched = sandbox.read("out/build/launched");
    assert!(
        launched.starts_with("first /")
            && launched.contains(" -c ")
            && launched.lines().count() == 1,
        "{launched}"
    );
    let counts = sandbox.read("out/build/counts");
    assert!(
        counts
            .lines()
            .all(|count| count.trim().parse::<usize>().unwrap() <= cores),
        "{counts}"
    );
}

#[test]
fn the_launcher_is_a_setting_and_changing_it_rebuilds_nothing() {
    let sandbox = sandbox!(
        r#"--- site.xcpp
virtualTree = { "r" } workspace = "app" launcher = "env LAUNCHED=1""#
    );
    sandbox.write("r/app/main.c", main_printing("", "1"));
    project(&sandbox, "r/app", PROGRAM, "");
    sandbox
        .run("xcpp build site.xcpp -v")
        .succeeds()
        .says("env LAUNCHED=1 /");
    sandbox
        .run("xcpp build site.xcpp --launcher nice")
        .is_idle();
}

#[test]
#[ignore = "needs ccache"]
fn a_clean_rebuild_is_all_cache_hits() {
    let sandbox = many_sources();
    let cached = |line: &str| {
        sandbox
            .run(&format!("CCACHE_DIR={} {line}", sandbox.path("cache")))
            .succeeds()
    };
    let build = format!("xcpp build {TWO_ROOTS} --launcher ccache");
    cached(&build);
    cached("xcpp clean");
    cached("ccache --zero-stats");
    cached(&build);
    let statistics = cached("ccache --print-stats")
        .says("\ncache_miss\t0\n")
        .stdout;
    let hits = statistics
        .lines()
        .filter_map(|line| line.split_once("_cache_hit\t")?.1.parse::<usize>().ok());
    assert_eq!(hits.sum::<usize>(), SOURCES + 1);
    sandbox.run(APP).prints("48");
}

#[test]
#[ignore = "needs distcc"]
fn two_servers_share_the_work_and_one_may_stop() {
    let sandbox = many_sources();
    let distccd = |port| {
        let mut command = sandbox.command_line(&format!(
            "distccd --daemon --no-detach --listen 127.0.0.1 --allow 127.0.0.1/32 --port {port} \
             --jobs 2 --log-stderr --log-level info"
        ));
        command.current_dir("/");
        command
    };
    let (first, first_port) = sandbox.serve(distccd, "first.log");
    let (_second, second_port) = sandbox.serve(distccd, "second.log");
    // Each source names its server, because distcc's own choice depends on timing. Three wait at
    // a gate, so that the build is surely under way when the first server stops.
    sandbox.script(
        "bin/gated-distcc",
        &format!(
            r#"case "$*" in *s[579].c*) while [ ! -f ../open ]; do sleep 0.02; done;; esac
            case "$*" in *[13579].c*) port={first_port};; *) port={second_port};; esac
            DISTCC_HOSTS=127.0.0.1:$port DISTCC_DIR=.. exec distcc "$@""#
        ),
    );
    let line = format!("xcpp build {TWO_ROOTS} -j8 --launcher bin/gated-distcc");
    std::thread::scope(|scope| {
        let build = scope.spawn(|| sandbox.run(&line));
        let has_worked = |log| sandbox.read(log).contains("COMPILE_OK");
        wait_until("both servers", || {
            build.is_finished() || (has_worked("first.log") && has_worked("second.log"))
        });
        drop(first);
        sandbox.write("out/open", "");
        build.join().unwrap().succeeds();
    });
    sandbox.run(APP).prints("48");
    sandbox.run(&line).is_idle();
}
