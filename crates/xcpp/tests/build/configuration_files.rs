//! `.xcpp` files: as an input, and in the form `xcpp FILE.xcpp WORDS...`.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

fn environment() -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- base.xcpp
        virtualTree = { "../upper" "../lower" }
        $EXPORT = "../release"
        $N = "1"
        compiler = gcc
        mode = build
        --- site.xcpp
        #include "base.xcpp"
        $N = "2"
        workspace = "All.xcws"
        --- upper/All.xcws
        "All" { "app" }
        --- lower/app/app.h
        "#
    );
    sandbox.write("lower/app/src/main.c", main_printing("", "N"));
    project(&sandbox, "lower/app", PROGRAM, r#"+cpp { /D "N=$(N)" }"#);
    sandbox
}

#[test]
fn the_working_directory_is_the_build_directory() {
    let sandbox = environment();
    sandbox.run_in("work", "xcpp ../site.xcpp").succeeds();
    sandbox.run("release/Linux/Debug/app").prints("2");
    assert!(sandbox.exists("work/Linux/Debug/app/main.c.o") && sandbox.exists("release/app/app.h"));
    sandbox.run_in("work", "xcpp ../site.xcpp").is_idle();
}

#[test]
fn words_are_appended_to_the_file() {
    let sandbox = environment();
    sandbox
        .run_in(
            "work",
            r#"xcpp ../site.xcpp '$N' = '"3"' '$CONFIG=Release'"#,
        )
        .succeeds();
    sandbox.run("release/Linux/Release/app").prints("3");
    sandbox
        .run_in("work", "xcpp ../site.xcpp mode=gen compiler = VC9")
        .succeeds();
    assert!(sandbox.exists("work/All.sln") && sandbox.exists("work/app.vcproj"));
    let refused = sandbox
        .run_in("work", "xcpp ../site.xcpp mode=gen diagnostic=true")
        .fails();
    refused
        .says("<command line>:1:10")
        .says("did you mean `diagnostics`?");
}

#[test]
fn as_an_input_its_roots_start_beside_it() {
    let sandbox = environment();
    sandbox.write(
        "plain.xcpp",
        r#"virtualTree = { "upper" "lower" } workspace = "All.xcws" $N = "4""#,
    );
    Builder::Direct.of(&sandbox, "plain.xcpp").app_prints("4");
    Builder::Direct
        .of(&sandbox, "plain.xcpp -D N=5")
        .app_prints("5");
}

#[test]
fn path_include_and_lib_reach_the_tools() {
    let sandbox = environment();
    sandbox.write("sdk/include/sdk.h", "extern int sdk;\n");
    sandbox.write(
        "lower/app/src/main.c",
        main_printing("#include <sdk.h>", "sdk + WRAPPED"),
    );
    project(&sandbox, "lower/app", PROGRAM, r#"+link { "sdk" }"#);
    sandbox
        .shell(
            "mkdir sdk/lib; echo 'int sdk = 5;' | gcc -xc -c - -o s.o; ar rcs sdk/lib/libsdk.a s.o",
        )
        .succeeds();
    sandbox.script("sdk/bin/gcc", r#"exec cc -DWRAPPED=10 "$@""#);
    let words = r#"'$SDK = "../sdk" PATH = { "$(SDK)/bin" } INCLUDE = { "$(SDK)/include" } LIB = { "$(SDK)/lib" }'"#;
    sandbox
        .run_in("work", &format!("xcpp ../site.xcpp {words}"))
        .succeeds();
    sandbox.run("release/Linux/Debug/app").prints("15");
}

#[test]
fn diagnostics_tell_more() {
    let sandbox = environment();
    sandbox
        .run_in("work", "xcpp ../site.xcpp")
        .succeeds()
        .never_says("root: ")
        .never_says("-DN=2");
    let told = sandbox
        .remove("work")
        .run_in("work", "xcpp ../site.xcpp diagnostics=true")
        .succeeds();
    told.says(&format!("root: {}", sandbox.path("upper")))
        .says("-DN=2");
}

#[test]
fn outputs_may_not_overlap_a_root() {
    let sandbox = environment();
    let before = sandbox.snapshot("lower");
    let inside = sandbox
        .run_in("work", "xcpp ../site.xcpp '$EXPORT=../lower/export'")
        .fails();
    inside
        .says("the export directory")
        .says("overlaps the root");
    let around = sandbox
        .run_in("work", "xcpp ../site.xcpp '$EXPORT=..'")
        .fails();
    around.says("overlaps the root");
    let in_root = sandbox.run_in("lower", "xcpp ../site.xcpp").fails();
    in_root
        .says("the build directory")
        .says("overlaps the root");
    assert_eq!(sandbox.snapshot("lower"), before);
}

#[test]
fn without_export_there_are_three_folders() {
    let sandbox = environment();
    sandbox.edit("base.xcpp", "$EXPORT = \"../release\"", "");
    sandbox.run_in("build", "xcpp ../site.xcpp").succeeds();
    sandbox.run("lib/Linux/Debug/app").prints("2");
    for file in [
        "export/All.xcws",
        "export/app/src/app.xcpj",
        "export/app/app.h",
        "include/app/app.h",
    ] {
        assert!(sandbox.exists(file), "{file}");
    }
    assert!(!sandbox.exists("export/Linux"));
}

#[test]
fn a_missing_root_has_its_place() {
    let sandbox = environment();
    sandbox.edit("base.xcpp", "../lower", "../lowr");
    let refused = sandbox.run_in("work", "xcpp ../site.xcpp").fails();
    refused
        .says("base.xcpp:1:28")
        .says("site.xcpp:1:1")
        .says(&format!("did you mean `{}`", sandbox.path("lower")));
}
