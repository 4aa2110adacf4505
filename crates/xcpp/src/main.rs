//! The `xcpp` program: arguments, progress, and the wiring between the other crates.

mod arguments;
mod artefacts;
mod commands;
mod console;
mod input;
mod planning;
mod progress;
mod readers;
mod session;
mod stored;
mod threads;
mod trace;
mod translation;

use std::process::ExitCode;
use xcpp_mpc_cli::Tool;

/// Readers make many small allocations on many threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let words: Result<Vec<_>, _> = std::env::args_os().map(|word| word.into_string()).collect();
    let mut words = match words {
        Ok(words) if !words.is_empty() => words,
        _ => return console::usage_error("the arguments must be valid UTF-8"),
    };
    let invoked_as = words.remove(0);
    let mpc_tool = |name: &str| match name {
        "mwc" => Some(Tool::Mwc),
        "mpc" => Some(Tool::Mpc),
        _ => None,
    };
    let by_name = camino::Utf8Path::new(&invoked_as)
        .file_stem()
        .and_then(mpc_tool);
    let by_word = words.first().and_then(|first| mpc_tool(first));
    let Some(tool) = by_name.or(by_word) else {
        return commands::run(arguments::with_long_mpc_options(words));
    };
    threads::start();
    // MPC's command lines are passed on untouched: they have single-dash options and their own help.
    xcpp_mpc_cli::run(tool, words.split_off(usize::from(by_name.is_none())))
}
