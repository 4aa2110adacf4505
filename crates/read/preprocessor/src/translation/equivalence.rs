//! Whether a new translation gives the same program as the old one.

use crate::lexer::{self, Dialect, Kind};

/// Whether two C or C++ texts have the same tokens on the same lines.
///
/// Comments and the amount of white space do not count. Lines do, because of `__LINE__` and debug
/// information, and so does whether two tokens touch, because `assert` spells out its argument.
pub fn token_equivalent(a: &[u8], b: &[u8]) -> bool {
    a == b || tokens(a).eq(tokens(b))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Space,
    LineBreak,
}

/// Each token with its line and what precedes it.
fn tokens(text: &[u8]) -> impl Iterator<Item = (usize, Gap, &[u8])> {
    let (mut line, mut gap) = (0, Gap::LineBreak);
    lexer::tokens(text, Dialect::Source).filter_map(move |(kind, range)| {
        let spelling = &text[range];
        let first_line = line;
        line += line_breaks(spelling);
        if kind.is_trivia() && !marks_fall_through(spelling) {
            let ends_line = kind == Kind::Newline;
            gap = gap.max(if ends_line {
                Gap::LineBreak
            } else {
                Gap::Space
            });
            return None;
        }
        let before = std::mem::replace(&mut gap, Gap::None);
        Some((first_line, before, spelling))
    })
}

fn line_breaks(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

/// GCC reads such a comment, and can fail a build that lacks it.
fn marks_fall_through(comment: &[u8]) -> bool {
    (comment.windows(4)).any(|word| word.eq_ignore_ascii_case(b"fall"))
}
