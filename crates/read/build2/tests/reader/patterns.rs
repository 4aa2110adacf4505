//! Name patterns.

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

fn game() -> Sandbox {
    with_files(
        "LICENCE map.json map.json.bak tiles.json .saved.json
         audio.c input.c input.h render.c render_gl.c render_vk.c shim.cc
         levels/cave.json levels/ice/peak.json levels/ice/notes .trash/lost.json",
    )
}

#[test]
fn a_star_may_match_nothing_and_a_question_mark_may_not() {
    check(
        &game(),
        "c{render*}    => c{render_gl} c{render_vk} c{render}
         c{render?}    =>
         c{render_??}  => c{render_gl} c{render_vk}
         c{*n*u*}      => c{input}
         json{l*peak}  =>",
    );
}

#[test]
fn a_final_slash_chooses_between_files_and_directories() {
    check(
        &game(),
        "levels/*      => levels/cave.json
         levels/*/     => levels/ice/
         levels/dir{*} => levels/dir{ice/}
         .*            => .saved.json
         .*/           => .trash/
         dir{+levels +LICENCE +levels/ice/} => dir{levels/ice/} dir{levels/}",
    );
}

#[test]
fn each_item_without_an_extension_gets_that_of_the_type() {
    let sandbox = game();
    check(
        &sandbox,
        "c{r* -render_gl.c -render_vk} => c{render}
         c{r* -render.h -*_*}          => c{render}
         c{a* +shim +input.h}          => c{audio} c{input.h}
         c{+audio.c +a*}               => c{audio.c}
         c{+LICENCE.}                  => c{LICENCE.}
         file{map*}                    => file{map.json.bak} file{map.json}
         levels/{** -**.}              => levels/cave.json levels/ice/peak.json",
    );
    let buildfile = "define backup: file
        backup{*}: extension = json.bak
        print backup{*}";
    assert_eq!(printed(&sandbox, buildfile), "backup{map}");
}

#[test]
fn names_come_in_the_order_of_their_inclusion() {
    let buildfile = "print c{r* +a* -render +*r +render_gl}";
    assert_eq!(
        printed(&game(), buildfile),
        "c{render_gl} c{render_vk} c{audio} c{render}"
    );
}

#[test]
fn a_relative_pattern_starts_in_the_directory_of_its_scope() {
    let buildfile = "levels/
        {
          print json{**} $src_root/json{t*} ice/json{$src_root/m*}
        }";
    assert_eq!(
        printed(&game(), buildfile),
        "json{cave} json{ice/peak} /ROOT/json{tiles} json{/ROOT/map}"
    );
}

#[test]
fn signed_braces_may_have_directories_before_them() {
    check(
        &game(),
        "json{** -levels/{cave ice/*}}     => json{map} json{tiles}
         json{+{levels/ levels/*/}{c* p*}} => json{levels/cave} json{levels/ice/peak}",
    );
}

#[test]
fn an_expanded_directory_has_no_wildcards() {
    let sandbox = with_files("set[2]/één.c set[2]/two.c set2/other.c");
    for (input, expected) in [
        ("c{$d/*}", "c{set[2]/two} c{set[2]/één}"),
        ("c{$d/* -$d/é*}", "c{set[2]/two}"),
        ("c{$d/* -{$d/één}}", "c{set[2]/two}"),
        ("c{+$d/{t* other}}", "c{set[2]/two}"),
        ("{+$d/}", "set[2]/"),
        ("{s*/ -$d}", "set2/"),
    ] {
        let buildfile = format!("d = [dir_path] 'set[2]'\nprint {input}");
        assert_eq!(printed(&sandbox, &buildfile), expected, "for {input}");
    }
}

#[test]
fn braces_that_cannot_be_searched_keep_every_word() {
    check(
        &game(),
        "{engine%r* -render.c} => -render.c engine%r*
         shader{r* -render}    => shader{-render} shader{r*}
         c{audio +input}       => c{+input} c{audio}",
    );
}

#[test]
fn a_faulty_item_is_pointed_at() {
    let sandbox = game();
    for (input, message, column) in [
        ("c{r* -render@gl}", "without a type or `@`", 10),
        ("c{r* -{render@gl}}", "without a type or `@`", 10),
        ("c{r*@gl -render}", "without a type or `@`", 7),
        ("c{r* +h{input}}", "without a type or `@`", 10),
        ("c{r* -engine%{render}}", "without a type or `@`", 10),
        ("c{r* -{''}}", "pattern is empty", 10),
        ("file{+...}", "pattern is empty", 10),
        ("c{r* +a* +levels/}", "mixes files and directories", 14),
        ("c{+audio input}", "expected an inclusion", 14),
    ] {
        let error = error_of(sandbox.write("buildfile", format!("x = {input}")));
        let place = format!("buildfile:1:{column}");
        assert!(error.contains(message) && error.contains(&place), "{error}");
    }
}

#[test]
fn an_option_that_opens_a_pattern_is_pointed_out() {
    let sandbox = project("--- buildfile\nc.poptions += {-DGLOB=* -DFAST}");
    let (_, messages) = read_for(&sandbox, Compiler::Gcc, &[]);
    assert!(messages.starts_with("warning: `-DGLOB=*` is a name pattern, and matches nothing"));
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
