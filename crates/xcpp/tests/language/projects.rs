//! The header of a project, variables, imports and subprojects.

use crate::support::*;

fn defined(tree: &Tree, options: &str) -> String {
    tree.switches("cpp", options)
        .replace("/D\"", "")
        .replace('"', "")
}

#[test]
fn each_target_type_has_its_extension_and_output() {
    for (kind, shown, output) in [
        ("Application", "Application exe", Some("mixer.exe")),
        (
            "Console Application",
            "Console Application exe",
            Some("mixer.exe"),
        ),
        ("Static Library", "Static Library lib", Some("mixer.lib")),
        (
            "Dynamic-Link Library",
            "Dynamic-Link Library dll",
            Some("mixer.dll"),
        ),
        ("Utility Project", "Utility Project ", None),
    ] {
        let text =
            format!("{PLAIN} +cpp {{ /D \"$(TARGET_TYPE) $(TGT_EXTENSION)\" }} {{ \"a.c\" }}");
        let tree = Tree::with_type(kind, &text).touch("a.c");
        assert_eq!(defined(&tree, ""), shown);
        let project = tree.project("--compiler vc9");
        assert_eq!(project["type"], kind);
        let path = output.map(|name| tree.0.path(&format!("out/export/Win32/Debug/{name}")));
        assert_eq!(
            project["output"].as_str(),
            path.as_ref().map(|p| p.as_str())
        );
    }
}

#[test]
fn a_library_is_shared_unless_the_configuration_says_otherwise() {
    let text = format!(
        r#"{PLAIN} +cpp {{ /D "$(TGT_EXTENSION)" }} +cpp("Library") {{ /D "either" }}
        +cpp("Static Library") {{ /D "static" }} {{}}"#
    );
    let tree = Tree::with_type("Library", &text);
    assert_eq!(tree.project("")["type"], "Dynamic-Link Library");
    assert_eq!(defined(&tree, ""), "dll either");
    assert_eq!(defined(&tree, "-D defaultToDll=false"), "lib either static");
}

#[test]
fn the_predefined_variables_follow_from_the_directory_and_the_configuration() {
    let tree = Tree::with_directives(
        r#"+cpp { /D "$(PROJNAME) $(ROOT_TO_PROJDIR) $(PROJDIR_TO_ROOT) $(EXPORT) $(PLATFORM) $(CONFIG)" }"#,
    );
    let expected = "mixer Acme/Audio/mixer ../../.. ../export Win32 Release";
    assert_eq!(defined(&tree, "-c Release"), expected);
    assert_eq!(tree.project("")["dir"], "Acme/Audio/mixer");
}

#[test]
fn a_reference_takes_the_value_that_the_variable_has_there() {
    let tree = Tree::with_directives(
        r#"$V = "one" $Kept = "$(V)-$(CONFIG)" +cpp { /D "$(V)" }
        $V = "$(V)_two" +cpp { /D "$(V)" /D "$(Kept)" }"#,
    );
    assert_eq!(defined(&tree, ""), "one one_two one-Debug");
}

#[test]
fn only_the_variables_of_the_configuration_become_macros() {
    let tree = Tree::with_directives(
        r#"$Own = "x" @if (_Edition_ == "lite") { +cpp { /D _Edition_ /D _EXPORT_ /D @str(_Own_) } }"#,
    );
    assert_eq!(defined(&tree, "-D Edition=lite"), "lite ../export _Own_");
    assert_eq!(defined(&tree, "-D Edition=full"), "");
}

#[test]
fn the_list_of_macros_has_only_what_a_user_defined() {
    let tree = Tree::empty()
        .add("--- upper/a.xcpjh\n@def A = 1\n@macros IsExpressCompilerVersion _EXPORT_");
    let expanded = |options| tree.run(&format!("preprocess a.xcpjh {options}"));
    expanded("").prints("[A] false \"../export\"");
    expanded("-D EXPORT=../b -D V=1").prints("[A, _EXPORT_, _V_] false \"../b\"");
}

#[test]
fn comments_white_space_and_broken_literals_mean_nothing() {
    let tree = Tree::with_directives(
        "+ /* a */ cpp // b\n(\n\"Debug\"\n){/D\"A\"/D/* c */\"dir/\n      file\"}
        #define IGNORED \\\n too\n",
    );
    assert_eq!(defined(&tree, ""), "A dir/file");
}

