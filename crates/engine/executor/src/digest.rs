//! What is in a file, as a number.

use camino::Utf8Path;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{self, Read};
use std::sync::{Mutex, PoisonError};
use xcpp_tree::Stamp;
use xxhash_rust::xxh3::Xxh3Default;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digest(#[serde(with = "postcard::fixint::le")] pub u64);

impl Digest {
    pub const MISSING: Self = Self(Stamp::MISSING.0);
    /// Recorded for a file that may have changed while a step used it. It matches nothing.
    pub const UNTRUSTED: Self = Self(Stamp::UNTRUSTED.0);

    pub fn of(hasher: &Xxh3Default) -> Self {
        Self(hasher.digest().max(2))
    }
}

/// How a file is judged.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Source,
    /// If it is empty, it marks that its step has run, and its stamp is all that there is to it.
    Output,
    Program,
}

/// What of a file matters to a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aspect {
    Content,
    /// For a shared library, only what a linker sees.
    Interface,
}

/// A file's digests, which hold for as long as it has this stamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Seen {
    pub stamp: Stamp,
    /// False if the file was so fresh that a second change could have left the same stamp.
    pub is_settled: bool,
    content: Digest,
    interface: Option<Digest>,
}

impl Seen {
    pub const UNTRUSTED: Self = Self::by_stamp(Stamp::UNTRUSTED);

    pub const fn by_stamp(stamp: Stamp) -> Self {
        Self {
            stamp,
            is_settled: stamp.0 != Stamp::UNTRUSTED.0,
            content: Digest(stamp.0),
            interface: None,
        }
    }

    pub fn digest(&self, aspect: Aspect) -> Digest {
        self.interface
            .filter(|_| aspect == Aspect::Interface)
            .unwrap_or(self.content)
    }

    pub fn read(path: &Utf8Path, kind: Kind) -> Self {
        let Ok(metadata) = path.metadata() else {
            return Self::by_stamp(Stamp::MISSING);
        };
        let stamp = Stamp::from_metadata(&metadata);
        if kind == Kind::Program
            || !metadata.is_file()
            || (kind == Kind::Output && metadata.len() == 0)
        {
            return Self::by_stamp(stamp);
        }
        let is_settled = kind == Kind::Output || Stamp::if_settled(&metadata) == stamp;
        match digests(path, &metadata) {
            Ok((content, interface, after)) if after == stamp => Self {
                stamp,
                is_settled,
                content,
                interface,
            },
            Ok(_) => Self::UNTRUSTED,
            Err(_) => Self::by_stamp(stamp),
        }
    }
}

/// Also gives the stamp after the last byte was read.
fn digests(
    path: &Utf8Path,
    metadata: &std::fs::Metadata,
) -> io::Result<(Digest, Option<Digest>, Stamp)> {
    let (mut file, mut hasher) = (File::open(path)?, Xxh3Default::new());
    // A copy of a script has to stay executable.
    hasher.update(&[u8::from(xcpp_tree::is_executable(metadata))]);
    let mut buffer = vec![0; metadata.len().min(1 << 17) as usize];
    let (mut left, mut is_shared_object) = (metadata.len(), None);
    while left > 0 {
        let piece = &mut buffer[..left.min(1 << 17) as usize];
        file.read_exact(piece)?;
        is_shared_object.get_or_insert_with(|| crate::interface::is_shared_object(piece));
        hasher.update(piece);
        left -= piece.len() as u64;
    }
    let interface = is_shared_object
        .unwrap_or(false)
        .then(|| crate::interface::digest(&file))
        .flatten();
    Ok((
        Digest::of(&hasher),
        interface,
        Stamp::from_metadata(&file.metadata()?),
    ))
}

/// Lets the jobs of a build read each file once.
pub struct Digests(Mutex<FxHashMap<(Stamp, Kind), Seen>>);

impl Digests {
    pub fn new(known: impl Iterator<Item = (Seen, Kind)>) -> Self {
        let settled = known.filter(|(seen, _)| seen.is_settled);
        Self(Mutex::new(
            settled
                .map(|(seen, kind)| ((seen.stamp, kind), seen))
                .collect(),
        ))
    }

    /// For a file that has just had this stamp. It is untrusted if it no longer has.
    pub fn of(&self, path: &Utf8Path, stamp: Stamp, kind: Kind) -> Seen {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if stamp == Stamp::MISSING || stamp == Stamp::UNTRUSTED {
            return Seen::by_stamp(stamp);
        }
        if let Some(seen) = known().get(&(stamp, kind)) {
            return *seen;
        }
        let seen = Seen::read(path, kind);
        if seen.is_settled {
            known().insert((seen.stamp, kind), seen);
        }
        if seen.stamp == stamp {
            seen
        } else {
            Seen::UNTRUSTED
        }
    }
}
