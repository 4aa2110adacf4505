//! The command line: finding the input, and the smaller commands.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

fn patched_program() -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- lower/app/src/main.c
        #include "value.h"
        #include <stdio.h>
        int main(int count, char **words) { puts(words[count - 1]); return VALUE; }
        --- lower/app/src/value.h
        #define VALUE 0
        --- upper/app/src/value.h
        #define VALUE 7
        --- lower/lib/lib.c
        int lib;
        "#
    );
    project(&sandbox, "lower/lib", STATIC, "");
    let files = r#""src" { "*.h"
        "*.c" : -cpp { /W3 }, +cpp { /O1 } }"#;
    project_with_files(
        &sandbox,
        "lower/app",
        PROGRAM,
        "subproj { \"lib\" }\n+cpp { /D \"A\" }",
        files,
    );
    sandbox
}

#[test]
fn the_input_may_be_physical_logical_or_left_out() {
    let sandbox = patched_program();
    sandbox.write("lower/ws/All.xcws", r#""All" { "app" }"#);
    let workspace = |directory: &str, words: &str| {
        let described = sandbox
            .run_in(directory, &format!("xcpp describe --json {words}"))
            .json();
        assert_eq!(
            described["roots"].as_array().unwrap().last().unwrap(),
            sandbox.path("lower").as_str()
        );
        described["workspace"].as_str().unwrap().to_owned()
    };
    assert_eq!(workspace("lower/app", ""), "app");
    assert_eq!(workspace("lower/app/src", ""), "app");
    assert_eq!(workspace("lower/ws", ""), "All");
    assert_eq!(workspace(".", "lower/app/src/app.xcpj"), "app");
    assert_eq!(
        workspace(".", "ws/All.xcws --root upper --root lower"),
        "All"
    );
    assert_eq!(workspace(".", "lower/ws --root upper --root lower"), "All");
    sandbox.write("lower/.xcwsroot", "");
    assert_eq!(workspace("lower/lib", "ws/All.xcws"), "All");
}

#[test]
fn an_unclear_input_is_an_error_and_a_wrong_command_line_is_status_two() {
    let sandbox = sandbox!("--- two/a.xcws\n--- two/b.xcws\n--- elsewhere/README\n");
    sandbox
        .run("xcpp build two")
        .fails()
        .says("several inputs: a.xcws, b.xcws");
    sandbox
        .run("xcpp build")
        .fails()
        .says("holds nothing to build")
        .says("xcpp init");
    sandbox
        .run("xcpp build two/c.xcws")
        .fails()
        .says("did you mean");
    sandbox
        .run("xcpp build two/a.xcws --root elsewhere")
        .fails()
        .says("is in none of the roots");
    sandbox
        .run("xcpp build --root nowhere")
        .fails()
        .says("cannot find the root directory");
    assert!(!sandbox.exists("out"));
    for words in [
        "",
        "biuld",
        "build -j0",
        "build -D X",
        "build --compiler gnu",
        "gen two/a.xcws",
        "gen -G ninjaa",
    ] {
        sandbox.run(&format!("xcpp {words}")).exits(2);
    }
}

#[test]
fn the_configuration_must_exist_and_suit_the_compiler() {
    let sandbox = patched_program();
    sandbox
        .run("xcpp build lower/app -c Relase")
        .fails()
        .says("did you mean `Release`?");
    sandbox
        .run("xcpp build lower/app -c 'Debug|x64'")
        .fails()
        .says("gcc cannot build `Debug|x64`")
        .says("mingw");
    let described = sandbox
        .run("xcpp describe lower/app --json -c 'Release|x64'")
        .json();
    assert_eq!(
        described["projects"][1]["output"],
        sandbox.path("out/export/x64/Release/app.exe").as_str()
    );
}

#[test]
fn run_passes_on_arguments_output_and_status() {
    let sandbox = patched_program();
    let ran = sandbox
        .run(&format!("xcpp run {TWO_ROOTS} -t app -- -x 'two words'"))
        .exits(7);
    assert_eq!(ran.says("link app").stdout, "two words\n");
    sandbox.run("xcpp run lower/app -- alone").prints("alone");
    sandbox
        .run("xcpp run lower/app -t lib")
        .fails()
        .says("`lib` is not a program");
}

#[test]
fn clean_removes_only_what_xcpp_wrote() {
    let sandbox = patched_program();
    let sources = (sandbox.snapshot("lower"), sandbox.snapshot("upper"));
    let fill = || {
        for command in ["build", "build -c Release", "gen -G ninja make vs2022"] {
            sandbox
                .run(&format!("xcpp {command} {TWO_ROOTS}"))
                .succeeds();
        }
    };
    fill();
    sandbox.run("xcpp clean").succeeds();
    assert!(
        !sandbox.exists("out"),
        "{:?}",
        sandbox.snapshot("out").keys()
    );
    fill();
    let mine = ["build/notes.txt", "export/Linux/Debug/data.txt", "todo.txt"];
    mine.iter()
        .for_each(|path| _ = sandbox.write(&format!("out/{path}"), ""));
    sandbox.run("xcpp clean").succeeds();
    assert_eq!(
        Vec::from_iter(
            sandbox
                .snapshot("out")
                .keys()
                .filter(|path| !path.starts_with('.'))
        ),
        mine
    );
    sandbox
        .run("xcpp clean -o lower")
        .succeeds()
        .says("nothing to clean");
    assert_eq!(
        (sandbox.snapshot("lower"), sandbox.snapshot("upper")),
        sources
    );
}

#[test]
fn no_project_file_makes_clean_or_an_export_reach_outside() {
    let sandbox = patched_program();
    project(
        &sandbox,
        "lower/lib",
        STATIC,
        r#"+link { /OUT:"../../outside/lib.lib" }"#,
    );
    sandbox.run("xcpp build lower/app").succeeds();
    sandbox.run("xcpp clean").succeeds();
    assert!(sandbox.exists("outside/liblib.a"));
    for directives in [
        r#"config { "../../..|Linux" }"#,
        r#"$PROJNAME = "../../../x""#,
    ] {
        project(&sandbox, "lower/lib", STATIC, directives);
        sandbox.run("xcpp build lower/lib").fails().says("cannot");
    }
}

#[test]
fn an_artefacts_folder_that_holds_other_files_is_not_taken_over() {
    let sandbox = patched_program();
    sandbox
        .write("busy/.gitignore", "mine\n")
        .write("taken/build/bootstrap.build", "");
    sandbox.run("xcpp build lower/app -o busy").succeeds();
    sandbox.run("xcpp clean -o busy").succeeds();
    assert_eq!(
        Vec::from_iter(sandbox.snapshot("busy")),
        [(".gitignore".to_owned(), b"mine\n".to_vec())]
    );
    sandbox
        .run("xcpp build lower/app -o taken")
        .fails()
        .says("holds files that xcpp did not write");
}

#[test]
fn explain_tells_the_root_the_pattern_the_switches_and_the_reason() {
    let sandbox = patched_program();
    let explain = |subject: &str| {
        sandbox
            .run(&format!("xcpp explain {TWO_ROOTS} {subject}"))
            .succeeds()
    };
    let project = sandbox.path("lower/app/src/app.xcpj");
    explain("app/src/value.h")
        .says(&format!(
            "comes from {} (root 1)",
            sandbox.path("upper/app/src/value.h")
        ))
        .says(&format!(
            "hides {} (root 2)",
            sandbox.path("lower/app/src/value.h")
        ));
    let source =
        explain("lower/app/src/main.c").says(&format!("added by \"*.c\" at {project}:6:9"));
    let line_of = |start: &str| {
        source
            .stdout
            .lines()
            .find(|line| line.trim().starts_with(start))
            .unwrap()
    };
    assert!(line_of("/D\"A\"").ends_with(&format!("added at {project}:4:8")));
    assert!(line_of("not /W3").ends_with(&format!("removed at {project}:6:24")));
    assert!(line_of("not /Od").ends_with(&format!("removed by /O1 at {project}:6:38")));
    source.says("because it has not been built yet");
    sandbox.run(&format!("xcpp build {TWO_ROOTS}")).succeeds();
    explain("app/src/main.c").says("up to date");
    sandbox.edit("upper/app/src/value.h", "7", "8");
    for subject in ["app/src/main.c", "app/src/value.h"] {
        explain(subject)
            .says("will be rebuilt: compile app/src/main.c, because")
            .says("value.h` changed");
    }
    explain("app")
        .says("depends on lib")
        .says("linker switches");
}

#[test]
fn the_graph_is_printed_for_graphviz_and_mermaid() {
    let sandbox = patched_program();
    project(&sandbox, "lower/docs", UTILITY, "");
    sandbox.write("lower/W.xcws", r#""W" { "docs" { "app" } }"#);
    let dot = "digraph \"W\" {\n  \"lib\" [shape=ellipse];\n  \"app\" [shape=box];\n  \"docs\" [shape=ellipse];\n  \
        \"app\" -> \"lib\";\n  \"docs\" -> \"app\" [style=dashed];\n}";
    sandbox.run("xcpp graph lower").prints(dot);
    let mermaid =
        "graph TD\n  p0(\"lib\")\n  p1[\"app\"]\n  p2(\"docs\")\n  p1 --> p0\n  p2 -.-> p1";
    sandbox
        .run("xcpp graph lower --format mermaid")
        .prints(mermaid);
}

#[test]
fn a_trace_has_a_timed_event_for_each_step() {
    let sandbox = patched_program();
    let steps = sandbox
        .run("xcpp build lower/app --trace trace.json")
        .steps();
    let trace: serde_json::Value = serde_json::from_str(&sandbox.read("trace.json")).unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    let mut names: Vec<_> = events
        .iter()
        .map(|event| event["name"].as_str().unwrap())
        .collect();
    names.sort();
    assert_eq!(names, steps);
    assert!(
        events
            .iter()
            .all(|event| event["ph"] == "X" && event["ts"].is_u64() && event["dur"].is_u64())
    );
}

#[test]
fn every_help_has_an_example() {
    let sandbox = sandbox!();
    let help = sandbox
        .run("xcpp --help")
        .succeeds()
        .says("Examples:")
        .stdout;
    let list = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = list
        .flat_map(|line| line.split_whitespace().next())
        .collect();
    assert!(commands.len() > 10);
    for command in commands.into_iter().filter(|command| *command != "help") {
        sandbox
            .run(&format!("xcpp {command} --help"))
            .succeeds()
            .says("Example")
            .says(&format!("  xcpp {command}"));
    }
}

#[test]
fn completions_and_the_manual_know_the_commands() {
    let sandbox = sandbox!();
    let script = "xcpp completions bash > c.bash; bash -c '. ./c.bash; COMP_WORDS=(xcpp desc); COMP_CWORD=1; _xcpp xcpp desc xcpp; echo $COMPREPLY'";
    sandbox.shell(script).prints("describe");
    sandbox
        .run("xcpp completions --man")
        .succeeds()
        .says(".TH xcpp 1")
        .says(".SH \"XCPP BUILD\"")
        .says("\\-\\-launcher");
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let sandbox = patched_program();
    for command in [
        "describe lower/app",
        "build lower/app -v",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut xcpp = sandbox.command_line(&format!("xcpp {command}"));
        xcpp_testkit::Outcome::of(xcpp.stdout(writer))
            .succeeds()
            .never_says("panicked");
    }
    sandbox.run(APP).succeeds();
}
