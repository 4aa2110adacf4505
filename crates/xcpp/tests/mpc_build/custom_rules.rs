//! `Define_Custom` rules and events.

use crate::{Way, build, in_every_way, runs, workspace};

in_every_way!(
    a_slow_header_is_ready_two_libraries_away,
    a_dropped_rule_fails_as_a_clean_build_would,
    an_input_of_two_projects_is_processed_once,
    rules_chain_through_a_gendir,
    an_output_of_the_inputs_kind_is_not_processed_again,
    a_generator_and_its_library_come_first,
    a_prebuild_event_may_write_a_source,
    an_event_of_a_custom_only_project_precedes_its_followers,
);

/// Copies `x.def` to `x.h`, and logs that.
const COPY_RULE: &str = "project {
  Define_Custom(Def) {
    command = cat
    output_option = >
    postcommand = echo <%input_basename%> <%gt%><%gt%> $$RUNS
    inputext = .def
    header_outputext = .h
  }
}";

fn a_slow_header_is_ready_two_libraries_away(way: Way) {
    let sandbox = workspace(
        r#"
        --- low/low.mpc
        project {
          sharedname = low
          Define_Custom(Slow) {
            command = sleep 1 <%and%> cat
            output_option = >
            inputext = .def
            header_outputext = .h
          }
        }
        --- low/value.def
        #define VALUE 40
        --- low/low.c
        int low(void) { return 1; }
        --- middle/middle.mpc
        project {
          sharedname = middle
          libs += low
        }
        --- middle/middle.c
        int low(void);
        int middle(void) { return low() + 1; }
        --- app/app.mpc
        project {
          exename = app
          libs += middle
          includes += ../low
        }
        --- app/app.c
        #include "value.h"
        int middle(void);
        int main(void) { return VALUE + middle(); }
        "#,
    );
    let before = sandbox.snapshot("src");
    build(&sandbox, way, "").succeeds();
    sandbox.run("out/export/app/app").exits(42);
    assert_eq!(sandbox.snapshot("src"), before);
}

fn a_dropped_rule_fails_as_a_clean_build_would(way: Way) {
    let sandbox = workspace(
        r#"
        --- app.mpc
        project : rule {
          exename = app
        }
        --- value.def
        #define VALUE 1
        --- app.c
        #include "value.h"
        int main(void) { return VALUE; }
        "#,
    );
    build(sandbox.write("src/rule.mpb", COPY_RULE), way, "").succeeds();
    sandbox.run("out/export/app").exits(1);

    let dropped = build(sandbox.edit("src/app.mpc", " : rule", ""), way, "");
    assert_ne!(dropped.says("value.h").status, Some(0));

    build(sandbox.write("src/value.h", "#define VALUE 2\n"), way, "").succeeds();
    sandbox.run("out/export/app").exits(2);

    // With the rule back, the generated header wins, and the source of that name is not touched.
    build(
        sandbox.edit("src/app.mpc", "project", "project : rule"),
        way,
        "",
    )
    .succeeds();
    sandbox.run("out/export/app").exits(1);
    assert_eq!(sandbox.read("src/value.h"), "#define VALUE 2\n");
}

fn an_input_of_two_projects_is_processed_once(way: Way) {
    let project = |name: &str, input: &str| {
        format!("project : rule {{\n exename = {name}\n Def_Files {{\n {input}\n }}\n}}")
    };
    let sandbox = workspace(
        r#"
        --- all.mwc
        workspace {
          cmdline += -include $PWD
        }
        --- one/value.def
        #define VALUE 7
        --- one/one.c
        #include "value.h"
        int main(void) { return VALUE; }
        --- two/two.c
        #include "../one/value.h"
        int main(void) { return VALUE + 1; }
        "#,
    );
    sandbox.write("src/rule.mpb", COPY_RULE);
    sandbox.write("src/one/one.mpc", project("one", "value.def"));
    sandbox.write("src/two/two.mpc", project("two", "../one/value.def"));
    build(&sandbox, way, "").succeeds();
    assert_eq!(runs(&sandbox), ["value.def"]);
    sandbox.run("out/export/two/two").exits(8);

    sandbox.edit(
        "src/two/two.mpc",
        "../one/value.def",
        "commandflags += -n\n../one/value.def",
    );
    let clash = build(&sandbox, way, "").says("two different commands make `one/value.h`");
    let clash = clash
        .says("of `two`: cat -n ../one/value.def")
        .says("of `one`: cat value.def");
    assert_ne!(clash.says("one.mpc").says("two.mpc").status, Some(0));
}

