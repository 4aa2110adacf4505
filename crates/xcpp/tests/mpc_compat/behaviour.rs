//! What xcpp does beyond giving MPC's files.

use crate::compare::environment;
use crate::examples::EXAMPLES;
use std::time::SystemTime;
use xcpp_testkit::{Sandbox, sandbox};

/// A library and a program that needs it.
const WORKSPACE: &str = r#"
    --- lib/lib.mpc
    project {
      libout = ../lib
    }
    --- lib/answer.cpp
    int answer() { return 42; }
    --- app/app.mpc
    project {
      after += lib
      libs += lib
      libpaths += ../lib
    }
    --- app/hello.cpp
    #include <cstdio>
    int answer();
    int main() { std::printf("%d\n", answer()); }
"#;

/// The least that counts as an installation: a `make` template that lists the sources.
pub const TINY_MPC: &str = "
    --- mpc/templates/make.mpd
    <%project_name%>: <%source_files%> <%macros%>
";

fn modified(sandbox: &Sandbox, path: &str) -> SystemTime {
    sandbox.path(path).metadata().unwrap().modified().unwrap()
}

#[test]
#[ignore = "needs mpc-ace and make"]
fn the_makefiles_build_a_program() {
    let sandbox = sandbox!(WORKSPACE);
    sandbox.run("xcpp mwc -type make").succeeds();
    sandbox.run("make -j2").succeeds();
    sandbox.run("LD_LIBRARY_PATH=lib app/hello").prints("42");
}

#[test]
#[ignore = "needs mpc-ace and libace-doc"]
fn output_is_the_same_at_any_thread_count() {
    let sandbox = sandbox!();
    sandbox.copy_directory(EXAMPLES, ".");
    let line = format!(
        "{} xcpp mwc -type gnuace -type vs2022 examples.mwc",
        environment()
    );
    sandbox
        .run(&format!("RAYON_NUM_THREADS=1 {line}"))
        .says("gnuace: 208 projects; 287 files written");
    let again = sandbox.run(&format!("RAYON_NUM_THREADS=7 {line}"));
    again
        .says("0 files written, 287 unchanged")
        .says("0 files written, 417 unchanged");
}

#[test]
fn unchanged_files_are_left_alone() {
    let sandbox = sandbox!(WORKSPACE);
    sandbox.files(TINY_MPC);
    let line = "MPC_ROOT=mpc xcpp mwc -type make";
    sandbox
        .run(line)
        .prints("make: 2 projects; 5 files written, 0 unchanged");
    sandbox.write_old("lib/Makefile.lib", &sandbox.read("lib/Makefile.lib"));
    let before = modified(&sandbox, "lib/Makefile.lib");
    sandbox.write("app/more.cpp", "");
    sandbox
        .run(line)
        .prints("make: 2 projects; 1 file written, 4 unchanged");
    assert_eq!(modified(&sandbox, "lib/Makefile.lib"), before);
}

#[cfg(unix)]
#[test]
fn the_binary_answers_to_both_names_and_needs_no_perl() {
    let sandbox = sandbox!(WORKSPACE);
    sandbox.files(TINY_MPC).write("bin/keep", "");
    for name in ["mwc", "mpc"] {
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_xcpp"), sandbox.path("bin").join(name))
            .unwrap();
    }
    sandbox
        .run("PATH=/nowhere MPC_ROOT=mpc bin/mpc -type make lib/lib.mpc")
        .succeeds();
    assert_eq!(sandbox.read("lib/Makefile.lib"), "lib: answer.cpp \n");
    assert!(!sandbox.exists("Makefile"));
    sandbox
        .run("PATH=/nowhere MPC_ROOT=mpc bin/mwc --type make -workers 4")
        .succeeds();
    assert!(
        sandbox
            .read("Makefile")
            .contains("\napp-target: lib-target\n")
    );
}

#[test]
fn the_installation_under_ace_root_is_used_with_its_configuration() {
    let sandbox = sandbox!(
        "
        --- ace/MPC/templates/make.mpd
        <%exename%> <%macros%>
        --- ace/bin/MakeProjectCreator/config/MPC.cfg
        default_type = make
        includes = $ACE_ROOT/extra, $?UNSET/more
        command_line = -value_project macros+=CONFIGURED
        main_functions = java:run, cplusplus:start
        logging = warn=1
        --- ace/extra/base.mpb
        project {
          macros += BASE
        }
        --- p/p.mpc
        project : base {
        }
        --- p/tool.cpp
        void start() {}
        "
    );
    sandbox
        .run(&format!("ACE_ROOT={} xcpp mwc p", sandbox.path("ace")))
        .prints("");
    assert_eq!(sandbox.read("p/Makefile.p"), "tool BASE CONFIGURED\n");
}

