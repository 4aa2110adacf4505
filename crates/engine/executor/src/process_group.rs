//! Ends a build's commands when xcpp itself dies.
//!
//! A compiler that outlived a killed build could overwrite what the next build makes. So all
//! commands join one process group, led by a shell that waits on a pipe from xcpp. If the pipe
//! closes, the shell ends the group, and holds the build lock until it has.

use crate::BuildLock;
use std::process::{Child, Command};

pub struct ProcessGroup {
    leader: Option<Child>,
    #[cfg(windows)]
    _job: xcpp_job_control::JobControl,
    #[cfg(unix)]
    _suspension: (
        xcpp_job_control::JobControl,
        Option<xcpp_job_control::Follower>,
    ),
}

#[cfg(unix)]
impl ProcessGroup {
    pub fn start(lock: &BuildLock) -> Self {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;
        // SIGTERM comes first so that compilers remove their temporary files.
        let script =
            "trap '' HUP TERM TSTP; read x; kill -TERM 0; kill -CONT 0; sleep 0.1; kill -KILL 0";
        let leader = lock.file.try_clone().and_then(|lock| {
            let mut command = Command::new("/bin/sh");
            command.args(["-c", script]).process_group(0);
            command
                .stdin(Stdio::piped())
                .stdout(lock)
                .stderr(Stdio::null());
            command.spawn()
        });
        let follower = leader
            .iter()
            .map(|leader| xcpp_job_control::Follower::new(leader.id() as i32))
            .next();
        Self {
            leader: leader.ok(),
            _suspension: (xcpp_job_control::JobControl::start(), follower),
        }
    }

    pub fn enrol(&self, command: &mut Command) {
        if let Some(leader) = &self.leader {
            std::os::unix::process::CommandExt::process_group(command, leader.id() as i32);
        }
    }
}

/// On Windows, a job object does all that.
#[cfg(not(unix))]
impl ProcessGroup {
    pub fn start(_lock: &BuildLock) -> Self {
        Self {
            leader: None,
            _job: xcpp_job_control::JobControl::start(),
        }
    }

    pub fn enrol(&self, _command: &mut Command) {}
}

/// After an orderly end only the leader goes, so that a cache server that a command started lives on.
impl Drop for ProcessGroup {
    fn drop(&mut self) {
        if let Some(leader) = &mut self.leader {
            _ = leader.kill();
            _ = leader.wait();
        }
    }
}
