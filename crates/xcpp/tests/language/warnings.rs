//! Lines that do nothing.

use crate::support::*;

#[track_caller]
fn warns(directives: &str, parts: &[&str]) {
    let outcome = Tree::with_directives(directives).describe("").succeeds();
    parts
        .iter()
        .fold(outcome.says("warning: "), |outcome, part| {
            outcome.says(part)
        });
}

#[test]
fn a_selector_that_can_match_nothing() {
    warns(
        "+cpp(\"Relaese\") {}",
        &["mixer.xcpj:4:6", "did you mean `Release`?"],
    );
    warns(
        "+link(\"Debug\", \"Debug|win32\") {}",
        &["mixer.xcpj:4:16", "did you mean `Win32`?"],
    );
    warns(
        "general(\"Debug|Release\") {}",
        &["matches no configuration", "`|` means \"and\""],
    );
    warns(
        "+cpp(\"gcc|vc9\") {}",
        &["`gcc|vc9` matches no configuration"],
    );
    warns(
        "+cpp(\"Application|Static Library\") {}",
        &["matches no configuration"],
    );
}

#[test]
fn a_selector_for_another_compiler_or_type_is_no_mistake() {
    let tree = Tree::with_directives(
        r#"+cpp("vc8|Debug", "Static Library|Library") { /O1 } -cpp("vc8") { /O2 }"#,
    );
    assert_eq!(tree.switches("cpp", ""), "");
}

#[test]
fn a_removal_that_removes_nothing() {
    warns(
        "-cpp { /W4 } +cpp { /W4 }",
        &["`/W4` is not there to be removed", "mixer.xcpj:4:8"],
    );
    warns(
        "+cpp { /D \"NDEBUG\" } -cpp { /D \"NDEBGU\" }",
        &["did you mean `/D\"NDEBUG\"`?"],
    );
    let tree = Tree::new("{ \"*.c\" : -cpp { /D \"ABSENT\" } }").touch("a.c");
    tree.describe("")
        .succeeds()
        .says("is not there to be removed")
        .says("mixer.xcpj:3:18");
}

#[test]
fn a_removal_is_useful_if_any_configuration_has_the_switch() {
    let tree = Tree::with_directives("+cpp(\"Release\") { /O2 } -cpp { /O2 }");
    assert_eq!(tree.switches("cpp", ""), "");
}

#[test]
fn a_shared_import_is_judged_by_all_its_importers() {
    let import = "@import \"shared.xcpjh\"";
    let tree = Tree::with_directives(&format!("{import} subproj {{ \"Acme/a\" }}"))
        .library(
            "Acme/a",
            &format!("config {{ \"Debug|Win32\" [\"Wide\"] }} {import}"),
        )
        .add("--- lower/shared.xcpjh\n+cpp(\"Wide\") {}\n+cpp(\"Narrow\") {}");
    let outcome = tree
        .describe("")
        .succeeds()
        .says("shared.xcpjh:2:6")
        .says("imported at");
    assert_eq!(outcome.stderr.matches("warning:").count(), 1, "{outcome}");
}

#[test]
fn an_include_directory_that_was_meant_from_the_project() {
    let tree = Tree::with_directives("+cpp { /I \"include\" }").touch("include/a.h");
    let advice = "did you mean \"$(VIRTUAL_TREE)/Acme/Audio/mixer/include\"?";
    tree.describe("").succeeds().says(advice);
}
