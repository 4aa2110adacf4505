use xcpp_testkit::{Sandbox, sandbox};

fn project_names(sandbox: &Sandbox, directory: &str) -> Vec<String> {
    let description = sandbox.run_in(directory, "xcpp describe --json").json();
    let projects = description["projects"].as_array().unwrap().iter();
    let mut names: Vec<_> = projects
        .map(|p| p["name"].as_str().unwrap().to_owned())
        .collect();
    names.sort();
    names
}

#[test]
fn a_new_program_runs_without_a_warning() {
    for (arguments, directory, name) in [
        ("hello", "hello", "hello"),
        ("--c 'my \"app\"'", "my \"app\"", "my__app_"),
        ("src --name greeter", "src", "greeter"),
    ] {
        let sandbox = sandbox!();
        sandbox
            .run(&format!("xcpp init {arguments}"))
            .succeeds()
            .says("xcpp run");
        let outcome = sandbox.run_in(directory, "xcpp run").succeeds();
        outcome
            .says(&format!("Hello from {name}!"))
            .never_says("warning");
    }
}

#[test]
fn a_library_started_inside_a_tree_can_be_linked_as_advised() {
    let sandbox = sandbox!();
    sandbox.run_in("app", "xcpp init").succeeds();
    let outcome = sandbox.run_in("app", "xcpp init --lib libs/2d").succeeds();
    outcome.says("subproj { \"libs/2d\" }");
    assert!(!sandbox.exists("app/libs/2d/.xcwsroot"));
    sandbox.edit("app/app.xcpj", "\n{", "subproj { \"libs/2d\" }\n{");
    let main = "#include \"libs/2d/2d.h\"\nint main() { return lib2d_add(2, 3); }";
    sandbox.write("app/src/main.cpp", main);
    sandbox.run_in("app", "xcpp run").exits(5);
    assert_eq!(project_names(&sandbox, "app"), ["2d", "app"]);
    let compiled = sandbox.run_in("app", "xcpp build -o fresh").compiled();
    assert_eq!(compiled, ["libs/2d/src/2d.cpp", "src/main.cpp"]);
}

#[test]
fn existing_sources_with_one_main_become_a_program() {
    let sandbox = sandbox!(
        r#"
        --- calc/cli.c
        #include <calc/root.h>
        #include <time.h>
        #include "table.h"
        int
        main(int count, char **words) { return root(count * 49) + TABLE + (time(0) < 0); }
        --- calc/include/calc/root.h
        int root(int n);
        --- calc/util/table.h
        #define TABLE 10
        --- calc/compat/time.h
        #error this is not the header of the system
        --- calc/deep/er/root.c
        #include <math.h>
        #include "part.c"
        /* int main() is elsewhere */
        #ifdef SELF_TEST
        int main(void) {}
        #endif
        --- calc/deep/er/part.c
        int root(int n) { return sqrt(n); }
        --- calc/build/CMakeCache.txt
        --- calc/build/CMakeFiles/probe.c
        int main(void) {}
        "#
    );
    let before = sandbox.snapshot("calc");
    sandbox.run("xcpp init calc").succeeds();
    let mut after = sandbox.snapshot("calc");
    after.retain(|path, _| !["calc.xcpj", ".xcwsroot"].contains(&path.as_str()));
    assert_eq!(after, before);
    sandbox
        .run_in("calc", "xcpp run")
        .exits(17)
        .never_says("warning");
}

#[test]
fn several_mains_become_programs_around_a_library() {
    let sandbox = sandbox!(
        r#"
        --- kit/include/kit.hpp
        int shared();
        int own();
        --- kit/src/shared.cc
        int shared() { return 10; }
        --- kit/src/main.cc
        #include "kit.hpp"
        int main() { return shared(); }
        --- kit/tools/one/main.cpp
        #include <kit.hpp>
        int main() { return shared() + own(); }
        --- kit/tools/one/own.cpp
        int own() { return 1; }
        --- kit/tools/two/src/main.cpp
        #include <kit.hpp>
        int main() { return shared() + own(); }
        --- kit/tools/two/src/own.cpp
        int own() { return 2; }
        --- kit/tests/One.c
        int main(void) { return 3; }
        --- kit/tests/four.c
        int main(void) { return 4; }
        "#
    );
    sandbox.run("xcpp init kit").succeeds();
    let names = ["One", "four", "kit", "kit_lib", "one2", "two"];
    assert_eq!(project_names(&sandbox, "kit"), names);
    sandbox
        .run_in("kit", "xcpp build")
        .succeeds()
        .never_says("warning");
    for (program, status) in [
        ("kit", 10),
        ("one2", 11),
        ("two", 12),
        ("One", 3),
        ("four", 4),
    ] {
        sandbox
            .run_in("kit", &format!("xcpp run -t {program}"))
            .exits(status);
    }
}

#[test]
fn sources_without_a_main_become_a_library() {
    for (file, kind) in [("a.c", "Static Library"), ("a.h", "Utility Project")] {
        let sandbox = sandbox!();
        sandbox.write(&format!("part/{file}"), "int a;\n");
        sandbox.run("xcpp init part").succeeds();
        sandbox.run_in("part", "xcpp build").succeeds();
        let description = sandbox.run_in("part", "xcpp describe --json").json();
        assert_eq!(description["projects"][0]["type"], kind);
    }
}

#[test]
fn nothing_is_ever_overwritten() {
    for (existing, message) in [
        ("app/app.xcpj", "already has a project"),
        ("app/src/other.xcpj", "already has a project"),
        ("app/app.mpc", "already has a project"),
        ("app/.xcwsroot/in-the-way", "nothing was changed"),
    ] {
        let sandbox = sandbox!();
        let before = sandbox.write(existing, "mine").snapshot("");
        sandbox.run("xcpp init app").fails().says(message);
        assert_eq!(sandbox.snapshot(""), before);
    }
}

#[test]
fn a_name_must_be_plain() {
    let sandbox = sandbox!();
    sandbox
        .run("xcpp init --name ../x")
        .fails()
        .says("try `--name _x`");
    assert!(sandbox.snapshot("").is_empty());
}
