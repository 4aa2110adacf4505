//! Whoever configures chooses the compiler and the build type, and may be another project.

use crate::{NINJA, PROGRAM, STATIC, Tree, add_project};
use xcpp_testkit::{Sandbox, sandbox};

fn workspace() -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- r/lib/lib.h
        const char *mode(void);
        --- r/lib/src/lib.c
        const char *mode(void) { return MODE; }
        --- r/app/main.c
        #include <stdio.h>
        #include "lib/lib.h"
        int main(void) { printf("%s %d %.5s\n", mode(), PUBLIC, __VERSION__); }
        --- r/extra/extra.c
        #ifndef _DEBUG
        #error only for Debug
        #endif
        --- r/W.xcws
        "W" { "app" "extra" }
        "#
    );
    let modes = r#"+cpp("Debug") { /D "MODE=\"slow\"" } +cpp("Release") { /D "MODE=\"fast\"" }"#;
    add_project(
        &sandbox,
        "lib",
        STATIC,
        &format!(r#"{modes} +publiccpp {{ /D "PUBLIC=1" }}"#),
    );
    add_project(&sandbox, "app", PROGRAM, r#"subproj { "lib" }"#);
    add_project(
        &sandbox,
        "extra",
        STATIC,
        r#"config { "Debug|Linux" } +cpp { /D "_DEBUG" }"#,
    );
    sandbox
}

#[test]
#[ignore = "needs cmake, ninja and clang-19"]
fn the_compiler_build_type_and_launcher_are_obeyed() {
    let sandbox = workspace();
    sandbox.script(
        "launch",
        &format!("echo \"$*\" >> {}; exec \"$@\"", sandbox.path("launched")),
    );
    let options = format!("{NINJA} -DCMAKE_C_COMPILER=clang-19 -DCMAKE_BUILD_TYPE=RelWithDebInfo");
    let tree = Tree::new(&sandbox, "r --launcher ./launch", &options);
    tree.compiles(&["lib.c", "main.c"]);
    let printed = sandbox
        .run("out/export/Linux/Release/app")
        .says("fast 1 ")
        .stdout;
    assert!(
        printed.contains(char::is_uppercase),
        "GCC gives only a number: {printed}"
    );
    let launched = sandbox.read("launched");
    assert!(launched.lines().count() == 2 && launched.lines().all(|line| line.contains(" -c ")));
}

#[test]
#[ignore = "needs cmake and ninja"]
fn a_generator_with_several_configurations_builds_each() {
    let sandbox = workspace();
    Tree::new(&sandbox, "r", "-G 'Ninja Multi-Config'");
    for (configuration, mode) in [("Release", "fast"), ("Debug", "slow")] {
        sandbox
            .run(&format!("cmake --build b --config {configuration}"))
            .succeeds();
        sandbox
            .run(&format!("out/export/Linux/{configuration}/app"))
            .says(mode);
    }
}

#[test]
#[ignore = "needs cmake and ninja"]
fn an_outer_project_links_the_targets() {
    let sandbox = workspace();
    sandbox.files(
        r#"
        --- outer/CMakeLists.txt
        cmake_minimum_required(VERSION 3.16)
        project(outer C)
        add_subdirectory(../out/build inner)
        add_executable(user user.c)
        target_link_libraries(user W::lib)
        --- outer/user.c
        #include <stdio.h>
        #include "lib/lib.h"
        #ifdef MODE
        #error a private switch leaked
        #endif
        int main(void) { printf("%s %d\n", mode(), PUBLIC); }
        "#,
    );
    sandbox.run("xcpp gen r -G cmake").succeeds();
    sandbox
        .run("cmake -S outer -B b -G Ninja")
        .succeeds()
        .never_says("CMake Warning");
    let tree = Tree(&sandbox);
    tree.build().succeeds();
    sandbox.run("b/user").prints("slow 1");
    assert!(!sandbox.exists("out/export/Linux"));
    sandbox.edit("r/lib/src/lib.xcpj", "slow", "calm");
    tree.build().succeeds();
    tree.is_idle();
    sandbox.run("b/user").prints("calm 1");
}
