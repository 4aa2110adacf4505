//! The `mwc` and `mpc` command lines.

use std::process::ExitCode;

/// Which of MPC's two programs to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    /// Generates workspaces and their projects.
    Mwc,
    /// Generates single projects.
    Mpc,
}

/// Runs the tool with the arguments that follow its name.
pub fn run(tool: Tool, arguments: Vec<String>) -> ExitCode {
    eprintln!("error: this build cannot run {tool:?} {arguments:?}");
    ExitCode::FAILURE
}
