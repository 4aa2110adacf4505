//! `xcpp FILE.xcpp WORDS...`, in which the working directory is the build directory.

use super::{build, generate};
use crate::arguments::{Selection, TreeOptions};
use crate::console::Outcome;
use crate::session::Session;
use xcpp_lang::Mode;
use xcpp_model::Compiler;

pub fn run(file: &str, appended: &[String]) -> Outcome {
    let selection = Selection {
        input: Some(file.to_owned()),
        options: TreeOptions {
            artefacts: ".".into(),
            ..TreeOptions::default()
        },
        appended: Some(appended.to_vec()),
    };
    let session = Session::open(&selection, None)?;
    let implied = match session.compiler {
        Compiler::VisualStudio(_) => Mode::Generate,
        _ => Mode::Build,
    };
    match session.settings.mode.unwrap_or(implied) {
        Mode::Generate => generate::generate(&generate::Request {
            formats: vec![generate::format_for(session.compiler).to_owned()],
            launcher: None,
            selection,
        }),
        Mode::Build => build::run(&build::Arguments {
            selection,
            ..build::Arguments::default()
        }),
    }
}
