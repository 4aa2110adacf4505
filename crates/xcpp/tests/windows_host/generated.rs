//! Ninja and MSBuild as Windows programs, on the files that xcpp.exe writes.

use crate::overlay::add_edit_and_delete;
use crate::{BINARIES, example, hello, project, save};
use xcpp_testkit::{Outcome, Sandbox, repository, sandbox};

const NINJA: &str = "windows ninja.exe -C out/build";

#[test]
#[ignore = "needs Wine"]
fn ninja_builds_an_example_and_then_rests() {
    let sandbox = example("shapes");
    sandbox
        .on_windows(&format!(
            "xcpp gen -G ninja; {NINJA}; windows {BINARIES}/areas.exe"
        ))
        .succeeds()
        .says("has area 6");
    sandbox.on_windows(NINJA).succeeds().says("no work to do");
    sandbox.edit("Acme/numbers/numbers.h", "\n", "\n#error seen\n");
    sandbox.on_windows(NINJA).fails().says("seen");
}

#[test]
#[ignore = "needs Wine"]
fn ninja_follows_the_overlay() {
    let sandbox = hello("");
    sandbox
        .on_windows("xcpp gen hello -G ninja --root patches --root vendor -o 'a b'")
        .succeeds();
    let ninja = "windows ninja.exe -C 'a b/build'";
    add_edit_and_delete(
        &sandbox,
        &format!("{ninja} >&2; windows 'a b/export/x64/Debug/hello.exe'"),
    );
    sandbox.on_windows(ninja).succeeds().says("no work to do");
}

/// Our stand-in targets compile nothing, so they are told to show what each source holds.
fn msbuild(sandbox: &Sandbox, top: &str) -> Outcome {
    let (top_of_tests, tools) = (
        env!("CARGO_MANIFEST_DIR"),
        repository().join("target/test-tools/msbuild"),
    );
    sandbox.on_windows(&format!(
        "windows {tools}/dotnet.exe Z:{tools}/sdk/2.2.104/MSBuild.dll -nologo -v:m -nr:false {top}/out/build/tool.sln \
         '-p:VCTargetsPath=Z:{top_of_tests}/tests/visual_studio/stubs;Configuration=Debug;Platform=x64;ShowSources=true'"
    ))
}

#[test]
#[ignore = "needs Wine and MSBuild"]
fn a_solution_follows_edits_new_files_and_a_move() {
    let sandbox = sandbox!();
    project(
        &sandbox,
        "here/tree/tool",
        "Console Application",
        r#"xcpp { "src" { "*.cpp" } }"#,
    );
    let answer = |top: &str, number: u8| {
        save(
            &sandbox,
            &format!("{top}/tree/tool/src/go.cpp"),
            &format!("@def Answer = {number}\nint main() {{ return Answer; }}\n"),
        );
    };
    answer("here", 3);
    sandbox
        .on_windows("cd here; xcpp gen tree/tool -G vs2022")
        .succeeds();
    assert!(
        sandbox
            .read("here/out/build/tool.vcxproj")
            .contains(r"..\..\tree\tool\src\go.cpp")
    );
    msbuild(&sandbox, "here").succeeds().says("return 3");
    answer("here", 4);
    msbuild(&sandbox, "here")
        .succeeds()
        .says("return 4")
        .never_says("warning");

    sandbox.write("here/tree/tool/src/more.cpp", "int more;");
    msbuild(&sandbox, "here")
        .fails()
        .says("reload it and build again");
    msbuild(&sandbox, "here").succeeds().says("CL more.cpp");

    sandbox.rename("here", "there");
    answer("there", 5);
    msbuild(&sandbox, "there").succeeds().says("return 5");
    sandbox.remove("there/out/build/.xcpp/update.bat");
    msbuild(&sandbox, "there")
        .succeeds()
        .says("Run xcpp gen in this checkout");
}
