//! The file that wins is the one that is compiled, however it is included.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(
    an_old_header_in_a_higher_root_wins_until_it_is_deleted,
    an_old_source_in_a_higher_root_wins_until_it_is_deleted,
    a_new_header_in_a_higher_root_can_be_found_earlier,
);

fn vendor_tree() -> Sandbox {
    let sandbox = sandbox!("--- upper/README\n");
    sandbox.write_old("lower/app/src/value.h", "#define VALUE 1\n");
    sandbox.write_old(
        "lower/app/src/main.c",
        &main_printing("#include \"value.h\"", "VALUE"),
    );
    sandbox.write_old("lower/app/src/bystander.c", "int unrelated;\n");
    project(&sandbox, "lower/app", PROGRAM, "");
    sandbox
}

fn shadow_and_unshadow(builder: Builder, path: &str, text: &str) {
    let sandbox = vendor_tree();
    let build = builder.of(&sandbox, TWO_ROOTS);
    build.app_prints("1");
    sandbox.write_old(path, text);
    build.compiles(&["app/src/main.c"]);
    build.app_prints("2");
    sandbox.remove(path);
    build.compiles(&["app/src/main.c"]);
    build.app_prints("1");
}

fn an_old_header_in_a_higher_root_wins_until_it_is_deleted(builder: Builder) {
    shadow_and_unshadow(builder, "upper/app/src/value.h", "#define VALUE 2\n");
}

fn an_old_source_in_a_higher_root_wins_until_it_is_deleted(builder: Builder) {
    shadow_and_unshadow(builder, "upper/app/src/main.c", &main_printing("", "2"));
}

fn a_new_header_in_a_higher_root_can_be_found_earlier(builder: Builder) {
    let sandbox = vendor_tree();
    sandbox.rename("lower/app/src/value.h", "lower/value.h");
    let build = builder.of(&sandbox, TWO_ROOTS);
    build.app_prints("1");
    sandbox.write_old("upper/app/value.h", "#define VALUE 2\n");
    build.app_prints("2");
}

fn every_spelling_finds_the_winner(compiler: &str) {
    let sandbox = sandbox!(
        r#"
        --- lower/app/src/low.c
        #include "sibling.h"
        #include "../parent.h"
        #include <app/logical.h>
        #include "only_above.h"
        #include "../../other/chain.h"
        int low(void) { return SIBLING + PARENT + LOGICAL + ONLY_ABOVE + CHAINED; }
        --- lower/other/chain.h
        #include "end.h"
        --- lower/app/src/only_below.h
        #define ONLY_BELOW 100
        --- lower/app/parent_below.h
        #define PARENT_BELOW 200
        --- upper/app/src/only_above.h
        #define ONLY_ABOVE 8
        "#
    );
    for (path, name, value) in [
        ("app/src/sibling.h", "SIBLING", 1),
        ("app/parent.h", "PARENT", 2),
        ("app/logical.h", "LOGICAL", 4),
        ("other/end.h", "CHAINED", 16),
    ] {
        sandbox.write(
            &format!("upper/{path}"),
            format!("#define {name} {value}\n"),
        );
        sandbox.write(&format!("lower/{path}"), "#error the loser was read\n");
    }
    let includes = "#include \"only_below.h\"\n#include \"../parent_below.h\"\nint low(void);";
    sandbox.write(
        "upper/app/src/main.c",
        main_printing(includes, "low() + ONLY_BELOW + PARENT_BELOW"),
    );
    project(&sandbox, "lower/app", PROGRAM, "");
    let arguments = format!("{TWO_ROOTS} --compiler {compiler}");
    let build = Builder::Direct.of(&sandbox, &arguments);
    build.app_prints("331");
    sandbox.edit("upper/other/end.h", "16", "32");
    build.compiles(&["app/src/low.c"]);
    build.app_prints("347");
}

#[test]
fn every_spelling_finds_the_winner_with_gcc() {
    every_spelling_finds_the_winner("gcc");
}

#[test]
#[ignore = "needs clang"]
fn every_spelling_finds_the_winner_with_clang() {
    every_spelling_finds_the_winner("clang");
}

#[test]
fn messages_and_debug_information_name_the_real_files() {
    let sandbox = vendor_tree();
    sandbox.write(
        "upper/app/src/value.h",
        "#warning patched\n#define VALUE puts(__FILE__)\n",
    );
    let (header, source) = (
        sandbox.path("upper/app/src/value.h"),
        sandbox.path("lower/app/src/main.c"),
    );
    let built = sandbox.run(&format!("xcpp build {TWO_ROOTS}")).succeeds();
    built
        .says(&format!("{header}:1:2: warning"))
        .says(&format!("included from {source}:1"));
    sandbox.run(APP).says(source.as_str());
    sandbox
        .run(&format!("readelf --debug-dump=info {APP}"))
        .says(source.as_str());
}

#[test]
fn one_root_needs_no_merged_tree() {
    let sandbox = vendor_tree();
    Builder::Direct
        .of(&sandbox, "app --root lower")
        .app_prints("1");
    assert!(!sandbox.exists("out/build/source"));
}

#[test]
fn the_order_of_the_roots_decides() {
    let sandbox = vendor_tree();
    sandbox.write_old("upper/app/src/value.h", "#define VALUE 2\n");
    for (roots, value) in [
        ("upper --root lower", "2"),
        ("lower --root upper", "1"),
        ("upper --root lower", "2"),
    ] {
        Builder::Direct
            .of(&sandbox, &format!("app --root {roots}"))
            .app_prints(value);
    }
}

#[test]
fn a_root_that_is_a_link_may_be_pointed_elsewhere() {
    let sandbox = vendor_tree();
    let build = Builder::Direct.of(&sandbox, "app --root current --root lower");
    for version in ["2", "3"] {
        sandbox.write_old(
            &format!("v{version}/app/src/value.h"),
            &format!("#define VALUE {version}\n"),
        );
        sandbox
            .shell(&format!("ln -sfn v{version} current"))
            .succeeds();
        build.app_prints(version);
    }
}

#[test]
fn a_damaged_merged_tree_is_repaired() {
    let sandbox = vendor_tree();
    let build = Builder::Direct.of(&sandbox, TWO_ROOTS);
    build.app_prints("1");
    for damage in [
        "out/build/source",
        "out/build/source/app/src/value.h",
        "out/build/source/app",
    ] {
        sandbox.remove(damage);
        build.app_prints("1");
    }
}

#[test]
fn reading_a_loser_by_its_physical_path_is_reported() {
    let sandbox = vendor_tree();
    let (winner, loser) = (
        sandbox.path("upper/app/src/value.h"),
        sandbox.path("lower/app/src/value.h"),
    );
    sandbox.write(winner.as_str(), "#define VALUE 2\n");
    sandbox.edit("lower/app/src/main.c", "value.h", loser.as_str());
    let built = sandbox.run(&format!("xcpp build {TWO_ROOTS}")).succeeds();
    built.says(&format!(
        "warning: `app/src/main.c` read `{loser}`, which `{winner}` hides"
    ));
}

#[test]
fn a_root_replaces_the_builtin_defaults() {
    let sandbox = vendor_tree();
    sandbox.write("lower/app/src/value.h", "");
    sandbox.write(
        "upper/xcpp/Defaults.xcpjh",
        r#"config { "Debug|Linux" } +cpp { /D "VALUE=7" }"#,
    );
    Builder::Direct.of(&sandbox, TWO_ROOTS).app_prints("7");
}
