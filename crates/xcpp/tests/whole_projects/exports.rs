//! Versions, both kinds of library and generated headers in exports.

use crate::in_every_way;
use crate::support::*;
use xcpp_testkit::sandbox;

in_every_way!(a_chain_of_exports_keeps_versions_kinds_and_generated_headers);

fn a_chain_of_exports_keeps_versions_kinds_and_generated_headers(way: Way) {
    let sandbox = sandbox!(
        r#"
        --- one/low/src/low.in
        #define LOW @N@
        int low(void);
        --- one/low/src/low.c
        #include "low.h"
        int low(void) { return LOW; }
        --- one/low/tests/stray.c
        int main(void) {}
        --- two/high/high.c
        int low(void);
        int high(void) { return low() * 10; }
        "#
    );
    let low = r#"release { version = "2.4.1" abi = "3" } option { N = "1" }
        generate { "low.h" from "src/low.in" } tests { "tests/*.c" } { "low.h" "src" { "*.c" } }"#;
    project(&sandbox, "one/low", "Library", low);
    project(
        &sandbox,
        "two/high",
        "Library",
        r#"release { version = "0.9" } subproj { "low" } { "high.c" : private }"#,
    );
    project(
        &sandbox,
        "three/app",
        PROGRAM,
        r#"subproj { "high" } { "main.c" }"#,
    );
    sandbox.write(
        "three/app/main.c",
        format!(
            "int high(void);\n{}",
            main_printing("low/low.h", "high() + LOW")
        ),
    );
    let release = |arguments: &str, to: &str| {
        way.build(&sandbox, &format!("{arguments} -D bothLibraryKinds=true"))
            .succeeds();
        sandbox
            .rename("out/export", to)
            .shell("rm -rf out tree")
            .succeeds();
    };
    release("low --root one -D N=4", "first");
    release("high --root two --root first", "second");
    sandbox.remove("one").remove("two").remove("first");

    let files = listing(&sandbox, "second");
    for name in [
        "liblow.a",
        "liblow.so -> liblow.so.3",
        "liblow.so.3 -> liblow.so.2.4.1",
        "libhigh.so.0.9",
        "libhigh.a",
    ] {
        assert!(
            files.contains(&format!("Linux/Debug/{name}")),
            "{name} is not in {files:#?}"
        );
    }
    assert!(
        !files
            .iter()
            .any(|path| path.ends_with(".c") || path.contains("stray")),
        "{files:#?}"
    );
    assert!(
        sandbox
            .read("second/Linux/Debug/pkgconfig/low.pc")
            .contains("Version: 2.4.1")
    );
    sandbox
        .run("readelf -d second/Linux/Debug/libhigh.so")
        .says("[liblow.so.3]")
        .says("[libhigh.so.0]");
    way.app_prints(&sandbox, "app --root three --root second", "44");
    sandbox
        .run("xcpp install app --root three --root second --prefix p -o other")
        .succeeds();
    sandbox
        .remove("second")
        .remove("other")
        .run("p/bin/app")
        .prints("44");
}
