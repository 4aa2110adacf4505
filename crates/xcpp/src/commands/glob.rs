//! `xcpp glob`.

use crate::arguments::TreeArguments;
use crate::console::Terminal;
use clap::Args;
use xcpp_driver::Outcome;

/// Print the paths that a build2 name pattern denotes
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp glob 'cxx{** -***/test/**}'
  xcpp glob '*/' --root patches --root vendor")]
pub struct Arguments {
    /// It starts in the working directory, or at the top of the tree if that is in no root
    pattern: String,

    #[command(flatten)]
    options: TreeArguments,
}

pub fn run(arguments: Arguments) -> Outcome {
    xcpp_driver::commands::glob::run(&arguments.pattern, &arguments.options.into(), &Terminal)
}
