//! The examples give the same programs as `xcpp build` does.

use crate::{BINARIES, MAKE, NINJA, Tree};
use xcpp_testkit::{Sandbox, repository, sandbox};

fn copy_of(example: &str) -> Sandbox {
    let sandbox = sandbox!();
    sandbox.copy_directory(repository().join("examples").join(example), "e");
    sandbox
}

#[test]
#[ignore = "needs cmake, ninja and make"]
fn programs_and_exports_equal_those_of_a_direct_build() {
    for (example, input, generator, program) in [
        ("shapes", "e", NINJA, "areas"),
        (
            "overlay",
            "hello --root e/patches --root e/vendor",
            MAKE,
            "hello",
        ),
        ("mixed", "e", MAKE, "report"),
        ("build2-library", "e", NINJA, "driver"),
        ("build2-program", "e", NINJA, "wrap 5 'one two three'"),
    ] {
        let sandbox = copy_of(example);
        let before = sandbox.snapshot("e");
        sandbox
            .run(&format!("xcpp build {input} -o direct"))
            .succeeds();
        let expected = sandbox
            .run(&format!("direct/export/Linux/Debug/{program}"))
            .succeeds();
        let tree = Tree::new(&sandbox, input, generator);
        tree.build().succeeds().never_says("warning");
        tree.is_idle();
        let names = |folder| Vec::from_iter(sandbox.snapshot(folder).into_keys());
        assert_eq!(names("out/export"), names("direct/export"), "{example}");
        sandbox.rename("out/export", "moved").remove("b");
        sandbox
            .run(&format!("moved/Linux/Debug/{program}"))
            .prints(&expected.stdout);
        assert!(sandbox.snapshot("e") == before);
    }
}

#[test]
#[ignore = "needs cmake, ninja and googletest"]
fn googletest_passes_its_samples() {
    let sandbox = copy_of("googletest");
    Tree::new(
        &sandbox,
        "GoogleTest.xcws --root e --root /usr/src/googletest",
        NINJA,
    );
    sandbox.run("ninja -C b samples").succeeds();
    sandbox.run("ninja -C b samples").says("no work to do");
    sandbox
        .run("ninja -C b -t missingdeps")
        .says("No missing dependencies");
    let samples = sandbox.run(&format!("{BINARIES}/samples"));
    samples.succeeds().says("[  PASSED  ] 48 tests.");
}

#[test]
fn the_file_reads_well_and_never_varies() {
    let sandbox = copy_of("shapes");
    let expected = include_str!("shapes.cmake");
    let generate = |threads| {
        sandbox
            .run(&format!("RAYON_NUM_THREADS={threads} xcpp gen e -G cmake"))
            .succeeds();
        let text = sandbox.read("out/build/CMakeLists.txt");
        assert_eq!(text.replace(sandbox.root().as_str(), ""), expected);
    };
    generate(1);
    sandbox
        .shell("find out/build -type f -exec touch -d 2001-01-01 {} +")
        .succeeds();
    generate(4);
    sandbox
        .shell("find out/build/[Cc]* -type f -newermt 2002-01-01")
        .prints("");
    let sources = sandbox.snapshot("e");
    sandbox.remove("e").remove("out");
    for (path, contents) in sources.iter().rev() {
        sandbox.write(&format!("e/{path}"), contents);
    }
    generate(2);
}

#[test]
#[ignore = "needs cmake, ninja, MinGW and Wine"]
fn a_windows_build_has_its_dll_and_resources() {
    let sandbox = copy_of("shapes");
    sandbox.write(
        "e/Acme/areas/src/areas.rc",
        "STRINGTABLE { 1 \"marked\" }\n",
    );
    sandbox.edit(
        "e/Acme/areas/src/areas.xcpj",
        "\"*.cpp\"",
        "\"*.cpp\" \"*.rc\"",
    );
    let tools = [("C", "gcc"), ("CXX", "g++"), ("RC", "windres")];
    let tools = tools
        .map(|(language, tool)| format!("-DCMAKE_{language}_COMPILER=x86_64-w64-mingw32-{tool}"));
    let options = format!("{NINJA} -DCMAKE_SYSTEM_NAME=Windows {}", tools.join(" "));
    Tree::new(&sandbox, "e --compiler mingw", &options)
        .build()
        .succeeds();
    let program = "out/export/x64/Debug/areas.exe";
    sandbox
        .wine(&[program])
        .prints("A triangle with sides 3, 4 and 5 has area 6.");
    sandbox
        .run(&format!("strings -el {program}"))
        .says("marked");
    for file in ["geometry.dll", "geometry.lib", "numbers.lib"] {
        assert!(
            sandbox.exists(&format!("out/export/x64/Debug/{file}")),
            "{file}"
        );
    }
    (sandbox.run("cmake -S out/build -B native").fails())
        .says("These targets are for the platform x64, not Linux");
}
