pub use xcpp_testkit::wait_until;
use xcpp_testkit::{Outcome, Sandbox};

pub const BINARIES: &str = "out/export/Linux/Debug";
pub const APP: &str = "out/export/Linux/Debug/app";
pub const TWO_ROOTS: &str = "app --root upper --root lower";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Builder {
    Direct,
    Ninja,
    Make,
}

/// Makes three tests of each function that takes a [`Builder`].
macro_rules! with_each_builder {
    ($($name:ident),* $(,)?) => {$(
        mod $name {
            use crate::support::Builder;

            #[test]
            fn directly() {
                super::$name(Builder::Direct);
            }

            #[test]
            #[ignore = "needs ninja"]
            fn through_ninja() {
                super::$name(Builder::Ninja);
            }

            #[test]
            #[ignore = "needs make"]
            fn through_make() {
                super::$name(Builder::Make);
            }
        }
    )*};
}

/// One way of building one input into `out`. Generated files are written once, and must then
/// keep themselves current.
pub struct Build<'a> {
    pub sandbox: &'a Sandbox,
    pub builder: Builder,
    pub arguments: &'a str,
}

impl Builder {
    pub fn of<'a>(self, sandbox: &'a Sandbox, arguments: &'a str) -> Build<'a> {
        Build {
            sandbox,
            builder: self,
            arguments,
        }
    }
}

impl Build<'_> {
    #[track_caller]
    pub fn run(&self) -> Outcome {
        let Self {
            sandbox, arguments, ..
        } = self;
        let (tool, file) = match self.builder {
            Builder::Direct => return sandbox.run(&format!("xcpp build {arguments}")),
            Builder::Ninja => ("ninja", "out/build/build.ninja"),
            Builder::Make => ("make", "out/build/Makefile"),
        };
        if !sandbox.exists(file) {
            sandbox
                .run(&format!("xcpp gen -G {tool} {arguments}"))
                .succeeds();
        }
        let outcome = sandbox.run_in("out/build", &format!("{tool} -j4"));
        // These tools miss an edit that has the same time as an output.
        sandbox.wait_for_clock_tick();
        outcome
    }

    /// The descriptions of the steps that ran, sorted, without regenerations.
    #[track_caller]
    pub fn steps(&self) -> Vec<String> {
        let outcome = self.run().succeeds();
        let mut steps = match self.builder {
            Builder::Make => outcome.stdout.lines().map(str::to_owned).collect(),
            _ => outcome.steps(),
        };
        let is_chatter = |line: &String| {
            ["regenerate ", "wrote ", "make: "]
                .iter()
                .any(|start| line.starts_with(start))
        };
        steps.retain(|line| !is_chatter(line));
        steps.sort();
        steps
    }

    #[track_caller]
    pub fn compiles(&self, expected: &[&str]) {
        let steps = self.steps();
        let compiled: Vec<_> = steps
            .iter()
            .filter_map(|step| step.strip_prefix("compile "))
            .collect();
        assert_eq!(compiled, expected);
    }

    #[track_caller]
    pub fn is_idle(&self) {
        let outcome = self.run().succeeds().never_says("regenerate");
        outcome.says(match self.builder {
            Builder::Direct => "nothing to do",
            Builder::Ninja => "no work to do",
            Builder::Make => "Nothing to be done",
        });
    }

    /// Builds, runs `app`, and checks that a second build does nothing.
    #[track_caller]
    pub fn app_prints(&self, expected: &str) {
        self.run().succeeds();
        self.sandbox.run(APP).prints(expected);
        self.is_idle();
    }
}

pub const PROGRAM: &str = "Console Application";
pub const STATIC: &str = "Static Library";
pub const SHARED: &str = "Dynamic-Link Library";
pub const UTILITY: &str = "Utility Project";

/// Writes the project `ROOT/NAME`, which holds every file below it, with these directives.
pub fn project(sandbox: &Sandbox, root_and_name: &str, kind: &str, directives: &str) {
    project_with_files(sandbox, root_and_name, kind, directives, r#"-["*.xcpj"] *"#);
}

pub fn project_with_files(
    sandbox: &Sandbox,
    root_and_name: &str,
    kind: &str,
    directives: &str,
    files: &str,
) {
    let name = root_and_name.rsplit('/').next().unwrap();
    let text = format!(
        "$TARGET_TYPE = \"{kind}\"\n$ROOT_TO_PROJDIR = \"{name}\"\n{directives}\n{{ {files} }}\n"
    );
    sandbox.write(&format!("{root_and_name}/src/{name}.xcpj"), text);
}

/// A `main` that prints an `int` expression, after some lines of its own.
pub fn main_printing(before: &str, expression: &str) -> String {
    format!(
        "{before}\n#include <stdio.h>\nint main(void) {{ printf(\"%d\\n\", {expression}); return 0; }}\n"
    )
}

pub fn example(name: &str) -> String {
    xcpp_testkit::repository()
        .join("examples")
        .join(name)
        .into()
}
