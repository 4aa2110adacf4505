//! `xcpp explain`.

use crate::arguments::TreeArguments;
use crate::console::Terminal;
use clap::Args;
use xcpp_driver::Outcome;
use xcpp_driver::{InputKind, Selection};

/// Say where a file comes from, which switches it gets and why, and whether it will be rebuilt
#[derive(Args)]
#[command(
    override_usage = "xcpp explain [OPTIONS] [INPUT] <FILE>",
    after_help = "Examples:
  xcpp explain src/main.cpp
  xcpp explain Acme/All.xcws Acme/util/util.h --root patches --root vendor
  xcpp explain app                    The switches and facts of the project `app`
  xcpp explain HAVE_STRLCPY           Why a check failed"
)]
pub struct Arguments {
    /// An optional input, as for `build`, and then a file (physical or logical), a project or a fact
    #[arg(value_name = "FILE", num_args = 1..=2, required = true)]
    words: Vec<String>,

    #[command(flatten)]
    options: TreeArguments,
}

pub fn run(arguments: Arguments) -> Outcome {
    let is_input = |word: &str| InputKind::of(word.rsplit('/').next().unwrap_or("")).is_some();
    let (input, subject) = match arguments.words.as_slice() {
        [subject, input] if is_input(input) && !is_input(subject) => (Some(input), subject),
        [input, subject] => (Some(input), subject),
        words => (None, &words[0]),
    };
    let selection = Selection {
        input: input.cloned(),
        options: arguments.options.into(),
        ..Selection::default()
    };
    xcpp_driver::commands::explain::run(&selection, subject, &Terminal)
}
