//! Workspaces that hold projects in all three languages.

use xcpp_testkit::{Sandbox, repository, sandbox};

const DEBUG: &str = "out/export/Linux/Debug";

fn example() -> Sandbox {
    let sandbox = sandbox!();
    sandbox.copy_directory(repository().join("examples/mixed"), "source");
    sandbox
}

#[test]
fn the_example_builds_and_runs() {
    let sandbox = example();
    let before = sandbox.snapshot("source");
    sandbox.run("xcpp build source").succeeds();
    sandbox.run(&format!("{DEBUG}/report")).prints("mean 2.50");
    sandbox.run("xcpp build source").is_idle();
    assert_eq!(sandbox.snapshot("source"), before);
}

#[test]
#[ignore = "needs ninja"]
fn ninja_builds_the_example() {
    let sandbox = example();
    sandbox
        .shell("xcpp gen source -G ninja && ninja -C out/build")
        .succeeds();
    sandbox.run(&format!("{DEBUG}/report")).prints("mean 2.50");
}

#[test]
fn the_example_is_one_solution() {
    let sandbox = example();
    sandbox.run("xcpp gen source -G vs2022").succeeds();
    let solution = sandbox.read("out/build/Mixed.sln");
    for project in ["report", "stats", "libsum", "libsum-static"] {
        assert!(
            solution.contains(&format!("\"{project}.vcxproj\"")),
            "{solution}"
        );
    }
    assert!(
        sandbox
            .read("out/build/report.vcxproj")
            .contains("stats.vcxproj")
    );
    assert!(
        sandbox
            .read("out/build/stats.vcxproj")
            .contains("libsum.vcxproj")
    );
}

/// A build2 program uses an MPC library, which uses an Xcpp one, which uses a build2 one.
fn the_other_way_round() -> Sandbox {
    sandbox!(
        r#"
        --- All.xcws
        "All" { "app" "mid" "low" }
        --- app/buildfile
        using c
        import libs = mid%lib{mid}
        exe{app}: c{app} $libs
        --- app/app.c
        #include <mid.h>
        #ifndef MID_IS_STATIC
        #error
        #endif
        int main(void) { return mid(); }
        --- mid/mid.mpc
        project {
          sharedname =
          staticname = mid
          staticflags += MID_IS_STATIC
          after += low
          libs += low
        }
        --- mid/mid.h
        #include "low/low.h"
        int mid(void);
        --- mid/mid.c
        #include "mid.h"
        int mid(void) { return low() + 1; }
        --- low/src/low.xcpj
        $TARGET_TYPE = "Static Library"
        $ROOT_TO_PROJDIR = "low"
        subproj { "base" }
        { "src" { "*.c" } "*.h" }
        --- low/low.h
        int low(void);
        --- low/src/low.c
        #include <base.h>
        int low(void) { return base() + 1; }
        --- base/buildfile
        using c
        lib{base}: c{base} api/h{base}
        lib{base}: c.export.poptions = "-I$src_base/api"
        --- base/api/base.h
        int base(void);
        --- base/base.c
        int base(void) { return 40; }
        "#
    )
}

#[test]
fn each_language_can_use_each_other() {
    let sandbox = the_other_way_round();
    sandbox.run("xcpp build -t app").succeeds();
    sandbox.run(&format!("{DEBUG}/app")).exits(42);
}

#[test]
fn a_configuration_of_the_users_own_holds_for_the_other_languages() {
    let sandbox = the_other_way_round();
    let own = "config { \"Profile|Linux\" }\n+cpp { /I \"$(VIRTUAL_TREE)\" }\nsubproj";
    sandbox.edit("low/src/low.xcpj", "subproj", own);
    sandbox.run("xcpp build -c Profile").succeeds();
    sandbox.run("out/export/Linux/Profile/app").exits(42);
}

#[test]
fn a_cycle_across_languages_is_shown() {
    let sandbox = the_other_way_round();
    sandbox.edit("low/src/low.xcpj", "\"base\"", "\"base\" \"mid/mid.mpc\"");
    sandbox
        .run("xcpp build")
        .fails()
        .says("cycle: low -> mid -> low");
}

#[test]
fn one_reference_finds_a_foreign_project_in_an_export_or_in_sources_above_it() {
    let sandbox = example();
    sandbox
        .shell(
            "xcpp build source; mv out/export sdk; rm -r out; mkdir user; cp -r source/report user",
        )
        .succeeds();
    let released = sandbox
        .run("xcpp build report --root user --root sdk")
        .compiled();
    assert!(
        released.iter().all(|file| file.starts_with("report/")),
        "{released:?}"
    );
    sandbox.run(&format!("{DEBUG}/report")).prints("mean 2.50");

    sandbox.edit(
        "user/report/src/report.xcpj",
        "stats/stats.mpc",
        "stats\" \"libsum",
    );
    let from_sources = sandbox
        .run("xcpp build report --root user --root source --root sdk")
        .compiled();
    assert!(
        from_sources.iter().any(|file| file.starts_with("stats/")),
        "{from_sources:?}"
    );
}
