use crate::support::*;

#[test]
fn copied_text_keeps_its_line_and_column() {
    let expansion = ok(expand(
        "@def e = {}\nfirst e second\n  @scope\n  {\n    a\n      third\n  }",
    ));
    assert_eq!(trail(&expansion, "first"), "<test>:2:1");
    assert_eq!(trail(&expansion, "second"), "<test>:2:9");
    assert_eq!(trail(&expansion, "third"), "<test>:6:7");
    let end = expansion.text.len();
    assert_eq!(expansion.place(end..end).to_string(), "<test>:7:4");
}

#[test]
fn a_body_is_reached_through_its_invocation_and_an_argument_is_not() {
    let expansion = ok(expand("@def f(p) = body p\n@def g = f(inner)\nf(outer) g"));
    assert_eq!(
        trail(&expansion, "body"),
        "<test>:1:13; in macro `f`, invoked at <test>:3:1"
    );
    assert_eq!(trail(&expansion, "outer"), "<test>:3:3");
    assert_eq!(
        trail(&expansion, "inner"),
        "<test>:2:12; in macro `g`, invoked at <test>:3:10"
    );
}

#[test]
fn computed_text_covers_what_computed_it() {
    let expansion = ok(expand("@$v = 'value'\nx \"$(v)/a\" @(40 + 2)"));
    let written = |range| {
        let place = expansion.place(range);
        place.file().text[place.range()].to_owned()
    };
    assert_eq!(expansion.text, "x \"value/a\" 42");
    assert_eq!(written(2..11), "\"$(v)/a\"");
    assert_eq!(written(12..14), "@(40 + 2)");
}

#[test]
fn an_error_shows_the_line_and_the_whole_chain() {
    let files = Files::new(&[
        ("upper/a.h", "@import 'b.h'\n\n  half(0)"),
        ("upper/b.h", "@def int half(int n) =\n{\n    2 / n\n}"),
    ]);
    let error = files.expand("\n@import 'a.h'").err().unwrap().to_string();
    assert_eq!(
        error.replace(&format!("{}/", files.base), ""),
        "error: division by zero
 --> upper/b.h:3:7
  |
3 |     2 / n
  |       ^
  |
  = note: in macro `half`, invoked at upper/a.h:3:3
  = note: imported at upper/app/main.xcpj:2:1"
    );
}

#[test]
fn a_malformed_directive_in_a_body_has_the_chain_too() {
    says(
        expand("@def m = @if x\n\nm"),
        &[":1:14", "in macro `m`, invoked at <test>:3:1"],
    );
}
