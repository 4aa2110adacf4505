//! Turns the bytes of a build file into text, however an editor saved them.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The code point that stands for byte 0, in the last plane of private use.
const KEPT_BYTES: u32 = 0x10_fe00;

/// Decodes UTF-8, UTF-16 or Windows-1252. The result has no byte-order mark and ends its lines with `\n`.
pub fn decode(bytes: Vec<u8>) -> String {
    decode_with(bytes, |bytes| WINDOWS_1252.decode(bytes).0.into_owned())
}

/// Like [`decode`], but guesses no code page: a byte that is not UTF-8 becomes a character of
/// private use, which [`restore_bytes`] turns back.
pub fn decode_keeping_bytes(bytes: Vec<u8>) -> String {
    decode_with(bytes, |bytes| {
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            let stand_in = |&byte: &u8| char::from_u32(KEPT_BYTES + u32::from(byte));
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().filter_map(stand_in));
        }
        text
    })
}

/// UTF-8, with the bytes that [`decode_keeping_bytes`] kept.
pub fn restore_bytes(text: &str) -> Cow<'_, [u8]> {
    if text.is_ascii() {
        return text.as_bytes().into();
    }
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match u32::from(character).checked_sub(KEPT_BYTES) {
            Some(byte @ 0x80..=0xff) => bytes.push(byte as u8),
            _ => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes.into()
}

fn decode_with(bytes: Vec<u8>, decode_legacy: fn(&[u8]) -> String) -> String {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let mut text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| decode_legacy(error.as_bytes())),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors end a file with Ctrl-Z.
    if text.ends_with('\x1a') {
        text.pop();
    }
    text
}

/// Build files are mostly ASCII, so UTF-16 without a mark shows as a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(64)];
    let mostly_zero = |first: usize| {
        let zeros = sample.iter().skip(first).step_by(2).filter(|&&b| b == 0);
        zeros.count() * 4 > sample.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kept_bytes_come_back_as_they_were() {
        let bytes = b"caf\xe9 caf\xc3\xa9 \x83\x5c \xff\n";
        assert_eq!(
            *restore_bytes(&decode_keeping_bytes(bytes.to_vec())),
            *bytes
        );
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "a // café\nb\n";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let marked = format!("\u{feff}{text}");
        for bytes in [
            text.into(),
            marked.clone().into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            b"a // caf\xe9\nb\n\x1a".to_vec(),
        ] {
            assert_eq!(decode(bytes), text);
        }
    }
}
