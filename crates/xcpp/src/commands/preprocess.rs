//! `xcpp preprocess`.

use crate::arguments::TreeArguments;
use crate::console::Terminal;
use clap::Args;
use xcpp_driver::Outcome;

/// Print what the macro preprocessor makes of a file
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp preprocess src/app.xcpj
  xcpp preprocess Acme/Defaults.xcpjh --root vendor -D FLAVOUR=lite
  xcpp preprocess xcpp/Defaults.xcpjh   The built-in defaults")]
pub struct Arguments {
    /// A physical or a logical path. A C or C++ source is translated as a build would
    file: String,

    #[command(flatten)]
    options: TreeArguments,
}

pub fn run(arguments: Arguments) -> Outcome {
    xcpp_driver::commands::preprocess::run(&arguments.file, &arguments.options.into(), &Terminal)
}
