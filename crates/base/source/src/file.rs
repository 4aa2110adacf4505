//! Source files and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// The decoded text of an input, under the name that messages give it.
pub struct SourceFile {
    pub name: String,
    pub text: String,
}

impl SourceFile {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self {
            name: name.into(),
            text: text.into(),
        })
    }
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// A stretch of a source file, and how the reader came to be there. Cheap to clone.
#[derive(Clone)]
pub struct Place {
    file: Arc<SourceFile>,
    start: u32,
    end: u32,
    via: Option<Arc<(String, Place)>>,
}

impl Place {
    /// The range is in bytes. It is clamped to the text and to character boundaries.
    pub fn new(file: &Arc<SourceFile>, range: Range<usize>) -> Self {
        let clamp = |offset: usize| {
            let mut offset = offset.min(file.text.len());
            while !file.text.is_char_boundary(offset) {
                offset -= 1;
            }
            offset as u32
        };
        Self {
            file: file.clone(),
            start: clamp(range.start),
            end: clamp(range.end.max(range.start)),
            via: None,
        }
    }

    /// Adds the step that led here, such as `("imported", place of the import)`.
    /// That place may have a step of its own, which makes a chain.
    pub fn reached_via(mut self, step: Option<Arc<(String, Place)>>) -> Self {
        self.via = step;
        self
    }

    /// The steps that led here, innermost first.
    pub fn chain(&self) -> impl Iterator<Item = &(String, Place)> {
        std::iter::successors(self.via.as_deref(), |(_, place)| place.via.as_deref())
    }

    pub fn file(&self) -> &Arc<SourceFile> {
        &self.file
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Line and column (in characters), both from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.file.text[..self.start as usize];
        let line = before.bytes().filter(|&byte| byte == b'\n').count();
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        (line + 1, column + 1)
    }
}

/// `file:line:column`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_and_column();
        write!(f, "{}:{line}:{column}", self.file.name)
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