fn rules_chain_through_a_gendir(way: Way) {
    let sandbox = workspace(
        "
        --- app.mpc
        project {
          exename = app
          Define_Custom(First) {
            command = sed s/ONE/TWO/
            output_option = >
            postcommand = echo first <%gt%><%gt%> $$RUNS
            inputext = .a
            generic_outputext = .b
          }
          Define_Custom(Second) {
            command = sed s/TWO/3/
            output_option = >
            postcommand = echo second <%gt%><%gt%> $$RUNS
            inputext = .b
            source_outputext = .c
          }
          First_Files {
            gendir = made/deep
            main.a
          }
        }
        --- main.a
        int main(void) { return ONE; }
        ",
    );
    let describe = || {
        sandbox
            .run("MPC_ROOT=/none xcpp describe src/all.mwc --json")
            .json()
    };
    build(&sandbox, way, "").succeeds();
    assert_eq!(runs(&sandbox), ["first", "second"]);
    sandbox.run("out/export/app").exits(3);

    let with_outputs = describe();
    build(
        sandbox.edit("src/all.mwc", "{", "{ // Read me again."),
        way,
        "",
    )
    .succeeds();
    assert_eq!(runs(&sandbox), [""; 0]);
    sandbox.remove("out");
    assert_eq!(describe(), with_outputs);
}

fn an_output_of_the_inputs_kind_is_not_processed_again(way: Way) {
    let sandbox = workspace(
        "
        --- text.mpc
        project {
          Define_Custom(Upper) {
            command = tr a-z A-Z <%lt%>
            output_option = >
            postcommand = echo <%output%> <%gt%><%gt%> $$RUNS
            inputext = .text
            pre_extension = _upper
            generic_outputext = .text
          }
        }
        --- note.text
        quiet
        ",
    );
    build(&sandbox, way, "").succeeds();
    assert_eq!(runs(&sandbox), ["note_upper.text"]);
    assert_eq!(sandbox.read("out/build/source/note_upper.text"), "QUIET\n");
    build(
        sandbox.edit("src/all.mwc", "{", "{ // Read me again."),
        way,
        "",
    )
    .succeeds();
    assert_eq!(runs(&sandbox), [""; 0]);
}

fn a_generator_and_its_library_come_first(way: Way) {
    let sandbox = workspace(
        r##"
        --- core/core.mpc
        project {
          sharedname = core
          libout = $(TOP)/lib
        }
        --- core/core.c
        int number(void) { return 5; }
        --- tool/tool.mpc
        project {
          exename = tool
          exeout = $(TOP)/bin
          libs += core
        }
        --- tool/tool.c
        #include <stdio.h>
        int number(void);
        int main(void) { printf("#define VALUE %d\n", number()); }
        --- app/app.mpc
        project {
          exename = app
          Define_Custom(Tool) {
            command = $(TOP)/bin/tool
            dependent_libs = $(TOP)/lib/core
            output_option = >
            inputext = .def
            header_outputext = .h
          }
        }
        --- app/value.def
        --- app/app.c
        #include "value.h"
        int main(void) { return VALUE; }
        "##,
    );
    build(&sandbox, way, "-relative TOP=src").succeeds();
    sandbox.run("out/export/app/app").exits(5);
    build(
        sandbox.edit("src/core/core.c", "5", "6"),
        way,
        "-relative TOP=src",
    )
    .succeeds();
    sandbox.run("out/export/app/app").exits(6);
}

fn an_event_of_a_custom_only_project_precedes_its_followers(way: Way) {
    let sandbox = workspace(
        r#"
        --- gen/gen.mpc
        project : ../rule {
          custom_only = 1
          postbuild = sleep 1 <%and%> <%cp%> value.h copy.h <%and%> echo <%project_name%> <%gt%><%gt%> $$RUNS
        }
        --- gen/value.def
        #define VALUE 9
        --- app/app.mpc
        project {
          exename = app
          after += gen
          includes += ../gen
          prebuild = echo app <%gt%><%gt%> $$RUNS
        }
        --- app/app.c
        #include "copy.h"
        int main(void) { return VALUE; }
        "#,
    );
    let before = sandbox.write("src/rule.mpb", COPY_RULE).snapshot("src");
    build(&sandbox, way, "").succeeds();
    assert_eq!(runs(&sandbox), ["value.def", "gen", "app"]);
    sandbox.run("out/export/app/app").exits(9);
    assert_eq!(sandbox.snapshot("src"), before);
}

fn a_prebuild_event_may_write_a_source(way: Way) {
    let sandbox = workspace(
        "
        --- app.mpc
        project {
          exename = app
          prebuild = echo <%quote%>int version = 3;<%quote%> <%gt%> version.c
          Source_Files {
            main.c
            version.c
          }
        }
        --- main.c
        extern int version;
        int main(void) { return version; }
        ",
    );
    build(&sandbox, way, "").succeeds();
    sandbox.run("out/export/app").exits(3);
}

#[test]
fn a_script_and_what_a_rule_is_dependent_on_are_inputs() {
    let sandbox = workspace(
        r#"
        --- app.mpc
        project {
          exename = app
          Define_Custom(Sum) {
            command = ./sum
            dependent = base.txt
            output_option = >
            inputext = .def
            source_outputext = .c
          }
        }
        --- base.txt
        10
        --- it's $5 (a&b).def
        1
        "#,
    );
    let script = r#"echo "int main(void) { return $(cat base.txt) + $(cat "$1"); }""#;
    sandbox.script("src/sum", script);
    for (file, from, to, result) in [
        ("src/base.txt", "10", "10", 11),
        ("src/base.txt", "10", "20", 21),
        ("src/sum", "+", "-", 19),
    ] {
        build(sandbox.edit(file, from, to), Way::Direct, "").succeeds();
        sandbox.run("out/export/app").exits(result);
    }
}

