//! Two configurations in one artefacts folder never share a file.

use crate::ways::*;
use xcpp_testkit::{Sandbox, sandbox};

/// An MPC program whose generated header says which configuration's tool wrote it.
fn with_generated_header() -> Sandbox {
    sandbox!(
        r#"
        --- r/all.mwc
        workspace {
          tool
          app
        }
        --- r/tool/tool.mpc
        project(tool) {
          exename = tool
          specific {
            Debug::macros += VALUE=1
            Release::macros += VALUE=2
          }
        }
        --- r/tool/tool.c
        #include <stdio.h>
        int main(int count, char **words) { return fprintf(fopen(words[count - 1], "w"), "%d\n", VALUE) < 0; }
        --- r/app/app.mpc
        project(app) {
          exename = app
          after += tool
          Define_Custom(Value) {
            command = ../tool/tool
            output_option = -o
            inputext = .value
            header_outputext = .h
          }
        }
        --- r/app/made.value
        --- r/app/app.c
        #include <stdio.h>
        int main(void) {
          printf("%d\n",
        #include "made.h"
          );
        }
        "#
    )
}

fn both_are_kept(sandbox: &Sandbox) {
    sandbox.run("out/export/Linux/Debug/app/app").prints("1");
    sandbox.run("out/export/Linux/Release/app/app").prints("2");
}

#[test]
fn debug_and_release_are_both_kept_and_the_plain_paths_follow_the_last_build() {
    let sandbox = with_generated_header();
    let plain_paths_give = |value: &str| {
        sandbox.run("out/export/app/app").prints(value);
        assert_eq!(sandbox.read("out/build/source/app/made.h").trim(), value);
    };
    sandbox.run("xcpp build r").succeeds();
    plain_paths_give("1");
    sandbox.run("xcpp build r -c Release").succeeds();
    plain_paths_give("2");
    assert_eq!(sandbox.run("xcpp build r").compiled(), [""; 0]);
    plain_paths_give("1");
    sandbox.run("xcpp build r -c Release -n").succeeds();
    sandbox.run("out/export/app/app").prints("1");
    both_are_kept(&sandbox);
    sandbox.run("xcpp clean").succeeds();
    assert!(
        !sandbox.exists("out"),
        "{:?}",
        sandbox.run("find out").stdout
    );
}

#[test]
#[ignore = "needs ninja and make"]
fn generated_builds_keep_both() {
    for tool in ["ninja", "make"] {
        let sandbox = with_generated_header();
        for (configuration, value) in [("Debug", "1"), ("Release", "2"), ("Debug", "1")] {
            sandbox
                .shell(&format!(
                    "xcpp gen r -G {tool} -c {configuration}; {tool} -C out/build"
                ))
                .succeeds();
            sandbox.run("out/export/app/app").prints(value);
        }
        both_are_kept(&sandbox);
    }
}

#[test]
#[ignore = "needs ninja and cmake"]
fn one_cmake_tree_keeps_both() {
    let sandbox = with_generated_header();
    let script = "xcpp gen r -G cmake; cmake -S out/build -B b -G 'Ninja Multi-Config'
        cmake --build b --config Debug; cmake --build b --config Release";
    sandbox.shell(script).succeeds();
    both_are_kept(&sandbox);
    sandbox.run("out/export/app/app").prints("2");
}

#[test]
#[ignore = "needs ninja"]
fn ninja_learns_of_a_patch_that_came_while_another_configuration_was_generated() {
    let sandbox = printing_answer();
    sandbox
        .write("r/app/answer.c", "int answer(void) { return 1; }\n")
        .write("upper/README", "");
    program_using(&sandbox, &[], "");
    let build = |configuration: &str| {
        sandbox
            .shell(&format!(
                "xcpp gen app --root upper --root r -G ninja -c {configuration}; ninja -C out/build"
            ))
            .succeeds()
    };
    build("Debug");
    sandbox.write_old("upper/app/answer.c", "int answer(void) { return 2; }\n");
    build("Release");
    build("Debug");
    sandbox.run("out/export/Linux/Debug/app").prints("2");
}

#[test]
fn a_new_root_variable_is_noticed() {
    let sandbox = sandbox!(
        r#"
        --- r/app.mpc
        project(app) {
          exename = app
          includes += $(EXTRA_ROOT)/include
          includes += fallback
          Source_Files {
            app.c
          }
        }
        --- r/app.c
        #include <value.h>
        int main(void) { return VALUE; }
        --- r/fallback/value.h
        #define VALUE 1
        --- extra/include/value.h
        #define VALUE 2
        "#
    );
    sandbox.run("xcpp run r").exits(1).never_says("error");
    sandbox.shell("EXTRA_ROOT=$PWD/extra xcpp run r").exits(2);
    // This one moves the root of the tree, and with it the path of the program.
    sandbox
        .shell("EXTRA_ROOT=$PWD/extra OUTER_ROOT=$PWD xcpp build r")
        .succeeds();
    sandbox.run("out/export/r/app").exits(2);
}

#[test]
#[ignore = "needs ninja, make and cmake"]
fn an_event_can_run_its_target_from_any_directory() {
    for way in [Way::Direct, Way::Ninja, Way::Make, Way::Cmake] {
        let sandbox = printing_answer();
        sandbox
            .write("r/app/answer.c", "int answer(void) { return 42; }\n")
            .write("data/README", "");
        let event = format!(
            r#"postbuildevent {{ "try" "cd {} && $(TargetPath) > said" }}"#,
            sandbox.path("data")
        );
        program_using(&sandbox, &[], &event);
        way.run(&sandbox, &[]).prints("42");
        assert_eq!(sandbox.read("data/said"), "42\n");
    }
}
