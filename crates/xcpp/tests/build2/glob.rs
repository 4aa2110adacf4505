//! `xcpp glob`.

use xcpp_testkit::{Sandbox, sandbox};

fn with_files(paths: &str) -> Sandbox {
    let sandbox = sandbox!();
    paths
        .split(' ')
        .for_each(|path| _ = sandbox.write(path, ""));
    sandbox
}

#[test]
fn paths_are_sorted_and_directories_end_in_a_slash() {
    let sandbox = with_files("b.cxx a.test.cxx a.hxx README sub/c.cxx sub/d.c");
    sandbox
        .run("xcpp glob '{cxx hxx c}{**}'")
        .prints("a.hxx\na.test.cxx\nb.cxx\nsub/c.cxx\nsub/d.c");
    sandbox
        .run("xcpp glob 'dir{*} file{*.}'")
        .prints("README\nsub/");
    sandbox.run("xcpp glob 'cxx{z*}'").prints("");
    sandbox
        .run_in("sub", "xcpp glob 'cxx{* +../b}'")
        .prints("../b.cxx\nc.cxx");
    let absolute = sandbox.path("sub");
    sandbox
        .run(&format!("xcpp glob '{absolute}/c{{*}}'"))
        .prints(&format!("{absolute}/d.c"));
}

#[test]
fn extensions_come_from_the_enclosing_project_even_if_it_cannot_be_built() {
    let sandbox = with_files("build/bootstrap.build src/a.cpp src/b.cxx src/c.xml");
    sandbox.write(
        "build/root.build",
        "using qt\ncxx{*}: extension = cpp\ndefine data: file\ndata{*}: extension = xml",
    );
    sandbox
        .run_in("src", "xcpp glob '{cxx data}{*}'")
        .prints("a.cpp\nc.xml");
}

#[test]
fn roots_are_merged() {
    let sandbox =
        with_files("up/s/a.cxx up/s/old/.buildignore low/s/a.cxx low/s/b.cxx low/s/old/c.cxx");
    sandbox
        .run("xcpp glob --root up --root low 'cxx{**}'")
        .prints("s/a.cxx\ns/b.cxx");
    sandbox
        .run_in("low/s", "xcpp glob --root ../../up --root .. 'cxx{**}'")
        .prints("a.cxx\nb.cxx");
}

#[test]
fn a_malformed_pattern_is_pointed_at() {
    let outcome = sandbox!().run("xcpp glob '{*/ -build}'").fails();
    outcome
        .says("mixes files and directories")
        .says("<pattern>:1:5");
}
