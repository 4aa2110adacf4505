//! Running the commands in a project.

use xcpp_testkit::{Outcome, Sandbox};

/// Runs the text of an event as the IDE does: as a batch file, in the build directory.
pub fn batch(sandbox: &Sandbox, text: &str) -> Outcome {
    let directory = format!("Z:{}\\", sandbox.path("out/build")).replace('/', "\\");
    let text = text.replace("$(ProjectDir)", &directory);
    let text = format!("@echo off\ncd out\\build\n{text}\n").replace('\r', "");
    sandbox.write("event.bat", text.replace('\n', "\r\n"));
    sandbox.wine(&["cmd", "/c", "event.bat"])
}
