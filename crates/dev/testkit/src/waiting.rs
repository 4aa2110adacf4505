//! Waiting for what another process does, so that no test guesses how long that takes.

use crate::Sandbox;
use std::fs::File;
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Only ends a test that hangs. No condition takes this long on a machine that is merely busy.
const PATIENCE: Duration = Duration::from_secs(600);

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(3));
    }
}

/// A process that runs beside the test. It and its children end when this is dropped.
pub struct Background(Child);

impl Background {
    /// Ends it and its children without any warning to them.
    pub fn kill(self) {
        self.signal("KILL");
    }

    fn signal(&self, name: &str) {
        let group = format!("kill -{name} -{} 2>/dev/null", self.0.id());
        _ = Command::new("sh").args(["-c", &group]).status();
    }

    pub fn has_ended(&mut self) -> bool {
        self.0.try_wait().unwrap().is_some()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.signal("TERM");
        _ = self.0.wait();
    }
}

impl Sandbox {
    /// Returns once a file written now would be newer than all that was written before.
    pub fn wait_for_clock_tick(&self) {
        let now = || {
            tempfile::tempfile()
                .unwrap()
                .metadata()
                .unwrap()
                .modified()
                .unwrap()
        };
        let start = now();
        wait_until("the clock of the file system", || now() > start);
    }

    /// Starts a command, with all that it prints going to the file `log`.
    pub fn start(&self, command: &mut Command, log: &str) -> Background {
        let file = File::create(self.path(log)).unwrap();
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        command.stdout(file.try_clone().unwrap()).stderr(file);
        Background(command.stdin(Stdio::null()).spawn().unwrap())
    }

    /// Starts a server for a free port of 127.0.0.1, and returns once it listens. If another
    /// process takes the port first, the server ends, and gets another.
    pub fn serve(&self, command_for: impl Fn(u16) -> Command, log: &str) -> (Background, u16) {
        for _ in 0..20 {
            let free = TcpListener::bind("127.0.0.1:0").unwrap().local_addr();
            let port = free.unwrap().port();
            let mut server = self.start(&mut command_for(port), log);
            wait_until("the server", || {
                server.has_ended() || listens(&server, port)
            });
            if !server.has_ended() {
                return (server, port);
            }
        }
        panic!("the server does not start:\n{}", self.read(log));
    }
}

/// Asks Linux, because a trial connection would be a client of the server.
fn listens(server: &Background, port: u16) -> bool {
    const LISTENING: &str = "0A";
    let descriptors = std::fs::read_dir(format!("/proc/{}/fd", server.0.id()));
    let open = descriptors.into_iter().flatten().flatten();
    let open = Vec::from_iter(open.flat_map(|entry| entry.path().read_link()));
    // gRPC listens on 127.0.0.1 through a socket for IPv6.
    let sockets = String::from_iter(
        ["/proc/net/tcp", "/proc/net/tcp6"]
            .into_iter()
            .flat_map(std::fs::read_to_string),
    );
    sockets.lines().any(|row| {
        let fields = Vec::from_iter(row.split_whitespace());
        fields[1].ends_with(&format!("0100007F:{port:04X}"))
            && fields[3] == LISTENING
            && open.contains(&format!("socket:[{}]", fields[9]).into())
    })
}
