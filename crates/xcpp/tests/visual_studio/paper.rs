//! The eight configurations and the switch lists of the paper *Xcpp Build System*.

use crate::document::ProjectFile;
use crate::project;
use xcpp_testkit::Sandbox;

const SETTINGS: &str = r#"
    config {
        "Debug|Win32" ["MBCS"] "Release|Win32" ["MBCS"]
        "Debug Unicode|Win32" ["Debug" "Unicode"] "Release Unicode|Win32" ["Release" "Unicode"]
        "Debug|Pocket PC 2003 (ARMV4)" ["WinCE"] "Release|Pocket PC 2003 (ARMV4)" ["WinCE"]
        "Debug|Smartphone 2003 (ARMV4)" ["WinCE"] "Release|Smartphone 2003 (ARMV4)" ["WinCE"]
    }
    +cpp {
        /nologo /W3 /Zm500 /Zi /EHsc /D "_CRT_SECURE_NO_DEPRECATE" /Yu"StdAfx.h"
        /Fp"./$(PLATFORM)/$(CONFIG)/$(PROJNAME)/$(PROJNAME).pch"
        /Fo"./$(PLATFORM)/$(CONFIG)/$(PROJNAME)/" /Fd"./$(PLATFORM)/$(CONFIG)/$(PROJNAME)/"
    }
    +cpp("Static Library", "Dynamic-Link Library") { /D "$(PROJNAME)_EXPORTS" }
    +cpp("MBCS") { /D "_MBCS" }
    +cpp("Unicode", "WinCE") { /D "UNICODE" }
    +cpp("Win32") { /fp:precise /D "WIN32" }
    +cpp("WinCE") { /Os /GR /fp:fast /D "_WIN32_WCE=0x420" }
    +cpp("Pocket PC 2003 (ARMV4)") { /D "WIN32_PLATFORM_PSPC" }
    +cpp("Smartphone 2003 (ARMV4)") { /D "WIN32_PLATFORM_WFSP" }
    +cpp("Release") { /Ot /FD /D "NDEBUG" }
    +cpp("Debug") { /Od /Gm /RTC1 /D "_DEBUG" }
    +cpp("Release|Win32") { /MD } +cpp("Debug|Win32") { /MDd }
    +cpp("Release|WinCE") { /MT } +cpp("Debug|WinCE") { /MTd }
    +rc { /d "_DEBUG" /l 0xc09 /x /v }
    +rc("WinCE") { /d "$(CEVER)" /d "$(PLATFORMDEFINES)" }
    +link {
        /OUT:"$(EXPORT)/$(PLATFORM)/$(CONFIG)/
            $(PROJNAME).$(TGT_EXTENSION)"
        /PDB:"$(EXPORT)/$(PLATFORM)/$(CONFIG)/$(PROJNAME).pdb" /LARGEADDRESSAWARE /DEBUG /NOLOGO
    }
    +link("Dynamic-Link Library") { /DLL /IMPLIB:"$(EXPORT)/$(PLATFORM)/$(CONFIG)/$(PROJNAME).lib" }
    +link("Release") {
        /PROFILE /MAP:"$(EXPORT)/$(PLATFORM)/$(CONFIG)/$(PROJNAME).map" /INCREMENTAL:NO /OPT:REF /OPT:ICF
    }
    +link("Debug") { /INCREMENTAL }
    +link("Win32") { /MACHINE:X86 /MANIFEST "kernel32.lib" "user32.lib" }
    +link("WinCE") {
        /SUBSYSTEM:WINDOWSCE,4.20 /MACHINE:ARM /ARMPADCODE /MANIFEST:NO
        /NODEFAULTLIB:"oldnames.lib" /STACK:65536,4096 "coredll.lib" "corelibc.lib"
    }
    { "src" { "StdAfx.cpp" : +cpp { /Yc"StdAfx.h" } "*.h" } }
"#;

/// Each with the defines of its platform and tags.
const CONFIGURATIONS: [(&str, &str, &str); 4] = [
    ("", "Win32", "_MBCS;WIN32"),
    (" Unicode", "Win32", "UNICODE;WIN32"),
    (
        "",
        "Pocket PC 2003 (ARMV4)",
        "UNICODE;_WIN32_WCE=0x420;WIN32_PLATFORM_PSPC",
    ),
    (
        "",
        "Smartphone 2003 (ARMV4)",
        "UNICODE;_WIN32_WCE=0x420;WIN32_PLATFORM_WFSP",
    ),
];

fn generated(format: &str) -> Sandbox {
    let sandbox = project(
        "Dynamic-Link Library",
        SETTINGS,
        &["p/src/StdAfx.cpp", "p/src/StdAfx.h"],
    );
    sandbox
        .rename("p", "r/p")
        .rename("W.xcws", "r/W.xcws")
        .remove(".xcwsroot");
    sandbox.write("paper.xcpp", format!("virtualTree = {{ \"../../r\" }}\n$EXPORT = \"../export\"\nworkspace = \"W.xcws\"\ncompiler = {format}\nmode = gen"));
    sandbox
        .run_in("out/build", "xcpp ../../paper.xcpp")
        .succeeds()
        .never_says("warning");
    sandbox
}

