//! The jobs that steps of a build give to xcpp itself.

use crate::{Console, input, translation};
use camino::{Utf8Path, Utf8PathBuf};
use std::fs;
use std::process::{Command, ExitCode};
use xcpp_graph::depfile;
use xcpp_source::{Diagnostic, Result};

/// Applies a manifest of exported files, from the working directory.
pub fn export(manifest: &Utf8Path) -> Result<()> {
    xcpp_export::Manifest::load(manifest)?.apply(&input::working_directory()?)
}

/// Translates one source, and lists what it imports in `OUTPUT.d`.
pub fn translate(
    settings: &Utf8Path,
    source: &Utf8Path,
    output: &Utf8Path,
    console: &dyn Console,
) -> Result<()> {
    let job = translation::Job::load(settings)?;
    let translation = job.translate(&job.tree(), source, output)?;
    console.print(&translation.printed);
    let imports = depfile::format(output.as_str(), &translation.imports);
    write(format!("{output}.d").as_ref(), &imports)
}

/// Runs a shell script while holding the lock of a file.
pub fn with_lock(lock: &Utf8Path, script: &str) -> Result<ExitCode> {
    let held = fs::File::create(lock).and_then(|file| file.lock().map(|()| file));
    let status = held.and_then(|_held| Command::new("sh").args(["-c", script]).status());
    let status = status.map_err(|error| Diagnostic::io("run a command under", lock, &error))?;
    Ok(if status.success() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// How a compiler reports the headers that it read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HeaderList {
    Depfile,
    /// As `/showIncludes` does.
    AmongMessages,
}

fn write(path: &Utf8Path, text: &str) -> Result<()> {
    xcpp_tree::write_if_changed(path, text.as_bytes()).map(drop)
}

/// Rewrites a list of headers as rules, in `to` or else in `TARGET.mk`.
pub fn make_rules(
    target: &str,
    list: &Utf8Path,
    to: Option<&Utf8Path>,
    kind: HeaderList,
    console: &dyn Console,
) -> Result<()> {
    let bytes = fs::read(list).map_err(|error| Diagnostic::io("read", list, &error))?;
    let mut text = String::from_utf8_lossy(&bytes).into_owned();
    let files = if kind == HeaderList::AmongMessages {
        let files = xcpp_graph::show_includes::take(&mut text, ".".into(), "");
        console.print(&text);
        write(list, &depfile::format(target, &files))?;
        files
    } else {
        depfile::parse(&text)
    };
    // Make must know a generated header by the name that its rule has.
    let normal = files
        .into_iter()
        .map(|file| xcpp_tree::paths::normal_if_same(".".into(), file));
    let rules = xcpp_ninja_make::make::dependency_rules(target, &Vec::from_iter(normal));
    write(to.unwrap_or(format!("{target}.mk").as_ref()), &rules)
}

/// Turns the list that a generator may have written, with paths from its `directory`, into `OUTPUT.d`.
pub fn depfile(list: &Utf8Path, directory: &Utf8Path, output: &Utf8Path) -> Result<()> {
    let text = String::from_utf8_lossy(&fs::read(list).unwrap_or_default()).into_owned();
    _ = fs::remove_file(list);
    let files = depfile::parse_all(&text)
        .into_iter()
        .map(|file| xcpp_tree::paths::resolve(directory, &file));
    write_depfile(output, files.collect())
}

/// Lists in `OUTPUT.d` what the inputs of a generator include.
pub fn includes(
    output: &Utf8Path,
    inputs: &[Utf8PathBuf],
    directories: &[Utf8PathBuf],
) -> Result<()> {
    let here = input::working_directory()?;
    let inputs = Vec::from_iter(
        inputs
            .iter()
            .map(|input| xcpp_tree::paths::resolve(&here, input.as_str())),
    );
    write_depfile(
        output,
        xcpp_reads::generator::included(&inputs, directories, &here),
    )
}

fn write_depfile(output: &Utf8Path, files: Vec<Utf8PathBuf>) -> Result<()> {
    let here = input::working_directory()?;
    let spell = |path: &Utf8PathBuf| {
        // A build tool must know a generated file by the name that its rule has.
        let own = path
            .strip_prefix(&here)
            .ok()
            .filter(|_| output.is_relative());
        own.map_or(path.to_string(), ToString::to_string)
    };
    let files = Vec::from_iter(files.iter().map(spell));
    write(
        format!("{output}.d").as_ref(),
        &depfile::format(output.as_str(), &files),
    )
}

/// Writes a module definition file that exports all that these libraries define.
pub fn symbols(output: &Utf8Path, libraries: &[Utf8PathBuf]) -> Result<()> {
    let read = libraries
        .iter()
        .map(|path| std::fs::read(path).map_err(|error| Diagnostic::io("read", path, &error)));
    let text = xcpp_reads::symbols::module_definition(&read.collect::<Result<Vec<_>>>()?);
    let text = text.map_err(|error| {
        Diagnostic::error(format!("cannot list the symbols for `{output}`: {error}"))
    })?;
    xcpp_tree::write_if_changed(output, text.as_bytes()).map(drop)
}
