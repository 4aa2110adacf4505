//! What is said about the things that are not built.

use crate::{Way, build, in_every_way, workspace};

in_every_way!(a_skipped_project_says_why);

const MAIN: &str = "int main(void) { return 0; }";

fn a_skipped_project_says_why(way: Way) {
    let sandbox = workspace(
        "
        --- app.mpc
        project(plain) {
          exename = plain
        }
        project(secure) {
          exename = secure
          requires += ssl
        }
        --- my.features
        ssl = 0
        ",
    );
    let outcome = build(
        sandbox.write("src/main.c", MAIN),
        way,
        "-feature_file my.features",
    );
    let outcome = outcome
        .succeeds()
        .says("`secure` is skipped: it requires `ssl`");
    outcome
        .says("app.mpc:6:3")
        .says("my.features:1:1")
        .says("-features ssl=1");
    assert!(sandbox.exists("out/export/plain") && !sandbox.exists("out/export/secure"));
}

#[test]
fn what_is_dropped_is_mentioned_once() {
    let project = |name| {
        format!(
            "project({name}) {{\n exename = {name}\n includes += $(UNSET_DIR)\n verbatim(make, local) {{\n x:\n }}\n}}\n"
        )
    };
    let sandbox = workspace("");
    sandbox
        .write("src/main.c", MAIN)
        .write("src/two.mpc", project("a") + &project("b"));
    let messages = build(&sandbox, Way::Direct, "").succeeds().stderr;
    for part in [
        "`verbatim` text is for another tool",
        "`$(UNSET_DIR)` is not set",
    ] {
        assert_eq!(messages.matches(part).count(), 1, "{messages}");
    }
    assert!(messages.contains("this holds for 2 projects"), "{messages}");
}

#[test]
fn an_empty_file_is_pointed_out() {
    let sandbox = workspace("--- all.mwc");
    build(&sandbox, Way::Direct, "").says("warning: `all.mwc` defines no project");
}

#[test]
fn a_misspelled_option_is_corrected() {
    workspace("")
        .run("xcpp build src -featurs a=1")
        .exits(2)
        .says("'--features'");
}

#[test]
fn a_missing_source_fails_only_its_own_project() {
    let sandbox = workspace(
        "
        --- two.mpc
        project(good) {
          exename = good
        }
        project(bad) {
          exename = bad
          Source_Files {
            Main.c
          }
        }
        ",
    );
    let outcome = build(sandbox.write("src/main.c", MAIN), Way::Direct, "-k").fails();
    outcome.says("it is spelled `main.c`").says("two.mpc:6");
    sandbox.run("out/export/good").succeeds();
}

#[test]
fn a_project_outside_the_given_roots_is_an_error() {
    let sandbox = workspace("--- all.mwc\nworkspace {\n ../other\n}");
    sandbox
        .write("other/app.mpc", "project {\n}")
        .write("other/main.c", MAIN);
    let outcome = build(&sandbox, Way::Direct, "--root src").fails();
    outcome
        .says("is outside the virtual tree")
        .says(&format!("--root {}", sandbox.root()));
}

/// `xcpp mwc` has to pass over each of these, as MPC does.
#[test]
fn a_build_keeps_what_mpc_overlooks() {
    let sandbox = workspace(
        r#"
        --- all.mwc
        workspace {
          part {
            cmdline += -value_project macros+=SCOPED
            ap*
          }
        }
        --- app/app.mpc
        project {
          avoids += late
          macros += GONE=a\b OTHER
          macros -= GONE=a\b OTHER
        }
        --- app/main.c
        #if !defined(SCOPED) || defined(GONE)
        #error
        #endif
        int main(void) { return 0; }
        --- my.features
        ssl = yes
        late = 0
        "#,
    );
    build(&sandbox, Way::Direct, "-feature_file my.features")
        .succeeds()
        .says("my.features:1:1");
    assert!(sandbox.exists("out/export/app/main"));
}

#[test]
fn a_project_in_another_language_never_reaches_the_compiler() {
    let sandbox = workspace(
        "
        --- app/app.mpc
        project {
        }
        --- app/app.c
        int main(void) { return 0; }
        --- other/other.mpc
        project {
        }
        --- other/P.cs
        --- other/P.java
        --- other/P.vb
        ",
    );
    for language in ["csharp", "java", "vb"] {
        let scope = format!("scope {{\ncmdline += -language {language}\nother\n}}");
        sandbox.write("src/all.mwc", format!("workspace {{\napp\n{scope}\n}}\n"));
        let warning = format!("`other` is skipped: its language is `{language}`");
        for command in ["build", "gen -G vs2022"] {
            let outcome = sandbox.run(&format!("MPC_ROOT=/none xcpp {command} src/all.mwc"));
            outcome.succeeds().says(&warning).says("other.mpc:1:1");
        }
        assert!(sandbox.exists("out/export/app/app") && !sandbox.exists("out/build/other.vcxproj"));
    }
}
