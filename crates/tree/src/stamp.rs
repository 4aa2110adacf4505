//! Cheap evidence that a file has changed.

use serde::{Deserialize, Serialize};
use std::fs::Metadata;
use std::path::Path;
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

    pub fn from_metadata(metadata: &Metadata) -> Self {
        let mut bytes = [0; 32];
        for (chunk, field) in bytes.chunks_exact_mut(8).zip(host::fields(metadata)) {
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
    pub(crate) fn if_settled(metadata: &Metadata) -> Self {
        let since_epoch = host::change_time(metadata).duration_since(SystemTime::UNIX_EPOCH);
        let tick = match since_epoch.map(|time| time.subsec_nanos()) {
            Ok(0) => Duration::from_secs(2),
            _ => Duration::from_millis(10),
        };
        Self::unless_changed_since(metadata, SystemTime::now() - tick)
    }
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

    pub fn change_time(metadata: &Metadata) -> SystemTime {
        metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH)
    }
}
