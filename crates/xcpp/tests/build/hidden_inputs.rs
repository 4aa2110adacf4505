//! Whatever a tool reads is an input, however it came to read it.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(
    linker_scripts,
    outside_archives,
    files_of_options,
    files_of_the_assembler,
    a_header_behind_a_linked_directory,
    what_a_generators_input_includes,
    the_libraries_of_a_generator,
    a_list_of_headers_that_the_user_asks_for
);

const ARGUMENTS: &str = "app --root r";

fn app(directives: &str, before: &str, expression: &str) -> Sandbox {
    let sandbox = sandbox!();
    project_with_files(
        &sandbox,
        "r/app",
        PROGRAM,
        &directives.replace('%', sandbox.root().as_str()),
        r#"["*.c" "*.s" "*.S"]"#,
    );
    sandbox.write("r/app/main.c", main_printing(before, expression));
    sandbox
}

/// The program prints whatever `set` has put into the input.
#[track_caller]
fn follows(build: &Build, set: impl Fn(&str)) {
    for value in ["1", "2"] {
        set(value);
        build.app_prints(value);
    }
}

fn linker_scripts(builder: Builder) {
    for switches in [
        r#"-T"$(VIRTUAL_TREE)/app/value.ld""#,
        r#"/LIBPATH:"%/r/app" -Wl,-T,value.ld"#,
        r#"/LIBPATH:"%/r/app" -T "%/outer script.ld""#,
    ] {
        let sandbox = app(
            &format!("+link {{ {switches} }}"),
            "extern int value;",
            "value",
        );
        sandbox.write("outer script.ld", "INCLUDE value.ld");
        follows(&builder.of(&sandbox, ARGUMENTS), |value| {
            sandbox.write(
                "r/app/value.ld",
                format!("SECTIONS {{ .own : {{ value = .; LONG({value}) }} }} INSERT AFTER .data;"),
            );
        });
    }
}

fn compile_outside(sandbox: &Sandbox, value: &str, then: &str) {
    sandbox.write(
        "out side/value.c",
        format!("int value(void) {{ return {value}; }}"),
    );
    sandbox
        .shell(&format!("cd 'out side'; gcc -fPIC -c value.c; {then}"))
        .succeeds();
}

fn with_outside_library() -> Sandbox {
    app(
        r#"+link { -L"%/first" -L"%/out side" -l value }"#,
        "int value(void);",
        "value()",
    )
}

fn outside_archives(builder: Builder) {
    for archive in [
        "rm -f libvalue.a; ar rc libvalue.a value.o",
        "test -f libvalue.a || ar rcT libvalue.a value.o",
    ] {
        let sandbox = with_outside_library();
        follows(&builder.of(&sandbox, ARGUMENTS), |value| {
            compile_outside(&sandbox, value, archive)
        });
    }
}

#[test]
fn a_library_that_would_now_be_found_first() {
    let sandbox = with_outside_library();
    let build = Builder::Direct.of(&sandbox, ARGUMENTS);
    compile_outside(&sandbox, "1", "ar rc libvalue.a value.o");
    build.app_prints("1");
    compile_outside(
        &sandbox,
        "2",
        "mkdir ../first; ar rc ../first/libvalue.a value.o",
    );

    build.app_prints("2");
}

