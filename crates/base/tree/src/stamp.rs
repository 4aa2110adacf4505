//! Cheap evidence that a file has changed.

use crate::disk::lock;
use camino::Utf8Path;
use serde::{Deserialize, Serialize};
use std::fs::Metadata;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

/// A digest of a file's times, size and identity. Stamps are only ever compared for equality,
/// so a file that is replaced by an older one counts as changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stamp(#[serde(with = "as_bytes")] pub u64);

impl Stamp {
    pub const MISSING: Self = Self(0);
    /// Equal to the stamp of no file: recorded when a file may have changed while it was in use.
    pub const UNTRUSTED: Self = Self(1);

    /// Follows symbolic links.
    pub fn of(path: impl AsRef<Path>) -> Self {
        std::fs::metadata(path).map_or(Self::MISSING, |metadata| Self::from_metadata(&metadata))
    }

    /// The stamps of many paths, each absolute or relative to `base`, taken in parallel.
    /// It is fastest when files of one directory are near each other in the list.
    pub fn of_many(base: &Utf8Path, paths: &[&str]) -> Vec<Self> {
        let mut stamps = vec![Self::MISSING; paths.len()];
        in_parallel(
            paths.chunks(BATCH).zip(stamps.chunks_mut(BATCH)),
            |(paths, stamps)| stamps.copy_from_slice(&host::stamps(base, paths)),
        );
        stamps
    }

    /// Whether [`of_many`](Self::of_many) would give these. It stops at the first that differs.
    pub fn all_hold(base: &Utf8Path, paths: &[&str], stamps: &[Self]) -> bool {
        let hold = AtomicBool::new(paths.len() == stamps.len());
        in_parallel(
            paths.chunks(BATCH).zip(stamps.chunks(BATCH)),
            |(paths, stamps)| {
                if hold.load(Relaxed) && host::stamps(base, paths) != stamps {
                    hold.store(false, Relaxed);
                }
            },
        );
        hold.into_inner()
    }

    /// When the file or its directory entry last changed, as far as the host records that.
    pub fn change_time(metadata: &Metadata) -> SystemTime {
        host::change_time(metadata)
    }

    pub fn from_metadata(metadata: &Metadata) -> Self {
        Self::from_fields(host::fields(metadata))
    }

    fn from_fields(fields: [u64; 4]) -> Self {
        let mut bytes = [0; 32];
        for (chunk, field) in bytes.chunks_exact_mut(8).zip(fields) {
            chunk.copy_from_slice(&field.to_le_bytes());
        }
        Self(xxhash_rust::xxh3::xxh3_64(&bytes).max(2))
    }

    /// The stamp, unless the file changed between `since` and now.
    pub fn unless_changed_since(metadata: &Metadata, since: SystemTime) -> Self {
        // A time in the future comes from a skewed clock, and must not cause endless rebuilds.
        if (since..=SystemTime::now()).contains(&host::change_time(metadata)) {
            Self::UNTRUSTED
        } else {
            Self::from_metadata(metadata)
        }
    }

    /// The stamp, unless the file is so fresh that a second change could get the same time.
    pub fn if_settled(metadata: &Metadata) -> Self {
        let since_epoch = host::change_time(metadata).duration_since(SystemTime::UNIX_EPOCH);
        let tick = match since_epoch.map(|time| time.subsec_nanos()) {
            Ok(0) => Duration::from_secs(2),
            _ => Duration::from_millis(10),
        };
        Self::unless_changed_since(metadata, SystemTime::now() - tick)
    }
}

const BATCH: usize = 512;

/// How many threads can work at once.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Works on batches of files with threads of its own, because a build with nothing to do never
/// starts the shared pool.
pub fn in_parallel<T>(batches: impl ExactSizeIterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    const MAX_THREADS: usize = 16;
    // Below a few batches, starting threads costs more than it saves.
    if batches.len() <= 2 {
        return batches.for_each(work);
    }
    let batches = Mutex::new(batches);
    let work = || {
        while let Some(batch) = { lock(&batches).next() } {
            work(batch);
        }
    };

    std::thread::scope(|scope| {
        (1..cores().min(MAX_THREADS)).for_each(|_| _ = scope.spawn(work));
        work();
    });
}

