//! What a generated build needs in order to generate itself again.

use super::Request;
use crate::console::Outcome;
use crate::session::Session;
use crate::{input, planning, stored};
use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::process::{Command, ExitCode};
use xcpp_merge::Link;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{ReadRecord, write_if_changed};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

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

/// Returns the command that repeats the request, from any directory.
pub fn save(
    name: &str,
    request: &Request,
    session: &Session,
    record: &ReadRecord,
) -> Result<Vec<String>> {
    let saved = SavedRequest {
        format: FORMAT,
        directory: input::working_directory()?,
        environment: record.environment.clone(),
        request: request.clone(),
    };
    let path = session
        .layout
        .state()
        .join(format!("regenerate-{name}.json"));
    write_if_changed(
        &path,
        &serde_json::to_vec_pretty(&saved).expect("plain data"),
    )?;
    Ok([
        planning::own_path()?.as_str(),
        "internal",
        "regenerate",
        path.as_str(),
    ]
    .map(String::from)
    .into())
}

pub fn repeat(path: &Utf8Path) -> Outcome {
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
        return super::generate(&saved.request);
    }
    // A process with threads cannot safely change its own environment.
    let mut command = Command::new(planning::own_path()?);
    command.args(["internal", "regenerate", path.as_str()]);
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

/// Digests of the facts that one format was last generated from. Each format has its own, because
/// another command may update the merged tree in between.
pub struct Snapshot {
    path: Utf8PathBuf,
    before: FxHashSet<u64>,
    now: Vec<u64>,
}

impl Snapshot {
    pub fn load(session: &Session, format: &str) -> Self {
        let path = session.layout.state().join(format!("snapshot-{format}"));
        Self {
            before: stored::load::<Vec<u64>>(&path)
                .into_iter()
                .flatten()
                .collect(),
            now: Vec::new(),
            path,
        }
    }

    pub fn is_new(&mut self, digest: u64) -> bool {
        self.now.push(digest);
        !self.before.contains(&digest)
    }

    /// The links that are new or lead to another file, spelled from the build directory.
    pub fn changed_links(&mut self, session: &Session, links: &[Link]) -> FxHashSet<String> {
        let merged = session.layout.spell(&session.layout.merged_tree());
        let digest = |link: &Link| {
            xxh3_64_with_seed(
                link.target.as_str().as_bytes(),
                xxh3_64(link.path.as_str().as_bytes()),
            )
        };
        let is_first = self.before.is_empty();
        let changed = links
            .iter()
            .filter(|link| self.is_new(digest(link)) && !is_first);
        changed
            .map(|link| link.path.under(&merged).into())
            .collect()
    }

    /// Comes last, so that an interrupted run is repeated in full.
    pub fn save(&self) -> Result<()> {
        stored::save(&self.path, &self.now)
    }
}
