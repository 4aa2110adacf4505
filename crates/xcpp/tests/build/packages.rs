//! Exports that are used through pkg-config and CMake.

use crate::exports::{release, stages};
use xcpp_testkit::Sandbox;

/// A moved release of `mid`, which repackages `base`.
fn released(shared: bool) -> Sandbox {
    let sandbox = stages();
    sandbox
        .run(&format!("xcpp build s1/Base.xcws -D defaultToDll={shared}"))
        .succeeds();
    release(sandbox.remove("s1"), "v1");
    sandbox
        .run(&format!(
            "xcpp build mid --root s2 --root v1 -D defaultToDll={shared}"
        ))
        .succeeds();
    release(sandbox.remove("s2").remove("v1"), "my sdk");
    sandbox
}

#[test]
#[ignore = "needs pkg-config"]
fn pkg_config_gives_working_flags() {
    for shared in [true, false] {
        let script = r#"
            export PKG_CONFIG_PATH="$PWD/my sdk/Linux/Debug/pkgconfig"
            eval "gcc s3/app/src/main.c -o app $(pkg-config --cflags --libs mid)"
            ./app
        "#;
        released(shared).shell(script).prints("111");
    }
}

#[test]
#[ignore = "needs cmake"]
fn cmake_finds_the_package() {
    for shared in [true, false] {
        let sandbox = released(shared);
        sandbox.files(
            "
            --- s3/CMakeLists.txt
            cmake_minimum_required(VERSION 3.16)
            project(user C)
            find_package(mid CONFIG REQUIRED)
            add_executable(app app/src/main.c)
            target_link_libraries(app mid::mid)
            ",
        );
        let configure = r#"cmake -S s3 -B b "-DCMAKE_PREFIX_PATH=$PWD/my sdk""#;
        sandbox
            .shell(&format!("{configure} && cmake --build b"))
            .succeeds();
        sandbox.run("b/app").prints("111");
        sandbox
            .shell(&format!("{configure} -Dmid_CONFIGURATION=Release"))
            .fails()
            .says("no such configuration");
    }
}
