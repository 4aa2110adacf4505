//! Options, and facts as terms of selectors.

use crate::in_every_way;
use crate::support::*;

in_every_way!(an_edit_of_the_configuration_file_changes_the_program);

fn an_edit_of_the_configuration_file_changes_the_program(way: Way) {
    let sandbox = app(r#"option { BIG = false  N = "1" }
        subproj("BIG") { "big" }
        +cpp("!BIG") { /D "VALUE=$(N)" }
        +cpp("BIG") { /D "VALUE=big() + $(N)" }"#);
    project(&sandbox, "r/big", "Static Library", r#"{ "big.c" }"#);
    sandbox
        .write("r/big/big.c", "int big(void) { return 100; }")
        .write("r/app/value.h", "int big(void);");
    for (settings, expected) in [
        ("", "1"),
        ("$N = \"2\"", "2"),
        ("$BIG = \"on\" $app.N = \"3\"", "103"),
        ("", "1"),
    ] {
        sandbox.write(
            "local.xcpp",
            format!("virtualTree = {{ \"r\" }} workspace = \"app\" {settings}"),
        );
        way.app_prints(&sandbox, "local.xcpp", expected);
    }
}

#[test]
fn the_most_specific_definition_wins_and_describe_says_which() {
    let sandbox = app(r#"option { N = "1" "How many" }"#);
    let json = sandbox
        .run("xcpp describe app --root r --json -D app.N=3 -D N=2")
        .json();
    assert_eq!(json["projects"][0]["facts"]["N"]["value"], "3");
    sandbox
        .run("xcpp describe app --root r -D app.N=3")
        .succeeds()
        .says("N = 3  How many  (from `-D app.N`)");
}

#[test]
fn a_definition_that_has_no_effect_is_a_warning() {
    let sandbox = app(r#"option { WITH_ZLIB = true } $OWN = "1""#);
    let describe = |definition| {
        sandbox
            .run(&format!("xcpp describe app --root r -D {definition}"))
            .succeeds()
    };
    describe("WITH_ZILB=0")
        .says("nothing reads `-D WITH_ZILB`")
        .says("WITH_ZLIB");
    describe("ap.WITH_ZLIB=0")
        .says("nothing reads")
        .says("app.WITH_ZLIB");
    describe("OWN=2")
        .says("this overrides `-D OWN`")
        .says("app.xcpj:2");
    describe("WITH_ZLIB=0").never_says("warning");
}

#[test]
fn macros_and_variables_may_have_the_names_of_directives() {
    let sandbox = app(r#"$release = "4" $check = "2"
        @def option = { +cpp { /D "VALUE=$(release)$(check)" } }
        option"#);
    Way::Direct.app_prints(&sandbox, "app --root r", "42");
}