#[test]
fn a_project_may_compile_an_output_that_the_owner_of_the_rule_does_not_use() {
    let sandbox = workspace(
        "
        --- two.mpc
        project(client) {
          exename = client
          Define_Custom(Idl) {
            command = sh split.sh
            inputext = .idl
            pre_extension = C, S
            source_outputext = .c
          }
          Source_Files {
            aC.c
          }
        }
        project(server) {
          exename = server
          after += client
          Source_Files {
            aS.c
          }
        }
        --- split.sh
        sed s/SIDE/1/ a.idl >aC.c
        sed s/SIDE/2/ a.idl >aS.c
        --- a.idl
        int main(void) { return SIDE; }
        ",
    );
    build(&sandbox, Way::Direct, "")
        .succeeds()
        .never_says("warning");
    build(
        sandbox.edit("src/a.idl", "SIDE", "SIDE + 10"),
        Way::Direct,
        "",
    )
    .succeeds();
    sandbox.run("out/export/server").exits(12);
}

#[test]
fn visual_studio_gets_commands_for_its_shell() {
    let sandbox = workspace(
        "
        --- app.mpc
        project {
          exename = app
          Define_Custom(Table) {
            command = tools/convert
            commandflags = /quiet
            postcommand = <%cp%> <%output%> <%input_dirname%><%slash%>last.txt
            inputext = .tbl
            source_outputext = .cpp
          }
          Table_Files {
            sub/t.tbl
          }
        }
        --- sub/t.tbl
        ",
    );
    sandbox
        .run("MPC_ROOT=/none xcpp gen src/all.mwc -G vs2022")
        .succeeds();
    let project = sandbox.read("out/build/app.vcxproj");
    let expected = r"tools\convert /quiet sub\t.tbl &amp;&amp; copy /y sub\t.cpp sub\last.txt";
    assert!(project.contains(expected), "{project}");
}

#[test]
fn an_event_does_not_write_over_a_source() {
    let sandbox = workspace(
        "
        --- app.mpc
        project {
          exename = app
          postbuild = <%cp%> app.c docs <%and%> echo new <%gt%><%gt%> docs/log.txt
        }
        --- app.c
        int main(void) { return 0; }
        --- docs/app.c
        --- docs/log.txt
        old
        ",
    );
    let before = sandbox.snapshot("src");
    build(&sandbox, Way::Direct, "").succeeds();
    assert_eq!(sandbox.read("out/build/source/docs/log.txt"), "old\nnew\n");
    assert_eq!(sandbox.snapshot("src"), before);
}

#[test]
fn an_event_can_run_the_program_that_was_just_linked() {
    let sandbox = workspace(
        r#"
        --- app.mpc
        project {
          exename = app
          exeout = bin
          postbuild = <%exeout%>/<%exename%><%exe_ext%> <%gt%> $$RUNS
        }
        --- app.c
        #include <stdio.h>
        int main(void) { puts("ran"); }
        "#,
    );
    build(&sandbox, Way::Direct, "").succeeds();
    assert_eq!(runs(&sandbox), ["ran"]);
    build(&sandbox, Way::Direct, "").is_idle();
}

#[test]
#[ignore = "needs flex, bison, mpc-ace, ninja, make and cmake"]
fn flex_and_bison_run_through_the_base_projects_of_mpc() {
    let sandbox = workspace(
        r#"
        --- calc.mpc
        project : flex, bison {
          exename = calc
        }
        --- scanner.l
        %option noyywrap
        %{
        #include "parser.tab.h"
        #ifdef __cplusplus
        #define YY_DECL extern "C" int yylex()
        #endif
        %}
        %%
        [0-9]+ { yylval = atoi(yytext); return NUMBER; }
        [+*]   { return yytext[0]; }
        .|\n   {}
        --- parser.y
        %{
        #include <stdio.h>
        int yylex(void);
        void yyerror(const char* message) { puts(message); }
        %}
        %token NUMBER
        %left '+'
        %left '*'
        %%
        line: sum { printf("%d\n", $1); };
        sum: NUMBER | sum '+' sum { $$ = $1 + $3; } | sum '*' sum { $$ = $1 * $3; };
        %%
        int main(void) { return yyparse(); }
        "#,
    );
    let input = "src/all.mwc -features flex=1,bison=1";
    for script in [
        format!("xcpp build {input}"),
        format!("xcpp gen {input} -G ninja; ninja -C out/build"),
        format!("xcpp gen {input} -G make; make -C out/build"),
        format!(
            "xcpp gen {input} -G cmake; cmake -S out/build -B out/made; cmake --build out/made"
        ),
    ] {
        sandbox.shell(&script).succeeds();
        sandbox
            .shell("echo '2 + 4 * 10' | out/export/calc")
            .prints("42");
        sandbox.remove("out");
    }
}
