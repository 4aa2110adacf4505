//! Commands run in process groups of their own, which the terminal takes for background jobs. It
//! sends them no Ctrl-Z, and would stop them for good if they used it. This makes up for both.

use libc::{SIG_DFL, SIG_IGN, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, c_int, sighandler_t};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};

/// A signal handler can take no lock. Zero is a free place.
static GROUPS: [AtomicI32; 1024] = [const { AtomicI32::new(0) }; 1024];

/// While this lives, a process group stops and goes on with this process.
pub struct Follower(Option<&'static AtomicI32>);

impl Follower {
    pub fn new(group: i32) -> Self {
        Self(
            GROUPS
                .iter()
                .find(|place| place.compare_exchange(0, group, SeqCst, SeqCst).is_ok()),
        )
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        self.0.inspect(|place| place.store(0, SeqCst));
    }
}

/// Returns the earlier action.
fn set_action(signal: c_int, handler: sighandler_t) -> sighandler_t {
    // SAFETY: all zeros are a valid `sigaction`, and the only handler calls nothing that is
    // forbidden in one.
    unsafe {
        let (mut new, mut old): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        (new.sa_sigaction, new.sa_flags) = (handler, libc::SA_RESTART | libc::SA_NODEFER);
        libc::sigaction(signal, &new, &mut old);
        old.sa_sigaction
    }
}

fn send_to_followers(signal: c_int) {
    for group in GROUPS
        .iter()
        .map(|place| place.load(SeqCst))
        .filter(|&group| group != 0)
    {
        // SAFETY: it takes no pointer.
        unsafe { libc::kill(-group, signal) };
    }
}

extern "C" fn stop_together(_: c_int) {
    send_to_followers(SIGTSTP);
    let own = set_action(SIGTSTP, SIG_DFL);
    // SAFETY: it takes no pointer. It returns when the process goes on.
    unsafe { libc::raise(SIGTSTP) };
    set_action(SIGTSTP, own);
    send_to_followers(SIGCONT);
}

/// While this lives, Ctrl-Z reaches each [`Follower`], and a new command that uses the terminal is
/// not stopped for it: writing works, and reading fails.
pub struct JobControl([(c_int, sighandler_t); 3]);

impl JobControl {
    pub fn start() -> Self {
        let earlier =
            [SIGTSTP, SIGTTIN, SIGTTOU].map(|signal| (signal, set_action(signal, SIG_IGN)));
        // Whoever started this process may want it never to stop.
        if earlier[0].1 != SIG_IGN {
            set_action(
                SIGTSTP,
                stop_together as extern "C" fn(c_int) as sighandler_t,
            );
        }
        Self(earlier)
    }
}

impl Drop for JobControl {
    fn drop(&mut self) {
        self.0
            .iter()
            .for_each(|&(signal, handler)| _ = set_action(signal, handler));
    }
}

/// Makes `/dev/tty` fail to open for the command. Programs that ask for a password undo what
/// [`JobControl`] does. This makes the command slower to start, so it is for users' commands only.
pub fn take_terminal_from(command: &mut Command) {
    if std::fs::File::open("/dev/tty").is_err() {
        return;
    }
    // SAFETY: the closure makes only system calls, with a constant path.
    unsafe {
        command.pre_exec(|| {
            let terminal = libc::open(c"/dev/tty".as_ptr(), libc::O_RDONLY | libc::O_CLOEXEC);
            libc::ioctl(terminal, libc::TIOCNOTTY as _);
            Ok(())
        });
    }
}
