//! Records in the build directory that can always be made again. One that is damaged or that
//! another release wrote counts as absent.

use camino::Utf8Path;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xcpp_source::Result;
use xxhash_rust::xxh3::xxh3_64;

const HEADER: &[u8] = concat!("xcpp ", env!("CARGO_PKG_VERSION"), "  record 3\n").as_bytes();

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("records hold only plain data")
}

fn pieces(value: &impl Serialize) -> [Vec<u8>; 3] {
    let payload = encode(value);
    [
        HEADER.to_vec(),
        xxh3_64(&payload).to_le_bytes().to_vec(),
        payload,
    ]
}

/// What [`decode`] takes.
pub fn with_header(value: &impl Serialize) -> Vec<u8> {
    pieces(value).concat()
}

pub fn save(path: &Utf8Path, value: &impl Serialize) -> Result<()> {
    xcpp_tree::write_pieces_if_changed(path, &pieces(value).each_ref().map(Vec::as_slice)).map(drop)
}

pub fn load<T: DeserializeOwned>(path: &Utf8Path) -> Option<T> {
    decode(&std::fs::read(path).ok()?)
}

/// For a record that borrows from the bytes of its file.
pub fn decode<'b, T: serde::Deserialize<'b>>(bytes: &'b [u8]) -> Option<T> {
    let (checksum, payload) = bytes.strip_prefix(HEADER)?.split_first_chunk()?;
    (xxh3_64(payload).to_le_bytes() == *checksum).then_some(())?;
    postcard::from_bytes(payload).ok()
}
