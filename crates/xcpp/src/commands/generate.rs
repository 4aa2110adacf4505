//! `xcpp gen`.

use crate::arguments::SelectionArguments;
use crate::console::{self, Terminal};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::process::ExitCode;
use xcpp_driver::generate::{Format, Request, generate};
use xcpp_driver::{Outcome, Session};
use xcpp_model::Compiler;

/// Write files for Ninja, Make, CMake, Visual Studio or clangd into the build directory
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp gen -G ninja && ninja -C out/build
  xcpp gen Acme/All.xcws -G vs2022 -G compdb")]
pub struct Arguments {
    /// What to write; may be repeated, or be several words
    #[arg(short = 'G', value_name = "FORMAT", value_delimiter = ',', value_parser = format())]
    formats: Vec<Format>,

    /// Run each compiler through this: ccache, sccache, distcc, icecc
    #[arg(long, value_name = "CMD")]
    launcher: Option<String>,

    #[command(flatten)]
    selection: SelectionArguments,
}

fn format() -> impl TypedValueParser<Value = Format> {
    let names = PossibleValuesParser::new(Format::all().map(Format::name));
    names.try_map(|name| Format::from_name(&name).ok_or("unknown format"))
}

/// Gives each format of `-G ninja make` its own `-G`, so that a word after them can be the input.
pub fn spread_formats(words: Vec<String>) -> Vec<String> {
    let mut spread: Vec<String> = Vec::new();
    for word in words {
        let follows_format = spread.len() >= 2 && spread[spread.len() - 2] == "-G";
        if follows_format && Format::from_name(&word).is_some() {
            spread.push("-G".to_owned());
        }
        spread.push(word);
    }
    spread
}

pub fn run(arguments: Arguments) -> Outcome<ExitCode> {
    let mut request = Request {
        formats: arguments.formats,
        launcher: arguments.launcher,
        selection: arguments.selection.into(),
    };
    if request.formats.is_empty() {
        let compiler = Session::open(&request.selection).map(|session| session.compiler());
        let Ok(Compiler::VisualStudio(name)) = compiler else {
            let names = Vec::from_iter(Format::all().map(Format::name)).join(", ");
            return Ok(console::usage_error(&format!(
                "choose what to write with `-G`: {names}"
            )));
        };
        request.formats.push(Format::VisualStudio(name));
    }
    generate(&request, &Terminal).map(|()| ExitCode::SUCCESS)
}
