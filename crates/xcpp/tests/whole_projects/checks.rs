//! Checks give the answers of CMake's modules, and are run no more often than they must be.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

/// A check, the same in CMake with `%` for its variable, and the answer. They need no system
/// header or library, because there is none for clang-cl here.
const CASES: &str = r#"
    header("own.h") | check_include_files(own.h %) | 1
    header("absent.h") | check_include_files(absent.h %) | 0
    header("late.h") | check_include_files(late.h %) | 0
    header("late.h", "own.h") | check_include_files("own.h;late.h" %) | 1
    symbol("present", "own.h") | check_symbol_exists(present own.h %) | 1
    symbol("MACRO", "own.h") | check_symbol_exists(MACRO own.h %) | 1
    symbol("variable", "own.h") | check_symbol_exists(variable own.h %) | 1
    symbol("declared_only", "own.h") | check_symbol_exists(declared_only own.h %) | 0
    symbol("undeclared", "own.h") | check_symbol_exists(undeclared own.h %) | 0
    symbol("wide", "own.h") | check_symbol_exists(wide own.h %) | 0
    symbol("present", "absent.h") | check_symbol_exists(present absent.h %) | 0
    function("undeclared") | check_function_exists(undeclared %) | 1
    function("declared_only") | check_function_exists(declared_only %) | 0
    type("wide", "own.h") | has_type(wide %) | 1
    type("struct pair", "own.h") | has_type("struct pair" %) | 1
    type("struct opaque", "own.h") | has_type("struct opaque" %) | 0
    type("narrow", "own.h") | has_type(narrow %) | 0
    member("struct pair", "second", "own.h") | check_struct_has_member("struct pair" second own.h %) | 1
    member("struct pair", "third", "own.h") | check_struct_has_member("struct pair" third own.h %) | 0
    sizeof("struct pair", "own.h") | check_type_size("struct pair" % BUILTIN_TYPES_ONLY) | 304
    sizeof("void *") | check_type_size("void *" % BUILTIN_TYPES_ONLY) | 8
    sizeof("narrow", "own.h") | check_type_size(narrow % BUILTIN_TYPES_ONLY) | 0
    library("other", "elsewhere") | check_library_exists(other elsewhere "" %) | 1
    library("other", "nowhere") | check_library_exists(other nowhere "" %) | 0
    library("other") | check_library_exists(other undeclared "" %) | 1
    library("absent") | check_library_exists(absent undeclared "" %) | 0
    switch("-Wshadow") | check_c_compiler_flag(-Wshadow %) | 1
    switch("-Wnot-a-warning") | check_c_compiler_flag(-Wnot-a-warning %) | 0
    switch("-fnot-a-switch") | check_c_compiler_flag(-fnot-a-switch %) | 0
    linkSwitch("GOOD_LINK_SWITCH") | check_linker_flag(C GOOD_LINK_SWITCH %) | 1
    linkSwitch("BAD_LINK_SWITCH") | check_linker_flag(C BAD_LINK_SWITCH %) | 0
    compiles("unlinked.c") | try_file(unlinked.c STATIC_LIBRARY %) | 1
    compiles("wrong.c") | try_file(wrong.c STATIC_LIBRARY %) | 0
    links("whole.c") | try_file(whole.c EXECUTABLE %) | 1
    links("unlinked.c") | try_file(unlinked.c EXECUTABLE %) | 0
    bigEndian | test_big_endian(%) | 0
"#;

const FILES: &str = r#"
    --- r/app/own.h
    #define MACRO 1
    typedef long long wide;
    struct pair { int first; char second[300]; };
    struct opaque;
    extern int variable;
    int present(void), declared_only(void);
    --- r/app/late.h
    extern wide late;
    --- r/app/whole.c
    int present(void);
    int main(void) { return present(); }
    --- r/app/unlinked.c
    int declared_only(void);
    int main(void) { return declared_only(); }
    --- r/app/wrong.c
    int main(void) { return missing; }
    --- own.c
    int variable;
    int present(void) { return 0; }
    int undeclared(void) { return 0; }
    --- other.c
    int elsewhere(void) { return 0; }
    --- cmake/CMakeLists.txt
    cmake_minimum_required(VERSION 3.20)
    project(checks C)
    foreach(module CheckIncludeFiles CheckSymbolExists CheckFunctionExists CheckTypeSize CheckStructHasMember
                   CheckLibraryExists CheckCCompilerFlag CheckLinkerFlag TestBigEndian)
      include(${module})
    endforeach()
    set(CMAKE_TRY_COMPILE_TARGET_TYPE EXECUTABLE)
    set(CMAKE_REQUIRED_INCLUDES ${CMAKE_SOURCE_DIR}/../r/app)
    set(CMAKE_REQUIRED_LIBRARIES own)
    set(CMAKE_EXTRA_INCLUDE_FILES own.h)
    macro(has_type type result)
      check_type_size("${type}" size_${result} BUILTIN_TYPES_ONLY)
      set(${result} ${HAVE_size_${result}})
    endmacro()
    function(try_file file CMAKE_TRY_COMPILE_TARGET_TYPE result)
      try_compile(${result} ${CMAKE_BINARY_DIR} ${CMAKE_REQUIRED_INCLUDES}/${file} LINK_LIBRARIES own)
    endfunction()
    include(cases.cmake)
