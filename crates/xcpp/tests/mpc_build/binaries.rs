//! Programs and libraries, and the keywords that shape them.

use crate::{Way, build, in_every_way, workspace};

in_every_way!(names_of_targets_and_directories_do_not_clash);

fn names_of_targets_and_directories_do_not_clash(way: Way) {
    let sandbox = workspace("--- tools/main.c\nint main(void) { return CODE; }");
    let names = [("all", 1), ("clean", 2), ("tools", 3)];
    let projects = names.map(|(name, code)| {
        format!("project({name}) {{\n exename = {name}\n macros += CODE={code}\n}}\n")
    });
    build(
        sandbox.write("src/tools/three.mpc", projects.concat()),
        way,
        "",
    )
    .succeeds();
    for (name, code) in names {
        sandbox.run(&format!("out/export/tools/{name}")).exits(code);
    }
}

const LIBRARY_AND_USER: &str = r#"
    --- shape/shape.mpc
    project {
      sharedname = shape
      version = 1.2
      libout = ../lib
      dynamicflags += KIND=10
      staticflags += KIND=20
    }
    --- shape/shape.c
    int kind(void) { return KIND; }
    --- app/app.mpc
    project : extra {
      exename = app
      libs += shape
      libpaths += ../lib
      staticflags += STATIC
    }
    --- app/extra.mpb
    feature(extra) {
      macros += EXTRA
    }
    --- app/app.c
    int kind(void);
    int main(void) {
      int code = kind();
    #ifdef STATIC
      code += 1;
    #endif
    #ifdef EXTRA
      code += 2;
    #endif
      return code;
    }
    "#;

#[test]
fn a_shared_library_has_its_version_and_its_place() {
    let sandbox = workspace(LIBRARY_AND_USER);
    build(&sandbox, Way::Direct, "").succeeds();
    sandbox.rename("out/export", "moved");
    sandbox.run("moved/app/app").exits(12);
    sandbox
        .run("readlink moved/lib/libshape.so")
        .prints("libshape.so.1.2");
}

#[test]
fn the_options_of_mpc_apply() {
    let sandbox = workspace(LIBRARY_AND_USER);
    let options = "-static -features extra=0 -value_project exeout=../bin";
    build(&sandbox, Way::Direct, options).succeeds();
    sandbox.run("out/export/bin/app").exits(21);
    assert!(sandbox.exists("out/export/lib/libshape.a"));
    build(&sandbox, Way::Direct, options).is_idle();
}

#[test]
fn one_project_file_builds_with_libraries_from_beside_its_directory() {
    let sandbox = workspace(
        r#"
        --- app/app.mpc
        project {
          exename = app
          exeout = ../bin
          includes += ../vendor
          libpaths += ../vendor
          lit_libs += one
          pure_libs += ../vendor/two.o
        }
        --- app/app.c
        #include "vendor.h"
        int main(void) { return one() + two(); }
        --- vendor/vendor.h
        int one(void), two(void);
        --- vendor/one.c
        int one(void) { return 1; }
        --- vendor/two.c
        int two(void) { return 2; }
        "#,
    );
    sandbox
        .shell("cd src/vendor; gcc -c one.c two.c; ar rcs libone.a one.o")
        .succeeds();
    sandbox
        .run("MPC_ROOT=/none xcpp build src/app/app.mpc")
        .succeeds();
    sandbox.run("out/export/bin/app").exits(3);
}

#[test]
fn a_workspace_may_list_projects_beside_its_directory() {
    let sandbox = workspace(LIBRARY_AND_USER);
    sandbox.write("src/build/all.mwc", "workspace {\n ../app\n ../shape\n}");
    sandbox
        .run("MPC_ROOT=/none xcpp build src/build/all.mwc")
        .succeeds();
    sandbox.run("out/export/app/app").exits(12);
}

#[test]
fn macros_and_flags_reach_the_compiler_as_written() {
    let sandbox = workspace(
        r#"
        --- app.mpc
        project {
          exename = app
          macros += X=(1&&2<3) S="a;b c" T=\"`id`\" P=\\"$$5\\"
          specific(make) {
            compile_flags += -DMAKE=1 $(MORE_FLAGS)
            Release::macros += CONFIGURATION=2
            linkflags += -Wl,--defsym=linked=7
          }
          specific(prop:windows) {
            macros += MAKE=0
          }
          Source_Files {
            app.c
          }
          Source_Files {
            buildflags = -DOWN=5
            own.c
          }
        }
        --- own.c
        int own = OWN;
        --- app.c
        #include <stdio.h>
        #ifdef OWN
        #error
        #endif
        extern int own;
        int main(void) { printf("%d %s %s %s %d%d%d%d %d\n", X, S, T, P, MAKE, CONFIGURATION, A, B, own); }
        "#,
    );
    sandbox
        .run("MPC_ROOT=/none MORE_FLAGS='-DA=3 -DB=4' xcpp build src -c Release")
        .succeeds();
    sandbox
        .run("out/export/app")
        .prints("1 a;b c `id` $5 1234 5");
    sandbox.run("nm out/export/app").says("7 A linked");
}

#[test]
fn a_precompiled_header_serves_all_but_the_exempt() {
    let sandbox = workspace(
        r#"
        --- app.mpc
        project {
          exename = app
          Source_Files {
            main.cpp
            plain.c
          }
          Source_Files {
            no_pch = 1
            exempt.cpp
          }
        }
        --- app_pch.h
        #pragma once
        #include "value.h"
        --- app_pch.cpp
        #include "app_pch.h"
        --- value.h
        const int value = 4;
        --- main.cpp
        #include "app_pch.h"
        int main() { return value; }
        --- plain.c
        int value;
        --- exempt.cpp
        static char value;
        "#,
    );
    build(&sandbox, Way::Direct, "")
        .succeeds()
        .says("precompile app_pch.h");
    sandbox.edit("src/value.h", "4", "5");
    assert_eq!(
        build(&sandbox, Way::Direct, "").compiled(),
        ["app_pch.cpp", "main.cpp"]
    );
    sandbox.run("out/export/app").exits(5);
}

#[test]
fn libraries_of_one_name_are_told_apart_by_libpaths() {
    let sandbox = workspace(
        "
        --- app/app.mpc
        project {
          exename = app
          libpaths += ../new
          libs += util
        }
        --- app/app.c
        int util(void);
        int main(void) { return util(); }
        ",
    );
    for (directory, code) in [("ancient", 1), ("new", 2), ("old", 3)] {
        sandbox.write(
            &format!("src/{directory}/{directory}.mpc"),
            "project {\n sharedname = util\n}",
        );
        sandbox.write(
            &format!("src/{directory}/util.c"),
            format!("int util(void) {{ return {code}; }}"),
        );
    }
    build(&sandbox, Way::Direct, "").succeeds();
    sandbox.run("out/export/app/app").exits(2);
}

#[test]
fn visual_studio_takes_the_windows_branches() {
    let sandbox = workspace(LIBRARY_AND_USER);
    let branches = "specific(prop:microsoft) {\n lit_libs += ws2_32\n} else {\n macros += UNIX\n}";
    sandbox.edit(
        "src/app/app.mpc",
        "libs += shape",
        &format!("libs += shape\n{branches}"),
    );
    sandbox
        .run("MPC_ROOT=/none xcpp gen src/all.mwc -G vs2022")
        .succeeds();
    let project = sandbox.read("out/build/app.vcxproj");
    assert!(
        project.contains("ws2_32.lib") && project.contains("shape.vcxproj"),
        "{project}"
    );
    assert!(!project.contains("UNIX"));
}
