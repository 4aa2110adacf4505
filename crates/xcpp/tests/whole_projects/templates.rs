//! Each dialect of template gives the bytes that its own tool gives.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

const FACTS: &str = r#"
    release { version = "2.4.1" }
    option { YES = true  NO = false  NUMBER = "42"  ZERO = "0"  WORDS = "two words" }
    generate { "config.h" from "config.h.in" }
"#;

/// Fills in a template of every line, and some of random lines, here and with the script.
fn agrees(first: &str, lines: &str, files: &str, script: &str) {
    let lines = Vec::from_iter(
        lines
            .trim()
            .lines()
            .map(|line| line.trim().replace('~', " ").replace("\\t", "\t")),
    );
    let mut random = fastrand::Rng::with_seed(1);
    let mut templates = vec![lines.join("\n") + "\n"];
    for ending in ["\n", ""] {
        let chosen = Vec::from_iter((0..20).map(|_| lines[random.usize(..lines.len())].as_str()));
        templates.push(chosen.join("\n") + ending);
    }
    for template in templates {
        let sandbox = app(FACTS);
        let template = format!("{first}\n{template}");
        sandbox
            .files(files)
            .write("r/app/config.h.in", &template)
            .write("theirs/config.h.in", &template);
        sandbox.shell(&format!("cd theirs; {script}")).succeeds();
        assert_eq!(
            filled(&sandbox),
            sandbox.read("theirs/b/config.h"),
            "from\n{template}"
        );
    }
}

fn filled(sandbox: &Sandbox) -> String {
    sandbox
        .write("r/app/value.h", "#define VALUE 0")
        .run("xcpp build app --root r")
        .succeeds();
    sandbox
        .shell("cat $(find out/build -name config.h)")
        .succeeds()
        .stdout
}

#[test]
#[ignore = "needs cmake"]
fn cmake() {
    let lines = r#"
        #cmakedefine NO
        #cmakedefine UNKNOWN 1
        #cmakedefine YES 1
        #cmakedefine NUMBER @NUMBER@
        #cmakedefine ZERO @ZERO@
        #cmakedefine WORDS "${WORDS}" /* why */
        #  cmakedefine YES
        #  cmakedefine NO
        ~~#cmakedefine NO x
        ~~#\tcmakedefine\tYES
        #cmakedefine01 YES
        #cmakedefine01 NO
        # cmakedefine01 UNKNOWN
        #cmakedefine01 WORDS /* why */
        #undef YES
        #define V "@VERSION@" @VERSION_MAJOR@.${VERSION_MINOR}@VERSION_PATCH@
        #if @YES@ && !@NO@
        /* someone@example.org, @ and @@, $ and {} */
        ~
    "#;
    let files = r#"
        --- theirs/fill.cmake
        cmake_minimum_required(VERSION 3.20)
        foreach(pair YES=1 NO=0 NUMBER=42 ZERO=0 "WORDS=two words" VERSION=2.4.1 VERSION_MAJOR=2 VERSION_MINOR=4 VERSION_PATCH=1)
          string(REPLACE = ";" pair ${pair})
          set(${pair})
        endforeach()
        configure_file(config.h.in b/config.h)
    "#;
    agrees("#cmakedefine YES", lines, files, "cmake -P fill.cmake");
}

#[test]
#[ignore = "needs meson"]
fn meson() {
    let lines = r#"
        #mesondefine NO
        #mesondefine UNKNOWN
        #mesondefine NUMBER
        #mesondefine WORDS
        #mesondefine VERSION
        #mesondefine\tYES~
        #undef NUMBER
        #define N @NUMBER@@VERSION_MAJOR@ "@WORDS@"
        /* someone@example.org, \@NUMBER@, ${NUMBER} and @ */
        ~
    "#;
    let files = "
        --- theirs/meson.build
        project('p')
        data = configuration_data({'YES': true, 'NO': false, 'NUMBER': 42, 'WORDS': 'two words', 'VERSION_MAJOR': 2})
        data.set_quoted('VERSION', '2.4.1')
        configure_file(input: 'config.h.in', output: 'config.h', configuration: data)
    ";
    agrees("#mesondefine YES", lines, files, "meson setup b");
}

#[test]
#[ignore = "needs autoconf"]
fn autoconf() {
    let lines = r#"
        #undef NO
        #undef UNKNOWN
        #undef NUMBER
        #undef WORDS
        #undef VERSION
        # undef YES
        ~~#  undef\tNO
        #ifndef YES
        /* someone@example.org, and #undef YES */
        ~
    "#;
    let files = r#"
        --- theirs/configure.ac
        AC_INIT
        AC_DEFINE([YES], [1])
        AC_DEFINE([NUMBER], [42])
        AC_DEFINE([WORDS], [two words])
        AC_DEFINE([VERSION], ["2.4.1"])
        AC_CONFIG_HEADERS([config.h])
        AC_OUTPUT
    "#;
    agrees(
        "#undef YES",
        lines,
        files,
        "autoconf; mkdir b; cd b; ../configure",
    );
}

#[test]
fn describe_lists_the_defines_that_nothing_sets() {
    let sandbox = app(FACTS);
    sandbox.write(
        "r/app/config.h.in",
        "#cmakedefine YES\n#cmakedefine NO\n#cmakedefine HAVE_FORGOTTEN\n",
    );
    sandbox
        .run("xcpp describe app --root r")
        .succeeds()
        .says("HAVE_FORGOTTEN");
    assert_eq!(
        filled(&sandbox),
        "#define YES\n/* #undef NO */\n/* #undef HAVE_FORGOTTEN */\n"
    );
}

#[test]
fn bytes_that_are_no_text_stay_and_a_copy_is_exact() {
    let sandbox = sandbox!();
    sandbox.write("r/data/a.in", b"\xE9 @N@\r\n\0");
    let text = r#"$N = "1" generate { "a.h" from "a.in"  "b.h" from "a.in" as copy } { "*.h" }"#;
    project(&sandbox, "r/data", "Utility Project", text);
    sandbox
        .run("xcpp install data --root r --prefix p")
        .succeeds();
    let files = sandbox.snapshot("p/include");
    assert_eq!(
        Vec::from_iter(files.values()),
        [b"\xE9 1\r\n\0".as_slice(), b"\xE9 @N@\r\n\0"]
    );
}
