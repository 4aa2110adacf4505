//! A cache never gives what a clean build would not.

use crate::support::*;

#[test]
fn a_new_header_that_is_found_first_is_a_miss() {
    for place in ["first/sub/value.h", "app/sub/value.h", "sub/value.h"] {
        let sandbox = checkouts();
        sandbox.clean_build("one", CACHE, "42");
        sandbox.write(&format!("two/{place}"), "#define VALUE 1\n");
        sandbox.clean_build("two", CACHE, "2");
        sandbox.clean_build("one", CACHE, "42").says(ALL_CACHED);
    }
}

#[test]
fn so_is_one_that_hides_a_header_of_the_system_or_that_is_only_looked_for() {
    let sandbox = checkouts();
    sandbox.write_both("second/sub/value.h", "#include <limits.h>\n#if __has_include(\"extra.h\")\n#define VALUE 1\n#else\n#define VALUE CHAR_BIT\n#endif\n");
    sandbox.clean_build("one", CACHE, "16");
    sandbox
        .write("two/first/limits.h", "#define CHAR_BIT 9\n")
        .clean_build("two", CACHE, "18");
    sandbox
        .write("one/first/extra.h", "")
        .clean_build("one", CACHE, "2");
}

#[test]
fn each_version_of_a_header_keeps_its_result() {
    let sandbox = checkouts();
    for (value, cached) in [
        (1, "2 from a cache"),
        (2, "2 from a cache"),
        (1, ALL_CACHED),
        (2, ALL_CACHED),
    ] {
        sandbox.clean_build("one", CACHE, "42");
        sandbox.write("two/second/sub/value.h", format!("#define VALUE {value}\n"));
        sandbox
            .clean_build("two", CACHE, &(2 * value).to_string())
            .says(cached);
    }
}

#[test]
fn a_source_that_uses_the_clock_is_always_compiled() {
    let sandbox = checkouts();
    sandbox.write_both("lib/stamp.h", "#define STAMP __TIME__\n");
    sandbox.write_both(
        "lib/header.c",
        "#include \"stamp.h\"\nconst char *a = STAMP;\n",
    );
    sandbox.write_both("lib/source.c", "const char *b = __DATE__;\n");
    sandbox.add("+cpp { -DWHEN=__TIMESTAMP__ }");
    sandbox.clean_build("one", CACHE, "42");
    let compiled = sandbox.clean_build("two", CACHE, "42").compiled();
    assert_eq!(
        compiled,
        [
            "app/main.c",
            "lib/header.c",
            "lib/source.c",
            "lib/twice.c (cached)"
        ]
    );
    sandbox.xcpp("two", "explain app lib/header.c").says("was not stored: compile lib/header.c, because `source/lib/stamp.h` uses the date or the time");
}

#[test]
fn another_compiler_or_a_new_part_of_it_is_a_miss() {
    let sandbox = checkouts();
    let cc1 = sandbox.run("gcc -print-prog-name=cc1").stdout;
    let build = |variables: &str, expected: &str| {
        sandbox
            .shell(&format!(
                "cd one; rm -rf out; {variables} xcpp run app {CACHE}"
            ))
            .prints(expected)
    };
    sandbox.write("one/second/sub/value.h", "");
    let part = format!("CFLAGS=-B{}/", sandbox.path("parts"));
    let wrapper = format!(
        "CC={} PATH={}:$PATH",
        sandbox.path("cc"),
        sandbox.path("bin")
    );
    for value in 1..3 {
        sandbox.script(
            "parts/cc1",
            &format!("exec {} -DVALUE={value} \"$@\"", cc1.trim()),
        );
        build(&part, &(2 * value).to_string());
        sandbox.script(
            "bin/gcc",
            &format!("exec /usr/bin/gcc -DVALUE={value} \"$@\""),
        );
        build(&wrapper, &(2 * value).to_string());
    }
    build(&part, "4").says(ALL_CACHED);
}

