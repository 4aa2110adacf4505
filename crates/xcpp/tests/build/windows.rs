//! Windows binaries from MinGW and from MSVC-style tools, run under Wine.

use crate::exports::release;
use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

pub const PROGRAM_FILE: &str = "out/export/x64/Debug/app.exe";

/// There is no Windows SDK here, so the sources declare what they import and bring their own entry point.
pub fn workspace() -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- upper/README
        --- lower/Common.xcpjh
        @import "xcpp/Defaults.xcpjh"
        +cpp("msvc") { /GS- /Zl /D "main=mainCRTStartup" }
        +link("msvc|Dynamic-Link Library") { /NOENTRY }
        --- lower/util/util.h
        int util_add(int a, int b);
        --- lower/util/src/util.cpp
        int util_add(int a, int b) { return a + b; }
        --- lower/core/core.h
        #ifdef core_EXPORTS
        __declspec(dllexport)
        #else
        __declspec(dllimport)
        #endif
        int core_answer();
        --- lower/core/src/core.cpp
        #include "core.h"
        #include "util/util.h"
        int core_answer() { return util_add(40, 2); }
        --- lower/app/src/inner.h
        #define INNER 1
        --- lower/app/src/pch.h
        #pragma once
        #include "inner.h"
        extern "C" {
        __declspec(dllimport) void __stdcall ExitProcess(unsigned);
        __declspec(dllimport) int __stdcall LoadStringA(void *, unsigned, char *, int);
        __declspec(dllimport) int printf(const char *, ...);
        __declspec(dllimport) int fflush(void *);
        int plain(void);
        }
        --- lower/app/src/pch.cpp
        #include "pch.h"
        --- lower/app/src/plain.c
        int plain(void) { return 3; }
        --- lower/app/src/main.cpp
        #include "pch.h"
        #include "core/core.h"
        extern "C" int main() {
            char text[32];
            LoadStringA(0, 1, text, sizeof text);
            printf("%s %d %d %d\n", text, core_answer(), INNER, plain());
            fflush(0);
            ExitProcess(0);
            return 0;
        }
        --- lower/app/src/resource.h
        #define WORD "debug"
        --- lower/app/src/app.rc
        #include "resource.h"
        STRINGTABLE {
        #ifdef _DEBUG
        1 WORD
        #endif
        }
        "#
    );
    let common = "@import \"Common.xcpjh\"\n";
    project(&sandbox, "lower/util", STATIC, common);
    project(
        &sandbox,
        "lower/core",
        SHARED,
        &format!(r#"{common} subproj {{ "util" }}"#),
    );
    let directives = format!(
        r#"{common} subproj {{ "core" }} +cpp {{ /Yu"pch.h" }} +link {{ "user32.lib" }} +link("msvc") {{ "kernel32" "msvcrt.lib" }}"#
    );
    project_with_files(
        &sandbox,
        "lower/app",
        PROGRAM,
        &directives,
        r#""src" { "pch.cpp" : +cpp { /Yc"pch.h" } "*" }"#,
    );
    sandbox.write(
        "site.xcpp",
        format!(
            r#"LIB = {{ "{}" }} PATH = {{ "{}" }} workspace = "$(TARGET)""#,
            sandbox.path("sdk"),
            sandbox.path("bin")
        ),
    );
    let import_libraries = r#"
        mkdir sdk; cd sdk
        library() { printf '%s\n' "LIBRARY $1.dll" EXPORTS $2 > $1.def; llvm-dlltool-19 -m i386:x86-64 -d $1.def -l $1.lib; }
        library kernel32 ExitProcess; library user32 LoadStringA; library msvcrt 'printf fflush'
    "#;
    sandbox.shell(import_libraries).succeeds();
    sandbox
}

pub fn arguments(compiler: &str, target: &str, roots: &str) -> String {
    format!("site.xcpp -D TARGET={target} --compiler {compiler} --root {roots}")
}

fn builds_runs_and_rebuilds(builder: Builder, compiler: &str) {
    let sandbox = workspace();
    let arguments = arguments(compiler, "app", "upper --root lower");
    let build = builder.of(&sandbox, &arguments);
    build
        .run()
        .succeeds()
        .never_says("warning")
        .never_says("including file");
    build.is_idle();
    sandbox.wine(&[PROGRAM_FILE]).prints("debug 42 1 3");
    sandbox.edit("lower/app/src/inner.h", "1", "2");
    build.compiles(&["app/src/main.cpp", "app/src/pch.cpp"]);
    sandbox.edit("lower/app/src/resource.h", "debug", "edited");
    build.compiles(&["app/src/app.rc"]);
    sandbox.wine(&[PROGRAM_FILE]).prints("edited 42 2 3");
    sandbox.write_old("upper/app/src/inner.h", "#define INNER 5\n");
    sandbox.write_old("upper/app/src/resource.h", "#define WORD \"patched\"\n");
    build.run().succeeds();
    build.is_idle();
    sandbox.wine(&[PROGRAM_FILE]).prints("patched 42 5 3");
}

