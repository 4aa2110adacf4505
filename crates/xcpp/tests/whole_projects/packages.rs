//! `package`, with the real `pkg-config` and `cmake`.

use crate::in_every_way;
use crate::support::*;
use xcpp_testkit::Sandbox;

in_every_way!(
    #[ignore = "needs pkg-config"]
    a_package_that_comes_and_goes_is_noticed
);

/// An installed `thing` whose function gives 7, and a project of that name whose function gives 8.
fn with_thing(directives: &str) -> Sandbox {
    let sandbox = app(directives);
    sandbox.files(
        r#"
        --- r/app/value.h
        #include <thing.h>
        #define VALUE thing() * 10 + THING
        --- r/thing/thing.h
        int thing(void);
        #define THING 8
        --- r/thing/thing.c
        int thing(void) { return 8; }
        --- the sdk/include/thing.h
        int thing(void);
        #define THING 7
        --- the sdk/thing.c
        int thing(void) { return 7; }
        --- the sdk/thing.pc
        Name: thing
        Description: A thing
        Version: 1.5
        Cflags: -I${pcfiledir}/include
        Libs: -L${pcfiledir} -lthing
        --- the sdk/ThingConfig.cmake
        add_library(Thing::thing STATIC IMPORTED)
        set_target_properties(Thing::thing PROPERTIES IMPORTED_LOCATION "${CMAKE_CURRENT_LIST_DIR}/libthing.a"
          INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_LIST_DIR}/include")
        "#,
    );
    project(
        &sandbox,
        "r/thing",
        "Static Library",
        r#"{ ["*.c" "*.h"] }"#,
    );
    sandbox
        .shell("cd 'the sdk'; cc -c thing.c; ar rc libthing.a thing.o")
        .succeeds();
    sandbox
}

fn a_package_that_comes_and_goes_is_noticed(way: Way) {
    let sandbox = with_thing(r#"package { THING = "thing >= 1.2" else "thing" }"#);
    sandbox.script(
        "bin/pkg-config",
        &format!(
            "PKG_CONFIG_PATH='{}' exec /usr/bin/pkg-config \"$@\"",
            sandbox.path("the sdk")
        ),
    );
    sandbox.write(
        "local.xcpp",
        format!(
            "virtualTree = {{ \"r\" }} workspace = \"app\" PATH = {{ \"{}\" }}",
            sandbox.path("bin")
        ),
    );
    way.app_prints(&sandbox, "local.xcpp", "77");
    sandbox.edit("the sdk/thing.pc", "1.5", "1.1");
    way.app_prints(&sandbox, "local.xcpp", "88");
    sandbox.edit("the sdk/thing.pc", "1.1", "1.6");
    way.app_prints(&sandbox, "local.xcpp", "77");
}

#[test]
#[ignore = "needs pkg-config"]
fn the_source_wins_over_an_installed_copy_when_it_is_chosen() {
    let sandbox = with_thing(r#"package { THING = "thing" else "thing" }"#);
    let variables = "export PKG_CONFIG_PATH=\"$PWD/the sdk\" C_INCLUDE_PATH=\"$PWD/the sdk/include\" LIBRARY_PATH=\"$PWD/the sdk\"";
    for (choice, expected) in [("source", "88"), ("system", "77")] {
        sandbox
            .shell(&format!(
                "{variables}; xcpp build app --root r -D THING={choice}"
            ))
            .succeeds();
        sandbox.run(APP).prints(expected);
    }
}

#[test]
#[ignore = "needs pkg-config"]
fn a_missing_package_names_what_was_searched_unless_it_is_optional() {
    let sandbox = with_thing(r#"package { THING = "thing >= 2" }"#);
    let describe =
        || sandbox.shell("PKG_CONFIG_PATH=\"$PWD/the sdk\" xcpp describe app --root r --json");
    describe()
        .fails()
        .says("cannot find the package `thing >= 2`")
        .says("app.xcpj:2")
        .says("the sdk")
        .says("1.5");
    sandbox.edit("r/app/app.xcpj", "= \"thing", "= optional \"thing");
    assert_eq!(facts(describe())["THING"], "0");
}

#[test]
#[ignore = "needs pkg-config, zlib and the compiler for aarch64"]
fn a_package_of_this_machine_does_not_serve_another() {
    let sandbox = app(r#"package { ZLIB = optional "zlib" }"#);
    let found = |more| {
        facts(sandbox.run(&format!("xcpp describe app --root r --json {more}")))
            .remove("ZLIB")
            .unwrap()
    };
    assert_eq!([found(""), found("--target aarch64-linux-gnu")], ["1", "0"]);
}

#[test]
#[ignore = "needs cmake and make"]
fn cmake_finds_a_package_without_a_pc_file() {
    let sandbox = with_thing(r#"package { THING = cmake("Thing", "Thing::thing") }"#);
    sandbox
        .run("xcpp build app --root r")
        .fails()
        .says("cannot find the package `Thing`")
        .says("CMAKE_PREFIX_PATH");
    let build = || sandbox.shell("CMAKE_PREFIX_PATH=\"$PWD/the sdk\" xcpp build app --root r");
    build().succeeds();
    sandbox.run(APP).prints("77");
    build().is_idle();
}

#[test]
#[ignore = "needs pkg-config"]
fn an_export_has_the_requirement_and_not_the_paths() {
    let sandbox = with_thing(r#"subproj { "user" }"#);
    sandbox.write(
        "r/user/user.c",
        "#include <thing.h>\nint user(void) { return thing(); }",
    );
    sandbox.write("r/app/value.h", "int user(void);\n#define VALUE user()");
    project(
        &sandbox,
        "r/user",
        "Static Library",
        r#"package { THING = "thing >= 1.2" } { "*.c" }"#,
    );
    sandbox
        .shell("PKG_CONFIG_PATH=\"$PWD/the sdk\" xcpp build user --root r -o stage")
        .succeeds();
    sandbox.rename("the sdk", "moved").remove("r/user");
    assert!(
        sandbox
            .read("stage/export/Linux/Debug/pkgconfig/user.pc")
            .contains("thing >= 1.2")
    );
    sandbox.run("grep -rIl 'the.*sdk' stage/export").exits(1);
    let build = "xcpp build app --root r --root stage/export";
    sandbox
        .run(build)
        .fails()
        .says("cannot find the package `thing >= 1.2`");
    sandbox
        .shell(&format!("PKG_CONFIG_PATH=$PWD/moved {build}"))
        .succeeds();
    sandbox.run(APP).prints("7");
}