"#;

/// `prepare` makes the libraries, and sets the variables that both tools read.
fn agrees_with_cmake(compiler: &str, prepare: &str, cmake: &str, link_switches: [&str; 2]) {
    let sandbox = sandbox!(FILES);
    let cases = CASES
        .replace("GOOD_LINK_SWITCH", link_switches[0])
        .replace("BAD_LINK_SWITCH", link_switches[1]);
    let rows = Vec::from_iter(
        cases
            .trim()
            .lines()
            .map(|row| Vec::from_iter(row.split('|').map(str::trim))),
    );
    let (mut ours, mut theirs) = (String::new(), String::new());
    for (number, row) in rows.iter().enumerate() {
        ours += &format!("C{number} = {}\n", row[0]);
        theirs += &format!(
            "{}\nfile(APPEND answers \"${{C{number}}}\\n\")\n",
            row[1].replace('%', &format!("C{number}"))
        );
    }
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        &format!("+link {{ \"own\" }} check {{ {ours} }} {{ \"whole.c\" }}"),
    );
    sandbox.write("cmake/cases.cmake", theirs);
    sandbox
        .shell(&format!(
            "{prepare}; cmake -G Ninja -S cmake -B tree {cmake}"
        ))
        .succeeds();
    let found = facts(sandbox.shell(&format!(
        "{prepare}; xcpp describe app --root r --json --compiler {compiler}"
    )));
    let answers = sandbox.read("cmake/answers");
    assert_eq!(answers.lines().count(), rows.len());
    for (number, (row, answer)) in rows.iter().zip(answers.lines()).enumerate() {
        let answer = match answer {
            "" | "FALSE" => "0",
            "TRUE" => "1",
            other => other,
        };
        assert_eq!(
            [&found[&format!("C{number}")], answer],
            [row[2]; 2],
            "ours and CMake's for {}",
            row[0]
        );
    }
}

const ARCHIVES: &str =
    "cc -c own.c other.c; ar rc libown.a own.o; ar rc libother.a other.o; export LDFLAGS=-L$PWD";
const GNU_SWITCHES: [&str; 2] = ["-Wl,--as-needed", "-Wl,--not-a-switch"];

#[test]
#[ignore = "needs cmake and ninja"]
fn gcc_agrees_with_cmake() {
    agrees_with_cmake("gcc", ARCHIVES, "-DCMAKE_C_COMPILER=gcc", GNU_SWITCHES);
}

#[test]
#[ignore = "needs clang, cmake and ninja"]
fn clang_agrees_with_cmake() {
    agrees_with_cmake(
        "clang",
        ARCHIVES,
        "-DCMAKE_C_COMPILER=clang-19",
        GNU_SWITCHES,
    );
}

#[test]
#[ignore = "needs clang-cl, cmake and ninja"]
fn clang_cl_agrees_with_cmake() {
    // Microsoft's runtime libraries are not here, so these stand in for them.
    let prepare = "echo 'int main(void); int mainCRTStartup(void) { return main(); }' >start.c
        clang-cl-19 /nologo /c /Zl own.c other.c start.c
        for name in own other; do llvm-lib-19 /out:$name.lib $name.obj; done
        for name in libcmt msvcrt msvcrtd oldnames; do llvm-lib-19 /out:$name.lib start.obj; done
        export LIB=$PWD";
    let cmake = "-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=clang-cl-19 -DCMAKE_LINKER=lld-link-19 \
        -DCMAKE_AR=/usr/bin/llvm-lib-19 -DCMAKE_RC_COMPILER=llvm-rc-19 -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY \
        -DCMAKE_TRY_COMPILE_CONFIGURATION=Release -DCMAKE_C_STANDARD_LIBRARIES= \
        -DCMAKE_TRY_COMPILE_PLATFORM_VARIABLES=CMAKE_C_STANDARD_LIBRARIES -DCMAKE_EXE_LINKER_FLAGS=/MANIFEST:NO";
    agrees_with_cmake("clang-cl", prepare, cmake, ["/OPT:REF", "/OPT:NONSENSE"]);
}

/// Checks that run together must not help or harm each other.
#[test]
fn any_mixture_of_checks_answers_as_each_does_alone() {
    let rows = CASES
        .trim()
        .lines()
        .map(|row| Vec::from_iter(row.split('|').map(str::trim)));
    let rows = Vec::from_iter(rows.filter(|row| !row[0].contains("_SWITCH")));
    for seed in 0..4 {
        let (sandbox, mut random) = (sandbox!(FILES), fastrand::Rng::with_seed(seed));
        let chosen = Vec::from_iter((0..14).map(|_| &rows[random.usize(..rows.len())]));
        let checks = String::from_iter(
            chosen
                .iter()
                .enumerate()
                .map(|(number, row)| format!("C{number} = {}\n", row[0])),
        );
        project(
            &sandbox,
            "r/app",
            PROGRAM,
            &format!("+link {{ \"own\" }} check {{ {checks} }} {{ \"whole.c\" }}"),
        );
        let found = facts(sandbox.shell(&format!("{ARCHIVES}; xcpp describe app --root r --json")));
        for (number, row) in chosen.iter().enumerate() {
            assert_eq!(
                found[&format!("C{number}")],
                row[2],
                "seed {seed}: {}",
                row[0]
            );
        }
    }
}

