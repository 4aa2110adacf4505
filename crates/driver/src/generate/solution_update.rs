//! Keeps a Visual Studio solution true while it is worked in. Each build there runs this first.

use super::{Request, regeneration};
use crate::artefacts::{self, Destination};
use crate::{Console, Outcome, Session, input, stored};
use camino::{Utf8Path, Utf8PathBuf};
use std::collections::BTreeMap;
use xcpp_quote::batch_text;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ReadRecord, Stamp, paths, write_if_changed};

/// In the state directory: the build directory, and what the solution was made from.
const INPUTS: &str = "solution-inputs";
const SCRIPT: &str = "update.bat";

/// Whether a solution has parts that go stale when only a source is edited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sources {
    CompiledInPlace,
    CopiedOrTranslated,
}

/// Writes what [`update`] needs.
pub fn prepare(session: &Session, request: &Request, sources: Sources) -> Result<()> {
    let (layout, xcpp) = (&session.layout, input::own_path()?);
    session.tree.disk().depend_on(&xcpp);
    let record = session.tree.disk().record();
    let saved = Utf8PathBuf::from(
        regeneration::save(request, layout, &record)?
            .pop()
            .unwrap_or_default(),
    );
    // A solution from another system may be meant for a machine that never has xcpp.
    let severity = if cfg!(windows) || sources == Sources::CopiedOrTranslated {
        "warning"
    } else {
        "note"
    };
    let consequence = match sources {
        Sources::CompiledInPlace => "changed project files",
        Sources::CopiedOrTranslated => {
            "changed project files and edits of translated or merged sources"
        }
    };
    // The code page of a batch file is not known, so only an ASCII path is safe in it.
    let own = Some(xcpp.as_str())
        .filter(|path| cfg!(windows) && path.is_ascii())
        .unwrap_or("xcpp.exe")
        .replace('/', "\\")
        .replace('%', "%%");
    let lines = [
        "@echo off".to_owned(),
        "setlocal".to_owned(),
        format!("set \"XCPP={own}\""),
        "if not exist \"%XCPP%\" set XCPP=xcpp.exe".to_owned(),
        "\"%XCPP%\" --version >nul 2>&1".to_owned(),
        "if not errorlevel 1 goto found".to_owned(),
        format!(
            "echo xcpp : {severity} : {}",
            batch_text(&format!(
                "xcpp.exe is not on the PATH, so this build does not notice {consequence}"
            ))
        ),
        "exit /b 0".to_owned(),
        ":found".to_owned(),
        format!(
            "\"%XCPP%\" internal update-solution .xcpp\\{}",
            saved.file_name().unwrap_or("")
        ),
    ];
    write_if_changed(
        &layout.state().join(SCRIPT),
        (lines.join("\r\n") + "\r\n").as_bytes(),
    )?;
    stored::save(&layout.state().join(INPUTS), &(&layout.build, record))
}

/// The files that the IDE has loaded.
fn loaded_files(build: &Utf8Path) -> BTreeMap<String, Stamp> {
    let names = super::visible_files(build).into_iter();
    let is_loaded = |name: &String| {
        ["sln", "slnx", "vcxproj", "vcproj", "dsw", "dsp"]
            .contains(&name.rsplit('.').next().unwrap_or(""))
    };
    names
        .filter(is_loaded)
        .map(|name| (name.clone(), Stamp::of(paths::child(build, &name))))
        .collect()
}

/// Generates the solution again if anything that it came from has changed. It is an error if that
/// changes a project, because the build that is under way has the old one.
pub fn update(request: &Request, console: &dyn Console) -> Outcome {
    let build = artefacts::build_directory(&request.selection)?;
    let mut destination = Destination::find(&build, console)?;
    let inputs: Option<(Utf8PathBuf, ReadRecord)> =
        stored::load(&artefacts::state_directory(&build).join(INPUTS));
    if inputs.is_some_and(|(place, record)| place == build && record.is_current()) {
        return Ok(());
    }
    let before = loaded_files(&build);
    super::generate_in(request, &build, &mut destination, console)?;
    if loaded_files(&build) == before {
        return Ok(());
    }
    Err(Diagnostic::error("the solution has changed; reload it and build again").into())
}
