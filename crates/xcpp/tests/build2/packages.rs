//! What packages of other people's code do.

use crate::{DEBUG, demo};

const RETURNS_ANSWER: &str = "--- main.c\nint answer(void); int main(void) { return answer(); }\n--- answer.c\nint answer(void) { return 7; }\nint other = 1;\n";

#[test]
fn an_option_names_a_generated_file_or_the_one_that_wins() {
    let sandbox = demo(RETURNS_ANSWER);
    sandbox.files(
        r#"
        --- buildfile
        libs{demo}: c{answer}
        libs{demo}: file{demo.map}: include = adhoc
        file{demo.map}: in{demo}
        node = FIRST
        c.loptions += "-Wl,-z,defs,--version-script=$out_base/demo.map"
        c.poptions += -include $src_base/forced.h
        --- demo.map.in
        $node$ { global: *; };
        --- forced.h
        #define answer plain
        --- .patch/forced.h
        #define answer patched
        "#,
    );
    let symbols = || {
        sandbox.run("xcpp build --root .patch --root .").succeeds();
        sandbox.run(&format!("nm -D {DEBUG}/libdemo.so"))
    };
    symbols().says("patched@@FIRST");
    sandbox.edit("buildfile", "FIRST", "SECOND");
    symbols().says("patched@@SECOND");
}

#[test]
fn a_pattern_that_meets_a_dangling_link_warns() {
    let sandbox = demo("--- buildfile\nlib{demo}: {h c}{**}");
    sandbox
        .shell("ln -s upstream/demo.c demo.c; ln -s nowhere notes.txt")
        .succeeds();
    sandbox
        .run("xcpp build")
        .says("skips the dangling link")
        .says("demo.c")
        .never_says("notes.txt");
    sandbox
        .write("upstream/.buildignore", "")
        .write("upstream/demo.c", "int demo;");
    assert!(
        sandbox
            .run("xcpp build")
            .never_says("dangling")
            .compiled()
            .contains(&"demo.c".to_owned())
    );
}

#[test]
fn an_optional_import_finds_an_installed_library() {
    let sandbox = demo(RETURNS_ANSWER);
    sandbox.write(
        "buildfile",
        "import? l = libextra%lib{extra}\nprint found=(!$null($l))\nexe{demo}: c{main} $l",
    );
    sandbox.run("xcpp describe").says("found=false");
    sandbox.shell("mkdir .sdk; cc -c answer.c -o .sdk/a.o; ar rc .sdk/libextra.a .sdk/a.o; LIBRARY_PATH=$PWD/.sdk xcpp run").exits(7);
}

#[test]
fn an_import_without_a_project_asks_the_own_one() {
    let sandbox = demo(RETURNS_ANSWER);
    sandbox.files(
        "
        --- build/export.build
        $out_root/
        {
          include core/
        }
        export $out_root/core/$import.target
        --- core/buildfile
        lib{core}: ../c{answer}
        --- buildfile
        import libs = lib{core}
        exe{demo}: c{main} $libs
        ",
    );
    sandbox.run("xcpp run").exits(7);
}

#[test]
fn the_standard_is_read_when_the_module_is_loaded() {
    let sandbox = demo(
        "--- buildfile\nc.std = 99\nexe{demo}: c{main}\n--- main.c\nint main(void) { return __STDC_VERSION__ / 100 % 100; }",
    );
    sandbox
        .write("build/root.build", "c.std = 11\nusing c")
        .run("xcpp run")
        .exits(11);
    sandbox.run("xcpp run -D config.c.std=17").exits(17);
}

#[test]
fn a_version_header_checks_the_versions_of_dependencies() {
    let sandbox = demo(
        "--- buildfile\nexe{demo}: c{main} h{version}\nh{version}: in{version} $src_root/manifest\n--- main.c\n#include \"version.h\"\nint main(void) { return HOLDS; }",
    );
    sandbox.write("build/bootstrap.build", "project = demo\nusing version");
    // The dependency is at 1.4.0-a.0.20.
    let template = "#define V 100003999990001ULL\n#define S 20ULL\n#define HOLDS ($lib_dep.condition(V, S)$)\n";
    for (depends, holds) in [
        ("lib-dep ^1.2.0", 1),
        ("lib-dep ~1.3.0", 0),
        ("lib-dep >= 1.4.0", 0),
        ("lib-dep >= 1.4.0- ; why", 1),
        ("other | lib-dep < 1.4.0 ? (true)", 1),
        ("{ other lib-dep } ^$", 1),
        ("lib-dep == $", 0),
        ("lib-dep [1.4.0-a.0.1 1.4.0-a.1)", 1),
        ("lib-dep (1.4.0-a.0.20 2.0.0]", 0),
    ] {
        sandbox
            .write(
                "manifest",
                format!(": 1\nname: demo\nversion: 1.7.0\ndepends: {depends}\n"),
            )
            .write("version.h.in", template);
        sandbox.run("xcpp run").exits(holds);
        sandbox.write("version.h.in", format!("{template}$lib_dep.check(V, S)$\n"));
        assert_eq!(
            sandbox.run("xcpp build").contains("does not satisfy"),
            holds == 0,
            "{depends}"
        );
    }
}

