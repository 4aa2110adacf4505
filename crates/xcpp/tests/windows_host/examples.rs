//! What the manual shows, and the examples in each language.

use crate::{BINARIES, example};
use xcpp_testkit::{Sandbox, page, repository, sandbox};

#[test]
#[ignore = "needs Wine"]
fn the_readme_holds() {
    let sandbox = sandbox!();
    for example in ["examples/overlay", "examples/shapes"] {
        sandbox.copy_directory(repository().join(example), example);
    }
    assert!(sandbox.follow(&page("README.md"), Sandbox::on_windows) >= 3);
    sandbox
        .on_windows("xcpp run examples/shapes")
        .succeeds()
        .says("has area 6")
        .never_says("warning");
    sandbox
        .on_windows("xcpp build examples/shapes/shapes.XCWS")
        .succeeds()
        .never_says("compile");
}

#[test]
#[ignore = "needs Wine"]
fn the_tutorial_holds() {
    let text = page("docs/tutorial.md")
        .replace(
            "$ out/export/Linux/Debug/hello",
            &format!("$ windows {BINARIES}/hello.exe"),
        )
        .replace(
            "readlink sdk/lib/libreckon.so.1\nlibreckon.so.1.4.2",
            "ls sdk/bin\n...reckon...dll",
        );
    assert!(sandbox!().follow(&text, Sandbox::on_windows) > 10);
}

#[test]
#[ignore = "needs Wine"]
fn the_three_languages_build_together() {
    let sandbox = example("mixed");
    let on_linux = sandbox.run("xcpp run -o linux -t report").succeeds().stdout;
    sandbox
        .on_windows("xcpp build >&2; xcpp run -t report")
        .prints(&on_linux);
    sandbox.on_windows("xcpp build").is_idle();
}

#[test]
#[ignore = "needs Wine"]
fn the_build2_examples_build_and_pass_their_tests() {
    for name in ["build2-program", "build2-library"] {
        example(name)
            .on_windows("xcpp test")
            .succeeds()
            .says("tests: 1 passed");
    }
}

#[test]
#[ignore = "needs Wine and Perl MPC"]
fn mwc_writes_the_same_bytes_as_on_linux() {
    for kind in ["vs2017", "vc9", "make", "nmake"] {
        let sandbox = sandbox!(
            "
            --- all.mwc
            workspace {
              core
              app
            }
            --- core/core.mpc
            project {
              sharedname = core
            }
            --- core/core.cpp
            --- core/core.h
            --- app/app.mpc
            project {
              exename = app
              after += core
              libs += core
              includes += ../core
            }
            --- app/main.cpp
            "
        );
        let [windows, linux] = [
            (Sandbox::on_windows as fn(&Sandbox, &str) -> _, "Z:"),
            (Sandbox::shell, ""),
        ]
        .map(|(shell, drive)| {
            let before = sandbox.snapshot(".");
            shell(
                &sandbox,
                &format!("MPC_ROOT={drive}/usr/lib/ace/MPC xcpp mwc -type {kind} all.mwc"),
            )
            .succeeds();
            let mut written = sandbox.snapshot(".");
            written.retain(|path, _| !before.contains_key(path) && !path.starts_with("wine."));
            written.keys().for_each(|path| _ = sandbox.remove(path));
            Vec::from_iter(
                written
                    .into_iter()
                    .map(|(path, bytes)| (path, String::from_utf8(bytes).unwrap())),
            )
        });
        assert!(linux.len() >= 3);
        assert_eq!(windows, linux);
    }
}
