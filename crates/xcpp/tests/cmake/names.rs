//! Users' names and text stay what they are.

use crate::{BINARIES, MAKE, NINJA, PROGRAM, STATIC, Tree, add_project};
use xcpp_testkit::sandbox;

fn awkward_names_are_followed(generator: &str, more_roots: &str, names: &[&str]) {
    let sandbox = sandbox!("--- upper/README");
    let mut main = "#include <stdio.h>\nint main(void) { int sum = 0;\n".to_owned();
    for (number, name) in names.iter().enumerate() {
        sandbox.write(&format!("r/app/{name}/{name}.h"), "#define VALUE 1\n");
        let source = format!("#include \"{name}.h\"\nint f{number}(void) {{ return VALUE; }}\n");
        sandbox.write(&format!("r/app/{name}/{name}.c"), source);
        main += &format!("int f{number}(void); sum += f{number}();\n");
    }
    sandbox.write("r/app/main.c", main + "printf(\"%d\\n\", sum); }\n");
    add_project(&sandbox, "app", PROGRAM, "");
    let root = "r #$&';%[é日本";
    sandbox.rename("r", root);
    let tree = Tree::new(
        &sandbox,
        &format!("app {more_roots} --root \"{root}\""),
        generator,
    );
    tree.app_prints(&names.len().to_string());
    for name in names {
        sandbox.edit(&format!("{root}/app/{name}/{name}.h"), "1", "2");
    }
    tree.app_prints(&(2 * names.len()).to_string());
}

#[test]
#[ignore = "needs cmake, ninja and make"]
fn awkward_names_build_and_are_followed() {
    let names = [
        "a b", "a#b", "a$b", "a%b", "a[b", "é日本", "a&b", "a'b", "a;b",
    ];
    for more_roots in ["", "--root upper"] {
        awkward_names_are_followed(NINJA, more_roots, &names[..6]);
    }
    awkward_names_are_followed(MAKE, "", &names[..8]);
}

#[test]
fn a_name_that_build_tools_misread_gets_a_warning() {
    let sandbox = sandbox!("--- r/app/main.c\n--- r/app/a;b.h");
    add_project(&sandbox, "app", PROGRAM, "");
    sandbox
        .run("xcpp gen r/app -G cmake")
        .succeeds()
        .says("warning")
        .says("a;b.h");
}

#[test]
#[ignore = "needs cmake, ninja and make"]
fn defines_and_switches_of_single_files_reach_the_program() {
    for generator in [NINJA, MAKE] {
        let sandbox = sandbox!(
            r#"
            --- r/app/main.c
            #include <stdio.h>
            #define TEXT_(...) #__VA_ARGS__
            #define TEXT(x) TEXT_(x)
            int other(void);
            int main(void) { printf("%s|%s|%s|%s|%s|%s|%d|%d\n", TEXT(X), S, TEXT(P), TEXT(T), H, G, F(1), other()); }
            --- r/app/other.c
            #ifndef X
            int other(void) { return OWN; }
            #endif
            --- r/app/broken.c
            not C
            "#
        );
        let rest = r##"
            +cpp { /D "X=(a&&b<c)" /D "S=\"a;b c\"" /D "P=$5" /D "T=`id`" /D "H=\"# 100% '\"" /D "F(x)=x+1" }
            +cpp("Debug") { /D "G=\"$<a,b>;${c}@d@\"" }
            { "*.c" "broken.c" : exclude "other.c" : -cpp { /D "X" }, +cpp { /D "OWN=7" } }"##;
        add_project(&sandbox, "app", PROGRAM, rest);
        Tree::new(&sandbox, "r/app", generator)
            .app_prints("(a&&b<c)|a;b c|$5|`id`|# 100% '|$<a,b>;${c}@d@|2|7");
    }
}

#[test]
fn a_value_that_breaks_a_list_is_refused() {
    let sandbox = sandbox!("--- r/app/main.c");
    add_project(&sandbox, "app", PROGRAM, r#"+cpp { /D "OPEN=[" }"#);
    let refused = sandbox.run("xcpp gen r/app -G cmake").fails();
    refused
        .says("CMake cannot pass `OPEN=[` to a tool")
        .says("app.xcpj:2:8");
}

#[test]
#[ignore = "needs cmake and ninja"]
fn projects_and_sources_may_have_any_name() {
    let sandbox = sandbox!("--- r/all/main.c\n#include <stdio.h>\nint main(void) { puts(NAME); }");
    let names = [
        "all",
        "clean",
        "all_",
        "test",
        "debug",
        "with space",
        "Linux",
    ];
    for name in names {
        let header = format!(
            "$TARGET_TYPE = \"{PROGRAM}\" $ROOT_TO_PROJDIR = \"all\" $PROJNAME = \"{name}\""
        );
        sandbox.write(
            &format!("r/all/{name}.xcpj"),
            header + r#" +cpp { /D "NAME=\"$(PROJNAME)\"" } { "main.c" }"#,
        );
    }
    let files = [
        "lib/a/f.cpp",
        "lib/b/f.cpp",
        "lib/f1.cpp",
        "lib/f.c",
        "f.cpp",
        "lib/c/F.cpp",
    ];
    for (number, file) in files.iter().enumerate() {
        sandbox.write(&format!("r/{file}"), format!("int symbol{number} = 1;\n"));
    }
    add_project(
        &sandbox,
        "lib",
        STATIC,
        r#"{ ["*.cpp" "*.c"] * ".." { "f.cpp" } }"#,
    );
    let members = names.map(|name| format!("\"all/{name}.xcpj\"")).join(" ");
    sandbox.write("r/W.xcws", format!("\"W\" {{ {members} \"lib\" }}"));
    let tree = Tree::new(&sandbox, "W.xcws --root r", NINJA);
    tree.build().succeeds();
    tree.is_idle();
    for name in names {
        sandbox.run(&format!("'{BINARIES}/{name}'")).prints(name);
    }
    let symbols = sandbox.run(&format!("nm {BINARIES}/liblib.a")).succeeds();
    assert_eq!(symbols.stdout.matches(" D symbol").count(), 6);
    sandbox
        .shell("find b/CMakeFiles/lib.dir -name '*.o' | tr A-Z a-z | sort -u | wc -l")
        .prints("6");
}
