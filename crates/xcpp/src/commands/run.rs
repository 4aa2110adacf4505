//! `xcpp run`.

use super::build::{self, Execution};
use crate::arguments::Selection;
use crate::console::{self, Outcome};
use crate::planning;
use camino::Utf8PathBuf;
use clap::Args;
use std::process::Command;
use xcpp_source::{Diagnostic, Result};

/// Build a program and run it, passing on its exit status
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp run
  xcpp run -t tests -c Release -- --gtest_filter='Parser.*'")]
pub struct Arguments {
    /// The program [default: the only one]
    #[arg(short = 't', value_name = "PROJECT")]
    target: Option<String>,

    #[command(flatten)]
    execution: Execution,

    #[command(flatten)]
    selection: Selection,

    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS", help_heading = None)]
    words: Vec<String>,
}

pub fn run(arguments: Arguments) -> Outcome {
    // Standard output is the program's.
    console::divert_output();
    let launcher = arguments.execution.launcher.as_deref();
    let (prepared, lock) = planning::prepare(&arguments.selection, launcher, true)?;
    console::print(&prepared.printed);
    console::print_error(&prepared.warnings);
    build::wanted_files(&prepared, arguments.target.as_slice())?;
    let (name, file) = choose(&prepared.programs, arguments.target.as_deref())?;
    if let Some(lock) = lock {
        let wanted = build::wanted_files(&prepared, std::slice::from_ref(name))?;
        build::execute(&prepared, &lock, wanted, &arguments.execution)?;
    }
    let mut command = Command::new(file);
    command.args(arguments.words);
    #[cfg(unix)]
    let error = {
        if file.extension() == Some("exe") {
            let error =
                Diagnostic::error(format!("`{name}` is built, but it is a Windows program"));
            return Err(error.help(format!("try `wine {file}`")).into());
        }
        std::os::unix::process::CommandExt::exec(&mut command)
    };
    #[cfg(not(unix))]
    let error = match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    };
    Err(Diagnostic::io("run", file, &error).into())
}

fn choose<'a>(
    programs: &'a [(String, Utf8PathBuf)],
    wanted: Option<&str>,
) -> Result<&'a (String, Utf8PathBuf)> {
    let names = Vec::from_iter(programs.iter().map(|(name, _)| name.as_str())).join(", ");
    match (wanted, programs) {
        (_, []) => Err(Diagnostic::error("there is no program to run")),
        (None, [only]) => Ok(only),
        (None, _) => Err(
            Diagnostic::error(format!("there are several programs: {names}"))
                .help("choose one with `-t`"),
        ),
        (Some(wanted), _) => programs
            .iter()
            .find(|(name, _)| name == wanted)
            .ok_or_else(|| {
                Diagnostic::error(format!("`{wanted}` is not a program"))
                    .note(format!("the programs are: {names}"))
            }),
    }
}
