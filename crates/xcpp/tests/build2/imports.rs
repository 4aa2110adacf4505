//! Imports between packages.

use crate::DEBUG;
use xcpp_testkit::{Sandbox, sandbox};

/// A program in `app` and the library that it imports in `libs/libanswer`.
fn packages() -> Sandbox {
    sandbox!(
        r#"
        --- app/build/bootstrap.build
        project = app
        --- app/buildfile
        using c
        import libs = lib-answer%lib{answer}
        exe{app}: c{main} $libs
        --- app/main.c
        #include <answer/version.h>
        int answer(void);
        int main(void) { return answer() + MAJOR; }
        --- libs/libanswer/manifest
        : 1
        version: 2.0.0
        --- libs/libanswer/build/bootstrap.build
        project = lib-answer
        using version
        --- libs/libanswer/build/export.build
        $out_root/
        {
          include answer/
        }
        export $out_root/answer/$import.target
        --- libs/libanswer/buildfile
        ./: answer/
        --- libs/libanswer/answer/buildfile
        using c
        lib{answer}: c{answer} h{version}
        h{version}: in{version} $src_root/manifest
        lib{answer}: c.export.poptions = "-I$out_root" "-I$src_root"
        --- libs/libanswer/answer/version.h.in
        #define MAJOR $lib_answer.version.major$
        --- libs/libanswer/answer/answer.c
        int answer(void) { return 40; }
        "#
    )
}

#[test]
fn packages_of_one_repository_find_each_other() {
    let sandbox = packages();
    sandbox.files(
        r"
        --- packages.manifest
        : 1
        location: app/
        :
        location: libs/libanswer/
        --- buildfile
        import pkgs = [dir_paths] $process.run_regex(\
          cat $src_root/packages.manifest, '\s*location\s*:\s*(\S+)\s*', '\1')
        ./: $pkgs
        ",
    );
    for directory in [".", "app"] {
        sandbox.run_in(directory, "xcpp build").succeeds();
        sandbox.run(&format!("{directory}/{DEBUG}/app")).exits(42);
    }
}

#[test]
fn a_project_outside_the_tree_is_named_by_a_setting() {
    let sandbox = packages();
    let refusal = sandbox.run("xcpp build app").fails();
    refusal
        .says("cannot import `lib-answer%lib{answer}`")
        .says("-D config.import.lib_answer=DIR");
    sandbox
        .run("xcpp build app -D config.import.lib_answer=libs/libanswer")
        .succeeds();
    sandbox.run(&format!("{DEBUG}/app")).exits(42);
}

#[test]
fn an_installed_library_is_linked_by_name() {
    let sandbox = sandbox!(
        "
        --- buildfile
        using c
        import libs = glibc%lib{m}
        exe{root}: c{root} $libs
        --- root.c
        #include <math.h>
        int main(int count, char** words) { return (int)sqrt(48.0 + count); }
        "
    );
    sandbox.run("xcpp build").succeeds();
    sandbox.run(&format!("{DEBUG}/root")).exits(7);
}
