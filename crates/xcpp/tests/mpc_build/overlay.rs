//! A vendor's tree that stays as it is, under a root of patches.

use crate::WITHOUT_MPC;
use xcpp_testkit::sandbox;

#[test]
fn a_header_a_source_and_a_project_come_from_the_upper_root() {
    let sandbox = sandbox!(
        r#"
        --- vendor/all.mwc
        workspace {
          $(KIT_ROOT)/kit
          app
        }
        --- vendor/kit/kit.mpc
        project {
          sharedname = kit
          libout = $(KIT_ROOT)/lib
          includes += $(KIT_ROOT)
        }
        --- vendor/kit/base.c
        #include "kit/config.h"
        int base(void) { return BASE; }
        --- vendor/kit/bug.c
        #error This one is replaced.
        --- vendor/app/app.mpc
        not even a project
        --- vendor/app/app.c
        #include "extra.h"
        int base(void), bug(void);
        int main(void) { return base() + bug() + EXTRA; }
        --- vendor/app/extra.def
        --- patch/kit/config.h
        #define BASE 30
        --- patch/kit/bug.c
        int bug(void) { return 10; }
        --- patch/data/extra.txt
        #define EXTRA 2
        --- patch/app/app.mpc
        project {
          exename = app
          libs += kit
          Define_Custom(Def) {
            // The tool finds its data by the environment, as tao_idl does.
            command = cat $$KIT_ROOT/data/extra.txt
            output_option = >
            inputext = .def
            header_outputext = .h
          }
        }
        "#
    );
    let before = [sandbox.snapshot("vendor"), sandbox.snapshot("patch")];
    let vendor = sandbox.path("vendor");
    let line =
        format!("{WITHOUT_MPC} KIT_ROOT={vendor} xcpp build --root patch --root vendor all.mwc");
    sandbox.run(&line).succeeds();
    sandbox.run("out/export/app/app").exits(42);
    assert!(sandbox.exists("out/export/lib/libkit.so"));
    sandbox.run(&line).is_idle();
    assert_eq!(
        [sandbox.snapshot("vendor"), sandbox.snapshot("patch")],
        before
    );
}

#[test]
fn a_variable_that_names_a_directory_above_is_the_root() {
    let sandbox = sandbox!(
        "
        --- kit/apps/app/app.mpc
        project {
          exename = app
          exeout = $(KIT_ROOT)/bin
        }
        --- kit/apps/app/app.c
        int main(void) { return 3; }
        "
    );
    let kit = sandbox.path("kit");
    sandbox
        .run(&format!(
            "{WITHOUT_MPC} KIT_ROOT={kit} xcpp build kit/apps/app"
        ))
        .succeeds();
    sandbox.run("out/export/bin/app").exits(3);
}
