//! Tests: commands that are judged, and that make nothing.

use crate::FileId;
use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// A piece of a test's script.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ScriptPiece {
    Text(String),
    /// One that was built, and that a runner may have to start.
    Program(Utf8PathBuf),
}

/// What a test runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum TestCommand {
    Program(Utf8PathBuf, Vec<String>),
    Script(Vec<ScriptPiece>),
    /// Nothing, for this reason.
    NotRun(String),
}

/// Its paths are absolute.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Test {
    pub name: String,
    /// What the user is shown, and what a filter is compared with.
    pub title: String,
    /// The project whose file has it.
    pub suite: String,
    /// The same, or the program that the file makes for it.
    pub project: String,
    pub needs: Vec<FileId>,
    pub command: TestCommand,
    pub directory: Utf8PathBuf,
    pub environment: Vec<(String, String)>,
    pub timeout: Option<Duration>,
    pub expects_failure: bool,
    pub input: Option<Utf8PathBuf>,
    pub expected_output: Option<Utf8PathBuf>,
}
