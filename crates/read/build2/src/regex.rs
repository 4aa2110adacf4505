//! Regular expressions as build2 has them: ECMAScript's, which never match nothing in a text that has something.

use crate::value::{MAX_TEXT, too_large};
use fancy_regex::RegexBuilder;
use std::ops::Range;
use xcpp_source::{Diagnostic, Place, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Anywhere,
}

pub struct Regex {
    /// `None` if it can match nothing else.
    for_something: Option<fancy_regex::Regex>,
    matches_nothing: bool,
    place: Place,
}

/// The whole match, then each group. One that took no part is `None`.
pub struct Match(Vec<Option<Range<usize>>>);

/// Inside brackets, the library gives a meaning to characters that ECMAScript takes as they are.
fn translated(pattern: &str) -> String {
    let (mut result, mut rest, mut in_brackets) = (String::new(), pattern, false);
    while let Some(next) = rest.chars().next() {
        let length = match next {
            '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            '[' if in_brackets && rest.starts_with("[:") => {
                rest.find(":]").map_or(1, |end| end + 2)
            }
            _ => next.len_utf8(),
        };
        let (piece, after) = rest.split_at(length);
        match piece {
            "[" | "&" | "~" if in_brackets => result.extend(["\\", piece]),
            "\\<" | "\\>" => result.push_str(&piece[1..]),
            _ => result.push_str(piece),
        }
        in_brackets = (in_brackets || piece == "[") && piece != "]";
        rest = after;
    }
    result
}

impl Regex {
    pub fn new(pattern: &str, extent: Extent, ignores_case: bool, place: &Place) -> Result<Self> {
        let own = translated(pattern);
        let text = if extent == Extent::Whole {
            format!("^(?:{own})$")
        } else {
            own.clone()
        };
        let build = |text: &str, not_empty| {
            RegexBuilder::new(text)
                .case_insensitive(ignores_case)
                .find_not_empty(not_empty)
                .build()
        };
        let invalid = |error| {
            Diagnostic::error(format!("`{pattern}` is no regular expression: {error}")).at(place)
        };
        let plain = build(&own, false).map_err(invalid)?;
        Ok(Self {
            for_something: build(&text, true).ok(),
            matches_nothing: plain.is_match("").unwrap_or(false),
            place: place.clone(),
        })
    }

    /// `/pattern/flags`, with any delimiter. Also gives the flags.
    pub fn delimited<'a>(text: &'a str, place: &Place) -> Result<(Self, &'a str)> {
        let parts = text
            .chars()
            .next()
            .and_then(|mark| text[mark.len_utf8()..].rsplit_once(mark));
        let (pattern, flags) = parts.ok_or_else(|| {
            Diagnostic::error(format!("`{text}` lacks its closing delimiter")).at(place)
        })?;
        Ok((
            Self::new(pattern, Extent::Whole, flags.contains('i'), place)?,
            flags,
        ))
    }

    /// The first `limit` matches.
    pub fn matches(&self, text: &str, limit: usize) -> Result<Vec<Match>> {
        if text.is_empty() {
            let groups = self
                .for_something
                .as_ref()
                .map_or(1, fancy_regex::Regex::captures_len);
            return Ok(Vec::from_iter(
                self.matches_nothing
                    .then(|| Match(vec![Some(0..0); groups])),
            ));
        }
        let all = self
            .for_something
            .iter()
            .flat_map(|regex| regex.captures_iter(text))
            .take(limit);
        all.map(|captures| match captures {
            Ok(captures) => Ok(Match(
                captures
                    .iter()
                    .map(|group| group.map(|group| group.range()))
                    .collect(),
            )),
            Err(error) => Err(Diagnostic::error(format!(
                "this regular expression takes too long: {error}"
            ))
            .at(&self.place)),
        })
        .collect()
    }

    pub fn first(&self, text: &str) -> Result<Option<Match>> {
        Ok(self.matches(text, 1)?.pop())
    }

    /// The text cut at its first `limit` matches: what lies before each with its replacement, and the rest.
    pub fn cut<'t>(
        &self,
        text: &'t str,
        format: &str,
        limit: usize,
    ) -> Result<(Vec<(&'t str, String)>, &'t str)> {
        let (mut pieces, mut done, mut size) = (Vec::new(), 0, 0);
        for found in self.matches(text, limit)? {
            let replacement = found.format(text, format, &self.place)?;
            size += replacement.len();
            if size > MAX_TEXT {
                return Err(too_large(&self.place));
            }
            pieces.push((&text[done..found.range().start], replacement));
            done = found.range().end;
        }
        Ok((pieces, &text[done..]))
    }
}

#[derive(Clone, Copy)]
enum Case {
    Upper,
    Lower,
}

impl Match {
    pub fn range(&self) -> Range<usize> {
        self.0[0].clone().unwrap_or_default()
    }

    /// One that took no part is empty.
    pub fn groups<'t>(&self, text: &'t str) -> Vec<&'t str> {
        self.0[1..]
            .iter()
            .map(|range| &text[range.clone().unwrap_or_default()])
            .collect()
    }

    /// Fills in `$1`, `$&` and Perl's `\1`, `\U` and the like.
    pub fn format(&self, text: &str, format: &str, place: &Place) -> Result<String> {
        let group = |number: u32| {
            self.0
                .get(number as usize)
                .cloned()
                .flatten()
                .map_or("", |range| &text[range])
        };
        let (mut result, mut once, mut lasting) = (String::new(), None, None);
        let (mut rest, mut buffer) = (format.chars().peekable(), [0; 4]);
        while let Some(next) = rest.next() {
            let escape = rest.next_if(|after| {
                next == '\\' || (next == '$' && (after.is_ascii_digit() || "$&`'".contains(*after)))
            });
            let piece = match (next, escape) {
                ('$', Some(tens @ '0'..='9')) => {
                    let digits = [tens].into_iter().chain(rest.next_if(char::is_ascii_digit));
                    group(
                        digits
                            .filter_map(|digit| digit.to_digit(10))
                            .fold(0, |number, digit| number * 10 + digit),
                    )
                }
                (_, Some(digit @ '1'..='9')) => group(digit as u32 - '0' as u32),
                ('$', Some('&')) => group(0),
                ('$', Some('`')) => &text[..self.range().start],
                ('$', Some('\'')) => &text[self.range().end..],
                ('\\', Some('n')) => "\n",
                ('\\', Some(letter @ ('u' | 'l' | 'U' | 'L' | 'E'))) => {
                    let case = match letter {
                        'u' | 'U' => Some(Case::Upper),
                        'l' | 'L' => Some(Case::Lower),
                        _ => None,
                    };
                    *(if letter.is_lowercase() {
                        &mut once
                    } else {
                        &mut lasting
                    }) = case;
                    continue;
                }
                (_, escaped) => escaped.unwrap_or(next).encode_utf8(&mut buffer),
            };
            result.extend(
                piece
                    .chars()
                    .map(|character| match once.take().or(lasting) {
                        Some(Case::Upper) => character.to_ascii_uppercase(),
                        Some(Case::Lower) => character.to_ascii_lowercase(),
                        None => character,
                    }),
            );
            if result.len() > MAX_TEXT {
                return Err(too_large(place));
            }
        }
        Ok(result)
    }
}
