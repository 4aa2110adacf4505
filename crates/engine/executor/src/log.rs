//! The record of what was built from what.
//!
//! The file is a header and then frames: a length, a checksum and one `Frame`. It is only ever
//! appended to or replaced whole. Reading stops at the first damaged frame, and a log of another
//! version counts as empty; either way the steps that it no longer vouches for run again.

use crate::files::Files;
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::Write;
use xcpp_graph::FileId;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Stamp, write_if_changed};

const HEADER: &[u8] = b"xcpp log 1\n";

/// A file with the stamp that it had. Frames refer to these by number, because a header is in
/// the same state for thousands of steps.
pub type Version = (FileId, Stamp);

/// One success of a step.
#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub signature: u64,
    pub owner: u32,
    /// In nanoseconds since 1970.
    pub started: u64,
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

#[derive(Serialize, Deserialize)]
enum Frame<'a> {
    /// An entry, after the versions that it is the first to use.
    Built(#[serde(borrow)] Vec<(&'a str, Stamp)>, Entry),
    Forgotten(&'a str),
    Listed(&'a str, Stamp, Vec<&'a str>),
}

#[derive(Default)]
pub struct Log {
    path: Utf8PathBuf,
    versions: Vec<Version>,
    /// By the first output.
    pub entries: FxHashMap<FileId, Entry>,
    pub listings: FxHashMap<FileId, Listing>,
    /// Filled only when something is written.
    numbers: FxHashMap<Version, u32>,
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
        let mut frames = 0;
        while let Some((frame, after)) = decode(rest) {
            if log.replay(frame, files).is_none() {
                break;
            }
            (rest, frames) = (after, frames + 1);
        }
        let live = log.entries.len() + log.listings.len();
        log.can_append = rest.is_empty() && frames < 2 * live + 100;
        log
    }

    /// `None` if the frame makes no sense.
    fn replay(&mut self, frame: Frame, files: &mut Files) -> Option<()> {
        match frame {
            Frame::Built(new, entry) => {
                let new = new.into_iter().map(|(path, stamp)| (files.id(path), stamp));
                self.versions.extend(new);
                let declared = entry.output_count as usize + entry.input_count as usize;
                let highest = *entry.versions.iter().max()? as usize;
                (highest < self.versions.len() && declared <= entry.versions.len()).then_some(())?;
                self.entries
                    .insert(self.version(entry.versions[0]).0, entry);
            }
            Frame::Forgotten(output) => _ = self.entries.remove(&files.id(output)),
            Frame::Listed(directory, stamp, names) => {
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
    pub fn record(&mut self, entry: Entry, versions: &[Version], files: &Files) -> Result<()> {
        self.open(files)?;
        let frame = self.number(entry, versions, files);
        self.append(&frame)
    }

    pub fn forget(&mut self, output: FileId, files: &Files) -> Result<()> {
        self.open(files)?;
        self.entries.remove(&output);
        self.append(&Frame::Forgotten(files.path(output)))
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

    /// Adds the entry in memory, and gives the frame that says so.
    fn number<'f>(
        &mut self,
        mut entry: Entry,
        versions: &[Version],
        files: &'f Files,
    ) -> Frame<'f> {
        let mut new = Vec::new();
        let numbers = versions.iter().map(|&(file, stamp)| {
            *self.numbers.entry((file, stamp)).or_insert_with(|| {
                new.push((files.path(file), stamp));
                self.versions.push((file, stamp));
                self.versions.len() as u32 - 1
            })
        });
        entry.versions = numbers.collect();
        self.entries.insert(versions[0].0, entry.clone());
        Frame::Built(new, entry)
    }

    fn open(&mut self, files: &Files) -> Result<()> {
        if self.file.is_some() || !self.is_writable {
            return Ok(());
        }
        if self.can_append {
            self.numbers = self.versions.iter().copied().zip(0..).collect();
        } else {
            self.rewrite(files)?;
        }
        let file = File::options().append(true).open(&self.path);
        self.file = Some(file.map_err(|error| Diagnostic::io("write", &self.path, &error))?);
        Ok(())
    }

    fn rewrite(&mut self, files: &Files) -> Result<()> {
        let old_versions = std::mem::take(&mut self.versions);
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
            encode(&self.number(entry, &versions, files), &mut bytes);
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
    Frame::Listed(files.path(directory), listing.stamp, names)
}