/// Builds with a compiler that counts its runs. Returns how many there were.
fn runs_of_compiler(sandbox: &Sandbox, command: &str) -> usize {
    if !sandbox.exists("counting-gcc") {
        sandbox.script(
            "counting-gcc",
            &format!("echo >>{}; exec gcc \"$@\"", sandbox.path("runs")),
        );
    }
    sandbox
        .write("runs", "")
        .shell(&format!("CC=$PWD/counting-gcc xcpp {command} --root r"))
        .succeeds();
    sandbox.read("runs").len()
}

#[test]
fn answers_are_kept_until_what_they_rest_on_changes() {
    let sandbox = app(
        r#"check { A = header("later.h") B = symbol("INNER", "outer.h") } +cpp { /D "VALUE=1$(A)$(B)" }"#,
    );
    sandbox
        .write("r/app/outer.h", "#include \"inner.h\"")
        .write("r/app/inner.h", "");
    let prints = |expected| {
        assert!(runs_of_compiler(&sandbox, "build app") > 0);
        sandbox.run(APP).prints(expected);
        assert_eq!(runs_of_compiler(&sandbox, "build app"), 0);
    };
    prints("100");
    sandbox.write_old("r/app/later.h", "");
    prints("110");
    sandbox.write_old("r/app/inner.h", "#define INNER");
    prints("111");
    sandbox.remove("r/app/later.h");
    prints("101");
    sandbox.edit("r/app/app.xcpj", "check", "// A comment.\ncheck");
    assert_eq!(runs_of_compiler(&sandbox, "build app"), 0);
}

#[test]
fn a_header_that_comes_to_a_directory_of_the_system_is_noticed() {
    let sandbox = app(r#"check { A = header("deep/later.h") } +cpp { /D "VALUE=$(A)" }"#);
    let run = || {
        sandbox
            .shell("C_INCLUDE_PATH=$PWD/system xcpp run app --root r")
            .succeeds()
            .stdout
    };
    assert!(run().ends_with("0\n"));
    sandbox.write_old("system/deep/later.h", "");
    assert!(run().ends_with("1\n"));
}

#[test]
fn a_question_of_many_projects_is_asked_once() {
    let count = |projects: usize| {
        let sandbox = sandbox!();
        for number in 0..projects {
            project(
                &sandbox,
                &format!("r/p{number}"),
                PROGRAM,
                r#"check { A = header("stdio.h") B = function("nowhere") } { "*.c" }"#,
            );
            sandbox.write(&format!("r/p{number}/main.c"), "");
        }
        let names = String::from_iter((0..projects).map(|number| format!("\"p{number}\" ")));
        sandbox.write("r/All.xcws", format!("\"All\" {{ {names} }}"));
        runs_of_compiler(&sandbox, "describe All.xcws")
    };
    assert_eq!(count(12), count(1));
}

#[test]
fn a_check_has_the_switches_above_it_but_not_warnings_as_errors() {
    let sandbox = app(r#"check { BEFORE = symbol("GIVEN", "value.h") }
        +cpp { /D "GIVEN" /WX -Werror=unused-variable -Wall }
        check { AFTER = symbol("GIVEN", "value.h") UNTIDY = compilesCode("void f(void) { int unused; }") }"#);
    let found = facts(sandbox.run("xcpp describe app --root r --json"));
    assert_eq!(
        ["BEFORE", "AFTER", "UNTIDY"].map(|name| &found[name]),
        ["0", "1", "1"]
    );
}

#[test]
fn a_project_of_only_cxx_checks_in_cxx() {
    let sandbox = app(r#"check { A = header("vector") B = type("std::string", "string") }"#);
    let answers =
        || Vec::from_iter(facts(sandbox.run("xcpp describe app --root r --json")).into_values());
    assert_eq!(answers(), ["0", "0"]);
    sandbox
        .rename("r/app/main.c", "r/app/main.cpp")
        .edit("r/app/app.xcpj", "*.c", "*.cpp");
    assert_eq!(answers(), ["1", "1"]);
}

#[test]
fn explain_shows_why_a_check_failed() {
    let sandbox = app(r#"check { HAVE_IT = header("absent.h") }"#);
    let outcome = sandbox.run("xcpp explain app HAVE_IT --root r").succeeds();
    outcome
        .says("#include <absent.h>")
        .says("gcc")
        .says("No such file");
}

#[test]
fn a_broken_compiler_is_an_error_and_not_an_answer() {
    let sandbox = app(r#"check { A = header("stdio.h") }"#);
    let outcome = sandbox
        .run("CFLAGS=-fnot-a-switch xcpp build app --root r")
        .fails();
    outcome
        .says("no check can be trusted")
        .says("-fnot-a-switch")
        .says("app.xcpj:2");
}
