//! Values, variables and control flow.

use crate::{printed, project, read, read_for};
use xcpp_model::Compiler;

#[track_caller]
fn check(buildfile: &str, expected: &str) {
    assert_eq!(printed(&project(""), buildfile), expected);
}

#[test]
fn comments_quotes_and_continuations() {
    check(
        r#"x = a \
               b # Not c.
           #\
           x = hidden
           #\
           print $x
           y = one
           print "$y.$(y)s \$ \n" '$y' \$y $y. a:b=c
           print "-I$src_root" $src_root/manifest "($src_base/sub)""#,
        r"a b | one.ones $ \n $y $y one. a:b=c | -I/ROOT /ROOT/manifest /ROOT/sub",
    );
}

#[test]
fn blanks_at_the_end_of_a_line_change_nothing() {
    check("x = a \\ \t\n b \n#\\ \nx = c\n#\\ \nprint $x", "a b");
}

#[test]
fn names_multiply_out() {
    check(
        "d = sub/
         t = cxx{a b}
         print d/{hxx cxx}{a b}
         print {x/ y/}{cxx{a}} $d{$t} p%lib{z} @'-1' linux@2",
        "d/hxx{a} d/hxx{b} d/cxx{a} d/cxx{b} | \
         x/cxx{a} y/cxx{a} sub/cxx{a} sub/cxx{b} p%lib{z} @-1 linux@2",
    );
}

#[test]
fn inner_directories_inherit_without_changing_outer_ones() {
    check(
        "x = b
         x += c
         x =+ a
         sub/
         {
           x += inner
           print $x $src_base
         }
         other/ x =+ first
         print $x $unset
         print $(other/ x)
         print $unset",
        "a b c inner /ROOT/sub/ | a b c | first a b c | [null]",
    );
}

#[test]
fn targets_take_variables_from_groups_patterns_and_scopes() {
    check(
        "v = scope
         objs{*}: v += shared
         obj{*}: v += any
         objs{special*}: v = alone
         lib{x}: v += group
         liba{x}@./:
         {
           v += static
           w = $v
         }
         v += later
         print $(objs{a}: v)
         print $(obje{a}: v)
         print $(objs{special1}: v)
         print $(liba{x}: w)
         print $(libs{x}: v)",
        "scope later any shared | scope later any | alone | scope group static | scope group",
    );
}

#[test]
fn conditions() {
    check(
        "if ($cxx.class == 'gcc' && !($c.id != gcc || false))
           print gcc
         if! true
           print wrong
         elif false
         {
           using nonsense
           a: b
           {{
             if unbalanced ' quote
           }}
         }
         else
           if($unset == [null])
             print unset
         n = [uint64] 9
         print ($n < 10) (9 < 10) ($n >= 9 ? yes : no) ($src_root == $out_root)",
        "gcc | unset | true false yes true",
    );
}

#[test]
fn switches_and_loops() {
    check(
        "for x: a b c d
         {
           switch $x, 1
           {
             case a, 2
               print never
             case a | b, 1
             case c
             {
               print early $x
             }
             default
               print late $x
           }
         }",
        "early a | early b | early c | late d",
    );
}

#[test]
fn functions_and_typed_values() {
    check(
        "p = [dir_path] ../include
         s = [string] a
         s += b
         list = x y z
         print $p $p/hxx{a} \"$p\" $s $size($list) ($list[1]) $empty($unset) $string.ucase($s)",
        "../include/ ../include/hxx{a} ../include ab 3 y true AB",
    );
}

#[test]
fn a_target_is_taken_apart_into_its_directory_and_name() {
    check(
        "nested = cxx{core/db}
         dotted = cxx{net.test...}
         print $directory($nested) $name($nested)
         print $empty($directory($dotted)) $name($dotted)
         print $name(hxx{io/pipe io/unix/socket}) $directory(hxx{io/pipe io/unix/socket})",
        "core/ db | true net.test | pipe socket io/ io/unix/",
    );
}