#[test]
fn a_linker_that_cannot_list_its_files() {
    let sandbox = with_outside_library();
    sandbox.script("old-gcc", r#"case "$*" in *--dependency-file*) echo "unrecognized option '--dependency-file'" >&2; exit 1;; esac; exec gcc "$@""#);
    for value in ["1", "2"] {
        compile_outside(
            &sandbox,
            value,
            "rm -f libvalue.a; ar rc libvalue.a value.o",
        );
        sandbox
            .shell("CC=$PWD/old-gcc xcpp build app --root r")
            .succeeds()
            .never_says("unrecognized");
        sandbox.run(APP).prints(value);
    }
}

fn files_of_options(builder: Builder) {
    let sandbox = app(r#"+cpp { -specs=%/own.specs }"#, "", "V");
    follows(&builder.of(&sandbox, ARGUMENTS), |value| {
        _ = sandbox.write("own.specs", format!("*cpp:\n+ -DV={value}\n\n"))
    });
    let sandbox = app(
        r#"+link { -Wl,"@%/outer.txt" }"#,
        "int v1 = 1, v2 = 2; extern int chosen;",
        "chosen",
    );
    sandbox.write("outer.txt", format!("@{}", sandbox.path("inner.txt")));
    follows(&builder.of(&sandbox, ARGUMENTS), |value| {
        _ = sandbox.write("inner.txt", format!("--defsym=chosen=v{value}"))
    });
}

const NO_EXECUTABLE_STACK: &str = ".section .note.GNU-stack,\"\",@progbits\n";

fn files_of_the_assembler(builder: Builder) {
    assembler_follows(builder, ARGUMENTS);
}

fn assembler_follows(builder: Builder, arguments: &str) {
    let sandbox = app("", "extern char digit;", "digit - '0'");
    sandbox.write("r/app/a.S", format!("#define NAME \"digit.bin\"\n.data\n.globl digit\ndigit: .incbin NAME\n{NO_EXECUTABLE_STACK}"));
    follows(&builder.of(&sandbox, arguments), |value| {
        _ = sandbox.write("r/app/digit.bin", value)
    });
    let sandbox = app("", "extern int value;", "value");
    sandbox.write(
        "r/app/a.s",
        format!(
            ".include \"outer.inc\"\n.data\n.globl value\nvalue: .long V\n{NO_EXECUTABLE_STACK}"
        ),
    );
    sandbox.write("r/app/outer.inc", ".include \"inner.inc\"\n");
    follows(&builder.of(&sandbox, arguments), |value| {
        _ = sandbox.write("r/app/inner.inc", format!(".set V, {value}\n"))
    });
}

fn inline_assembly_follows(arguments: &str) {
    let sandbox = app(
        "",
        "#include \"embed.h\"\nEMBED(\"digit.bin\"); extern char digit;",
        "digit - '0'",
    );
    sandbox.write("r/app/embed.h", r#"#define EMBED(name) __asm__(".pushsection .data\ndigit:\n.incbin \"" name "\"\n.popsection")"#);
    follows(&Builder::Direct.of(&sandbox, arguments), |value| {
        _ = sandbox.write("r/app/digit.bin", value)
    });
}

#[test]
fn a_file_that_inline_assembly_embeds() {
    inline_assembly_follows(ARGUMENTS);
}

#[test]
#[ignore = "needs clang"]
fn files_of_clangs_assembler() {
    assembler_follows(Builder::Direct, "app --root r --compiler clang");
    inline_assembly_follows("app --root r --compiler clang");
}

fn a_header_behind_a_linked_directory(builder: Builder) {
    let sandbox = app(
        r#"+cpp { /I "$(VIRTUAL_TREE)/app/linked" }"#,
        "#include <api.h>",
        "V",
    );
    sandbox
        .write("r/vendor/include/api.h", "#include \"../config.h\"")
        .write("r/app/config.h", "");
    sandbox
        .run("ln -s ../vendor/include r/app/linked")
        .succeeds();
    follows(&builder.of(&sandbox, ARGUMENTS), |value| {
        _ = sandbox.write("r/vendor/config.h", format!("#define V {value}"))
    });
}

fn what_a_generators_input_includes(builder: Builder) {
    let sandbox = app(
        r#"generate { "v.h" from "v.idl" by "gcc -E -P -xc -I ../shared $(INPUT) -o $(OUTPUT)" }"#,
        "#include \"v.h\"",
        "v",
    );
    sandbox
        .write("r/app/v.idl", "#include <outer.idl>\nenum { v = V };")
        .write("r/shared/outer.idl", "#include \"inner.idl\"");
    follows(&builder.of(&sandbox, ARGUMENTS), |value| {
        _ = sandbox.write("r/shared/inner.idl", format!("#define V {value}"))
    });
}

fn the_libraries_of_a_generator(builder: Builder) {
    let sandbox = app(
        r#"generate { "v.h" from "main.c" by "echo '#define V' `$(PROGRAM:tool)` > $(OUTPUT)" }"#,
        "#include \"v.h\"",
        "V",
    );
    project(&sandbox, "r/tool", PROGRAM, r#"subproj { "lib" }"#);
    project(&sandbox, "r/lib", SHARED, "");
    sandbox
        .write(
            "r/tool/tool.c",
            main_printing("int value(void);", "value()"),
        )
        .write("r/All.xcws", r#""All" { "app" "tool" }"#);
    follows(&builder.of(&sandbox, "All.xcws --root r"), |value| {
        _ = sandbox.write(
            "r/lib/lib.c",
            format!("int value(void) {{ return {value}; }}"),
        )
    });
}

fn a_list_of_headers_that_the_user_asks_for(builder: Builder) {
    let sandbox = app(
        r#"+cpp { -MMD -Wp,-MD,theirs.d -isystem "%/system" }"#,
        "#include <v.h>",
        "V",
    );
    sandbox
        .run("xcpp build app --root r -n")
        .says("`-MMD` is left out");
    follows(&builder.of(&sandbox, ARGUMENTS), |value| {
        _ = sandbox.write("system/v.h", format!("#define V {value}"))
    });
}

#[test]
fn a_header_that_was_only_asked_for() {
    let sandbox = app(
        "",
        "#if __has_include(<sub/later.h>)\n#define V 2\n#else\n#define V 1\n#endif",
        "V",
    );
    let build = Builder::Direct.of(&sandbox, ARGUMENTS);
    build.app_prints("1");
    sandbox.write_old("r/app/sub/later.h", "");
    sandbox
        .run("xcpp build app --root r -n -v")
        .says("sub/later.h`, which it looked for, exists now");
    build.app_prints("2");
    sandbox.remove("r/app/sub");
    build.app_prints("1");
}

#[test]
fn a_variable_that_the_compiler_reads() {
    let sandbox = app("", "", "__DATE__[10] - '0'");
    for (seconds, digit) in [(0, "0"), (40_000_000, "1")] {
        sandbox
            .run(&format!(
                "SOURCE_DATE_EPOCH={seconds} xcpp build {ARGUMENTS}"
            ))
            .succeeds();
        sandbox.run(APP).prints(digit);
    }
}

#[test]
#[ignore = "needs ccache"]
fn a_compiler_behind_a_link_to_ccache() {
    let sandbox = app("", "", "V");
    sandbox
        .shell("mkdir links; ln -s $(command -v ccache) links/gcc")
        .succeeds();
    for value in ["1", "22"] {
        sandbox.script("real/gcc", &format!("exec /usr/bin/gcc -DV={value} \"$@\""));
        sandbox
            .shell("CCACHE_DIR=$PWD/cache PATH=$PWD/links:$PWD/real:$PATH xcpp build app --root r")
            .succeeds();
        sandbox.run(APP).prints(value);
    }
}

#[test]
fn an_event_runs_again_if_the_header_that_it_wrote_is_gone() {
    let sandbox = app(
        r#"+cpp { /I "." } prebuildevent { "write" "echo '#define V 1' > written.h" }"#,
        "#include <written.h>",
        "V",
    );
    let build = Builder::Direct.of(&sandbox, ARGUMENTS);
    build.app_prints("1");
    sandbox.remove("out/build/written.h");
    assert_eq!(build.steps(), ["prebuild app: write"]);
}

#[test]
fn a_command_that_writes_to_a_vendors_file_stops_the_build() {
    for directive in [
        r#"prebuildevent { "harm" "echo >> $(VIRTUAL_TREE)/app/data.txt" }"#,
        r#"generate { "a.h" from "main.c" by "echo >> data.txt; touch $(OUTPUT)" }"#,
    ] {
        let sandbox = app(directive, "", "1");
        sandbox
            .write("r/app/data.txt", "")
            .write("upper/README", "");
        let outcome = sandbox.run("xcpp build app --root upper --root r").fails();
        outcome.says(&format!(
            "the source `{}` was changed",
            sandbox.path("r/app/data.txt")
        ));
    }
}

#[test]
fn a_log_among_the_sources_may_grow_meanwhile() {
    let sandbox = app(
        r#"generate { "a.h" from "main.c" by "sh ../../../../../../more.sh; touch $(OUTPUT)" }"#,
        "",
        "1",
    );
    sandbox.write("r/app/notes.txt", "").write(
        "more.sh",
        format!("echo >> {}", sandbox.path("r/app/notes.txt")),
    );
    Builder::Direct.of(&sandbox, ARGUMENTS).run().succeeds();
    assert_eq!(sandbox.read("r/app/notes.txt"), "\n");
}

#[test]
fn the_files_beside_an_object_go_with_it() {
    let sandbox = app("+cpp { --coverage -gsplit-dwarf }", "", "1");
    sandbox.write("r/app/gone.c", "int gone(void) { return 0; }");
    let build = Builder::Direct.of(&sandbox, ARGUMENTS);
    build.app_prints("1");
    let files = || sandbox.shell("find out/build -name 'gone*' -o -name '*.gcda' | wc -l");
    files().prints("5");
    sandbox
        .remove("r/app/gone.c")
        .edit("r/app/main.c", ", 1)", ", 2)");
    build.run().succeeds();
    files().prints("0");
}

#[test]
#[ignore = "needs ninja and make"]
fn generated_files_refuse_to_build_in_a_copy_of_their_checkout() {
    for tool in ["ninja", "make"] {
        let sandbox = app("", "", "1");
        sandbox
            .rename("r", "first/r")
            .shell(&format!(
                "cd first; xcpp gen -G {tool} {ARGUMENTS}; {tool} -C out/build; cp -a . ../second"
            ))
            .succeeds();
        sandbox.wait_for_clock_tick();
        let outcome = sandbox
            .edit("second/r/app/main.c", ", 1)", ", 2)")
            .run(&format!("{tool} -C second/out/build"));
        assert_ne!(outcome.says("run xcpp gen again here").status, Some(0));
    }
}
