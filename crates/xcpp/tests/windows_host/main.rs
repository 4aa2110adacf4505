//! xcpp.exe under Wine. `scripts/build-windows` makes it when the first test asks.
#![cfg(unix)]

mod commands;
mod examples;
mod generated;
mod overlay;

use xcpp_testkit::{Sandbox, repository, sandbox};

const BINARIES: &str = "out/export/x64/Debug";

/// A sandbox that holds a copy of the example at its top.
fn example(name: &str) -> Sandbox {
    let sandbox = sandbox!();
    sandbox.copy_directory(repository().join("examples").join(name), ".");
    sandbox
}

/// Writes the project file of `ROOT/NAME`.
fn project(sandbox: &Sandbox, directory: &str, kind: &str, body: &str) {
    let name = directory.rsplit('/').next().unwrap();
    let text = format!("$TARGET_TYPE = \"{kind}\"\n$ROOT_TO_PROJDIR = \"{name}\"\n{body}\n");
    sandbox.write(&format!("{directory}/src/{name}.xcpj"), text);
}

/// The program `hello` in the root `vendor`, which prints the `TEXT` of a header beside it.
fn hello(directives: &str) -> Sandbox {
    let sandbox = sandbox!(
        r#"
        --- vendor/hello/src/main.c
        #include <stdio.h>
        #include "text.h"
        int main(void) { puts(TEXT); }
        --- vendor/hello/src/text.h
        #define TEXT "vendor"
        --- patches/README
        "#
    );
    project(
        &sandbox,
        "vendor/hello",
        "Console Application",
        &format!(r#"{directives} {{ "src" {{ ["*.c" "*.h"] }} }}"#),
    );
    sandbox
}

/// As an editor does that saves by renaming.
fn save(sandbox: &Sandbox, path: &str, text: &str) {
    sandbox.write("draft", text).rename("draft", path);
}
