use crate::support::*;

#[test]
fn braces_may_open_on_a_later_line_and_keep_their_spaces() {
    gives("@def a = // why\n\n  { x {y} }\n[a]", "[ x {y} ]");
    gives("@def a = {x\n  y\n}\n[a]", "[x\n  y\n]");
}

#[test]
fn a_block_loses_its_margins() {
    gives(
        "@def a =\n{  \n\n    x\n      y\n  z  \n\n}\n[a]",
        "[\nx\n  y\nz]",
    );
    gives("@def a = {\n}\n[a]", "[]");
}

#[test]
fn a_line_body_is_trimmed_and_leaves_its_comment_behind() {
    gives(
        "@def a =   x {y} /* in */  // out\n[a]",
        "  // out\n[x {y} /* in */]",
    );
}

#[test]
fn indentation_does_not_extend_a_line_body() {
    gives("@if (false) x\n    y", "    y");
}

#[test]
fn a_line_body_goes_on_while_a_bracket_is_open() {
    gives(
        "@def a = f(1, // one\n  [2]) g\nb\na",
        "b\nf(1, // one\n  [2]) g",
    );
    says(
        expand("@def a = x [y\nz"),
        &["this `[` is never closed", ":1:12"],
    );
}

#[test]
fn a_line_body_ends_at_a_bracket_that_it_did_not_open() {
    gives("( @if (false) x(y) ) z", "(  ) z");
    gives("{ @scope x } [@scope y]", "{ x } [y]");
}

#[test]
fn a_branch_ends_at_the_next_one_unless_it_has_its_own_if() {
    gives("@if (false) a @elseif (true) b @else c", "b");
    gives("[@if (false) @if (false) a @else b]", "[]");
    gives("@if (true) @if (false) a @else b", "b");
    gives("@if (false) (@if (true) a @else b) @else c", "c");
    gives("@if (false) a @else @if (false) b @else c", "c");
}

#[test]
fn brackets_in_literals_and_comments_do_not_count() {
    gives("@scope {\"}\" '{' /* } */}|", "\"}\" '{' /* } */|");
    gives("@def a = \"(\" x\na", "\"(\" x");
}

#[test]
fn a_body_must_be_there() {
    fails("@def a =\nb", "this `@def` has no body");
    fails("@if (true) // soon\nb", "this `@if` has no body");
    fails("@scope {a", "this `{` is never closed");
}

#[test]
fn further_lines_take_the_indentation_of_the_invoking_line() {
    let two = "@def two =\n{\n  a\n\n  b\n}\n";
    gives(&format!("{two}\tx two y"), "\tx a\n\n\tb y");
    gives(
        &format!("{two}@def f(p) =\n{{\n  <\n    p\n}}\n f(two)"),
        " <\n   a\n\n   b",
    );
}

#[test]
fn line_bodies_nest() {
    let input = "@def each(list) = @for (d in list) d { \"*.c\" }\neach([\"p\", \"q\"])";
    gives(input, "\"p\" { \"*.c\" }\n\"q\" { \"*.c\" }");
}
