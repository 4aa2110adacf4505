//! What the tools say when something is wrong.

use crate::behaviour::TINY_MPC;
use xcpp_testkit::{Outcome, Sandbox, sandbox};

fn with_files(files: &str) -> Sandbox {
    let sandbox = sandbox!(TINY_MPC);
    sandbox.files(files).write("a.cpp", "");
    sandbox
}

#[track_caller]
fn mwc(sandbox: &Sandbox, arguments: &str) -> Outcome {
    sandbox.run(&format!("MPC_ROOT=mpc xcpp mwc -type make {arguments}"))
}

#[test]
fn a_skipped_project_names_the_demand_the_value_and_the_flag() {
    let sandbox = with_files(
        "
        --- mpc/config/global.features
        ssl = 0
        --- mpc/config/secure.mpb
        project {
          requires += threads ssl
        }
        --- p.mpc
        project(one) : secure {
        }
        project(two) : secure {
        }
        project(three) {
          avoids += gui
        }
        ",
    );
    let expected = "warning: `three` is skipped: it avoids `gui`
 --> p.mpc:6:3
  |
6 |   avoids += gui
  |   ^^^^^^^^^^^^^
  |
  = note: `gui` is on because no feature file mentions it
  = help: `-features gui=0` changes that
warning: `one` is skipped: it requires `ssl`
 --> mpc/config/secure.mpb:2:3
  |
2 |   requires += threads ssl
  |   ^^^^^^^^^^^^^^^^^^^^^^^
  |
  = note: `ssl` is turned off at mpc/config/global.features:1:1
  = note: also skipped for this: two
  = help: `-features ssl=1` changes that
";
    let said = mwc(&sandbox, "").succeeds().stderr;
    assert_eq!(said.replace(&format!("{}/", sandbox.root()), ""), expected);
    mwc(&sandbox, "-features ssl=1,gui=0")
        .never_says("skipped")
        .says("3 projects");
}

#[test]
fn a_missing_base_names_the_place_the_directories_and_the_nearest_name() {
    let sandbox = with_files(
        "
        --- mpc/config/common.mpb
        project {
        }
        --- middle.mpb
        project : comon {
        }
        --- p.mpc
        project : middle {
        }
        ",
    );
    let root = sandbox.root();
    (mwc(&sandbox, "")
        .fails()
        .says("cannot find the base `comon`")
        .says("middle.mpb:1:11"))
    .says(&format!("inherited at {root}/p.mpc:1:11"))
    .says(&format!(
        "in {root}, {root}/mpc/config, {root}/mpc/templates"
    ))
    .says("did you mean `common`?");
    assert!(!sandbox.exists("Makefile"));
}

#[test]
fn mistakes_in_projects() {
    for (body, place, message) in [
        ("exenam = a", "2:1", "did you mean `exename`?"),
        ("Sorce_Files {\n}", "2:1", "did you mean `source_files`?"),
        (
            "Source_Files {\ngendir = x\n}",
            "3:1",
            "`gendir` cannot be set in `source_files`",
        ),
        ("Source_Files { a.cpp }", "2:1", "`}` must stand alone"),
        ("Source_Files {\nA {\nB {", "4:1", "groups cannot be nested"),
        ("specific {", "1:1", "this block has no closing `}`"),
        (
            "verbatim(make) {\n}",
            "2:1",
            "expected `verbatim(TYPE, LOCATION) {`",
        ),
        ("Modify_Custom(IDL) {\n}", "2:1", "no rule `idl` is defined"),
        (
            "Define_Custom(A) {\ncomand = x\n}",
            "3:1",
            "did you mean `command`?",
        ),
        ("}\nproject(q) : p {", "3:14", "`p` inherits from itself"),
        ("}\nproject(P) {", "3:1", "two projects are named `P`"),
        (
            "macros = <%macros%>\nmacros = x<%macros%>",
            "3:1",
            "does not end",
        ),
        (
            "macros = $(a)\nspecific {\na = x$(a)\n}",
            "1:1",
            "`$(a)` does not end",
        ),
    ] {
        let sandbox = with_files(&format!("--- p.mpc\nproject {{\n{body}\n}}"));
        mwc(&sandbox, "")
            .fails()
            .says(&format!("p.mpc:{place}"))
            .says(message);
    }
}

