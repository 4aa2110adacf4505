//! Keeps a store on disk within its limit, by removing the files that were used longest ago.
//!
//! A file holds an estimate of the size, so that most builds need not list the store. It errs on
//! the high side, but for the last few files of a killed build, and each listing makes it exact.

use camino::Utf8PathBuf;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A file takes whole blocks of the disk.
const BLOCK: u64 = 4096;
/// A build reports its growth each time that it has added this share of the limit.
const REPORTS_PER_LIMIT: u64 = 64;

pub struct Space {
    folder: Utf8PathBuf,
    limit: u64,
    unreported: AtomicU64,
}

impl Space {
    pub fn new(folder: Utf8PathBuf, limit: u64) -> Self {
        Self {
            folder,
            limit,
            unreported: AtomicU64::new(0),
        }
    }

    /// Eviction goes somewhat below the limit, so that it is not due again at once.
    fn goal(&self) -> u64 {
        self.limit - self.limit / 8
    }

    /// A larger result would only push out all others, and then itself.
    pub fn has_room_for(&self, size: u64) -> bool {
        size <= self.goal()
    }

    pub fn add(&self, size: u64) -> io::Result<()> {
        let size = size.next_multiple_of(BLOCK);
        if self.unreported.fetch_add(size, Relaxed) + size > self.limit / REPORTS_PER_LIMIT {
            self.settle()
        } else {
            Ok(())
        }
    }

    /// Adds this build's files to the estimate, and evicts if that is over the limit.
    pub fn settle(&self) -> io::Result<()> {
        let added = self.unreported.swap(0, Relaxed);
        let opened = File::options()
            .read(true)
            .write(true)
            .create(added > 0)
            .truncate(false)
            .open(self.folder.join("size"));
        let mut file = match opened {
            Err(_) if added == 0 => return Ok(()),
            opened => opened?,
        };
        // Without locks the estimate is only less exact.
        _ = file.lock();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let before = std::str::from_utf8(&bytes)
            .ok()
            .and_then(|text| text.trim().parse::<u64>().ok());
        let estimate = before
            .map(|before| before.saturating_add(added))
            .filter(|size| *size <= self.limit);
        let size = estimate.unwrap_or_else(|| self.evict());
        file.rewind()?;
        file.write_all(format!("{size:20}\n").as_bytes())
    }

    /// Returns the size that is left. The drafts of killed builds go like any other file.
    fn evict(&self) -> u64 {
        let directories =
            (0..16).flat_map(|digit| fs::read_dir(self.folder.join(format!("{digit:x}"))));
        let mut files = Vec::from_iter(directories.flatten().flatten().filter_map(|entry| {
            let metadata = entry.metadata().ok()?;
            Some((
                metadata.modified().ok()?,
                metadata.len().next_multiple_of(BLOCK),
                entry.path(),
            ))
        }));
        let mut size: u64 = files.iter().map(|(_, size, _)| size).sum();
        files.sort_unstable();
        for (_, own, path) in files {
            if size > self.goal() && fs::remove_file(path).is_ok() {
                size -= own;
            }
        }
        size
    }
}
