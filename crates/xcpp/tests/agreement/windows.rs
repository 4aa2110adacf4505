//! Links for Windows.

use crate::ways::*;
use fastrand::Rng;
use xcpp_testkit::{Sandbox, sandbox};

/// There is no Windows SDK here, so CMake must not try to link a program.
pub const CMAKE_WITH_CLANG_CL: &str = "-G Ninja -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_BUILD_TYPE=Debug \
    -DCMAKE_C_COMPILER=clang-cl-19 -DCMAKE_CXX_COMPILER=clang-cl-19 -DCMAKE_LINKER=lld-link-19 \
    -DCMAKE_AR=/usr/bin/llvm-lib-19 -DCMAKE_RC_COMPILER=llvm-rc-19 -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY";

/// Each as it may be written, and as Microsoft's linker must get it.
const ITEMS: [(&str, &str); 6] = [
    ("x_python3.11", "x_python3.11.lib"),
    ("x_setargv.obj", "x_setargv.obj"),
    ("x_z", "x_z.lib"),
    ("x_z.lib", "x_z.lib"),
    ("x_icon.res", "x_icon.res"),
    ("x_boost-mt-1_82.lib", "x_boost-mt-1_82.lib"),
];

/// Objects first, because the linker takes them all before it searches any library.
fn as_the_linker_takes<'a>(items: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut items = Vec::from_iter(items);
    items.sort_by_key(|item| item.ends_with(".lib"));
    items
}

fn items_in(text: &str) -> Vec<&str> {
    let words = text.split([' ', ';', '\'', '"', '>', '<', '\n']);
    as_the_linker_takes(words.filter(|word| word.contains("x_") && !word.contains('/')))
}

/// A program over a chain of static libraries, with the items that its link must get.
fn random_chain(seed: u64) -> (Sandbox, Vec<&'static str>) {
    let (sandbox, mut random) = (printing_answer(), Rng::with_seed(seed));
    let mut lists: Vec<Vec<&str>> = Vec::new();
    for (name, next) in [("app", "high"), ("high", "low"), ("low", "")] {
        let items =
            Vec::from_iter((0..random.usize(1..5)).map(|_| ITEMS[random.usize(..ITEMS.len())]));
        let written = String::from_iter(items.iter().map(|(written, _)| format!("\"{written}\" ")));
        let uses = if next.is_empty() {
            String::new()
        } else {
            format!("subproj {{ \"{next}\" }}")
        };
        project(
            &sandbox,
            name,
            if name == "app" { PROGRAM } else { STATIC },
            &format!("{uses} +link {{ {written}}}"),
        );
        sandbox.write(&format!("r/{name}/{name}.c"), format!("int {name};\n"));
        lists.push(items.iter().map(|(_, meant)| *meant).collect());
    }
    lists.dedup();
    let mut expected = Vec::new();
    for item in lists.concat() {
        // An object would define its symbols twice.
        if item.ends_with(".lib") || !expected.contains(&item) {
            expected.push(item);
        }
    }
    (sandbox, as_the_linker_takes(expected.into_iter()))
}

#[test]
#[ignore = "needs clang-cl, ninja and cmake"]
fn the_direct_build_cmake_and_visual_studio_get_the_same_link_items() {
    for seed in 0..4 {
        let (sandbox, expected) = random_chain(seed);
        let arguments = "app --root r -c Debug|x64 --compiler clang-cl";
        let direct = sandbox
            .run(&format!("xcpp build {arguments} -n -v"))
            .succeeds()
            .stdout;
        assert_eq!(items_in(&direct), expected, "seed {seed}: {direct}");

        sandbox
            .run(&format!("xcpp gen -G cmake {arguments}"))
            .succeeds();
        sandbox
            .run(&format!("cmake -S out/build -B b {CMAKE_WITH_CLANG_CL}"))
            .succeeds();
        let by_cmake = sandbox.run("ninja -C b -t commands app").succeeds().stdout;
        // CMake takes a repeat for a cycle, and names those libraries once more at the end.
        let items = items_in(&by_cmake);
        let added = items.strip_prefix(expected.as_slice());
        let only_repeats = |added: &[&str]| {
            added
                .iter()
                .all(|item| item.ends_with(".lib") && expected.contains(item))
        };
        assert!(
            added.is_some_and(only_repeats),
            "seed {seed}: {items:?}, not {expected:?}"
        );

        sandbox.run("xcpp gen app --root r -G vs2022").succeeds();
        let text = sandbox.read("out/build/app.vcxproj");
        let document = roxmltree::Document::parse(&text).unwrap();
        let lists = document
            .descendants()
            .filter(|node| node.has_tag_name("AdditionalDependencies"));
        let lists = Vec::from_iter(lists.map(|node| items_in(node.text().unwrap())));
        assert!(
            !lists.is_empty() && lists.iter().all(|list| *list == expected),
            "seed {seed}: {lists:?}, not {expected:?}"
        );
    }
}

#[test]
#[ignore = "needs clang-cl"]
fn a_static_library_of_headers_is_a_file_for_microsofts_tools_too() {
    let sandbox = sandbox!("--- r/low/low.h\nint low;");
    project(&sandbox, "low", STATIC, "");
    sandbox
        .run("xcpp build low --root r --compiler clang-cl")
        .succeeds();
    assert!(
        sandbox
            .read("out/export/x64/Debug/low.lib")
            .starts_with("!<arch>")
    );
    sandbox
        .run("xcpp build low --root r --compiler clang-cl")
        .is_idle();
}

/// A DLL without `dllexport`, and a program, that both use the C++ library.
fn with_cxx_on_both_sides() -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- r/words/words.cpp
        #include <string>
        std::string greeting(const std::string &name) { return "hello " + name + "!"; }
        --- r/app/main.cpp
        #include <cstdio>
        #include <string>
        std::string greeting(const std::string &);
        int main() { std::puts((greeting("you") + "!").c_str()); }
        "#
    );
    project(&sandbox, "words", SHARED, "");
    program_using(&sandbox, &["words"], "");
    sandbox
}

#[test]
#[ignore = "needs both kinds of MinGW, and Wine"]
fn mingw_programs_run_from_the_export_with_either_kind_of_threads() {
    for threads in ["win32", "posix"] {
        let sandbox = with_cxx_on_both_sides();
        let tools =
            format!("CC=x86_64-w64-mingw32-gcc-{threads} CXX=x86_64-w64-mingw32-g++-{threads}");
        sandbox
            .run(&format!("{tools} xcpp build app --root r --compiler mingw"))
            .succeeds();
        sandbox
            .wine(&["out/export/x64/Debug/app.exe"])
            .prints("hello you!!");
    }
}

#[test]
#[ignore = "needs MinGW with POSIX threads, Wine, ninja and cmake"]
fn so_do_those_that_cmake_builds() {
    let sandbox = with_cxx_on_both_sides();
    let script = "xcpp gen app --root r --compiler mingw -G cmake
        cmake -S out/build -B b -G Ninja -DCMAKE_SYSTEM_NAME=Windows \
            -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc-posix -DCMAKE_CXX_COMPILER=x86_64-w64-mingw32-g++-posix
        cmake --build b";
    sandbox.shell(script).succeeds();
    sandbox
        .wine(&["out/export/x64/Debug/app.exe"])
        .prints("hello you!!");
}