#[test]
fn an_object_may_be_a_goal() {
    let sandbox = demo(RETURNS_ANSWER);
    sandbox.write("buildfile", "./: obje{answer}\nobje{answer}: c{answer}");
    assert_eq!(sandbox.run("xcpp build").compiled(), ["answer.c"]);
}

#[test]
fn a_buildfile_chooses_members_run_paths_and_directories() {
    let sandbox = demo(RETURNS_ANSWER);
    let buildfile = "using install\n./: exe{demo}: c{main} lib{core}\nlib{core}: c{answer}\nbin.exe.lib = static\nbin.rpath = /opt/x/\nbin.suffix = -d\n\
        install.tools = data/tools/\nexe{demo}: install = tools/";
    sandbox
        .write("buildfile", buildfile)
        .run("xcpp install --prefix sdk")
        .succeeds();
    sandbox
        .run("readelf -d sdk/share/demo/tools/demo-d")
        .says("/opt/x")
        .never_says("libcore");
}

#[test]
#[ignore = "needs cmake and ninja"]
fn the_archiver_gets_its_options() {
    for build in [
        "xcpp build",
        "xcpp gen -G ninja; ninja -C out/build",
        "xcpp gen -G cmake; cmake -S out/build -B out/tree; cmake --build out/tree",
    ] {
        let sandbox = demo(RETURNS_ANSWER);
        sandbox
            .write(
                "buildfile",
                "liba{demo}: c{answer}\nc.aoptions += --record-libdeps=-lm",
            )
            .shell(build)
            .succeeds();
        assert!(
            sandbox
                .read(&format!("{DEBUG}/libdemo.a"))
                .contains("__.LIBDEP"),
            "{build}"
        );
    }
}

#[test]
#[ignore = "needs MinGW and clang-cl"]
fn a_def_file_exports_the_symbols_of_a_utility_library() {
    for (compiler, platform) in [("mingw", "x64"), ("clang-cl", "x64"), ("clang-cl", "Win32")] {
        let sandbox = demo(RETURNS_ANSWER);
        let buildfile = "libs{demo}: libul{demo} def{demo}\nlibul{demo}: c{answer}\ndef{demo}: libul{demo}\n\
            if ($c.class == 'msvc')\n{\n  c.coptions += /Zl\n  c.loptions += /NOENTRY\n}";
        let exported = || {
            sandbox
                .run(&format!(
                    "xcpp build --compiler {compiler} -c 'Debug|{platform}'"
                ))
                .succeeds();
            sandbox.run(&format!(
                "llvm-readobj-19 --coff-exports out/export/{platform}/Debug/demo.dll"
            ))
        };
        sandbox.write("buildfile", buildfile);
        exported().says("Name: answer").says("Name: other");
        sandbox
            .shell("cat $(find out/build -name demo.def | head -1)")
            .says("  answer\n  other DATA");
        sandbox.edit("answer.c", "other", "later");
        exported().says("Name: later").never_says("other");
    }
}

#[test]
fn an_option_names_a_plain_source_with_or_without_a_merged_tree() {
    let sandbox = demo(
        "
        --- buildfile
        exe{demo}: c{main}
        c.poptions += -isystem $src_base/system -include $src_base/forced.h
        --- main.c
        #include <ones.h>
        int main(void) { return TENS + ONES; }
        --- forced.h
        #define TENS 10
        --- system/ones.h
        #define ONES 1
        --- .patch/system/ones.h
        #define ONES 2
        ",
    );
    sandbox.run("xcpp run").exits(11);
    sandbox.run("xcpp run --root .patch --root .").exits(12);
}
