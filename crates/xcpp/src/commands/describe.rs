//! `xcpp describe`.

use crate::arguments::SelectionArguments;
use crate::console::Terminal;
use clap::Args;
use xcpp_driver::Outcome;
use xcpp_driver::commands::describe::{self, Form};

/// Show the projects, files and switches of one configuration
#[derive(Args)]
#[command(
    after_help = "Examples:\n  xcpp describe\n  xcpp describe -c Release --json | jq '.projects[].output'"
)]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    selection: SelectionArguments,
}

pub fn run(arguments: Arguments) -> Outcome {
    let form = if arguments.json {
        Form::Json
    } else {
        Form::Text
    };
    describe::run(&arguments.selection.into(), form, &Terminal)
}
