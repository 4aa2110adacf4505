//! The commands, one a file.

mod build;
mod clean;
mod completions;
mod describe;
mod explain;
mod generate;
mod glob;
mod graph;
mod init;
mod install;
mod internal;
mod paper_form;
mod preprocess;
mod run;
mod test;

use crate::console::Terminal;
use clap::{Parser, Subcommand};
use std::process::ExitCode;
use xcpp_driver::{Console, Outcome};

/// Builds C and C++ from Xcpp, MPC and build2 project files, over a virtual tree
#[derive(Parser)]
#[command(
    name = "xcpp",
    version,
    override_usage = "xcpp <COMMAND> [OPTIONS]\n       xcpp FILE.xcpp [WORDS]...",
    after_help = "The second form reads a configuration file, with the words appended to it, and \
    builds or generates in the working directory.

Examples:
  xcpp build                                Build the workspace or project in this directory
  xcpp build --root patches --root vendor   The same over two trees, of which the first wins
  xcpp gen -G ninja                         Write out/build/build.ninja"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Arguments),
    Build(build::Arguments),
    Run(run::Arguments),
    Test(test::Arguments),
    Install(install::Arguments),
    Gen(generate::Arguments),
    Clean(clean::Arguments),
    Describe(describe::Arguments),
    Explain(explain::Arguments),
    Graph(graph::Arguments),
    Preprocess(preprocess::Arguments),
    Glob(glob::Arguments),
    /// Generate MPC workspaces, with the command line of MPC's mwc.pl
    Mwc,
    /// Generate MPC projects, with the command line of MPC's mpc.pl
    Mpc,
    Completions(completions::Arguments),
    /// Jobs that builds run. These change between releases
    #[command(hide = true, subcommand)]
    Internal(internal::Job),
}

/// `words` follow the name of the program.
pub fn run(words: Vec<String>) -> ExitCode {
    let outcome = match words.split_first() {
        Some((file, appended)) if file.ends_with(".xcpp") && !file.starts_with('-') => {
            paper_form::run(file, appended).map(|()| ExitCode::SUCCESS)
        }
        Some((command, _)) if command == "gen" => dispatch(parse(generate::spread_formats(words))),
        _ => dispatch(parse(words)),
    };
    outcome.unwrap_or_else(|diagnostics| {
        Terminal.show_all(&diagnostics);
        ExitCode::FAILURE
    })
}

fn parse(words: Vec<String>) -> Command {
    Cli::parse_from(std::iter::once("xcpp".to_owned()).chain(words)).command
}

fn dispatch(command: Command) -> Outcome<ExitCode> {
    match command {
        Command::Init(arguments) => init::run(arguments)?,
        Command::Build(arguments) => build::run(arguments)?,
        Command::Run(arguments) => run::run(arguments)?,
        Command::Test(arguments) => return test::run(arguments),
        Command::Install(arguments) => install::run(arguments)?,
        Command::Clean(arguments) => clean::run(arguments)?,
        Command::Describe(arguments) => describe::run(arguments)?,
        Command::Explain(arguments) => explain::run(arguments)?,
        Command::Graph(arguments) => graph::run(arguments)?,
        Command::Preprocess(arguments) => preprocess::run(arguments)?,
        Command::Glob(arguments) => glob::run(arguments)?,
        Command::Completions(arguments) => completions::run(&arguments)?,
        Command::Gen(arguments) => return generate::run(arguments),
        Command::Mwc => return Ok(xcpp_mpc_cli::run(xcpp_mpc_cli::Tool::Mwc, Vec::new())),
        Command::Mpc => return Ok(xcpp_mpc_cli::run(xcpp_mpc_cli::Tool::Mpc, Vec::new())),
        Command::Internal(job) => return internal::run(job),
    }
    Ok(ExitCode::SUCCESS)
}
