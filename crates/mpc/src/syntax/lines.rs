//! Lines without their comments, with continuation lines joined.

use super::{Assignment, Branches, Header, Parent, TypeTest};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};

#[derive(Clone)]
pub(crate) struct Line {
    pub text: String,
    pub place: Place,
}

impl Line {
    pub fn header(&self) -> Option<Header<'_>> {
        Header::parse(&self.text)
    }

    pub fn closes(&self) -> bool {
        self.text == "}"
    }

    fn is_else(&self) -> bool {
        let between = self
            .text
            .strip_prefix('}')
            .and_then(|t| t.strip_suffix('{'));
        between.is_some_and(|between| between.trim() == "else")
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(&self.place)
    }

    /// The error for a line that is not what the grammar has at this point.
    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let error = self.error(format!("expected {expected}, found `{}`", self.text));
        if let Some(hint) = self.text.chars().find_map(xcpp_source::lookalike_hint) {
            error.help(hint)
        } else if self.text.contains(['{', '}']) {
            error.help("`{` must end the line that opens a block, and `}` must stand alone")
        } else {
            error
        }
    }

    /// The parents that the header on this line names, each with its own place.
    pub fn parents(&self, header: &Header) -> Result<Vec<Parent>> {
        let Some(names) = &header.parents else {
            return Ok(Vec::new());
        };
        if names.is_empty() {
            return Err(self.error("expected the name of a base after `:`"));
        }
        let (file, range) = (self.place.file(), self.place.range());
        let mut from = range.start + file.text[range.clone()].find(':').unwrap_or(0);
        let parent = |name: &&str| {
            from += file.text[from..range.end].find(name).unwrap_or(0);
            Parent {
                name: name.replace('\\', "/"),
                place: Place::new(file, from..from + name.len()),
            }
        };
        Ok(names.iter().map(parent).collect())
    }
}

#[derive(Clone)]
pub(crate) struct Lines<'a> {
    file: &'a Arc<SourceFile>,
    offset: usize,
}

fn without_comment(line: &str) -> &str {
    line.find("//").map_or(line, |at| &line[..at])
}

impl<'a> Lines<'a> {
    pub fn new(file: &'a Arc<SourceFile>) -> Self {
        Self { file, offset: 0 }
    }

    fn physical(&mut self) -> Option<&'a str> {
        let line = self.file.text[self.offset..].split_inclusive('\n').next()?;
        self.offset += line.len();
        Some(line)
    }

    pub fn next_or_blank(&mut self) -> Option<Line> {
        let start = self.offset;
        let first = without_comment(self.physical()?).trim_ascii_end();
        let mut text = first.trim_ascii_start().to_owned();
        let mut range = start + first.len() - text.len()..start + first.len();
        while let Some(before) = text.strip_suffix('\\') {
            let next = without_comment(self.physical().unwrap_or("")).trim_ascii();
            text.truncate(before.trim_ascii_end().len());
            text.push(' ');
            text.push_str(next);
            range.end = self.offset;
        }
        let place = Place::new(self.file, range);
        Some(Line { text, place })
    }

    /// The next line of the block that `opening` opened; `None` at its closing brace.
    pub fn inside(&mut self, opening: &Line) -> Result<Option<Line>> {
        let line = self.next().ok_or_else(|| unclosed(opening))?;
        Ok((!line.closes()).then_some(line))
    }

    /// Every line of a block, blank ones included.
    pub fn raw_block(&mut self, opening: &Line) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        loop {
            match self.next_or_blank().ok_or_else(|| unclosed(opening))? {
                line if line.closes() => return Ok(lines),
                line => lines.push(line.text),
            }
        }
    }

    /// Passes over a block by counting braces, whatever is in it.
    pub fn skip_block(&mut self, opening: &Line) -> Result<()> {
        let mut depth = 1;
        while depth > 0 {
            let line = self.next().ok_or_else(|| unclosed(opening))?;
            depth += usize::from(line.text.ends_with('{'));
            depth -= usize::from(line.text.starts_with('}'));
        }
        Ok(())
    }

    /// Reads a block that may have a `} else {`, making an item of each line.
    pub fn branches<T>(
        &mut self,
        opening: &Line,
        tests: Option<&str>,
        mut item: impl FnMut(&mut Self, Line) -> Result<T>,
    ) -> Result<Branches<T>> {
        let mut then = None;
        let mut items = Vec::new();
        while let Some(line) = self.inside(opening)? {
            if !line.is_else() {
                items.push(item(self, line)?);
            } else if then.replace(std::mem::take(&mut items)).is_some() {
                return Err(line.error("this block already has an `else`"));
            }
        }
        let (then, otherwise) = match then {
            Some(then) => (then, items),
            None => (items, Vec::new()),
        };
        Ok(Branches {
            tests: TypeTest::parse_list(tests),
            then,
            otherwise,
        })
    }

    /// The assignment that starts on `line`. A value in braces takes the following lines too:
    /// `\n` before the brace keeps their line breaks, and `\s` their indentation.
    pub fn assignment(&mut self, line: &Line) -> Result<Option<Assignment>> {
        let Some(mut assignment) = Assignment::parse(&line.text, &line.place) else {
            return Ok(None);
        };
        let mode = assignment.value.strip_suffix('{').map(str::trim_end);
        let Some(mode @ ("" | "\\n" | "\\s" | "\\ns" | "\\sn")) = mode else {
            return Ok(Some(assignment));
        };
        let mut parts = Vec::new();
        loop {
            match self.physical().ok_or_else(|| unclosed(line))? {
                part if part.trim_ascii() == "}" => break,
                part if mode.contains('s') => parts.push(without_comment(part).trim_ascii_end()),
                part => parts.push(without_comment(part).trim_ascii()),
            }
        }
        let value = parts.join(if mode.contains('n') { "\n" } else { "" });
        assignment.value = value.trim_ascii_start().to_owned();
        Ok(Some(assignment))
    }
}

fn unclosed(opening: &Line) -> Diagnostic {
    opening.error("this block has no closing `}`")
}

/// The lines that are not blank.
impl Iterator for Lines<'_> {
    type Item = Line;

    fn next(&mut self) -> Option<Line> {
        std::iter::from_fn(|| self.next_or_blank()).find(|line| !line.text.is_empty())
    }
}
