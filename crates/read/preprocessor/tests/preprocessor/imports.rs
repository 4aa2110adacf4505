use crate::support::*;
use xcpp_preprocessor::{Environment, Preprocessor};
use xcpp_source::SourceFile;

#[test]
fn an_import_brings_its_text_macros_and_variables() {
    let files = Files::new(&[
        (
            "lower/a.h",
            "@import 'b.h'\n@let int n = 1\n@$v = 'x'\ntext",
        ),
        ("lower/b.h", "@def B = b"),
    ]);
    files.gives("@import \"a.h\"\n@let n += 1\nB n '$(v)'", "text\nb 2 'x'");
    files.gives("@if (true) {@import 'b.h'}\nB", "b");
    files.gives("  # include \"b.h\" // same\nB", "   // same\nb");
}

#[test]
fn an_imported_file_sees_only_what_is_global() {
    let files = Files::new(&[("lower/a.h", "Own Global '$(v)'")]);
    let input = "@def Own = 1\n@def+ Global = 2\n@$v = '3'\n@import 'a.h' Own";
    files.gives(input, "Own 2 '3' 1");
}

#[test]
fn a_repeated_import_restores_the_macros_and_emits_nothing() {
    let files = Files::new(&[
        ("upper/a.h", "@def A = 1\ntext"),
        ("upper/b.h", "@import 'a.h'"),
    ]);
    files.gives("@import 'a.h'\n@def A = 2\n@import '../a.h'\nA", "text\n1");
    files.gives("@import 'a.h'\n@def A = 2\n@import 'b.h'\nA", "text\n1");
}

#[cfg(unix)]
#[test]
fn a_link_is_the_same_file() {
    let files = Files::new(&[("upper/a.h", "text")]);
    std::os::unix::fs::symlink("a.h", files.base.join("upper/link.h")).unwrap();
    files.gives("@import 'a.h'@import 'link.h'", "text");
}

#[test]
fn the_tree_comes_first_then_the_import_path_then_the_own_directory() {
    let places = [
        "upper/x.h",
        "lower/x.h",
        "one/x.h",
        "two/x.h",
        "upper/app/x.h",
    ];
    let input = "@$n = 'one'\n@importpath '../../$(n)'\n@importpath '../../two'\n@import 'x.h'";
    for first in 0..places.len() {
        let present: Vec<_> = places[first..].iter().map(|path| (*path, *path)).collect();
        Files::new(&present).gives(input, places[first]);
    }
}

#[test]
fn relative_and_absolute_paths_are_not_searched() {
    let files = Files::new(&[
        ("upper/x.h", "root"),
        ("upper/app/x.h", "beside"),
        ("lower/lib/macro.h", "@nakeddef Use = @import './x.h'"),
        ("lower/lib/x.h", "lib"),
    ]);
    files.gives("@import './x.h'", "beside");
    files.gives("@import 'lib/macro.h'\nUse", "lib");
    files.gives(&format!("@import '{}/lower/lib/x.h'", files.base), "lib");
    files.gives("@import \"lib/  \n    x.h\"", "lib");
    says(files.expand("@import './lib/x.h'"), &["cannot find"]);
}

#[test]
fn the_built_in_defaults_need_no_root() {
    assert!(
        ok(expand("@import \"xcpp/Defaults.xcpjh\""))
            .text
            .contains("config")
    );
}

#[test]
fn a_comment_at_the_very_end_of_an_import_swallows_nothing() {
    Files::new(&[("upper/a.h", "// end")]).gives("{ @import 'a.h' }", "{ // end\n }");
}

#[test]
fn a_missing_import_names_the_directories_and_the_nearest_file() {
    let files = Files::new(&[("lower/Acme/Base.xcpjh", "")]);
    let searched = format!(
        "searched in {0}/upper, {0}/lower, /opt/x, {0}/upper/app",
        files.base
    );
    let result = files.expand("@importpath '/opt/x'\n@import 'Acme/Bsae.xcpjh'");
    says(
        result,
        &[
            "main.xcpj:2:9",
            &searched,
            "did you mean `Acme/Base.xcpjh`?",
        ],
    );
    says(
        files.expand("@import 'acme/base.xcpjh'"),
        &["letter case matters"],
    );
    says(
        files.expand(r"@import 'Acme\Base.xcpjh'"),
        &["not a backslash"],
    );
    says(
        files.expand(r"@import 'Acme\base.xcpjh'"),
        &[r"`Acme\base.xcpjh`", "not a backslash"],
    );
    says(files.expand("@import 'Acme'"), &["`Acme` is a directory"]);
    says(files.expand("@import Acme"), &["expected a path in quotes"]);
    says(files.expand("#include “Acme”"), &["curly quote"]);
}

#[test]
fn a_cycle_is_shown_as_its_path() {
    let files = Files::new(&[
        ("upper/a.h", "@import 'b.h'"),
        ("upper/b.h", "@import 'a.h'"),
    ]);
    let cycle = format!(
        "cycle: {0}/a.h -> {0}/b.h -> {0}/a.h\n",
        files.base.join("upper")
    );
    says(files.expand("@import 'a.h'"), &[&cycle, "b.h:1:9"]);
}

#[test]
fn appended_files_share_a_scope_and_a_directory() {
    let files = Files::new(&[("config/more.xcpp", "more")]);
    let parts = [
        SourceFile::new(files.base.join("config/main.xcpp"), "@def A = 1 // set"),
        SourceFile::new("<command line>", "A @import './more.xcpp' word"),
    ];
    let expansion = ok(Preprocessor::new(&files.tree).expand_all(&parts, &Environment::default()));
    assert_eq!(expansion.text, " // set\n1 more word");
    assert_eq!(trail(&expansion, "word"), "<command line>:1:25");
}

#[test]
fn sharing_a_preprocessor_never_changes_a_result() {
    let files = Files::new(&[
        (
            "upper/a.h",
            "@import 'b.h'\n@println(hi)\n@def+ G = g\n@$w = 'w'\n@def A = mark\nA '$(v)' F",
        ),
        ("upper/b.h", "b @import 'c.h' @import 'c.h'"),
        ("upper/c.h", "@def C = c\nc '$(u)'"),
    ]);
    let preludes = [
        "",
        "\n\n",
        "@$v = '1'",
        "@$v = '2'",
        "@$u = '3'",
        "@$x = '4'",
        "@def+ F = 1",
        "@def+ F = 2",
        "@import 'b.h'",
        "@import 'c.h'",
        "@def+ F = 1\n@import 'c.h'",
    ];
    for (first, second) in preludes.iter().flat_map(|a| preludes.map(|b| (*a, b))) {
        let shared = Preprocessor::new(&files.tree);
        for prelude in [first, second] {
            for import in ["@import 'a.h'", "@def Get = @import 'a.h'\n  Get"] {
                let input = format!("{prelude}\n{import}\n@import 'c.h'\nG C '$(w)$(x)'");
                let [alone, together] = [files.expand(&input), files.expand_with(&shared, &input)]
                    .map(ok)
                    .map(|e| (trail(&e, "mark"), e.macro_names(), e.text, e.printed));
                assert_eq!(alone, together, "{input}");
            }
        }
    }
}
