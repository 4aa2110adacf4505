//! Files, folders, references, events and general settings.

use crate::document::ProjectFile;
use crate::{demo, project};

#[test]
fn a_file_has_only_its_differences() {
    let vcxproj = ProjectFile::read(&demo::generated("vs2022"), "app.vcxproj");
    let vcproj = ProjectFile::read(&demo::generated("vc9"), "app.vcproj");
    for (file, modern, old) in [
        (
            "pch.cpp",
            "PrecompiledHeader = Create",
            "VCCLCompilerTool.UsePrecompiledHeader = 1",
        ),
        (
            "plain.c",
            "PrecompiledHeader = NotUsing",
            "VCCLCompilerTool.UsePrecompiledHeader = 0",
        ),
        (
            "old.cpp",
            "ExcludedFromBuild = true",
            "ExcludedFromBuild = true",
        ),
        (
            "fast.cpp",
            "Optimization = MinSpace",
            "VCCLCompilerTool.Optimization = 1",
        ),
        (
            "fast.cpp",
            "PreprocessorDefinitions =",
            "VCCLCompilerTool.PreprocessorDefinitions = $(NOINHERIT)",
        ),
        (
            "main.cpp",
            "PreprocessorDefinitions = %(PreprocessorDefinitions);MAIN",
            "VCCLCompilerTool.PreprocessorDefinitions = $(INHERIT);MAIN",
        ),
    ] {
        vcxproj.file(file, "Debug|x64").has(modern);
        vcproj.file(file, "Debug|x64").has(old);
    }
    assert!(vcxproj.file("main.cpp", "Release|x64").0.is_empty());
}

#[test]
fn folders_are_those_of_the_file_tree() {
    let filters = ProjectFile::read(&demo::generated("vs2022"), "app.vcxproj.filters");
    assert_eq!(filters.items("Filter"), ["Source", r"Source\Other"]);
    filters.file("main.cpp", "").has("Filter = Source");
    filters.file("app.rc", "").has(r"Filter = Source\Other");

    let text = demo::generated("vc9").read("out/build/app.vcproj");
    let document = roxmltree::Document::parse(&text).unwrap();
    let is_resource =
        |node: &roxmltree::Node| node.attribute("RelativePath") == Some(r"..\..\app\src\app.rc");
    let above = document
        .descendants()
        .find(is_resource)
        .unwrap()
        .ancestors();
    let names: Vec<_> = above.filter_map(|node| node.attribute("Name")).collect();
    assert_eq!(names, ["Other", "Source", "app"]);
}

#[test]
fn a_workspace_dependency_orders_without_linking() {
    let app = ProjectFile::read(&demo::generated("vs2022"), "app.vcxproj");
    // The plug-in lacks a configuration and a reference cannot have a condition, so the solution orders it.
    assert_eq!(app.items("ProjectReference").len(), 1);
    app.file("core.vcxproj", "Debug|x64")
        .has("LinkLibraryDependencies = -");
    ProjectFile::read(&demo::generated("vc9"), "app.vcproj").project("Debug|x64").has(
        r"VCLinkerTool.LinkLibraryDependencies = false
          VCLinkerTool.AdditionalDependencies = ..\export\x64\Debug\core.lib ..\export\x64\Debug\util.lib ws2_32.lib",
    );
}

#[test]
fn libraries_and_utilities_get_only_what_suits_them() {
    let sandbox = demo::generated("vs2022");
    let settings = |name| ProjectFile::read(&sandbox, name).project("Debug|x64");
    settings("util.vcxproj").has(
        "Lib.SuppressStartupBanner = true
         Lib.GenerateDebugInformation = -
         Lib.AdditionalOptions = -
         Link.OutputFile = -",
    );
    settings("core.vcxproj").has(r"Link.ModuleDefinitionFile = ..\..\core\src\core.def");
    settings("notes.vcxproj").has("ConfigurationType = Utility");
    assert_eq!(
        ProjectFile::read(&sandbox, "notes.vcxproj").items("ClCompile"),
        [""; 0]
    );
}

#[test]
fn a_dsp_file_is_as_expected() {
    let sandbox = demo::generated("vc6");
    for (name, expected) in [
        ("app.dsp", include_str!("expected/app.dsp")),
        ("Demo.dsw", include_str!("expected/Demo.dsw")),
    ] {
        let written = sandbox.read(&format!("out/build/{name}"));
        assert_eq!(
            Vec::from_iter(written.lines()),
            Vec::from_iter(expected.lines())
        );
    }
}

