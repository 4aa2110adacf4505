//! What a store of results can do, on this machine or on a server.

use crate::{Blob, Digest, Hashing, Input, Key};
use camino::Utf8Path;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::fs::File;
use std::io::{self, Write};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Output {
    pub path: String,
    pub file: Input,
}

/// The result of an action that succeeded.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub outputs: Vec<Output>,
    /// What it printed.
    pub text: Vec<u8>,
}

#[derive(Debug)]
pub enum Error {
    /// The store has dropped a blob.
    Evicted,
    /// It gave bytes that are not what they should be.
    Damaged,
    /// A file of the build could not be read or written, or changed meanwhile.
    OwnFile,
    /// It does not work, for this reason.
    Unusable(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Evicted => "it no longer has a file that it listed",
            Self::Damaged => "it gave damaged data",
            Self::OwnFile => "a file of the build could not be copied",
            Self::Unusable(reason) => reason,
        })
    }
}

/// Refuses bytes beyond the size of a digest, so that a store cannot fill the disk.
struct Bounded<W> {
    inner: W,
    left: u64,
}

impl<W: Write> Write for Bounded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self
            .inner
            .write(&bytes[..bytes.len().min(self.left.try_into().unwrap_or(usize::MAX))])?;
        self.left -= written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl Error {
    /// For a failure to write what [`Store::read`] gives.
    pub fn of_writer(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::WriteZero {
            Self::Damaged
        } else {
            Self::OwnFile
        }
    }
}

/// Nothing that a store says is trusted before it has been checked against a digest.
pub trait Store: Send + Sync {
    fn find(&self, key: &Key) -> Result<Option<Entry>, Error>;

    /// `blobs` are the outputs of the entry.
    fn put(&self, key: &Key, entry: &Entry, blobs: &[Blob]) -> Result<(), Error>;

    /// Writes the bytes of a blob that is not empty, unchecked.
    fn read(&self, digest: Digest, writer: &mut dyn Write) -> Result<(), Error>;

    /// Like [`read`](Self::read), but the bytes are right if it succeeds.
    fn fetch(&self, digest: Digest, writer: &mut dyn Write) -> Result<(), Error> {
        let mut hashing = Hashing::new(Bounded {
            inner: writer,
            left: digest.size,
        });
        let read = if digest.size == 0 {
            Ok(())
        } else {
            self.read(digest, &mut hashing)
        };
        read.and_then(|()| {
            (hashing.finish() == digest)
                .then_some(())
                .ok_or(Error::Damaged)
        })
    }

    /// Makes a new file at `path`, and leaves none if it fails.
    fn restore(&self, file: Input, path: &Utf8Path) -> Result<(), Error> {
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(
            &mut options,
            if file.is_executable { 0o777 } else { 0o666 },
        );
        let mut created = options.open(path).map_err(|_| Error::OwnFile)?;
        let fetched = self.fetch(file.digest, &mut created);
        drop(created);
        fetched.inspect_err(|_| _ = std::fs::remove_file(path))
    }
}
