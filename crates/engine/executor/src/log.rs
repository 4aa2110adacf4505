//! The record of what was built from what.
//!
//! The file is a header and then frames: a length, a checksum and one `Frame`. It is only ever
//! appended to or replaced whole. Reading stops at the first damaged frame, and a log of another
//! version counts as empty; either way the steps that it no longer vouches for run again.

use crate::digest::{Digest, Seen};
use crate::files::Files;
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::Write;
use xcpp_graph::FileId;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Stamp, write_if_changed};

const HEADER: &[u8] = b"xcpp log 2\n";

/// A file with the digest that it had. Frames refer to these by number, because a header is in
/// the same state for thousands of steps.
pub type Version = (FileId, Digest);

/// One success of a step.
#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub signature: u64,
    pub owner: u32,
    /// In nanoseconds since 1970.
    pub started: u64,
    pub milliseconds: u32,
    /// Whether the step has been started since, and has not succeeded.
    pub is_unfinished: bool,
    pub output_count: u32,
    pub input_count: u32,
    /// Numbers of versions: the outputs, the inputs, and then the discovered files.
    pub versions: Vec<u32>,
}

/// The names in a directory, when it had this stamp.
pub struct Listing {
    pub stamp: Stamp,
    pub names: Vec<Box<str>>,
}

/// Paths and versions get their numbers in the order in which frames introduce them.
#[derive(Default, Serialize, Deserialize)]
struct Frame<'a> {
    #[serde(borrow)]
    paths: Vec<&'a str>,
    seen: Vec<(u32, Seen)>,
    versions: Vec<(u32, Digest)>,
    change: Option<Change<'a>>,
}

#[derive(Serialize, Deserialize)]
enum Change<'a> {
    Built(Entry),
    Unfinished(&'a str),
    Forgotten(&'a str),
    Listed(&'a str, Stamp, Vec<&'a str>),
}

impl<'a> From<Change<'a>> for Frame<'a> {
    fn from(change: Change<'a>) -> Self {
        Self {
            change: Some(change),
            ..Self::default()
        }
    }
}

#[derive(Default)]
pub struct Log {
    pub path: Utf8PathBuf,
    paths: Vec<FileId>,
    versions: Vec<Version>,
    /// By the first output.
    pub entries: FxHashMap<FileId, Entry>,
    pub listings: FxHashMap<FileId, Listing>,
    /// These two are filled only when something is written.
    numbers: FxHashMap<Version, u32>,
    path_numbers: FxHashMap<FileId, u32>,
    /// Whether the file is whole and not mostly superseded frames.
    can_append: bool,
    is_writable: bool,
    file: Option<File>,
}

fn checksum(payload: &[u8]) -> [u8; 4] {
    (xxhash_rust::xxh3::xxh3_64(payload) as u32).to_le_bytes()
}

fn encode(frame: &Frame, bytes: &mut Vec<u8>) {
    let payload = postcard::to_stdvec(frame).expect("frames hold only plain data");
    bytes.extend((payload.len() as u32).to_le_bytes());
    bytes.extend(checksum(&payload));
    bytes.extend(payload);
}

