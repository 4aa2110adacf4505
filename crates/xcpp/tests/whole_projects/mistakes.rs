//! Each mistake gets a message with its place.

use crate::support::*;

/// `»` marks the column of the message.
const TABLE: &str = r#"
    option { »Debug = true } => cannot name a fact
    option { A = true  »A = false } => declared twice
    option { A = »maybe } => expected
    check { A = »heder("a.h") } => did you mean `header`?
    check { A = function(»"a b") } => the name of a function
    check { A = header(»"<a.h>") } => without brackets
    check { A = compiles(»"absent.c") } => cannot find
    package { »A = "no-such-package-anywhere" } => cannot find the package
    package { A = »"--evil" } => not the name of a package
    generate { "a.h" from »"absent.in" } => cannot find
    generate { "a.h" from "main.c"  »"a.h" from "value.h" } => two rules make `app/a.h`
    generate { »"../../a.h" from "main.c" } => virtual tree
    generate { »"main.c/a.h" from "main.c" } => is a file
    generate { »"a.h" from "b.h" by "true"  "b.h" from "a.h" by "true" } => made from each other
    generate { »"a.h" from "main.c" by "$(PROGRAM:absent)" } => absent
    generate { »"a.h" from "main.c" by "$(PROGRAM:app)" } => made from each other
    generate { "a.h" from "main.c" by »"cp $(INPUT) $(OUPTUT)" } => did you mean `OUTPUT`?
    $A = "$(OUTPUT)" +cpp { »/D "A=$(A)" } => `OUTPUT` is not defined
    release { »verison = "1" } => did you mean `version`?
    release { version = »"1/2" } => name of a file
    test { "a" "true"  »"a" "false" } => two tests are named
    test { "a" "true" : timeout(»"soon") } => number of seconds
    test { "a" "true" : environment(»"A") } => NAME=value
    test { »"a" "$(PROGRAM:absent)" } => absent
"#;

#[test]
fn in_directives() {
    for row in TABLE.trim().lines() {
        let (line, said) = row.trim().split_once(" => ").unwrap();
        let column = line.split('»').next().unwrap().chars().count() + 1;
        let outcome = app(&line.replace('»', "")).run("xcpp test app --root r");
        outcome
            .fails()
            .says(said)
            .says(&format!("app.xcpj:2:{column}"));
    }
}

#[test]
fn in_a_template() {
    let sandbox = app(r#"option { BYTES = "1" } generate { "a.h" from "a.in" }"#);
    sandbox.write("r/app/a.in", "\n#define A @BYTSE@\n");
    sandbox
        .run("xcpp build app --root r")
        .fails()
        .says("a.in:2:11")
        .says("did you mean `BYTES`?");
}

#[test]
fn on_the_command_line() {
    let sandbox = app(r#"option { ON = true }"#);
    for (words, said) in [
        ("build -D ON=perhaps", "`ON` must be `true` or `false`"),
        ("build --sanitize adress", "did you mean `address`?"),
        (
            "build --target riscv64-nowhere-linux-gnu",
            "riscv64-nowhere-linux-gnu-gcc",
        ),
        ("install", "--prefix"),
        ("install --prefix p --libdir ../lib", "outside the prefix"),
    ] {
        let outcome = sandbox
            .run(&format!("xcpp {words} app --root r"))
            .says(said);
        assert!(matches!(outcome.status, Some(1 | 2)), "{outcome}");
    }
}
