//! Name patterns. The expected names are those that build2 0.18 gives.

use crate::{error_of, printed, project, read, read_for};
use xcpp_model::Compiler;
use xcpp_testkit::Sandbox;

fn with_files(paths: &str) -> Sandbox {
    let sandbox = project("");
    for path in paths.split_whitespace() {
        sandbox.write(path, "");
    }
    sandbox
}

fn sample() -> Sandbox {
    with_files(
        "README notes.txt old.cpp .draft.cxx app.cxx net.cxx net.hxx net.test.cxx v1.cxx v2.cxx
         core/db.cxx core/db.hxx core/test/probe.cxx test/smoke.cxx
         gen/.buildignore gen/made.cxx .cache/tmp.cxx",
    )
}

/// Each line is `input => names`, sorted.
#[track_caller]
fn check(sandbox: &Sandbox, cases: &str) {
    for case in cases.trim().lines() {
        let (input, expected) = case.split_once("=>").unwrap();
        let found = printed(sandbox, &format!("p = 'v*'\nnone =\nx = {input}\nprint $x"));
        let mut names: Vec<_> = found.split_whitespace().collect();
        names.sort();
        assert_eq!(names.join(" "), expected.trim(), "for {input}");
    }
}

#[test]
fn wildcards_and_extensions() {
    check(
        &sample(),
        "cxx{*}            => cxx{app} cxx{net.test...} cxx{net} cxx{v1} cxx{v2}
         cxx{**}           => cxx{app} cxx{core/db} cxx{core/test/probe} cxx{net.test...} cxx{net} cxx{test/smoke} cxx{v1} cxx{v2}
         {hxx cxx}{n*}     => cxx{net.test...} cxx{net} hxx{net}
         cxx{v?}           => cxx{v1} cxx{v2}
         cxx{v[2-9]}       => cxx{v2}
         cxx{v[!2]}        => cxx{v1}
         *.txt             => notes.txt
         file{n*}          => file{net.cxx} file{net.hxx} file{net.test.cxx} file{notes.txt}
         cxx{*.cpp}        => cxx{old.cpp}
         cxx{*.test...}    => cxx{net.test...}
         file{*.}          => file{README.} file{buildfile.}
         cxx{.*}           => cxx{.draft}",
    );
}

#[test]
fn directories_and_depth() {
    check(
        &sample(),
        "{*/ -build/}      => core/ test/
         dir{* -build}     => dir{core/} dir{test/}
         **/               => build/ core/ core/test/ test/
         cxx{**/v1}        =>
         cxx{***/v1}       => cxx{v1}
         cxx{**e}          => cxx{core/test/probe} cxx{test/smoke}
         core/cxx{**}      => core/cxx{db} core/cxx{test/probe}
         $src_base/cxx{v*} => /ROOT/cxx{v1} /ROOT/cxx{v2}
         cxx{gen/*}        => cxx{gen/made}
         cxx{gen/**}       => cxx{gen/made}
         cxx{.cache/*}     => cxx{.cache/tmp}
         core/***/         => core/ core/test/
         $src_base/*.txt   => /ROOT/notes.txt
         core/cxx{../v*}   => core/cxx{../v1} core/cxx{../v2}
         absent/cxx{**}    =>",
    );
}

#[test]
fn inclusions_and_exclusions() {
    check(
        &sample(),
        "cxx{** -***/test/** -v? -n*} => cxx{app} cxx{core/db}
         cxx{** -**/test/** -v? -n*}  => cxx{app} cxx{core/db} cxx{test/smoke}
         core/cxx{** -probe}          => core/cxx{db} core/cxx{test/probe}
         cxx{n* -net.test}            => cxx{net.test...} cxx{net}
         cxx{n* -**.test...}          => cxx{net}
         cxx{v* +app +nope}           => cxx{app} cxx{v1} cxx{v2}
         cxx{v* -v1 +*1}              => cxx{v1} cxx{v2}
         cxx{+{a* v*} -{v2 zz}}       => cxx{app} cxx{v1}
         cxx{v* a* -v1}               => cxx{-v1} cxx{app} cxx{v1} cxx{v2}
         cxx{v* *1}                   => cxx{v1} cxx{v1} cxx{v2}
         cxx{v* -{$none}}             => cxx{v1} cxx{v2}
         cxx{v* -'*1'}                => cxx{v2}
         cxx{./v* -v1}                => cxx{./v1} cxx{./v2}
         cxx{+app} cxx{+nope}         => cxx{app}
         {$src_base/v* -$src_base/v1.cxx} => /ROOT/v2.cxx",
    );
}

#[test]
fn what_is_not_a_pattern() {
    check(
        &sample(),
        "cxx{'v*'}     => cxx{v*}
         cxx{v'1'*}    => cxx{v1*}
         cxx{v\\*}     => cxx{v1} cxx{v2}
         cxx{$p}       => cxx{v*}
         cxx{+$p}      => cxx{v1} cxx{v2}
         bogus{*}      => bogus{*}
         lib{*}        => lib{*}
         other%cxx{*}  => other%cxx{*}
         cxx{v[1}      => cxx{v[1}",
    );
}

#[test]
fn malformed_patterns_are_errors() {
    let sandbox = sample();
    for (input, message) in [
        ("{*/ -build}", "mixes files and directories"),
        ("cxx{v* -v1 app}", "expected an inclusion or an exclusion"),
        (
            "cxx{v* -v1 '+app'}",
            "expected an inclusion or an exclusion",
        ),
        ("cxx{v* -}", "pattern is empty"),
        ("cxx{v* -{}}", "pattern is empty"),
        ("cxx{v* -$unset}", "pattern is empty"),
    ] {
        let error = error_of(sandbox.write("buildfile", format!("x = {input}")));
        assert!(
            error.contains(message) && error.contains("buildfile:1:"),
            "{error}"
        );
    }
}

