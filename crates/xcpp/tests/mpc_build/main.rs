//! MPC workspaces, built directly and through generated build files.

mod ace;
mod binaries;
mod custom_rules;
mod messages;
mod overlay;

use xcpp_testkit::{Outcome, Sandbox, sandbox};

/// Who runs the compiler.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Direct,
    Ninja,
    Make,
    CMake,
}

/// Runs a test function in each [`Way`].
macro_rules! in_every_way {
    ($($case:ident),+ $(,)?) => {$(
        mod $case {
            use crate::Way;

            #[test]
            fn direct() {
                super::$case(Way::Direct);
            }

            #[test]
            #[ignore = "needs ninja"]
            fn ninja() {
                super::$case(Way::Ninja);
            }

            #[test]
            #[ignore = "needs make"]
            fn make() {
                super::$case(Way::Make);
            }

            #[test]
            #[ignore = "needs cmake and make"]
            fn cmake() {
                super::$case(Way::CMake);
            }
        }
    )+};
}
use in_every_way;

/// Makes sure that no installation of MPC is found.
const WITHOUT_MPC: &str = "MPC_ROOT=/none";

/// These files in `src`, with a workspace of them all unless they have one.
fn workspace(files: &str) -> Sandbox {
    let sandbox = sandbox!();
    sandbox.write("src/all.mwc", "workspace {\n}\n");
    sandbox.files(&files.replace("--- ", "--- src/"));
    sandbox
}

/// Builds `src/all.mwc`. Generated build files are written once, and must then keep themselves up
/// to date. Commands may append to `$RUNS`.
fn build(sandbox: &Sandbox, way: Way, options: &str) -> Outcome {
    let generate = |format| format!("test -d out || xcpp gen src/all.mwc -G {format} {options}");
    let script = match way {
        Way::Direct => format!("xcpp build src/all.mwc -j16 {options}"),
        Way::Ninja => generate("ninja") + "\nninja -C out/build -j16",
        Way::Make => generate("make") + "\nmake -C out/build -j16",
        Way::CMake => {
            generate("cmake")
                + "\ntest -d made || cmake -S out/build -B made\ncmake --build made -j16"
        }
    };
    sandbox.shell(&format!(
        "export {WITHOUT_MPC} RUNS=$PWD/runs\n: >runs\n{script}"
    ))
}

/// What the commands of the last build logged.
fn runs(sandbox: &Sandbox) -> Vec<String> {
    sandbox.read("runs").lines().map(str::to_owned).collect()
}