#[test]
fn a_directory_and_a_name_join_into_another_target() {
    check(
        "print $directory(cxx{core/db})/hxx{$name(cxx{core/db})-fwd}
         print obje{$directory(cxx{io/unix/socket})/$name(cxx{io/unix/socket})}
         print $directory(cxx{net.test...})/doc{$name(cxx{net.test...}).log}",
        "core/hxx{db-fwd} | obje{io/unix/socket} | doc{net.test.log}",
    );
}

#[test]
fn a_keyword_may_be_the_name_of_a_variable() {
    check(
        "include = a\nconfig.x = b\ninfo += c\nprint $include $config.x $info",
        "a b c",
    );
}

#[test]
fn the_target_follows_the_compiler() {
    let sandbox =
        project("--- buildfile\nprint $cxx.id $cxx.class $cc.target.class $c.target.system");
    for (compiler, expected) in [
        (Compiler::MinGw, "gcc gcc windows mingw32\n"),
        (Compiler::ClangCl, "msvc-clang msvc windows win32-msvc\n"),
        (
            Compiler::VisualStudio("vs2022"),
            "msvc msvc windows win32-msvc\n",
        ),
    ] {
        assert_eq!(
            read_for(&sandbox, compiler, &[]).0.unwrap().printed,
            expected
        );
    }
}

#[test]
fn build2_describes_itself() {
    check(
        "print $build.version ($build.version.minor >= 16) $build.meta_operation",
        "0.18.1 true perform",
    );
}

#[test]
fn the_compiler_is_asked_for_its_version() {
    let sandbox = project("");
    let major = sandbox.run("g++ -dumpversion").succeeds().stdout;
    let major = major.trim().split('.').next().unwrap();
    assert_eq!(printed(&sandbox, "print $cxx.version.major"), major);
}

#[test]
fn settings_have_defaults_and_overrides() {
    let sandbox = project(
        "--- buildfile
         config [bool] config.demo.fast ?= false
         config [strings] config.demo.parts ?= a
         print $config.demo.fast $config.demo.parts $cxx.coptions",
    );
    assert_eq!(read(&sandbox).printed, "false a\n");
    let overrides = [
        ("config.demo.fast", "true"),
        ("config.demo.parts", "b 'c d'"),
        ("config.cxx.coptions", "-O1"),
        ("config.demo.fats", "true"),
    ];
    let (loaded, messages) = read_for(&sandbox, Compiler::Gcc, &overrides);
    assert_eq!(loaded.unwrap().printed, "true b c d -O1\n");
    assert!(
        messages.contains("did you mean `config.demo.fast`?"),
        "{messages}"
    );
    let (_, messages) = read_for(&sandbox, Compiler::Gcc, &[("config.demo.fast", "yes")]);
    assert!(
        messages.contains("expected `true` or `false`, found `yes`"),
        "{messages}"
    );
}

#[test]
fn a_subdirectory_is_loaded_once_and_after_its_parent_unless_included() {
    let sandbox = project(
        "--- early/buildfile
         print early $x
         --- group/late/buildfile
         print late $x",
    );
    let buildfile = "./: early/ group/\nx = 1\ninclude early/ early/\nx = 2";
    assert_eq!(printed(&sandbox, buildfile), "early 1 | late 2");
}

#[test]
fn a_long_chain_of_includes_is_no_trouble() {
    let sandbox = project("--- 1000.build\nprint bottom");
    for level in 0..1000 {
        sandbox.write(
            &format!("{level}.build"),
            format!("include {}.build", level + 1),
        );
    }
    assert_eq!(printed(&sandbox, "include 0.build"), "bottom");
}

#[test]
fn a_nested_project_starts_with_its_own_options() {
    let sandbox = project(
        "--- tests/build/bootstrap.build
         project = # Unnamed.
         --- tests/build/root.build
         using cxx
         --- tests/buildfile
         print $x $cxx.poptions $project $src_root",
    );
    let buildfile = "x = kept\ncxx.poptions += -DOUTER\n./: tests/";
    assert_eq!(printed(&sandbox, buildfile), "kept /ROOT/tests/");
}
