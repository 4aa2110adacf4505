//! Releases, `clean`, events, and builds that meet or are killed.

use crate::{BINARIES, hello, project};
use xcpp_testkit::{Sandbox, sandbox, wait_until};

#[test]
#[ignore = "needs Wine"]
fn three_stages_of_exports_build_on_each_other() {
    let sandbox = sandbox!(
        r#"
        --- one/low/low.h
        int low(void);
        --- one/low/src/low.c
        int low(void) { return 3; }
        --- two/middle/middle.h
        int middle(void);
        --- two/middle/src/middle.c
        #include "low/low.h"
        __declspec(dllexport) int middle(void) { return low() * 2; }
        --- three/top/src/top.c
        #include "middle/middle.h"
        int main(void) { return middle() + 1; }
        "#
    );
    let files = r#"{ "src" { "*.c" } "*.h" }"#;
    project(&sandbox, "one/low", "Static Library", files);
    project(
        &sandbox,
        "two/middle",
        "Dynamic-Link Library",
        &format!(r#"subproj {{ "low" }} {files}"#),
    );
    project(
        &sandbox,
        "three/top",
        "Console Application",
        r#"subproj { "middle" } { "src" { "*.c" } }"#,
    );
    let stages = "
        xcpp build one/low -o a; mv a/export low-1; rm -r a one
        xcpp build middle --root two --root low-1 -o b; mv b/export middle-1; rm -r b two
        xcpp run top --root three --root middle-1 --root low-1";
    sandbox.on_windows(stages).exits(7).never_says("warning");
}

#[test]
#[ignore = "needs Wine"]
fn clean_removes_everything() {
    let sandbox = hello("");
    sandbox.write("patches/hello/src/text.h", "#define TEXT \"patch\"");
    let options = "hello --root patches --root vendor";
    sandbox
        .on_windows(&format!("xcpp build {options}; xcpp clean {options}"))
        .succeeds();
    assert!(!sandbox.exists("out/build") && !sandbox.exists(BINARIES));
    assert!(sandbox.exists("patches/hello/src/text.h"));
}

#[test]
#[ignore = "needs Wine"]
fn an_event_gets_paths_that_cmd_understands() {
    let sandbox = hello(r#"postbuildevent { "after" "copy $(TargetPath) $(OutDir)second.exe" }"#);
    sandbox
        .on_windows("xcpp build vendor/hello -o 'this & (that)'")
        .succeeds();
    sandbox
        .on_windows("windows 'this & (that)/export/x64/Debug/second.exe'")
        .prints("vendor");
}

/// A program whose event holds the file `held` open until the file `go` is there.
fn waiting_build() -> Sandbox {
    let sandbox = hello(r#"postbuildevent { "after" "Z:\\WAITER" }"#);
    let source = r#"
        #include <windows.h>
        int main(void) {
            CreateFile(TOP "/held", GENERIC_WRITE, 0, 0, CREATE_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, 0);
            for (int turn = 0; turn < 6000 && GetFileAttributes(TOP "/go") == -1; turn++) Sleep(50);
        }"#;
    sandbox
        .write("waiter.c", source)
        .shell(r#"x86_64-w64-mingw32-gcc waiter.c -DTOP="\"Z:$PWD\"" -o waiter.exe"#)
        .succeeds();
    sandbox.edit(
        "vendor/hello/src/hello.xcpj",
        r"\\WAITER",
        &sandbox.path("waiter.exe").as_str().replace('/', r"\\"),
    );
    sandbox
}

fn start(sandbox: &Sandbox, log: &str) -> xcpp_testkit::Background {
    let script = sandbox.windows_prologue() + "echo $$ >pid; exec wine xcpp.exe build vendor/hello";
    sandbox.start(sandbox.command("sh").args(["-c", &script]), log)
}

#[test]
#[ignore = "needs Wine"]
fn two_builds_take_turns() {
    let sandbox = waiting_build();
    let _first = start(&sandbox, "first.log");
    wait_until("the event runs", || sandbox.exists("held"));
    let mut second = start(&sandbox, "second.log");
    wait_until("the second build waits", || {
        sandbox.read("second.log").contains("waiting")
    });
    sandbox.write("go", "");
    wait_until("the second build ends", || second.has_ended());
    assert!(sandbox.read("second.log").contains("nothing to do"));
}

#[test]
#[ignore = "needs Wine"]
fn commands_end_with_a_killed_build() {
    let sandbox = waiting_build();
    let _build = start(&sandbox, "build.log");
    wait_until("the event runs", || sandbox.exists("held"));
    sandbox.shell("kill -KILL $(cat pid)").succeeds();
    wait_until("the event ends", || !sandbox.exists("held"));
}

#[test]
#[ignore = "needs Wine and zip"]
fn the_zip_holds_a_program_that_runs() {
    let (top, name) = (
        xcpp_testkit::repository(),
        concat!("xcpp-", env!("CARGO_PKG_VERSION"), "-x86_64-windows"),
    );
    let script = format!(
        "{top}/scripts/package --windows . {top}/target/windows/x86_64-pc-windows-gnu/debug/xcpp.exe
        unzip -q {name}.zip; test -f {name}/docs/tutorial.md; windows {name}/xcpp.exe run vendor/hello"
    );
    hello("").on_windows(&script).succeeds().says("vendor\n");
}
