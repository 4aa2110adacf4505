//! The folders that xcpp writes: where they are, how they are marked, and what in them is ours.

use crate::arguments::Selection;
use crate::{console, input};
use camino::{Utf8Path, Utf8PathBuf};
use std::collections::BTreeSet;
use std::fs;
use xcpp_executor::BuildLock;
use xcpp_lang::Settings;
use xcpp_model::Layout;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ARTEFACTS_MARKER, paths, write_if_changed};

pub const EXPORT_FROM_BUILD: &str = "../export";

/// The marker holds the version of the folder's layout.
const MARKER_TEXT: &str = "xcpp artefacts, format 1\n";
/// In the state directory: what xcpp wrote, one path a line, from the build directory.
const LEDGER: &str = "written";
const LEDGER_HEADER: &str = "xcpp ledger 1";

pub fn build_directory(selection: &Selection) -> Result<Utf8PathBuf> {
    match selection.appended {
        Some(_) => input::working_directory(),
        None => input::absolute(&selection.options.artefacts.join("build")),
    }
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
    let is_paper_form = selection.appended.is_some();
    let is_parted = is_paper_form
        || FOLDERS
            .iter()
            .any(|(name, _)| settings.variable(name).is_some());
    let artefacts = input::absolute(&selection.options.artefacts)?;
    let [export, include, lib] = FOLDERS.map(|(name, stock)| {
        let written = settings.variable(name).or(settings.variable("EXPORT"));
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
    let mark_once = |directory: &Utf8Path| match directory.join(ARTEFACTS_MARKER).exists() {
        true => Ok(()),
        false => mark(directory),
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

pub fn lock(build: &Utf8Path) -> Result<BuildLock> {
    let waiting = || console::print_error(&format!("waiting for another build in {build}\n"));
    BuildLock::acquire(&state_directory(build), waiting)
}

/// The lock of a build directory that is in use already.
pub fn lock_if_present(build: &Utf8Path) -> Result<Option<BuildLock>> {
    state_directory(build)
        .is_dir()
        .then(|| lock(build))
        .transpose()
}

/// Makes the folders if need be, and takes their lock unless it is `held`.
pub fn open(selection: &Selection, build: &Utf8Path, held: Option<BuildLock>) -> Result<BuildLock> {
    if selection.appended.is_none() {
        claim(&selection.options.artefacts)?;
    }
    held.map_or_else(|| lock(build), Ok)
}

/// What `clean` may remove: files, and directories with a final `/`.
pub fn ledger(build: &Utf8Path) -> BTreeSet<String> {
    let text = fs::read_to_string(state_directory(build).join(LEDGER)).unwrap_or_default();
    let lines = text.strip_prefix(LEDGER_HEADER).unwrap_or("").lines();
    lines
        .filter(|line| !line.is_empty())
        .map(str::to_owned)
        .collect()
}

pub fn add_to_ledger(build: &Utf8Path, paths: impl IntoIterator<Item = String>) -> Result<()> {
    let mut all = ledger(build);
    all.extend(paths.into_iter().filter(|path| !path.contains('\n')));
    let lines = std::iter::once(LEDGER_HEADER).chain(all.iter().map(String::as_str));
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    write_if_changed(&state_directory(build).join(LEDGER), text.as_bytes()).map(drop)
}
