//! `xcpp install`.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox, wait_until};

const INSTALL: &str = "xcpp install app --root r --prefix p";

fn with_files(files: &str) -> Sandbox {
    let sandbox = app("");
    sandbox
        .write("r/app/value.h", "#define VALUE 1")
        .write("r/app/doc/deep/a.txt", "a");
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        &format!("{{ \"main.c\" {files} }}"),
    );
    sandbox
}

#[test]
fn a_rule_keeps_the_path_below_its_pattern_and_all_is_listed() {
    let sandbox = with_files(r#""doc" { "*.txt" * : install("share/app") }"#);
    sandbox.run(INSTALL).succeeds();
    let installed = listing(&sandbox, "p");
    assert!(
        ["bin/app", "share/app/deep/a.txt"]
            .iter()
            .all(|path| installed.contains(&path.to_string()))
    );
    let manifest = sandbox.read("out/build/install_manifest.txt");
    let mut listed = Vec::from_iter(
        manifest
            .lines()
            .map(|line| line.strip_prefix(sandbox.path("p/").as_str()).unwrap()),
    );
    listed.sort();
    assert_eq!(listed, installed);
}

#[test]
fn without_rules_headers_keep_their_spelling() {
    let sandbox = sandbox!(
        "
        --- r/lib/lib.h
        --- r/lib/secret.h
        --- r/lib/src/inner.h
        --- r/lib/src/lib.c
        int lib(void) { return 5; }
        "
    );
    project(
        &sandbox,
        "r/lib",
        "Library",
        r#"{ ["*.h" "*.c"] *  "secret.h" : private }"#,
    );
    sandbox
        .run("xcpp install lib --root r --prefix p --libdir lib64")
        .succeeds();
    assert_eq!(listing(&sandbox, "p/include"), ["lib/lib.h"]);
    assert!(sandbox.exists("p/lib64/liblib.so") && !sandbox.exists("out/export/lib/secret.h"));
}

#[test]
fn nothing_is_written_outside_the_prefix() {
    for directory in ["..", "share/../../x", "/tmp/x", "C:/x"] {
        let sandbox = with_files(&format!(r#""value.h" : install("{directory}")"#));
        sandbox
            .run(INSTALL)
            .fails()
            .says("inside the prefix")
            .says("app.xcpj:2");
        assert!(!sandbox.exists("p"));
    }
    let sandbox = with_files(r#""value.h" : install("share/link")"#);
    sandbox
        .shell("mkdir -p p/share elsewhere; ln -s ../../elsewhere p/share/link")
        .succeeds();
    sandbox.run(INSTALL).fails().says("outside the prefix");
    assert!(sandbox.snapshot("elsewhere").is_empty());
}

#[test]
fn a_failure_leaves_the_prefix_as_it_was() {
    let sandbox = with_files(r#""value.h" : install("share")"#);
    sandbox
        .write("p/bin/app", "old")
        .write("p/share/value.h/in the way", "");
    let before = sandbox.snapshot("p");
    sandbox
        .run(INSTALL)
        .fails()
        .says("a directory has that name");
    assert_eq!(sandbox.snapshot("p"), before);
}

#[test]
fn a_running_program_is_replaced() {
    let sandbox = with_files("");
    let waits = "#include <stdio.h>\n#include <unistd.h>\nint main(void) { puts(\"started\"); fflush(stdout); pause(); }";
    sandbox.write("r/app/main.c", waits).run(INSTALL).succeeds();
    let mut running = sandbox.start(&mut sandbox.command("p/bin/app"), "log");
    wait_until("the program", || sandbox.read("log").contains("started"));
    sandbox
        .write("r/app/main.c", main_printing("value.h", "VALUE"))
        .run(INSTALL)
        .succeeds();
    sandbox.run("p/bin/app").prints("1");
    assert!(!running.has_ended());
}

#[test]
fn two_files_for_one_place_are_an_error() {
    let sandbox =
        with_files(r#""a.txt" : install("share") "doc/deep" { "a.txt" : install("share") }"#);
    sandbox
        .write("r/app/a.txt", "b")
        .run(INSTALL)
        .fails()
        .says("two files would be installed as `share/a.txt`");
}

#[test]
fn a_release_can_name_its_library_as_the_project_always_has() {
    let sandbox = sandbox!("--- r/lib/lib.c\nint lib;");
    let release = r#"release { version = "1.6.4" binary = "png16" alias = "png" libraryVersion = "16.44.0" }"#;
    project(
        &sandbox,
        "r/lib",
        "Library",
        &format!("{release} {{ \"*.c\" }}"),
    );
    sandbox
        .run("xcpp install lib --root r --prefix p -D bothLibraryKinds=true")
        .succeeds();
    let mut names = listing(&sandbox, "p/lib");
    names.retain(|name| !name.contains('/'));
    let expected = [
        "libpng.a -> libpng16.a",
        "libpng.so -> libpng16.so",
        "libpng16.a",
        "libpng16.so -> libpng16.so.16",
        "libpng16.so.16 -> libpng16.so.16.44.0",
        "libpng16.so.16.44.0",
    ];
    assert_eq!(names, expected);
}