#[test]
fn brackets() {
    check(
        &with_files("x].t x-.t x^.t xa.t xb.t"),
        "x[]a].t  => x].t xa.t
         x[-a].t  => x-.t xa.t
         x[a-].t  => x-.t xa.t
         x[^a].t  => x^.t xa.t
         x[!]-a].t => x-.t xb.t
         \\[x]b.t => xb.t",
    );
}

#[test]
fn the_examples_of_the_first_specification() {
    let sandbox = with_files(
        "a.txt foo.cxx fox.cxx fun.cxx bar.cxx bar.cpp baz.cxx options.cxx options.hxx b/bar.cxx",
    );
    check(
        &sandbox,
        "*/                      => b/ build/
         '*.txt'                 => *.txt
         *.txt                   => a.txt
         {hxx cxx}{**}           => cxx{b/bar} cxx{bar} cxx{baz} cxx{foo} cxx{fox} cxx{fun} cxx{options} hxx{options}
         cxx{f* -foo}            => cxx{fox} cxx{fun}
         cxx{f* +foo}            => cxx{foo} cxx{fox} cxx{fun}
         cxx{f* -fo?}            => cxx{fun}
         cxx{f* +b* -foo -bar}   => cxx{baz} cxx{fox} cxx{fun}
         {hxx cxx}{o* -options} {hxx cxx}{options} => cxx{options} hxx{options}
         dir{* -build}           => dir{b/}
         {cxx}{* -foo -bar.cpp}  => cxx{bar} cxx{baz} cxx{fox} cxx{fun} cxx{options}",
    );
    check(
        &with_files("foo.cxx b/bar.cxx"),
        "$src_base/cxx{**} => /ROOT/cxx{b/bar} /ROOT/cxx{foo}
         cxx{**}           => cxx{b/bar} cxx{foo}",
    );
}

#[test]
fn prerequisites_are_searched_for_and_targets_are_selected() {
    let sandbox = with_files("a.cpp b.cxx");
    let buildfile = "cxx{*}: extension = cpp
        cxx{*}: dist = false
        exe{x}: cxx{*}
        print $(cxx{absent}: dist)";
    let loaded = read(sandbox.write("buildfile", buildfile));
    assert_eq!(loaded.printed, "false\n");
    let files = loaded.projects[0].files.iter().map(|f| f.path.as_str());
    assert_eq!(files.collect::<Vec<_>>(), ["a.cpp"]);
}

#[test]
fn an_option_that_vanishes_as_a_pattern_is_pointed_out() {
    let sandbox = project("--- buildfile\ncxx.poptions += -DALL=*");
    let (_, messages) = read_for(&sandbox, Compiler::Gcc, &[]);
    assert!(messages.starts_with("warning: `-DALL=*` is a name pattern, and matches nothing"));
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_their_loops_end() {
    let sandbox = with_files("src/a.cxx vendor/v.cxx");
    for (target, link) in [
        ("../vendor", "ext"),
        (".", "loop"),
        ("gone", "dangling.cxx"),
    ] {
        std::os::unix::fs::symlink(target, sandbox.path("src").join(link)).unwrap();
    }
    check(&sandbox, "src/cxx{**} => src/cxx{a} src/cxx{ext/v}");
}

#[test]
fn an_artefacts_folder_is_not_a_subdirectory() {
    let sandbox = with_files("out/.xcpp-artefacts out/made.cxx src/a.cxx");
    check(&sandbox, "*/ cxx{**} => build/ cxx{src/a} src/");
}