/// A digest has no leading zeros for a variable-length integer to save.
mod as_bytes {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(value: &u64, serializer: S) -> Result<S::Ok, S::Error> {
        value.to_le_bytes().serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
        <[u8; 8]>::deserialize(deserializer).map(u64::from_le_bytes)
    }
}

#[cfg(unix)]
mod host {
    use super::*;
    use rustix::fs::{AtFlags, Mode, OFlags};
    use std::os::fd::OwnedFd;
    use std::os::unix::fs::MetadataExt;

    fn nanoseconds(seconds: i64, nanoseconds: i64) -> u64 {
        (seconds.wrapping_mul(1_000_000_000)).wrapping_add(nanoseconds) as u64
    }

    pub fn fields(metadata: &Metadata) -> [u64; 4] {
        [
            nanoseconds(metadata.mtime(), metadata.mtime_nsec()),
            nanoseconds(metadata.ctime(), metadata.ctime_nsec()),
            metadata.len(),
            metadata.ino(),
        ]
    }

    /// Most of a `stat` is the walk down the path, so a directory that recurs is opened once.
    pub fn stamps(base: &Utf8Path, paths: &[&str]) -> Vec<Stamp> {
        const RECENT: usize = 6;
        let open = |directory: &str| {
            let flags = OFlags::DIRECTORY | OFlags::CLOEXEC;
            rustix::fs::open(base.join(directory).as_str(), flags, Mode::empty()).ok()
        };
        let directory_of = |path: &str| path.rfind('/').map_or(0, |at| at + 1);
        let mut opened: Vec<(&str, Option<OwnedFd>)> = Vec::new();
        let stamps = paths.iter().enumerate().map(|(index, path)| {
            let (directory, name) = path.split_at(directory_of(path));
            let mut known = opened.iter().rposition(|(path, _)| *path == directory);
            let mut soon = paths[index + 1..].iter().take(RECENT);
            if known.is_none() && soon.any(|next| next[..directory_of(next)] == *directory) {
                opened.drain(..opened.len().saturating_sub(RECENT));
                opened.push((directory, open(directory)));
                known = Some(opened.len() - 1);
            }
            match known.and_then(|at| opened[at].1.as_ref()) {
                Some(directory) if !name.is_empty() => stamp_in(directory, name),
                _ => Stamp::of(base.join(path)),
            }
        });
        stamps.collect()
    }

    #[allow(clippy::unnecessary_cast, reason = "the types differ between hosts")]
    fn stamp_in(directory: &OwnedFd, name: &str) -> Stamp {
        rustix::fs::statat(directory, name, AtFlags::empty()).map_or(Stamp::MISSING, |stat| {
            Stamp::from_fields([
                nanoseconds(stat.st_mtime as i64, stat.st_mtime_nsec as i64),
                nanoseconds(stat.st_ctime as i64, stat.st_ctime_nsec as i64),
                stat.st_size as u64,
                stat.st_ino as u64,
            ])
        })
    }

    pub fn change_time(metadata: &Metadata) -> SystemTime {
        let since_epoch = nanoseconds(metadata.ctime(), metadata.ctime_nsec());
        SystemTime::UNIX_EPOCH + Duration::from_nanos(since_epoch)
    }
}

#[cfg(not(unix))]
mod host {
    use super::*;

    pub fn fields(metadata: &Metadata) -> [u64; 4] {
        let number = |time: std::io::Result<SystemTime>| {
            let since_epoch = time.ok()?.duration_since(SystemTime::UNIX_EPOCH).ok()?;
            Some(since_epoch.as_nanos() as u64)
        };
        let [modified, created] = [metadata.modified(), metadata.created()].map(number);
        [
            modified.unwrap_or(0),
            created.unwrap_or(0),
            metadata.len(),
            0,
        ]
    }

    pub fn stamps(base: &Utf8Path, paths: &[&str]) -> Vec<Stamp> {
        paths
            .iter()
            .map(|path| Stamp::of(base.join(path)))
            .collect()
    }

    pub fn change_time(metadata: &Metadata) -> SystemTime {
        let times = [metadata.modified(), metadata.created()].into_iter();
        times.flatten().max().unwrap_or(SystemTime::UNIX_EPOCH)
    }
}