fn decode(bytes: &[u8]) -> Option<(Frame<'_>, &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    let (sum, rest) = rest.split_first_chunk()?;
    let (payload, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    (checksum(payload) == *sum).then_some(())?;
    Some((postcard::from_bytes(payload).ok()?, rest))
}

impl Log {
    pub fn load(path: Utf8PathBuf, files: &mut Files) -> Self {
        let bytes = std::fs::read(&path).unwrap_or_default();
        let mut log = Self {
            path,
            ..Self::default()
        };
        let Some(mut rest) = bytes.strip_prefix(HEADER) else {
            return log;
        };
        log.entries.reserve(files.len() / 2);
        let (mut frames, mut digests) = (0, 0);
        while let Some((frame, after)) = decode(rest) {
            digests += frame.seen.len();
            if log.replay(frame, files).is_none() {
                break;
            }
            (rest, frames) = (after, frames + 1);
        }
        let live = log.entries.len() + log.listings.len();
        log.can_append =
            rest.is_empty() && frames < 2 * live + 100 && digests < 2 * log.paths.len() + 100;
        log
    }

    /// `None` if the frame makes no sense.
    fn replay(&mut self, frame: Frame, files: &mut Files) -> Option<()> {
        self.paths
            .extend(frame.paths.iter().map(|path| files.id(path)));
        for (number, seen) in frame.seen {
            files.recall(*self.paths.get(number as usize)?, seen);
        }
        for (number, digest) in frame.versions {
            self.versions
                .push((*self.paths.get(number as usize)?, digest));
        }
        let Some(change) = frame.change else {
            return Some(());
        };
        match change {
            Change::Built(entry) => {
                let declared = entry.output_count as usize + entry.input_count as usize;
                let highest = *entry.versions.iter().max()? as usize;
                (highest < self.versions.len() && declared <= entry.versions.len()).then_some(())?;
                self.entries
                    .insert(self.version(entry.versions[0]).0, entry);
            }
            Change::Unfinished(output) => {
                self.entries.get_mut(&files.id(output))?.is_unfinished = true
            }
            Change::Forgotten(output) => _ = self.entries.remove(&files.id(output)),
            Change::Listed(directory, stamp, names) => {
                let names = names.into_iter().map(Box::from).collect();
                self.listings
                    .insert(files.id(directory), Listing { stamp, names });
            }
        }
        Some(())
    }

    /// Until this is called, changes stay in memory.
    pub fn allow_writing(&mut self) {
        self.is_writable = true;
    }

    pub fn version(&self, number: u32) -> Version {
        self.versions[number as usize]
    }

    /// An entry's outputs, inputs and discovered files.
    pub fn parts<'a>(
        &'a self,
        entry: &'a Entry,
    ) -> [impl ExactSizeIterator<Item = Version> + Clone; 3] {
        let (outputs, rest) = entry.versions.split_at(entry.output_count as usize);
        let (inputs, discovered) = rest.split_at(entry.input_count as usize);
        [outputs, inputs, discovered].map(|part| part.iter().map(|&n| self.version(n)))
    }

    /// `versions` take the place of the entry's own.
    pub fn record(&mut self, entry: Entry, versions: &[Version], files: &mut Files) -> Result<()> {
        self.open(files)?;
        let unrecorded = std::mem::take(&mut files.unrecorded);
        let mut frame = self.digests_of(&unrecorded, files);
        self.add_entry(&mut frame, entry, versions, files);
        self.append(&frame)
    }

    /// Keeps the digests that were taken, so that the next build need not read those files.
    pub fn record_digests(&mut self, files: &mut Files) -> Result<()> {
        let mut unrecorded = std::mem::take(&mut files.unrecorded);
        unrecorded.retain(|&file| files.last_seen(file).is_settled);
        if unrecorded.is_empty() || !self.is_writable {
            return Ok(());
        }
        self.open(files)?;
        let frame = self.digests_of(&unrecorded, files);
        self.append(&frame)
    }

    /// The step will run again, even if its files come to be as they were.
    pub fn mark_unfinished(&mut self, output: FileId, files: &Files) -> Result<()> {
        if self
            .entries
            .get(&output)
            .is_none_or(|entry| entry.is_unfinished)
        {
            return Ok(());
        }
        self.open(files)?;
        self.entries
            .entry(output)
            .and_modify(|entry| entry.is_unfinished = true);
        self.append(&Change::Unfinished(files.path(output)).into())
    }

    pub fn forget(&mut self, output: FileId, files: &Files) -> Result<()> {
        self.open(files)?;
        self.entries.remove(&output);
        self.append(&Change::Forgotten(files.path(output)).into())
    }

    pub fn record_listing(
        &mut self,
        directory: FileId,
        listing: Listing,
        files: &Files,
    ) -> Result<()> {
        self.open(files)?;
        self.append(&listed(directory, &listing, files))?;
        self.listings.insert(directory, listing);
        Ok(())
    }

    fn path_number<'f>(&mut self, frame: &mut Frame<'f>, file: FileId, files: &'f Files) -> u32 {
        *self.path_numbers.entry(file).or_insert_with(|| {
            frame.paths.push(files.path(file));
            self.paths.push(file);
            self.paths.len() as u32 - 1
        })
    }

    fn digests_of<'f>(&mut self, wanted: &[FileId], files: &'f Files) -> Frame<'f> {
        let mut frame = Frame::default();
        for &file in wanted {
            let number = self.path_number(&mut frame, file, files);
            frame.seen.push((number, files.last_seen(file)));
        }
        frame
    }

    /// Adds the entry in memory, and to the frame.
    fn add_entry<'f>(
        &mut self,
        frame: &mut Frame<'f>,
        mut entry: Entry,
        versions: &[Version],
        files: &'f Files,
    ) {
        entry.versions.clear();
        for &(file, digest) in versions {
            let next = self.versions.len() as u32;
            let number = *self.numbers.entry((file, digest)).or_insert(next);
            if number == next {
                let path = self.path_number(frame, file, files);
                frame.versions.push((path, digest));
                self.versions.push((file, digest));
            }
            entry.versions.push(number);
        }
        self.entries.insert(versions[0].0, entry.clone());
        frame.change = Some(Change::Built(entry));
    }

    fn open(&mut self, files: &Files) -> Result<()> {
        if self.file.is_some() || !self.is_writable {
            return Ok(());
        }
        if self.can_append {
            self.numbers = self.versions.iter().copied().zip(0..).collect();
            self.path_numbers = self.paths.iter().copied().zip(0..).collect();
        } else {
            self.rewrite(files)?;
        }
        let file = File::options().append(true).open(&self.path);
        self.file = Some(file.map_err(|error| Diagnostic::io("write", &self.path, &error))?);
        Ok(())
    }

    fn rewrite(&mut self, files: &Files) -> Result<()> {
        let old_versions = std::mem::take(&mut self.versions);
        self.paths.clear();
        let mut entries: Vec<_> = self.entries.drain().collect();
        entries.sort_unstable_by_key(|(output, _)| *output);
        let mut bytes = HEADER.to_vec();
        // Listings go first: an entry that outlived them would miss a file that hides its headers.
        for (&directory, listing) in &self.listings {
            encode(&listed(directory, listing, files), &mut bytes);
        }
        for (_, entry) in entries {
            let versions: Vec<_> = entry
                .versions
                .iter()
                .map(|&n| old_versions[n as usize])
                .collect();
            let new = versions
                .iter()
                .map(|(file, _)| *file)
                .filter(|file| !self.path_numbers.contains_key(file));
            let mut frame = self.digests_of(&Vec::from_iter(new), files);
            self.add_entry(&mut frame, entry, &versions, files);
            encode(&frame, &mut bytes);
        }
        write_if_changed(&self.path, &bytes).map(drop)
    }

    fn append(&mut self, frame: &Frame) -> Result<()> {
        let Some(file) = &mut self.file else {
            return Ok(());
        };
        let mut bytes = Vec::new();
        encode(frame, &mut bytes);
        (file.write_all(&bytes)).map_err(|error| Diagnostic::io("write", &self.path, &error))
    }
}

fn listed<'a>(directory: FileId, listing: &'a Listing, files: &'a Files) -> Frame<'a> {
    let names = listing.names.iter().map(|name| &**name).collect();
    Change::Listed(files.path(directory), listing.stamp, names).into()
}
