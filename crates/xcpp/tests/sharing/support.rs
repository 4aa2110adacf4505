use xcpp_testkit::{Outcome, Sandbox, sandbox};

pub const CACHE: &str = "--cache ../cache";
/// Two compiles, an archive and a link.
pub const ALL_CACHED: &str = "4 from a cache";

/// The checkouts `one` and `two`, each with a program and a static library, and the compiler
/// `cc`, which notes each of its runs in `runs`.
pub fn checkouts() -> Sandbox {
    let sandbox = sandbox!();
    for checkout in ["one", "two"] {
        sandbox.files(
            &r#"
            --- @/app/app.xcpj
            $TARGET_TYPE = "Console Application" $ROOT_TO_PROJDIR = "app"
            subproj { "lib" }
            +cpp { /I "$(VIRTUAL_TREE)/first" /I "$(VIRTUAL_TREE)/second" }
            { "*.c" }
            --- @/app/main.c
            #include <stdio.h>
            #include "sub/value.h"
            int twice(int);
            int main(void) { printf("%d\n", twice(VALUE)); return 0; }
            --- @/first/README
            --- @/second/sub/value.h
            #define VALUE 21
            --- @/lib/lib.xcpj
            $TARGET_TYPE = "Static Library" $ROOT_TO_PROJDIR = "lib"
            { "*.c" }
            --- @/lib/twice.c
            int twice(int value) { return 2 * value; }
            "#
            .replace('@', checkout),
        );
    }
    sandbox.script(
        "cc",
        &format!("echo \"$@\" >>{}\nexec gcc \"$@\"", sandbox.path("runs")),
    );
    sandbox
}

pub trait Checkouts {
    fn xcpp(&self, checkout: &str, arguments: &str) -> Outcome;
    /// Builds from nothing, and checks what the program prints.
    fn clean_build(&self, checkout: &str, options: &str, expected: &str) -> Outcome;
    /// Adds directives to the program's project, in both checkouts.
    fn add(&self, directives: &str);
    fn write_both(&self, path: &str, text: &str);
}

impl Checkouts for Sandbox {
    #[track_caller]
    fn xcpp(&self, checkout: &str, arguments: &str) -> Outcome {
        self.run_in(checkout, &format!("xcpp {arguments}"))
    }

    #[track_caller]
    fn clean_build(&self, checkout: &str, options: &str, expected: &str) -> Outcome {
        let built = self
            .shell(&format!(
                "cd {checkout}; rm -rf out; xcpp build app {options}"
            ))
            .succeeds();
        self.run(&format!("{checkout}/out/export/Linux/Debug/app"))
            .prints(expected);
        built
    }

    fn add(&self, directives: &str) {
        for checkout in ["one", "two"] {
            self.edit(
                &format!("{checkout}/app/app.xcpj"),
                "{ \"*.c\" }",
                &format!("{directives}\n{{ \"*.c\" }}"),
            );
        }
    }

    fn write_both(&self, path: &str, text: &str) {
        self.write(&format!("one/{path}"), text)
            .write(&format!("two/{path}"), text);
    }
}

#[track_caller]
pub fn warns_once(outcome: Outcome, text: &str) -> Outcome {
    assert_eq!(outcome.stderr.matches("warning").count(), 1, "{outcome}");
    outcome.says(text)
}

/// Has the program precompile `app/all.h`, which has this text.
pub fn precompile(sandbox: &Sandbox, text: &str) {
    sandbox.write_both("app/all.h", &format!("#pragma once\n{text}\n"));
    sandbox.write_both("app/all.c", "#include \"all.h\"\n");
    for project in ["one/app/app.xcpj", "two/app/app.xcpj"] {
        sandbox.edit(
            project,
            r#"{ "*.c" }"#,
            r#"+cpp { /Yu"all.h" } { "*.c" "all.c" : +cpp { /Yc"all.h" } }"#,
        );
    }
}

/// A source whose object is larger than `kilobytes`, and holds `seed`.
pub fn large_source(kilobytes: usize, seed: usize) -> String {
    format!("char large{seed}[{kilobytes} << 10] = {{ 1 }};\n")
}