#[test]
#[ignore = "needs MinGW and Wine"]
fn mingw() {
    builds_runs_and_rebuilds(Builder::Direct, "mingw");
}

#[test]
#[ignore = "needs clang-cl, Wine, ninja and make"]
fn clang_cl() {
    for builder in [Builder::Direct, Builder::Ninja, Builder::Make] {
        builds_runs_and_rebuilds(builder, "clang-cl");
    }
}

#[test]
#[ignore = "needs clang-cl, MinGW and Wine"]
fn three_stages_of_windows_binaries() {
    for compiler in ["clang-cl", "mingw"] {
        let sandbox = workspace();
        let mut roots = "lower".to_owned();
        for stage in ["util", "core", "app"] {
            sandbox
                .run(&format!(
                    "xcpp build {}",
                    arguments(compiler, stage, &roots)
                ))
                .succeeds();
            release(
                sandbox.remove(&format!("lower/{stage}")),
                &format!("release of {stage}"),
            );
            roots = format!("lower --root 'release of {stage}'");
        }
        sandbox.remove("release of util").remove("release of core");
        sandbox
            .wine(&["release of app/x64/Debug/app.exe"])
            .prints("debug 42 1 3");
    }
}

/// LLVM's tools stand in for Microsoft's, under their names, on the configuration file's `PATH`.
/// The only `link` is Unix's, which must not be taken for a linker.
#[test]
#[ignore = "needs clang-cl and Wine"]
fn tools_named_like_microsofts_are_found_and_read_the_winner() {
    let sandbox = workspace();
    for (name, real) in [("cl", "clang-cl"), ("lib", "llvm-lib"), ("rc", "llvm-rc")] {
        sandbox.script(&format!("bin/{name}"), &format!("exec {real}-19 \"$@\""));
    }
    sandbox.write("upper/app/src/inner.h", "#define INNER 5\n");
    // A sibling in another root is found too.
    sandbox
        .write("lower/util/deep/more.c", "#include \"more.h\"\n")
        .write("upper/util/deep/more.h", "int more;\n");
    let built = sandbox
        .run(&format!(
            "xcpp build {}",
            arguments("vs2022", "app", "upper --root lower")
        ))
        .succeeds();
    built.never_says("warning");
    sandbox.wine(&[PROGRAM_FILE]).prints("debug 42 5 3");
}

#[test]
#[ignore = "needs clang-cl"]
fn the_platform_chooses_the_processor() {
    let sandbox = workspace();
    for (platform, machine) in [("Win32", "I386"), ("x64", "AMD64")] {
        sandbox
            .run(&format!(
                "xcpp build {} -c 'Release|{platform}'",
                arguments("clang-cl", "core", "lower")
            ))
            .succeeds();
        let library = sandbox.run(&format!(
            "llvm-readobj-19 -h --coff-exports out/export/{platform}/Release/core.dll"
        ));
        library
            .says(&format!("IMAGE_FILE_MACHINE_{machine}"))
            .says("core_answer");
    }
}

#[test]
#[ignore = "needs MinGW"]
fn mingw_takes_its_own_platform_and_library_names_in_any_case() {
    let sandbox = sandbox!("--- r/app/main.c\nextern int v; int main(void) { return v; }");
    let vendor = "echo 'int v;' | x86_64-w64-mingw32-gcc -xc -c - -o v.o; x86_64-w64-mingw32-ar rcs r/MyVendor.lib v.o";
    sandbox.shell(vendor).succeeds();
    let directives = r#"
        config { "Debug|Win32" "Debug|x64" }
        +link { /LIBPATH:"$(VIRTUAL_TREE)" "WS2_32.lib" "OleAut32.lib" "MyVendor.lib" }
    "#;
    project(&sandbox, "r/app", PROGRAM, directives);
    sandbox
        .run("CC=x86_64-w64-mingw32-gcc xcpp build r/app")
        .succeeds();
    assert!(sandbox.exists(PROGRAM_FILE));
}

#[test]
#[ignore = "needs MinGW and Wine"]
fn the_example_runs_with_no_environment() {
    let sandbox = sandbox!();
    sandbox
        .run(&format!(
            "xcpp build {} --compiler mingw",
            example("shapes")
        ))
        .succeeds();
    sandbox
        .wine(&["out/export/x64/Debug/areas.exe"])
        .prints("A triangle with sides 3, 4 and 5 has area 6.");
}
