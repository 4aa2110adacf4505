//! The ways from the root `r` to the program `app`.

use xcpp_testkit::{Outcome, Sandbox, sandbox};

pub const PROGRAM: &str = "Console Application";
pub const STATIC: &str = "Static Library";
pub const SHARED: &str = "Dynamic-Link Library";
pub const UTILITY: &str = "Utility Project";

/// `r/All.xcws` names everything, and `r/Sdk.xcws` the libraries. The program is `r/app/main.c`.
#[derive(Clone, Copy, Debug)]
pub enum Way {
    Direct,
    Ninja,
    Make,
    Cmake,
    /// The other three take the libraries from an export that was moved.
    ExportAsRoot,
    PkgConfig,
    FindPackage,
}

impl Way {
    pub const ALL: [Self; 7] = [
        Self::Direct,
        Self::Ninja,
        Self::Make,
        Self::Cmake,
        Self::ExportAsRoot,
        Self::PkgConfig,
        Self::FindPackage,
    ];

    /// Builds the program, which uses the projects `libraries`, and runs it in another directory.
    pub fn run(self, sandbox: &Sandbox, libraries: &[&str]) -> Outcome {
        let out = format!("{self:?}");
        let generate = |format: &str| format!("xcpp gen All.xcws --root r -o {out} -G {format}");
        let built = format!("{out}/export/Linux/Debug/app");
        let (script, program) = match self {
            Self::Direct => (format!("xcpp build All.xcws --root r -o {out}"), built),
            Self::Ninja => (
                format!("{}; ninja -C {out}/build", generate("ninja")),
                built,
            ),
            Self::Make => (
                format!("{}; make -j3 -C {out}/build", generate("make")),
                built,
            ),
            Self::Cmake => (
                format!(
                    "{}; cmake -G Ninja -S {out}/build -B {out}-tree; cmake --build {out}-tree",
                    generate("cmake")
                ),
                built,
            ),
            Self::ExportAsRoot => (
                format!("{RELEASE}; xcpp build app --root user --root sdk -o {out}"),
                built,
            ),
            Self::PkgConfig => {
                let flags = format!(
                    "PKG_CONFIG_PATH=$PWD/sdk/Linux/Debug/pkgconfig pkg-config --cflags --libs {}",
                    libraries.join(" ")
                );
                (
                    format!("{RELEASE}; flags=$({flags}); cc user/app/main.c $flags -o {out}"),
                    out,
                )
            }
            Self::FindPackage => {
                let targets =
                    String::from_iter(libraries.iter().map(|name| format!(" Sdk::{name}")));
                sandbox.write(
                    "consumer/CMakeLists.txt",
                    format!("{CONSUMER}target_link_libraries(app{targets})\n"),
                );
                (
                    format!(
                        "{RELEASE}; cmake -G Ninja -S consumer -B {out} -DCMAKE_PREFIX_PATH=$PWD/sdk; cmake --build {out}"
                    ),
                    format!("{out}/app"),
                )
            }
        };
        sandbox
            .shell(&script)
            .succeeds()
            .never_says("CMake Warning");
        sandbox.run_in("elsewhere", &format!("./{program}"))
    }
}

/// Makes the export `sdk` once, and the root `user`, which has only the program.
const RELEASE: &str = "test -d sdk || {
    xcpp build Sdk.xcws --root r -o stage; mv stage/export sdk; rm -r stage
    mkdir user; cp -r r/app user
}";

const CONSUMER: &str = "cmake_minimum_required(VERSION 3.20)
project(consumer C CXX)
find_package(Sdk CONFIG REQUIRED)
add_executable(app ../user/app/main.c)
";

/// Writes the Xcpp project `r/NAME`, which holds the sources and headers beside it.
pub fn project(sandbox: &Sandbox, name: &str, kind: &str, directives: &str) {
    project_with_files(sandbox, name, kind, directives, r#"-["*.xcpj"] *"#);
}

pub fn project_with_files(
    sandbox: &Sandbox,
    name: &str,
    kind: &str,
    directives: &str,
    files: &str,
) {
    let text = format!(
        "$TARGET_TYPE = \"{kind}\"\n$ROOT_TO_PROJDIR = \"{name}\"\n{directives}\n{{ {files} }}\n"
    );
    sandbox.write(&format!("r/{name}/{name}.xcpj"), text);
}

fn quoted(names: &[&str]) -> String {
    String::from_iter(names.iter().map(|name| format!("\"{name}\" ")))
}

/// Writes the two workspaces for these directories, and the project of the program.
pub fn program_using(sandbox: &Sandbox, directories: &[&str], directives: &str) {
    let names = quoted(directories);
    sandbox.write("r/Sdk.xcws", format!("\"Sdk\" {{ {names}}}\n"));
    sandbox.write("r/All.xcws", format!("\"All\" {{ {names}\"app\" }}\n"));
    project(
        sandbox,
        "app",
        PROGRAM,
        &format!("subproj {{ {names}}}\n{directives}"),
    );
}

/// A sandbox whose program prints the value of `int answer(void)`.
pub fn printing_answer() -> Sandbox {
    sandbox!(
        r#"
        --- r/app/main.c
        #include <stdio.h>
        int answer(void);
        int main(void) { printf("%d\n", answer()); return 0; }
        "#
    )
}

#[track_caller]
pub fn every_way_prints(sandbox: &Sandbox, libraries: &[&str], expected: &str) {
    for way in Way::ALL {
        way.run(sandbox, libraries).prints(expected);
    }
}

/// Makes `r/outside/libNAME.a` with one object for each C source.
pub fn outside_archive(sandbox: &Sandbox, name: &str, sources: &[String]) {
    let mut script = format!("mkdir -p r/outside; cd made/{name}");
    for (number, source) in sources.iter().enumerate() {
        sandbox.write(&format!("made/{name}/{number}.c"), source);
    }
    script += &format!("; cc -fPIC -c *.c; ar rc ../../r/outside/lib{name}.a *.o");
    sandbox.shell(&script).succeeds();
}
