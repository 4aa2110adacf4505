//! `xcpp clean`.

use crate::artefacts::{self, Destination};
use crate::{Console, Outcome, Selection, input, ledger};
use camino::Utf8Path;
use std::fs;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ARTEFACTS_MARKER, paths, remove_file_and_empty_parents};

/// Removes what the ledger lists inside the artefacts folder, and then the folder if it is empty.
pub fn run(selection: &Selection, console: &dyn Console) -> Outcome {
    let folder = input::absolute(&selection.options.artefacts)?;
    let build = artefacts::build_directory(selection)?;
    let Some(lock) = Destination::find(&build, console)?.into_lock() else {
        console.print(&format!("nothing to clean in {folder}\n"));
        return Ok(());
    };
    let mut lock = Some(lock);
    let state = format!("{}/", artefacts::state_directory(&build));
    for entry in ledger::read(&build).iter().chain([&state]) {
        let path = paths::resolve(&build, entry);
        // Windows removes no directory that holds an open file.
        lock.take_if(|_| cfg!(windows) && *entry == state);
        if !paths::is_really_inside(&path, &folder) {
            continue;
        }
        let is_directory = || path.symlink_metadata().is_ok_and(|found| found.is_dir());
        if entry.ends_with('/') && is_directory() {
            xcpp_tree::remove_directory(&path)
                .map_err(|error| Diagnostic::io("remove", &path, &error))?;
        }
        if !is_directory() {
            remove_file_and_empty_parents(&path, &folder)?;
        }
    }
    for directory in [&build, &folder.join("export"), &folder] {
        remove_if_only_marked(directory)?;
    }
    if folder.join(ARTEFACTS_MARKER).exists() {
        console.print(&format!(
            "kept the files in {folder} that xcpp did not write\n"
        ));
    }
    Ok(())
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
