//! The folders that xcpp writes: where they are, and how they are marked and locked.

use crate::{Console, Selection, input};
use camino::{Utf8Path, Utf8PathBuf};
use std::fs;
use xcpp_executor::BuildLock;
use xcpp_lang::Settings;
use xcpp_model::Layout;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ARTEFACTS_MARKER, paths};

pub const EXPORT_FROM_BUILD: &str = "../export";

/// The marker holds the version of the folder's layout.
const MARKER_TEXT: &str = "xcpp artefacts, format 1\n";

pub fn build_directory(selection: &Selection) -> Result<Utf8PathBuf> {
    if selection.builds_in_place() {
        return input::working_directory();
    }
    input::absolute(&selection.options.artefacts.join("build"))
}

pub fn state_directory(build: &Utf8Path) -> Utf8PathBuf {
    paths::child(build, Layout::STATE)
}

pub fn layout(
    selection: &Selection,
    build: Utf8PathBuf,
    settings: &Settings,
    roots: &[Utf8PathBuf],
) -> Result<Layout> {
    const FOLDERS: [(&str, &str); 3] = [
        ("EXPORT_UNTRANSLATED_INCLUDE", EXPORT_FROM_BUILD),
        ("EXPORT_TRANSLATED_INCLUDE", "../include"),
        ("EXPORT_LIB", "../lib"),
    ];
    let is_paper_form = selection.builds_in_place();
    let variable = |name| {
        settings
            .variable(name)
            .filter(|_| selection.for_host.is_none())
    };
    let is_parted = is_paper_form || FOLDERS.iter().any(|(name, _)| variable(name).is_some());
    let artefacts = input::absolute(&selection.options.artefacts)?;
    let [export, include, lib] = FOLDERS.map(|(name, stock)| {
        let written = variable(name).or(variable("EXPORT"));
        input::absolute(&match written.or(is_parted.then_some(stock)) {
            Some(path) => paths::resolve(&build, path),
            None => artefacts.join("export"),
        })
    });
    let layout = Layout {
        export: export?,
        include: include?,
        lib: lib?,
        build,
    };
    let folders = [
        ("build", &layout.build),
        ("export", &layout.export),
        ("export", &layout.include),
        ("export", &layout.lib),
    ];
    for (what, folder) in folders {
        // An artefacts folder hides itself from the tree that holds it.
        let may_be_inside =
            !is_paper_form && folder.starts_with(&artefacts) && *folder != artefacts;
        let overlaps = |root: &&Utf8PathBuf| {
            root.starts_with(folder) || (folder.starts_with(root) && !may_be_inside)
        };
        if let Some(root) = roots.iter().find(overlaps) {
            return Err(Diagnostic::error(format!(
                "the {what} directory `{folder}` overlaps the root `{root}`"
            ))
            .note("a build cannot write into what it reads")
            .help(match (is_paper_form, what) {
                (true, "build") => "run xcpp in a directory outside the virtual tree",
                (true, _) => "point `$EXPORT` outside the virtual tree",
                _ => "choose another artefacts folder with `-o`",
            }));
        }
    }
    Ok(layout)
}

fn is_empty(directory: &Utf8Path) -> bool {
    directory
        .read_dir()
        .map_or(true, |mut entries| entries.next().is_none())
}

fn mark(directory: &Utf8Path) -> Result<()> {
    let failed = |error| Diagnostic::io("write in", directory, &error);
    fs::create_dir_all(directory).map_err(failed)?;
    fs::write(directory.join(ARTEFACTS_MARKER), MARKER_TEXT).map_err(failed)?;
    fs::write(directory.join(".gitignore"), "*\n").map_err(failed)
}

/// Marks the artefacts folder. One that already holds other things is not hidden as a whole:
/// only `build` and `export` in it are.
fn claim(artefacts: &Utf8Path) -> Result<()> {
    // Looked at in this order, because another build may be marking it right now.
    let is_free =
        |directory: &Utf8Path| is_empty(directory) || directory.join(ARTEFACTS_MARKER).exists();
    let mark_once = |directory: &Utf8Path| {
        if directory.join(ARTEFACTS_MARKER).exists() {
            Ok(())
        } else {
            mark(directory)
        }
    };
    if is_free(artefacts) {
        return mark_once(artefacts);
    }
    let folders = ["build", "export"].map(|name| artefacts.join(name));
    let was_ours = state_directory(&folders[0]).exists();
    if let Some(taken) = folders.iter().find(|folder| !was_ours && !is_free(folder)) {
        return Err(
            Diagnostic::error(format!("`{taken}` holds files that xcpp did not write"))
                .help("choose another artefacts folder with `-o`"),
        );
    }
    folders.iter().try_for_each(|folder| mark_once(folder))
}

/// A build directory. It is made only once there is something to write, and locked while it exists.
pub struct Destination<'a> {
    build: Utf8PathBuf,
    lock: Option<BuildLock>,
    console: &'a dyn Console,
}

impl<'a> Destination<'a> {
    /// Takes the lock if the directory is in use already.
    pub fn find(build: &Utf8Path, console: &'a dyn Console) -> Result<Self> {
        let mut destination = Self {
            build: build.to_owned(),
            lock: None,
            console,
        };
        if state_directory(build).is_dir() {
            destination.lock()?;
        }
        Ok(destination)
    }

    /// Makes the folders if need be.
    pub fn open(&mut self, session: &crate::Session) -> Result<()> {
        let selection = &session.selection;
        if !selection.builds_in_place() {
            claim(&selection.options.artefacts)?;
        }
        if !self.is_open() {
            self.lock()?;
        }
        session.keep_answers()
    }

    fn lock(&mut self) -> Result<()> {
        let waiting = || {
            self.console
                .print_error(&format!("waiting for another build in {}\n", self.build))
        };
        self.lock = Some(BuildLock::acquire(&state_directory(&self.build), waiting)?);
        Ok(())
    }

    pub fn is_open(&self) -> bool {
        self.lock.is_some()
    }

    pub fn into_lock(self) -> Option<BuildLock> {
        self.lock
    }
}
