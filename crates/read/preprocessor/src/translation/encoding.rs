//! Carries the bytes of a source through the preprocessor, whatever its code page is.
//!
//! The compiler puts the bytes of a literal into the program as they are, so they must not be
//! converted. A byte that is not UTF-8 travels as one of the last private-use characters.

const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();
/// The stand-in for a byte is this plus the byte.
const STAND_INS: u32 = 0x10_ff00;

/// A source file in an encoding that ASCII is part of.
pub struct Saved {
    bytes: Vec<u8>,
}

impl Saved {
    /// UTF-16 becomes UTF-8, with a mark so that Microsoft's compiler knows it for Unicode.
    pub fn new(mut bytes: Vec<u8>) -> Self {
        if matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            bytes = [UTF8_MARK, xcpp_source::decode(bytes).as_bytes()].concat();
        }
        Self { bytes }
    }

    pub fn byte_order_mark(&self) -> &[u8] {
        &self.bytes[..self.bytes.len() - self.body().len()]
    }

    pub fn body(&self) -> &[u8] {
        self.bytes.strip_prefix(UTF8_MARK).unwrap_or(&self.bytes)
    }

    /// The body, with `\n` at the ends of lines.
    pub fn text(&self) -> String {
        let mut text = String::with_capacity(self.bytes.len());
        for chunk in self.body().utf8_chunks() {
            for piece in split_after_stand_ins(chunk.valid()) {
                text.push_str(piece.plain);
                text.extend(piece.stand_in.bytes().flat_map(stand_in));
            }
            text.extend(chunk.invalid().iter().copied().flat_map(stand_in));
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        text
    }
}

pub fn encode(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for piece in split_after_stand_ins(text) {
        bytes.extend_from_slice(piece.plain.as_bytes());
        bytes.extend(piece.stand_in.chars().flat_map(byte_of));
    }
    bytes
}

struct Piece<'a> {
    plain: &'a str,
    /// One character, or none at the end of the text.
    stand_in: &'a str,
}

fn split_after_stand_ins(text: &str) -> impl Iterator<Item = Piece<'_>> {
    let is_stand_in = |character| byte_of(character).is_some();
    text.split_inclusive(is_stand_in).map(move |piece| {
        let (plain, stand_in) = piece.split_at(piece.trim_end_matches(is_stand_in).len());
        Piece { plain, stand_in }
    })
}

pub fn stand_in(byte: u8) -> Option<char> {
    char::from_u32(STAND_INS + u32::from(byte))
}

pub fn byte_of(character: char) -> Option<u8> {
    let byte = u32::from(character).checked_sub(STAND_INS)?;
    u8::try_from(byte).ok().filter(|byte| !byte.is_ascii())
}
