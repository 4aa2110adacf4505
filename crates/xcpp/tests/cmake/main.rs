//! `-G cmake`, built by the real CMake.

mod examples;
mod linking;
mod names;
mod outer;
mod rebuilds;
mod steps;

use xcpp_testkit::{Outcome, Sandbox};

const BINARIES: &str = "out/export/Linux/Debug";
const NINJA: &str = "-G Ninja";
const MAKE: &str = "-G 'Unix Makefiles'";
const PROGRAM: &str = "Console Application";
const STATIC: &str = "Static Library";
const SHARED: &str = "Dynamic-Link Library";

/// Writes the project `r/NAME`. By default it holds every file below it.
fn add_project(sandbox: &Sandbox, name: &str, kind: &str, rest: &str) {
    let files = if rest.ends_with("} }") {
        ""
    } else {
        r#"{ -["*.xcpj"] * }"#
    };
    let header = format!("$TARGET_TYPE = \"{kind}\" $ROOT_TO_PROJDIR = \"{name}\"");
    sandbox.write(
        &format!("r/{name}/src/{name}.xcpj"),
        [&header, rest, files].join("\n"),
    );
}

/// The CMake build tree `b`. Files are generated once, and must then keep themselves current.
struct Tree<'a>(&'a Sandbox);

impl<'a> Tree<'a> {
    #[track_caller]
    fn new(sandbox: &'a Sandbox, for_xcpp: &str, for_cmake: &str) -> Self {
        sandbox
            .run(&format!("xcpp gen -G cmake {for_xcpp}"))
            .succeeds();
        let configured = sandbox.run(&format!("cmake -S out/build -B b {for_cmake}"));
        configured.succeeds().never_says("CMake Warning");
        Self(sandbox)
    }

    fn build(&self) -> Outcome {
        let outcome = self.0.run("cmake --build b -j4");
        // The next edit must have a later time than every output.
        self.0.wait_for_clock_tick();
        outcome
    }

    /// Builds, and checks the names of the sources that were compiled.
    #[track_caller]
    fn compiles(&self, expected: &[&str]) {
        let printed = self.build().succeeds().stdout;
        let objects = printed.lines().filter(|line| line.contains("] Building "));
        let mut names: Vec<_> = objects
            .flat_map(|line| line.rsplit('/').next()?.strip_suffix(".o"))
            .collect();
        names.sort_unstable();
        assert_eq!(names, expected, "{printed}");
    }

    #[track_caller]
    fn is_idle(&self) {
        let printed = self.build().succeeds().stdout;
        let is_idle =
            |line: &str| line == "ninja: no work to do." || line.contains("] Built target ");
        assert!(printed.lines().all(is_idle), "{printed}");
    }

    /// Builds, runs `app`, and checks that a second build does nothing.
    #[track_caller]
    fn app_prints(&self, expected: &str) {
        self.build().succeeds();
        self.0.run(&format!("{BINARIES}/app")).prints(expected);
        self.is_idle();
    }
}
