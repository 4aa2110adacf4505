//! `*`, `?` and brackets within one name. As in build2, they work on bytes.

use std::ops::RangeInclusive;

enum Token {
    Star,
    /// One byte that is in one of the ranges, or with `is_negated` in none of them.
    Set {
        ranges: Vec<RangeInclusive<u8>>,
        is_negated: bool,
    },
    Byte(u8),
}

impl Token {
    fn accepts(&self, byte: u8) -> bool {
        match self {
            Self::Star => true,
            Self::Set { ranges, is_negated } => {
                ranges.iter().any(|range| range.contains(&byte)) != *is_negated
            }
            Self::Byte(wanted) => *wanted == byte,
        }
    }
}

/// The set whose `[` stands just before `text`, and what follows its `]`.
fn bracket(text: &[u8]) -> Option<(Token, &[u8])> {
    let is_negated = text.first() == Some(&b'!');
    let text = &text[usize::from(is_negated)..];
    // A `]` that comes first is a member.
    let end = 1 + text.get(1..)?.iter().position(|&byte| byte == b']')?;
    let mut ranges = Vec::new();
    let mut members = &text[..end];
    while let Some((first, last, rest)) = match members {
        [first, b'-', last, rest @ ..] => Some((first, last, rest)),
        [only, rest @ ..] => Some((only, only, rest)),
        [] => None,
    } {
        ranges.push(*first..=*last);
        members = rest;
    }
    Some((Token::Set { ranges, is_negated }, &text[end + 1..]))
}

pub fn has_wildcard(text: &str) -> bool {
    let has_set = |segment: &str| {
        let opened = segment.split_once('[');
        opened.is_some_and(|(_, after)| bracket(after.as_bytes()).is_some())
    };
    text.contains(['*', '?']) || text.split('/').any(has_set)
}

pub struct Wildcard(Vec<Token>);

impl Wildcard {
    pub fn new(pattern: &str) -> Self {
        let mut tokens = Vec::new();
        let mut rest = pattern.as_bytes();
        // Without this, each of a long run of `[` would search the rest for its `]`.
        let mut may_close = true;
        while let [first, after @ ..] = rest {
            let set = (*first == b'[' && may_close).then(|| bracket(after));
            may_close &= !matches!(set, Some(None));
            let token;
            (token, rest) = set.flatten().unwrap_or(match first {
                b'*' => (Token::Star, after),
                b'?' => {
                    let (ranges, is_negated) = (Vec::new(), true);
                    (Token::Set { ranges, is_negated }, after)
                }
                byte => (Token::Byte(*byte), after),
            });
            tokens.push(token);
        }
        Self(tokens)
    }

    /// Takes time proportional to the product of the lengths at worst.
    pub fn matches(&self, name: &str) -> bool {
        let name = name.as_bytes();
        let (mut token, mut byte) = (0, 0);
        // Only the latest star ever needs to take more.
        let mut resume = None;
        loop {
            (token, byte) = match (self.0.get(token), name.get(byte), resume) {
                (None, None, _) => return true,
                (Some(Token::Star), ..) => *resume.insert((token + 1, byte)),
                (Some(wanted), Some(&found), _) if wanted.accepts(found) => (token + 1, byte + 1),
                (.., Some((after, from))) if from < name.len() => *resume.insert((after, from + 1)),
                _ => return false,
            };
        }
    }
}
