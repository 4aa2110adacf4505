//! Runs one test and judges it. Knows nothing of building.

mod capture;
pub mod junit;
mod process;
mod runner;

pub use runner::Runner;

use camino::Utf8Path;
use capture::Capture;
use process::{Ending, Supervisor};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use xcpp_graph::{ScriptPiece, Test, TestCommand};

/// For a test that has no limit of its own.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(600);

/// The exit status by which a test says that it does not apply.
const SKIP_STATUS: i32 = 77;

/// How a test came out. Each text gives the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Skipped,
    Failed(String),
    /// xcpp cannot run a test of its kind.
    NotRun(String),
    /// The build stopped before it.
    NotBuilt,
}

/// What is known of a test afterwards.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    /// The start and the end of what it wrote, with nothing in it that would harm a terminal.
    pub output: String,
    pub duration: Duration,
}

impl Outcome {
    /// For a test that did not start.
    pub fn without_running(verdict: Verdict) -> Self {
        Self {
            verdict,
            output: String::new(),
            duration: Duration::ZERO,
        }
    }
}

/// What the tests of one run share. Safe to share between threads.
pub struct Tester<'a> {
    runner: &'a Runner,
    /// It takes the place of every test's own.
    timeout: Option<Duration>,
    /// A directory of ours for scripts.
    scratch: &'a Utf8Path,
    supervisor: Supervisor,
}

impl<'a> Tester<'a> {
    /// Whatever tests it starts end when this process does.
    pub fn new(runner: &'a Runner, timeout: Option<Duration>, scratch: &'a Utf8Path) -> Self {
        Self {
            runner,
            timeout,
            scratch,
            supervisor: Supervisor::start(),
        }
    }

    /// Returns once the test and all that it started have ended.
    pub fn run(&self, test: &Test) -> Outcome {
        let started = Instant::now();
        let (mut output, mut printed) = (Capture::default(), Capture::default());
        let verdict = self
            .judge(test, &mut output, &mut printed)
            .unwrap_or_else(Verdict::Failed);
        Outcome {
            verdict,
            output: printed.into_text() + &output.into_text(),
            duration: started.elapsed(),
        }
    }

    /// `printed` gets standard output if that is compared with a file.
    fn judge(
        &self,
        test: &Test,
        output: &mut Capture,
        printed: &mut Capture,
    ) -> Result<Verdict, String> {
        let mut command = match &test.command {
            TestCommand::NotRun(reason) => return Ok(Verdict::NotRun(reason.clone())),
            TestCommand::Program(program, arguments) => self
                .runner
                .command(program, arguments)
                .map_err(|error| error.message.clone())?,
            TestCommand::Script(pieces) => self.shell(pieces)?,
        };
        let unreadable = |path: &Utf8Path, error| format!("cannot read `{path}`: {error}");
        let input = test
            .input
            .as_ref()
            .map(|path| std::fs::File::open(path).map_err(|error| unreadable(path, error)));
        command.stdin(input.transpose()?.map_or(Stdio::null(), Stdio::from));
        command
            .current_dir(&test.directory)
            .env("PWD", &test.directory)
            .envs(test.environment.iter().cloned());
        let expected = test
            .expected_output
            .as_ref()
            .map(|path| std::fs::read(path).map_err(|error| unreadable(path, error)))
            .transpose()?;
        if let Some(expected) = &expected {
            *printed = Capture::keeping_at_least(2 * expected.len());
        }
        let (limit, program) = (
            self.timeout.or(test.timeout).unwrap_or(DEFAULT_TIMEOUT),
            command.get_program().display().to_string(),
        );
        let ending = self.supervisor.run(
            command,
            limit,
            output,
            expected.is_some().then_some(printed),
        );
        // A Windows program ends its lines with a carriage return too.
        let lines = |bytes: &[u8]| {
            Vec::from_iter(
                bytes
                    .split(|&byte| byte == b'\n')
                    .map(|line| line.strip_suffix(b"\r").unwrap_or(line).to_vec()),
            )
        };
        let failure = match ending.map_err(|error| format!("cannot run `{program}`: {error}"))? {
            Ending::TimedOut => {
                return Err(format!("it was ended after {} s", limit.as_secs_f64()));
            }
            Ending::Status(status) => {
                match (status.code(), expected.zip(test.expected_output.as_ref())) {
                    (Some(SKIP_STATUS), _) => return Ok(Verdict::Skipped),
                    (Some(0), Some((expected, file)))
                        if printed.whole().map(lines) != Some(lines(&expected)) =>
                    {
                        Some(format!("its output differs from `{file}`"))
                    }
                    (Some(0), _) => None,
                    (Some(code), _) => Some(format!("exit status {code}")),
                    (None, _) => Some(format!("it was ended by {status}")),
                }
            }
        };
        Ok(match (failure, test.expects_failure) {
            (None, false) | (Some(_), true) => Verdict::Passed,
            (None, true) => Verdict::Failed("it was expected to fail".to_owned()),
            (Some(reason), false) => Verdict::Failed(reason),
        })
    }

    fn shell(&self, pieces: &[ScriptPiece]) -> Result<Command, String> {
        let texts = pieces.iter().map(|piece| match piece {
            ScriptPiece::Text(text) => Ok(text.clone()),
            ScriptPiece::Program(program) => self
                .runner
                .shell_word(program, self.scratch)
                .map_err(|error| error.message.clone()),
        });
        let mut command = xcpp_quote::shell_command(&texts.collect::<Result<String, _>>()?);
        self.runner.find_dlls(&mut command);
        Ok(command)
    }
}
