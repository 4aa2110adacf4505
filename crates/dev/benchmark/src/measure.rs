//! Times commands.

use anyhow::{Context, Result, ensure};
use camino::{Utf8Path, Utf8PathBuf};
use std::fs;
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    /// The peak of the command or of any one process that it waited for.
    pub megabytes: f64,
}

pub struct Job {
    directory: Utf8PathBuf,
    words: Vec<String>,
    environment: Vec<(&'static str, Utf8PathBuf)>,
    expected: String,
    before: Box<dyn Fn() -> Result<()>>,
}

impl Job {
    /// `arguments` are separated by spaces.
    pub fn new(directory: &Utf8Path, program: impl AsRef<str>, arguments: &str) -> Self {
        let words = std::iter::once(program.as_ref()).chain(arguments.split_whitespace());
        Self {
            directory: directory.to_owned(),
            words: words.map(str::to_owned).collect(),
            environment: Vec::new(),
            expected: String::new(),
            before: Box::new(|| Ok(())),
        }
    }

    pub fn with_environment(mut self, name: &'static str, value: &Utf8Path) -> Self {
        self.environment.push((name, value.to_owned()));
        self
    }

    /// The measurement fails unless the command prints this, so that it times what it claims to.
    pub fn expecting(mut self, text: &str) -> Self {
        self.expected = text.to_owned();
        self
    }

    /// Runs before each measurement, off the clock.
    pub fn before_each(mut self, action: impl Fn() -> Result<()> + 'static) -> Self {
        self.before = Box::new(action);
        self
    }

    /// Each run starts without this folder.
    pub fn into_empty(self, folder: &str) -> Self {
        let folder = self.directory.join(folder);
        self.before_each(move || match folder.exists() {
            true => Ok(fs::remove_dir_all(&folder)?),
            false => Ok(()),
        })
    }

    pub fn run(&self) -> Result<Sample> {
        (self.before)()?;
        let log = tempfile::NamedTempFile::new()?;
        let output = log.as_file().try_clone()?;
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(&self.directory);
        command.envs(self.environment.iter().cloned());
        command
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(output);
        let line = self.words.join(" ");
        let started = Instant::now();
        let usage = command.spawn().with_context(|| line.clone())?.wait4()?;
        let seconds = started.elapsed().as_secs_f64();
        let printed = fs::read_to_string(log.path())?;
        ensure!(
            usage.status.success() && printed.contains(&self.expected),
            "`{line}` printed:\n{printed}"
        );
        Ok(Sample {
            seconds,
            megabytes: usage.rusage.maxrss as f64 / 1e6,
        })
    }
}

/// Runs the jobs in turn, so that a drift in the machine's speed hits all alike. Gives each one's
/// median time and highest memory.
pub fn compare<const N: usize>(jobs: [&Job; N], runs: usize) -> Result<[Sample; N]> {
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..runs.max(1) {
        for (job, samples) in jobs.iter().zip(&mut samples) {
            samples.push(job.run()?);
        }
    }
    Ok(samples.map(|mut samples| {
        samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Sample {
            seconds: samples[samples.len() / 2].seconds,
            megabytes: samples
                .iter()
                .map(|sample| sample.megabytes)
                .fold(0.0, f64::max),
        }
    }))
}