#[test]
fn an_import_brings_everything_that_a_project_can_say() {
    let tree = Tree::new(
        r#"xcpp
        @import "Acme/Base.xcpjh"
        @import "near.xcpjh"
        WITH_ZLIB
        +cpp { /D "$(FromImport)" }
        { Sources }"#,
    )
    .add(
        r#"
        --- lower/Acme/Base.xcpjh
        @import "Acme/Configurations.xcpjh"
        @def WITH_ZLIB = +link { "z" }
        $FromImport = "variable"
        +cpp { /D "base" }
        subproj { "Acme/base" }
        --- lower/Acme/Configurations.xcpjh
        @def Sources = "*.c"
        config { "Profile|Linux" }
        --- upper/Acme/Audio/mixer/src/near.xcpjh
        +cpp { /D "near" }
        "#,
    )
    .library("Acme/base", "config { \"Profile|Linux\" }")
    .touch("a.c");
    assert_eq!(defined(&tree, "-c Profile"), "base near variable");
    assert_eq!(tree.switches("link", ""), "\"z\"");
    assert_eq!(strings(&tree.project("")["depends"]), ["base"]);
    assert_eq!(tree.files(), ["|a.c"]);
}

#[test]
fn a_project_without_configurations_gets_the_defaults_of_the_first_root_that_has_them() {
    let tree = Tree::new("+cpp { /W4 } {}");
    let switches = tree.switches("cpp", "-c Release");
    assert!(
        switches.contains("/O2") && switches.ends_with("/W4"),
        "{switches}"
    );
    tree.0.write(
        "lower/xcpp/Defaults.xcpjh",
        "config { \"Ours|Linux\" } +cpp { /O1 }",
    );
    assert_eq!(tree.switches("cpp", "-c Ours"), "/O1 /W4");
}

#[test]
fn subprojects_add_up_and_bring_their_own() {
    let tree = Tree::new(r#"subproj { "Acme/a" } subproj { "Acme/b" "Acme/a" } {}"#)
        .library("Acme/a", "subproj { \"Acme/deep/c\" }")
        .library("Acme/b", "subproj { \"Acme/deep/c\" }")
        .library("Acme/deep/c", "");
    assert_eq!(names(&tree.describe("").json()), ["a", "b", "c", "mixer"]);
    assert_eq!(strings(&tree.project("")["depends"]), ["a", "b"]);
}

#[test]
fn public_switches_reach_dependents_at_any_distance() {
    let tree = Tree::with_directives("subproj { \"Acme/a\" }")
        .library("Acme/a", &format!("{PLAIN} subproj {{ \"Acme/b\" }}"))
        .library(
            "Acme/b",
            &format!("{PLAIN} +publiccpp {{ /D \"B\" }} +cpp {{ /D \"OWN\" }}"),
        );
    assert_eq!(defined(&tree, ""), "B");
}

#[cfg(unix)]
#[test]
fn events_run_around_the_steps_of_the_configurations_that_they_select() {
    let tree = Tree::new(
        r#"postbuildevent { "Announcing" "echo after $(CONFIG) $($(TargetPath)) >> ../../log" }
        prelinkevent("Debug") { "Checking" "echo link >> ../../log" }
        prebuildevent { "Starting $(PROJNAME)" "echo before >> ../../log" }
        prebuildevent("Release") { "Never" "echo release >> ../../log" }
        { "main.c" }"#,
    );
    let main = "#include <stdio.h>\nint main(void) { puts(\"ran\"); }";
    tree.0.write("lower/Acme/Audio/mixer/main.c", main);
    tree.run("build Acme/Audio/mixer")
        .succeeds()
        .says("Starting mixer");
    assert_eq!(tree.0.read("log"), "before\nlink\nafter Debug ran\n");
}

#[test]
fn general_settings_and_tool_files_reach_visual_studio() {
    let tree = Tree::with_directives(
        r#"toolFiles { "../rules/masm.rules" }
        general("Release") { CharacterSet = "2" IntermediateDirectory = "tmp-$(CONFIG)" }
        general { UseOfMFC = "1" }"#,
    );
    tree.run("gen Acme/Audio/mixer -G vc9").succeeds();
    let project = tree.0.read("out/build/mixer.vcproj");
    let count = |text| project.matches(text).count();
    assert_eq!(count("CharacterSet=\"2\""), 1, "{project}");
    assert_eq!(count("IntermediateDirectory=\"tmp-Release"), 1, "{project}");
    assert_eq!(
        (count("UseOfMFC=\"1\""), count("masm.rules")),
        (2, 1),
        "{project}"
    );
}
