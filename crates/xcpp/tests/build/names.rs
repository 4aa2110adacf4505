//! Users' names and text stay what they are, through every tool.

use crate::support::*;
use xcpp_testkit::sandbox;

with_each_builder!(
    similar_file_names_give_distinct_objects,
    awkward_names_in_one_root,
    awkward_names_in_two_roots,
    defines_reach_the_program_unchanged,
    long_commands_use_response_files,
    projects_may_have_any_name,
);

fn similar_file_names_give_distinct_objects(builder: Builder) {
    let sandbox = sandbox!();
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
    project_with_files(
        &sandbox,
        "r/lib",
        STATIC,
        "",
        r#"["*.cpp" "*.c"] * ".." { "f.cpp" }"#,
    );
    builder.of(&sandbox, "r/lib").run().succeeds();
    let objects = sandbox
        .snapshot("out/build")
        .into_keys()
        .filter(|path| path.ends_with(".o"));
    let folded: std::collections::BTreeSet<_> = objects.map(|path| path.to_lowercase()).collect();
    assert_eq!(folded.len(), 6);
    let symbols = sandbox.run(&format!("nm {BINARIES}/liblib.a")).succeeds();
    (0..6).fold(symbols, |symbols, number| {
        symbols.says(&format!("symbol{number}"))
    });
}

fn awkward_names(builder: Builder, has_upper_root: bool) {
    let mut names = vec![
        "a b", "a#b", "a$b", "a%b", "a[1]", "é", "日本", "a=b", "a,b", "a(b",
    ];
    // Ninja misreads these, and xcpp warns of that.
    names.extend(
        ["a&b", "a'b", "a;b"]
            .iter()
            .filter(|_| builder != Builder::Ninja),
    );
    let root = names.concat();
    let sandbox = sandbox!("--- upper/README\n");
    for (number, name) in names.iter().enumerate() {
        sandbox.write(&format!("{root}/app/{name}/{name}.h"), "#define VALUE 1\n");
        let source = format!("#include \"{name}.h\"\nint f{number}(void) {{ return VALUE; }}\n");
        sandbox.write(&format!("{root}/app/{name}/{name}.c"), source);
    }
    let calls: Vec<_> = (0..names.len())
        .map(|number| format!("f{number}()"))
        .collect();
    let declarations = format!("int {};", calls.join(", "));
    sandbox.write(
        &format!("{root}/app/main.c"),
        main_printing(&declarations, &calls.join(" + ")),
    );
    project(&sandbox, &format!("{root}/app"), PROGRAM, "");
    let upper = if has_upper_root { "--root upper" } else { "" };
    let arguments = format!("app {upper} --root {}", shlex::try_quote(&root).unwrap());
    let build = builder.of(&sandbox, &arguments);
    build.app_prints(&names.len().to_string());
    for name in &names {
        sandbox.edit(&format!("{root}/app/{name}/{name}.h"), "1", "2");
    }
    build.app_prints(&(2 * names.len()).to_string());
}

fn awkward_names_in_one_root(builder: Builder) {
    awkward_names(builder, false);
}

fn awkward_names_in_two_roots(builder: Builder) {
    awkward_names(builder, true);
}

fn defines_reach_the_program_unchanged(builder: Builder) {
    let sandbox = sandbox!(
        r#"
        --- r/app/main.c
        #include <stdio.h>
        #define TEXT_(x) #x
        #define TEXT(x) TEXT_(x)
        int main(void) { printf("%s|%s|%s|%s|%s\n", TEXT(X), S, TEXT(P), TEXT(T), H); }
        "#
    );
    let defines = r##"+cpp { /D "X=(a&&b<c)" /D "S=\"a;b c\"" /D "P=$5" /D "T=`id`" /D "H=\"# 100% '\\\\'\"" }"##;
    project(&sandbox, "r/app", PROGRAM, defines);
    builder
        .of(&sandbox, "r/app")
        .app_prints(r"(a&&b<c)|a;b c|$5|`id`|# 100% '\'");
}

