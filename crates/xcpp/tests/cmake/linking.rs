//! Libraries, built and prebuilt.

use crate::{MAKE, NINJA, PROGRAM, SHARED, STATIC, Tree, add_project};
use xcpp_testkit::sandbox;

#[test]
#[ignore = "needs cmake and ninja"]
fn static_libraries_link_in_chains_in_circles_and_in_long_commands() {
    let sandbox = sandbox!(
        r#"
        --- r/a/a.c
        #include <math.h>
        int a(double x) { return (int)cbrt(x); }
        --- r/b/b.c
        int a(double); int b(void) { return a(27); }
        --- r/c/c.c
        int b(void); int c(void) { return b(); }
        --- r/ping/first.c
        int pong(void); int ping(void) { return pong(); }
        --- r/ping/last.c
        int last(void) { return 4; }
        --- r/pong/pong.c
        int last(void); int pong(void) { return last(); }
        --- r/app/main.c
        #include <stdio.h>
        int c(void), ping(void);
        int main(void) { printf("%d %d\n", c(), ping()); }
        "#
    );
    add_project(&sandbox, "a", STATIC, r#"+link { "m" }"#);
    add_project(&sandbox, "b", STATIC, r#"subproj { "a" }"#);
    add_project(&sandbox, "c", STATIC, r#"subproj { "b" }"#);
    add_project(&sandbox, "ping", STATIC, "");
    add_project(&sandbox, "pong", STATIC, "");
    let long = (0..1000).map(|number| format!("-Wl,-L/{}{number} ", "d".repeat(200)));
    let rest = format!(
        r#"subproj {{ "c" "ping" "pong" }} +link {{ {} }} "#,
        String::from_iter(long)
    );
    add_project(&sandbox, "app", PROGRAM, &rest);
    Tree::new(&sandbox, "r/app", NINJA).app_prints("3 4");
    sandbox.run("ninja -C b -t commands app").says("app.rsp");
}

#[test]
#[ignore = "needs cmake and make"]
fn a_release_is_linked_and_a_configuration_that_it_lacks_is_refused() {
    let sandbox = sandbox!(
        r#"
        --- r/base/src/base.cpp
        #include <string>
        extern "C" int base() { return std::stoi("5"); }
        --- r/core/core.h
        int core(void), base(void);
        --- r/core/src/core.c
        int core(void) { return 6; }
        "#
    );
    add_project(&sandbox, "base", STATIC, "");
    add_project(&sandbox, "core", SHARED, r#"subproj { "base" }"#);
    sandbox.run("xcpp build r/core -o first").succeeds();
    sandbox
        .rename("first/export", "release")
        .remove("first")
        .remove("r");
    sandbox.write("r/app/main.c", "#include <stdio.h>\n#include \"core/core.h\"\nint main(void) { printf(\"%d\\n\", core() + base()); }");
    add_project(&sandbox, "app", PROGRAM, r#"subproj { "core" }"#);
    let tree = Tree::new(&sandbox, "app --root r --root release", MAKE);
    tree.compiles(&["main.c"]);
    tree.app_prints("11");
    let refused = sandbox.run("cmake b -DCMAKE_BUILD_TYPE=Release").fails();
    refused.says("the release of `base` has no binary for `Release|Linux`");
}
