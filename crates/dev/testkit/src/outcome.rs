//! What a command did, and assertions about it.

use std::fmt;
use std::process::{Command, Stdio};

/// A finished command. Each assertion shows everything that it printed when it fails.
pub struct Outcome {
    command: String,
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Runs the command to its end. A missing tool fails the test.
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        match command.stdin(Stdio::null()).output() {
            Ok(output) => Self {
                command: format!("{command:?}"),
                status: output.status.code(),
                stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
                stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
            },
            Err(error) => panic!("cannot start {command:?}: {error}"),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self}");
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn fails(self) -> Self {
        self.exits(1)
    }

    /// Succeeds, with exactly this on standard output, apart from white space at the end.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_eq!(self.stdout.trim_end(), expected.trim_end(), "{self}");
        self.succeeds()
    }

    pub fn contains(&self, text: &str) -> bool {
        self.stdout.contains(text) || self.stderr.contains(text)
    }

    /// The text is on standard output or standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.contains(text), "expected `{text}` from {self}");
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.contains(text), "did not expect `{text}` from {self}");
        self
    }

    /// Succeeds, with JSON on standard output.
    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        let outcome = self.succeeds();
        serde_json::from_str(&outcome.stdout).unwrap_or_else(|error| panic!("{error}: {outcome}"))
    }

    /// The descriptions of the steps that a successful build ran, sorted: `compile a.c` for the
    /// line `[1/3] compile a.c`.
    #[track_caller]
    pub fn steps(self) -> Vec<String> {
        let outcome = self.succeeds();
        let lines = outcome.stdout.lines().filter(|line| line.starts_with('['));
        let mut steps: Vec<_> = lines
            .filter_map(|line| Some(line.split_once("] ")?.1.to_owned()))
            .collect();
        steps.sort();
        steps
    }

    /// What a successful build compiled, sorted.
    #[track_caller]
    pub fn compiled(self) -> Vec<String> {
        let steps = self.steps();
        let files = steps.iter().filter_map(|s| s.strip_prefix("compile "));
        files.map(str::to_owned).collect()
    }

    /// A successful `xcpp build` that ran nothing.
    #[track_caller]
    pub fn is_idle(self) {
        assert_eq!(self.says("nothing to do").steps(), [""; 0]);
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}\nstatus: {:?}\n--- stdout\n{}--- stderr\n{}",
            self.command, self.status, self.stdout, self.stderr
        )
    }
}