#[test]
fn general_settings_tool_files_and_events_reach_both_formats() {
    let body = r#"
        general("Debug") {
            CharacterSet = "1" UseOfMFC = "Dynamic" IntermediateDirectory = "tmp/$(ConfigurationName)"
            InheritedPropertySheets = "a.vsprops;b.props" DeleteExtensionsOnClean = "*.obj;*.x"
        }
        toolFiles { "rules/lex.rules" }
        +cpp { /clr }
        prebuildevent { "One" "first" } prebuildevent { "Two" "second <&>" }
        prelinkevent { "Link" "third" }
        { "a.cpp" }"#;
    let sandbox = project("Application", body, &["p/a.cpp"]);
    sandbox.run("xcpp gen W.xcws -G vc9 -G vs2022").succeeds();
    let [old, modern] = ["p.vcproj", "p.vcxproj"].map(|name| ProjectFile::read(&sandbox, name));
    old.project("Debug|x64").has(
        r"CharacterSet = 1
          UseOfMFC = 2
          ManagedExtensions = 1
          IntermediateDirectory = tmp\$(ConfigurationName)\
          InheritedPropertySheets = a.vsprops;b.props
          VCPreBuildEventTool.Description = One; Two
          VCPreLinkEventTool.CommandLine = third",
    );
    assert_eq!(old.items("ToolFile"), [r"rules\lex.rules"]);
    let settings = modern.project("Debug|x64");
    settings.has(
        r"CharacterSet = Unicode
          UseOfMfc = Dynamic
          CLRSupport = true
          IntDir = tmp\$(Configuration)\
          ExtensionsToDeleteOnClean = *.obj;*.x
          PreLinkEvent.Command = third",
    );
    assert_eq!(
        settings.0["PreBuildEvent.Command"],
        "first\nif errorlevel 1 exit 1\nsecond <&>"
    );
    modern.project("Release|x64").has("CharacterSet = -");
    for import in [
        "a.props",
        "b.props",
        r"rules\lex.props",
        r"rules\lex.targets",
    ] {
        assert!(
            sandbox
                .read("out/build/p.vcxproj")
                .contains(&format!("<Import Project=\"{import}\""))
        );
    }
    sandbox
        .run("xcpp gen W.xcws -G vc6")
        .succeeds()
        .says("vc6 has no pre-build event");
}

#[test]
fn todays_switches_are_properties_where_the_release_has_them() {
    let body = r#"config { "Release|ARM64" }
        +cpp { /std:c++20 /std:c17 /permissive- /MP4 /wd4996 /wd4100 /utf-8 /bigobj /Qnew }
        +link { /MACHINE:ARM64 /DEBUG:FULL /STACK:0x100000 }
        { "a.cpp" "b.C" }"#;
    let sandbox = project("Application", body, &["p/a.cpp", "p/b.C"]);
    let generate = |format| {
        sandbox
            .run(&format!("xcpp gen W.xcws -G {format}"))
            .succeeds();
        ProjectFile::read(&sandbox, "p.vcxproj")
    };
    generate("vs2022").project("Release|ARM64").has(
        "PlatformToolset = v143
         ClCompile.LanguageStandard = stdcpp20
         ClCompile.LanguageStandard_C = stdc17
         ClCompile.ConformanceMode = true
         ClCompile.ProcessorNumber = 4
         ClCompile.DisableSpecificWarnings = 4996;4100;%(DisableSpecificWarnings)
         ClCompile.AdditionalOptions = /utf-8 /bigobj /Qnew %(AdditionalOptions)
         Link.TargetMachine = MachineARM64
         Link.StackReserveSize = 1048576
         Link.GenerateDebugInformation = DebugFull",
    );
    let old = generate("vc12");
    old.project("Release|ARM64")
        .has("ClCompile.LanguageStandard = -");
    old.file("b.C", "Release|ARM64")
        .has("CompileAs = CompileAsCpp");
}

#[test]
fn mistakes_are_reported_with_their_place() {
    let sandbox = project("Application", "general { CharacterSet = \"Wide\" } {}", &[]);
    (sandbox.run("xcpp gen W.xcws -G vc9").fails())
        .says("`Wide` is not a value of `CharacterSet`")
        .says("p.xcpj:3:");
    let sandbox = project("Application", "config { \"Debug|Linux\" } {}", &[]);
    (sandbox.run("xcpp gen W.xcws -G vc9").fails())
        .says("no configuration is for Windows")
        .says("the configurations are: Debug|Linux");
}
