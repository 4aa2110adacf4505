//! Keeps the start and the end of output that may be endless, and may be no text.

use std::collections::VecDeque;

/// Of the start, and as much again of the end.
const KEPT: usize = 32 << 10;

pub struct Capture {
    start: Vec<u8>,
    room: usize,
    end: VecDeque<u8>,
    dropped: u64,
}

impl Default for Capture {
    fn default() -> Self {
        Self::keeping_at_least(0)
    }
}

impl Capture {
    pub fn keeping_at_least(bytes: usize) -> Self {
        Self {
            start: Vec::new(),
            room: bytes.max(KEPT),
            end: VecDeque::new(),
            dropped: 0,
        }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let (first, rest) = bytes.split_at(bytes.len().min(self.room - self.start.len()));
        self.start.extend_from_slice(first);
        self.end.extend(rest);
        self.dropped += self.end.drain(..self.end.len().saturating_sub(KEPT)).len() as u64;
    }

    /// `None` if there was more than it was asked to keep.
    pub fn whole(&self) -> Option<&[u8]> {
        self.end.is_empty().then_some(&self.start)
    }

    /// Control characters become visible, so that none reaches a terminal or an XML file.
    pub fn into_text(mut self) -> String {
        if self.dropped > 0 {
            self.start
                .extend(format!("\n[{} bytes are left out]\n", self.dropped).bytes());
        }
        self.start.extend(self.end);
        let text = String::from_utf8_lossy(&self.start).replace("\r\n", "\n");
        // Colours are common, and would only clutter.
        let mut pieces = text.split("\x1b[");
        let first = pieces.next().unwrap_or("");
        let rest = pieces.map(|piece| {
            piece
                .trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
                .strip_prefix('m')
                .map_or(format!("\x1b[{piece}"), str::to_owned)
        });
        printable(&rest.fold(first.to_owned(), |all, piece| all + &piece))
    }
}

/// Spells out each character that XML forbids or that a terminal would obey.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if (character.is_control() && !"\n\t".contains(character))
            || matches!(character, '\u{fffe}' | '\u{ffff}')
        {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}
