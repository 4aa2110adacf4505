//! `--target`, `--sanitize` and `--coverage`.

use crate::in_every_way;
use crate::support::*;

in_every_way!(a_sanitizer_finds_a_fault_in_a_directory_of_its_own);

fn a_sanitizer_finds_a_fault_in_a_directory_of_its_own(way: Way) {
    let sandbox = app("");
    sandbox.write(
        "r/app/value.h",
        "static volatile int most = 2147483647;\n#define VALUE most + 1",
    );
    way.build(&sandbox, "app --root r --sanitize undefined")
        .succeeds();
    sandbox
        .run("out/export/Linux/Debug-undefined/app")
        .says("signed integer overflow");
    assert!(!sandbox.exists(APP));
}

#[test]
fn coverage_is_recorded() {
    let sandbox = app(r#"+cpp { /D "VALUE=1" }"#);
    sandbox.run("xcpp run app --root r --coverage").succeeds();
    sandbox
        .shell("gcov -n $(find out/build/Linux/Debug-coverage -name '*.gcda')")
        .says("Lines executed:100.00%");
}

#[test]
#[ignore = "needs clang, qemu and the compiler for aarch64"]
fn the_architecture_is_a_term_and_checks_are_for_the_target() {
    let sandbox = app(
        r#"check { UNSIGNED = compilesCode("char fits[(char)-1 > 0 ? 1 : -1];") }
        +cpp("aarch64") { /D "VALUE=64$(UNSIGNED)" } +cpp("!aarch64") { /D "VALUE=86$(UNSIGNED)" }"#,
    );
    for compiler in ["gcc", "clang"] {
        let run = format!("xcpp run app --root r --compiler {compiler} --target aarch64-linux-gnu");
        sandbox
            .run(&format!(
                "{run} --runner 'qemu-aarch64 -L /usr/aarch64-linux-gnu'"
            ))
            .succeeds()
            .says("641\n");
        sandbox.run(&run).fails().says("--runner");
    }
    Way::Direct.app_prints(&sandbox, "app --root r", "860");
}
