//! Runs programs in scratch directories, no more at once than there are cores.

use crate::lock;
use camino::{Utf8Path, Utf8PathBuf};
use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::{Condvar, Mutex, PoisonError};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::cores;

/// What is kept of a program's output.
const MOST_OUTPUT: u64 = 256 << 10;

/// A directory that is removed with this.
pub struct Scratch {
    pub path: Utf8PathBuf,
    _guard: tempfile::TempDir,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let failed = |error| {
            Diagnostic::io(
                "create a directory in",
                std::env::temp_dir().display(),
                &error,
            )
        };
        let guard = tempfile::Builder::new()
            .prefix("xcpp-")
            .tempdir()
            .map_err(failed)?;
        let path = Utf8PathBuf::try_from(guard.path().to_owned())
            .map_err(|error| failed(error.into_io_error()))?;
        Ok(Self {
            path,
            _guard: guard,
        })
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        xcpp_tree::write_if_changed(&self.path.join(name), contents.as_ref()).map(drop)
    }
}

/// What a program did.
pub struct Ran {
    pub succeeded: bool,
    /// Both of its streams.
    pub output: String,
}

/// Counts the programs that run.
#[derive(Default)]
pub struct Slots {
    taken: Mutex<usize>,
    freed: Condvar,
}

impl Slots {
    /// It is an error if the program cannot be started, or if a signal ends it: neither is an answer.
    pub fn run(
        &self,
        words: &[String],
        directory: &Utf8Path,
        environment: &[(String, String)],
    ) -> Result<Ran> {
        let (mut command, limit) = (Command::new(&words[0]), cores());
        command
            .args(&words[1..])
            .current_dir(directory)
            .stdin(Stdio::null());
        // The directories that a compiler lists are read in English.
        command.envs(environment.iter().cloned()).env("LC_ALL", "C");
        *(self
            .freed
            .wait_while(lock(&self.taken), |taken| *taken >= limit))
        .unwrap_or_else(PoisonError::into_inner) += 1;
        let ended = capture(command);
        *lock(&self.taken) -= 1;
        self.freed.notify_one();
        let (status, bytes) = ended.map_err(|error| Diagnostic::io("run", &words[0], &error))?;
        if status.code().is_none() {
            return Err(Diagnostic::error(format!(
                "`{}` was ended by {status}",
                words[0]
            )));
        }
        Ok(Ran {
            succeeded: status.success(),
            output: String::from_utf8_lossy(&bytes).into_owned(),
        })
    }
}

fn capture(mut command: Command) -> std::io::Result<(std::process::ExitStatus, Vec<u8>)> {
    let (mut reader, writer) = std::io::pipe()?;
    let mut child = command.stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // The command holds write ends of the pipe, which would keep it open.
    drop(command);
    let mut bytes = Vec::new();
    reader.by_ref().take(MOST_OUTPUT).read_to_end(&mut bytes)?;
    std::io::copy(&mut reader, &mut std::io::sink())?;
    Ok((child.wait()?, bytes))
}

/// Applies `work` to each item, on threads of its own. Those of the shared pool may all be
/// waiting for these very results.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let (queue, results) = (Mutex::new(items.iter().enumerate()), Mutex::new(Vec::new()));
    let worker = || {
        while let Some((position, item)) = { lock(&queue).next() } {
            let result = work(item);
            lock(&results).push((position, result));
        }
    };
    std::thread::scope(|scope| {
        (1..cores().min(items.len())).for_each(|_| _ = scope.spawn(worker));
        worker();
    });
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_unstable_by_key(|(position, _)| *position);
    results.into_iter().map(|(_, result)| result).collect()
}
