//! The tests of a project.

use crate::ShellPart;
use std::time::Duration;
use xcpp_source::Place;
use xcpp_tree::{Location, LogicalPath};

/// What a project is built for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Product,
    /// Built only for testing, or by name. Neither exported nor installed.
    Test,
    /// A test that every build makes, because its language does so.
    TestBuiltAlways,
}

/// What a test does.
#[derive(Clone, Debug)]
pub enum TestAction {
    /// Runs the project's own program with these arguments.
    Program(Vec<String>),
    Script(Vec<ShellPart>),
    /// It cannot be run, for this reason.
    NotRun(String),
}

/// A command that passes by exiting with 0, and is skipped by exiting with 77.
#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    pub action: TestAction,
    /// Where it runs.
    pub directory: LogicalPath,
    pub environment: Vec<(String, String)>,
    pub timeout: Option<Duration>,
    /// Whether it passes by failing.
    pub expects_failure: bool,
    /// What it reads on standard input.
    pub input: Option<Location>,
    /// What it has to write on standard output.
    pub expected_output: Option<Location>,
    pub place: Place,
}

impl Test {
    /// A test with no further settings.
    pub fn new(name: &str, action: TestAction, directory: &LogicalPath, place: &Place) -> Self {
        Self {
            name: name.to_owned(),
            action,
            directory: directory.clone(),
            environment: Vec::new(),
            timeout: None,
            expects_failure: false,
            input: None,
            expected_output: None,
            place: place.clone(),
        }
    }
}

/// What the user is shown for a test, given the project whose file has it.
pub fn test_title(project: &str, name: &str) -> String {
    if name == project {
        name.to_owned()
    } else {
        format!("{project}/{name}")
    }
}