#[test]
fn a_link_follows_libraries_outside_the_tree() {
    let sandbox = checkouts();
    sandbox.write_both(
        "second/sub/value.h",
        "extern int outside;\n#define VALUE outside\n",
    );
    sandbox.add(&format!(
        "+link {{ -L{0}/near -L{0}/far \"outside\" }}",
        sandbox.root()
    ));
    for (directory, value) in [("far", 1), ("far", 2), ("near", 3)] {
        sandbox.shell(&format!("mkdir -p {directory}; echo 'int outside = {value};' | gcc -xc -c - -o o.o; ar rc {directory}/liboutside.a o.o")).succeeds();
        sandbox.clean_build("one", CACHE, &(2 * value).to_string());
    }
}

#[test]
fn a_header_that_changes_during_the_compile_poisons_nothing() {
    let sandbox = checkouts();
    let (header, flag) = (sandbox.path("one/second/sub/value.h"), sandbox.path("edit"));
    sandbox.script("cc", &format!("gcc \"$@\" || exit\ncase \"$*\" in *-c*main.c*) if rm {flag} 2>/dev/null; then echo '#define VALUE 1' >{header}; fi; esac"));
    sandbox
        .write("edit", "")
        .write("two/second/sub/value.h", "#define VALUE 1\n");
    let run = |checkout| {
        sandbox.run_in(
            checkout,
            &format!("CC={} xcpp run app {CACHE}", sandbox.path("cc")),
        )
    };
    run("one").prints("42");
    run("two").prints("2");
}

#[test]
fn options_that_write_more_files_keep_a_step_out() {
    let sandbox = checkouts();
    sandbox.add("+cpp { -fstack-usage } +link { -Wl,-Map=app.map }");
    sandbox.clean_build("one", CACHE, "42");
    sandbox
        .clean_build("two", CACHE, "42")
        .says("2 from a cache");
    assert!(
        sandbox.exists("two/out/build/app.map")
            && sandbox.exists("two/out/build/Linux/Debug/app/main.c.su")
    );
    sandbox
        .xcpp("two", "explain app app")
        .says("`-fstack-usage` makes the tool write further files");
}

#[test]
fn events_always_run() {
    let sandbox = checkouts();
    sandbox.add(r#"prebuildevent { "a" "echo before" } postbuildevent { "b" "echo after >ran" }"#);
    sandbox.clean_build("one", CACHE, "42");
    sandbox
        .clean_build("two", CACHE, "42")
        .says("before")
        .says("3 from a cache");
    assert!(sandbox.exists("two/out/build/ran"));
}

/// `app/made.h` is made by the command.
fn generating(command: &str) -> xcpp_testkit::Sandbox {
    let sandbox = checkouts();
    sandbox.write_both("second/sub/value.h", "#include \"app/made.h\"\n");
    sandbox.write_both("app/made.in", "#define VALUE 21\n");
    sandbox.add(&format!(
        r#"generate {{ "made.h" from "made.in" by "{command}" }}"#
    ));
    sandbox
}

#[test]
fn a_generator_follows_the_files_and_variables_that_it_names() {
    let sandbox = generating("sh make.sh $(INPUT) ${FACTOR} >$(OUTPUT)");
    sandbox.write_both("app/make.sh", "sed \"s/21/21*$2/\" $1\n");
    let run = |factor, expected| {
        sandbox
            .shell(&format!(
                "cd two; rm -rf out; FACTOR={factor} xcpp run app {CACHE}"
            ))
            .prints(expected)
    };
    run(1, "42");
    run(1, "42").says("generate app/made.h (cached)");
    run(2, "84");
    sandbox.edit("two/app/make.sh", "21*", "5*");
    run(2, "20");
}

#[test]
fn a_generator_that_cannot_be_repeated_elsewhere_runs_again() {
    for (command, reason) in [
        (
            "cp $(INPUT) $(OUTPUT) && echo // $(pwd) >>$(OUTPUT)",
            "holds the path of another checkout",
        ),
        (
            "cp $(INPUT) $(OUTPUT) && date >/dev/null",
            "it may run `date`",
        ),
        (
            "cp $(INPUT) $(OUTPUT) && cp $(INPUT) $(OUTPUT).more",
            "made.h.more`, which it does not declare",
        ),
    ] {
        let sandbox = generating(command);
        sandbox.clean_build("one", CACHE, "42");
        sandbox
            .clean_build("two", CACHE, "42")
            .never_says("generate app/made.h (cached)");
        sandbox.xcpp("two", "explain app app/made.h").says(reason);
    }
}
