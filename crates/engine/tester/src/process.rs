//! Runs a command with a time limit, and leaves none of its children behind.

use crate::capture::Capture;
use std::io::{self, Read};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

pub use host::Supervisor;

pub enum Ending {
    Status(ExitStatus),
    TimedOut,
}

/// Starts the command, and returns the pipes for its output: one for both streams, or one each.
fn spawn(
    mut command: Command,
    pipes: usize,
) -> io::Result<(std::process::Child, Vec<io::PipeReader>)> {
    let (reader, writer) = io::pipe()?;
    let mut readers = vec![reader];
    if pipes > 1 {
        let (own_reader, own_writer) = io::pipe()?;
        readers.push(own_reader);
        command.stdout(own_writer);
    } else {
        command.stdout(writer.try_clone()?);
    }
    Ok((command.stderr(writer).spawn()?, readers))
}

#[cfg(unix)]
mod host {
    use super::*;
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::process::{
        Pid, Signal, WaitId, WaitIdOptions, kill_process, kill_process_group, waitid,
    };
    use std::io::Write;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Stdio};
    use std::sync::{Mutex, PoisonError};

    /// Each test has a process group of its own, which Ctrl-C does not reach. So a shell is told
    /// which groups there are, and ends them if its pipe from xcpp closes.
    pub struct Supervisor(Mutex<(Option<Child>, Vec<Pid>)>);

    impl Supervisor {
        pub fn start() -> Self {
            let script = "trap '' HUP INT TERM; while read -r line; do groups=$line; done; kill -s KILL -- $groups";
            let mut command = xcpp_quote::shell_command(script);
            command
                .process_group(0)
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            Self(Mutex::new((command.spawn().ok(), Vec::new())))
        }

        fn update(&self, change: impl FnOnce(&mut Vec<Pid>)) {
            let (watcher, groups) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
            change(groups);
            let line = String::from_iter(
                groups
                    .iter()
                    .map(|group| format!("-{} ", group.as_raw_nonzero())),
            ) + "\n";
            _ = watcher
                .as_mut()
                .and_then(|watcher| watcher.stdin.as_mut())
                .map(|pipe| pipe.write_all(line.as_bytes()));
        }

        /// `printed` gets standard output, if that is not to be mixed with standard error.
        pub fn run(
            &self,
            mut command: Command,
            limit: Duration,
            output: &mut Capture,
            printed: Option<&mut Capture>,
        ) -> io::Result<Ending> {
            let captures = Vec::from_iter([output].into_iter().chain(printed));
            let (exited, on_exit) = io::pipe()?;
            command.process_group(0);
            xcpp_job_control::take_terminal_from(&mut command);
            let (mut child, readers) = spawn(command, captures.len())?;
            let group = Pid::from_child(&child);
            self.update(|groups| groups.push(group));
            let _follower = xcpp_job_control::Follower::new(group.as_raw_nonzero().get());
            let mut streams = Vec::from_iter(readers.into_iter().zip(captures));
            let is_in_time = std::thread::scope(|scope| {
                scope.spawn(move || {
                    // Until it is reaped, no other process can get its number.
                    while waitid(
                        WaitId::Pid(group),
                        WaitIdOptions::EXITED | WaitIdOptions::NOWAIT,
                    )
                    .err()
                        == Some(rustix::io::Errno::INTR)
                    {}
                    drop(on_exit);
                });
                let is_in_time =
                    read_until(&mut streams, &exited, Instant::now().checked_add(limit));
                if !is_in_time {
                    descendants(group)
                        .into_iter()
                        .for_each(|process| _ = kill_process(process, Signal::KILL));
                }
                _ = kill_process_group(group, Signal::KILL);
                _ = kill_process(group, Signal::KILL);
                is_in_time
            });
            // All that it wrote is in the pipes by now. One that has left its group may go on writing.
            for _ in 0..PIPE_READS {
                if read_ready(&mut streams, None, Some(Duration::ZERO)).1 == 0 {
                    break;
                }
            }
            self.update(|groups| groups.retain(|other| *other != group));
            let status = child.wait()?;
            Ok(if is_in_time {
                Ending::Status(status)
            } else {
                Ending::TimedOut
            })
        }
    }

    impl Drop for Supervisor {
        fn drop(&mut self) {
            let (watcher, _) = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
            _ = watcher.as_mut().map(Child::wait);
        }
    }

    /// Enough to empty the largest pipe.
    const PIPE_READS: usize = 32;

    type Streams<'c> = Vec<(io::PipeReader, &'c mut Capture)>;

    /// Waits for any of the pipes. Returns whether `signal` has closed, and how many streams were read.
    fn read_ready(
        streams: &mut Streams,
        signal: Option<&io::PipeReader>,
        patience: Option<Duration>,
    ) -> (bool, usize) {
        let pipes = streams.iter().map(|(reader, _)| reader).chain(signal);
        let mut polled = Vec::from_iter(pipes.map(|pipe| PollFd::new(pipe, PollFlags::IN)));
        _ = poll(
            &mut polled,
            patience
                .and_then(|patience| Timespec::try_from(patience).ok())
                .as_ref(),
        );
        let mut ready =
            Vec::from_iter(polled.iter().map(|pipe| !pipe.revents().is_empty())).into_iter();
        let (mut buffer, mut count) = ([0; 64 << 10], 0);
        streams.retain_mut(|(reader, capture)| {
            if ready.next() != Some(true) {
                return true;
            }
            let length = reader.read(&mut buffer).unwrap_or(0);
            capture.push(&buffer[..length]);
            count += 1;
            length > 0
        });
        (ready.next() == Some(true), count)
    }

    /// Returns false if the deadline came before `exited` closed.
    fn read_until(
        streams: &mut Streams,
        exited: &io::PipeReader,
        deadline: Option<Instant>,
    ) -> bool {
        loop {
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            if read_ready(streams, Some(exited), left).0 {
                return true;
            } else if left.is_some_and(|left| left.is_zero()) {
                return false;
            }
        }
    }

    /// Also those that have left its group, as far as Linux tells.
    fn descendants(top: Pid) -> Vec<Pid> {
        let with_parent = |entry: std::fs::DirEntry| {
            let status = std::fs::read_to_string(entry.path().join("stat")).ok()?;
            let parent = status.rsplit_once(')')?.1.split_whitespace().nth(1)?;
            Some((
                Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?,
                Pid::from_raw(parent.parse().ok()?)?,
            ))
        };
        let all = Vec::from_iter(
            std::fs::read_dir("/proc")
                .into_iter()
                .flatten()
                .flatten()
                .filter_map(with_parent),
        );
        let (mut found, mut next) = (vec![top], 0);
        while let Some(&current) = found.get(next).filter(|_| next <= all.len()) {
            found.extend(
                all.iter()
                    .filter(|(_, parent)| *parent == current)
                    .map(|(process, _)| *process),
            );
            next += 1;
        }
        found
    }
}