fn long_commands_use_response_files(builder: Builder) {
    let sandbox = sandbox!("--- r/lib/one.c\nint one(void) { return 1; }");
    // Long object names and switches make long commands without many compiles.
    let deep = "d".repeat(200);
    for number in 0..8 {
        sandbox.write(
            &format!("r/lib/{deep}{number}.s"),
            ".section .note.GNU-stack\n",
        );
    }
    let many = |make: &dyn Fn(usize) -> String| Vec::from_iter((0..1000).map(make)).join(" ");
    let defines = many(&|number| format!("/D \"N{number}{}=\\\"a b\\\"\"", &deep[..40]));
    let paths = many(&|number| format!("-Wl,--defsym={deep}{number}=1"));
    project(&sandbox, "r/lib", STATIC, "");
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        &format!("subproj {{ \"lib\" }} +cpp {{ {defines} }} +link {{ {paths} }}"),
    );
    let expression = format!("one() + (int)sizeof N999{}", &deep[..40]);
    sandbox.write("r/app/main.c", main_printing("int one(void);", &expression));
    builder.of(&sandbox, "r/app").app_prints("5");
    let files = sandbox.snapshot("out/build").into_iter();
    let longest = files
        .filter(|(path, _)| path.ends_with(".rsp"))
        .map(|(_, text)| text.len())
        .max();
    assert!(longest > Some(200_000), "{longest:?}");
}

fn projects_may_have_any_name(builder: Builder) {
    let sandbox = sandbox!();
    let names = [
        "all",
        "clean",
        "Linux",
        "source",
        "with space",
        "build.ninja",
    ];
    for (number, name) in names.iter().enumerate() {
        sandbox.write(
            &format!("lower/{name}/main.c"),
            main_printing("", &number.to_string()),
        );
        project(&sandbox, &format!("lower/{name}"), PROGRAM, "");
    }
    // And three more in one directory.
    for name in ["x", "y", "z"] {
        let text = format!(
            "$TARGET_TYPE = \"{PROGRAM}\" $ROOT_TO_PROJDIR = \"all\" $PROJNAME = \"{name}\" {{ \"main.c\" }}"
        );
        sandbox.write(&format!("lower/all/{name}.xcpj"), text);
    }
    let members = format!(
        "\"{}\" \"all/x.xcpj\" \"all/y.xcpj\" \"all/z.xcpj\"",
        names.join("\" \"")
    );
    sandbox.write("upper/W.xcws", format!("\"W\" {{ {members} }}"));
    let build = builder.of(&sandbox, "W.xcws --root upper --root lower");
    build.run().succeeds().never_says("warning");
    build.is_idle();
    for (name, number) in names.into_iter().zip(0..).chain([("x", 0), ("z", 0)]) {
        sandbox
            .run(&format!("'{BINARIES}/{name}'"))
            .prints(&number.to_string());
    }
}

#[test]
fn an_archive_of_very_many_objects_uses_a_response_file() {
    let sandbox = sandbox!();
    for number in 0..1000 {
        sandbox.write(&format!("r/lib/{}{number}.s", "d".repeat(200)), "");
    }
    project(&sandbox, "r/lib", STATIC, "");
    // A real assembler would only make this slow.
    sandbox.script("bin/quick", r#"for last; do :; done; echo > "$last""#);
    sandbox.run("CC=bin/quick xcpp build r/lib").succeeds();
    let members = sandbox.run(&format!("ar t {BINARIES}/liblib.a")).succeeds();
    assert_eq!(members.stdout.lines().count(), 1000);
    assert!(
        sandbox
            .snapshot("out/build")
            .keys()
            .any(|path| path.ends_with(".rsp"))
    );
}

#[test]
fn names_that_a_format_cannot_express_are_refused() {
    let sandbox = sandbox!("--- r/app/a|b.c\nint main(void) { return 0; }");
    project(&sandbox, "r/app", PROGRAM, "");
    for (format, tool) in [("ninja", "Ninja"), ("make", "Make")] {
        let refused = sandbox.run(&format!("xcpp gen r/app -G {format}")).fails();
        refused
            .says(&format!("{tool} cannot express the name"))
            .says("a|b.c");
    }
    Builder::Direct.of(&sandbox, "r/app").app_prints("");
}

#[test]
fn names_that_ninja_misreads_get_a_warning() {
    let sandbox = sandbox!("--- r/app/main.c\nint main;\n--- r/app/a&b.h\n");
    project(&sandbox, "r/app", PROGRAM, "");
    let generated = sandbox.run("xcpp gen r/app -G ninja").succeeds();
    generated
        .says("warning: Ninja before 1.12 misreads")
        .says("a&b.h");
}
