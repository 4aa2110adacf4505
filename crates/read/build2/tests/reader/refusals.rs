//! Mistakes, features that are out of scope, and limits.

use crate::{error_of, project};

/// Each case is a buildfile, the line at fault, and a part of the message.
#[track_caller]
fn check(cases: &[(&str, usize, &str)]) {
    let sandbox = project("--- a.cxx\n--- m.mxx\n--- empty/notes\n--- t.hxx.in\n$nmae$");
    for (buildfile, line, message) in cases {
        let error = error_of(sandbox.write("buildfile", buildfile));
        let place = format!("buildfile:{line}:");
        assert!(
            error.contains(message) && (*line == 0 || error.contains(&place)),
            "{error}"
        );
    }
}

#[test]
fn what_is_out_of_scope_is_named() {
    check(&[
        (
            "hxx{a}: file{b}\n{{\n  cp $< $>\n}}",
            2,
            "does not support ad hoc recipes",
        ),
        (
            "hxx{a}:\n% update\n{{\n}}",
            3,
            "does not support ad hoc recipes",
        ),
        ("\nrun echo hi", 2, "does not support the `run` directive"),
        (
            "x = $process.run(date)",
            1,
            "does not support running `date` from a buildfile",
        ),
        (
            "x = $json.load(a)",
            1,
            "does not support the function `$json.load()`",
        ),
        ("hxx{~'/(.+)/'}: file{^'/\\1/'}", 1, "needs a recipe"),
        ("exe{a}: cxx{a} mxx{m}", 1, "does not support C++20 modules"),
        (
            "cxx.features.modules = true",
            1,
            "does not support C++20 modules",
        ),
        (
            "using kconfig",
            1,
            "does not support the build2 module `kconfig`",
        ),
        (
            "import l = libabsent%lib{absent}\nexe{a}: cxx{a} $l",
            1,
            "fetching packages",
        ),
    ]);
}

#[test]
fn mistakes_have_a_place_and_a_way_out() {
    check(&[
        ("exe{a}: cpx{a}", 1, "did you mean `cxx`?"),
        ("exe{a}: cxx{A}", 1, "it is spelled `a.cxx`"),
        ("exe{a}: cxx{a} ../x/lib{x}", 1, "`include` its directory"),
        (r"exe{a}: cxx{src\main}", 1, "a backslash escapes"),
        ("exe{a}: cxx{‘a’}", 1, "this is a curly quote"),
        ("exe{a}: hxx{*}", 1, "`exe{a}` has no source files"),
        ("./: empty/", 1, "neither a buildfile nor subdirectories"),
        (
            "include absent/",
            1,
            "cannot find the file `absent/buildfile`",
        ),
        (
            "x = a b\ny = \"$x\"",
            2,
            "a list cannot be joined to text: `a b`",
        ),
        ("if $unset\n  x = 1", 1, "found a value that is not set"),
        ("x = 'open", 1, "this quote is never closed"),
        ("if true\n{\n  x = 1\n", 2, "this block is never closed"),
        ("exe{a", 1, "expected `}`"),
        ("just words", 1, "expected `:` or `=`"),
        (
            "exe{a}: cxx{a}: include = maybe",
            1,
            "`true`, `false` or `adhoc`",
        ),
        ("assert (1 == 2) too few", 1, "error: too few"),
        ("print early\nfail stop here", 2, "early"),
        ("name = 1\n./: hxx{t}: in{t}", 0, "did you mean `name`?"),
    ]);
}

#[test]
fn runaway_input_meets_a_limit() {
    let doubling = |step: &str| format!("x = {}\n{}", "a".repeat(4096), step.repeat(40));
    check(&[
        (&format!("x = {}", "(".repeat(10_000)), 1, "levels deep"),
        (&format!("x = {}", "{".repeat(10_000)), 1, "levels deep"),
        (&"if true\n".repeat(1000), 0, "levels deep"),
        ("source buildfile", 1, "levels deep"),
        (&doubling("x += $x\n"), 0, "larger than the limit"),
        (&doubling("x = $x$x\n"), 0, "larger than the limit"),
    ]);
}

#[test]
fn an_error_shows_how_its_file_was_reached() {
    let sandbox = project("--- buildfile\ninclude sub/\n--- sub/buildfile\nusing abc");
    assert_eq!(
        error_of(&sandbox),
        "error: xcpp does not support the build2 module `abc`
 --> /ROOT/sub/buildfile:1:7
  |
1 | using abc
  |       ^^^
  |
  = note: included at /ROOT/buildfile:1:1
"
    );
}
