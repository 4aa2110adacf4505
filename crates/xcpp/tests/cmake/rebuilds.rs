//! Only `cmake --build` is run after an edit.

use crate::{BINARIES, MAKE, NINJA, PROGRAM, STATIC, Tree, add_project};
use xcpp_testkit::sandbox;

fn edits_are_followed(generator: &str) {
    let sandbox = sandbox!(
        r#"
        --- upper/README
        --- r/app/main.c
        #include <stdio.h>
        #include "value.h"
        int part(void), extra;
        int main(void) { printf("%d %d %d %s\n", VALUE, part(), extra, TEXT); }
        const char *file = __FILE__;
        --- r/app/value.h
        #define VALUE 1
        --- r/lib/part.c
        int part(void) { return 1; }
        --- r/lib/spare.c
        int spare;
        "#
    );
    add_project(&sandbox, "lib", STATIC, "");
    add_project(
        &sandbox,
        "app",
        PROGRAM,
        r#"subproj { "lib" } +cpp { -fcommon /D "TEXT=\"$(TEXT)\"" }"#,
    );
    let tree = Tree::new(
        &sandbox,
        "app --root upper --root r -D 'TEXT=a  b'",
        generator,
    );
    let prints = |values: &str| tree.app_prints(values);
    prints("1 1 0 a  b");
    let named = sandbox.shell(&format!(
        "realpath $(strings {BINARIES}/app | grep '^/.*main.c$') | sort -u"
    ));
    named.prints(sandbox.path("r/app/main.c").as_str());

    sandbox.edit("r/app/value.h", "1", "2");
    tree.compiles(&["main.c"]);
    sandbox.write("r/app/notes.txt", "");
    tree.compiles(&[]);
    sandbox.write_old("upper/app/new/deep/extra.c", "int extra = 7;\n");
    tree.compiles(&["extra.c"]);
    prints("2 1 7 a  b");

    sandbox.write_old("upper/app/value.h", "#define VALUE 3\n");
    prints("3 1 7 a  b");
    sandbox.write_old("upper/lib/part.c", "int part(void) { return 4; }\n");
    prints("3 4 7 a  b");
    sandbox.remove("upper/app").remove("upper/lib");
    prints("2 1 0 a  b");

    sandbox.remove("r/lib/spare.c");
    sandbox.edit("r/app/src/app.xcpj", "$(TEXT)", "$(TEXT)!");
    prints("2 1 0 a  b!");
    sandbox
        .run(&format!("ar t {BINARIES}/liblib.a"))
        .prints("part.c.o");

    sandbox.edit("r/app/src/app.xcpj", "subproj", "subprj");
    let failed = tree.build();
    assert_ne!(failed.says("app.xcpj:2:1").status, Some(0));
    sandbox.edit("r/app/src/app.xcpj", "subprj", "subproj");
    prints("2 1 0 a  b!");
}

#[test]
#[ignore = "needs cmake and ninja"]
fn ninja_follows_headers_patterns_the_overlay_and_project_files() {
    edits_are_followed(NINJA);
}

#[test]
#[ignore = "needs cmake and make"]
fn make_follows_headers_patterns_the_overlay_and_project_files() {
    edits_are_followed(MAKE);
}

#[test]
#[ignore = "needs cmake and ninja"]
fn a_build_tree_inside_the_root_is_not_part_of_it() {
    let sandbox = sandbox!(
        r#"
        --- app.xcpj
        $TARGET_TYPE = "Console Application" $ROOT_TO_PROJDIR = "" xcpp { "*.c" * }
        --- main.c
        #include <stdio.h>
        @def value = 1
        int main(void) { printf("%d\n", value); }
        "#
    );
    let tree = Tree::new(&sandbox, "", NINJA);
    tree.app_prints("1");
    sandbox.edit("main.c", "= 1", "= 2");
    tree.app_prints("2");
}

#[test]
#[ignore = "needs cmake and ninja"]
fn a_precompiled_header_is_used_and_followed() {
    let sandbox = sandbox!(
        r#"
        --- r/app/pch.h
        #include "inner.h"
        #pragma message "parsing the header"
        struct Box { int value = INNER; };
        --- r/app/inner.h
        #define INNER 1
        --- r/app/forced.h
        #define FORCED 2
        --- r/app/pch.cpp
        #include "pch.h"
        --- r/app/plain.c
        int plain(void) { return FORCED; }
        --- r/app/main.cpp
        #include "pch.h"
        #include <cstdio>
        extern "C" int plain();
        int main() { std::printf("%d %d %d\n", Box().value, FORCED, plain()); }
        "#
    );
    let rest = r#"+cpp { /Yu"pch.h" /FI "forced.h" } { "*.c*" "pch.cpp" : +cpp { /Yc } }"#;
    add_project(&sandbox, "app", PROGRAM, rest);
    let tree = Tree::new(&sandbox, "r/app", NINJA);
    tree.build().says("parsing the header");
    tree.app_prints("1 2 2");
    sandbox.edit("r/app/main.cpp", "FORCED", "FORCED + 1");
    tree.build()
        .says("main.cpp")
        .never_says("parsing the header");
    sandbox.edit("r/app/inner.h", "1", "5");
    tree.compiles(&["main.cpp", "pch.cpp"]);
    tree.app_prints("5 3 2");
}
