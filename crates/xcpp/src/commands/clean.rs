//! `xcpp clean`.

use crate::arguments::Selection;
use crate::console::{self, Outcome};
use crate::{artefacts, input};
use camino::Utf8Path;
use clap::Args;
use std::fs;
use std::process::ExitCode;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ARTEFACTS_MARKER, paths, remove_file_and_empty_parents};

/// Remove what xcpp wrote in the artefacts folder, for every input and configuration
#[derive(Args)]
#[command(after_help = "Examples:\n  xcpp clean\n  xcpp clean -o /tmp/release")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let folder = input::absolute(&arguments.selection.options.artefacts)?;
    let build = artefacts::build_directory(&arguments.selection)?;
    let Some(_lock) = artefacts::lock_if_present(&build)? else {
        console::print(&format!("nothing to clean in {folder}\n"));
        return Ok(ExitCode::SUCCESS);
    };
    let state = format!("{}/", artefacts::state_directory(&build));
    for entry in artefacts::ledger(&build).iter().chain([&state]) {
        let path = paths::resolve(&build, entry);
        if !paths::is_really_inside(&path, &folder) {
            continue;
        }
        if entry.ends_with('/') && path.is_dir() {
            fs::remove_dir_all(&path).map_err(|error| Diagnostic::io("remove", &path, &error))?;
        }
        if !path.is_dir() {
            remove_file_and_empty_parents(&path, &folder)?;
        }
    }
    for directory in [&build, &folder.join("export"), &folder] {
        remove_if_only_marked(directory)?;
    }
    if folder.join(ARTEFACTS_MARKER).exists() {
        console::print(&format!(
            "kept the files in {folder} that xcpp did not write\n"
        ));
    }
    Ok(ExitCode::SUCCESS)
}

fn remove_if_only_marked(directory: &Utf8Path) -> Result<()> {
    let entries = directory.read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    names.sort();
    if names == [".gitignore", ARTEFACTS_MARKER] {
        fs::remove_dir_all(directory)
            .map_err(|error| Diagnostic::io("remove", directory, &error))?;
    }
    Ok(())
}
