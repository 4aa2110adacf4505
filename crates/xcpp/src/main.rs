//! The `xcpp` program: arguments and the terminal. What the commands do is in `xcpp-driver`.

mod arguments;
mod commands;
mod console;
mod progress;
mod trace;

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::ExitCode;
use xcpp_mpc_cli::Tool;

/// Readers make many small allocations on many threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let mut words = std::env::args_os();
    let invoked_as = PathBuf::from(words.next().unwrap_or_default());
    let mut words = Vec::from_iter(words);
    let mpc_tool = |name: &OsStr| match name.to_str()? {
        "mwc" => Some(Tool::Mwc),
        "mpc" => Some(Tool::Mpc),
        _ => None,
    };
    let by_name = invoked_as.file_stem().and_then(mpc_tool);
    let by_word = words.first().and_then(|first| mpc_tool(first));
    if let Some(tool) = by_name.or(by_word) {
        xcpp_driver::threads::start();
        // MPC's command lines are passed on untouched: they have single-dash options and their own help.
        return xcpp_mpc_cli::run(tool, words.split_off(usize::from(by_name.is_none())));
    }
    match words.into_iter().map(OsString::into_string).collect() {
        Ok(words) => commands::run(arguments::with_long_mpc_options(words)),
        Err(_) => console::usage_error("the arguments must be valid UTF-8"),
    }
}