#[test]
fn base_cfg_picks_the_configuration_of_a_code_base() {
    let sandbox = sandbox!(TINY_MPC);
    let (top, settings) = (sandbox.path("p"), sandbox.path("settings"));
    sandbox.write("mpc/config/base.cfg", format!("{top} = {settings}\n"));
    sandbox
        .write("settings/MPC.cfg", "default_type = make\n")
        .write("p/a.cpp", "");
    sandbox.run_in("p", "MPC_ROOT=../mpc xcpp mpc").succeeds();
    assert_eq!(sandbox.read("p/Makefile.p"), "p: a.cpp \n");
}

#[test]
fn cmake_lists_follow_the_directories_in_build_order() {
    let sandbox = sandbox!(WORKSPACE);
    sandbox.write("mpc/templates/cmake.mpd", "<%language%> <%env_libpaths%>\n");
    sandbox.write("all.mwc", "workspace(My-All) {\n}\n");
    sandbox
        .run("MPC_ROOT=mpc xcpp mwc -type cmake -nocomments all.mwc")
        .succeeds();
    assert_eq!(
        sandbox.read("CMakeLists.txt"),
        "cmake_minimum_required(VERSION 3.12.0)\nproject(My_All CXX)\n\n\
         add_subdirectory(lib)\nadd_subdirectory(app)\n"
    );
    assert!(
        sandbox
            .read("app/CMakeLists.txt")
            .ends_with("\ninclude(CMakeLists.app)\n")
    );
    assert_eq!(sandbox.read("app/CMakeLists.app"), "CXX ../lib\n");
}

