//! `/Yc` and `/Yu` with GCC and Clang.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(the_header_is_used_and_followed);

fn with_precompiled_header(guard: &str) -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- upper/README
        --- lower/app/src/inner.h
        #define INNER 1
        --- lower/app/src/forced.h
        #define FORCED 10
        --- lower/app/src/StdAfx.cpp
        #include "StdAfx.h"
        --- lower/app/src/plain.c
        int plain(void) { return FORCED * 10; }
        --- lower/app/src/special.cpp
        #include "StdAfx.h"
        int special() { return SPECIAL * Box().value; }
        "#
    );
    let header = format!(
        "{guard}\n#include <cstddef>\n#include \"inner.h\"\n#warning parsing the header\nstruct Box {{ int value = INNER; }};\n"
    );
    sandbox.write("lower/app/src/StdAfx.h", header);
    let before = "#include \"StdAfx.h\"\nextern \"C\" int plain();\nint special();";
    sandbox.write(
        "lower/app/src/main.cpp",
        main_printing(before, "Box().value + FORCED + plain() + special()"),
    );
    let files = r#""src" { "StdAfx.cpp" : +cpp { /Yc"StdAfx.h" } "special.cpp" : +cpp { /D "SPECIAL=1000" } "*.c*" }"#;
    project_with_files(
        &sandbox,
        "lower/app",
        PROGRAM,
        r#"+cpp { /Yu"StdAfx.h" /FI "forced.h" }"#,
        files,
    );
    sandbox
}

fn check(builder: Builder, guard: &str, compiler: &str) {
    let sandbox = with_precompiled_header(guard);
    let arguments = format!("{TWO_ROOTS} --compiler {compiler}");
    let build = builder.of(&sandbox, &arguments);
    build.app_prints("1111");
    // The header warns whenever it is parsed, so silence proves that its precompiled form is used.
    sandbox.edit("lower/app/src/main.cpp", "+ FORCED", "+ 2 * FORCED");
    build
        .run()
        .succeeds()
        .says("compile app/src/main.cpp")
        .never_says("warning");
    sandbox.edit("lower/app/src/inner.h", "1", "2");
    build
        .run()
        .succeeds()
        .says("parsing the header")
        .never_says("plain.c");
    build.app_prints("2122");
    sandbox.write_old("upper/app/src/inner.h", "#define INNER 3\n");
    build.app_prints("3123");
}

fn the_header_is_used_and_followed(builder: Builder) {
    check(builder, "#pragma once", "gcc");
}

#[test]
fn the_header_needs_no_guard() {
    check(Builder::Direct, "", "gcc");
}

#[test]
#[ignore = "needs clang"]
fn clang_does_the_same() {
    check(Builder::Direct, "#pragma once", "clang");
    check(Builder::Direct, "", "clang");
}

#[test]
fn a_header_that_does_not_exist_is_a_warning() {
    let sandbox = sandbox!();
    sandbox.write("r/app/main.cpp", main_printing("", "1"));
    project(&sandbox, "r/app", PROGRAM, r#"+cpp { /Yu"StdAfx.h" }"#);
    sandbox
        .run("xcpp build r/app")
        .succeeds()
        .says("no source has `/Yc` for `StdAfx.h`");
}
