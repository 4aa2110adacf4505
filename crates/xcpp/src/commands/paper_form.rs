//! `xcpp FILE.xcpp WORDS...`, in which the working directory is the build directory.

use super::build::{self, Job};
use crate::console::Terminal;
use xcpp_driver::generate::{Format, Request, generate};
use xcpp_driver::{Outcome, Selection, Session, TreeOptions};

pub fn run(file: &str, appended: &[String]) -> Outcome {
    let selection = Selection {
        input: Some(file.to_owned()),
        options: TreeOptions {
            artefacts: ".".into(),
            ..TreeOptions::default()
        },
        appended: Some(appended.to_vec()),
        for_host: None,
    };
    let session = Session::open(&selection)?;
    if !session.asks_to_generate() {
        return build::build(&selection, &Job::default());
    }
    let formats = vec![Format::usual_for(session.compiler())];
    generate(
        &Request {
            formats,
            launcher: None,
            selection,
        },
        &Terminal,
    )
}
