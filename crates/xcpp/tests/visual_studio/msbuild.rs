//! Microsoft's MSBuild evaluates the solution. Our own targets print what it found.

use crate::{demo, project, test_tool};
use xcpp_testkit::{Outcome, Sandbox};

fn msbuild(sandbox: &Sandbox, solution: &str, configuration: &str) -> Outcome {
    let stubs = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/visual_studio/stubs");
    let (name, platform) = configuration.split_once('|').unwrap();
    let properties = format!("-p:VCTargetsPath=Z:{stubs};Configuration={name};Platform={platform}");
    let [dotnet, msbuild] =
        ["dotnet.exe", "sdk/2.2.104/MSBuild.dll"].map(|file| test_tool(&format!("msbuild/{file}")));
    let (msbuild, solution) = (format!("Z:{msbuild}"), format!("out/build/{solution}"));
    sandbox.wine(&[
        &dotnet,
        &msbuild,
        "-nologo",
        "-v:m",
        "-nr:false",
        &properties,
        &solution,
    ])
}

fn evaluated(outcome: Outcome) -> Vec<String> {
    let printed = outcome.succeeds().never_says("warning").stdout;
    let lines = printed
        .lines()
        .map(|line| line.trim().trim_end_matches(';').to_owned());
    lines.filter(|line| !line.is_empty()).collect()
}

#[test]
#[ignore = "needs Wine and MSBuild"]
fn a_solution_has_the_expected_settings_and_order() {
    let sandbox = demo::generated("vs2022");
    let expected = r"
        PROJECT util StaticLibrary ..\export\x64\Debug\util.lib
        CL util.cpp Disabled pch= _DEBUG
        LIB ..\export\x64\Debug\util.lib
        PROJECT core DynamicLibrary ..\export\x64\Debug\core.dll
        CL core.cpp Disabled pch= _DEBUG
        LINK ..\export\x64\Debug\core.dll with ws2_32.lib
        PROJECT plugin DynamicLibrary ..\export\x64\Debug\plugin.dll
        CL plugin.cpp  pch=
        LINK ..\export\x64\Debug\plugin.dll with
        PROJECT app Application ..\export\x64\Debug\app.exe
        CL pch.cpp Disabled pch=Create _DEBUG
        CL main.cpp Disabled pch=Use _DEBUG;;MAIN
        CL fast.cpp MinSpace pch=Use
        CL plain.c Disabled pch=NotUsing _DEBUG
        RC app 0x0c09 RC
        LINK ..\export\x64\Debug\app.exe with ..\export\x64\Debug\util.lib;ws2_32.lib
        PROJECT notes Utility ..\export\x64\Debug\";
    let lines = evaluated(msbuild(&sandbox, "Demo.sln", "Debug|x64"));
    assert_eq!(
        lines,
        Vec::from_iter(expected.trim().lines().map(str::trim))
    );
}

#[test]
#[ignore = "needs Wine and MSBuild"]
fn a_project_that_lacks_the_configuration_is_not_built() {
    msbuild(&demo::generated("vc10"), "Demo.sln", "Release|x64")
        .succeeds()
        .says("CL main.cpp MaxSpeed pch=Use NDEBUG")
        .says("AFTER echo 100% > stamp")
        .never_says("plugin");
}

#[test]
#[ignore = "needs Wine and MSBuild"]
fn odd_defines_and_names_arrive_unchanged() {
    let defines = crate::names::DEFINES;
    let files = ["p/defines.cpp", "p/a b#$&';%41[@(x)$(Y).cpp", "p/é日本.cpp"];
    let sandbox = project(
        "Static Library",
        &format!("{defines} {{ \"*.cpp\" }}"),
        &files,
    );
    sandbox.run("xcpp gen W.xcws -G vs2022").succeeds();
    let lines = evaluated(msbuild(&sandbox, "W.sln", "Debug|x64"));
    let seen: Vec<_> = lines
        .iter()
        .filter_map(|line| line.strip_prefix("DEFINE "))
        .collect();
    assert_eq!(
        seen,
        ["X=(a&&b<c)", r#"S="a;b c""#, "P=$5", "T=`id`", "M=7%41"]
    );
    // The targets fail on a source that does not exist.
    assert_eq!(
        lines.iter().filter(|line| line.starts_with("CL ")).count(),
        3
    );
}

#[test]
#[ignore = "needs Wine and MSBuild"]
fn damaged_files_are_refused() {
    for (file, from, to, code) in [
        ("util.vcxproj", "</ItemDefinitionGroup>", "", "MSB4025"),
        ("util.vcxproj", "'=='Debug|x64'", "'='Debug|x64'", "MSB4105"),
        (
            "Demo.sln",
            "= postProject\r\n\t\t{",
            "= postProject\r\n\t\t{0",
            "MSB4051",
        ),
    ] {
        let sandbox = demo::generated("vs2022");
        sandbox.edit(&format!("out/build/{file}"), from, to);
        msbuild(&sandbox, "Demo.sln", "Debug|x64")
            .fails()
            .says(code);
    }
}
