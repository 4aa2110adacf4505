//! What is rebuilt after each kind of edit, and what is not.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(
    a_header_recompiles_only_its_users,
    patterns_are_matched_again,
    a_changed_switch_recompiles_what_it_applies_to,
    a_removed_source_leaves_the_archive,
    a_deleted_header_that_is_no_longer_included_is_no_error,
    a_deleted_output_is_made_again,
    a_file_that_is_named_three_ways_is_compiled_once,
    links_under_a_recursive_pattern_end,
);

fn two_sources() -> Sandbox {
    let sandbox = sandbox!(
        "
        --- lower/app/value.h
        #define VALUE 1
        --- lower/app/other.c
        int other(void) { return 10; }
        "
    );
    sandbox.write(
        "lower/app/main.c",
        main_printing("#include \"value.h\"\nint other(void);", "VALUE + other()"),
    );
    project(&sandbox, "lower/app", PROGRAM, "");
    sandbox
}

fn a_header_recompiles_only_its_users(builder: Builder) {
    let sandbox = two_sources();
    let build = builder.of(&sandbox, "lower/app");
    build.app_prints("11");
    sandbox.edit("lower/app/value.h", "1", "2");
    build.compiles(&["app/main.c"]);
    build.app_prints("12");
}

fn patterns_are_matched_again(builder: Builder) {
    let sandbox = two_sources();
    sandbox.write("upper/README", "");
    let build = builder.of(&sandbox, TWO_ROOTS);
    build.app_prints("11");
    sandbox.write("lower/app/notes.txt", "");
    build.compiles(&[]);
    let announce =
        "#include <stdio.h>\n__attribute__((constructor)) static void f(void) { puts(\"new\"); }\n";
    sandbox.write_old("upper/app/deep/down/new.c", announce);
    build.compiles(&["app/deep/down/new.c"]);
    build.app_prints("new\n11");
    sandbox.rename("upper/app/deep/down/new.c", "lower/app/renamed.c");
    build.compiles(&["app/renamed.c"]);
    sandbox.remove("lower/app/renamed.c");
    build.compiles(&[]);
    build.app_prints("11");
}

fn a_changed_switch_recompiles_what_it_applies_to(builder: Builder) {
    let sandbox = two_sources();
    sandbox.write("lower/app/other.c", "int other(void) { return N; }\n");
    project_with_files(
        &sandbox,
        "lower/app",
        PROGRAM,
        "",
        r#""*.c" "other.c" : +cpp { /D "N=10" }"#,
    );
    let build = builder.of(&sandbox, "lower/app");
    build.app_prints("11");
    sandbox.edit("lower/app/src/app.xcpj", "N=10", "N=20");
    build.compiles(&["app/other.c"]);
    build.app_prints("21");
}

fn a_removed_source_leaves_the_archive(builder: Builder) {
    let sandbox = sandbox!("--- r/lib/a.c\nint a;\n--- r/lib/b.c\nint b;");
    project(&sandbox, "r/lib", STATIC, "");
    let build = builder.of(&sandbox, "r/lib");
    build.run().succeeds();
    sandbox.remove("r/lib/a.c");
    build.compiles(&[]);
    let archive = format!("{BINARIES}/liblib.a");
    sandbox.run(&format!("ar t {archive}")).prints("b.c.o");
    sandbox.rename(&archive, "incremental.a").remove("out");
    build.run().succeeds();
    sandbox
        .run(&format!("cmp {archive} incremental.a"))
        .succeeds();
}

fn a_deleted_header_that_is_no_longer_included_is_no_error(builder: Builder) {
    let sandbox = two_sources();
    let build = builder.of(&sandbox, "lower/app");
    build.app_prints("11");
    sandbox.remove("lower/app/value.h");
    build.run().says("value.h: No such file");
    sandbox.edit(
        "lower/app/main.c",
        "#include \"value.h\"",
        "#define VALUE 5",
    );
    build.app_prints("15");
}

fn a_deleted_output_is_made_again(builder: Builder) {
    let sandbox = two_sources();
    let build = builder.of(&sandbox, "lower/app");
    build.app_prints("11");
    sandbox.remove("out/export");
    build.compiles(&[]);
    assert!(sandbox.exists("out/export/app/value.h"));
    sandbox.remove("out/build/Linux");
    build.app_prints("11");
}

