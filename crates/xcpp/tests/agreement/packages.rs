//! What pkg-config files and CMake packages give to their users.

use crate::ways::*;
use xcpp_testkit::{Sandbox, sandbox};

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn public_switches_reach_every_user() {
    let sandbox = sandbox!(
        r#"
        --- r/record/record.h
        struct record { char tag; int value[WIDTH]; };
        int record_size(void);
        --- r/record/record.c
        #include "record.h"
        int record_size(void) { return sizeof(struct record); }
        --- r/app/main.c
        #include <stdio.h>
        #include "record/record.h"
        int main(void) { printf("%d %d %d\n", (int)sizeof(struct record), record_size(), _REENTRANT); }
        "#
    );
    let switches = "{ -fpack-struct=1 -DWIDTH=2 -pthread }";
    project(
        &sandbox,
        "record",
        STATIC,
        &format!("+cpp {switches} +publiccpp {switches}"),
    );
    program_using(&sandbox, &["record"], "");
    every_way_prints(&sandbox, &["record"], "9 9 1");
}

fn configure_consumer(
    sandbox: &Sandbox,
    languages: &str,
    body: &str,
    options: &str,
) -> xcpp_testkit::Outcome {
    let start = format!(
        "cmake_minimum_required(VERSION 3.20)\nproject(user {languages})\nfind_package(Sdk CONFIG REQUIRED)"
    );
    sandbox.write("user/CMakeLists.txt", format!("{start}\n{body}\n"));
    sandbox.shell(&format!(
        "rm -rf b; cmake -S user -B b -DCMAKE_PREFIX_PATH=$PWD/out/export {options}"
    ))
}

#[test]
#[ignore = "needs ninja, cmake and pkg-config"]
fn a_public_standard_is_for_its_own_language() {
    let sandbox = printing_answer();
    sandbox.write("r/low/answer.c", "int answer(void) { return 42; }\n");
    sandbox.write(
        "new.cpp",
        "static_assert(__cplusplus >= 202002);\nint main() {}\n",
    );
    project(&sandbox, "low", STATIC, "+publiccpp { /std:c++20 }");
    program_using(&sandbox, &["low"], "");
    sandbox.run("xcpp build Sdk.xcws --root r").succeeds();
    sandbox.shell("c++ new.cpp $(PKG_CONFIG_PATH=out/export/Linux/Debug/pkgconfig pkg-config --cflags --libs low)").succeeds();
    for (language, source) in [("CXX", "new.cpp"), ("C", "r/app/main.c")] {
        let body = format!("add_executable(app ../{source})\ntarget_link_libraries(app Sdk::low)");
        configure_consumer(&sandbox, language, &body, "-G Ninja").succeeds();
        sandbox
            .run("cmake --build b")
            .succeeds()
            .never_says("warning");
    }
}

#[test]
#[ignore = "needs ninja and cmake"]
fn each_configuration_of_a_user_gets_its_own_library() {
    let sandbox = printing_answer();
    sandbox.write("r/low/answer.c", "int answer(void) { return VALUE; }\n");
    project(
        &sandbox,
        "low",
        STATIC,
        r#"+cpp("Debug") { /D "VALUE=1" } +cpp("Release") { /D "VALUE=2" }"#,
    );
    program_using(&sandbox, &["low"], "");
    sandbox
        .shell("xcpp build Sdk.xcws --root r -c Debug; xcpp build Sdk.xcws --root r -c Release")
        .succeeds();
    let body = "add_executable(app ../r/app/main.c)\ntarget_link_libraries(app Sdk::low)";
    configure_consumer(&sandbox, "C", body, "-G 'Ninja Multi-Config'").succeeds();
    for (configuration, value) in [("Debug", "1"), ("Release", "2"), ("RelWithDebInfo", "2")] {
        sandbox
            .run(&format!("cmake --build b --config {configuration}"))
            .succeeds();
        sandbox.run(&format!("b/{configuration}/app")).prints(value);
    }
}

#[test]
#[ignore = "needs clang-cl, ninja and cmake"]
fn a_user_gets_the_binaries_of_its_own_processor() {
    let sandbox = sandbox!("--- r/low/answer.c\nint answer(void) { return 42; }");
    project(
        &sandbox,
        "low",
        STATIC,
        r#"config { "Debug|x64" "Debug|ARM64" "Debug|Win32" }"#,
    );
    program_using(&sandbox, &["low"], "");
    for platform in ["x64", "ARM64", "Win32"] {
        sandbox
            .run(&format!(
                "xcpp build Sdk.xcws --root r --compiler clang-cl -c Debug|{platform}"
            ))
            .succeeds();
    }
    let body = "file(GENERATE OUTPUT chosen CONTENT $<TARGET_FILE:Sdk::low>)";
    for (processor, platform) in [("x86_64", "x64"), ("aarch64", "ARM64"), ("i686", "Win32")] {
        let options = format!(
            "{} -DCMAKE_C_COMPILER_TARGET={processor}-pc-windows-msvc",
            crate::windows::CMAKE_WITH_CLANG_CL
        );
        configure_consumer(&sandbox, "C", body, &options).succeeds();
        let chosen = sandbox.read("b/chosen");
        assert!(
            chosen.ends_with(&format!("/{platform}/Debug/low.lib")),
            "{chosen}"
        );
    }
}

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn a_utility_that_gives_nothing_has_no_module() {
    let sandbox = printing_answer();
    sandbox.write("r/low/answer.c", "int answer(void) { return 42; }\n");
    project(&sandbox, "chore", UTILITY, "");
    project(&sandbox, "low", STATIC, r#"subproj { "chore" }"#);
    program_using(&sandbox, &["low"], "");
    every_way_prints(&sandbox, &["low"], "42");
    assert_eq!(
        Vec::from_iter(sandbox.snapshot("sdk/Linux/Debug/pkgconfig").into_keys()),
        ["low.pc"]
    );
}

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn a_static_library_may_have_only_headers() {
    let sandbox = printing_answer();
    sandbox.write("r/low/low.h", "int answer(void) { return 42; }\n");
    sandbox.edit(
        "r/app/main.c",
        "int answer(void);",
        "#include \"low/low.h\"",
    );
    project(&sandbox, "low", STATIC, "");
    program_using(&sandbox, &["low"], "");
    every_way_prints(&sandbox, &["low"], "42");
}

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn the_users_of_a_static_mpc_library_get_its_flags_and_its_directory() {
    let sandbox = sandbox!(
        r#"
        --- r/low/low.mpc
        project {
          sharedname =
          staticname = low
          staticflags += LOW_IS_STATIC=1
          includes += .
        }
        --- r/low/low.h
        int low(void);
        --- r/low/low.c
        int low(void) { return 41; }
        --- r/app/main.c
        #include <stdio.h>
        #include <low.h>
        int main(void) { printf("%d\n", low() + LOW_IS_STATIC); }
        "#
    );
    program_using(&sandbox, &["low"], "");
    every_way_prints(&sandbox, &["low"], "42");
}
