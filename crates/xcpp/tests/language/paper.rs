//! Details that the paper on Xcpp describes.

use crate::support::Tree;
use xcpp_testkit::sandbox;

#[test]
fn a_missing_directory_with_a_number_is_no_misspelling() {
    let tree = Tree::new(r#"{ "Part" { "*" } "Part2" { "*" } }"#).touch("Part/a.c");
    tree.describe("").succeeds().says("warning").says("Part2");
}

#[test]
fn a_string_that_is_wrapped_between_words_gets_a_warning() {
    let tree = Tree::with_directives("+cpp { /D \"IDE=Visual\n    Studio\" }");
    tree.describe("")
        .succeeds()
        .says("which gives `VisualStudio`")
        .says("mixer.xcpj:4");
    let path = Tree::with_directives("+cpp { /D \"PLACE=a/\n    b\" }");
    assert_eq!(path.switches("cpp", ""), r#"/D"PLACE=a/b""#);
}

#[test]
fn assignments_chain_and_a_high_escape_is_one_byte() {
    let sandbox = sandbox!();
    sandbox.write(
        "a.xcpjh",
        "@let int a = 0\n@let int b = 0\n@let a = b = 7\n<a b>\n",
    );
    sandbox
        .run("xcpp preprocess a.xcpjh")
        .succeeds()
        .says("<7 7>");
    sandbox.write("b.cpp", r#"auto s = @str(@unstr("\xfe"));"#);
    sandbox
        .run("xcpp preprocess b.cpp")
        .succeeds()
        .says(r#""\xfe""#);
}

#[test]
fn a_variable_of_the_configuration_file_names_an_import() {
    let tree = Tree::with_directives("@import \"$(SITE)\"")
        .add("--- lower/site.xcpjh\n+cpp { /D \"AT_SITE\" }");
    tree.0.write(
        "my.xcpp",
        r#"workspace = "Acme/Audio/mixer" $SITE = "site.xcpjh""#,
    );
    tree.run("describe --json my.xcpp")
        .succeeds()
        .says("AT_SITE");
}

#[test]
fn a_project_with_its_own_configurations_finds_headers_by_logical_path_but_last() {
    let tree = Tree::new(r#"config { "Debug|Linux" } { "src" { "*.c" } }"#).add(
        r#"
        --- lower/Acme/Audio/mixer/src/main.c
        #include <stdlib.h>
        #include "Acme/level.h"
        int main(void) { exit(LEVEL); }
        --- lower/Acme/level.h
        #define LEVEL 6
        --- lower/stdlib.h
        #error the system's comes first
        "#,
    );
    tree.run("run Acme/Audio/mixer").exits(6);
}

#[test]
fn the_users_of_a_release_import_what_its_source_imported() {
    let tree = Tree::new("@import \"Acme/Common.xcpjh\"\nsubproj { \"Acme/base\" } { \"src\" { \"*.c\" } }")
        .library("Acme/base", "@import \"Acme/Common.xcpjh\"")
        .add("--- lower/Acme/Common.xcpjh\n+cpp { /D \"COMMON=5\" }\n--- upper/Acme/Audio/mixer/src/main.c\nint main(void) { return COMMON; }");
    tree.run("build Acme/base -o first").succeeds();
    tree.0.remove("lower").rename("first/export", "lower");
    tree.run("run Acme/Audio/mixer").exits(5);
}
