//! Odd names and values, and output that never varies.

use crate::document::ProjectFile;
use crate::{FORMATS, demo, project};
use std::collections::BTreeSet;
use xcpp_testkit::sandbox;

pub const DEFINES: &str = r#"config { "Debug|x64" }
    +cpp { /D "X=(a&&b<c)" /D "S=\"a;b c\"" /D "P=$5" /D "T=`id`" /D "M=7%41" }"#;

#[test]
fn sources_with_one_stem_get_objects_of_their_own() {
    let files = [
        "p/a/f.cpp",
        "p/b/f.cpp",
        "p/f1.cpp",
        "p/f.c",
        "f.cpp",
        "p/c/F.cpp",
    ];
    let sandbox = project(
        "Static Library",
        r#"{ ["*.cpp" "*.c"] * ".." { "f.cpp" } }"#,
        &files,
    );
    sandbox
        .run("xcpp gen W.xcws -G vc6 -G vc9 -G vs2022")
        .succeeds();
    for (name, key) in [
        ("p.vcproj", "VCCLCompilerTool.ObjectFile"),
        ("p.vcxproj", "ObjectFileName"),
    ] {
        let project = ProjectFile::read(&sandbox, name);
        let objects = files.map(|file| {
            let own = project
                .file(&format!("..\\{}", file.replace('/', "\\")), "Debug|x64")
                .0
                .remove(key);
            own.unwrap_or(r"x64\Debug\p\f1.obj".to_owned())
                .to_lowercase()
        });
        assert!(
            objects
                .iter()
                .all(|o| o.starts_with(r"x64\debug\p\") && !o.contains(".."))
        );
        assert_eq!(BTreeSet::from(objects).len(), 6);
    }
    let dsp = sandbox.read("out/build/p.dsp").to_lowercase();
    let directories = dsp
        .lines()
        .filter(|line| line.contains(r#"intermediate_dir "x64\debug\p"#));
    assert_eq!(BTreeSet::from_iter(directories).len(), 6);
}

#[test]
fn defines_are_escaped_once_in_each_format() {
    let sandbox = project(
        "Static Library",
        &format!("{DEFINES} {{ \"a.cpp\" }}"),
        &["p/a.cpp"],
    );
    sandbox
        .run("xcpp gen W.xcws -G vc6 -G vc9 -G vs2022")
        .succeeds();
    ProjectFile::read(&sandbox, "p.vcxproj").project("Debug|x64").has(
        r#"ClCompile.PreprocessorDefinitions = X=(a&&b<c);S="a%3Bb c";P=$5;T=`id`;M=7%2541;%(PreprocessorDefinitions)"#,
    );
    ProjectFile::read(&sandbox, "p.vcproj")
        .project("Debug|x64")
        .has(
            r#"VCCLCompilerTool.PreprocessorDefinitions = X=(a&&b<c);P=$5;T=`id`;M=7%41
           VCCLCompilerTool.AdditionalOptions = /D "S=\"a;b c\"""#,
        );
    let words = r#"/D "X=(a&&b<c)" /D "S=\"a;b c\"" /D "P=$5" /D "T=`id`""#;
    assert!(sandbox.read("out/build/p.dsp").contains(words));
}

#[test]
fn each_format_has_its_encoding_and_line_ends() {
    let sandbox = project("Static Library", r#"{ "*.cpp" }"#, &["p/é.cpp"]);
    sandbox
        .run("xcpp gen W.xcws -G vc6 -G vc9 -G vs2026")
        .succeeds();
    let files = sandbox.snapshot("out/build");
    let holds =
        |name: &str, part: &[u8]| files[name].windows(part.len()).any(|window| window == part);
    assert!(holds("p.dsp", b"\xe9.cpp") && holds("p.vcproj", b"&#xE9;.cpp"));
    assert!(holds("p.vcxproj", "é.cpp".as_bytes()));
    for name in [
        "p.dsp",
        "W.dsw",
        "p.vcproj",
        "W.sln",
        "p.vcxproj",
        "p.vcxproj.filters",
        "W.slnx",
    ] {
        let bytes = &files[name];
        assert!(
            bytes
                .windows(2)
                .all(|pair| (pair[0] == b'\r') == (pair[1] == b'\n')),
            "{name}"
        );
        let is_marked = name == "W.sln" || name.contains("vcxproj");
        assert_eq!(bytes.starts_with(b"\xef\xbb\xbf"), is_marked, "{name}");
    }
}

#[test]
fn a_name_that_a_format_cannot_hold_is_an_error() {
    let sandbox = project("Static Library", r#"{ "*.cpp" }"#, &["p/日本.cpp"]);
    sandbox.run("xcpp gen W.xcws -G vc9").succeeds();
    (sandbox.run("xcpp gen W.xcws -G vc6").fails())
        .says("`p.dsp` cannot hold the character '日'")
        .says("日本.cpp");
    sandbox.write("p/a<b.cpp", "");
    (sandbox.run("xcpp gen W.xcws -G vs2022").fails())
        .says("Visual Studio cannot name `p/a<b.cpp`: Windows allows no '<' in a file name")
        .says("p.xcpj:3:3");
}

#[test]
fn output_is_the_same_in_a_copy_made_in_reverse_order() {
    for format in FORMATS {
        let first = demo::generated(format);
        let copy = sandbox!();
        for file in demo::FILES
            .split("    --- ")
            .skip(1)
            .collect::<Vec<_>>()
            .iter()
            .rev()
        {
            copy.files(&format!("    --- {file}"));
        }
        copy.run(&format!(
            "RAYON_NUM_THREADS=1 xcpp gen Demo.xcws -G {format}"
        ))
        .succeeds();
        let [mut ours, mut theirs] = [&first, &copy].map(|sandbox| sandbox.snapshot("out/build"));
        for files in [&mut ours, &mut theirs] {
            files.retain(|name, _| !name.starts_with('.'));
        }
        assert!(ours.len() >= 6 && ours == theirs, "{format}");
    }
}

#[test]
fn generating_again_rewrites_only_what_changed() {
    let sandbox = demo::generated("vs2022");
    sandbox.shell("touch -d 2001-01-01 out/build/*").succeeds();
    sandbox.write("util/src/more.cpp", "");
    sandbox.run("xcpp gen Demo.xcws -G vs2022").succeeds();
    (sandbox.shell("cd out/build; find * -type f -newermt 2002-01-01"))
        .prints("util.vcxproj\nutil.vcxproj.filters");
}
