//! Functions give what build2's do.

use crate::{error_of, printed, project};

#[test]
fn each_function_prints_what_build2_prints() {
    let sandbox = project("");
    sandbox.write("data", "one 1\ntwo 2\n\nthree 3\n");
    let lines = Vec::from_iter(include_str!("functions.txt").lines().skip(1));
    for [expression, expected] in lines.as_chunks().0 {
        assert_eq!(
            printed(&sandbox, &format!("print {expression}")),
            expected.trim(),
            "{expression}"
        );
    }
}

#[test]
fn a_wrong_call_says_what_is_wrong() {
    for (call, message) in [
        ("$regex.match(a, '(')", "is no regular expression"),
        ("$regex.match(a, a, icas)", "did you mean `icase`?"),
        ("$regex.replace(a, b)", "3 to 4, not 2"),
        ("$string.contains(a, '')", "is empty"),
        ("$front($nothing)", "the list is empty"),
        ("$integer_sequence(0, 9, 0)", "must be positive"),
        ("$integer_sequence(0, 99999999999)", "larger than the limit"),
        ("$process.run(sed -e 'd' buildfile)", "is not of the form"),
        ("$process.run(cat absent)", "cannot find the file"),
        ("$lcsae(a)", "does not support the function `$lcsae()`"),
    ] {
        let error = error_of(project("").write("buildfile", format!("\nx = {call}")));
        assert!(
            error.contains(message) && error.contains("buildfile:2:"),
            "{error}"
        );
    }
}
