use crate::support::*;
use std::process::Command;
use xcpp_preprocessor::{Environment, Translation, token_equivalent, translate};
use xcpp_source::Result;

fn translated(files: &Files, path: &str) -> Result<Translation> {
    translate(&files.tree, &files.base.join(path), &Environment::default())
}

/// The translation of `source`, after the first `#line`.
#[track_caller]
fn body(source: impl AsRef<[u8]>) -> Vec<u8> {
    let files = Files::new(&[("upper/a.cpp", source)]);
    let contents = ok(translated(&files, "upper/a.cpp")).contents;
    let first = format!("#line 1 \"{}/upper/a.cpp\"\n", files.base);
    contents.strip_prefix(first.as_bytes()).unwrap().to_vec()
}

/// Translates `upper/main.cpp` and its imports, and returns what the program or the compiler says.
fn run(files: &Files) -> String {
    let main = files.base.join("upper/main.cpp");
    let imports = ok(translated(files, main.as_str())).imports;
    let out = files.base.join("out");
    for path in imports.iter().chain([&main]) {
        let logical = files.tree.logical_path_of(path).unwrap();
        let contents = ok(translated(files, path.as_str())).contents;
        xcpp_tree::write_if_changed(&logical.under(&out), &contents).unwrap();
    }
    let script = "g++ -Wall -pedantic-errors -I. main.cpp -o main 2>&1 && ./main";
    let output = Command::new("sh")
        .args(["-c", script])
        .current_dir(out)
        .output();
    let said = String::from_utf8(output.unwrap().stdout).unwrap();
    said.replace(&format!("{}/", files.base), "")
}

const ORDINARY: &str = r####"#include "n.h"
#define AT(n) @n \
    n @def
int big = 1'000'n, quote = '"', at = '@', $n, n$, né, $model = 1;
auto raw = R"x(n )" @def "
  n ' /*)x" u8R"(\)" L"n" "$(CONFIG) @if"n;
auto joined = "n \
n"; // n @def \
n @fail
#if 0
It's "unfinished, a@b.c @interface @"objc" @ @end
#endif
"####;

#[test]
fn ordinary_source_is_unchanged_even_among_macros() {
    assert_eq!(body(ORDINARY), ORDINARY.as_bytes());
    let among_macros = body(format!("@def n = 0\n@def L = 0\n@def R = 0\n{ORDINARY}n"));
    assert_eq!(
        String::from_utf8(among_macros).unwrap(),
        format!("\n\n\n{ORDINARY}0\n")
    );
}

#[test]
fn bytes_survive_in_any_code_page() {
    let latin = b"\"caf\xe9 \xf4\x8f\xbf\xa9\"\r\n";
    assert_eq!(body(latin), latin);
    let with_macro = [b"@def s = ", &latin[..], b"s"].concat();
    assert_eq!(body(with_macro), b"\n\"caf\xe9 \xf4\x8f\xbf\xa9\"\n");
}

#[test]
fn a_byte_order_mark_stays_in_front() {
    let text = "\u{feff}é\n";
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes().to_vec(), utf16] {
        let files = Files::new(&[("upper/a.h", bytes)]);
        let expected = format!("\u{feff}#line 1 \"{}/upper/a.h\"\né\n", files.base);
        assert_eq!(
            ok(translated(&files, "upper/a.h")).contents,
            expected.as_bytes()
        );
    }
}

#[test]
fn a_program_knows_the_lines_that_were_written() {
    let main = r#"#include <stdio.h>
@import "lib/show.h" int first = __LINE__;
int main() {
    @for (name in [a, b])
    {
        Show(@str(name));
    }
    Twice(
        Show("argument");
    ) Show("after");
#if 0
    @for (i in [1, 2]) i
#else
    Show("else");
#endif
    @if (false) { no } @else
    {

        Show("branch");
    }
    printf("%d %s\n", first, R"(x
  y)"); Show("raw");
}"#;
    let header = r#"#pragma once
@def Show(what) = printf("%s %s:%d\n", what, __FILE__, __LINE__)
@def Twice(code) =
{
    code code
    Show("body");
}"#;
    let files = Files::new(&[("upper/main.cpp", main), ("lower/lib/show.h", header)]);
    let expected = "a upper/main.cpp:6
b upper/main.cpp:6
argument upper/main.cpp:9
argument upper/main.cpp:9
body lower/lib/show.h:6
after upper/main.cpp:10
else upper/main.cpp:14
branch upper/main.cpp:19
2 x
  y
raw upper/main.cpp:22
";
    assert_eq!(run(&files), expected);
}

#[test]
fn the_compiler_reports_the_line_that_was_written() {
    let main = "@def Type = int\n@for (v in [a, b, c]) Type v;\n\nType d = mistake;\n";
    let said = run(&Files::new(&[("upper/main.cpp", main)]));
    assert!(said.starts_with("upper/main.cpp:4:"), "{said}");
    let main = "@def Zero(name) = int name = mistake;\n\nZero(a)\n";
    let said = run(&Files::new(&[("upper/main.cpp", main)]));
    assert!(said.starts_with("upper/main.cpp:1:"), "{said}");
}

#[test]
fn macros_and_text_come_from_the_file_that_wins() {
    let files = Files::new(&[
        ("lower/lib/a.cpp", "@import \"./v.h\"\n@import \"w.h\"\nV W"),
        ("lower/lib/v.h", "@def V = lower"),
        ("upper/lib/v.h", "@def V = upper"),
        ("lower/w.h", "@def W = root"),
        ("lower/lib/w.h", "@def W = beside"),
    ]);
    let translation = ok(translated(&files, "lower/lib/a.cpp"));
    let text = String::from_utf8(translation.contents).unwrap();
    assert!(
        text.ends_with("\n#include \"./v.h\"\n#include \"../w.h\"\nupper root\n"),
        "{text}"
    );
    assert_eq!(
        translation.imports,
        ["lower/w.h", "upper/lib/v.h"].map(|p| files.base.join(p))
    );
}

#[test]
fn ceda_constructs_and_misspelt_directives_are_refused() {
    for (source, message) in [
        ("$class A {};", "`$class` is not supported"),
        ("$struct+ A {};", "`$struct` is not supported"),
        ("$interface\nI {};", "`$interface` is not supported"),
        (
            "struct A { $model { int x; }; };",
            "`$model` is not supported",
        ),
        ("@deff a = 1", "did you mean `@def`?"),
    ] {
        let files = Files::new(&[("upper/a.h", source)]);
        says(translated(&files, "upper/a.h"), &[message, "a.h:1:"]);
    }
}

#[test]
fn only_comments_and_the_width_of_spaces_may_differ_in_equivalent_text() {
    let equivalent = |a: &str, b: &str| token_equivalent(a.as_bytes(), b.as_bytes());
    assert!(equivalent(
        "int a; // one\n\nf(a);\n",
        "  int  /**/ a;\r\n/* two */\nf(a);\n\n// end"
    ));
    for (a, b) in [
        ("a;\nb;", "a;\n\nb;"),
        ("a; /*\n*/ b;", "a; /* */ b;"),
        ("a + +b", "a ++b"),
        ("assert(a+b)", "assert(a + b)"),
        ("\"a // b\"", "\"a // c\""),
        ("R\"(\" // a)\"", "R\"(\" // b)\""),
        ("#line 1 \"a\"", "#line 1 \"b\""),
        ("f(); // fall through\n", "f();\n"),
    ] {
        assert!(!equivalent(a, b), "{a:?} and {b:?}");
    }
}
