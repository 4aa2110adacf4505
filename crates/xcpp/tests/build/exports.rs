//! The export of one build as a root of the next.

use crate::support::*;
use std::os::unix::fs::PermissionsExt;
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(
    three_stages_of_static_libraries,
    three_stages_of_shared_libraries,
    a_file_that_is_no_longer_public_leaves
);

/// `app` in `s3` uses `mid` in `s2`, which uses `base` in `s1`.
pub fn stages() -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- s1/Common.xcpjh
        @import "xcpp/Defaults.xcpjh"
        +link("Linux") { "m" }
        --- s1/Base.xcws
        "Base" { "base" }
        --- s1/base/base.h
        #define BASE_HEADER 100
        int base(void);
        --- s1/base/src/private.h
        #define VERSION 1
        --- s1/base/src/base.c
        #include "private.h"
        #include <math.h>
        volatile double one = 1;
        int base(void) { return VERSION * (int)cbrt(one); }
        --- s2/mid/mid.h
        #include "base/base.h"
        int mid(void);
        --- s2/mid/src/mid.c
        #include "mid.h"
        int mid(void) { return base() + 10; }
        "#
    );
    project(&sandbox, "s1/base", "Library", r#"@import "Common.xcpjh""#);
    project(&sandbox, "s2/mid", "Library", r#"subproj { "base" }"#);
    project(&sandbox, "s3/app", PROGRAM, r#"subproj { "mid" }"#);
    sandbox.write(
        "s3/app/src/main.c",
        main_printing("#include \"mid/mid.h\"", "mid() + BASE_HEADER"),
    );
    sandbox
}

/// Keeps nothing of a build but its export.
pub fn release(sandbox: &Sandbox, name: &str) {
    sandbox.rename("out/export", name).remove("out");
}

fn three_stages(builder: Builder, shared: bool) {
    let sandbox = stages();
    let with = |arguments: &str| format!("{arguments} -D defaultToDll={shared}");
    builder.of(&sandbox, &with("s1/Base.xcws")).run().succeeds();
    release(sandbox.remove("s1"), "release 1");
    builder
        .of(&sandbox, &with("mid --root s2 --root 'release 1'"))
        .compiles(&["mid/src/mid.c"]);
    release(sandbox.remove("s2").remove("release 1"), "release 2");
    let last = builder.of(&sandbox, "app --root s3 --root 'release 2'");
    last.compiles(&["app/src/main.c"]);
    last.app_prints("111");
    assert_eq!(sandbox.exists(&format!("{BINARIES}/libbase.so")), shared);
    release(sandbox.remove("s3").remove("release 2"), "release 3");
    sandbox.run("'release 3/Linux/Debug/app'").prints("111");
}

fn three_stages_of_static_libraries(builder: Builder) {
    three_stages(builder, false);
}

fn three_stages_of_shared_libraries(builder: Builder) {
    three_stages(builder, true);
}

fn a_file_that_is_no_longer_public_leaves(builder: Builder) {
    let sandbox = stages();
    sandbox.write("s1/base/extra/more.h", "");
    let build = builder.of(&sandbox, "s1/Base.xcws");
    build.run().succeeds();
    assert!(sandbox.exists("out/export/base/extra/more.h"));
    sandbox
        .write("out/export/mine.txt", "")
        .rename("s1/base/extra", "s1/base/src/extra");
    build.run().succeeds();
    assert!(!sandbox.exists("out/export/base/extra") && sandbox.exists("out/export/mine.txt"));
    assert!(
        !sandbox
            .read("out/export/base/src/base.xcpj")
            .contains("more.h")
    );
}

#[test]
fn an_export_holds_the_public_files_and_describes_itself() {
    let sandbox = stages();
    sandbox.run("xcpp build s1/Base.xcws").succeeds();
    let files: Vec<_> = sandbox.snapshot("out/export").into_keys().collect();
    let expected = [
        ".xcpp-export/Base-Linux-Debug.json",
        "Base.xcws",
        "Common.xcpjh",
        "Linux/Debug/libbase.so",
        "Linux/Debug/pkgconfig/base.pc",
        "base/base.h",
        "base/src/base.xcpj",
        "cmake/Base/Linux/Linux/Debug.cmake",
        "cmake/BaseConfig.cmake",
    ];
    assert_eq!(files, expected);
    release(sandbox.remove("s1"), "v1");
    let described = sandbox
        .run("xcpp describe Base.xcws --root v1 --json")
        .json();
    let base = &described["projects"][0];
    assert_eq!(
        (&base["prebuilt"], &base["type"]),
        (&true.into(), &SHARED.into())
    );
    assert_eq!(
        base["output"],
        sandbox.path("v1/Linux/Debug/libbase.so").as_str()
    );
    assert_eq!(base["files"][0]["path"], "base/base.h");
}

#[test]
fn root_order_chooses_between_versions_and_source() {
    for shared in [true, false] {
        let sandbox = stages();
        for version in [1, 2] {
            sandbox
                .run(&format!("xcpp build s1/Base.xcws -D defaultToDll={shared}"))
                .succeeds();
            release(&sandbox, &format!("v{version}"));
            sandbox.write(
                "s1/base/src/private.h",
                format!("#define VERSION {}\n", version + 1),
            );
        }
        for (roots, printed) in [
            ("v1 --root v2", "111"),
            ("v2 --root v1", "112"),
            ("s1 --root v1", "113"),
            ("v1 --root s1", "111"),
        ] {
            let arguments = format!("app --root s3 --root s2 --root {roots}");
            Builder::Direct.of(&sandbox, &arguments).app_prints(printed);
        }
    }
}

#[test]
fn one_library_of_a_release_can_go_back_to_source() {
    let sandbox = stages();
    let with = |arguments: &str| format!("{arguments} -D defaultToDll=false");
    sandbox
        .run(&with("xcpp build mid --root s2 --root s1"))
        .succeeds();
    release(&sandbox, "v1");
    sandbox.edit("s1/base/src/private.h", "1", "2");
    for (roots, printed) in [
        ("v1", "111"),
        ("s1 --root v1", "112"),
        ("v1", "111"),
        ("s1 --root v1", "112"),
    ] {
        Builder::Direct
            .of(&sandbox, &with(&format!("app --root s3 --root {roots}")))
            .app_prints(printed);
    }
}

#[test]
fn a_missing_configuration_lists_those_of_the_release() {
    let sandbox = stages();
    sandbox.run("xcpp build s1/Base.xcws -c Release").succeeds();
    release(&sandbox, "v1");
    let refused = sandbox
        .run("xcpp build mid --root s2 --root v1 -c Debug")
        .fails();
    refused
        .says("the release of `base` has no binary for `Debug|Linux`")
        .says("it has: Release|Linux\n");
}

#[test]
fn without_repackaging_the_program_uses_the_release_where_it_is() {
    let sandbox = stages();
    sandbox.run("xcpp build s1/Base.xcws").succeeds();
    release(&sandbox, "v1");
    let roots = "app --root s3 --root s2 --root v1";
    Builder::Direct.of(&sandbox, roots).app_prints("111");
    Builder::Direct
        .of(
            &sandbox,
            &format!("{roots} -D repackageExecutableTargets=false"),
        )
        .app_prints("111");
    assert!(
        !sandbox.exists(&format!("{BINARIES}/libbase.so")) && !sandbox.exists("out/export/base")
    );
}

#[test]
fn headers_can_be_left_out_or_made_read_only() {
    let sandbox = stages();
    let header = sandbox.path("out/export/base/base.h");
    let is_writable = || header.metadata().unwrap().permissions().mode() & 0o222 != 0;
    let build = |setting: &str| {
        sandbox
            .run(&format!("xcpp build s1/Base.xcws -D {setting}"))
            .succeeds()
    };
    build("makeExportedHeaderFilesReadOnly=true");
    sandbox.edit("s1/base/base.h", "100", "200");
    build("makeExportedHeaderFilesReadOnly=true");
    assert!(!is_writable() && sandbox.read(header.as_str()).contains("200"));
    build("makeExportedHeaderFilesReadOnly=false");
    assert!(is_writable());
    build("exportPublicHeaders=false");
    assert!(!header.exists());
}

#[test]
fn the_three_folder_layout_is_a_release_too() {
    let sandbox = stages();
    sandbox.write(
        "base.xcpp",
        r#"virtualTree = { "../../s1" } workspace = "Base.xcws""#,
    );
    sandbox
        .run_in("first/build", "xcpp ../../base.xcpp")
        .succeeds();
    sandbox
        .remove("first/build")
        .remove("s1")
        .rename("first", "v 1");
    Builder::Direct
        .of(&sandbox, "app --root s3 --root s2 --root 'v 1/export'")
        .app_prints("111");
}

#[test]
fn renamed_binaries_public_switches_and_vendor_libraries_are_exported() {
    let sandbox = stages();
    sandbox.shell("mkdir s1/vendor; echo 'int v = 5;' | gcc -xc -fPIC -c - -o v.o; ar rcs s1/vendor/libv.a v.o").succeeds();
    let directives = r#"
        +link { /OUT:"elsewhere/the base.lib" "m" "$(VIRTUAL_TREE)/vendor/libv.a" -Wl,-z,now }
        +publiccpp { /D "GREETING=\"a \\\" b\"" }
    "#;
    project(&sandbox, "s1/base", STATIC, directives);
    sandbox.run("xcpp build s1/Base.xcws").succeeds();
    release(sandbox.remove("s1"), "v1");
    sandbox.write(
        "s3/app/src/main.c",
        main_printing(
            "int base(void); extern int v;",
            "base() + v + (int)sizeof GREETING",
        ),
    );
    Builder::Direct
        .of(&sandbox, "app --root s3 --root s2 --root v1")
        .app_prints("12");
}

#[test]
fn the_first_format_is_read_and_a_later_one_is_refused() {
    let sandbox = stages();
    sandbox.shell("mkdir -p v1/Linux/Debug; gcc -fPIC -c s1/base/src/base.c; ar rcs v1/Linux/Debug/libbase.a base.o").succeeds();
    sandbox.rename("s1/base/base.h", "v1/base/base.h").files(
        r#"
        --- v1/base/src/base.xcpj
        $TARGET_TYPE = "Static Library"
        $ROOT_TO_PROJDIR = "base"
        $EXPORT_FORMAT = "1"
        $EXPORT_LANGUAGE = "C"
        export
        config { "Debug|Linux" }
        +link { "m" }
        { "base.h" }
        "#,
    );
    let build = Builder::Direct.of(&sandbox, "app --root s3 --root s2 --root v1");
    build.app_prints("111");
    sandbox.edit("v1/base/src/base.xcpj", "\"1\"", "\"3\"");
    build
        .run()
        .fails()
        .says("`base` was exported in format 3, which is too new");
}

#[test]
fn a_solution_is_written_with_the_rest_of_the_export() {
    let sandbox = stages();
    sandbox.run("xcpp build s1/Base.xcws -o direct").succeeds();
    sandbox.run("xcpp gen s1/Base.xcws -G vs2022").succeeds();
    for file in ["Base.xcws", "base/base.h", "base/src/base.xcpj"] {
        assert_eq!(
            sandbox.read(&format!("out/export/{file}")),
            sandbox.read(&format!("direct/export/{file}"))
        );
    }
}

#[test]
fn a_tampered_record_removes_nothing_outside_the_export() {
    let sandbox = stages();
    sandbox.run("xcpp build s1/Base.xcws").succeeds();
    sandbox
        .write("precious/file", "")
        .shell("ln -s ../../precious out/export/door")
        .succeeds();
    let record = r#"{"format": 1, "files": ["../../precious/file", "door/file"]}"#;
    sandbox.write("out/export/.xcpp-export/Base-Linux-Debug.json", record);
    assert_eq!(
        sandbox.run("xcpp build s1/Base.xcws").steps(),
        ["export Base"]
    );
    assert!(sandbox.exists("precious/file"));
}
