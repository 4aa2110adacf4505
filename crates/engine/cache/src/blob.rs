//! Bytes that are known by their SHA-256.

use bazel_remote_apis::build::bazel::remote::execution::v2 as api;
use camino::Utf8PathBuf;
use ring::digest::{Context, SHA256};
use serde::{Deserialize, Serialize};
use std::io::{self, Read, Write};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Digest {
    pub hash: [u8; 32],
    pub size: u64,
}

impl Digest {
    pub fn of(bytes: &[u8]) -> Self {
        let mut hashing = Hashing::new(io::sink());
        hashing.add(bytes);
        hashing.finish()
    }

    pub fn of_reader(mut reader: impl Read) -> io::Result<Self> {
        let mut hashing = Hashing::new(io::sink());
        io::copy(&mut reader, &mut hashing)?;
        Ok(hashing.finish())
    }

    /// Reads the bytes of this digest in few calls.
    pub(crate) fn buffered<R: Read>(&self, reader: R) -> io::BufReader<R> {
        io::BufReader::with_capacity(self.size.clamp(1 << 13, 1 << 18) as usize, reader)
    }

    pub fn hex(&self) -> String {
        hex::encode(self.hash)
    }

    pub fn to_message(self) -> api::Digest {
        api::Digest {
            hash: self.hex(),
            size_bytes: self.size as i64,
        }
    }

    /// `None` unless it is a SHA-256.
    pub fn from_message(message: &api::Digest) -> Option<Self> {
        let mut hash = [0; 32];
        hex::decode_to_slice(&message.hash, &mut hash).ok()?;
        Some(Self {
            hash,
            size: message.size_bytes.try_into().ok()?,
        })
    }
}

/// Passes bytes on, and takes their digest.
pub struct Hashing<W> {
    inner: W,
    context: Context,
    size: u64,
}

impl<W> Hashing<W> {
    pub fn new(inner: W) -> Self {
        Self {
            inner,
            context: Context::new(&SHA256),
            size: 0,
        }
    }

    fn add(&mut self, bytes: &[u8]) {
        self.context.update(bytes);
        self.size += bytes.len() as u64;
    }

    pub fn finish(self) -> Digest {
        let hash = self
            .context
            .finish()
            .as_ref()
            .try_into()
            .expect("SHA-256 has 32 bytes");
        Digest {
            hash,
            size: self.size,
        }
    }
}

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.add(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

#[derive(Clone)]
enum Home {
    Memory(Arc<[u8]>),
    File(Utf8PathBuf),
}

/// Bytes to store or to send.
#[derive(Clone)]
pub struct Blob {
    pub digest: Digest,
    home: Home,
}

impl Blob {
    pub fn of_bytes(bytes: impl Into<Arc<[u8]>>) -> Self {
        let bytes = bytes.into();
        Self {
            digest: Digest::of(&bytes),
            home: Home::Memory(bytes),
        }
    }

    /// The file may have changed by the time that it is read.
    pub fn of_file(path: Utf8PathBuf, digest: Digest) -> Self {
        Self {
            digest,
            home: Home::File(path),
        }
    }

    /// Nothing checks these bytes.
    pub fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match &self.home {
            Home::Memory(bytes) => Box::new(io::Cursor::new(bytes.clone())),
            Home::File(path) => Box::new(std::fs::File::open(path)?),
        })
    }

    /// Returns whether the bytes were still those of the digest.
    pub fn copy_to(&self, writer: impl Write) -> io::Result<bool> {
        let mut hashing = Hashing::new(writer);
        match self.open() {
            Ok(reader) => io::copy(&mut self.digest.buffered(reader), &mut hashing)
                .map(|_| hashing.finish() == self.digest),
            Err(_) => Ok(false),
        }
    }
}
