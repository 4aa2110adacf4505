//! Releases of ACE and MPC differ in their workspace files with no version that says so. xcpp
//! looks at what their modules print.

use crate::behaviour::TINY_MPC;
use xcpp_testkit::sandbox;

/// The workspace file of a type, if the module has this text.
fn written(kind: &str, file: &str, module: &str, text: &str) -> String {
    let sandbox = sandbox!(TINY_MPC);
    sandbox.files("--- top/w.mwc\nworkspace {\n}\n--- top/p.mpc\nproject {\n}\n--- top/a.cpp");
    sandbox
        .write("mpc/templates/vc10.mpd", "text\n")
        .write("mpc/templates/own.mpt", "");
    sandbox.write("mpc/templates/vc10filters.mpd", "text\n");
    sandbox.write(&format!("mpc/modules/{module}.pm"), text);
    let command = format!("MPC_ROOT=../mpc xcpp mwc -type {kind} -template vc10 -ti own w.mwc");
    sandbox.run_in("top", &command).succeeds();
    sandbox.read(&format!("top/{file}"))
}

#[test]
fn only_an_ace_after_6_3_declares_its_remaining_targets_phony() {
    let line = ".PHONY: $(REMAINING_TARGETS)";
    let makefile = |text| written("gnuace", "GNUmakefile", "GNUACEWorkspaceCreator", text);
    assert!(makefile(r#"print ".PHONY: \$(REMAINING_TARGETS)";"#).contains(line));
    assert!(!makefile("1;").contains(line));
}

#[test]
fn a_makefile_has_the_mode_line_the_quotes_and_the_revision_of_its_module() {
    for (module, text) in [
        ("MakeWorkspaceBase", "-*-Makefile-*-"),
        ("MakeWorkspaceCreator", "\"$(MAKE)\""),
        ("MakeWorkspaceCreator", "$Id: Make.pm 7 $"),
    ] {
        assert!(
            written("make", "Makefile", module, &format!("print '{text}';")).contains(text),
            "{text}"
        );
        assert!(
            !written("make", "Makefile", module, "1;").contains(text),
            "{text}"
        );
    }
}

#[test]
fn a_solution_names_the_product_as_its_module_does() {
    for (kind, earlier, latest) in [
        ("vc11", "# Visual Studio 2011", "# Visual Studio 2012"),
        ("vc12", "# Visual Studio 2012", "# Visual Studio 2013"),
        ("vc14", "# Visual Studio 2015", "# Visual Studio 14"),
        ("vs2019", "# Visual Studio 16", "# Visual Studio Version 16"),
        ("vs2022", "# Visual Studio 17", "# Visual Studio Version 17"),
    ] {
        let module = format!("{}WorkspaceCreator", kind.to_uppercase());
        for product in [earlier, latest] {
            let solution = written(kind, "w.sln", &module, &format!("print '{product}';"));
            assert!(solution.lines().any(|line| line == product), "{solution}");
        }
    }
}
