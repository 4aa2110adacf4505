//! Custom steps and events.

use crate::{MAKE, NINJA, PROGRAM, Tree, add_project};
use xcpp_testkit::sandbox;

#[test]
#[ignore = "needs cmake, ninja and make"]
fn events_run_in_order_and_only_when_something_changed() {
    for generator in [NINJA, MAKE] {
        let sandbox = sandbox!(
            r#"
            --- r/app/main.c
            #include <stdio.h>
            #include "made.h"
            int main(void) { printf("%d\n", MADE); }
            --- r/notes/notes.txt
            --- r/W.xcws
            "W" { "app" { "notes" } }
            "#
        );
        let events = r#"+cpp { /I "." }
            prebuildevent { "Header" "test -f made.h || echo '#define MADE 3' > made.h; echo pre >> log" }
            prelinkevent { "Before" "echo 'link $5 >' >> log" }
            postbuildevent("Debug") { "Run" "$(TargetPath) >> log" }
            postbuildevent("Release") { "Never" "echo release >> log" }"#;
        add_project(&sandbox, "app", PROGRAM, events);
        add_project(
            &sandbox,
            "notes",
            "Utility Project",
            r#"postbuildevent { "Note" "echo note >> log" }"#,
        );
        let tree = Tree::new(&sandbox, "r", generator);
        tree.app_prints("3");
        assert_eq!(sandbox.read("out/build/log"), "note\npre\nlink $5 >\n3\n");
        sandbox.edit("r/app/src/app.xcpj", "echo pre", "echo again");
        tree.app_prints("3");
        assert!(sandbox.read("out/build/log").contains("3\nagain\n"));
    }
}

#[test]
fn different_commands_for_one_output_are_refused() {
    let sandbox = sandbox!("--- t.tbl\n--- w.mwc\nworkspace(w) {\np.mpc\n}");
    let project = |name: &str| {
        let rule = format!(
            "Define_Custom(T) {{\ncommand = {name}\ninputext = .tbl\nheader_outputext = .h\n}}"
        );
        format!("project({name}) {{\ncustom_only = 1\n{rule}\nT_Files {{\nt.tbl\n}}\n}}\n")
    };
    sandbox.write("p.mpc", project("one") + &project("two"));
    for format in ["cmake", "vs2022"] {
        let refused = sandbox.run(&format!("xcpp gen w.mwc -G {format}")).fails();
        refused
            .says("two different commands make `t.h`")
            .says("`one`")
            .says("`two`");
    }
}

#[test]
#[ignore = "needs cmake, ninja and make"]
fn a_generator_of_the_workspace_runs_once_before_its_users() {
    for generator in [NINJA, MAKE] {
        let sandbox = sandbox!(
            r#"
            --- r/w.mwc
            workspace(w) {
              all.mpc
            }
            --- r/rule.mpb
            project {
              after += tool
              Define_Custom(Table) {
                command = ./tool
                inputext = .tbl
                header_outputext = .h
                output_option = >
              }
              Table_Files {
                t.tbl
              }
            }
            --- r/all.mpc
            project(base) {
              sharedname = base
              libout = .
              Source_Files {
                base.c
              }
            }
            project(tool) {
              exename = tool
              after += base
              libs += base
              Source_Files {
                tool.c
              }
            }
            project(tables) : rule {
              custom_only = 1
            }
            project(app) : rule {
              exename = app
              Source_Files {
                main.c
              }
            }
            --- r/t.tbl
            --- r/base.c
            int base(void) { return 1; }
            --- r/tool.c
            #include <stdio.h>
            int base(void);
            int main(void) { fputs("tool ran\n", stderr); printf("%cdefine T %d\n", 35, base()); }
            --- r/main.c
            #include <stdio.h>
            #include "t.h"
            int main(void) { printf("%d\n", T); }
            "#
        );
        let tree = Tree::new(&sandbox, "r/w.mwc", generator);
        for value in ["1", "2"] {
            let built = tree.build().succeeds();
            assert_eq!(
                (built.stdout + &built.stderr).matches("tool ran").count(),
                1
            );
            let described = sandbox.run("xcpp describe r/w.mwc --json").json();
            let mut projects = described["projects"].as_array().unwrap().iter();
            let app = projects.find(|project| project["name"] == "app").unwrap();
            sandbox.run(app["output"].as_str().unwrap()).prints(value);
            tree.is_idle();
            sandbox.write("r/base.c", "int base(void) { return 2; }\n");
        }
    }
}
