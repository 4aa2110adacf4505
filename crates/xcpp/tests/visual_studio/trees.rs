//! Several roots, and generated files.

use crate::document::ProjectFile;
use crate::wine;
use xcpp_testkit::{Sandbox, sandbox};

const GENERATE: &str = "xcpp gen W.xcws --root upper --root lower -G vs2022";

fn two_roots() -> Sandbox {
    sandbox!(
        r#"
        --- lower/W.xcws
        "W" { "p" }
        --- lower/p/src/p.xcpj
        $TARGET_TYPE = "Static Library"
        $ROOT_TO_PROJDIR = "p"
        { "*.cpp" * }
        --- lower/p/deep/a.cpp
        #include "a.h"
        --- lower/p/deep/a.h
        #include "b.h"
        --- lower/p/deep/c.cpp
        --- upper/p/deep/c.cpp
        "#
    )
}

fn includes(sandbox: &Sandbox) -> String {
    let mut settings = ProjectFile::read(sandbox, "p.vcxproj").project("Debug|x64");
    settings
        .0
        .remove("ClCompile.AdditionalIncludeDirectories")
        .unwrap()
}

#[test]
fn items_are_the_winners_and_includes_follow_the_roots() {
    let sandbox = two_roots();
    sandbox.run(GENERATE).succeeds().never_says("warning");
    let sources = ProjectFile::read(&sandbox, "p.vcxproj").items("ClCompile");
    assert_eq!(
        sources,
        [r"..\..\lower\p\deep\a.cpp", r"..\..\upper\p\deep\c.cpp"]
    );
    assert!(includes(&sandbox).contains(r"..\..\upper;..\..\lower;"));
    assert!(!includes(&sandbox).contains("deep"));
}

#[test]
fn a_sibling_in_another_root_gets_an_include_directory() {
    let sandbox = two_roots();
    sandbox.write("upper/p/deep/b.h", "");
    sandbox.run(GENERATE).succeeds().never_says("warning");
    assert!(includes(&sandbox).contains(r"..\..\upper\p\deep;..\..\lower\p\deep;"));
}

#[test]
fn a_loser_that_would_be_read_is_named_with_its_winner() {
    let sandbox = two_roots();
    sandbox.write("upper/p/deep/a.h", "");
    let [loser, winner] =
        ["lower", "upper"].map(|root| sandbox.path(&format!("{root}/p/deep/a.h")));
    (sandbox.run(GENERATE).succeeds())
        .says(&format!(
            "Visual Studio will read `{loser}`, although `{winner}` wins"
        ))
        .says("a.cpp:1:11");
}

fn with_rule() -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- w.mwc
        workspace(w) {
          sub/p.mpc
        }
        --- sub/p.mpc
        project(p) {
          exename = p
          Define_Custom(Table) {
            command = copy
            inputext = .tbl
            source_outputext = .cpp
            output_option = /Y
          }
          Table_Files {
            t.tbl
          }
          Source_Files {
            main.cpp
            t.cpp
          }
        }
        --- sub/main.cpp
        --- sub/t.tbl
        int table;
        "#
    );
    sandbox
        .run("xcpp gen w.mwc -G vc6 -G vc9 -G vs2022")
        .succeeds();
    sandbox
}

#[test]
fn a_custom_rule_is_a_custom_build_item_whose_output_is_compiled() {
    let sandbox = with_rule();
    let project = ProjectFile::read(&sandbox, "p.vcxproj");
    project
        .file("t.tbl", "Debug|x64")
        .has(r"Outputs = x64\Debug\.source\sub\t.cpp");
    assert!(
        project
            .items("ClCompile")
            .contains(&r"x64\Debug\.source\sub\t.cpp".to_owned())
    );
    for (configuration, excluded) in [("Debug|x64", "-"), ("Release|x64", "true")] {
        let of_debug = project.file(r"x64\Debug\.source\sub\t.cpp", configuration);
        of_debug.has(&format!("ExcludedFromBuild = {excluded}"));
    }
    (ProjectFile::read(&sandbox, "p.vcproj").file("t.tbl", "Debug|x64"))
        .has(r"VCCustomBuildTool.Outputs = x64\Debug\.source\sub\t.cpp");
    assert!(
        sandbox
            .read("out/build/p.dsp")
            .contains(r#""x64\Debug\.source\sub\t.cpp" : $(SOURCE)"#)
    );
}

#[test]
#[ignore = "needs Wine"]
fn the_command_of_a_custom_rule_makes_its_output() {
    let sandbox = with_rule();
    let step = ProjectFile::read(&sandbox, "p.vcproj").file("t.tbl", "Debug|x64");
    wine::batch(&sandbox, &step.0["VCCustomBuildTool.CommandLine"]).succeeds();
    assert_eq!(sandbox.read("out/build/source/sub/t.cpp"), "int table;\n");
}