#[test]
fn eclipse_gets_the_targets_of_the_makefile() {
    let sandbox = sandbox!(WORKSPACE);
    sandbox.files(TINY_MPC).write("a&b.mwc", "workspace {\n}\n");
    sandbox
        .run("MPC_ROOT=mpc xcpp mwc -type make -for_eclipse a&b.mwc")
        .succeeds();
    assert!(sandbox.read(".project").contains("<name>a&amp;b</name>"));
    assert!(
        sandbox
            .read(".cdtproject")
            .contains("<buildTarget>realclean</buildTarget>")
    );
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_is_not_followed() {
    let sandbox = sandbox!(TINY_MPC);
    sandbox
        .write("p/p.mpc", "project {\n recurse = 1\n}\n")
        .write("p/s/a.cpp", "");
    std::os::unix::fs::symlink("..", sandbox.path("p/s/up")).unwrap();
    sandbox.run("MPC_ROOT=mpc xcpp mwc -type make").succeeds();
    assert_eq!(sandbox.read("p/Makefile.p"), "p: s/a.cpp \n");
}

#[test]
fn directories_that_all_link_to_each_other_are_an_error() {
    let sandbox = sandbox!(TINY_MPC);
    for from in 0..14 {
        sandbox.write(&format!("web/{from}/a.cpp"), "");
        for to in 0..14 {
            let link = sandbox.path(&format!("web/{from}/{to}"));
            std::os::unix::fs::symlink(format!("../{to}"), link).unwrap();
        }
    }
    sandbox.write("a.cpp", "").write("p.mpc", "project {\n}\n");
    let run = |options| sandbox.run(&format!("MPC_ROOT=mpc xcpp mwc -type make {options}"));
    run("").fails().says("links behind other links");
    run("-exclude web").succeeds();
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let sandbox = sandbox!(TINY_MPC);
    let text = "\u{feff}// é\r\nproject {\r\n macros += A \\\r\n B\r\n}\r\n";
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [text.as_bytes(), &utf16] {
        sandbox.write("a.cpp", "").write("p.mpc", bytes);
        sandbox
            .run("MPC_ROOT=mpc xcpp mpc -type make p.mpc")
            .succeeds();
        assert_eq!(sandbox.read("Makefile.p"), "p: a.cpp A B\n");
        sandbox.remove("Makefile.p");
    }
}

#[test]
fn a_base_can_be_named_with_backslashes() {
    let sandbox = sandbox!(TINY_MPC);
    sandbox.write("base.mpb", "project {\n macros += BASE\n}\n");
    sandbox
        .write("p/p.mpc", "project : ..\\base {\n}\n")
        .write("p/a.cpp", "");
    sandbox.run("MPC_ROOT=mpc xcpp mwc -type make").succeeds();
    assert_eq!(sandbox.read("p/Makefile.p"), "p: a.cpp BASE\n");
}

#[test]
fn a_name_in_windows_1252_is_written_as_utf_8() {
    let sandbox = sandbox!(TINY_MPC);
    sandbox
        .write("a.cpp", "")
        .write("p.mpc", b"project(caf\xe9) {\n}\n");
    sandbox.run("MPC_ROOT=mpc xcpp mwc -type make").succeeds();
    assert_eq!(sandbox.read("Makefile.café"), "café: a.cpp \n");
    assert!(sandbox.read("Makefile").contains("-f Makefile.café all"));
}

#[test]
#[ignore = "needs perl"]
fn what_a_helper_remembers_stays_within_one_project_file() {
    let sandbox = sandbox!(TINY_MPC);
    sandbox.files(
        "--- mpc/modules/GENHelper.pm
        package GENHelper;
        sub new { bless {} }
        sub get_outputexts { [] }
        sub get_output { ['call' . ++$_[0]{calls} . '.cpp'] }
        1;",
    );
    let rule = "Define_Custom(Gen) {\ninputext = .def\n}";
    for index in 0..8 {
        let text = format!("project(a{index}) {{\n{rule}\n}}\nproject(b{index}) {{\n{rule}\n}}");
        sandbox.write(&format!("{index}/p.mpc"), text);
        sandbox.write(&format!("{index}/x.def"), "");
    }
    sandbox.run("MPC_ROOT=mpc xcpp mwc -type make").succeeds();
    for index in 0..8 {
        let read = |name| sandbox.read(&format!("{index}/Makefile.{name}{index}"));
        assert_eq!(read("a"), format!("a{index}: call1.cpp \n"));
        assert_eq!(read("b"), format!("b{index}: call2.cpp \n"));
    }
}

#[test]
#[ignore = "needs mpc-ace"]
fn only_an_ace_that_looks_for_tao_in_search_paths_finds_it() {
    let sandbox = sandbox!("--- a.cpp\n--- p.mpc\nproject {\nincludes += tao\n}");
    sandbox
        .write("own.mpd", "<%if(tao)%>TAO<%endif%>.")
        .write("old/MPC/modules/GNUACEProjectCreator.pm", "$name eq 'tao'");
    for (variables, expected) in [("", ".\n"), ("DDS_ROOT=$HERE/old", "TAO.\n")] {
        let variables = variables.replace("$HERE", sandbox.root().as_str());
        let line = format!(
            "{} {variables} xcpp mpc -type gnuace -template own p.mpc",
            crate::compare::environment()
        );
        sandbox.run(&line).succeeds();
        assert_eq!(sandbox.read("GNUmakefile.p"), expected);
    }
}

#[test]
fn an_mpc_of_2013_has_no_depend_rules_and_no_variables_as_patterns() {
    let sandbox = sandbox!(TINY_MPC);
    sandbox.files(
        "--- a.cpp
        --- p.mpc
        project {
          exename = p
        }
        --- mpc/templates/make.mpd
        <%if(contains(project_name, exename))%>variable<%else%>text<%endif%>",
    );
    let generate = || {
        sandbox.run("MPC_ROOT=mpc xcpp mwc -type make").succeeds();
        (sandbox.read("Makefile.p"), sandbox.read("Makefile"))
    };
    let (project, workspace) = generate();
    assert_eq!(project, "variable\n");
    assert!(workspace.contains("\ndepend: p-depend\n\nclean generated"));
    for module in ["MakeWorkspaceBase", "TemplateParser"] {
        sandbox.write(&format!("mpc/modules/{module}.pm"), "");
    }
    let (project, workspace) = generate();
    assert_eq!(project, "text\n");
    assert!(
        workspace.contains("\nall: p\n\nclean depend generated") && !workspace.contains("-depend")
    );
}
