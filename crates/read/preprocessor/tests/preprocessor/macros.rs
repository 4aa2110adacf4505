use crate::support::*;

#[test]
fn a_definition_holds_from_there_on_and_can_be_replaced() {
    gives("a\n@def a = 1\na\n@def a = 2\na", "a\n1\n2");
    gives("@def p = 1\n@def f(p) = p\nf(2)", "2");
}

#[test]
fn a_body_is_expanded_at_each_invocation() {
    gives("@def a = b\na\n@def b = 1\na", "b\n1");
    gives(
        "@def down(int n) = @if (n > 0) {n down(n - 1)} @else {end}\ndown(2)",
        "2 1 end",
    );
}

#[test]
fn untyped_text_gets_no_parentheses_and_typed_text_is_evaluated() {
    gives(
        "@def f(x) = x*2\n@def g(int x) = x*2\n@def int h(x) = x*2\nf(1+2) g(1+2) h(1+2)",
        "1+2*2 3*2 5",
    );
    gives(
        "@def f(double d, string s, char c, bool b) = d s c b\nf(2, 'p' + 'q', \"r\", 1 < 2)",
        "2 pq r true",
    );
    fails(
        "@def f(int n) = n\nf(1.5)",
        "expected a value of type `int`, found the double `1.5`",
    );
    fails("@def bool f = 1\nf", "expected a value of type `bool`");
}

#[test]
fn a_type_is_a_name_when_it_stands_alone() {
    gives(
        "@def int = long\n@def f(string) = string\nint f(x)",
        "long x",
    );
    says(
        expand("@def strng s = 'a'"),
        &["unknown type `strng`", "did you mean `string`?"],
    );
    fails("@def a b c", "expected `=`, found `b`");
}

#[test]
fn commas_are_protected_by_brackets_literals_and_comments() {
    let f = "@def f(a, b) = <a|b>\n";
    gives(
        &format!("{f}f( (1,2)[3,4] ,\n {{5,6}} \",\" /*,*/ )"),
        "<(1,2)[3,4]|{5,6} \",\" /*,*/>",
    );
    gives(&format!("{f}f(map<k, v>)"), "<map<k|v>>");
}

#[test]
fn a_comment_that_ends_an_argument_swallows_nothing() {
    gives(
        "@def f(a, b) = a b\nf(1 // one, really\n, 2)",
        "1 // one, really\n 2",
    );
}

#[test]
fn arguments_are_expanded_once_in_order_in_the_scope_of_the_caller() {
    let expansion = ok(expand(
        "@def f(a, b) = @print(3)a a\nf(@print(1)x, @print(2))",
    ));
    assert_eq!((&*expansion.text, &*expansion.printed), ("x x", "123"));
    gives(
        "@def a = outer\n@def f(a, b) = a b\nf(inner, a)",
        "inner outer",
    );
}

#[test]
fn empty_parentheses_are_no_argument_or_an_empty_one() {
    gives("@def f() = 0\n@def g(a) = [a]\nf() f( ) g()", "0 0 []");
}

#[test]
fn only_a_macro_with_parameters_takes_parentheses() {
    gives(
        "@def f(a) = [a]\n@def g = G\nf\n (1) f g(2) f",
        "[1] f G(2) f",
    );
}

#[test]
fn the_number_of_arguments_is_checked_and_names_are_distinct() {
    fails("@def f(a) = a\nf(1, 2)", "`f` takes 1 argument, not 2");
    fails("@def f() = a\nf(1)", "`f` takes 0 arguments, not 1");
    fails(
        "@def f(a) = a\n@def f(a, b) = a\nf(1)",
        "`f` takes 2 arguments, not 1",
    );
    fails("@def f(a, a) = a", "the name `a` is given twice");
    fails("@def f(...) = a", "expected a name");
    fails("@def f(a) = a\nf(1", "this `(` is never closed");
}

#[test]
fn a_definition_vanishes_with_its_scope() {
    for (open, close) in [
        ("@if (true) {", "}"),
        ("@if (false) {} @elseif (true) {", "}"),
        ("@if (false) {} @else {", "}"),
        ("@for (i in [1]) {", "}"),
        ("@let bool go = true\n@while (go) {@let go = false\n", "}"),
        ("@scope {", "}"),
        ("@def m = {", "}\nm"),
    ] {
        gives(
            &format!("@def a = out\n{open}@def a = {{in}}a{close} a"),
            "in out",
        );
    }
    gives("@for (i in [1, 2]) {a@def a = {i}}", "aa");
}

#[test]
fn names_are_looked_up_where_the_macro_is_invoked() {
    gives("@def show = v\n@def with(v) = show\nwith(1) show", "1 v");
}