#[test]
fn mistakes_in_workspaces() {
    for (line, message) in [
        ("w.mwc", "contains itself"),
        ("abesnt.mpc", "cannot find the file"),
        ("implicite = 1", "a workspace has no keyword `implicite`"),
    ] {
        let sandbox = with_files(&format!("--- w.mwc\nworkspace {{\n{line}\n}}"));
        mwc(&sandbox, "w.mwc")
            .fails()
            .says("w.mwc:2:1")
            .says(message);
    }
}

#[test]
fn mistakes_in_templates() {
    let endless =
        "<%foreach(a, macros)%>".repeat(40) + &"text".repeat(10_000) + &"<%endfor%>".repeat(40);
    for (template, message) in [
        ("<%if(a)%>", "this `if` has no `endif`"),
        (
            "<%foreach(a)%><%endif%>",
            "this `endif` matches no open block",
        ),
        ("<%name", "has no `%>`"),
        (
            "<%if(contians(a, b))%><%endif%>",
            "did you mean `contains`?",
        ),
        ("<%contains(macros, [a)%>", "cannot use the pattern"),
        (
            "<%eval(postbuild)%>",
            "`postbuild` is evaluated inside itself",
        ),
        (&"<%if(a)%>".repeat(500), "nested more than 200 deep"),
        (&endless, "MiB of text"),
    ] {
        let sandbox =
            with_files("--- p.mpc\nproject {\nmacros = a b\npostbuild = <%eval(postbuild)%>\n}");
        sandbox.write("mpc/templates/make.mpd", template);
        mwc(&sandbox, "").fails().says(message);
    }
}

#[test]
fn a_cycle_of_projects_is_shown_as_its_path() {
    let sandbox = with_files("--- p.mpc\nproject(a) {\nafter = b\n}\nproject(b) {\nafter = a\n}");
    mwc(&sandbox, "")
        .succeeds()
        .says("projects wait for each other: a -> b -> a");
}

#[test]
fn wrong_command_lines() {
    let sandbox = with_files("");
    mwc(&sandbox, "-type vs2023")
        .exits(2)
        .says("did you mean `vs2022`?");
    mwc(&sandbox, "-incude x")
        .exits(2)
        .says("did you mean `-include`?");
    mwc(&sandbox, "-base")
        .exits(2)
        .says("`-base` needs a value");
    mwc(&sandbox, "-recurse x.mwc").exits(2).says("name none");
    sandbox
        .run("MPC_ROOT=mpc xcpp mwc")
        .exits(2)
        .says("no `-type` is given");
    assert!(!sandbox.exists("Makefile"));
    sandbox
        .run("xcpp mpc -help")
        .succeeds()
        .says("-value_template");
}

#[test]
fn a_file_for_the_other_tool_is_named_as_that() {
    let sandbox = with_files("--- p.mpc\nproject {\n}\n--- w.mwc\nworkspace {\n}");
    mwc(&sandbox, "p.mpc")
        .fails()
        .says("`p.mpc` is a project file, which `xcpp mpc` reads");
    let outcome = sandbox.run("MPC_ROOT=mpc xcpp mpc -type make w.mwc");
    outcome
        .fails()
        .says("`w.mwc` is a workspace file, which `xcpp mwc` reads");
}

#[test]
fn without_templates_the_way_out_is_shown() {
    let sandbox = with_files("");
    let outcome = sandbox.run("MPC_ROOT=nowhere xcpp mwc -type make").fails();
    outcome.says("mpc-ace").says("`xcpp build` and `xcpp gen`");
    mwc(&sandbox, "-type gnuace").fails().says("set ACE_ROOT");
}

const WITH_HELPER: &str = "
    --- p.mpc
    project {
      Define_Custom(Gen) {
        inputext = .def
      }
    }
    --- mpc/modules/GENHelper.pm
    die 'the helper is broken';
";

#[test]
fn a_helper_that_cannot_start_is_an_error_only_when_it_is_needed() {
    let sandbox = with_files(WITH_HELPER);
    let line = "PATH=/nowhere MPC_ROOT=mpc xcpp mwc -type make";
    sandbox.run(line).succeeds();
    sandbox.write("a.def", "");
    sandbox
        .run(line)
        .fails()
        .says("GENHelper.pm")
        .says("`perl` does not start");
}

#[test]
#[ignore = "needs perl"]
fn a_helper_that_dies_is_an_error() {
    let sandbox = with_files(WITH_HELPER);
    sandbox.write("a.def", "");
    mwc(&sandbox, "")
        .fails()
        .says("GENHelper.pm")
        .says("the helper is broken");
    assert!(!sandbox.exists("Makefile.p"));
}

