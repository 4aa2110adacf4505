use crate::support::*;

#[test]
fn only_the_first_true_branch_is_expanded() {
    let input = "@if (false) {@fail('a')} // no
        /* next */ @elseif (true) b // yes
        @elseif (@fail('c')) {c}

        @else {@nonsense} rest";
    gives(input, "b rest");
    gives("@if (false) {a} /* kept */ b", " /* kept */ b");
}

#[test]
fn conditions_are_booleans_and_branches_need_an_if() {
    fails(
        "@if (false) {} @elseif ('yes') {}",
        "expected a value of type `bool`",
    );
    fails("@while (1) {}", "expected a value of type `bool`");
    fails("@if true {}", "expected `(`, found `true`");
    fails(
        "@if (true) {a} b @elseif (true) {c}",
        "`@elseif` has no `@if`",
    );
    fails("@if (true) {a} @else {b} @else {c}", "`@else` has no `@if`");
}

#[test]
fn a_list_is_expanded_and_then_split() {
    gives(
        "@def more = 2, 3\n@for (i in [1, more, (4, 5)]) {<i>} i",
        "<1><2><3><(4, 5)> i",
    );
    gives("@def all = [1, 2]\n@for (i in all) {i}", "12");
    gives("@def m = 1\n@for (i in [@quote(m)]) {i}", "m");
}

#[test]
fn a_list_may_be_empty_or_end_in_a_comma() {
    gives("a@for (i in [ ]) {i}b", "ab");
    gives("@for (i in [1, , 2, // end\n]) {<i>}", "<1><><2>");
}

#[test]
fn a_list_is_exactly_one_group() {
    for list in ["", "a", "[a] [b]", "(a)", "[a], b"] {
        fails(&format!("@for (i in {list}) i"), "expected one list");
    }
    fails(
        "@def Names = [a]\n@for (i in Nmaes) i",
        "did you mean `Names`?",
    );
    fails("@for (i of [a]) i", "expected `in`, found `of`");
}

#[test]
fn tuples_bind_several_names() {
    gives(
        "@for ((k, v) in [(a, [1, 2]), (b, )]) {k=v;}",
        "a=[1, 2];b=;",
    );
    fails(
        "@for ((k, v) in [(a, 1), (b)]) k",
        "expected a tuple of 2 in `( )`, found `(b)`",
    );
    fails("@for ((k, v) in [a]) k", "expected a tuple of 2");
    fails("@for ((k, k) in []) k", "given twice");
}

#[test]
fn passes_go_on_lines_of_their_own_unless_the_body_is_inline() {
    gives(
        "  @for (i in [1, 2, 3, 4]) @if (i % 2 == 0) {i} @else { }",
        "  2\n  4",
    );
    gives("@for (i in [1, 2])\n{\n  i\n  i\n}", "1\n1\n2\n2");
    gives("@for (i in [1, 2]) { i }", " 1  2 ");
}

#[test]
fn while_tests_before_every_pass() {
    gives(
        "@let int n = 3\n@while (n > 0)\n{\n  @let n -= 1\n  n\n}",
        "2\n1\n0",
    );
    gives("@let int n = 0\n@while (n < 2) {n@let n += 1}", "01");
    gives("@while (false) {@fail('ran')}", "");
}

#[test]
fn str_escapes_what_a_literal_cannot_hold() {
    gives(
        "@def m = 1\n@str( m, (\"q\") it's? é\\ )",
        r#"" 1, (\"q\") it\'s? é\\ ""#,
    );
    gives(r#"@str(@unstr("\t\0\x1b\x7f"))"#, r#""\t\0\x1b\x7f""#);
    gives("@str(a\n  b)", r#""a\n  b""#);
}

#[test]
fn an_argument_that_opens_on_a_later_line_is_an_indented_block() {
    gives("@str\n  (\n    a  \n      b \n  )", r#""a  \n  b ""#);
    gives("@str\n( a\n   b)", r#""a\n b""#);
    gives("@quote\n(\n  @a\n   b\n)", "@a\n b");
    gives("@str\n(\n)", "\"\"");
}

#[test]
fn strx_gives_a_literal_for_each_line() {
    gives("  @strx(a\n\nb\n)", "  \"a\\n\"\n  \"\\n\"\n  \"b\\n\"");
    gives("@strx()", "\"\"");
}

#[test]
fn unstr_takes_any_expression_of_text() {
    gives(r#"@unstr("a\"" + 'b') @unstr(char(33))"#, "a\"b !");
    fails("@unstr(1)", "expected a value of type `string`");
}

#[test]
fn names_can_be_assembled_and_expanded_again() {
    gives(
        "@def n = 2\n@def v2 = two\nv@@n @[v@@n] @quote(n) @[@quote(n)]",
        "v2 two n 2",
    );
    gives("@def n = 2\n@[@quote(@quote(n))]", "n");
    gives("@[@quote(@def made = 1)]\nmade", "1");
}

#[test]
fn messages_are_expanded_but_not_evaluated() {
    let expansion = ok(expand(
        "@def n = 2\n@print(n + )\n@println(\"q\")\n@println\n(\n  x\n)\n",
    ));
    assert_eq!(
        (&*expansion.text, &*expansion.printed),
        ("", "2 + \"q\"\nx\n")
    );
    fails("@println(got here)\n@fail('stop')", "got here");
}

#[test]
fn macros_lists_the_visible_names() {
    gives(
        "@def b = 1\n@def+ b = 2\n@def+ a = 1\n@def f(p) = @macros\nf(1)",
        "[a, b, f, p]",
    );
    gives("@macros", "[]");
}

#[test]
fn checks_stop_the_expansion() {
    gives("@assert(1 < 2)\nend", "end");
    fails("@assert( 2 < 1 )", "error: assertion failed: 2 < 1");
    fails("@$os = 'beos'\n@fail('no ' + '$(os)')", "error: no beos");
    fails("@fail(1)", "expected a value of type `string`");
    fails("@runpython(1)", "`@runpython` is not supported");
    fails("@defpython f = 1", "`@defpython` is not supported");
}

#[test]
fn an_expected_error_is_printed_and_leaves_no_trace() {
    let input = "@def f(p) = {text @fail('boom')}\n@assertfails(@def d = {1} f(2))\nd p";
    let expansion = ok(expand(input));
    assert_eq!(expansion.text, "d p");
    assert_eq!(expansion.printed, "<test>:1:19: failed as expected: boom\n");
    fails("@assertfails(fine)", "`@assertfails` met no error");
    gives("@def loop = loop\n@assertfails(loop)\nend", "end");
}
