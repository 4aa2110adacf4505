//! A workspace with one project of each kind.

use xcpp_testkit::{Sandbox, sandbox};

pub const FILES: &str = r#"
    --- .xcwsroot
    --- Demo.xcws
    "Demo" { "app" { "plugin" } "notes" }
    --- Common.xcpjh
    config { "Debug|x64" "Release|x64" "Debug|Win32" "Debug|Linux" }
    +cpp { /nologo /W3 /EHsc /I "$(VIRTUAL_TREE)" -fno-plt }
    +cpp("Debug") { /Od /MDd /D "_DEBUG" }
    +cpp("Release") { /O2 /MD /D "NDEBUG" }
    +link { /NOLOGO /DEBUG }
    --- util/src/util.xcpj
    $TARGET_TYPE = "Static Library"
    $ROOT_TO_PROJDIR = "util"
    @import "Common.xcpjh"
    +link { "ws2_32" }
    { "src" { "*.cpp" } "*.h" }
    --- util/util.h
    --- util/src/util.cpp
    --- core/src/core.xcpj
    $TARGET_TYPE = "Dynamic-Link Library"
    $ROOT_TO_PROJDIR = "core"
    @import "Common.xcpjh"
    subproj { "util" }
    { "src" { "*.cpp" "*.def" } }
    --- core/src/core.cpp
    --- core/src/core.def
    --- plugin/src/plugin.xcpj
    $TARGET_TYPE = "Dynamic-Link Library"
    $ROOT_TO_PROJDIR = "plugin"
    config { "Debug|x64" }
    { "src" { "*.cpp" } }
    --- plugin/src/plugin.cpp
    --- notes/src/notes.xcpj
    $TARGET_TYPE = "Utility Project"
    $ROOT_TO_PROJDIR = "notes"
    @import "Common.xcpjh"
    { "*.txt" "*.cpp" }
    --- notes/todo.txt
    --- notes/sample.cpp
    --- app/src/app.xcpj
    $TARGET_TYPE = "Console Application"
    $ROOT_TO_PROJDIR = "app"
    @import "Common.xcpjh"
    +cpp { /Yu"pch.h" }
    +rc { /l 0xc09 /d "RC" }
    +link { /SUBSYSTEM:CONSOLE }
    subproj { "core" }
    postbuildevent("Release") { "Stamp" "echo 100% > $(TargetDir)stamp" }
    {
        "src" as "Source"
        {
            "pch.cpp" : +cpp { /Yc"pch.h" }
            "main.cpp" : +cpp("Debug") { /D "MAIN" }
            "fast.cpp" : +cpp { /O1 }, -cpp("Debug") { /D "_DEBUG" }
            "old.cpp" : exclude
            "plain.c"
            "" as "Other" { "*.h" "*.rc" }
        }
    }
    --- app/src/pch.h
    --- app/src/pch.cpp
    --- app/src/main.cpp
    --- app/src/fast.cpp
    --- app/src/old.cpp
    --- app/src/plain.c
    --- app/src/app.rc
"#;

pub fn generated(format: &str) -> Sandbox {
    let sandbox = sandbox!(FILES);
    let outcome = sandbox.run(&format!("xcpp gen Demo.xcws -G {format}"));
    outcome.succeeds().never_says("warning");
    sandbox
}
