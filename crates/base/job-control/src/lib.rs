//! What each system needs so that commands stop and end with xcpp, and so that their output can be read.
#![allow(unsafe_code, reason = "signals and job objects have no safe interface")]

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use unix::{Follower, JobControl, take_terminal_from};
#[cfg(windows)]
pub use windows::JobControl;

/// What a command printed, as text.
pub fn decode_output(bytes: &[u8]) -> String {
    #[cfg(windows)]
    if std::str::from_utf8(bytes).is_err() {
        return windows::decode_console_text(bytes);
    }
    String::from_utf8_lossy(bytes).into_owned()
}
