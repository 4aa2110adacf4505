//! What has changed since a format was last generated, where its tool would not notice.

use super::Format;
use crate::stored;
use camino::Utf8PathBuf;
use rustc_hash::FxHashSet;
use xcpp_merge::Link;
use xcpp_resolve::View;
use xcpp_source::Result;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// Digests of the facts that one format was last generated from. Each format has its own, because
/// another command may update the merged tree in between.
pub struct Snapshot {
    path: Utf8PathBuf,
    before: FxHashSet<u64>,
    now: Vec<u64>,
}

impl Snapshot {
    pub fn load(view: &View, format: Format) -> Self {
        let shared = view
            .layout
            .state()
            .join(format!("snapshot-{}", format.name()));
        // Ninja keeps the objects of another configuration, which must still learn of a change.
        let path = match format {
            Format::Ninja => format!(
                "{shared}-{}",
                view.configuration.directory().replace('/', "-")
            )
            .into(),
            _ => shared.clone(),
        };
        let before = stored::load::<Vec<u64>>(&path)
            .or_else(|| stored::load(&shared))
            .unwrap_or_default();
        Self {
            before: before.into_iter().collect(),
            now: Vec::new(),
            path,
        }
    }

    pub fn is_new(&mut self, digest: u64) -> bool {
        self.now.push(digest);
        !self.before.contains(&digest)
    }

    /// The links that are new or lead to another file, spelled from the build directory.
    pub fn changed_links(&mut self, view: &View, links: &[Link]) -> FxHashSet<String> {
        let merged = view.layout.spell(&view.directory);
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
