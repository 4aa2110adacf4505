//! What cannot be done as it was written gets a warning with its place.

use crate::ways::*;
use xcpp_testkit::{Sandbox, sandbox};

fn program_with(directives: &str) -> Sandbox {
    let sandbox = sandbox!("--- r/app/main.cpp\nint main() {}");
    program_using(&sandbox, &[], directives);
    sandbox
}

/// Both the plan and the CMake writer say it.
#[track_caller]
fn warns(sandbox: &Sandbox, texts: &[&str]) {
    for command in ["build -n", "gen -G cmake"] {
        let outcome = sandbox
            .run(&format!("xcpp {command} app --root r"))
            .succeeds();
        texts
            .iter()
            .fold(outcome.says("warning"), |outcome, text| outcome.says(text));
    }
}

#[test]
fn packing_all_structures_is_said_to_break_the_standard_library() {
    warns(
        &program_with("+cpp { /Zp1 }"),
        &["/Zp1", "`std::map`", "app.xcpj:4"],
    );
}

#[test]
fn a_switch_that_changes_the_program_is_never_left_out_in_silence() {
    for (list, switch) in [("cpp", "/EHa"), ("cpp", "/clr"), ("link", "/NODEFAULTLIB")] {
        let sandbox = program_with(&format!("+{list} {{ {switch} }}"));
        let name = switch.split(':').next().unwrap();
        let commands = sandbox.run("xcpp build app --root r -n -v").succeeds();
        let plain = program_with("").run("xcpp build app --root r -n -v").stdout;
        let count = |text: &str| text.split_whitespace().count();
        let has_equivalent = count(&commands.stdout) > count(&plain);
        assert!(
            has_equivalent || commands.stderr.contains(name),
            "{switch}: {commands}"
        );
    }
}

#[test]
fn two_configurations_that_write_one_file_are_named() {
    let sandbox = program_with(r#"+link { /OUT:"$(EXPORT)/bin/app" }"#);
    warns(
        &sandbox,
        &[
            "`Debug|Linux` and `Release|Linux` write the same file",
            "app.xcpj:4",
        ],
    );
}

#[test]
fn a_source_in_another_language_is_reported_in_each_kind_of_project() {
    for name in ["a.m", "a.mm", "a.asm", "a.y"] {
        let sandbox = program_with("");
        sandbox.write(&format!("r/app/{name}"), "neither C nor C++\n");
        warns(&sandbox, &[name, "not compiled"]);
        sandbox.write("r/app/app.mpc", format!("project {{\n  exename = app\n  Source_Files {{\n    main.cpp\n    {name}\n  }}\n}}\n"));
        sandbox
            .run("xcpp build app/app.mpc --root r")
            .succeeds()
            .says(name)
            .says("not compiled");
    }
}

#[test]
fn assembly_for_the_preprocessor_is_assembled() {
    let sandbox = printing_answer();
    sandbox.write(
        "r/app/answer.c",
        "extern int value;\nint answer(void) { return value; }\n",
    );
    sandbox.write("r/app/value.sx", "#define VALUE 42\n.data\n.globl value\nvalue: .long VALUE\n.section .note.GNU-stack,\"\",%progbits\n");
    program_using(&sandbox, &[], "");
    Way::Direct.run(&sandbox, &[]).prints("42");
}