#[test]
fn a_naked_macro_defines_for_its_caller_but_keeps_its_parameters() {
    let naked = "@nakeddef set(int p) = {@let int v = p\n@def w = p}\n";
    gives(&format!("{naked}set(4)\nv w p"), "4 p p");
    gives(&format!("{naked}@scope {{set(4)v}} v"), "4 v");
    gives(
        "@nakeddef inner = @def v = 1\n@nakeddef outer = inner\nouter\nv",
        "1",
    );
}

#[test]
fn a_global_macro_outlives_its_scope_and_lies_under_the_file_scope() {
    gives("@scope {@def+ bool on = 1 < 2}\non", "true");
    gives("@def a = file\n@def+ a = global\na", "file");
}

#[test]
fn a_variable_is_declared_here_and_assigned_where_it_is() {
    gives(
        "@let int n = 1\n@scope {@let n = n + 1}\n@scope {@let int n = 9}\nn",
        "2",
    );
    gives("@scope\n{\n@let int n = 1\n@scope {@let n = 5}\nn\n}", "5");
    gives("@def f(int n) =\n{\n@let n *= 2\nn\n}\nf(4)", "8");
}

#[test]
fn a_string_variable_is_emitted_bare() {
    gives(
        "@let string s = \"a b\"\ns @str(s) @(@str(s) + '!')",
        "a b \"a b\" a b!",
    );
    fails(
        "@let string s = \"word\"\n@(s == \"word\")",
        "`@str(...)` puts them back",
    );
}

#[test]
fn text_can_be_assigned_without_quotes() {
    gives(
        "@let string s := a \"b\"\n@let s := s-s  // twice\ns",
        "  // twice\na \"b\"-a \"b\"",
    );
    fails("@let int n := 1", "expected a value of type `int`");
}

#[test]
fn every_combined_assignment_works() {
    for (operator, result) in [
        ("+", 14),
        ("-", 10),
        ("*", 24),
        ("/", 6),
        ("%", 0),
        ("&", 0),
        ("|", 14),
        ("^", 14),
        ("<<", 48),
        (">>", 3),
        ("^^", 144),
    ] {
        gives(
            &format!("@let int n = 12\n@let n {operator}= 1 + 1\nn"),
            &result.to_string(),
        );
    }
    gives(
        "@let bool b = true\n@let b &&= false\nb\n@let b &&= 1/0 > 0\n@let b ||= true\nb",
        "false\ntrue",
    );
    gives("@let string s = 'a'\n@let s += 'b'\ns", "ab");
    gives("@let double d = 1\n@let d /= 4\nd", "0.25");
}

#[test]
fn only_variables_can_be_assigned_and_they_keep_their_type() {
    fails("@def m = 1\n@let m = 2", "`m` is a macro, not a variable");
    fails(
        "@def f(p) = @let p = 2\nf(1)",
        "`p` is a macro, not a variable",
    );
    fails("@let int total = 1\n@let totl = 2", "did you mean `total`?");
    fails(
        "@let int n = 1\n@let n += 0.5",
        "expected a value of type `int`",
    );
    fails("@let int n += 1", "expected `=` or `:=`");
    fails("@let int n =\n{1}", "expected a value on this line");
    fails("@(2 += 1)", "expected a value, found `=`");
}

#[test]
fn string_variables_are_substituted_in_literals_only() {
    gives(
        "@ $\n v\n =\n 'x'\nv $v $(v) \"$(v)$(v)\" '$(v)'",
        "v $v $(v) \"xx\" 'x'",
    );
    gives(
        "@$a = 'x'\n@$b = (\"$(a)\" + 'y')\n@if ('$(b)' == 'xy') yes",
        "yes",
    );
    fails("@$n = (1)", "expected a value of type `string`");
    fails("@$n = word", "expected a string literal");
    fails("@$os = 'a'\n@if (os == 'a') b", "is read as `\"$(os)\"`");
}

#[test]
fn other_references_are_left_for_the_build_language() {
    gives(
        "@$a = 'x'\n$b = \"y\"\n\"$(b) $(a $() $$(a)\"",
        "$b = \"y\"\n\"$(b) $(a $() $x\"",
    );
}

#[test]
fn a_string_variable_ignores_scopes_and_is_substituted_once() {
    gives("@scope {@$a = '$(b)'}\n@$b = '1'\n'$(a)'", "'$(b)'");
    gives(
        "@def m = '$(a)'\n@$a = '1'\nm\n@$a = '$(a)2'\nm",
        "'1'\n'12'",
    );
}

#[test]
fn a_substituted_value_keeps_its_meaning() {
    gives(
        r#"@$a = "\\ \" '" "$(a)" '$(a)'"#,
        r#" "\\ \" '" '\\ " \''"#,
    );
    gives(
        r#"@$a = "net" @$b = "gui" "d\$(a) d\$(b)""#,
        r#"  "d\\net d\gui""#,
    );
}
