//! Splits text into just the tokens that the preprocessor has to tell apart.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Build,
    /// C or C++. Whatever is malformed is left for the compiler to judge: it may be in `#if 0`.
    Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Space,
    Newline,
    LineComment,
    BlockComment,
    Identifier,
    /// Between `"` or `'`.
    Literal,
    /// `@name`, `@@`, or an `@` before anything else.
    Directive,
    /// A line of the C preprocessor, without its line break.
    HashLine,
    Open(Bracket),
    Close(Bracket),
    Comma,
    Other,
    /// A `"` or `/*` that is never closed, with the rest of the text.
    Unclosed,
}

impl Kind {
    pub fn is_trivia(self) -> bool {
        use Kind::*;
        matches!(self, Space | Newline | LineComment | BlockComment)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub fn opening(self) -> char {
        ['(', '[', '{'][self as usize]
    }
}

/// A quote after a backslash looks this far for its partner, which keeps a line of `\'` linear.
const STRAY_QUOTE_REACH: usize = 256;
/// The longest delimiter of a raw string in C++.
const RAW_DELIMITER: usize = 16;

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The length of the identifier that `text` starts with; 0 if there is none.
pub fn identifier_length(text: &[u8]) -> usize {
    match text.first() {
        Some(b'0'..=b'9') => 0,
        _ => skip(text, 0, is_word_byte),
    }
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | 0x0b | 0x0c)
}

/// The kind and the end of the token at `start`. What precedes it tells whether it begins a line.
pub fn token(text: &[u8], start: usize, dialect: Dialect) -> (Kind, usize) {
    if text[start] == b'#' && begins_line(text, start) {
        return (Kind::HashLine, hash_line_end(text, start));
    }
    token_within_line(text, start, dialect)
}

pub fn tokens(text: &[u8], dialect: Dialect) -> impl Iterator<Item = (Kind, Range<usize>)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end;
        (start < text.len()).then(|| {
            let kind;
            (kind, end) = token(text, start, dialect);
            (kind, start..end)
        })
    })
}

/// The words, literals and punctuation of C or C++. A line of the C preprocessor is one token.
pub fn source_tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let code = tokens(text, Dialect::Source).filter(|(kind, _)| !kind.is_trivia());
    code.map(|(_, range)| &text[range])
}

/// How much of `text` can be passed over without tokens when looking for a bracket.
pub fn flat_length(text: &[u8], dialect: Dialect) -> usize {
    let is_flat = |byte| {
        !matches!(
            byte,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'"' | b'\'' | b'/' | b'#'
        )
    };
    match dialect {
        Dialect::Build => skip(text, 0, is_flat),
        // Here the word before a quote decides what the quote means.
        Dialect::Source => 0,
    }
}

fn token_within_line(text: &[u8], start: usize, dialect: Dialect) -> (Kind, usize) {
    let next = start + 1;
    let is_source = dialect == Dialect::Source;
    match text[start] {
        b'\n' => (Kind::Newline, next),
        byte if is_space(byte) => (Kind::Space, skip(text, next, is_space)),
        b'0'..=b'9' => (Kind::Other, number_end(text, next, dialect)),
        byte if is_source && is_source_word_byte(byte) => source_word(text, start),
        byte if is_word_byte(byte) => (Kind::Identifier, skip(text, next, is_word_byte)),
        b'$' => (Kind::Other, next + identifier_length(&text[next..])),
        b'@' if text.get(next) == Some(&b'@') => (Kind::Directive, next + 1),
        b'@' => (Kind::Directive, next + identifier_length(&text[next..])),
        b'"' | b'\'' => literal(text, start, dialect),
        b'/' if text.get(next) == Some(&b'/') => (Kind::LineComment, line_end(text, next, dialect)),
        b'/' if text.get(next) == Some(&b'*') => match find(text, next + 1, b"*/") {
            Some(end) => (Kind::BlockComment, end + 2),
            None if is_source => (Kind::BlockComment, text.len()),
            None => (Kind::Unclosed, text.len()),
        },
        b'\\' if is_source => (Kind::Other, splice_end(text, start).unwrap_or(next)),
        b'(' => (Kind::Open(Bracket::Round), next),
        b'[' => (Kind::Open(Bracket::Square), next),
        b'{' => (Kind::Open(Bracket::Curly), next),
        b')' => (Kind::Close(Bracket::Round), next),
        b']' => (Kind::Close(Bracket::Square), next),
        b'}' => (Kind::Close(Bracket::Curly), next),
        b',' => (Kind::Comma, next),
        _ => (Kind::Other, skip(text, next, |byte| byte & 0xc0 == 0x80)),
    }
}

