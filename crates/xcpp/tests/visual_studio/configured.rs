//! Options, checks and generated files in a solution.

use crate::document::ProjectFile;
use crate::{project, wine};
use xcpp_testkit::Sandbox;

const GENERATE: &str = "xcpp gen W.xcws -G vs2022";

fn configured() -> Sandbox {
    let body = r#"
        option("Debug") { N = "1" }  option("Release") { N = "2" }
        check { HAVE_IO = header("io.h")  POINTER = sizeof("void *") }
        +cpp("HAVE_IO") { /D "WITH_IO" }
        generate
        {
            "config.h" from "config.in"
            "table.c" from "table.txt" by "type $(INPUT) > $(OUTPUT)"
            "never.c" from "config.in" by "echo nothing"
        }
        programs { "tool.c" }
        { ["*.c" "*.h"]  "compat.c" : exclude("HAVE_IO") }"#;
    let sandbox = project("Static Library", body, &["p/compat.c", "p/tool.c"]);
    sandbox
        .write("p/config.in", "@N@ @HAVE_IO@ @POINTER@")
        .write("p/table.txt", "int table;\n");
    sandbox
}

const ANSWERS: &str = "-D x64.HAVE_IO=1 -D Win32.HAVE_IO=0 -D x64.POINTER=8 -D Win32.POINTER=4";

#[test]
fn without_the_compiler_the_error_lists_the_checks() {
    let outcome = configured().run(GENERATE).fails();
    outcome
        .says("HAVE_IO = header(\"io.h\")")
        .says("POINTER = sizeof")
        .says("configuration file");
}

#[test]
fn each_configuration_has_its_own_facts_and_files() {
    let sandbox = configured();
    sandbox
        .run(&format!("{GENERATE} {ANSWERS}"))
        .succeeds()
        .never_says("warning");
    let file = ProjectFile::read(&sandbox, "p.vcxproj");
    for (configuration, text, excluded) in [
        ("Debug|x64", "1 1 8", "true"),
        ("Release|Win32", "2 0 4", "-"),
    ] {
        let (name, platform) = configuration.split_once('|').unwrap();
        assert_eq!(
            sandbox.read(&format!("out/build/{platform}/{name}/.source/p/config.h")),
            text
        );
        file.file("compat.c", configuration)
            .has(&format!("ExcludedFromBuild = {excluded}"));
        let settings = file.project(configuration).0;
        assert_eq!(
            settings["ClCompile.PreprocessorDefinitions"].contains("WITH_IO"),
            excluded == "true"
        );
        assert!(
            settings["ClCompile.AdditionalIncludeDirectories"]
                .starts_with(&format!(r"{platform}\{name}\.source\p;"))
        );
    }
    assert!(sandbox.exists("out/build/tool.vcxproj"));
}

#[test]
#[ignore = "needs Wine"]
fn a_command_makes_its_output_or_fails() {
    let sandbox = configured();
    sandbox.run(&format!("{GENERATE} {ANSWERS}")).succeeds();
    let file = ProjectFile::read(&sandbox, "p.vcxproj");
    let run = |input| wine::batch(&sandbox, &file.file(input, "Debug|x64").0["Command"]);
    run("table.txt").succeeds();
    assert_eq!(
        sandbox.read("out/build/x64/Debug/.source/p/table.c"),
        "int table;\n"
    );
    run("config.in").fails().says("did not write");
}
