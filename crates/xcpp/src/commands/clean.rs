//! `xcpp clean`.

use crate::arguments::SelectionArguments;
use crate::console::Terminal;
use clap::Args;
use xcpp_driver::Outcome;

/// Remove what xcpp wrote in the artefacts folder, for every input and configuration
#[derive(Args)]
#[command(after_help = "Examples:\n  xcpp clean\n  xcpp clean -o /tmp/release")]
pub struct Arguments {
    #[command(flatten)]
    selection: SelectionArguments,
}

pub fn run(arguments: Arguments) -> Outcome {
    xcpp_driver::commands::clean::run(&arguments.selection.into(), &Terminal)
}
