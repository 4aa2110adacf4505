//! Which white space belongs to a body or a block of text.

use crate::lexer::is_space;
use crate::text::{Span, Text};

#[derive(Clone, Copy)]
pub enum Body<'a> {
    /// The rest of a line.
    Line(Span<'a>),
    /// In braces, and kept as written.
    Inline(Span<'a>),
    /// The lines after a `{` that ends its own line, still indented.
    Block(Span<'a>),
}

impl<'a> Body<'a> {
    pub fn braced(inside: Span<'a>) -> Self {
        match after_blank_line(inside) {
            Some(lines) => Self::Block(lines.trim_end()),
            None => Self::Inline(inside),
        }
    }

    pub fn to_text(self) -> Text {
        match self {
            Self::Line(span) | Self::Inline(span) => span.to_text(),
            Self::Block(lines) => unindented(lines, first_indentation(lines)),
        }
    }
}

/// The text in parentheses that open on a later line than their directive.
pub fn indented_block(inside: Span) -> Text {
    let lines = after_blank_line(inside);
    let mut block = lines.unwrap_or(inside.trim_start());
    let width = match lines {
        Some(lines) => first_indentation(lines),
        None => block.start - line_start(block.text.all(), block.start),
    };
    let last_line = block.starting_at(line_start(block, block.end));
    if last_line.trim_start().is_empty() {
        block.end = block.start.max(last_line.start.saturating_sub(1));
    }
    unindented(block, width)
}

/// The white space that `line` starts with.
pub fn indentation(line: Span<'_>) -> Span<'_> {
    let blanks = line.as_str().bytes().take_while(|&byte| is_space(byte));
    line.ending_at(line.start + blanks.count())
}

/// The start of the line that holds `offset`, as that line stands in `span`.
pub fn line_start(span: Span, offset: usize) -> usize {
    let newline = span.ending_at(offset).as_str().rfind('\n');
    span.start + newline.map_or(0, |at| at + 1)
}

fn after_blank_line(span: Span<'_>) -> Option<Span<'_>> {
    let rest = span.starting_at(indentation(span).end);
    (rest.as_str().starts_with('\n')).then(|| rest.starting_at(rest.start + 1))
}

fn first_indentation(lines: Span) -> usize {
    let visible = lines.trim_start().start;
    visible - line_start(lines, visible)
}

fn unindented(lines: Span, width: usize) -> Text {
    let mut text = Text::default();
    for line in lines.lines() {
        text.push(line.starting_at(line.start + indentation(line).len().min(width)));
    }
    text
}
