//! Loops, match functions, and lines that are never reached.

use crate::{error_of, printed, project, read_for};
use xcpp_model::Compiler;

#[test]
fn loops_can_be_left_early() {
    let buildfile = "i = [uint64] 0\nwhile ($i != 9)\n{\n  i += 1\n  if ($i == 2)\n    continue\n  if ($i == 4)\n    break\n  print $i\n}\n\
        for n [uint64]: 0x10\n  print $n";
    assert_eq!(printed(&project(""), buildfile), "1 | 3 | 16");
    assert!(error_of(project("").write("buildfile", "break")).contains("in no loop"));
}

#[test]
fn a_switch_may_name_a_match_function() {
    let buildfile = "switch I686: regex.match icase, clang-apple: path.match\n{\n  case 'i[3-6]86', 'gcc*'\n    print no\n  case 'i[3-6]86', 'clang*'\n    print yes\n  default\n}";
    assert_eq!(printed(&project(""), buildfile), "yes");
}

#[test]
fn the_block_of_a_line_that_cannot_be_read_stays_with_it() {
    let buildfile =
        "if false\n{\n  switch (\n  {\n    case a\n      x = 1\n  }\n  print dead\n}\nprint alive";
    assert_eq!(printed(&project(""), buildfile), "alive");
}

#[test]
fn a_dot_before_a_digit_ends_the_name_of_a_variable() {
    assert_eq!(
        printed(&project(""), "v = 1\nv.b = 5\nprint \"$v.2.12\" $v.b"),
        "1.2.12 5"
    );
}

#[test]
fn a_target_s_block_may_have_conditions_and_a_regex_may_select_targets() {
    let buildfile = "file{a}:\n{\n  if true\n    x = 1\n  else\n    x = 2\n}\nfile{~'/b.+/'}: x = 3\nprint $(file{a}: x) $(file{bc}: x) $null($(file{b}: x))";
    assert_eq!(printed(&project(""), buildfile), "1 3 true");
}

#[test]
fn one_refusal_gives_one_error() {
    let sandbox = project(
        "--- buildfile\n./: one/ two/\n--- one/buildfile\nusing absent\nwanted = true\n--- two/buildfile\ninclude ../one/\nif $(../one/ wanted)\n  x = 1",
    );
    assert_eq!(error_of(&sandbox).matches("error:").count(), 1);
}

#[test]
fn what_has_no_effect_gets_a_warning() {
    for (line, message) in [
        ("c.std = 99", "has no effect after `using c`"),
        ("cxx.mode += -m32", "does not act on `cxx.mode`"),
        (
            "lib{a}: cxx.pkgconfig.include = include/a/",
            "does not act on",
        ),
        (
            "x = $cxx.sys_lib_dirs",
            "does not define `cxx.sys_lib_dirs`",
        ),
    ] {
        let (loaded, messages) = read_for(project("").write("buildfile", line), Compiler::Gcc, &[]);
        assert!(loaded.is_some() && messages.contains(message), "{messages}");
    }
}
