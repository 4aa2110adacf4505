//! build2 projects, built and run, and `xcpp glob`.

mod autoconf;
mod glob;
mod imports;
mod packages;
mod shapes;

use xcpp_testkit::{Sandbox, repository, sandbox};

const DEBUG: &str = "out/export/Linux/Debug";

/// A copy of an example in `source`, with the artefacts going beside it.
fn example(name: &str) -> Sandbox {
    let sandbox = sandbox!();
    sandbox.copy_directory(repository().join("examples").join(name), "source");
    sandbox
}

/// A C project called `demo` at the top of the sandbox, with these further files.
fn demo(files: &str) -> Sandbox {
    let sandbox = sandbox!(
        "--- build/bootstrap.build\nproject = demo\n--- build/root.build\nusing in\nusing c"
    );
    sandbox.files(files);
    sandbox
}
