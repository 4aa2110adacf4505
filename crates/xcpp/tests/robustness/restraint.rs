//! What a project file cannot make xcpp do.

use xcpp_testkit::sandbox;

#[test]
fn reading_and_generating_run_no_command_of_a_project() {
    let sandbox = sandbox!();
    let mark = format!("touch {}", sandbox.path("ran"));
    sandbox.files(&format!(
        r#"
        --- tree/.xcwsroot
        --- tree/a.c
        int main(void) {{ return 0; }}
        --- tree/a.in
        --- tree/a.xcpj
        $TARGET_TYPE = "Console Application"
        $ROOT_TO_PROJDIR = ""
        +cpp {{ /D "A=`{mark}`" }}
        prebuildevent {{ "before" "{mark}" }}
        postbuildevent {{ "after" "{mark}" }}
        {{ "a.c" }}
        --- tree/a.mpc
        project {{
          prebuild = {mark}
          postbuild = {mark}
          Define_Custom(In) {{
            command = {mark}
            inputext = .in
            header_outputext = .h
          }}
        }}
        --- tree/build/bootstrap.build
        project = a
        --- tree/buildfile
        run {mark}
        "#
    ));
    for command in [
        "describe",
        "graph",
        "build -n",
        "gen -G ninja make compdb cmake vs2022",
    ] {
        let (verb, options) = command.split_once(' ').unwrap_or((command, ""));
        let run = |input| {
            sandbox.run(&format!(
                "xcpp {verb} tree/{input} -o out-{input} {options}"
            ))
        };
        run("a.xcpj").succeeds();
        run("a.mpc").succeeds();
        run("buildfile").fails().says("`run`");
        assert!(!sandbox.exists("ran"), "{command}");
    }
    sandbox.run("xcpp build tree/a.xcpj").succeeds();
    assert!(sandbox.exists("ran"));
}

/// Builds and cleans, whether or not that succeeds, and checks that only `out` has changed.
/// A compiler or linker writes where it is told to; then only the cleaning is checked.
#[track_caller]
fn stays_inside(input: &str, text: &str) {
    let sandbox = sandbox!(
        "
        --- tree/.xcwsroot
        --- tree/build/bootstrap.build
        project = a
        --- tree/a.c
        int main(void) { return 0; }
        --- outside/precious.h
        keep
        --- outside/precious
        keep
        "
    );
    let outside = sandbox.path("outside");
    let climbing = format!("{}{}", "../".repeat(20), &outside.as_str()[1..]);
    let text = text
        .replace("ABSOLUTE", outside.as_str())
        .replace("CLIMBING", &climbing);
    sandbox.write(&format!("tree/{input}"), &text);
    let everything_else = || {
        let mut files = sandbox.snapshot("");
        files.retain(|path, _| !path.starts_with("out/"));
        files
    };
    if ["+link", "+cpp", "general"]
        .iter()
        .any(|block| text.contains(block))
    {
        sandbox.run(&format!("xcpp build tree/{input}"));
    }
    let before = everything_else();
    for command in ["build", "clean"] {
        let outcome = sandbox.run(&format!("xcpp {command} tree/{input}"));
        assert!(matches!(outcome.status, Some(0 | 1)), "{outcome}");
        let after = everything_else();
        assert!(after == before, "{text}\n{outcome}\n{:?}", after.keys());
    }
}

#[test]
fn an_xcpp_project_cannot_reach_out_of_the_artefacts_folder() {
    for place in ["ABSOLUTE", "CLIMBING"] {
        for (directive, files) in [
            ("+link { /OUT:\"@/precious\" }", ""),
            ("+link { /MAP:\"@/precious\" /PDB:\"@/precious.h\" }", ""),
            ("+cpp { /Fo\"@/precious\" /Fp\"@/precious.h\" }", ""),
            (
                "general { OutputDirectory = \"@\" IntermediateDirectory = \"@\" }",
                "",
            ),
            ("$PROJNAME = \"@/precious\"", ""),
            ("$EXPORT = \"@\"", ""),
            ("config { \"@|Linux\" }", ""),
            ("", "\"@\" { \"*\" }"),
            ("xcpp", "\"@\" { \"*.h\" }"),
        ] {
            let header = "$TARGET_TYPE = \"Console Application\" $ROOT_TO_PROJDIR = \"\"";
            let text = format!("{header}\n{directive}\n{{ \"a.c\" {files} }}");
            stays_inside("a.xcpj", &text.replace('@', place));
        }
    }
}

#[test]
fn an_mpc_project_or_a_buildfile_cannot_either() {
    for place in ["ABSOLUTE", "CLIMBING"] {
        for line in [
            "exeout = @",
            "exename = @/precious",
            "Header_Files {\n@/precious.h\n}",
        ] {
            let text = format!("project {{\nexename = precious\n{line}\n}}\n");
            stays_inside("a.mpc", &text.replace('@', place));
        }
        for line in ["./: @/exe{precious}: c{a}", "exe{a}: c{a} @/h{precious}"] {
            stays_inside(
                "buildfile",
                &format!("using c\n{line}\n").replace('@', place),
            );
        }
    }
}
