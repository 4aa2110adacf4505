//! Records in the build directory that can always be made again. One that is damaged or that
//! another release wrote counts as absent.

use camino::Utf8Path;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xcpp_source::Result;
use xxhash_rust::xxh3::xxh3_64;

const HEADER: &[u8] = concat!("xcpp ", env!("CARGO_PKG_VERSION"), "  record 2\n").as_bytes();

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("records hold only plain data")
}

pub fn save(path: &Utf8Path, value: &impl Serialize) -> Result<()> {
    let payload = encode(value);
    let bytes = [HEADER, &xxh3_64(&payload).to_le_bytes(), &payload].concat();
    xcpp_tree::write_if_changed(path, &bytes).map(drop)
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
