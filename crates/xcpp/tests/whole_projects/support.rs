use xcpp_testkit::{Outcome, Sandbox, repository, sandbox};

pub const PROGRAM: &str = "Console Application";
pub const APP: &str = "out/export/Linux/Debug/app";

/// Writes the project `ROOT/NAME`. The text has its directives and its files.
pub fn project(sandbox: &Sandbox, root_and_name: &str, kind: &str, text: &str) {
    let name = root_and_name.rsplit('/').next().unwrap();
    let header = format!("$TARGET_TYPE = \"{kind}\" $ROOT_TO_PROJDIR = \"{name}\"");
    sandbox.write(
        &format!("{root_and_name}/{name}.xcpj"),
        format!("{header}\n{text}\n"),
    );
}

/// A `main` that prints an `int` expression, after including a header.
pub fn main_printing(header: &str, expression: &str) -> String {
    format!(
        "#include \"{header}\"\n#include <stdio.h>\nint main(void) {{ printf(\"%d\\n\", {expression}); return 0; }}\n"
    )
}

/// The program `r/app` with these directives. It prints `VALUE`, which `value.h` may define.
pub fn app(directives: &str) -> Sandbox {
    let sandbox = sandbox!("--- r/app/value.h");
    sandbox.write("r/app/main.c", main_printing("value.h", "VALUE"));
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        &format!("{directives}\n{{ \"*.c\" }}"),
    );
    sandbox
}

/// A copy of `examples/reckon` in the root `r`.
pub fn reckon() -> Sandbox {
    let sandbox = sandbox!();
    sandbox.copy_directory(repository().join("examples/reckon"), "r");
    sandbox
}

/// The value of each fact of the first project.
pub fn facts(outcome: Outcome) -> std::collections::BTreeMap<String, String> {
    let json = outcome.json();
    let facts = json["projects"][0]["facts"].as_object().unwrap().iter();
    facts
        .map(|(name, fact)| (name.clone(), fact["value"].as_str().unwrap().to_owned()))
        .collect()
}

/// Every file and link below a directory, a link with what it leads to.
pub fn listing(sandbox: &Sandbox, directory: &str) -> Vec<String> {
    let script = format!(
        "cd '{directory}'; find . -type f -printf '%P\\n' -o -type l -printf '%P -> %l\\n' | LC_ALL=C sort"
    );
    sandbox
        .shell(&script)
        .succeeds()
        .stdout
        .lines()
        .map(str::to_owned)
        .collect()
}

/// A tool that builds into `out`. Its files are written once, and must then keep themselves current.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Direct,
    Ninja,
    Make,
    Cmake,
}

/// Makes four tests of each function that takes a [`Way`].
#[macro_export]
macro_rules! in_every_way {
    ($($(#[$needs:meta])? $name:ident),* $(,)?) => {$(
        mod $name {
            use $crate::support::Way;

            #[test]
            $(#[$needs])?
            fn directly() {
                super::$name(Way::Direct);
            }

            #[test]
            #[ignore = "needs ninja"]
            fn through_ninja() {
                super::$name(Way::Ninja);
            }

            #[test]
            #[ignore = "needs make"]
            fn through_make() {
                super::$name(Way::Make);
            }

            #[test]
            #[ignore = "needs cmake and ninja"]
            fn through_cmake() {
                super::$name(Way::Cmake);
            }
        }
    )*};
}

impl Way {
    /// Runs the script for this way, of four in the order of the variants.
    #[track_caller]
    fn run(self, sandbox: &Sandbox, arguments: &str, scripts: [&str; 4]) -> Outcome {
        let prepare = match self {
            Self::Direct => String::new(),
            Self::Ninja => {
                format!("test -f out/build/build.ninja || xcpp gen -G ninja {arguments}")
            }
            Self::Make => format!("test -f out/build/Makefile || xcpp gen -G make {arguments}"),
            Self::Cmake => format!(
                "test -d tree || {{ xcpp gen -G cmake {arguments}; cmake -G Ninja -S out/build -B tree; }}"
            ),
        };
        let outcome = sandbox.shell(&format!("{prepare}\n{}", scripts[self as usize]));
        // The other tools miss an edit that has the same time as an output.
        sandbox.wait_for_clock_tick();
        outcome.never_says("CMake Warning")
    }

    #[track_caller]
    pub fn build(self, sandbox: &Sandbox, arguments: &str) -> Outcome {
        let direct = format!("xcpp build {arguments}");
        self.run(
            sandbox,
            arguments,
            [
                &direct,
                "ninja -C out/build",
                "make -j3 -C out/build",
                "cmake --build tree",
            ],
        )
    }

    #[track_caller]
    pub fn test(self, sandbox: &Sandbox, arguments: &str) -> Outcome {
        let direct = format!("xcpp test {arguments}");
        let cmake = "cmake --build tree; ctest --test-dir tree --output-on-failure";
        self.run(
            sandbox,
            arguments,
            [
                &direct,
                "ninja -C out/build test",
                "make -j3 -C out/build test",
                cmake,
            ],
        )
    }

    /// Installs for the prefix `/usr`, into the directory `stage`.
    #[track_caller]
    pub fn install(self, sandbox: &Sandbox, arguments: &str) -> Outcome {
        let direct = format!("DESTDIR=$PWD/stage xcpp install {arguments} --prefix /usr");
        self.run(
            sandbox,
            arguments,
            [
                &direct,
                "DESTDIR=$PWD/stage PREFIX=/usr ninja -C out/build install",
                "make -j3 -C out/build install DESTDIR=$PWD/stage prefix=/usr",
                "cmake --build tree; DESTDIR=$PWD/stage cmake --install tree --prefix /usr",
            ],
        )
    }

    /// Builds, runs `app`, and checks that a second build makes nothing.
    #[track_caller]
    pub fn app_prints(self, sandbox: &Sandbox, arguments: &str, expected: &str) {
        self.build(sandbox, arguments).succeeds();
        sandbox.run(APP).prints(expected);
        let again = self.build(sandbox, arguments).succeeds();
        ["generate ", "compile ", "Building ", "Linking "]
            .iter()
            .fold(again, |again, word| again.never_says(word));
    }
}
