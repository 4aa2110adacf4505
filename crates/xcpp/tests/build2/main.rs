//! build2 projects, built and run, and `xcpp glob`.

mod glob;
mod imports;
mod shapes;

use xcpp_testkit::{Sandbox, repository, sandbox};

const DEBUG: &str = "out/export/Linux/Debug";

/// A copy of an example in `source`, with the artefacts going beside it.
fn example(name: &str) -> Sandbox {
    let sandbox = sandbox!();
    sandbox.copy_directory(repository().join("examples").join(name), "source");
    sandbox
}