fn a_file_that_is_named_three_ways_is_compiled_once(builder: Builder) {
    let sandbox = two_sources();
    project_with_files(
        &sandbox,
        "lower/app",
        PROGRAM,
        "",
        r#""main.c" "./main.c" "*.c""#,
    );
    builder
        .of(&sandbox, "lower/app")
        .compiles(&["app/main.c", "app/other.c"]);
    let description = sandbox.run("xcpp describe lower/app --json").json();
    assert_eq!(
        description["projects"][0]["files"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

fn links_under_a_recursive_pattern_end(builder: Builder) {
    let sandbox = two_sources();
    sandbox
        .rename("lower/app/other.c", "lower/vendor/other.c")
        .write("upper/app/.keep", "");
    let links = "ln -s ../vendor lower/app/ext; ln -s . lower/app/loop; ln -s . upper/app/loop; ln -s nowhere lower/app/gone.c";
    sandbox.shell(links).succeeds();
    let build = builder.of(&sandbox, TWO_ROOTS);
    build.compiles(&["app/ext/other.c", "app/main.c"]);
    build.app_prints("11");
}

#[test]
fn an_older_file_counts_as_changed() {
    let sandbox = two_sources();
    let build = Builder::Direct.of(&sandbox, "lower/app");
    sandbox.write_old("lower/app/value.h", "#define VALUE 1\n");
    build.app_prints("11");
    // The size and the time of modification are the same.
    sandbox.write_old("lower/app/value.h", "#define VALUE 2\n");
    build.app_prints("12");
}

#[test]
fn a_new_header_that_is_found_first_recompiles() {
    let sandbox =
        sandbox!("--- r/common/sub/value.h\n#define VALUE 1\n--- r/app/src/sub/other.txt\n");
    sandbox.write(
        "r/app/src/main.c",
        main_printing("#include \"sub/value.h\"", "VALUE"),
    );
    sandbox.write("r/app/src/bystander.c", "int unrelated;\n");
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        r#"+cpp { /I "$(VIRTUAL_TREE)/common" }"#,
    );
    let build = Builder::Direct.of(&sandbox, "r/app");
    build.app_prints("1");
    // In a new directory on the include path, and then in an existing one beside the source.
    for (path, value) in [("r/app/sub/value.h", "2"), ("r/app/src/sub/value.h", "3")] {
        sandbox.write_old(path, &format!("#define VALUE {value}\n"));
        build.compiles(&["app/src/main.c"]);
        build.app_prints(value);
    }
    sandbox.write("r/app/src/elsewhere/value.h", "#error not on the path\n");
    build.compiles(&[]);
}

#[test]
fn another_compiler_or_other_flags_rebuild() {
    let sandbox = two_sources();
    sandbox.write("lower/app/value.h", "");
    sandbox.script("bin/cc1x", r#"exec gcc -DVALUE=1 "$@""#);
    let build =
        |environment: &str| sandbox.run(&format!("CC=bin/cc1x {environment} xcpp build lower/app"));
    build("").succeeds();
    build("").is_idle();
    sandbox.script("bin/cc1x", r#"exec gcc -DVALUE=2 "$@""#);
    assert_eq!(build("").compiled().len(), 2);
    sandbox.run(APP).prints("12");
    assert_eq!(build("CFLAGS=-O1").compiled().len(), 2);
    assert_eq!(build("CFLAGS=-O1 LDFLAGS=-s").steps(), ["link app"]);
}

#[test]
fn an_explicit_compiler_beats_a_variable_of_another_family() {
    let sandbox = two_sources();
    sandbox.script("bin/clang", "exec gcc \"$@\"");
    let plan = |words: &str| {
        sandbox
            .run(&format!("CC=bin/clang {words} lower/app -n -v"))
            .succeeds()
    };
    plan("CXX=g++ xcpp build").says("bin/clang ");
    plan("xcpp build --compiler gcc").never_says("bin/clang ");
}

#[test]
fn configurations_do_not_disturb_each_other() {
    let sandbox = two_sources();
    for configuration in ["Debug", "Release"] {
        sandbox
            .run(&format!("xcpp build lower/app -c {configuration}"))
            .succeeds();
    }
    for configuration in ["Debug", "'Release|Linux'"] {
        sandbox
            .run(&format!("xcpp build lower/app -c {configuration}"))
            .is_idle();
    }
}

#[test]
fn two_artefacts_folders_leave_the_sources_untouched() {
    let sandbox = two_sources();
    sandbox
        .write("lower/app/value.h", "")
        .write("upper/app/extra.txt", "");
    project(
        &sandbox,
        "lower/app",
        PROGRAM,
        r#"+cpp { /D "VALUE=$(N)" }"#,
    );
    let sources = || (sandbox.snapshot("lower"), sandbox.snapshot("upper"));
    let before = sources();
    let build = |n| sandbox.run(&format!("xcpp build {TWO_ROOTS} -o out{n} -D N={n}"));
    for n in [1, 2] {
        build(n).succeeds();
    }
    for n in [1, 2] {
        build(n).is_idle();
        sandbox
            .run(&format!("out{n}/export/Linux/Debug/app"))
            .prints(&format!("1{n}"));
    }
    assert_eq!(sources(), before);
}

#[test]
fn artefacts_under_a_root_are_no_part_of_it() {
    let sandbox = sandbox!(
        r#"
        --- app.xcpj
        $TARGET_TYPE = "Console Application"
        $ROOT_TO_PROJDIR = ""
        { "*.c" * }
        "#
    );
    sandbox.write("main.c", main_printing("", "1"));
    sandbox.run("xcpp build -o other").succeeds();
    Builder::Direct.of(&sandbox, "").app_prints("1");
    assert!(sandbox.exists("out/export/main.c"));
    assert_eq!(sandbox.read("out/.gitignore"), "*\n");
}

#[test]
fn a_renamed_project_takes_its_old_outputs_with_it() {
    let sandbox = two_sources();
    sandbox.run("xcpp build lower/app").succeeds();
    project(
        &sandbox,
        "lower/app",
        PROGRAM,
        r#"+link { /OUT:"$(EXPORT)/bin/tool.exe" }"#,
    );
    sandbox.run("xcpp build lower/app").succeeds();
    sandbox.run("out/export/bin/tool").prints("11");
    assert!(!sandbox.exists(APP));
}
