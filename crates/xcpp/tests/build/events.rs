//! Pre-build, pre-link and post-build events, and the order that workspaces add.

use crate::support::*;
use xcpp_testkit::sandbox;

with_each_builder!(
    events_run_in_order_and_only_when_needed,
    a_failed_event_runs_again,
    a_tool_of_the_workspace_writes_a_header,
);

fn events_run_in_order_and_only_when_needed(builder: Builder) {
    let sandbox = sandbox!();
    sandbox.write("r/app/main.c", main_printing("#include \"made.h\"", "MADE"));
    let events = r##"
        +cpp { /I "." }
        postbuildevent { "after" "strip $(TargetPath) && $(TargetPath) >> log\necho \"$(CONFIG) & $((1+1))\" >> log" }
        prelinkevent { "between" "test -f $(IntDir)main.c.o && echo link >> log # a comment" }
        prebuildevent { "before" "echo '#define MADE 7' > made.h; echo build >> log" }
        postbuildevent("Release") { "never" "false" }
    "##;
    project(&sandbox, "r/app", PROGRAM, events);
    let build = builder.of(&sandbox, "r/app");
    build.app_prints("7");
    let once = "build\nlink\n7\nDebug & 2\n";
    assert_eq!(sandbox.read("out/build/log"), once);
    sandbox.edit("r/app/main.c", "MADE", "(MADE)");
    build.app_prints("7");
    assert_eq!(sandbox.read("out/build/log"), once.repeat(2));
}

fn a_failed_event_runs_again(builder: Builder) {
    let sandbox = sandbox!();
    sandbox.write("r/app/main.c", main_printing("", "1"));
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        r#"postbuildevent { "check" "cat ../permit" }"#,
    );
    let build = builder.of(&sandbox, "r/app");
    for _ in 0..2 {
        assert_ne!(build.run().says("permit: No such file").status, Some(0));
    }
    sandbox.write("out/permit", "");
    build.app_prints("1");
}

fn a_tool_of_the_workspace_writes_a_header(builder: Builder) {
    let sandbox = sandbox!(
        r#"
        --- r/W.xcws
        "W" { "app" { "tables" { "tool" } } }
        --- r/scripts/make table.sh
        sleep 0.2; echo "$2 VALUE $("$1")" > table.h
        "#
    );
    sandbox.write("r/tool/main.c", main_printing("", "1"));
    project(&sandbox, "r/tool", PROGRAM, "");
    let command = r##"sh \"$(VIRTUAL_TREE)/scripts/make table.sh\" $(EXPORT)/$(PLATFORM)/$(CONFIG)/tool '#define'"##;
    project(
        &sandbox,
        "r/tables",
        UTILITY,
        &format!(r#"postbuildevent {{ "table" "{command}" }}"#),
    );
    sandbox.write(
        "r/app/main.c",
        main_printing("#include \"table.h\"", "VALUE"),
    );
    project(&sandbox, "r/app", PROGRAM, r#"+cpp { /I "." }"#);
    let build = builder.of(&sandbox, "r/W.xcws");
    build.app_prints("1");
    sandbox.edit("r/tool/main.c", "1", "2");
    build.app_prints("2");
    sandbox.edit("r/scripts/make table.sh", "VALUE ", "VALUE 10*");
    build.app_prints("20");
}

#[test]
fn describing_and_generating_run_no_event() {
    let sandbox = sandbox!();
    let event = format!(r#"prebuildevent {{ "x" "touch {}" }}"#, sandbox.path("ran"));
    project(&sandbox, "r/u", UTILITY, &event);
    for command in [
        "describe",
        "graph",
        "gen -G ninja make compdb vs2022",
        "build -n",
    ] {
        sandbox.run(&format!("xcpp {command} r/u")).succeeds();
    }
    assert!(!sandbox.exists("ran"));
    sandbox.run("xcpp build r/u").succeeds();
    assert!(sandbox.exists("ran"));
}