#[test]
#[ignore = "needs perl"]
fn a_helper_that_asks_what_xcpp_cannot_tell_is_left_to_mpc() {
    let sandbox = with_files(WITH_HELPER);
    sandbox.write("a.def", "").files(
        "--- mpc/modules/GENHelper.pm
        package GENHelper;
        sub new { bless {} }
        sub set_creator { $_[0]{creator} = $_[1] }
        sub get_outputexts { [] }
        sub get_output { [$_[0]{creator}->get_template] }
        1;",
    );
    sandbox.write("mpc/mwc.pl", "print 'by Perl';");
    mwc(&sandbox, "")
        .prints("by Perl")
        .says("calls `get_template`");
    let build = format!("MPC_ROOT={} xcpp build p.mpc -n", sandbox.path("mpc"));
    sandbox.run(&build).fails().says("calls `get_template`");
}

#[test]
fn what_mpc_5_drops_from_a_verbatim_line_is_a_warning() {
    let sandbox = with_files("--- p.mpc\nproject {\nverbatim(make, top) {\ncp a\\.b $@ \\$@\n}\n}");
    sandbox
        .write("mpc/modules/Version.pm", "my $version = '5.1';")
        .write("mpc/templates/make.mpd", "<%marker(top)%>");
    mwc(&sandbox, "").succeeds().says("MPC 5 drops `$@`");
    assert_eq!(sandbox.read("Makefile.p"), "cp a.b  $@\n\n");
}

#[test]
fn what_mpc_passes_over_is_a_warning() {
    let sandbox = with_files("--- p.mpc\nproject {\n}\n--- bad.features\nssl = yes");
    for (options, message) in [
        ("-feature_file absent", "cannot find the feature file"),
        (
            "-feature_file bad.features",
            "the rest of the file is not read",
        ),
        ("-gfeature_file absent", "so the default is read instead"),
        ("-relative_file absent", "so the default is read instead"),
    ] {
        mwc(&sandbox, options).succeeds().says(message);
    }
    sandbox.write("w.mwc", "workspace {\ncmdline = -statik\n}");
    mwc(&sandbox, "w.mwc")
        .succeeds()
        .says("w.mwc:2:1")
        .says("did you mean `-static`?");
}

#[test]
fn automake_says_that_it_leaves_out_an_absolute_path() {
    let sandbox =
        with_files("--- p.mpc\nproject {\n}\n--- far/far.mpc\nproject {\n}\n--- far/f.cpp");
    sandbox
        .write(
            "mpc/templates/automake.mpd",
            "EXTRA_DIST += <%source_files%>",
        )
        .write(
            "w.mwc",
            format!("workspace {{\np.mpc\n{}\n}}", sandbox.path("far")),
        );
    let run = sandbox.run("MPC_ROOT=mpc xcpp mwc -type automake w.mwc");
    run.succeeds().says("`far` is left out");
    let makefile = sandbox.read("Makefile.am");
    assert!(makefile.contains("EXTRA_DIST = a.cpp") && !makefile.contains("SUBDIRS"));
}

#[test]
fn a_pattern_that_backtracks_without_end_is_an_error() {
    let sandbox = with_files(&format!(
        "--- p.mpc\nproject {{\nmacros = {}\n}}",
        "a".repeat(60)
    ));
    sandbox.write(
        "mpc/templates/make.mpd",
        r"<%contains(macros, (a|aa)*\1(?=b))%>",
    );
    mwc(&sandbox, "")
        .fails()
        .says("cannot use the pattern")
        .says("make.mpd:1:1");
}

#[test]
fn an_unset_variable_does_not_lead_to_the_root_directory() {
    // `describe` writes nothing, wherever it might search.
    let sandbox = with_files("--- w.mwc\nworkspace {\n$(UNSET_VARIABLE)/\n}");
    let outcome = sandbox.run("MPC_ROOT=mpc xcpp describe w.mwc");
    outcome.fails().says("whole file system").says("w.mwc:2:1");
}

#[test]
fn a_pattern_that_multiplies_its_paths_is_an_error() {
    let pattern = "*/../".repeat(9);
    let sandbox = with_files(&format!(
        "--- p.mpc\nproject {{\nSource_Files {{\n{pattern}*.cpp\n}}\n}}"
    ));
    (0..100).for_each(|index| _ = sandbox.write(&format!("{index}/file"), ""));
    mwc(&sandbox, "")
        .fails()
        .says("more than 500000 paths")
        .says("p.mpc:3:1");
}
