//! Projects marked `xcpp`, whose sources pass through the macro preprocessor.

use crate::exports::release;
use crate::support::*;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(macros_are_expanded_and_imports_followed);

const TRANSLATED: &str = "out/build/source/app/src/main.cpp";

fn translated_program() -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- upper/README
        --- lower/macros/squares.h
        @def int square(int n) = n * n
        inline int offset() { return square(10); }
        --- lower/app/src/main.cpp
        @import "macros/squares.h"
        #include <cstdio>
        // user@example.org
        int main() {
            int sum = offset() + 1'000;
            @for (i in [1, 2, 3])
            {
                sum += square(i);
            }
            std::printf(R"(@%d)" "\n", sum);
        }
        --- lower/app/src/plain.cpp
        int plain;
        "#
    );
    project(&sandbox, "lower/app", PROGRAM, "xcpp");
    sandbox
}

fn macros_are_expanded_and_imports_followed(builder: Builder) {
    let sandbox = translated_program();
    let build = builder.of(&sandbox, TWO_ROOTS);
    build.app_prints("@1114");
    sandbox.edit("lower/macros/squares.h", "n * n", "n * n * n");
    build.compiles(&["app/src/main.cpp"]);
    build.app_prints("@2036");
    sandbox.write_old(
        "upper/macros/squares.h",
        "@def square(n) = n\ninline int offset() { return 0; }\n",
    );
    build.app_prints("@1006");
    sandbox.remove("upper/macros");
    build.app_prints("@2036");
}

#[test]
fn generated_files_do_not_cause_a_new_plan() {
    let sandbox = translated_program();
    // A plan distrusts files that were written within the last tick of the clock.
    std::thread::sleep(std::time::Duration::from_millis(50));
    sandbox.run("xcpp build lower/app").succeeds();
    let planned = || {
        sandbox
            .path("out/build/.xcpp/plan-inputs")
            .metadata()
            .unwrap()
            .modified()
            .unwrap()
    };
    let first = planned();
    sandbox.run("xcpp build lower/app").is_idle();
    assert_eq!(planned(), first);
}

#[test]
fn compiler_errors_point_at_the_line_that_was_written() {
    let sandbox = translated_program();
    sandbox.edit("lower/app/src/main.cpp", ", sum);", ", total);");
    let place = format!("{}:10:", sandbox.path("lower/app/src/main.cpp"));
    sandbox
        .run("xcpp build lower/app")
        .fails()
        .says(&place)
        .says("total");
}

#[test]
fn the_constructs_of_ceda_are_refused_by_name() {
    let sandbox = translated_program();
    sandbox.write("lower/app/src/plain.cpp", "\n$class Shape {};\n");
    sandbox
        .run("xcpp build lower/app")
        .fails()
        .says("`$class`")
        .says("plain.cpp:2:1");
}

#[test]
fn a_change_to_a_comment_recompiles_only_on_request() {
    let sandbox = translated_program();
    for (setting, comment, compiled) in [("false", "one", 0), ("true", "two", 1)] {
        let build = || {
            sandbox.run(&format!(
                "xcpp build lower/app -D writeTokenEquivalent={setting}"
            ))
        };
        build().succeeds();
        sandbox.write(
            "lower/app/src/plain.cpp",
            format!("int plain; // {comment}\n"),
        );
        assert_eq!(
            build().says("translate app/src/plain.cpp").compiled().len(),
            compiled
        );
    }
}

#[test]
fn translating_only_compiles_nothing() {
    let sandbox = translated_program();
    assert_eq!(
        sandbox
            .run("xcpp build lower/app -D translateOnly=true")
            .compiled(),
        [""; 0]
    );
    assert!(sandbox.read(TRANSLATED).contains("sum += 9;") && !sandbox.exists(APP));
    sandbox.run("xcpp build lower/app").succeeds();
    sandbox
        .run("xcpp build lower/app -D translateOnly=true")
        .succeeds();
    sandbox.run(APP).prints("@1114");
}

#[test]
fn rebuilding_all_rewrites_every_file() {
    let sandbox = translated_program();
    let changed = |setting: &str| {
        sandbox
            .run(&format!(
                "xcpp build lower/app -D translateOnly=true -D {setting}"
            ))
            .succeeds();
        let metadata = sandbox.path(TRANSLATED).metadata().unwrap();
        (metadata.ctime(), metadata.ctime_nsec())
    };
    assert_eq!(changed("rebuildAll=false"), changed("rebuildAll=false"));
    assert_ne!(changed("rebuildAll=true"), changed("rebuildAll=true"));
}

#[test]
fn translations_are_read_only_unless_told_otherwise() {
    let sandbox = translated_program();
    for (option, is_writable) in [("", false), ("-D makeTranslatedFilesReadOnly=false", true)] {
        sandbox
            .run(&format!(
                "xcpp build lower/app -D translateOnly=true {option}"
            ))
            .succeeds();
        let mode = sandbox
            .path(TRANSLATED)
            .metadata()
            .unwrap()
            .permissions()
            .mode();
        assert_eq!(mode & 0o222 != 0, is_writable);
    }
}

#[test]
fn a_released_header_keeps_its_macros() {
    let sandbox = translated_program();
    sandbox
        .write("sdk/macros/src/nothing.cpp", "")
        .rename("lower/macros/squares.h", "sdk/macros/squares.h");
    project(&sandbox, "sdk/macros", STATIC, "xcpp");
    sandbox.run("xcpp build sdk/macros").succeeds();
    assert!(
        sandbox
            .read("out/export/xcpp-include/macros/squares.h")
            .contains("return 100;")
    );
    release(sandbox.remove("sdk"), "v1");
    project(
        &sandbox,
        "lower/app",
        PROGRAM,
        r#"xcpp subproj { "macros" }"#,
    );
    Builder::Direct
        .of(&sandbox, "app --root lower --root v1")
        .app_prints("@1114");
}
