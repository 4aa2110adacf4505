//! What a generated build needs in order to generate itself again.

use super::Request;
use crate::{Outcome, input};
use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};
use std::process::{Command, ExitCode};
use xcpp_model::Layout;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ReadRecord, write_if_changed};

const FORMAT: u32 = 1;

/// A `gen` command and the surroundings that it ran in. It is JSON, and fields are only ever
/// added with defaults, because a later release must be able to repeat it.
#[derive(Serialize, Deserialize)]
struct SavedRequest {
    format: u32,
    directory: Utf8PathBuf,
    environment: Vec<(String, Option<String>)>,
    request: Request,
}

/// Returns the command that repeats the request, from any directory. Its first format names the file.
pub fn save(request: &Request, layout: &Layout, record: &ReadRecord) -> Result<Vec<String>> {
    let saved = SavedRequest {
        format: FORMAT,
        directory: input::working_directory()?,
        environment: record.environment.clone(),
        request: request.clone(),
    };
    let name = request.formats[0].name();
    let path = layout.state().join(format!("regenerate-{name}.json"));
    write_if_changed(
        &path,
        &serde_json::to_vec_pretty(&saved).expect("plain data"),
    )?;
    Ok([
        input::own_path()?.as_str(),
        "internal",
        "regenerate",
        path.as_str(),
    ]
    .map(String::from)
    .into())
}

/// A command like the one that [`save`] returns, for another job on the same request.
pub fn other_job(command: &[String], job: &str) -> Vec<String> {
    [&command[0], &command[1], job, &command[3]]
        .map(String::from)
        .into()
}

/// Does `work` on the request in the file at `path`, in the directory and environment of that time.
/// This process's whole command line may be run again for that.
pub fn with_saved(
    path: &Utf8Path,
    work: impl FnOnce(Request) -> Outcome<ExitCode>,
) -> Outcome<ExitCode> {
    let parsed = std::fs::read(path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    let advice = |error: Diagnostic| error.help("run `xcpp gen` again");
    let saved: SavedRequest =
        parsed.map_err(|error| advice(Diagnostic::io("read", path, &error)))?;
    if saved.format > FORMAT {
        return Err(advice(Diagnostic::error(format!(
            "a later release of xcpp wrote `{path}`"
        )))
        .into());
    }
    let differing = saved
        .environment
        .iter()
        .filter(|(name, value)| std::env::var(name).ok() != *value);
    let differing: Vec<_> = differing.collect();
    if differing.is_empty() {
        let entered = std::env::set_current_dir(&saved.directory);
        entered.map_err(|error| advice(Diagnostic::io("enter", &saved.directory, &error)))?;
        return work(saved.request);
    }
    // A process with threads cannot safely change its own environment.
    let mut command = Command::new(input::own_path()?);
    command.args(std::env::args_os().skip(1));
    for (name, value) in differing {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    let status = command
        .status()
        .map_err(|error| Diagnostic::io("repeat", path, &error))?;
    Ok(if status.success() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