#[test]
fn each_configuration_has_its_settings_in_a_vcproj() {
    let project = ProjectFile::read(&generated("vc8"), "p.vcproj");
    for (suffix, platform, defines) in CONFIGURATIONS {
        for (name, debug) in [("Debug", true), ("Release", false)] {
            let configuration = format!("{name}{suffix}|{platform}");
            let (settings, is_ce) = (project.project(&configuration), platform != "Win32");
            let directory = format!(r"{platform}\{name}{suffix}");
            let runtime = u8::from(debug) + if is_ce { 0 } else { 2 };
            let last = if debug { "_DEBUG" } else { "NDEBUG" };
            settings.has(&format!(
                r"ConfigurationType = 2
                  VCCLCompilerTool.PreprocessorDefinitions = _CRT_SECURE_NO_DEPRECATE;p_EXPORTS;{defines};{last}
                  VCCLCompilerTool.RuntimeLibrary = {runtime}
                  VCCLCompilerTool.WarningLevel = 3
                  VCCLCompilerTool.DebugInformationFormat = 3
                  VCCLCompilerTool.ExceptionHandling = 1
                  VCCLCompilerTool.UsePrecompiledHeader = 2
                  VCCLCompilerTool.PrecompiledHeaderThrough = StdAfx.h
                  VCCLCompilerTool.PrecompiledHeaderFile = .\{directory}\p\p.pch
                  VCCLCompilerTool.ObjectFile = .\{directory}\p\
                  VCResourceCompilerTool.Culture = 3081
                  VCResourceCompilerTool.IgnoreStandardIncludePath = true
                  VCLinkerTool.OutputFile = ..\export\{directory}\p.dll
                  VCLinkerTool.ImportLibrary = ..\export\{directory}\p.lib
                  VCLinkerTool.ProgramDatabaseFile = ..\export\{directory}\p.pdb
                  VCLinkerTool.LargeAddressAware = 2"
            ));
            settings.has(if debug {
                "VCCLCompilerTool.Optimization = 0
                 VCCLCompilerTool.BasicRuntimeChecks = 3
                 VCCLCompilerTool.MinimalRebuild = true
                 VCCLCompilerTool.AdditionalOptions = /Zm500
                 VCLinkerTool.LinkIncremental = 2
                 VCLinkerTool.GenerateMapFile = -"
            } else {
                "VCCLCompilerTool.FavorSizeOrSpeed = 1
                 VCCLCompilerTool.AdditionalOptions = /Zm500 /FD
                 VCLinkerTool.LinkIncremental = 1
                 VCLinkerTool.GenerateMapFile = true
                 VCLinkerTool.OptimizeReferences = 2
                 VCLinkerTool.EnableCOMDATFolding = 2"
            });
            settings.has(if is_ce {
                "VCCLCompilerTool.FloatingPointModel = 2
                 VCResourceCompilerTool.PreprocessorDefinitions = _DEBUG;$(CEVER);$(PLATFORMDEFINES)
                 VCLinkerTool.TargetMachine = 3
                 VCLinkerTool.GenerateManifest = false
                 VCLinkerTool.IgnoreDefaultLibraryNames = oldnames.lib
                 VCLinkerTool.StackReserveSize = 65536
                 VCLinkerTool.StackCommitSize = 4096
                 VCLinkerTool.AdditionalDependencies = coredll.lib corelibc.lib
                 VCLinkerTool.AdditionalOptions = /DLL /SUBSYSTEM:WINDOWSCE,4.20 /ARMPADCODE"
            } else {
                "VCCLCompilerTool.FloatingPointModel = 0
                 VCLinkerTool.TargetMachine = 1
                 VCLinkerTool.GenerateManifest = true
                 VCLinkerTool.AdditionalDependencies = kernel32.lib user32.lib"
            });
            project
                .file("StdAfx.cpp", &configuration)
                .has("VCCLCompilerTool.UsePrecompiledHeader = 1");
        }
    }
}

#[test]
fn the_same_settings_reach_a_vcxproj() {
    let project = ProjectFile::read(&generated("vc10"), "p.vcxproj");
    // It has eight, and the IDE wants each of the names with each of the platforms.
    assert_eq!(project.items("ProjectConfiguration").len(), 12);
    project.project("Release|Smartphone 2003 (ARMV4)").has(
        r"ClCompile.RuntimeLibrary = MultiThreaded
          ClCompile.FloatingPointModel = Fast
          ResourceCompile.Culture = 0x0c09
          Link.SubSystem = WindowsCE
          Link.MinimumRequiredVersion = 4.20
          Link.TargetMachine = MachineARM
          Link.MapFileName = ..\export\Smartphone 2003 (ARMV4)\Release\p.map
          Link.AdditionalOptions = /ARMPADCODE %(AdditionalOptions)
          GenerateManifest = false
          LinkIncremental = false",
    );
}

#[test]
fn the_same_switches_build_with_gcc() {
    let settings = format!("config {{ \"Debug|Linux\" \"Release|Linux\" }} {SETTINGS}");
    let sandbox = project("Dynamic-Link Library", &settings, &["p/src/StdAfx.h"]);
    sandbox.write("p/src/StdAfx.cpp", "#include \"StdAfx.h\"\n");
    for configuration in ["Debug", "Release"] {
        let outcome = sandbox.run(&format!("xcpp build W.xcws -c {configuration}"));
        outcome.succeeds().never_says("warning");
        assert!(sandbox.exists(&format!("out/export/Linux/{configuration}/libp.so")));
    }
}
