//! Tests, installation and packages in build2 and MPC projects.

use crate::in_every_way;
use crate::support::*;
use xcpp_testkit::{Sandbox, repository, sandbox};

in_every_way!(a_build2_test_has_its_arguments_input_and_output);

fn build2(files: &str) -> Sandbox {
    let sandbox = sandbox!(files);
    sandbox.write(
        "r/build/bootstrap.build",
        "project = demo\nusing config\nusing test\nusing install\n",
    );
    sandbox.write("r/build/root.build", "using c\n");
    sandbox
}

fn a_build2_test_has_its_arguments_input_and_output(way: Way) {
    let sandbox = build2(
        r#"
        --- r/buildfile
        exe{echo}: c{echo}
        exe{echo}: file{in.txt}: test.stdin = true
        exe{echo}: file{out.txt}: test.stdout = true
        exe{echo}:
        {
          test.options = -o
          test.arguments = 'two words'
        }
        --- r/echo.c
        #include <stdio.h>
        int main(int argc, char **argv) { printf("%d %s %s %c\n", argc, argv[1], argv[2], getchar()); }
        --- r/in.txt
        x
        --- r/out.txt
        3 -o two words x
        "#,
    );
    way.test(&sandbox, "r").succeeds().says("echo");
    sandbox.write("r/in.txt", "y");
    assert_ne!(
        way.test(&sandbox, "r").says("output differs").status,
        Some(0)
    );
}

#[test]
fn a_testscript_is_reported_as_not_run() {
    let sandbox = build2(
        "--- r/buildfile\n./: exe{a} testscript{more}\nexe{a}: c{a} testscript\n--- r/more.testscript\n--- r/a.c\nint main(void) {}\n--- r/testscript\n$* != 0",
    );
    sandbox
        .run("xcpp test r")
        .says("does not run Testscript")
        .says("2 not run")
        .never_says("1 passed");
}

#[test]
fn a_build2_library_is_installed_as_its_variables_say() {
    let sandbox = sandbox!();
    sandbox.copy_directory(repository().join("examples/build2-library"), "r");
    sandbox.run("xcpp install r --prefix p").succeeds();
    assert_eq!(
        listing(&sandbox, "p/include"),
        [
            "libroman/export.hxx",
            "libroman/roman.hxx",
            "libroman/version.hxx"
        ]
    );
    assert!(sandbox.exists("p/lib/libroman-2.5.so") && !sandbox.exists("p/bin"));
    assert!(
        sandbox
            .read("p/lib/pkgconfig/libroman.pc")
            .contains("Version: 2.5.1")
    );
    sandbox.remove("out").shell("c++ r/tests/basics/driver.cxx -Ip/include -Lp/lib -lroman; LD_LIBRARY_PATH=p/lib ./a.out").succeeds();
}

#[test]
#[ignore = "needs pkg-config"]
fn a_build2_import_is_looked_up_with_pkg_config() {
    let sandbox = build2(
        "
        --- r/buildfile
        import libs = libthing%lib{thing}
        exe{app}: c{main} $libs
        --- sdk/include/thing.h
        int thing(void);
        --- sdk/thing.c
        int thing(void) { return 7; }
        --- sdk/libthing.pc
        Name: thing
        Description: A thing
        Version: 1
        Cflags: -I${pcfiledir}/include
        Libs: -L${pcfiledir} -lthing
        ",
    );
    sandbox.write("r/main.c", main_printing("thing.h", "thing()"));
    sandbox
        .shell(
            "cc -c sdk/thing.c; ar rc sdk/libthing.a thing.o; PKG_CONFIG_PATH=$PWD/sdk xcpp run r",
        )
        .succeeds()
        .says("7\n");
}

#[test]
fn an_mpc_library_has_its_version_and_is_installed() {
    let sandbox = sandbox!(
        "
        --- r/all.mwc
        workspace {
          lib
          app
        }
        --- r/lib/lib.mpc
        project(thing) {
          sharedname = thing
          version = 6.5.1
        }
        --- r/lib/thing.h
        int thing();
        --- r/lib/thing.cpp
        int thing() { return 7; }
        --- r/app/app.mpc
        project(app) {
          exename = app
          after += thing
          libs += thing
          libpaths += ../lib
          includes += ../lib
        }
        "
    );
    sandbox.write("r/app/main.cpp", main_printing("thing.h", "thing()"));
    sandbox.run("xcpp install r/all.mwc --prefix p").succeeds();
    sandbox.remove("out").run("p/bin/app").prints("7");
    sandbox
        .run("readelf -d p/lib/libthing.so")
        .says("[libthing.so.6.5.1]");
    assert_eq!(listing(&sandbox, "p/include"), ["thing.h"]);
}
