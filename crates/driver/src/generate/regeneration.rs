//! What a generated build needs in order to generate itself again.

use super::Request;
use crate::{Outcome, input};
use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};
use std::process::{Command, ExitCode};
use xcpp_model::Layout;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;
use xcpp_tree::{ReadRecord, write_if_changed};

const FORMAT: u32 = 1;

/// A `gen` command and the surroundings that it ran in. It is JSON, and fields are only ever
/// added with defaults, because a later release must be able to repeat it.
#[derive(Serialize, Deserialize)]
struct SavedRequest {
    format: u32,
    directory: Utf8PathBuf,
    /// Where the files were written. If they are elsewhere now, so is the checkout.
    #[serde(default)]
    build: Option<Utf8PathBuf>,
    environment: Vec<(String, Option<String>)>,
    request: Request,
}

impl SavedRequest {
    /// Where to repeat it, now that its file is at `path`. In a copy of the checkout, that is in the copy.
    fn directory_for(&self, path: &Utf8Path) -> Result<Utf8PathBuf> {
        let here = input::absolute(&path.with_file_name(".."))?;
        let Some(then) = self
            .build
            .as_ref()
            .filter(|then| input::absolute(then).is_ok_and(|then| then != here))
        else {
            return Ok(self.directory.clone());
        };
        let selection = &self.request.selection;
        let roots = selection
            .options
            .roots
            .iter()
            .chain([&selection.options.artefacts])
            .map(|path| path.as_str());
        let way = paths::relative(then, &self.directory);
        match roots
            .chain(selection.input.as_deref())
            .chain([way.as_str()])
            .find(|path| paths::is_absolute(path))
        {
            None => Ok(paths::resolve(&here, &way)),
            Some(fixed) => Err(Diagnostic::error(format!(
                "these files were generated in {then}, with the absolute path `{fixed}`; run `xcpp gen` again here"
            ))),
        }
    }
}

/// Returns the command that repeats the request, from any directory. Its first format names the file.
pub fn save(request: &Request, layout: &Layout, record: &ReadRecord) -> Result<Vec<String>> {
    let saved = SavedRequest {
        format: FORMAT,
        directory: input::working_directory()?,
        build: Some(layout.build.clone()),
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
        let directory = saved.directory_for(path)?;
        std::env::set_current_dir(&directory)
            .map_err(|error| advice(Diagnostic::io("enter", &directory, &error)))?;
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
