//! Test support: scratch directories in which the real binary and real tools run.
//!
//! A test that needs more than GCC, binutils and a shell is marked `#[ignore = "needs TOOL"]`, so
//! that plain `cargo test` reports it as not run. `scripts/test` installs the tools and runs it.

mod junit;
mod manual;
mod outcome;
mod sandbox;
mod waiting;
mod windows_host;
mod wine;

pub use manual::page;
pub use outcome::Outcome;
pub use sandbox::{Sandbox, repository};
pub use waiting::{Background, wait_until};

/// A [`Sandbox`] for the `xcpp` binary of the calling test, optionally filled by [`Sandbox::files`].
#[macro_export]
macro_rules! sandbox {
    () => {
        $crate::Sandbox::new(env!("CARGO_BIN_EXE_xcpp"))
    };
    ($files:expr) => {{
        let sandbox = $crate::sandbox!();
        sandbox.files($files);
        sandbox
    }};
}
