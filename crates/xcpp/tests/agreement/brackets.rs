//! Link items whose position, repeat or bracket decides what the program is.

use crate::ways::*;
use xcpp_testkit::Sandbox;

const REGISTERS: &str = "#include <stdio.h>
int registered = 1;
__attribute__((constructor)) static void start(void) { puts(\"registered\"); }
";

fn with_answer(library: &str) -> Sandbox {
    let sandbox = printing_answer();
    sandbox.write(
        &format!("r/{library}/answer.c"),
        "int answer(void) { return 42; }\n",
    );
    sandbox
}

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn a_second_mention_does_not_take_a_library_out_of_its_bracket() {
    let sandbox = with_answer("low");
    outside_archive(&sandbox, "reg", &[REGISTERS.into()]);
    let path = r#"/LIBPATH:"$(VIRTUAL_TREE)/outside""#;
    project(
        &sandbox,
        "low",
        STATIC,
        &format!(r#"+link {{ {path} "reg" }}"#),
    );
    let whole = r#"-Wl,--whole-archive "reg" -Wl,--no-whole-archive"#;
    project(
        &sandbox,
        "high",
        STATIC,
        &format!(r#"subproj {{ "low" }} +link {{ {path} {whole} }}"#),
    );
    program_using(&sandbox, &["high"], "");
    every_way_prints(&sandbox, &["high"], "registered\n42");
}

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn an_archive_is_linked_whole_once_however_many_paths_lead_to_it() {
    let sandbox = with_answer("low");
    outside_archive(&sandbox, "reg", &[REGISTERS.into()]);
    project(
        &sandbox,
        "low",
        STATIC,
        r#"+link { /LIBPATH:"$(VIRTUAL_TREE)/outside" /WHOLEARCHIVE:"reg.lib" }"#,
    );
    for side in ["left", "right"] {
        project(&sandbox, side, STATIC, r#"subproj { "low" }"#);
    }
    program_using(&sandbox, &["left", "right"], "");
    every_way_prints(&sandbox, &["left", "right"], "registered\n42");
}

#[test]
#[ignore = "needs ninja, make, cmake and pkg-config"]
fn a_library_can_ask_to_be_linked_whole() {
    let sandbox = with_answer("plugins");
    sandbox.write("r/plugins/unused.c", REGISTERS);
    project(
        &sandbox,
        "plugins",
        STATIC,
        r#"+publiclink { /WHOLEARCHIVE:"plugins.lib" }"#,
    );
    program_using(&sandbox, &["plugins"], "");
    every_way_prints(&sandbox, &["plugins"], "registered\n42");
}

#[test]
fn wholearchive_takes_a_project_by_any_spelling() {
    for switch in [
        "/WHOLEARCHIVE",
        r#"/WHOLEARCHIVE:"plugins.lib""#,
        r#"/WHOLEARCHIVE:"plugins""#,
        r#"-Wl,--whole-archive "$(OutDir)/libplugins.a" -Wl,--no-whole-archive"#,
    ] {
        let sandbox = with_answer("plugins");
        sandbox.write("r/plugins/unused.c", REGISTERS);
        project(&sandbox, "plugins", STATIC, "");
        program_using(&sandbox, &["plugins"], &format!("+link {{ {switch} }}"));
        Way::Direct.run(&sandbox, &[]).prints("registered\n42");
    }
}

#[test]
#[ignore = "needs ninja, make and cmake"]
fn the_library_just_built_comes_before_the_users_run_path() {
    let sandbox = with_answer("core");
    sandbox.write("old.c", "int answer(void) { return 1; }\n");
    sandbox
        .shell("mkdir prefix; cc -shared -fPIC old.c -o prefix/libcore.so")
        .succeeds();
    project(&sandbox, "core", SHARED, "");
    let option = format!("-Wl,-rpath,{}", sandbox.path("prefix"));
    program_using(&sandbox, &["core"], &format!("+link {{ \"{option}\" }}"));
    for way in [Way::Direct, Way::Ninja, Way::Make, Way::Cmake] {
        way.run(&sandbox, &[]).prints("42");
    }
    program_using(&sandbox, &["core"], "");
    sandbox
        .run(&format!("LDFLAGS={option} xcpp run All.xcws --root r"))
        .prints("42");
}

#[test]
fn a_prefix_map_covers_the_merged_tree() {
    let sandbox = printing_answer();
    sandbox.write(
        "r/app/answer.c",
        "#include <stdio.h>\nint answer(void) { puts(__FILE__); return 42; }\n",
    );
    sandbox.write("upper/README", "");
    program_using(&sandbox, &[], "");
    let script = "for copy in one other; do
        mkdir $copy; cp -r upper r $copy; cd $copy
        CFLAGS=-ffile-prefix-map=$PWD=. xcpp build app --root upper --root r
        cd ..
    done
    cmp one/out/export/Linux/Debug/app other/out/export/Linux/Debug/app";
    sandbox.shell(script).succeeds();
    sandbox
        .run("one/out/export/Linux/Debug/app")
        .prints("./r/app/answer.c\n42");
}
