//! `xcpp test`, and tests in generated files.

use crate::in_every_way;
use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox, wait_until};

const TEST: &str = "xcpp test app --root r";

in_every_way!(a_test_has_its_directory_arguments_and_environment);

fn with_tests(entries: &str) -> Sandbox {
    app(&format!("+cpp {{ /D \"VALUE=1\" }} test {{ {entries} }}"))
}

fn a_test_has_its_directory_arguments_and_environment(way: Way) {
    let sandbox = sandbox!(
        r#"
        --- r/lib/lib.c
        int lib(void) { return 7; }
        --- r/lib/data.txt
        lower
        --- upper/lib/data.txt
        upper
        --- r/lib/tests/reads.c
        #include <stdio.h>
        #include <stdlib.h>
        #include <string.h>
        int lib(void);
        int main(int argc, char **argv) {
            return argc != 3 || strcmp(argv[1], "a 'b'; $c") || *argv[2] || strcmp(getenv("SET"), "x;y z")
                || fgetc(fopen("data.txt", "r")) != 'u' || lib() != 7;
        }
        --- r/lib/tests/skips.c
        int main(void) { return 77; }
        "#
    );
    let text = r#"
        tests { "tests/*.c"  "tests/reads.c" : arguments("a 'b'; $c", ""), environment("SET=x;y z") }
        test { "it's a command" "grep -q upper data.txt && touch written"  "negated" "false" : fails }
        { "*.c" * }"#;
    project(&sandbox, "r/lib", "Library", text);
    let arguments = "lib --root upper --root r";
    way.test(&sandbox, arguments)
        .succeeds()
        .says("reads")
        .says("kipped");
    assert!(!sandbox.exists("r/lib/written") && !sandbox.exists("upper/lib/written"));
    sandbox.edit("r/lib/lib.c", "7", "8");
    assert_ne!(way.test(&sandbox, arguments).says("reads").status, Some(0));
}

#[test]
fn test_programs_are_built_only_for_testing_or_by_name() {
    let sandbox = sandbox!(
        "--- r/lib/lib.c\nint lib;\n--- r/lib/a.c\nint main(void) {}\n--- r/lib/b.c\nwrong"
    );
    project(
        &sandbox,
        "r/lib",
        "Library",
        r#"tests { ["a.c" "b.c"] } { "*.c" }"#,
    );
    assert_eq!(
        sandbox.run("xcpp build lib --root r").compiled(),
        ["lib/lib.c"]
    );
    assert_eq!(
        sandbox.run("xcpp build lib --root r -t a").compiled(),
        ["lib/a.c"]
    );
    sandbox
        .run("xcpp test lib --root r --list")
        .prints("lib/a\nlib/b");
    sandbox
        .run("xcpp test lib --root r --filter /a")
        .succeeds()
        .says("1 passed");
    sandbox
        .run("xcpp test lib --root r --filter nothing")
        .fails()
        .says("no test has `nothing`");
    sandbox
        .run("xcpp test lib --root r -k")
        .fails()
        .says("1 passed");
}

#[test]
fn only_failures_show_their_output() {
    let sandbox = with_tests(
        r#""a" "echo qui''et"  "b" "echo lo''ud; exit 3"  "c" "kill -SEGV $$"  "d" "true" : fails"#,
    );
    let outcome = sandbox.run(TEST).fails().never_says("quiet").says("loud");
    outcome
        .says("exit status 3")
        .says("expected to fail")
        .says("1 passed")
        .says("3 failed");
}

#[test]
fn having_no_tests_is_said() {
    app("").run(TEST).succeeds().says("no tests");
}

#[test]
fn tests_run_together_and_before_the_build_is_done() {
    let sandbox = app("");
    // The generator and the test wait for each other, so neither order would end.
    let pipe = sandbox.path("pipe");
    sandbox.run("mkfifo pipe").succeeds();
    let text = format!(
        r#"generate {{ "value.h" from "main.c" by "cat {pipe} > $(OUTPUT)" }} test {{ "late" "$(PROGRAM:app)" }} {{ "main.c" }}"#
    );
    project(&sandbox, "r/app", PROGRAM, &text);
    project(
        &sandbox,
        "r/early",
        "Utility Project",
        &format!(r#"test {{ "early" "echo '#define VALUE 1' > {pipe}" }} {{}}"#),
    );
    sandbox.write("r/All.xcws", r#""All" { "app" "early" }"#);
    sandbox
        .run("xcpp test All.xcws --root r -j2")
        .succeeds()
        .says("2 passed");
}

#[test]
fn a_time_limit_ends_the_children_too() {
    let sandbox = app("");
    let file = sandbox.path("children");
    let command = format!(
        "trap '' TERM; sleep 999 & echo $! >>{file}; setsid sleep 999 & echo $! >>{file}; wait"
    );
    project(
        &sandbox,
        "r/app",
        "Utility Project",
        &format!(r#"test {{ "hangs" "{command}" : timeout("1") }} {{}}"#),
    );
    sandbox
        .write("children", "")
        .run(TEST)
        .fails()
        .says("ended after 1 s");
    for child in sandbox.read("children").lines() {
        let status = || std::fs::read_to_string(format!("/proc/{child}/stat"));
        wait_until("the end of a child", || {
            status().map_or(true, |status| status.contains(") Z"))
        });
    }
}

#[test]
fn endless_output_does_no_harm() {
    let outcome = with_tests(r#""a" "yes""#)
        .run(&format!("{TEST} --timeout 0.5"))
        .fails();
    assert!(outcome.stdout.len() + outcome.stderr.len() < 1 << 20);
}

#[test]
#[ignore = "needs junitparser"]
fn a_reader_of_junit_files_accepts_any_name_and_output() {
    let sandbox = with_tests(
        r#""a <&> b" "true"  "binary" "cat $(PROGRAM:app); echo ']]>'; false"  "skips" "exit 77""#,
    );
    sandbox
        .run(&format!("{TEST} --junit reports/all.xml"))
        .fails()
        .never_says("\0");
    assert_eq!(
        sandbox.read_junit("reports/all.xml"),
        "a <&> b:\nbinary: Failure\nskips: Skipped\n"
    );
}

#[test]
fn a_runner_starts_each_program() {
    let sandbox = with_tests(r#""a" "$(PROGRAM:app) | grep 'through two words'""#);
    sandbox.script("runner", "echo through \"$1\"; shift; exec \"$@\"");
    sandbox.run(TEST).fails();
    sandbox
        .run(&format!("{TEST} --runner \"./runner 'two words'\""))
        .succeeds();
    sandbox
        .run("xcpp run app --root r --runner './runner it'")
        .succeeds()
        .says("through it\n1\n");
}
