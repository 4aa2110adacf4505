//! The tree of files. An expected file is written `folder|path`.

use crate::support::*;

#[track_caller]
fn check(on_disk: &str, elements: &str, expected: &str) {
    let files = Tree::new(&format!("{{ {elements} }}"))
        .touch(on_disk)
        .files();
    assert_eq!(files.join(" "), expected, "from {elements}");
}

#[test]
fn directories_become_folders() {
    check(
        "a/b/one.c a/b/unlisted.c a/two.h three.c",
        r#""a" { "b" { "one.c" } "two.h" } "three.c""#,
        "a/b|a/b/one.c a|a/two.h |three.c",
    );
}

#[test]
fn a_pattern_searches_every_root_and_adds_no_file_twice() {
    let tree = Tree::new(r#"{ "src" { "pch.cpp" "*.cpp" "./a.cpp" } "src/a.cpp" }"#)
        .touch("src/a.cpp src/both.cpp src/pch.cpp src/deeper/no.cpp")
        .add("--- upper/Acme/Audio/mixer/src/both.cpp");
    assert_eq!(
        tree.files(),
        ["src|src/pch.cpp", "src|src/a.cpp", "src|src/both.cpp"]
    );
    let winner = tree.0.path("upper/Acme/Audio/mixer/src/both.cpp");
    assert_eq!(tree.project("")["files"][2]["source"], winner.as_str());
}

#[test]
fn a_star_is_any_text_and_a_question_mark_is_one_character() {
    for pattern in "* m* *.* *.c* mix.cpp* m*.cpp m*.*p m??.cpp ???.??? m*.c?p *?ix.cpp".split(' ')
    {
        check("mix.cpp", &format!("\"{pattern}\""), "|mix.cpp");
    }
    check("mix.cpp", r#""*?mix.cpp" "m?.cpp" "n*" "*.exe" "M*""#, "");
}

#[test]
fn a_filter_accepts_or_rejects() {
    let disk = "a.c b.h c.txt";
    for filter in [
        r#""*.c""#,
        r#"["*.c"]"#,
        r#"+ "*.c""#,
        r#"+["*.c"]"#,
        r#"-["*.h" "c*"]"#,
    ] {
        check(disk, filter, "|a.c");
    }
    for filter in ["-[]", "[*]", "+[*]", "\"*\""] {
        check(disk, filter, "|a.c |b.h |c.txt");
    }
    check(disk, r#"-"*.c""#, "|b.h |c.txt");
    check(disk, "[]", "");
}

#[test]
fn recursion_keeps_or_flattens_the_directories() {
    let disk = "top.c a/one.c a/one.txt a/b/two.h a/empty/notes.txt";
    check(
        disk,
        r#""a" { ["*.c" "*.h"] * }"#,
        "a|a/one.c a/b|a/b/two.h",
    );
    check(
        disk,
        r#""a" { ["*.c" "*.h"] flat * }"#,
        "a|a/one.c a|a/b/two.h",
    );
    check(disk, r#"+"two.h" flat* "absent.h" *"#, "|a/b/two.h");
}

#[test]
fn a_folder_can_be_renamed_invented_or_left_out() {
    let disk = "x.h a/b/y.h a/b/z.c";
    check(disk, r#""a" { "b" as "Code" { "*.c" } }"#, "a/Code|a/b/z.c");
    check(disk, r#""a" { "b" as "" { "*.h" } }"#, "a|a/b/y.h");
    check(
        disk,
        r#""" as "Headers" { "*.h" flat * } "" as "Sources" { "*.c" flat * }"#,
        "Headers|x.h Headers|a/b/y.h Sources|a/b/z.c",
    );
    check(
        disk,
        r#""a/b" as "One" { "*.c" } /* "a" { "*" * } */ "a/b" as "" { "*" }"#,
        "One|a/b/z.c |a/b/y.h",
    );
}

#[test]
fn a_directory_above_the_project_is_shown_by_its_own_name() {
    check(
        "own.txt ../audio.txt ../../acme.txt ../../../all.xcws ../../../Other/some.xcws",
        r#""../../.." { "*.xcws" * } "../.." { "*.txt" } ".." { "*.txt" } "" { "*.txt" }"#,
        "$|all.xcws $/Other|Other/some.xcws Acme|Acme/acme.txt Audio|Acme/Audio/audio.txt mixer|own.txt",
    );
}

#[test]
fn a_variable_can_lead_to_the_root() {
    check(
        "../NOTES.md ../../../Other/some.xcws",
        r#""$(PROJDIR_TO_ROOT)" as "Workspaces" { "*.xcws" flat * }
        "$(PROJDIR_TO_ROOT)/Acme" as "Notes" { +"NOTES.md" flat* }"#,
        "Workspaces|Other/some.xcws Notes|Acme/Audio/NOTES.md",
    );
}

#[test]
fn macros_can_write_the_tree_and_a_file_stays_where_it_first_appears() {
    let tree = Tree::with_type(
        "Utility Project",
        r#"@def Texts = ["*.md" "*.xcws"] flat *
        @def TextsIn(List) = @for(dir in List) dir { Texts }
        @def Top = "$(PROJDIR_TO_ROOT)"
        {
            Top as "Workspaces" { +"*.xcws" flat* }
            Top
            {
                "Acme" { TextsIn(["Net",
                                  "Video"]) "_out" { -["*.exe" "*.dll"] * } }
                Texts
            }
        }"#,
    )
    .touch("../../Net/n.xcws ../../Net/deep/n.md ../../Video/v.md ../a.md ../../_out/x.exe ../../_out/x.log");
    let expected = [
        "Workspaces|Acme/Net/n.xcws",
        "$/Acme/Net|Acme/Net/deep/n.md",
        "$/Acme/Video|Acme/Video/v.md",
        "$/Acme/_out|Acme/_out/x.log",
        "$|Acme/Audio/a.md",
    ];
    assert_eq!(tree.files(), expected);
}

#[test]
fn the_directory_filter_holds_until_it_is_set_again() {
    let tree = Tree::new(
        r#"directories -"old"
        {
            "a" { -[] * directories -"bin" }
            "b" { -[] * }
            directories +["s*" "d*"]
            "c" { -[] * }
            directories [*]
            "bin" { -[] * }
        }"#,
    )
    .touch("a/old/1 a/bin/2 b/old/3 b/bin/4 c/5 c/src/doc/6 c/src/lib/7 c/lib/8 bin/bin/9");
    let numbers: String = tree
        .files()
        .iter()
        .flat_map(|file| file.chars().last())
        .collect();
    assert_eq!(numbers, "23569");
}

#[test]
fn recursion_skips_hidden_directories_unless_they_are_named() {
    check("a/x.c a/.svn/y.c", r#""*.c" flat *"#, "|a/x.c");
    check("a/.svn/y.c", r#""a/.svn" as "" { "*.c" }"#, "|a/.svn/y.c");
}

#[test]
fn an_absolute_path_leaves_the_virtual_tree() {
    let tree = Tree::new(
        "$Sdk = \"$(Base)/\n    thesdk\" { \"$(Sdk)/include\" as \"sdk\" { \"*.h\" * } }",
    );
    let base = tree.0.write("thesdk/include/sys/a.h", "").root();
    let file = &tree.project(&format!("-D Base={base}"))["files"][0];
    assert_eq!(file["folder"], "sdk/sys");
    assert_eq!(file["source"], base.join("thesdk/include/sys/a.h").as_str());
}

#[test]
fn only_sources_are_compiled_and_a_utility_project_compiles_nothing() {
    for (kind, expected) in [
        ("Static Library", [true, true, false, false]),
        ("Utility Project", [false; 4]),
    ] {
        let project = Tree::with_type(kind, "{ \"*\" }")
            .touch("a.c b.cpp c.h d.txt")
            .project("");
        let files = project["files"].as_array().unwrap().iter();
        assert_eq!(
            files
                .map(|file| file["compiled"] == true)
                .collect::<Vec<_>>(),
            expected
        );
    }
}
