//! A store in a directory, which any number of builds may use at once.
//!
//! Each file appears whole, by a rename, and is checked when it is read. So no lock is needed, and
//! a file that another build evicts is only a miss.

use crate::eviction::Space;
use crate::{Blob, Digest, Entry, Error, Key, Store};
use camino::{Utf8Path, Utf8PathBuf};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::sync::OnceLock;
use std::time::SystemTime;

/// The version of the format is in this name, so that releases can share a directory.
const FOLDER: &str = "xcpp-1";
/// Tells backup programs to leave a directory out.
const TAG: (&str, &str) = (
    "CACHEDIR.TAG",
    "Signature: 8a477f597d28d172789f06886806bc55\n",
);
const ENTRY: &str = ".entry";
const BLOB: &str = ".blob";

pub struct LocalStore {
    folder: Utf8PathBuf,
    space: Space,
    is_marked: OnceLock<()>,
}

fn unusable(error: io::Error) -> Error {
    Error::Unusable(error.to_string())
}

/// Eviction goes by this time. Someone who may only read the store cannot set it.
fn mark_as_used(file: &File) {
    _ = file.set_modified(SystemTime::now());
}

/// Binds an entry to its key.
fn checksum(key: &Key, payload: &[u8]) -> [u8; 32] {
    Digest::of(&[&key.digest.hash, payload].concat()).hash
}

impl LocalStore {
    /// Touches nothing yet. `limit` is in bytes.
    pub fn new(directory: &Utf8Path, limit: u64) -> Self {
        let folder = directory.join(FOLDER);
        Self {
            space: Space::new(folder.clone(), limit),
            folder,
            is_marked: OnceLock::new(),
        }
    }

    /// Brings the store within its limit.
    pub fn finish(&self) -> Result<(), Error> {
        self.space.settle().map_err(unusable)
    }

    fn path(&self, digest: Digest, ending: &str) -> Utf8PathBuf {
        let name = digest.hex();
        self.folder.join([&name[..1], "/", &name, ending].concat())
    }

    fn open(&self, digest: Digest, ending: &str) -> Result<Option<File>, Error> {
        let mut options = File::options();
        options.read(true);
        // The rights to read, and to set the time.
        #[cfg(windows)]
        std::os::windows::fs::OpenOptionsExt::access_mode(&mut options, 0x8000_0100);
        match options.open(self.path(digest, ending)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            opened => opened.inspect(mark_as_used).map(Some).map_err(unusable),
        }
    }

    /// `fill` says whether what it wrote is fit to keep.
    fn write(
        &self,
        path: &Utf8Path,
        size: u64,
        fill: impl FnOnce(&mut File) -> io::Result<bool>,
    ) -> Result<(), Error> {
        let directory = path.parent().unwrap_or(&self.folder);
        let builder = &mut tempfile::Builder::new();
        // The umask decides who else may use the store.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let create = || builder.tempfile_in(directory);
        let mut draft = create()
            .or_else(|_| fs::create_dir_all(directory).and_then(|()| create()))
            .map_err(unusable)?;
        self.is_marked.get_or_init(|| self.mark());
        if !fill(draft.as_file_mut()).map_err(unusable)? {
            return Err(Error::OwnFile);
        }
        draft
            .persist(path)
            .map_err(|failure| unusable(failure.error))?;
        self.space.add(size).map_err(unusable)
    }

    /// A store inside a checkout is then no part of its tree, or of its repository.
    fn mark(&self) {
        for (name, text) in [
            TAG,
            (xcpp_tree::ARTEFACTS_MARKER, ""),
            (".gitignore", "*\n"),
        ] {
            _ = xcpp_tree::write_if_changed(&self.folder.join(name), text.as_bytes());
        }
    }
}

impl Store for LocalStore {
    fn find(&self, key: &Key) -> Result<Option<Entry>, Error> {
        let Some(mut file) = self.open(key.digest, ENTRY)? else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(unusable)?;
        let whole = bytes
            .split_first_chunk()
            .filter(|(sum, payload)| **sum == checksum(key, payload));
        whole
            .and_then(|(_, payload)| postcard::from_bytes(payload).ok())
            .map(Some)
            .ok_or(Error::Damaged)
    }

    fn put(&self, key: &Key, entry: &Entry, blobs: &[Blob]) -> Result<(), Error> {
        if !self
            .space
            .has_room_for(blobs.iter().map(|blob| blob.digest.size).sum())
        {
            return Ok(());
        }
        // One that is there already is written again, because it may be damaged.
        for blob in blobs.iter().filter(|blob| blob.digest.size > 0) {
            self.write(&self.path(blob.digest, BLOB), blob.digest.size, |file| {
                blob.copy_to(file)
            })?;
        }
        let payload = postcard::to_stdvec(entry).expect("plain data");
        let bytes = [&checksum(key, &payload)[..], &payload].concat();
        self.write(&self.path(key.digest, ENTRY), bytes.len() as u64, |file| {
            file.write_all(&bytes).map(|()| true)
        })
    }

    fn read(&self, digest: Digest, writer: &mut dyn Write) -> Result<(), Error> {
        let file = self.open(digest, BLOB)?.ok_or(Error::Evicted)?;
        io::copy(&mut digest.buffered(file), writer)
            .map(drop)
            .map_err(Error::of_writer)
    }
}