#[cfg(not(unix))]
mod host {
    use super::*;
    use std::sync::mpsc::{RecvTimeoutError, sync_channel};

    /// Ctrl-C reaches every process of the console by itself.
    pub struct Supervisor;

    impl Supervisor {
        pub fn start() -> Self {
            Self
        }

        /// `printed` gets standard output, if that is not to be mixed with standard error.
        pub fn run(
            &self,
            command: Command,
            limit: Duration,
            output: &mut Capture,
            printed: Option<&mut Capture>,
        ) -> io::Result<Ending> {
            const PAUSE: Duration = Duration::from_millis(50);
            let mut captures = Vec::from_iter([output].into_iter().chain(printed));
            let ((mut child, readers), (sender, receiver), started) = (
                spawn(command, captures.len())?,
                sync_channel(4),
                Instant::now(),
            );
            for (position, mut reader) in readers.into_iter().enumerate() {
                let (sender, mut buffer) = (sender.clone(), vec![0; 64 << 10]);
                std::thread::spawn(move || {
                    while let Ok(length @ 1..) = reader.read(&mut buffer)
                        && sender.send((position, buffer[..length].to_vec())).is_ok()
                    {
                    }
                });
            }
            drop(sender);
            while started.elapsed() < limit {
                match receiver.recv_timeout(PAUSE) {
                    Ok((position, bytes)) => captures[position].push(&bytes),
                    Err(error) => match child.try_wait()? {
                        Some(status) => return Ok(Ending::Status(status)),
                        None if error == RecvTimeoutError::Disconnected => {
                            std::thread::sleep(PAUSE / 50)
                        }
                        None => {}
                    },
                }
            }
            _ = Command::new("taskkill")
                .args(["/f", "/t", "/pid", &child.id().to_string()])
                .output();
            _ = child.kill();
            child.wait().map(|_| Ending::TimedOut)
        }
    }
}
