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

    /// Passes over the rest of the block that `opening` opened, whose text need not be valid.
    pub fn skip_block(&mut self, opening: &Line) -> Result<()> {
        let mut depth = 1_usize;
        for line in self {
            depth -= usize::from(line.text.starts_with('}'));
            depth += usize::from(line.text.ends_with('{'));
            if depth == 0 {
                return Ok(());
            }
        }
        Err(unclosed(opening))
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

    /// The assignment that starts on `line`, if it is one. A value in braces takes more lines.
    pub fn assignment(&mut self, line: &Line) -> Result<Option<Assignment>> {
        let Some(mut assignment) = Assignment::parse(&line.text, &line.place) else {
            return Ok(None);
        };
        if let Some(layout) = Layout::opened_by(&assignment.value) {
            assignment.value = self.braced_value(line, layout)?;
        }
        Ok(Some(assignment))
    }

    /// No line is continued here, and a `}` with a comment after it is still part of the value.
    fn braced_value(&mut self, opening: &Line, layout: Layout) -> Result<String> {
        let mut value = String::new();
        loop {
            let line = self.physical().ok_or_else(|| unclosed(opening))?;
            if line.trim_ascii() == "}" {
                return Ok(value.trim_ascii().to_owned());
            }
            let line = without_comment(line).trim_ascii_end();
            value.push_str(if layout.keeps_indentation {
                line
            } else {
                line.trim_ascii_start()
            });
            if layout.keeps_line_breaks {
                value.push('\n');
            }
        }
    }
}

/// What a value in braces keeps of its white space: `\n {` the line breaks, `\s {` the indentation.
#[derive(Clone, Copy)]
struct Layout {
    keeps_line_breaks: bool,
    keeps_indentation: bool,
}

impl Layout {
    fn opened_by(value: &str) -> Option<Self> {
        let (keeps_line_breaks, keeps_indentation) = match value.strip_suffix('{')?.trim_ascii() {
            // A letter that is given twice cancels itself.
            "" | r"\nn" | r"\ss" => (false, false),
            r"\n" => (true, false),
            r"\s" => (false, true),
            r"\ns" | r"\sn" => (true, true),
            _ => return None,
        };
        Some(Self {
            keeps_line_breaks,
            keeps_indentation,
        })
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
