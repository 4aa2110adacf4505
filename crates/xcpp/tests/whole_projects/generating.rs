//! `generate` with a command, and generated files in the virtual tree.

use crate::in_every_way;
use crate::support::*;

const ARGUMENTS: &str = "app --root upper --root r";

in_every_way!(
    a_generated_header_hides_a_vendors_and_follows_its_inputs,
    a_depfile_names_what_else_was_read,
    each_match_gets_a_step,
    a_missing_output_is_an_error_every_time,
    a_change_of_the_generator_generates_again,
    a_generated_input_of_the_linker_is_made_first,
);

fn a_generated_header_hides_a_vendors_and_follows_its_inputs(way: Way) {
    let sandbox = app(r#"$COPY = "cat $(INPUTS) > $(OUTPUT)"
        generate
        {
            "first part.txt" from "a.in"
            "value.h" from ["first part.txt" "it's b.txt"] by "$(COPY)"
        }"#);
    sandbox.files(
        "
        --- upper/README
        --- r/app/value.h
        #define VALUE -1
        --- r/app/a.in
        #define A 1
        --- r/app/it's b.txt
        #define VALUE A + 10
        ",
    );
    way.app_prints(&sandbox, ARGUMENTS, "11");
    sandbox.edit("r/app/a.in", "1", "2");
    way.app_prints(&sandbox, ARGUMENTS, "12");
    sandbox.write_old("upper/app/it's b.txt", "#define VALUE A + 20");
    way.app_prints(&sandbox, ARGUMENTS, "22");
    sandbox.remove("upper/app");
    way.app_prints(&sandbox, ARGUMENTS, "12");
    project(&sandbox, "r/app", PROGRAM, r#"{ "main.c" }"#);
    way.app_prints(&sandbox, ARGUMENTS, "-1");
}

fn a_depfile_names_what_else_was_read(way: Way) {
    let sandbox = app(
        r#"generate { "value.h" from "value.txt" by "$(CC) -E -dM -xc -MD -MF $(DEPFILE) -MT $(OUTPUT) $(INPUT) | grep VALUE > $(OUTPUT)" }"#,
    );
    sandbox
        .write("r/app/value.txt", "#include \"more.txt\"")
        .write("r/app/more.txt", "#define VALUE 1");
    way.app_prints(&sandbox, "app --root r", "1");
    sandbox.edit("r/app/more.txt", "1", "2");
    way.app_prints(&sandbox, "app --root r", "2");
}

fn each_match_gets_a_step(way: Way) {
    let sandbox = app(
        r#"generate { "$(STEM).c" from each "*.add" by "sed 's/.*/extern int sum; __attribute__((constructor)) static void f(void) { sum += &; }/' $(INPUT) > $(OUTPUT)" }"#,
    );
    sandbox
        .write("r/app/value.h", "int sum;\n#define VALUE sum")
        .write("r/app/a.add", "1\n");
    way.app_prints(&sandbox, "app --root r", "1");
    sandbox.write_old("r/app/b.add", "10\n");
    way.app_prints(&sandbox, "app --root r", "11");
    sandbox.remove("r/app/a.add");
    way.app_prints(&sandbox, "app --root r", "10");
}

fn a_missing_output_is_an_error_every_time(way: Way) {
    let sandbox = app(
        r#"+cpp { /D "VALUE=1" } generate { ["a.c" "b.h"] from "main.c" by "touch $(OUTPUT)" }"#,
    );
    for _ in 0..2 {
        let outcome = way
            .build(&sandbox, "app --root r")
            .says("app.xcpj:2")
            .says("did not write `app/b.h`");
        assert_ne!(outcome.status, Some(0));
    }
}

fn a_change_of_the_generator_generates_again(way: Way) {
    let sandbox = app(r#"generate { "value.h" from "main.c" by "$(PROGRAM:maker) > $(OUTPUT)" }"#);
    sandbox.write("r/All.xcws", r#""All" { "app" "maker" }"#);
    project(&sandbox, "r/maker", PROGRAM, r#"{ "*.c" }"#);
    for value in ["1", "2"] {
        let text =
            format!("#include <stdio.h>\nint main(void) {{ puts(\"#define VALUE {value}\"); }}");
        sandbox.write("r/maker/maker.c", text);
        way.app_prints(&sandbox, "All.xcws --root r", value);
    }
}

fn a_generated_input_of_the_linker_is_made_first(way: Way) {
    let sandbox = app(
        r#"generate { "symbols.ld" from "symbols.txt" by "cp $(INPUT) $(OUTPUT)" }
        +link { -Wl,--just-symbols="$(VIRTUAL_TREE)/app/symbols.ld" }"#,
    );
    sandbox.write(
        "r/app/value.h",
        "int one = 1, two = 2; extern int chosen;\n#define VALUE chosen",
    );
    for (name, expected) in [("one", "1"), ("two", "2")] {
        sandbox.write("r/app/symbols.txt", format!("chosen = {name};"));
        way.app_prints(&sandbox, "app --root r", expected);
    }
}

#[test]
fn each_configuration_has_its_own_output() {
    let sandbox = app(
        r#"option("Debug") { N = "1" } option("Release") { N = "2" } generate { "value.h" from "value.in" }"#,
    );
    sandbox.write("r/app/value.in", "#define VALUE @N@");
    for configuration in ["Debug", "Release"] {
        sandbox
            .run(&format!("xcpp build app --root r -c {configuration}"))
            .succeeds();
    }
    sandbox.run("xcpp build app --root r").is_idle();
    sandbox
        .shell("cd out/export/Linux; Debug/app; Release/app")
        .prints("1\n2");
}
