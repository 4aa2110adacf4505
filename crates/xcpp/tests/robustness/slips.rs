//! What word processors, Windows habits and old archives do to a project.

use xcpp_testkit::{Sandbox, sandbox};

/// The same program in each language.
fn programs() -> Sandbox {
    sandbox!(
        r#"
        --- .xcwsroot
        --- local.xcpp
        workspace = "all.xcws"
        virtualTree = { "." }
        --- all.xcws
        "All" { "apps/app" }
        --- apps/base.xcpjh
        +cpp { /D "A" }
        --- apps/app/app.xcpj
        $TARGET_TYPE = "Console Application"
        $ROOT_TO_PROJDIR = "apps/app"
        @import "apps/base.xcpjh"
        { "../app/src" { "main.c" "*.c" } }
        --- all.mwc
        workspace {
          apps/app
        }
        --- apps/base.mpb
        project {
          macros += A
        }
        --- apps/app/app.mpc
        project(app) : ../base {
          exename = app
          Source_Files {
            src/main.c
            src/*.c
          }
        }
        --- build/bootstrap.build
        project = all
        --- build/root.build
        using c
        --- buildfile
        ./: apps/app/
        --- apps/app/buildfile
        c.poptions += "-DA"
        exe{app}: src/c{main} src/c{*}
        --- apps/app/src/main.c
        int main(void) { return 0; }
        "#
    )
}

/// Each row is the input, the file to change, the right text and the wrong one.
#[track_caller]
fn each_is_named(cause: &str, rows: &[[&str; 4]]) {
    let mut unexplained = String::new();
    for [input, file, right, wrong] in rows {
        let sandbox = programs();
        sandbox.edit(file, right, wrong);
        let outcome = sandbox.run(&format!("xcpp build -n {input}"));
        if !outcome.contains(cause) || !outcome.contains(&format!("{file}:")) {
            unexplained += &format!("{wrong} in {file}:\n{}{}\n", outcome.stdout, outcome.stderr);
        }
    }
    assert!(
        unexplained.is_empty(),
        "no word of {cause} for\n{unexplained}"
    );
}

#[test]
fn curly_quotes() {
    each_is_named(
        "curly quote",
        &[
            ["local.xcpp", "local.xcpp", "\"all.xcws\"", "“all.xcws”"],
            ["all.xcws", "all.xcws", "\"All\"", "“All”"],
            ["all.xcws", "apps/base.xcpjh", "\"A\"", "“A”"],
            ["all.xcws", "apps/app/app.xcpj", "\"main.c\"", "“main.c”"],
            ["all.xcws", "apps/app/app.xcpj", "\"main.c\"", "\"main.c”"],
            [
                "all.xcws",
                "apps/app/app.xcpj",
                "\"apps/base.xcpjh\"",
                "‘apps/base.xcpjh’",
            ],
            ["all.mwc", "all.mwc", "apps/app", "“apps/app”"],
            ["all.mwc", "apps/app/app.mpc", "src/main.c", "“src/main.c”"],
            ["all.mwc", "apps/app/app.mpc", "../base", "“../base”"],
            ["buildfile", "apps/app/buildfile", "\"-DA\"", "“-DA”"],
            ["buildfile", "apps/app/buildfile", "{main}", "{‘main’}"],
        ],
    );
}

#[test]
fn backslashes() {
    each_is_named(
        "backslash",
        &[
            ["local.xcpp", "local.xcpp", "all.xcws", r"apps\all.xcws"],
            ["all.xcws", "all.xcws", "apps/app", r"apps\app"],
            [
                "all.xcws",
                "apps/app/app.xcpj",
                "\"apps/app\"",
                r#""apps\app""#,
            ],
            ["all.xcws", "apps/app/app.xcpj", "apps/base", r"apps\base"],
            ["all.xcws", "apps/app/app.xcpj", "app/src", r"app\src"],
            ["buildfile", "buildfile", "apps/app/", r"apps\app/"],
            [
                "buildfile",
                "apps/app/buildfile",
                "src/c{main}",
                r"c{src\main}",
            ],
        ],
    );
}

#[test]
fn mpc_takes_a_backslash_for_a_slash() {
    let sandbox = programs();
    let clean = sandbox.run("xcpp describe all.mwc").succeeds().stdout;
    for file in ["all.mwc", "apps/app/app.mpc"] {
        sandbox.edit(file, "/", "\\");
    }
    sandbox.run("xcpp describe all.mwc").prints(&clean);
}

#[test]
fn letter_case() {
    each_is_named(
        "letter case matters",
        &[
            ["local.xcpp", "local.xcpp", "all.xcws", "All.xcws"],
            ["all.xcws", "all.xcws", "apps/app", "Apps/App"],
            ["all.xcws", "apps/app/app.xcpj", "apps/base", "apps/Base"],
            ["all.xcws", "apps/app/app.xcpj", "app/src", "app/Src"],
            ["all.xcws", "apps/app/app.xcpj", "main.c", "Main.c"],
            ["all.mwc", "all.mwc", "apps/app", "Apps/app"],
            ["all.mwc", "apps/app/app.mpc", "main.c", "Main.c"],
            ["all.mwc", "apps/app/app.mpc", "../base", "../Base"],
            ["buildfile", "buildfile", "apps/app", "Apps/app"],
            ["buildfile", "apps/app/buildfile", "{main}", "{Main}"],
        ],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_neighbour_whose_name_is_not_utf8_stops_no_build() {
    let sandbox = programs();
    let script = r#"name=$(printf 'caf\351')
        mkdir "$name" "apps/app/src/$name"
        touch "$name.txt" "apps/app/$name.h" "apps/app/src/$name.txt""#;
    sandbox.shell(script).succeeds();
    sandbox.write("upper/unused.txt", "");
    for input in ["all.xcws", "all.mwc", "buildfile"] {
        let command = format!("xcpp build {input} --root upper --root . -o out-{input}");
        assert_eq!(sandbox.run(&command).compiled(), ["apps/app/src/main.c"]);
        sandbox.run(&command).is_idle();
    }
}
