//! Compilers that run through a cache or on other machines.

use crate::support::*;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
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

/// A distcc server on loopback. It and its workers end when this is dropped.
struct Server {
    process: Child,
    port: u16,
    log: String,
}

impl Server {
    fn start(sandbox: &Sandbox, name: &str) -> Self {
        let port = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let log = format!("{name}.log");
        let line = format!(
            "distccd --daemon --no-detach --listen 127.0.0.1 --allow 127.0.0.1/32 --port {port} --jobs 2 \
             --log-stderr --log-level info"
        );
        let file = std::fs::File::create(sandbox.path(&log)).unwrap();
        let mut command = sandbox.command_line(&line);
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let process = command
            .current_dir("/")
            .stdout(Stdio::null())
            .stderr(file)
            .spawn()
            .unwrap();
        let server = Self { process, port, log };
        wait_until("distccd", || {
            TcpStream::connect(("127.0.0.1", port)).is_ok()
        });
        server
    }

    fn jobs_done(&self, sandbox: &Sandbox) -> usize {
        sandbox.read(&self.log).matches("COMPILE_OK").count()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let group = format!("kill -TERM -{}", self.process.id());
        _ = std::process::Command::new("sh")
            .args(["-c", &group])
            .status();
        _ = self.process.wait();
    }
}

#[test]
#[ignore = "needs distcc"]
fn two_servers_share_the_work_and_one_may_stop() {
    let sandbox = many_sources();
    let (first, second) = (
        Server::start(&sandbox, "first"),
        Server::start(&sandbox, "second"),
    );
    // The last sources wait at a gate, so that the build is surely under way when a server stops.
    let gate = r#"case "$*" in *s[5-9].c*) while [ ! -f ../open ]; do sleep 0.02; done;; esac; exec distcc "$@""#;
    sandbox.script("bin/gated-distcc", gate);
    let hosts = format!("127.0.0.1:{}/2 127.0.0.1:{}/2", first.port, second.port);
    let environment = format!("'DISTCC_HOSTS={hosts}' DISTCC_DIR={}", sandbox.root());
    let line = format!("{environment} xcpp build {TWO_ROOTS} -j8 --launcher bin/gated-distcc");
    std::thread::scope(|scope| {
        let build = scope.spawn(|| sandbox.run(&line));
        let total = || first.jobs_done(&sandbox) + second.jobs_done(&sandbox);
        let deadline = std::time::Instant::now() + std::time::Duration::from_secs(30);
        wait_until("the first sources", || {
            total() >= SOURCES - 4 || std::time::Instant::now() > deadline
        });
        let before = [first.jobs_done(&sandbox), second.jobs_done(&sandbox)];
        drop(first);
        sandbox.write("out/open", "");
        build.join().unwrap().succeeds();
        assert!(
            before.iter().all(|&jobs| jobs > 0),
            "{before:?}\n{}",
            sandbox.read("first.log")
        );
    });
    sandbox.run(APP).prints("48");
    sandbox.run(&line).is_idle();
}
