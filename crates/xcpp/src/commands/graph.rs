//! `xcpp graph`.

use crate::arguments::SelectionArguments;
use crate::console::Terminal;
use clap::{Args, ValueEnum};
use xcpp_driver::Outcome;
use xcpp_driver::commands::graph::{self, Notation};

/// Print the projects and their dependencies. A dashed arrow only orders the build
#[derive(Args)]
#[command(
    after_help = "Examples:\n  xcpp graph | dot -Tsvg > projects.svg\n  xcpp graph --format mermaid"
)]
pub struct Arguments {
    #[arg(long, value_enum, default_value = "dot")]
    format: Format,

    #[command(flatten)]
    selection: SelectionArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For Graphviz
    #[value(alias = "graphviz")]
    Dot,
    Mermaid,
}

pub fn run(arguments: Arguments) -> Outcome {
    let notation = match arguments.format {
        Format::Dot => Notation::Dot,
        Format::Mermaid => Notation::Mermaid,
    };
    graph::run(&arguments.selection.into(), notation, &Terminal)
}
