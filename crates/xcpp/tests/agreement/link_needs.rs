//! Compiler switches without which the objects cannot be linked.

use crate::ways::*;

const WITH_OPENMP: &str = "#include <omp.h>
int answer(void) { return omp_get_max_threads() > 0 && _OPENMP ? 42 : 0; }
";

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn the_need_of_one_file_reaches_the_program_through_two_libraries() {
    let sandbox = printing_answer();
    sandbox.write("r/low/answer.c", WITH_OPENMP);
    project_with_files(
        &sandbox,
        "low",
        STATIC,
        "",
        r#""answer.c" : +cpp { /openmp }"#,
    );
    project(&sandbox, "high", STATIC, r#"subproj { "low" }"#);
    program_using(&sandbox, &["high"], "");
    every_way_prints(&sandbox, &["high"], "42");
}

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn the_sanitizer_of_a_shared_library_reaches_the_program() {
    let sandbox = printing_answer();
    sandbox.write(
        "r/low/answer.c",
        "int answer(void) { volatile int half = 21; return half + half; }\n",
    );
    project(
        &sandbox,
        "low",
        SHARED,
        "+cpp { -fsanitize=undefined --coverage }",
    );
    program_using(&sandbox, &["low"], "");
    every_way_prints(&sandbox, &["low"], "42");
}

#[test]
fn each_kind_of_need_survives_an_export() {
    for switch in [
        "--coverage",
        "-fsanitize=undefined",
        "-flto",
        "-fopenmp",
        "-fprofile-generate",
    ] {
        let sandbox = printing_answer();
        let source = "int answer(void) { volatile int half = 21; return half + half; }\n";
        sandbox.write(
            "r/low/answer.c",
            if switch == "-fopenmp" {
                WITH_OPENMP
            } else {
                source
            },
        );
        project(&sandbox, "low", STATIC, &format!("+cpp {{ {switch} }}"));
        program_using(&sandbox, &["low"], "");
        Way::ExportAsRoot.run(&sandbox, &[]).prints("42");
        let commands = sandbox
            .run("xcpp build app --root user --root sdk -n -v")
            .succeeds()
            .stdout;
        let link = commands
            .lines()
            .find(|line| line.contains("liblow.a") && line.contains(" -o "))
            .unwrap();
        assert!(link.contains(switch), "{link}");
    }
}
