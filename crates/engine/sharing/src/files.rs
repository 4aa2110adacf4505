//! The SHA-256 of files, each taken once in a build, and the programs on the `PATH`.

use crate::lock;
use crate::report::Miss;
use camino::Utf8Path;
use rustc_hash::FxHashMap;
use std::fs::File;
use std::io::BufReader;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::SystemTime;
use xcpp_cache::{Digest, Input};
use xcpp_graph::Graph;
use xcpp_tree::{Stamp, is_executable};

/// The digests of larger files, which are mostly compilers, are kept for the next build.
const LARGE: u64 = 1 << 20;
const KEPT: &str = ".xcpp/large-digests";
const HEADER: &[u8] = b"xcpp digests 1\n";

/// Values that are each worked out once, however many threads ask.
pub struct Memo<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + std::hash::Hash, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let cell = lock(&self.0).entry(key).or_default().clone();
        cell.get_or_init(make).clone()
    }
}

pub struct Files<'g> {
    directory: &'g Utf8Path,
    search_path: String,
    digests: Memo<Stamp, Option<Digest>>,
    earlier: FxHashMap<Stamp, Digest>,
    programs: Memo<String, Option<String>>,
}

fn decode(bytes: &[u8]) -> Option<Vec<(Stamp, Digest)>> {
    let (sum, payload) = bytes.strip_prefix(HEADER)?.split_first_chunk()?;
    (Digest::of(payload).hash == *sum).then(|| postcard::from_bytes(payload).ok())?
}

impl<'g> Files<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let earlier = decode(&std::fs::read(graph.directory.join(KEPT)).unwrap_or_default());
        Self {
            directory: &graph.directory,
            search_path: graph.variable("PATH").unwrap_or_default(),
            digests: Memo::default(),
            earlier: earlier.into_iter().flatten().collect(),
            programs: Memo::default(),
        }
    }

    /// `None` if it is no file. It is an error if it changed after `since`.
    pub fn input(&self, path: &str, since: SystemTime) -> Result<Option<Input>, Miss> {
        let absolute = self.directory.join(path);
        let Some(metadata) = absolute.metadata().ok().filter(std::fs::Metadata::is_file) else {
            return Ok(None);
        };
        let stamp = Stamp::unless_changed_since(&metadata, since);
        let read = || {
            let file = File::open(&absolute).ok()?;
            // Files of the kernel claim to be empty, and may never end.
            let bytes = std::io::Read::take(&file, metadata.len());
            let digest = Digest::of_reader(BufReader::with_capacity(
                metadata.len().clamp(1, 1 << 17) as usize,
                bytes,
            ))
            .ok()?;
            (Stamp::from_metadata(&file.metadata().ok()?) == stamp).then_some(digest)
        };
        let digest = if stamp != Stamp::UNTRUSTED && Stamp::if_settled(&metadata) == stamp {
            self.digests
                .get(stamp, || self.earlier.get(&stamp).copied().or_else(read))
        } else {
            read()
        };
        let digest = digest.ok_or_else(|| Miss::Unsteady(path.to_owned()))?;
        Ok(Some(Input {
            digest,
            is_executable: cfg!(unix) && is_executable(&metadata),
        }))
    }

    /// Where a shell would find a program of this name.
    pub fn program(&self, name: &str) -> Option<String> {
        self.programs.get(name.to_owned(), || {
            crate::scripts::find_program(name, &self.search_path)
        })
    }

    /// Without that file, the next build only takes longer.
    pub fn keep_large(&self) {
        let all = lock(&self.digests.0);
        let mut large = Vec::from_iter(
            all.iter()
                .filter_map(|(stamp, digest)| Some((*stamp, (*digest.get()?)?)))
                .filter(|(_, digest)| digest.size >= LARGE),
        );
        large.sort_unstable_by_key(|(stamp, _)| stamp.0);
        let payload = postcard::to_stdvec(&large).expect("plain data");
        if large
            .iter()
            .any(|(stamp, _)| !self.earlier.contains_key(stamp))
        {
            _ = xcpp_tree::write_pieces_if_changed(
                &self.directory.join(KEPT),
                &[HEADER, &Digest::of(&payload).hash, &payload],
            );
        }
    }
}
