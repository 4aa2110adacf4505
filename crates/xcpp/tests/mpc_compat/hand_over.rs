//! Runs that go to the user's own MPC, and the warning about Perl that xcpp is not known to match.

use crate::behaviour::TINY_MPC;
use crate::compare::{assert_same, environment, mpc_root};
use xcpp_testkit::{Outcome, Sandbox, sandbox};

const PROJECT: &str = "--- top/p.mpc\nproject(p) {\n}\n--- top/m.cpp\nint main() {}";
const XCPP: &str = env!("CARGO_BIN_EXE_xcpp");

/// A project in `top`, and a copy of MPC in `mpc` that has no scripts.
fn with_own_mpc() -> Sandbox {
    let sandbox = sandbox!(PROJECT);
    for directory in ["config", "modules", "templates"] {
        sandbox.copy_directory(
            format!("{}/{directory}", mpc_root()),
            &format!("mpc/{directory}"),
        );
    }
    sandbox
}

#[track_caller]
fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    sandbox.run_in("top", &format!("MPC_ROOT={} {line}", sandbox.path("mpc")))
}

#[track_caller]
fn is_one_line_with(text: &str, parts: &[&str]) {
    assert_eq!(text.lines().count(), 1, "{text}");
    parts
        .iter()
        .for_each(|part| assert!(text.contains(part), "{text}"));
}

#[test]
#[ignore = "needs mpc-ace"]
fn every_type_of_the_installation_gives_perls_files() {
    let sandbox = sandbox!(PROJECT);
    let types = "bcb2007 bcb2009 bds4 cc cdt6 cdt7 em3 ghs gnuautobuild iar sle uvis vxtest wb26 \
        wb30 wix";
    for name in types.split(' ') {
        let line = format!("{} mwc -type {name}", crate::compare::sorted_hashes());
        assert_ne!(assert_same(&sandbox, "top", &line), 0, "{name}");
    }
    // Its files hold the time of day.
    let line = format!("{} xcpp mpc -type make -type rpmspec p.mpc", environment());
    let said = sandbox.run_in("top", &line).succeeds().stderr;
    assert!(
        said.starts_with("note: xcpp does not write the type `rpmspec`"),
        "{said}"
    );
    assert!(sandbox.exists("top/Makefile.p"));
}

#[test]
#[ignore = "needs perl"]
fn the_script_gets_the_arguments_and_the_directory_and_gives_the_status() {
    let sandbox = sandbox!(TINY_MPC);
    let script = r#"use Cwd; print join("|", getcwd(), @ARGV); exit 7;"#;
    sandbox
        .write("mpc/mwc.pl", script)
        .write("mpc/mpc.pl", "exit 8;");
    let outcome = run(&sandbox, "xcpp mwc -type make 'a b' '' '$x;' -type ghs").exits(7);
    let top = sandbox.path("top");
    assert_eq!(
        outcome.stdout,
        format!("{top}|-type|make|a b||$x;|-type|ghs")
    );
    is_one_line_with(&outcome.stderr, &["`ghs`", "mpc/mwc.pl"]);
    run(&sandbox, "xcpp mpc -type wix").exits(8);
    let outcome = run(&sandbox, "xcpp mwc -novel -use_perl -type make").exits(7);
    assert_eq!(outcome.stdout, format!("{top}|-novel|-type|make"));
    let not_utf_8 = r#"MPC_ROOT=mpc xcpp mwc "$(printf '\351')" | tail -c 1 | od -An -to1"#;
    sandbox.shell(not_utf_8).prints(" 351");
}

#[test]
#[ignore = "needs perl"]
fn what_only_the_installation_has_goes_to_it() {
    let sandbox = sandbox!(TINY_MPC);
    sandbox.write("mpc/mwc.pl", "exit 7;");
    run(&sandbox, "xcpp mwc -type make -site").exits(2);
    sandbox.write("mpc/modules/Options.pm", "if ($word eq '-site') {}");
    run(&sandbox, "xcpp mwc -type make -site")
        .exits(7)
        .says("no option `-site`");
    sandbox.write("mpc/modules/AutomakeWorkspaceHelper.pm", "");
    run(&sandbox, "xcpp mwc -type automake")
        .exits(7)
        .says("workspace helper");
    sandbox.write("mpc/config/MPC.cfg", "default_type = ghs");
    run(&sandbox, "xcpp mwc").exits(7).says("`ghs`");
}

