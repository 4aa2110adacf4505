//! `xcpp gen`.

mod cmake;
mod from_plan;
pub mod regeneration;
mod visual_studio;

use crate::arguments::Selection;
use crate::artefacts;
use crate::console::{self, Outcome};
use crate::session::Session;
use clap::Args;
use clap::builder::PossibleValuesParser;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::process::ExitCode;
use xcpp_executor::BuildLock;
use xcpp_model::Compiler;
use xcpp_source::Result;

const FROM_PLAN: [&str; 3] = ["ninja", "make", "compdb"];

/// Write files for Ninja, Make, CMake, Visual Studio or clangd into the build directory
#[derive(Args, Clone, Serialize, Deserialize)]
#[command(after_help = "Examples:
  xcpp gen -G ninja && ninja -C out/build
  xcpp gen Acme/All.xcws -G vs2022 -G compdb")]
pub struct Request {
    /// What to write; may be repeated, or be several words
    #[arg(short = 'G', value_name = "FORMAT", value_delimiter = ',', value_parser = format_names())]
    pub formats: Vec<String>,

    /// Run each compiler through this: ccache, sccache, distcc, icecc
    #[arg(long, value_name = "CMD")]
    pub launcher: Option<String>,

    #[command(flatten)]
    pub selection: Selection,
}

fn visual_studio_named(name: &str) -> Option<Compiler> {
    Compiler::from_name(name).filter(|compiler| matches!(compiler, Compiler::VisualStudio(_)))
}

fn all_formats() -> impl Iterator<Item = &'static str> {
    let compilers = Compiler::ALL.map(Compiler::name).into_iter();
    FROM_PLAN
        .into_iter()
        .chain(["cmake"])
        .chain(compilers.filter(|name| visual_studio_named(name).is_some()))
}

fn format_names() -> PossibleValuesParser {
    PossibleValuesParser::new(all_formats())
}

/// Gives each format of `-G ninja make` its own `-G`, so that a word after them can be the input.
pub fn spread_formats(words: Vec<String>) -> Vec<String> {
    let mut spread: Vec<String> = Vec::new();
    for word in words {
        let follows_format = spread.len() >= 2 && spread[spread.len() - 2] == "-G";
        if follows_format && all_formats().any(|format| format == word) {
            spread.push("-G".to_owned());
        }
        spread.push(word);
    }
    spread
}

/// What `mode = gen` writes for a compiler.
pub fn format_for(compiler: Compiler) -> &'static str {
    match compiler {
        Compiler::VisualStudio(name) => name,
        Compiler::Msvc => "vs2022",
        _ => "ninja",
    }
}

pub fn run(arguments: &Request) -> Outcome {
    if !arguments.formats.is_empty() {
        return generate(arguments);
    }
    match Session::open(&arguments.selection, None).map(|session| session.compiler) {
        Ok(Compiler::VisualStudio(name)) => generate(&Request {
            formats: vec![name.to_owned()],
            ..arguments.clone()
        }),
        _ => {
            let formats = Vec::from_iter(all_formats()).join(", ");
            Ok(console::usage_error(&format!(
                "choose what to write with `-G`: {formats}"
            )))
        }
    }
}

/// The build directory, which is made and locked only when there is something to write.
pub struct Destination {
    lock: Option<BuildLock>,
}

impl Destination {
    pub fn open(&mut self, session: &Session) -> Result<()> {
        let lock = artefacts::open(&session.selection, &session.layout.build, self.lock.take())?;
        self.lock = Some(lock);
        Ok(())
    }
}

pub fn generate(request: &Request) -> Outcome {
    let build = artefacts::build_directory(&request.selection)?;
    let mut destination = Destination {
        lock: artefacts::lock_if_present(&build)?,
    };
    let files_in_build = || -> BTreeSet<String> {
        let entries = build.read_dir_utf8().into_iter().flatten().flatten();
        let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
        files
            .map(|entry| entry.file_name().to_owned())
            .filter(|name| !name.starts_with('.'))
            .collect()
    };
    let before = files_in_build();
    let mut formats: Vec<_> = request.formats.iter().map(String::as_str).collect();
    formats.dedup();
    let (planned, others): (Vec<_>, Vec<_>) =
        formats.into_iter().partition(|f| FROM_PLAN.contains(f));
    let mut write_all = || {
        for &format in &others {
            match format {
                "cmake" => cmake::generate(request, &mut destination)?,
                _ => visual_studio::generate(format, request, &mut destination)?,
            }
        }
        match planned.is_empty() {
            true => Ok(()),
            false => from_plan::generate(&planned, request, &mut destination),
        }
    };
    let outcome: Outcome<()> = write_all();
    if destination.lock.is_some() {
        artefacts::add_to_ledger(&build, files_in_build().difference(&before).cloned())?;
    }
    outcome.map(|()| ExitCode::SUCCESS)
}
