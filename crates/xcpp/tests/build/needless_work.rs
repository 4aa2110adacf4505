//! A step runs only if the bytes that matter to it have changed, and in a good order.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

const BUILD: &str = "xcpp build app --root r";

fn with_library(kind: &str) -> Sandbox {
    let sandbox = sandbox!(
        "
        --- r/lib/lib.h
        int value(void);
        extern int table[];
        --- r/lib/src/lib.c
        int table[1] = {10};
        int value(void) { return 1; }
        "
    );
    project(&sandbox, "r/lib", kind, "");
    project(&sandbox, "r/app", PROGRAM, r#"subproj { "lib" }"#);
    sandbox.write(
        "r/app/src/main.c",
        main_printing("#include \"lib/lib.h\"", "value() + table[0]"),
    );
    Builder::Direct
        .of(&sandbox, "app --root r")
        .app_prints("11");
    sandbox
}

#[test]
fn the_same_bytes_again_are_no_change() {
    let sandbox = with_library(STATIC);
    sandbox.rename("r", "before").copy_directory("before", "r");
    sandbox
        .shell("find out/export out/build/Linux -type f -exec touch {} +")
        .succeeds();
    sandbox.run(BUILD).is_idle();
    sandbox.run("chmod +x r/lib/lib.h").succeeds();
    sandbox.run(BUILD).succeeds().says("export");
}

#[test]
fn an_object_that_comes_out_the_same_wakes_nothing() {
    let sandbox = with_library(STATIC);
    sandbox.edit("r/lib/src/lib.c", "1; }", "1; } /* A comment. */");
    assert_eq!(sandbox.run(BUILD).steps(), ["compile lib/src/lib.c"]);
}

#[test]
fn nor_does_a_generated_file() {
    let sandbox = with_library(STATIC);
    project(
        &sandbox,
        "r/lib",
        STATIC,
        r#"generate { "src/first.c" from "src/two.txt" by "head -1 $(INPUT) > $(OUTPUT)" }"#,
    );
    sandbox
        .write("r/lib/src/two.txt", "int first;\na")
        .run(BUILD)
        .succeeds();
    sandbox.write("r/lib/src/two.txt", "int first;\nb");
    assert_eq!(sandbox.run(BUILD).steps(), ["generate lib/src/first.c"]);
}

#[test]
fn users_of_a_shared_library_link_again_only_for_a_new_interface() {
    let sandbox = with_library(SHARED);
    let steps_after = |from, to| sandbox.edit("r/lib/src/lib.c", from, to).run(BUILD).steps();
    assert_eq!(
        steps_after("return 1;", "int a = 1; for (; a < 2; a++); return a;"),
        ["compile lib/src/lib.c", "link liblib.so"]
    );
    sandbox.run(APP).prints("12");
    // The program has a copy of the table.
    assert_eq!(
        steps_after("table[1]", "table[9]"),
        ["compile lib/src/lib.c", "link app", "link liblib.so"]
    );
    sandbox
        .edit("r/lib/src/lib.c", "int value", "int renamed")
        .run(&format!("{BUILD} -t lib"))
        .succeeds();
    sandbox
        .run(&format!("{BUILD} -n -v"))
        .says("the interface of `../export/Linux/Debug/liblib.so` changed");
    for _ in 0..2 {
        sandbox.run(BUILD).fails().says("undefined reference");
    }
}

#[test]
fn a_failed_event_fails_again_although_the_binary_is_as_it_was() {
    let sandbox = with_library(STATIC);
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        r#"subproj { "lib" } postbuildevent { "check" "test ! -f broken" }"#,
    );
    sandbox.run(BUILD).succeeds();
    sandbox.write("out/build/broken", "").remove(APP);
    for _ in 0..2 {
        sandbox.run(BUILD).fails();
    }
}

#[test]
fn an_edit_that_is_undone_while_the_compiler_runs_is_noticed() {
    for file in ["app/src/main.c", "lib/lib.h"] {
        let sandbox = with_library(STATIC);
        let file = sandbox.path("r").join(file);
        let script = format!(
            "case \"$*\" in *src/main.c\\ *) test -f done || {{ touch done; cp {file} saved; sleep 0.02; sed -i '1i #define printf(a, b) puts(\"edited\")\\nint puts(const char *);\\n#define _STDIO_H' {file}; gcc \"$@\"; cat saved > {file}; exit; }};; esac; exec gcc \"$@\""
        );
        sandbox.script("editing-gcc", &script);
        for expected in ["edited", "11"] {
            sandbox
                .shell(&format!("CC=$PWD/editing-gcc {BUILD}"))
                .succeeds();
            sandbox.run(APP).prints(expected);
        }
    }
}

#[test]
fn the_longest_chain_starts_first_although_it_is_listed_last() {
    let sandbox =
        sandbox!("--- r/a/a.c\nint a;\n--- r/z/z.c\nint z;\n--- r/app/main.c\nint main(void) {}");
    project(&sandbox, "r/a", STATIC, "");
    project(&sandbox, "r/z", STATIC, "");
    project(&sandbox, "r/app", PROGRAM, r#"subproj { "z" }"#);
    sandbox.write("r/All.xcws", r#""All" { "a" "app" }"#);
    let printed = sandbox
        .run("xcpp build All.xcws --root r -j1")
        .succeeds()
        .stdout;
    assert!(
        printed.find("compile z/z.c").unwrap() < printed.find("compile a/a.c").unwrap(),
        "{printed}"
    );
}

/// Such a build ends on a proof of its own, without the plan and the log.
#[test]
fn a_build_with_nothing_to_do_still_notices_everything() {
    let changes: [fn(&Sandbox) -> &Sandbox; 5] = [
        |sandbox| sandbox.edit("r/lib/lib.h", "int value", "extern int value"),
        |sandbox| {
            sandbox.write(
                "r/app/src/lib/lib.h",
                "int value(void); extern int table[];",
            )
        },
        |sandbox| sandbox.write("r/lib/src/new.c", "int new;"),
        |sandbox| sandbox.remove(APP),
        |sandbox| sandbox.remove("out/build/.xcpp/log"),
    ];
    for change in changes {
        let sandbox = with_library(STATIC);
        wait_until("the proof", || {
            sandbox.run(BUILD).succeeds().contains("nothing")
                && sandbox.exists("out/build/.xcpp/idle")
        });
        sandbox.run(BUILD).is_idle();
        assert!(!change(&sandbox).run(BUILD).steps().is_empty());
    }
}
