//! These run on the 2 MiB stack of a test thread.

use crate::support::*;

const COUNT: &str = "@def int count(int n) = @if (n == 1) {1} @else {1 + count(n - 1)}\n";

#[test]
fn recursion_may_go_deep_but_not_past_the_limit() {
    gives(&format!("{COUNT}count(498)"), "498");
    fails(&format!("{COUNT}count(501)"), "500 nested expansions");
    fails("@def a = 1\n@def a = a + 1\na", "500 nested expansions");
}

#[test]
fn nesting_of_every_kind_is_bounded() {
    for (open, close) in [
        ("@scope {", "}"),
        ("@(", ")"),
        ("@[", "]"),
        ("@str(", ")"),
        ("f(", ")"),
    ] {
        let nested = format!("@def f(x) = x\n{}1{}", open.repeat(501), close.repeat(501));
        fails(&nested, "500 nested expansions");
    }
    let wide = format!(
        "@def m = {}m{}\nm",
        "@if (true) {".repeat(20),
        "}".repeat(20)
    );
    fails(&wide, "4000 nested expansions");
    fails(
        &format!(
            "@def int m(int n) = {}m(1){}\nm(1)",
            "m(".repeat(20),
            ")".repeat(20)
        ),
        "nested expansions",
    );
}

#[test]
fn an_expression_is_bounded_wherever_it_stands() {
    for opening in ["(", "-", "1+(", "int(", "true?"] {
        let expression = opening.repeat(600) + &")".repeat(600 * opening.matches('(').count());
        let input =
            format!("@def m(int n) = @if (n > 0) {{m(n - 1)}} @else {{@({expression})}}\nm(14)");
        fails(&input, "500 nested levels in an expression");
    }
}

#[test]
fn a_loop_that_never_ends_is_stopped() {
    fails(
        "@while (true) {}",
        "1000000 loop passes and macro invocations",
    );
}

#[test]
fn text_that_doubles_is_stopped() {
    let seed = "x".repeat(1 << 16);
    let nested = format!(
        "@def d(t) = t@@t\n{}{seed}{}",
        "d(".repeat(20),
        ")".repeat(20)
    );
    fails(&nested, "64 MiB of expanded text");
}

#[test]
fn the_report_of_a_runaway_is_short() {
    let error = expand("@def a = a\na").err().unwrap().to_string();
    assert!(error.lines().count() < 20, "{error}");
}