fn skip(text: &[u8], mut at: usize, belongs: impl Fn(u8) -> bool) -> usize {
    while at < text.len() && belongs(text[at]) {
        at += 1;
    }
    at
}

fn find(text: &[u8], from: usize, needle: &[u8]) -> Option<usize> {
    memchr::memmem::find(&text[from..], needle).map(|at| from + at)
}

fn begins_line(text: &[u8], at: usize) -> bool {
    let before = text[..at].iter().rfind(|&&byte| !is_space(byte));
    before.is_none_or(|&byte| byte == b'\n')
}

fn hash_line_end(text: &[u8], mut at: usize) -> usize {
    while at < text.len() && text[at] != b'\n' {
        at = token_within_line(text, at, Dialect::Source).1;
    }
    at
}

/// The end of a backslash that joins two lines. Compilers allow blanks after it.
fn splice_end(text: &[u8], backslash: usize) -> Option<usize> {
    let newline = skip(text, backslash + 1, is_space);
    (text.get(newline) == Some(&b'\n')).then_some(newline + 1)
}

fn line_end(text: &[u8], mut at: usize, dialect: Dialect) -> usize {
    loop {
        let Some(length) = memchr::memchr(b'\n', &text[at..]) else {
            return text.len();
        };
        let line = &text[at..at + length];
        if dialect == Dialect::Build || !line.trim_ascii_end().ends_with(b"\\") {
            return at + length;
        }
        at += length + 1;
    }
}

fn number_end(text: &[u8], mut at: usize, dialect: Dialect) -> usize {
    loop {
        at = skip(text, at, |byte| is_word_byte(byte) || byte == b'.');
        match text[at..] {
            [b'\'', digit, ..] if dialect == Dialect::Source && is_word_byte(digit) => at += 2,
            _ => return at,
        }
    }
}

fn literal(text: &[u8], start: usize, dialect: Dialect) -> (Kind, usize) {
    let quote = text[start];
    let spans_lines = quote == b'"' && dialect == Dialect::Build;
    let reach = match text[..start] {
        [.., b'\\'] if !spans_lines => text.len().min(start + STRAY_QUOTE_REACH),
        _ => text.len(),
    };
    let mut at = start + 1;
    while at < reach {
        at = match text[at] {
            byte if byte == quote => return (Kind::Literal, at + 1),
            b'\n' if !spans_lines => break,
            b'\\' => match splice_end(text, at) {
                Some(end) if dialect == Dialect::Source => end,
                Some(_) => at + 1,
                None => at + 2,
            },
            _ => at + 1,
        };
    }
    if spans_lines {
        (Kind::Unclosed, text.len())
    } else {
        (Kind::Other, start + 1)
    }
}

fn is_source_word_byte(byte: u8) -> bool {
    is_word_byte(byte) || byte == b'$' || !byte.is_ascii()
}

/// An identifier, a raw string, or the prefix or suffix of a literal, which is no name.
fn source_word(text: &[u8], start: usize) -> (Kind, usize) {
    let end = skip(text, start, is_source_word_byte);
    match (&text[..start], &text[start..end], text.get(end)) {
        (_, b"R" | b"LR" | b"uR" | b"UR" | b"u8R", Some(b'"')) => {
            (Kind::Other, raw_string_end(text, end + 1).unwrap_or(end))
        }
        (_, b"L" | b"u" | b"U" | b"u8", Some(b'"' | b'\'')) => (Kind::Other, end),
        ([.., b'"' | b'\''], _, _) => (Kind::Other, end),
        _ => (Kind::Identifier, end),
    }
}

fn raw_string_end(text: &[u8], delimiter: usize) -> Option<usize> {
    let mut window = text[delimiter..].iter().take(RAW_DELIMITER + 1);
    let open = delimiter + window.position(|byte| b"()\\ \t\n".contains(byte))?;
    if text[open] != b'(' {
        return None;
    }
    let closing = [b")", &text[delimiter..open], b"\""].concat();
    Some(find(text, open, &closing).map_or(text.len(), |at| at + closing.len()))
}