#[test]
#[ignore = "needs mpc-ace"]
fn a_type_that_a_module_adds_is_usable_and_suggested() {
    let sandbox = with_own_mpc();
    sandbox.files(&format!(
        r#"
        --- mpc/config/MPC.cfg
        dynamic_types = {}
        --- site/modules/HouseProjectCreator.pm
        package HouseProjectCreator;
        use parent 'MakeProjectCreator';
        sub get_template {{ 'house' }}
        1;
        --- site/modules/HouseWorkspaceCreator.pm
        package HouseWorkspaceCreator;
        use HouseProjectCreator;
        use parent 'MakeWorkspaceCreator';
        1;
        --- site/templates/house.mpd
        house of <%source_files%>
        "#,
        sandbox.path("site")
    ));
    let said = run(&sandbox, "xcpp mwc -type house").succeeds().stderr;
    is_one_line_with(&said, &["`house`", "mpc/modules"]);
    assert_eq!(sandbox.read("top/Makefile.p"), "house of m.cpp\n");
    run(&sandbox, "xcpp mwc -type house absent.mwc").fails();
    run(&sandbox, "xcpp mwc -type hous")
        .exits(2)
        .says("did you mean `house`?");
}

#[test]
#[ignore = "needs mpc-ace"]
fn xcpp_under_the_name_of_the_script_does_not_call_itself() {
    let replacements = [
        format!("ln -s '{XCPP}' mpc/mwc.pl"),
        format!("cp '{XCPP}' mpc/mwc.pl"),
        format!("printf '#!/bin/sh\\nexec \"%s\" mwc \"$@\"\\n' '{XCPP}' > mpc/mwc.pl"),
    ];
    for replacement in replacements {
        let sandbox = with_own_mpc();
        sandbox
            .shell(&format!("{replacement}; chmod u+x mpc/mwc.pl"))
            .succeeds();
        let said = run(&sandbox, "mpc/mwc.pl -type em3").succeeds().stderr;
        is_one_line_with(&said, &["`em3`"]);
        assert!(sandbox.exists("top/p.vcp"), "{replacement}");
    }
}

#[test]
fn a_missing_perl_or_mpc_is_named() {
    let sandbox = sandbox!(PROJECT);
    let line = "PATH=/nowhere xcpp mwc -type ghs";
    run(&sandbox, line)
        .fails()
        .says("`ghs`, and MPC is missing")
        .says("mpc-ace");
    run(sandbox.files(TINY_MPC), line)
        .fails()
        .says("has no Perl modules");
    sandbox.write("mpc/mwc.pl", "");
    run(&sandbox, line)
        .fails()
        .says("Perl is missing")
        .never_says("goes to");
}

#[test]
#[ignore = "needs mpc-ace"]
fn a_patched_writer_gets_one_line_and_the_flag_gives_its_files() {
    let sandbox = with_own_mpc();
    assert_eq!(run(&sandbox, "xcpp mwc -type make").succeeds().stderr, "");
    let module = "mpc/modules/MakeWorkspaceBase.pm";
    sandbox.edit(module, "project_name_list", "site_name_list");
    let said = run(&sandbox, "xcpp mwc -type make -type nmake")
        .succeeds()
        .stderr;
    is_one_line_with(&said, &[module, "`make`, `nmake`", "`-use_perl`"]);
    for unaffected in ["xcpp mwc -type vs2022", "xcpp mpc -type make"] {
        assert_eq!(run(&sandbox, unaffected).succeeds().stderr, "");
    }
    assert!(!sandbox.read("top/Makefile").contains("site_name_list"));
    run(&sandbox, "xcpp mwc -type make -use_perl").succeeds();
    assert!(sandbox.read("top/Makefile").contains("site_name_list"));
}

#[test]
#[ignore = "needs mpc-ace"]
fn the_installation_that_the_tests_compare_with_is_known() {
    let sandbox = sandbox!(PROJECT);
    let types = "automake bmake gnuace html make nmake vc6 vc7 vc71 vc8 vc9 vc10 vc11 vc12 vc14 \
        vs2017 vs2019 vs2022";
    let line = format!(
        "{} xcpp mwc -type {}",
        environment(),
        types.replace(' ', " -type ")
    );
    sandbox
        .run_in("top", &line)
        .succeeds()
        .never_says("not known to match");
}

#[test]
fn the_help_tells_our_types_from_perls() {
    let help = sandbox!()
        .run("xcpp mwc -help")
        .succeeds()
        .says("-use_perl")
        .stdout;
    let (ours, perls) = help.split_once("your MPC does the run").unwrap();
    assert!(ours.contains("gnuace") && !ours.contains("ghs") && perls.contains("ghs"));
}
