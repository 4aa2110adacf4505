//! Reports of tests, as a reader that we did not write sees them.

use crate::{Outcome, Sandbox};

const READER: &str = "
import sys, junitparser
for suite in junitparser.JUnitXml.fromfile(sys.argv[1]):
    for case in suite:
        print(case.name + ':', *[type(result).__name__ for result in case.result])
";

impl Sandbox {
    /// A line for each test, with its name and how it did not pass.
    #[track_caller]
    pub fn read_junit(&self, path: &str) -> String {
        // Debian's packages serve Debian's Python, which need not be the first on the PATH.
        let mut python = self.command("/usr/bin/python3");
        Outcome::of(python.args(["-c", READER, path]))
            .succeeds()
            .stdout
    }
}
