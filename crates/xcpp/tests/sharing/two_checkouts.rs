//! What one checkout has made serves another.

use crate::support::*;
use xcpp_testkit::{repository, sandbox};

#[test]
fn the_second_runs_no_compiler_and_gets_the_same_bytes() {
    let sandbox = checkouts();
    sandbox.add(r#"check { HAVE_PUTS = symbol("puts", "stdio.h") HAVE_COS = library("m", "cos") } +cpp("HAVE_PUTS") { /D "X" }"#);
    let build = |checkout| {
        sandbox
            .run_in(
                checkout,
                &format!("CC={} xcpp build app {CACHE}", sandbox.path("cc")),
            )
            .succeeds()
    };
    build("one").says("0 from a cache");
    sandbox.remove("runs");
    build("two").says(ALL_CACHED).says("link app (cached)");
    assert!(!sandbox.exists("runs"), "{}", sandbox.read("runs"));
    assert!(sandbox.snapshot("one/out/export") == sandbox.snapshot("two/out/export"));
    build("two").is_idle();
}

#[test]
fn other_roots_and_another_artefacts_folder_give_the_same_keys_and_bytes() {
    let sandbox = checkouts();
    sandbox
        .rename("two/lib/twice.c", "upper/lib/twice.c")
        .rename("two/second", "lower/second");
    sandbox.clean_build("one", CACHE, "42");
    let build = |options: &str| {
        sandbox
            .run(&format!(
                "xcpp build app --root upper --root two --root lower {options}"
            ))
            .succeeds()
    };
    build("-o elsewhere/a --cache cache").says(ALL_CACHED);
    build("-o elsewhere/b --cache empty").says(" 0 from a cache");
    let expected = sandbox.snapshot("one/out/export/Linux");
    assert!(sandbox.snapshot("elsewhere/a/export/Linux") == expected);
    assert!(sandbox.snapshot("elsewhere/b/export/Linux") == expected);
}

#[test]
fn paths_in_options_of_gcc_are_shared_but_a_macro_keeps_its_own() {
    let sandbox = checkouts();
    sandbox.write_both("system/more.h", "#define MORE 1\n");
    sandbox.write_both(
        "second/sub/value.h",
        "#include <more.h>\n#define VALUE MORE\n",
    );
    sandbox.write_both("app/all.map", "{ global: *; };\n");
    sandbox.add(r#"+cpp { -isystem "$(VIRTUAL_TREE)/system" } +link { -Wl,--version-script="$(VIRTUAL_TREE)/app/all.map" }"#);
    sandbox.clean_build("one", CACHE, "2");
    sandbox.clean_build("two", CACHE, "2").says(ALL_CACHED);
    sandbox.add(r#"+cpp { -D"DATA=\"$(VIRTUAL_TREE)/app/all.map\"" }"#);
    sandbox.write_both(
        "app/main.c",
        "int puts(const char *);\nint main(void) { puts(DATA); }\n",
    );
    for checkout in ["one", "two"] {
        sandbox.clean_build(
            checkout,
            CACHE,
            sandbox.path(&format!("{checkout}/app/all.map")).as_str(),
        );
    }
}

#[test]
fn it_is_off_unless_asked_for_by_option_variable_or_setting() {
    let sandbox = checkouts();
    sandbox.clean_build("one", "", "42").never_says("cache");
    assert!(!sandbox.exists("cache"));
    sandbox
        .run_in("one", "XCPP_CACHE=../cache xcpp build app")
        .succeeds()
        .says(" 0 from a cache");
    sandbox.write(
        "two/site.xcpp",
        "workspace = \"app/app.xcpj\" cache = \"../cache\"",
    );
    sandbox
        .run("xcpp run two/site.xcpp")
        .prints("42")
        .says(ALL_CACHED);
    sandbox.edit("two/lib/twice.c", "2 *", "3 *");
    sandbox
        .run("xcpp run two/site.xcpp")
        .prints("63")
        .says("from a cache");
    sandbox
        .run("xcpp run two/site.xcpp --cache ''")
        .prints("63")
        .never_says("cache");
}

#[test]
fn a_hit_replays_warnings_with_the_path_of_this_checkout() {
    let sandbox = checkouts();
    sandbox.write_both("lib/loud.c", "#warning look here\n");
    sandbox.clean_build("one", CACHE, "42").says("look here");
    let replayed = sandbox
        .clean_build("two", CACHE, "42")
        .says("compile lib/loud.c (cached)")
        .says("look here");
    replayed
        .says(&format!("{}:1:", sandbox.path("two/lib/loud.c")))
        .never_says("/one/");
}

#[test]
fn errors_and_the_compilation_database_name_the_real_files() {
    let sandbox = checkouts();
    sandbox.write(
        "one/lib/twice.c",
        "int thrice(int value) { return value; }\n",
    );
    let main = sandbox.path("one/app/main.c");
    sandbox
        .xcpp("one", &format!("build app {CACHE}"))
        .fails()
        .says(&format!("{main}:4: undefined reference"));
    assert!(
        sandbox
            .read("one/out/build/compile_commands.json")
            .contains(&format!("\"file\":\"{main}\""))
    );
}

#[test]
#[ignore = "needs gdb and clang"]
fn the_debugger_finds_the_sources_of_this_checkout() {
    for compiler in ["gcc", "clang"] {
        let (sandbox, options) = (checkouts(), format!("{CACHE} --compiler {compiler}"));
        sandbox.clean_build("one", &options, "42");
        sandbox.clean_build("two", &options, "42").says(ALL_CACHED);
        let (real, asking) = (
            format!("Located in {}", sandbox.path("two/lib/twice.c")),
            "gdb -nx -batch -ex 'list twice' -ex 'info source'",
        );
        sandbox
            .run_in("two", &format!("{asking} out/export/Linux/Debug/app"))
            .says(&real);
        sandbox
            .run(&format!(
                "{asking} -iex 'set substitute-path out/build two/out/build' two/out/export/Linux/Debug/app"
            ))
            .says(&real);
    }
}

#[test]
#[ignore = "needs bison and zlib"]
fn generators_and_shared_libraries_are_shared_but_tests_run() {
    let sandbox = sandbox!();
    for (checkout, cached) in [
        ("one", " 0 from a cache"),
        ("two", "generate reckon/src/numbers.inc (cached)"),
    ] {
        sandbox.copy_directory(repository().join("examples/reckon"), checkout);
        sandbox
            .xcpp(checkout, &format!("build {CACHE}"))
            .succeeds()
            .says(cached);
        let tested = sandbox
            .xcpp(checkout, &format!("test {CACHE}"))
            .succeeds()
            .says(": passed");
        assert!(
            !tested
                .stdout
                .lines()
                .any(|line| line.contains("] test ") && line.contains("cached"))
        );
    }
    assert!(
        sandbox
            .path("two/out/export/Linux/Debug/libreckon.so")
            .is_symlink()
    );
    assert!(sandbox.snapshot("one/out/export") == sandbox.snapshot("two/out/export"));
}

#[test]
#[ignore = "needs clang"]
fn the_users_of_a_precompiled_header_are_shared_and_follow_what_is_in_it() {
    for compiler in ["gcc", "clang"] {
        let (sandbox, options) = (checkouts(), format!("{CACHE} --compiler {compiler}"));
        precompile(&sandbox, "#include \"inner.h\"");
        sandbox.write_both(
            "app/inner.h",
            "static inline int inner(void) { return 1; }\n",
        );
        sandbox.write_both("app/main.c", "#include \"all.h\"\nint printf(const char *, ...);\nint main(void) { printf(\"%d\", inner()); }\n");

        sandbox.clean_build("one", &options, "1").says("precompile");
        sandbox
            .clean_build("two", &options, "1")
            .says("compile app/main.c (cached)");
        sandbox.edit("two/app/inner.h", "1", "2");
        sandbox.clean_build("two", &options, "2");
    }
}

#[test]
fn explain_says_why_a_step_missed() {
    let sandbox = checkouts();
    let explains = |subject: &str, text: &str| {
        sandbox
            .xcpp("two", &format!("build app {CACHE}"))
            .succeeds();
        sandbox
            .xcpp("two", &format!("explain app {subject}"))
            .succeeds()
            .says(text)
            .never_says("will be rebuilt:");
    };
    sandbox.clean_build("one", CACHE, "42");
    explains("app/main.c", "came from the cache: compile app/main.c");
    sandbox.edit("two/second/sub/value.h", "21", "1");
    explains(
        "app/main.c",
        "missed the cache: compile app/main.c, because `source/second/sub/value.h` is not as it was",
    );
    explains(
        "app",
        "missed the cache: link app, because `Linux/Debug/app/main.c.o` is not as it was",
    );
    sandbox.write("two/first/sub/value.h", "#define VALUE 2\n");
    explains("app/main.c", "`source/first/sub/value.h` has come or gone");
    sandbox.add("+cpp { -DMORE }");
    explains(
        "app/main.c",
        "its command has `-DMORE` where the last one stored has nothing more",
    );
    sandbox.write("two/app/new.c", "int new;\n");
    explains("app/new.c", "nothing was stored for this output");
}
