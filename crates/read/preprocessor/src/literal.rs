//! String literals: escaping, unescaping, and `$(name)` inside them.

use crate::translation::encoding::{byte_of, stand_in};
use crate::{lexer, limits};
use std::borrow::Cow;
use xcpp_source::Result;

/// The letter after the backslash, and the character that the two stand for.
const SHORT_ESCAPES: [(u8, u8); 12] = [
    (b'a', 0x07),
    (b'b', 0x08),
    (b'f', 0x0c),
    (b'n', b'\n'),
    (b'r', b'\r'),
    (b't', b'\t'),
    (b'v', 0x0b),
    (b'0', 0),
    (b'\\', b'\\'),
    (b'"', b'"'),
    (b'\'', b'\''),
    (b'?', b'?'),
];

/// The text between the quotes of a literal.
pub fn content(literal: &str) -> &str {
    &literal[1..literal.len() - 1]
}

/// Decodes the escapes in the content of a literal. An unknown escape keeps its backslash.
/// Bytes given as `\x` are read as UTF-8 where they can be, and as Latin-1 elsewhere.
pub fn unescape(content: &str) -> Cow<'_, str> {
    unescape_with(content, char::from)
}

/// The same for C and C++, where such a byte stays one.
pub fn unescape_source(content: &str) -> Cow<'_, str> {
    unescape_with(content, |byte| stand_in(byte).unwrap_or(byte.into()))
}

fn unescape_with(content: &str, character_for: fn(u8) -> char) -> Cow<'_, str> {
    if !content.contains('\\') {
        return content.into();
    }
    let mut bytes = Vec::with_capacity(content.len());
    let mut rest = content.as_bytes();
    while let [first, after @ ..] = rest {
        let escape = if *first == b'\\' { escape(after) } else { None };
        let (byte, length) = escape.unwrap_or((*first, 0));
        bytes.push(byte);
        rest = &after[length..];
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(character_for));
    }
    text.into()
}

/// The byte that a backslash before `text` stands for, and how much of `text` that takes.
fn escape(text: &[u8]) -> Option<(u8, usize)> {
    let digit = |index: usize| Some(char::from(*text.get(index)?).to_digit(16)? as u8);
    match *text.first()? {
        b'x' => match (digit(1)?, digit(2)) {
            (high, Some(low)) => Some((high * 16 + low, 3)),
            (only, None) => Some((only, 2)),
        },
        letter => {
            let found = SHORT_ESCAPES.iter().find(|(short, _)| *short == letter);
            found.map(|&(_, byte)| (byte, 1))
        }
    }
}

/// `value` as a `"` literal.
pub fn quote(value: &str) -> String {
    let mut literal = String::with_capacity(value.len() + 2);
    literal.push('"');
    let mut characters = value.chars().peekable();
    while let Some(character) = characters.next() {
        // In C, the escape would take a following digit too.
        if let Some(byte) =
            byte_of(character).filter(|_| !characters.peek().is_some_and(char::is_ascii_hexdigit))
        {
            literal.push_str(&format!("\\x{byte:02x}"));
            continue;
        }
        if matches!(character, '\\' | '"' | '\'') {
            literal.push('\\');
        }
        push_visibly(&mut literal, character);
    }
    literal.push('"');
    literal
}

/// `value` with its control characters as the escapes that they were probably written as.
pub fn with_escapes_shown(value: &str) -> String {
    let mut shown = String::with_capacity(value.len());
    value
        .chars()
        .for_each(|character| push_visibly(&mut shown, character));
    shown
}

fn push_visibly(text: &mut String, character: char) {
    if !character.is_ascii_control() {
        return text.push(character);
    }
    let byte = character as u8;
    match SHORT_ESCAPES.iter().find(|(_, meant)| *meant == byte) {
        Some(&(letter, _)) => text.extend(['\\', letter.into()]),
        None => text.push_str(&format!("\\x{byte:02x}")),
    }
}

/// The literal with each `$(name)` that has a value replaced; `None` if there is no such name.
pub fn substitute<'v>(
    literal: &str,
    mut value_of: impl FnMut(&str) -> Option<&'v str>,
) -> Result<Option<String>> {
    let delimiter = char::from(literal.as_bytes()[0]);
    let mut result = String::new();
    let mut copied = 0;
    for (dollar, _) in literal.match_indices('$') {
        let Some(name) = reference(&literal[dollar..]) else {
            continue;
        };
        let Some(value) = value_of(name) else {
            continue;
        };
        let before = &literal[copied..dollar];
        copied = dollar + name.len() + "$()".len();
        result.push_str(before);
        // In `"lib\$(Name)"` the backslash must not form an escape with the start of the value.
        let backslashes = before.len() - before.trim_end_matches('\\').len();
        if backslashes % 2 == 1 && (value.is_empty() || escape(value.as_bytes()).is_some()) {
            result.push('\\');
        }
        for character in value.chars() {
            if character == '\\' || character == delimiter {
                result.push('\\');
            }
            result.push(character);
        }
        limits::check_text(result.len())?;
    }
    Ok((copied > 0).then(|| result + &literal[copied..]))
}

/// The name in the `$(name)` that `text` starts with.
fn reference(text: &str) -> Option<&str> {
    let inside = text.strip_prefix("$(")?;
    let (name, rest) = inside.split_at(lexer::identifier_length(inside.as_bytes()));
    rest.starts_with(')').then_some(name)
}
