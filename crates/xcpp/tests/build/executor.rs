//! Scheduling, output, and recovery from whatever interrupts a build.

use crate::support::*;
use std::process::Stdio;
use xcpp_testkit::{Outcome, Sandbox, sandbox};

/// Utility projects `u0`, `u1` and so on, each of which runs the script with its number as `$1`.
fn utilities(count: usize, script: &str) -> Sandbox {
    let sandbox = sandbox!();
    sandbox.write("r/job.sh", script);
    for number in 0..count {
        let event = format!(r#"prebuildevent {{ "job" "sh $(VIRTUAL_TREE)/job.sh {number}" }}"#);
        project(&sandbox, &format!("r/u{number}"), UTILITY, &event);
    }
    let members: String = (0..count).map(|number| format!("\"u{number}\" ")).collect();
    sandbox.write("r/W.xcws", format!("\"W\" {{ {members} }}"));
    sandbox
}

/// Waits until `WANTED` jobs have been running at once, and logs how many are.
const MEET: &str = r#"
touch "running$1"
for attempt in $(seq 60000); do
    [ "$(ls running* | wc -l)" -ge "$WANTED" ] && touch met
    [ -f met ] && break
    sleep 0.01
done
sleep 0.1
ls running* | wc -l >> counts
rm "running$1"
"#;

fn most_at_once(sandbox: &Sandbox) -> Option<usize> {
    assert!(sandbox.exists("out/build/met"));
    sandbox
        .read("out/build/counts")
        .lines()
        .flat_map(|line| line.trim().parse())
        .max()
}

#[test]
fn jobs_run_in_parallel_up_to_the_limit() {
    for jobs in [1, 5] {
        let sandbox = utilities(7, MEET);
        sandbox
            .run(&format!("WANTED={jobs} xcpp build r -j {jobs}"))
            .succeeds();
        assert!(most_at_once(&sandbox) <= Some(jobs));
    }
}

#[test]
#[ignore = "needs make"]
fn makes_jobserver_sets_the_limit() {
    let sandbox = utilities(8, MEET);
    sandbox.write("Makefile", "all:\n\t+xcpp build r -j 8\n");
    sandbox
        .shell("WANTED=3 make -j3")
        .succeeds()
        .never_says("tokens");
    assert!(most_at_once(&sandbox) <= Some(3));
}

#[test]
fn the_output_of_each_command_stays_together() {
    let sandbox = utilities(
        4,
        "echo $1a; sleep 0.05; echo $1b >&2; sleep 0.05; echo $1c",
    );
    let built = sandbox.run("xcpp build r -j4").succeeds();
    assert!(!built.stdout.contains(['\r', '\x1b']));
    (0..4).fold(built, |built, n| {
        built.says(&format!("prebuild u{n}: job\n{n}a\n{n}b\n{n}c\n"))
    });
}

#[test]
#[ignore = "needs script from util-linux"]
fn a_terminal_gets_one_changing_line_and_colour() {
    let sandbox = sandbox!("--- r/app/main.c\nint main(void) { int unused; }");
    project(&sandbox, "r/app", PROGRAM, "");
    let on_terminal = |before: &str| {
        sandbox.shell(&format!(
            "rm -rf out; TERM=xterm {before} script -qec 'xcpp build r/app' /dev/null"
        ))
    };
    on_terminal("")
        .succeeds()
        .says("\r\x1b[K[")
        .says("\x1b[01;35m")
        .never_says("link app\r\n");
    on_terminal("NO_COLOR=1")
        .succeeds()
        .says("warning: unused")
        .never_says("\x1b[01");
}

#[test]
fn a_failure_stops_the_build_unless_it_keeps_going() {
    let sandbox = utilities(4, "echo $1 >> ran; [ $1 != 0 ]");
    sandbox.write("r/W.xcws", r#""W" { "u0" "u1" "u2" "u3" { "u0" } }"#);
    sandbox
        .run("xcpp build r -j1")
        .fails()
        .says("error: prebuild u0: job failed: exit status 1");
    assert_eq!(sandbox.read("out/build/ran"), "0\n");
    sandbox.run("xcpp build r -j1 -k").fails();
    assert_eq!(sandbox.read("out/build/ran"), "0\n0\n1\n2\n");
}

#[test]
fn targets_limit_the_build() {
    let sandbox = utilities(4, "echo $1 >> ran");
    sandbox.write("r/W.xcws", r#""W" { "u0" "u1" "u2" "u3" { "u1" } }"#);
    sandbox.run("xcpp build r -j1 -t u3 -t u2").succeeds();
    assert_eq!(
        sandbox
            .read("out/build/ran")
            .replace('2', "")
            .trim()
            .replace("\n\n", "\n"),
        "1\n3"
    );
    assert_eq!(sandbox.run("xcpp build r").steps(), ["prebuild u0: job"]);
    sandbox
        .run("xcpp build r -t U3")
        .fails()
        .says("did you mean `u3`?");
}

fn program() -> Sandbox {
    let sandbox = sandbox!("--- r/app/value.h\n#define VALUE 1\n--- r/app/other.c\nint other;");
    sandbox.write(
        "r/app/main.c",
        main_printing("#include \"value.h\"", "VALUE"),
    );
    project(&sandbox, "r/app", PROGRAM, "");
    sandbox
}

#[test]
fn a_dry_run_shows_the_steps_and_runs_none() {
    let sandbox = program();
    let expected = sandbox.run("xcpp build r/app -n").steps();
    assert!(!sandbox.exists("out"));
    assert_eq!(sandbox.run("xcpp build r/app").steps(), expected);
    sandbox.edit("r/app/value.h", "1", "2");
    let shown = sandbox
        .run("xcpp build r/app -n -v")
        .says("-c ")
        .says("value.h` changed");
    assert_eq!(
        shown.steps(),
        ["compile app/main.c", "export app", "link app"]
    );
    sandbox.run(APP).prints("1");
    Builder::Direct.of(&sandbox, "r/app").app_prints("2");
}

#[test]
fn an_edit_during_a_compile_is_not_lost() {
    let sandbox = program();
    let header = sandbox.path("r/app/value.h");
    let edit_once = format!(
        "case \"$*\" in *main.c\\ *) grep -q 1 {header} && sleep 0.05 && echo '#define VALUE 2' > {header};; esac"
    );
    sandbox.script(
        "bin/racy",
        &format!("gcc \"$@\" || exit\n{edit_once}\nexit 0"),
    );
    sandbox.run("CC=bin/racy xcpp build r/app").succeeds();
    sandbox.run(APP).prints("1");
    sandbox.run("CC=bin/racy xcpp build r/app").succeeds();
    sandbox.run(APP).prints("2");
}

#[test]
fn a_killed_build_leaves_no_process_and_no_trusted_file() {
    for signal in ["INT", "KILL"] {
        let sandbox = program();
        let hang = "for last; do :; done; echo junk > \"$last\"; echo $$ > ../pid.tmp; mv ../pid.tmp ../pid; sleep 1000";
        sandbox.script(
            "bin/slow",
            &format!("if [ -f ../hang ]; then {hang}; fi\nexec gcc \"$@\""),
        );
        let line = "CC=bin/slow xcpp build r/app";
        sandbox.run(line).succeeds();
        sandbox
            .write("out/hang", "")
            .edit("r/app/value.h", "1", "2");
        // A shell that started the tests in the background has them ignore Ctrl-C.
        let restored = line.replace(
            "xcpp",
            &format!("env --default-signal {}", env!("CARGO_BIN_EXE_xcpp")),
        );
        let mut build = sandbox
            .command_line(&restored)
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        wait_until("the compiler", || sandbox.exists("out/pid"));
        sandbox
            .shell(&format!("kill -{signal} {}", build.id()))
            .succeeds();
        assert!(!build.wait().unwrap().success());
        sandbox.remove("out/hang").run(line).succeeds();
        wait_until("the end of the compiler", || {
            let state = sandbox.shell("cut -d' ' -f3 /proc/$(cat out/pid)/stat || true");
            matches!(state.stdout.trim(), "" | "Z")
        });
        sandbox.run(APP).prints("2");
        sandbox.run(line).is_idle();
    }
}

#[test]
fn damaged_records_only_cause_work() {
    let sandbox = program();
    let build = Builder::Direct.of(&sandbox, "r/app");
    build.app_prints("1");
    let damages: [fn(&mut Vec<u8>); 4] = [
        |bytes| bytes.truncate(bytes.len() * 2 / 3),
        |bytes| {
            bytes
                .iter_mut()
                .skip(40)
                .step_by(97)
                .for_each(|byte| *byte ^= 0x55)
        },
        |bytes| bytes.extend([0xff; 11]),
        Vec::clear,
    ];
    for (value, damage) in (2..).zip(damages) {
        for (name, mut bytes) in sandbox.snapshot("out/build/.xcpp") {
            damage(&mut bytes);
            sandbox.write(&format!("out/build/.xcpp/{name}"), bytes);
        }
        sandbox.write("r/app/value.h", format!("#define VALUE {value}\n"));
        build.app_prints(&value.to_string());
    }
    sandbox.write("out/build/Linux/Debug/app/main.c.o", "junk");
    build.compiles(&["app/main.c"]);
}

#[test]
fn a_build_that_ran_out_of_space_is_finished_by_the_next() {
    // A limit on the size of files makes writes fail part of the way, as on a full disk.
    for blocks in [0, 1, 3, 6, 12, 24] {
        let sandbox = program();
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; xcpp build r/app");
        sandbox
            .shell(&script)
            .fails()
            .says("error")
            .never_says("panicked");
        Builder::Direct.of(&sandbox, "r/app").app_prints("1");
    }
}

#[test]
fn two_builds_in_one_folder_take_turns() {
    let sandbox = utilities(
        1,
        "echo started >> ran; while [ ! -f go ]; do sleep 0.01; done",
    );
    std::thread::scope(|scope| {
        let first = scope.spawn(|| sandbox.run("xcpp build r"));
        wait_until("the first build", || sandbox.exists("out/build/ran"));
        let second = scope.spawn(|| sandbox.shell("xcpp build r 2> second.log"));
        wait_until("the second build", || {
            sandbox.exists("second.log") && sandbox.read("second.log").contains("waiting")
        });
        sandbox.write("out/build/go", "");
        first.join().unwrap().succeeds();
        second.join().map(Outcome::is_idle).unwrap();
    });
    assert_eq!(sandbox.read("out/build/ran"), "started\n");
}

#[test]
fn a_build_that_starts_itself_does_not_hang() {
    let sandbox = utilities(1, "cd ../.. && xcpp build r");
    sandbox
        .shell("xcpp build r")
        .fails()
        .says("ran xcpp on the same build directory");
}

#[test]
fn a_missing_compiler_is_named() {
    let sandbox = program();
    sandbox
        .run("CC=no-such-cc xcpp build r/app")
        .fails()
        .says("cannot find `no-such-cc`, which `CC` names");
    sandbox
        .run("PATH=/nowhere xcpp build r/app")
        .fails()
        .says("cannot find `gcc` on the PATH");
}
