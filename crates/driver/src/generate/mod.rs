//! Writes files for other tools into the build directory.

mod cmake;
mod format;
mod from_plan;
mod regeneration;
mod snapshot;
mod solution_update;
mod visual_studio;

pub use format::Format;
pub use regeneration::with_saved;
pub use solution_update::update as update_solution;

use crate::artefacts::{self, Destination};
use crate::{Console, Outcome, Selection, ledger};
use camino::Utf8Path;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// What `xcpp gen` is asked for. It is stored like a [`Selection`].
#[derive(Clone, Serialize, Deserialize)]
pub struct Request {
    pub formats: Vec<Format>,
    /// A command to run each compiler through.
    pub launcher: Option<String>,
    pub selection: Selection,
}

/// Writes each of the formats.
pub fn generate(request: &Request, console: &dyn Console) -> Outcome {
    let build = artefacts::build_directory(&request.selection)?;
    let mut destination = Destination::find(&build, console)?;
    generate_in(request, &build, &mut destination, console)
}

fn generate_in(
    request: &Request,
    build: &Utf8Path,
    destination: &mut Destination,
    console: &dyn Console,
) -> Outcome {
    let before = visible_files(build);
    let outcome = write_formats(request, destination, console);
    let after = visible_files(build);
    // A Ninja file is entered with the plan's outputs.
    let mut new = after
        .difference(&before)
        .filter(|name| *name != xcpp_ninja_make::ninja::FILE_NAME)
        .peekable();
    if destination.is_open() && new.peek().is_some() {
        ledger::add(build, new)?;
    }
    outcome
}

fn write_formats(
    request: &Request,
    destination: &mut Destination,
    console: &dyn Console,
) -> Outcome {
    let mut formats = request.formats.clone();
    formats.dedup();
    let mut planned = Vec::new();
    for format in formats {
        match format {
            Format::Cmake => cmake::generate(request, destination, console)?,
            Format::VisualStudio(name) => {
                visual_studio::generate(name, request, destination, console)?
            }
            Format::Ninja | Format::Make | Format::Compdb => planned.push(format),
        }
    }
    if planned.is_empty() {
        return Ok(());
    }
    from_plan::generate(&planned, request, destination, console)
}

fn visible_files(directory: &Utf8Path) -> BTreeSet<String> {
    let entries = directory.read_dir_utf8().into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    let names = files.map(|entry| entry.file_name().to_owned());
    names.filter(|name| !name.starts_with('.')).collect()
}
