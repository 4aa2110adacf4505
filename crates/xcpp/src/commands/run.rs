//! `xcpp run`.

use super::build::{self, Execution};
use crate::arguments::SelectionArguments;
use crate::console::{self, Terminal};
use clap::Args;
use xcpp_driver::Outcome;
use xcpp_driver::stored_plan::{self, Purpose};
use xcpp_source::Diagnostic;
use xcpp_tester::Runner;

/// Build a program and run it, passing on its exit status
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp run
  xcpp run -t tests -c Release -- --gtest_filter='Parser.*'")]
pub struct Arguments {
    /// The program [default: the only one]
    #[arg(short = 't', value_name = "PROJECT")]
    program: Option<String>,

    /// Start the program through this: wine, qemu-aarch64, valgrind
    #[arg(long, value_name = "CMD")]
    runner: Option<String>,
    #[command(flatten)]
    execution: Execution,

    #[command(flatten)]
    selection: SelectionArguments,

    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS", help_heading = None)]
    words: Vec<String>,
}

pub fn run(arguments: Arguments) -> Outcome {
    // Standard output is the program's.
    console::divert_output();

    let (plan, lock) = stored_plan::prepare(
        &arguments.selection.into(),
        &arguments.execution.means()?,
        Purpose::Build,
        &Terminal,
    )?;
    plan.introduce(&Terminal);
    let (name, file) = plan.program(arguments.program.as_ref())?;
    if let Some(lock) = lock {
        let wanted = plan.files_of(std::slice::from_ref(name))?;
        build::execute(&plan, &lock, wanted, &arguments.execution)?;
    }
    let runner = Runner {
        words: plan.runner(arguments.runner.as_deref())?,
        dll_directories: plan.graph.dll_directories.clone(),
    };
    let mut command = runner.command(file, &arguments.words)?;
    #[cfg(unix)]
    let error = std::os::unix::process::CommandExt::exec(&mut command);
    #[cfg(not(unix))]
    let error = match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    };
    Err(Diagnostic::io("run", command.get_program().display(), &error).into())
}
