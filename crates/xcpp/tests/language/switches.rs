//! Adding and removing switches.

use crate::support::*;

#[test]
fn blocks_apply_from_top_to_bottom() {
    let tree = Tree::with_directives(
        r#"+cpp { /nologo /W3 /Zm500 /D "A" /D "B=1" /Gm }
        -cpp { /Gm /D "A" }
        -cpp("Release") { /D "B" }
        +cpp("Debug") { /D "A" /nologo }"#,
    );
    assert_eq!(
        tree.switches("cpp", ""),
        r#"/nologo /W3 /Zm"500" /D"B=1" /D"A""#
    );
    assert_eq!(
        tree.switches("cpp", "-c Release"),
        r#"/nologo /W3 /Zm"500""#
    );
}

#[test]
fn the_later_of_two_rivals_wins() {
    let tree = Tree::with_directives(
        r#"+cpp { /Od /MDd /GR /D "N=1" /Yu"a.h" } +cpp { /O2 /MT /GR- /D "N=2" /Yc"a.h" }
        +link { /INCREMENTAL /OPT:REF /OPT:ICF /OUT:"a.exe" } +link { /INCREMENTAL:NO /OUT:"b.exe" }"#,
    );
    assert_eq!(tree.switches("cpp", ""), r#"/O2 /MT /GR- /D"N=2" /Yc"a.h""#);
    assert_eq!(
        tree.switches("link", ""),
        r#"/OPT:REF /OPT:ICF /INCREMENTAL:NO /OUT:"b.exe""#
    );
}

#[test]
fn the_project_and_its_src_directory_come_first_on_the_include_path() {
    let tree =
        Tree::with_directives(r#"+cpp { /I "$(VIRTUAL_TREE)" /I "c:/dev/boost" /I "../gen" }"#);
    let directories = [
        "$(VIRTUAL_TREE)/Acme/Audio/mixer",
        "$(VIRTUAL_TREE)/Acme/Audio/mixer/src",
        "$(VIRTUAL_TREE)",
        "c:/dev/boost",
        "../gen",
    ];
    assert_eq!(
        strings(&tree.project("")["cpp"]),
        directories.map(|d| format!("/I\"{d}\""))
    );
}

#[test]
fn the_compiler_searches_every_root_and_from_the_build_directory() {
    let tree =
        Tree::new(r#"+cpp { /I "$(VIRTUAL_TREE)/inc" /I "../../extra" } { "deep" { "main.c" } }"#)
            .add(
                r#"
        --- lower/Acme/Audio/mixer/deep/main.c
        #include <public.h>
        #include <private.h>
        #include <both.h>
        #include <lower.h>
        #include <extra.h>
        int main(void) { return A + B + C + D + E; }
        --- lower/Acme/Audio/mixer/public.h
        #define A 1
        --- upper/Acme/Audio/mixer/src/private.h
        #define B 2
        --- upper/inc/both.h
        #define C 4
        --- lower/inc/both.h
        #define C 0
        --- lower/inc/lower.h
        #define D 8
        --- extra/extra.h
        #define E 16
        "#,
            );
    tree.run("run Acme/Audio/mixer").exits(31);
}

#[test]
fn the_resource_compiler_has_its_own_list() {
    let tree = Tree::with_directives(
        r#"+rc { /d "_DEBUG" /l 0x407 /x /v /I "../res" /d "$(CEVER)" } -rc("Release") { /d "_DEBUG" /v }"#,
    );
    assert_eq!(
        tree.switches("rc", "-c Release"),
        r#"/l"0x407" /x /I"../res" /d"$(CEVER)""#
    );
    assert_eq!(tree.switches("cpp", ""), "");
}

#[test]
fn the_linker_takes_switches_and_libraries() {
    let tree = Tree::with_directives(
        r#"+link
        {
            /MAP: "$(EXPORT)/$(PLATFORM)/
                   $(PROJNAME).map"
            /SUBSYSTEM:WINDOWSCE,4.20 /ARMPADCODE "user32.lib" /MANIFEST:NO
            /NODEFAULTLIB:"oldnames.lib" /STACK:65536,4096 /DEBUG "coredll.lib" "gdi32.lib"
        }
        -link { "gdi32.lib" /DEBUG }"#,
    );
    let expected = [
        r#"/MAP:"../export/Win32/mixer.map""#,
        r#"/SUBSYSTEM:WINDOWSCE,"4.20""#,
        "/ARMPADCODE",
        r#""user32.lib""#,
        "/MANIFEST:NO",
        r#"/NODEFAULTLIB:"oldnames.lib""#,
        r#"/STACK:"65536,4096""#,
        r#""coredll.lib""#,
    ];
    assert_eq!(strings(&tree.project("")["link"]), expected);
}

#[test]
fn the_output_is_where_the_linker_is_told_and_is_named_for_its_system() {
    let link = r#"+link { /OUT:"$(EXPORT)/bin/$(CONFIG)/
        lib-$(PROJNAME).$(TGT_EXTENSION)" }"#;
    let text = format!("config {{ \"Debug|Win32\" \"Debug|Linux\" }} {link} {{ \"a.c\" }}");
    let tree = Tree::new(&text).touch("a.c");
    for (platform, name) in [("Win32", "lib-mixer.exe"), ("Linux", "lib-mixer")] {
        let expected = tree.0.path(&format!("out/export/bin/Debug/{name}"));
        assert_eq!(
            tree.project(&format!("-c 'Debug|{platform}'"))["output"],
            expected.as_str()
        );
    }
}

#[test]
fn switches_outside_the_table_are_kept() {
    let tree =
        Tree::with_directives(r#"+cpp { /Qnovel:3 -fno-plt -include "a b.h" } -cpp { -fno-plt }"#);
    assert_eq!(
        tree.switches("cpp", "--compiler vc9"),
        "/Qnovel:3 -include a b.h"
    );
}

#[test]
fn rules_for_files_apply_in_order_wherever_their_patterns_overlap() {
    let tree = Tree::new(&format!(
        r#"{PLAIN} +cpp {{ /Yu"pch.h" }} +rc {{ /v }}
        {{
            "pch.cpp" : +cpp {{ /Yc"pch.h" }}
            "*.cpp" flat * : +cpp {{ /D "ALL" }}
            "g*.cpp" * : -cpp("Release") {{ /D "ALL" }}, +cpp {{ /O1 }}
            "f*.cpp" : exclude
            "debug.cpp" : exclude("Release")
            "*.rc" : +rc {{ /d "R" }}, -rc {{ /v }}
        }}"#
    ))
    .touch("pch.cpp debug.cpp fast.cpp sub/gain.cpp sub/filter.cpp app.rc");
    let rules = |configuration: &str| -> Vec<String> {
        let project = tree.project(&format!("-c {configuration}"));
        let line = |file: &serde_json::Value| match file["compiled"] == true {
            true => format!("{} {}", short_path(file), own_switches(&file["switches"])),
            false => format!("{} excluded", short_path(file)),
        };
        project["files"]
            .as_array()
            .unwrap()
            .iter()
            .map(line)
            .collect()
    };
    let mut expected = [
        r#"pch.cpp /Yc"pch.h" /D"ALL""#,
        r#"debug.cpp /Yu"pch.h" /D"ALL""#,
        "fast.cpp excluded",
        r#"sub/filter.cpp /Yu"pch.h" /D"ALL""#,
        r#"sub/gain.cpp /Yu"pch.h" /D"ALL" /O1"#,
        r#"app.rc /d"R""#,
    ];
    assert_eq!(rules("Debug"), expected);
    (expected[1], expected[4]) = ("debug.cpp excluded", r#"sub/gain.cpp /Yu"pch.h" /O1"#);
    assert_eq!(rules("Release"), expected);
}
