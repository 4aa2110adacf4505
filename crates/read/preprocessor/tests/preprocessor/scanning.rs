use crate::support::*;
use xcpp_preprocessor::{Environment, unescape};

#[test]
fn only_whole_identifiers_of_the_same_case_are_names() {
    gives("@def n = 1\nn N n_ _n nn n1 n.n", "1 N n_ _n nn n1 1.1");
}

#[test]
fn comments_and_literals_are_copied() {
    let text = "  /* n @x\n ( */ \"n @x\n\" 'n \\' @x' // n @x \"\n";
    gives(&format!("@def n = 1\n{text}n"), &format!("{text}1"));
    unchanged(r#""\x41\q\n""#);
}

#[test]
fn a_backslash_does_not_continue_a_comment() {
    gives("@def n = 1\n// in C:\\dir\\\nn", "// in C:\\dir\\\n1");
}

#[test]
fn a_lone_apostrophe_is_punctuation() {
    gives("@def n = 1\nit's n\nn's", "it's 1\n1's");
}

#[test]
fn an_unclosed_literal_or_comment_is_an_error_at_its_start() {
    says(
        expand("a\n b \"c\nd"),
        &["this `\"` is never closed", ":2:4"],
    );
    says(expand("a /* b"), &["this `/*` is never closed", ":1:3"]);
    fails(r#"/I "dir\""#, "write a backslash as");
    fails("\"dir”", "curly quote");
    says(
        expand("\"a\n\"b\"\n\"c\""),
        &["this line may lack a quote", ":1:1"],
    );
}

#[test]
fn escapes_are_decoded() {
    assert_eq!(
        unescape(r#"\a\b\f\n\r\t\v\0\\\"\'\?"#),
        "\x07\x08\x0c\n\r\t\x0b\0\\\"'?"
    );
    assert_eq!(unescape(r"\x414 \x9g \xg \q \"), "A4 \tg \\xg \\q \\");
    assert_eq!(unescape(r"\xc3\xa9 \xe9 é"), "é é é");
}

#[test]
fn lines_of_the_c_preprocessor_have_no_effect() {
    let lines = "#define n 2 @x \\\n  n {\n  # error don't\n#include <n>\n";
    gives(
        &format!("@def n = 1\n{lines}n # n"),
        &format!("{lines}1 # 1"),
    );
    gives("@def n = 1\n@str(x #n)", "\"x #1\"");
}

#[test]
fn numbers_and_dollars_shield_a_name_but_a_slash_does_not() {
    gives("@def xF = 1\n0xF 2.xF $xF /xF", "0xF 2.xF $xF /1");
}

#[test]
fn an_at_sign_must_start_a_directive() {
    fails("@ def a = 1", "`@` must be followed directly");
    fails("mail@", "`@` must be followed directly");
    says(
        expand("@Def a = 1"),
        &["unknown directive `@Def`", "did you mean `@def`?"],
    );
    fails("@improt \"a\"", "did you mean `@import`?");
}

#[test]
fn emitted_text_is_not_scanned_again() {
    gives(
        "@def ab = no\n@def f(x) = x@@b\nf(a) @unstr(\"@fail ab\")",
        "ab @fail ab",
    );
}

#[test]
fn a_line_that_emits_nothing_is_removed() {
    gives("a\n  @def e = {}  \n\te e @@\n\nb\n", "a\n\nb\n");
    gives("a\n@if (false)\n{\n  x\n}\nb", "a\nb");
    gives("a\n@def e = {}", "a\n");
}

#[test]
fn a_line_with_anything_else_stays() {
    gives("@def blank = { }\nblank\n", " \n");
    gives("@def e = {} /* why */\n", " /* why */\n");
    gives("@def e = {}\nx e\n", "x \n");
}

#[test]
fn the_last_line_of_a_body_takes_the_break_before_it() {
    gives("[@scope\n{\n  a\n  @def x = 1\n  @def y = 2\n}]", "[a]");
}

#[test]
fn predefined_macros_emit_text_or_a_literal() {
    let mut environment = Environment::default();
    environment.define_literal("_EDITION_", "lite \"1\"");
    environment.define_text("Raw", "@x _EDITION_");
    let input = r#"_EDITION_ @unstr(_EDITION_) @(_EDITION_ == 'lite "1"') Raw"#;
    let expected = r#""lite \"1\"" lite "1" true @x _EDITION_"#;
    assert_eq!(ok(expand_in(&environment, input)).text, expected);
}

#[test]
fn an_expansion_returns_its_environment_and_leaves_the_given_one() {
    let before = Environment::default();
    let first = ok(expand_in(&before, "@def+ G = g\n@def L = l\n@$V = 'v'"));
    assert_eq!(first.macro_names(), ["G", "L"]);
    let probe = "G L \"$(V)\"";
    assert_eq!(ok(expand_in(&first.environment, probe)).text, "g L \"v\"");
    assert_eq!(ok(expand_in(&before, probe)).text, probe);
}

#[test]
fn an_environment_survives_being_stored() {
    let input = "@$V = 'v'\n\n@def+ int twice(int n) = n * 2\n@nakeddef+ Set(x) = @let int L = x";
    let mut environment = ok(expand(input)).environment;
    environment.define_literal("_N_", "n");
    let bytes = postcard::to_stdvec(&environment).unwrap();
    let restored: Environment = postcard::from_bytes(&bytes).unwrap();
    let expansion = ok(expand_in(&restored, "Set(twice(1 + 2))\nL _N_ '$(V)'"));
    assert_eq!(expansion.text, "6 \"n\" 'v'");
    says(expand_in(&restored, "twice(0x7fffffff)"), &["<test>:3:"]);
    assert_eq!(postcard::to_stdvec(&restored).unwrap(), bytes);
}

#[test]
fn the_examples_of_the_manual_are_true() {
    let manual = include_str!("../../../../../docs/preprocessor.md");
    let examples: Vec<_> = manual.split("```xcpp\n").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (input, rest) = example.split_once("```\n```output\n").unwrap();
        gives(input, rest.split_once("```").unwrap().0);
    }
}
