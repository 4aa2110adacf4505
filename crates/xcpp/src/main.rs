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
mod trace;
mod translation;

use std::process::ExitCode;
use xcpp_mpc_cli::Tool;

/// Readers make many small allocations on many threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The deepest nesting that the readers allow fits in this, also in a debug build.
const STACK_SIZE: usize = 16 << 20;
/// More threads than this cost more to start than they save.
const MAX_THREADS: usize = 16;

fn main() -> ExitCode {
    let words: Result<Vec<_>, _> = std::env::args_os().map(|word| word.into_string()).collect();
    let mut words = match words {
        Ok(words) if !words.is_empty() => words,
        _ => return console::usage_error("the arguments must be valid UTF-8"),
    };
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE);
    let limit = std::env::var_os("RAYON_NUM_THREADS").map_or(cores().min(MAX_THREADS), |_| 0);
    _ = pool.num_threads(limit).build_global();
    let invoked_as = words.remove(0);
    let mpc_tool = |name: &str| match name {
        "mwc" => Some(Tool::Mwc),
        "mpc" => Some(Tool::Mpc),
        _ => None,
    };
    // MPC's command lines are passed on untouched: they have single-dash options and their own help.
    if let Some(tool) = camino::Utf8Path::new(&invoked_as)
        .file_stem()
        .and_then(mpc_tool)
    {
        return xcpp_mpc_cli::run(tool, words);
    }
    match words.first().and_then(|first| mpc_tool(first)) {
        Some(tool) => xcpp_mpc_cli::run(tool, words.split_off(1)),
        None => commands::run(arguments::with_long_mpc_options(words)),
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
