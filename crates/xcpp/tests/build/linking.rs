//! Libraries, their order, and how programs find them.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(
    dependencies_are_transitive,
    static_libraries_may_call_each_other,
    a_program_finds_its_shared_libraries_after_a_move,
    a_vendor_library_in_the_tree_is_an_input,
);

/// `app` needs `c`, which needs `b`, which needs `a`, which needs the maths library.
fn chain(kinds: [&str; 3]) -> Sandbox {
    let sandbox = sandbox!(
        "
        --- r/a/a.c
        #include <math.h>
        volatile double input = 27;
        int a(void) { return (int)(cbrt(input) + 0.5); }
        --- r/b/b.cpp
        #include <new>
        extern \"C\" int a();
        extern \"C\" int b() { return *new int(a()) * 10; }
        --- r/c/c.c
        int b(void);
        int c(void) { return b() + 1; }
        "
    );
    project(&sandbox, "r/a", kinds[0], r#"+link { "m" }"#);
    project(&sandbox, "r/b", kinds[1], r#"subproj { "a" }"#);
    project(&sandbox, "r/c", kinds[2], r#"subproj { "b" }"#);
    project(&sandbox, "r/app", PROGRAM, r#"subproj { "c" }"#);
    sandbox.write("r/app/main.c", main_printing("int c(void);", "c()"));
    sandbox
}

fn dependencies_are_transitive(builder: Builder) {
    let sandbox = chain([STATIC; 3]);
    let build = builder.of(&sandbox, "r/app");
    build.app_prints("31");
    sandbox.edit("r/a/a.c", "27", "64");
    build.app_prints("41");
}

fn static_libraries_may_call_each_other(builder: Builder) {
    let sandbox = sandbox!(
        "
        --- r/x/first.c
        int second(void); int first(void) { return second() + 1; }
        --- r/y/second.c
        int third(void); int second(void) { return third() + 10; }
        --- r/x/third.c
        int third(void) { return 100; }
        "
    );
    project(&sandbox, "r/x", STATIC, "");
    project(&sandbox, "r/y", STATIC, "");
    project(&sandbox, "r/app", PROGRAM, r#"subproj { "x" "y" }"#);
    sandbox.write("r/app/main.c", main_printing("int first(void);", "first()"));
    builder.of(&sandbox, "r/app").app_prints("111");
}

fn a_program_finds_its_shared_libraries_after_a_move(builder: Builder) {
    let sandbox = chain([STATIC, SHARED, SHARED]);
    project(
        &sandbox,
        "r/b",
        SHARED,
        r#"subproj { "a" } +link { /OUT:"$(EXPORT)/lib, too/bee.dll" }"#,
    );
    builder.of(&sandbox, "r/app").app_prints("31");
    assert!(sandbox.exists("out/export/lib, too/libbee.so"));
    sandbox
        .rename("out/export", "moved here")
        .remove("out")
        .remove("r");
    sandbox.run("'moved here/Linux/Debug/app'").prints("31");
}

fn a_vendor_library_in_the_tree_is_an_input(builder: Builder) {
    let sandbox = sandbox!();
    let make_library = |value: u32| {
        let script = format!(
            "mkdir -p r/vendor; echo 'int v = {value};' | gcc -xc -c - -o v.o; ar rcs r/vendor/libv.a v.o"
        );
        sandbox.shell(&script).succeeds();
    };
    make_library(1);
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        r#"+link { /LIBPATH:"$(VIRTUAL_TREE)/vendor" "v.lib" }"#,
    );
    sandbox.write("r/app/main.c", main_printing("extern int v;", "v"));
    let build = builder.of(&sandbox, "r/app");
    build.app_prints("1");
    make_library(2);
    build.app_prints("2");
}

#[test]
fn a_cycle_is_refused_with_its_path() {
    let sandbox = chain([STATIC; 3]);
    project(&sandbox, "r/a", STATIC, r#"subproj { "c" }"#);
    sandbox
        .run("xcpp build r/app")
        .fails()
        .says("cycle: c -> b -> a -> c")
        .says("a.xcpj:3:11");
    assert!(!sandbox.exists("out"));
}

#[test]
fn switches_go_to_the_tools_that_understand_them() {
    let sandbox = sandbox!();
    sandbox.write("r/app/main.c", main_printing("", "1"));
    let switches =
        "+cpp { /O1 /O2 -fno-plt /Zm500 /bigobjj } +link { -pthread /LARGEADDRESSAWARE }";
    project(&sandbox, "r/app", PROGRAM, switches);
    let built = sandbox.run("xcpp build r/app -v").succeeds();
    let built = built
        .says(" -O2 -fno-plt ")
        .says(" -pthread")
        .never_says(" -Os")
        .never_says(" -O0");
    built
        .says("warning: the unknown switch `/bigobjj`")
        .says("did you mean `/bigobj`?")
        .says("app.xcpj:3:32");
}

#[test]
fn a_dependency_that_lacks_the_configuration_is_an_error() {
    let sandbox = chain([STATIC; 3]);
    project(&sandbox, "r/a", STATIC, r#"config { "Release|Linux" }"#);
    let refused = sandbox.run("xcpp build r/app -c Debug").fails();
    refused
        .says("`a` has no configuration `Debug|Linux`")
        .says("it has: Release|Linux")
        .says("b.xcpj:3");
}

const EVERY_WAY: [&str; 4] = ["build", "gen -G ninja", "gen -G cmake", "gen -G vs2022"];

#[test]
fn nothing_is_linked_into_a_source_tree() {
    let sandbox = chain([STATIC; 3]);
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        r#"subproj { "c" } +link { /OUT:"../../r/app/main.c" }"#,
    );
    for command in EVERY_WAY {
        sandbox
            .run(&format!("xcpp {command} r/app"))
            .fails()
            .says("would be written inside a source tree");
    }
}

#[test]
fn two_projects_cannot_make_one_file() {
    let sandbox = chain([STATIC; 3]);
    project(
        &sandbox,
        "r/a",
        STATIC,
        r#"+link { /OUT:"$(EXPORT)/$(PLATFORM)/$(CONFIG)/b.lib" }"#,
    );
    for command in EVERY_WAY {
        let refused = sandbox.run(&format!("xcpp {command} r/app")).fails();
        refused
            .says("`a` and `b` both make")
            .says("a.xcpj:3:9")
            .says("b.xcpj");
    }
}
