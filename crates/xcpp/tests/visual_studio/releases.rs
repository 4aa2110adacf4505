//! Projects that come from an export.

use crate::document::ProjectFile;
use crate::{demo, wine};
use xcpp_testkit::Sandbox;

/// `app` from source, over a release of `core` and `util` that has only `Debug|x64`.
fn over_a_release(settings: &str) -> Sandbox {
    let sandbox = demo::generated("vs2022");
    sandbox
        .rename("out/export", "release")
        .remove("out")
        .remove("core")
        .remove("util");
    for file in ["core.dll", "core.lib", "util.lib"] {
        sandbox.write(&format!("release/x64/Debug/{file}"), "");
    }
    sandbox
        .rename("app", "work/app")
        .rename("Common.xcpjh", "work/Common.xcpjh");
    sandbox.write("work/W.xcws", "\"W\" { \"app\" }");
    let fixed = r#"virtualTree = { "../../work" "../../release" } $EXPORT = "../export" workspace = "W.xcws" mode = gen"#;
    sandbox.write("w.xcpp", format!("{fixed}\n{settings}"));
    sandbox.run_in("out/build", "xcpp ../../w.xcpp").succeeds();
    sandbox
}

#[test]
fn prebuilt_libraries_are_linked_transitively_and_never_compiled() {
    let sandbox = over_a_release(
        "compiler = vs2022 solutionContainsPrepackagedProjects = false repackageExecutableTargets = false",
    );
    ProjectFile::read(&sandbox, "app.vcxproj").project("Debug|x64").has(
        r"Link.AdditionalDependencies = ..\..\release\x64\Debug\core.lib;..\..\release\x64\Debug\util.lib;ws2_32.lib;%(AdditionalDependencies)
          LocalDebuggerEnvironment = PATH=$(ProjectDir)..\..\release\x64\Debug;$(PATH)
          PreBuildEvent.Command = -",
    );
    assert!(!sandbox.exists("out/build/util.vcxproj"));
    assert!(!sandbox.read("out/build/W.sln").contains("util"));
}

#[test]
fn a_prebuilt_project_can_be_shown_as_a_utility() {
    let sandbox = over_a_release("compiler = vs2022 solutionContainsPrepackagedProjects = true");
    let util = ProjectFile::read(&sandbox, "util.vcxproj");
    util.project("Debug|x64").has("ConfigurationType = Utility");
    assert_eq!(util.items("ClInclude"), [r"..\..\release\util\util.h"]);
    assert!(sandbox.read("out/build/W.sln").contains("util.vcxproj"));
}

#[test]
#[ignore = "needs Wine"]
fn a_configuration_that_the_release_lacks_fails_when_it_is_built() {
    let sandbox = over_a_release("compiler = vc9");
    let settings = ProjectFile::read(&sandbox, "app.vcproj").project("Release|x64");
    let command = &settings.0["VCPreBuildEventTool.CommandLine"];
    wine::batch(&sandbox, command)
        .fails()
        .says("error : the release of core has no binary for Release|x64");
    sandbox
        .write("release/x64/Release/core.lib", "")
        .write("release/x64/Release/util.lib", "");
    wine::batch(&sandbox, command).succeeds();
}
