//! The usual shapes of a project.

use crate::{DEBUG, example};
use xcpp_testkit::sandbox;

#[test]
fn a_program() {
    let sandbox = sandbox!(
        r#"
        --- build/bootstrap.build
        project = hello
        --- build/root.build
        cxx.std = latest
        using cxx
        cxx{*}: extension = cpp
        --- buildfile
        ./: {*/ -build/}
        --- hello/buildfile
        exe{hello}: {hxx ixx txx cxx}{**} testscript
        cxx.poptions += '-DTEXT="a;b $5 `id`"'
        --- hello/testscript
        --- hello/hello.cpp
        extern "C" int printf(const char*, ...);
        int main() { printf("%s %d\n", TEXT, __cplusplus > 202002L); }
        "#
    );
    assert_eq!(sandbox.run("xcpp build").compiled(), ["hello/hello.cpp"]);
    sandbox
        .run(&format!("{DEBUG}/hello"))
        .prints("a;b $5 `id` 1");
    sandbox.run("xcpp build").is_idle();
    sandbox.write("hello/deep/more.cpp", "int more;");
    assert_eq!(
        sandbox.run("xcpp build").compiled(),
        ["hello/deep/more.cpp"]
    );
}

#[test]
fn a_library_with_a_version_header_and_a_tests_project() {
    let sandbox = example("build2-library");
    let before = sandbox.snapshot("source");
    sandbox.run("xcpp build source").succeeds();
    sandbox
        .run(&format!("{DEBUG}/driver"))
        .prints("libroman 2.5.1: MCMXCIV");
    sandbox
        .run(&format!("readelf -d {DEBUG}/driver"))
        .says("libroman-2.5.so");
    assert!(sandbox.exists(&format!("{DEBUG}/libroman.so")));
    assert!(sandbox.exists(&format!("{DEBUG}/libroman.a")));
    assert_eq!(sandbox.snapshot("source"), before);
    sandbox.run("xcpp build source").is_idle();

    sandbox.edit("source/manifest", "2.5.1", "2.5.2");
    assert_eq!(
        sandbox.run("xcpp build source").compiled(),
        ["tests/basics/driver.cxx"]
    );
    sandbox
        .run(&format!("{DEBUG}/driver"))
        .prints("libroman 2.5.2: MCMXCIV");
}

#[test]
fn a_nested_directory_builds_alone_with_settings() {
    let sandbox = example("build2-library");
    let settings = "-D config.bin.lib=static -D config.libroman.lower_case=true";
    sandbox
        .run(&format!("xcpp build source/tests/basics {settings}"))
        .succeeds();
    sandbox
        .run(&format!("{DEBUG}/driver"))
        .prints("libroman 2.5.1: mcmxciv");
    assert!(!sandbox.exists(&format!("{DEBUG}/libroman.so")));
}

#[test]
fn unit_tests_through_a_utility_library() {
    let sandbox = example("build2-program");
    assert_eq!(sandbox.run("xcpp build source").compiled().len(), 3);
    sandbox
        .run(&format!("{DEBUG}/wrap 9 'the quick brown fox'"))
        .prints("the quick\nbrown fox");
    sandbox.run(&format!("{DEBUG}/lines.test")).succeeds();
}

#[test]
fn a_library_of_a_utility_library_with_headers_in_another_directory() {
    let sandbox = sandbox!(
        r#"
        --- build/bootstrap.build
        project = libsplit
        --- build/root.build
        using c
        --- buildfile
        ./: include/ src/
        --- include/buildfile
        pub_hdrs = h{**}
        ./: $pub_hdrs
        --- include/split/split.h
        int answer(void);
        --- src/buildfile
        pub = [dir_path] ../include/
        include $pub
        pub_hdrs = $($pub/ pub_hdrs)
        ./: lib{split}: libul{split}: $pub/{$pub_hdrs} c{split}
        ./: exe{shared}: c{main} lib{split}
        ./: exe{static}: c{main} liba{split}
        c.libs += -lm
        lib{split}: c.export.poptions = "-I$src_root/include"
        --- src/split.c
        #include <math.h>
        volatile double square = 1764;
        int answer(void) { return (int)sqrt(square); }
        --- src/main.c
        #include <split/split.h>
        int main(void) { return answer(); }
        "#
    );
    sandbox.run("xcpp build").succeeds();
    sandbox.run(&format!("{DEBUG}/shared")).exits(42);
    sandbox.run(&format!("nm {DEBUG}/shared")).says("U answer");
    sandbox.run(&format!("{DEBUG}/static")).exits(42);
}

#[test]
fn an_upper_root_replaces_a_template_and_adds_a_source() {
    let sandbox = example("build2-library");
    sandbox.files(
        r#"
        --- patch/libroman/version.hxx.in
        #define LIBROMAN_VERSION_STR "$libroman.version.major$-patched"
        --- patch/tests/basics/extra.cxx
        int extra;
        "#,
    );
    let compiled = sandbox
        .run("xcpp build --root patch --root source source -t driver")
        .compiled();
    assert!(compiled.contains(&"tests/basics/extra.cxx".to_owned()));
    sandbox
        .run(&format!("{DEBUG}/driver"))
        .prints("libroman 2-patched: MCMXCIV");
}

#[test]
fn describe_lists_both_members_of_a_library() {
    let described = example("build2-library")
        .run("xcpp describe source --json")
        .json();
    let projects = described["projects"].as_array().unwrap().iter();
    let outline = projects.map(|p| format!("{} {} {}", p["name"], p["type"], p["depends"]));
    assert_eq!(described["workspace"], "libroman");
    assert_eq!(
        outline.collect::<Vec<_>>(),
        [
            r#""libroman" "Dynamic-Link Library" []"#,
            r#""libroman-static" "Static Library" []"#,
            r#""driver" "Console Application" ["libroman"]"#
        ]
    );
}

#[test]
fn a_recipe_is_refused_with_its_place() {
    let sandbox = sandbox!("--- buildfile\nfile{a}: file{b}\n{{\n  cp $< $>\n}}");
    let outcome = sandbox.run("xcpp build").fails();
    outcome
        .says("does not support ad hoc recipes")
        .says("buildfile:2:1");
}

#[test]
#[ignore = "needs ninja, make and cmake"]
fn other_tools_build_it() {
    for (format, build) in [
        ("ninja", "ninja -C out/build"),
        ("make", "make -C out/build"),
        ("cmake", "cmake -S out/build -B made && cmake --build made"),
    ] {
        let sandbox = example("build2-library");
        sandbox
            .shell(&format!("xcpp gen source -G {format} && {build}"))
            .succeeds();
        sandbox
            .run(&format!("{DEBUG}/driver"))
            .prints("libroman 2.5.1: MCMXCIV");
    }
}

#[test]
fn visual_studio_gets_a_project_for_each_binary() {
    let sandbox = example("build2-library");
    sandbox.run("xcpp gen source -G vs2022").succeeds();
    assert_eq!(
        sandbox
            .read("out/build/libroman.sln")
            .matches(".vcxproj")
            .count(),
        3
    );
    assert!(
        sandbox
            .read("out/build/driver.vcxproj")
            .contains("LIBROMAN_SHARED")
    );
}
