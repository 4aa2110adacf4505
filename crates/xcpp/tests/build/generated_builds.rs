//! What is particular to Ninja files, makefiles and compilation databases.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(the_example_runs, options_survive_a_regeneration);

fn shapes() -> Sandbox {
    let sandbox = sandbox!();
    sandbox.copy_directory(example("shapes"), "shapes");
    sandbox
}

fn the_example_runs(builder: Builder) {
    let sandbox = shapes();
    let build = builder.of(&sandbox, "shapes");
    build.run().succeeds().never_says("warning");
    build.is_idle();
    sandbox
        .run(&format!("{BINARIES}/areas"))
        .prints("A triangle with sides 3, 4 and 5 has area 6.");
}

fn options_survive_a_regeneration(builder: Builder) {
    let sandbox = sandbox!();
    sandbox.write("my tree/app/main.c", main_printing("", "(int)sizeof TEXT"));
    project(
        &sandbox,
        "my tree/app",
        PROGRAM,
        r#"+cpp { /D "TEXT=\"$(TEXT)\"" }"#,
    );
    let build = builder.of(&sandbox, r#"app --root 'my tree' -D "TEXT=it's  $5 #1""#);
    build.app_prints("12");
    sandbox.edit("my tree/app/src/app.xcpj", "$(TEXT)", "$(TEXT)!");
    build.app_prints("13");
}

#[test]
#[ignore = "needs ninja and make"]
fn the_environment_survives_a_regeneration() {
    for tool in ["ninja", "make"] {
        let sandbox = sandbox!();
        sandbox.write("r/app/main.c", main_printing("", "A + B"));
        project(&sandbox, "r/app", PROGRAM, "");
        sandbox
            .run(&format!("'CFLAGS=-DA=1 -DB=2' xcpp gen r/app -G {tool}"))
            .succeeds();
        sandbox.wait_for_clock_tick();
        sandbox.write("r/app/more.c", "int more;\n");
        sandbox
            .run(&format!("CFLAGS=-DA=5 {tool} -C out/build"))
            .succeeds()
            .says("compile app/more.c");
        sandbox.run(APP).prints("3");
    }
}

#[test]
#[ignore = "needs ninja and make"]
fn there_is_a_target_for_each_project_and_one_that_cleans() {
    for tool in ["ninja", "make"] {
        let sandbox = shapes();
        sandbox
            .run(&format!("xcpp gen shapes -G {tool}"))
            .succeeds();
        let build = |target: &str| {
            sandbox
                .run_in("out/build", &format!("{tool} {target}"))
                .succeeds()
        };
        let exists = |file: &str| sandbox.exists(&format!("{BINARIES}/{file}"));
        build("geometry");
        assert!(exists("libgeometry.so") && exists("libnumbers.a") && !exists("areas"));
        build("clean");
        assert!(!exists("libgeometry.so") && !sandbox.exists("out/export/Acme/numbers/numbers.h"));
        build("");
        assert!(exists("areas") && sandbox.exists("out/export/Acme/numbers/numbers.h"));
    }
}

#[test]
#[ignore = "needs ninja"]
fn ninja_finds_no_missing_dependency() {
    let sandbox = shapes();
    sandbox.edit(
        "shapes/Acme/geometry/src/geometry.xcpj",
        "subproj",
        "xcpp subproj",
    );
    Builder::Ninja.of(&sandbox, "shapes").run().succeeds();
    sandbox
        .run("ninja -C out/build -t missingdeps")
        .succeeds()
        .says("No missing dependencies");
}

#[test]
fn generating_again_changes_no_file() {
    let sandbox = shapes();
    let files = ["build.ninja", "Makefile", "compile_commands.json"];
    let generate = |threads: u32| {
        sandbox
            .run(&format!(
                "RAYON_NUM_THREADS={threads} xcpp gen shapes -G ninja make compdb"
            ))
            .succeeds();
        files.map(|file| {
            sandbox
                .path(&format!("out/build/{file}"))
                .metadata()
                .unwrap()
                .modified()
                .unwrap()
        })
    };
    assert_eq!(generate(1), generate(4));
    let first = files.map(|file| sandbox.read(&format!("out/build/{file}")));
    let sources = sandbox.snapshot("shapes");
    sandbox.remove("shapes").remove("out");
    sources
        .iter()
        .rev()
        .for_each(|(path, text)| _ = sandbox.write(&format!("shapes/{path}"), text));
    generate(2);
    assert_eq!(
        files.map(|file| sandbox.read(&format!("out/build/{file}"))),
        first
    );
}

fn compilation_database(sandbox: &Sandbox) -> Vec<serde_json::Value> {
    serde_json::from_str(&sandbox.read("out/build/compile_commands.json")).unwrap()
}

#[test]
fn a_build_keeps_the_database_current() {
    let sandbox = sandbox!("--- upper/README\n--- lower/app/main.c\nint main(void) { return 0; }");
    project(&sandbox, "lower/app", PROGRAM, "");
    let files = || {
        sandbox.run(&format!("xcpp build {TWO_ROOTS}")).succeeds();
        Vec::from_iter(
            compilation_database(&sandbox)
                .iter()
                .map(|entry| entry["file"].clone()),
        )
    };
    let (main, added) = (
        sandbox.path("lower/app/main.c"),
        sandbox.path("upper/app/new.c"),
    );
    assert_eq!(files(), [main.as_str()]);
    sandbox.write(added.as_str(), "int added;\n");
    assert_eq!(files(), [main.as_str(), added.as_str()]);
    sandbox.remove("out/build/compile_commands.json");
    assert_eq!(files().len(), 2);
    for entry in compilation_database(&sandbox) {
        let words = entry["arguments"]
            .as_array()
            .unwrap()
            .iter()
            .map(|word| word.as_str().unwrap());
        sandbox
            .run_in(
                entry["directory"].as_str().unwrap(),
                &shlex::try_join(words).unwrap(),
            )
            .succeeds();
    }
}

#[test]
#[ignore = "needs clang-tidy and clangd"]
fn clang_tidy_and_clangd_see_the_winning_header() {
    let sandbox = sandbox!(
        r#"
        --- lower/app/src/main.cpp
        #include "pch.h"
        #include "value.h"
        #include "../above.h"
        static_assert(VALUE == 2 && ABOVE == 3, "the loser was read");
        int main() { return 1 / (VALUE - 2); }
        --- lower/app/src/pch.h
        #pragma once
        --- lower/app/src/value.h
        #define VALUE 1
        --- upper/app/src/value.h
        #define VALUE 2
        --- upper/app/above.h
        #define ABOVE 3
        "#
    );
    project(&sandbox, "lower/app", PROGRAM, r#"+cpp { /Yu"pch.h" }"#);
    for command in ["gen -G compdb", "build"] {
        sandbox
            .run(&format!("xcpp {command} {TWO_ROOTS}"))
            .succeeds();
        let checked = sandbox
            .run("clang-tidy-19 -p out/build lower/app/src/main.cpp")
            .succeeds();
        checked.says("app/src/main.cpp:5:23: warning: Division by zero");
        let opened = "clangd-19 --compile-commands-dir=out/build --check=lower/app/src/main.cpp --check-lines=1";
        sandbox
            .run(opened)
            .succeeds()
            .says("All checks completed, 0 errors");
    }
}
