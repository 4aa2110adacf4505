//! Text that remembers where each part of it was written.

use crate::limits::RUN_WORK;
use std::ops::Range;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, SourceFile};

/// The invocations and imports that led somewhere, innermost first.
pub type Chain = Option<Arc<(String, Place)>>;

/// Past this many runs, further text counts as part of the last. A map takes many times the
/// memory of its text when a macro doubles one character over and over.
const MAX_RUNS: usize = 1 << 20;

pub fn is_same_chain(a: &Chain, b: &Chain) -> bool {
    a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr)
}

/// A stretch of a source file. Unlike a [`Place`], it can be taken apart again.
#[derive(Clone)]
pub struct Origin {
    pub file: Arc<SourceFile>,
    pub start: u32,
    end: u32,
    pub chain: Chain,
}

impl Origin {
    pub fn place(self) -> Place {
        Place::new(&self.file, self.start as usize..self.end as usize).reached_via(self.chain)
    }

    fn is_continued_by(&self, later: &Self) -> bool {
        Arc::ptr_eq(&self.file, &later.file) && is_same_chain(&self.chain, &later.chain)
    }
}

/// The text from `start` up to the next run.
#[derive(Clone)]
struct Run {
    start: u32,
    /// Whether the text is a copy of its origin, rather than computed by what stands there.
    is_copy: bool,
    origin: Origin,
}

impl Run {
    fn part(&self, range: Range<usize>) -> Origin {
        let mut origin = self.origin.clone();
        if self.is_copy {
            let shift = |at: usize| self.origin.start + (at as u32).saturating_sub(self.start);
            origin.start = shift(range.start).min(self.origin.end);
            origin.end = shift(range.end).min(self.origin.end);
        }
        origin
    }
}

/// The origins of the bytes of a [`Text`].
#[derive(Clone, Default)]
pub struct SourceMap(Vec<Run>);

impl SourceMap {
    fn index(&self, offset: usize) -> usize {
        let after = self.0.partition_point(|run| run.start as usize <= offset);
        after.saturating_sub(1)
    }

    /// The origin of the start of `range`, extended to its end if that was written further on.
    pub fn origin(&self, range: Range<usize>) -> Origin {
        let index = self.index(range.start);
        let Some(run) = self.0.get(index) else {
            return Text::of_file(&SourceFile::new("<empty>", ""))
                .map
                .origin(0..0);
        };
        let mut origin = run.part(range.clone());
        if (self.0.get(index + 1)).is_some_and(|next| (next.start as usize) < range.end) {
            let last = self.0[self.index(range.end - 1)].part(range);
            if origin.is_continued_by(&last) {
                origin.end = origin.end.max(last.end);
            }
        }
        origin
    }

    fn push(&mut self, run: Run) {
        match self.0.last_mut() {
            Some(last) if last.start == run.start => *last = run,
            Some(last)
                if last.is_copy
                    && run.is_copy
                    && last.origin.end == run.origin.start
                    && last.origin.end - last.origin.start == run.start - last.start
                    && last.origin.is_continued_by(&run.origin) =>
            {
                last.origin.end = run.origin.end;
            }
            _ => self.0.push(run),
        }
    }

    fn is_full(&self) -> bool {
        self.0.len() >= MAX_RUNS
    }
}

#[derive(Clone, Default)]
pub struct Text {
    string: String,
    map: SourceMap,
}

impl Text {
    pub fn of_file(file: &Arc<SourceFile>) -> Self {
        let origin = Origin {
            file: file.clone(),
            start: 0,
            end: file.text.len() as u32,
            chain: None,
        };
        Self {
            string: file.text.clone(),
            map: SourceMap(vec![Run {
                start: 0,
                is_copy: true,
                origin,
            }]),
        }
    }

    pub fn into_parts(self) -> (String, SourceMap) {
        (self.string, self.map)
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    pub fn len(&self) -> usize {
        self.string.len()
    }

    /// The memory that this takes.
    pub fn bytes(&self) -> usize {
        self.len() + self.map.0.len() * size_of::<Run>()
    }

    /// What copying this counts as, in bytes.
    pub fn work(&self) -> usize {
        self.len() + self.map.0.len() * RUN_WORK
    }

    pub fn all(&self) -> Span<'_> {
        self.span(0..self.len())
    }

    pub fn span(&self, range: Range<usize>) -> Span<'_> {
        Span {
            text: self,
            start: range.start,
            end: range.end,
        }
    }

    pub fn push(&mut self, span: Span) {
        self.push_with_chains(span, |_| {});
    }

    /// Appends `span`, and lets `edit` change the chain of each part of it.
    pub fn push_with_chains(&mut self, span: Span, mut edit: impl FnMut(&mut Chain)) {
        if span.is_empty() {
            return;
        }
        let runs = &span.text.map.0[span.text.map.index(span.start)..];
        for run in runs.iter().take_while(|r| (r.start as usize) < span.end) {
            if self.map.is_full() {
                break;
            }
            let start = span.start.max(run.start as usize);
            let mut origin = run.part(start..span.end);
            edit(&mut origin.chain);
            self.map.push(Run {
                start: (self.string.len() + start - span.start) as u32,
                is_copy: run.is_copy,
                origin,
            });
        }
        self.string.push_str(span.as_str());
    }

    /// Appends text that was computed by whatever stands at `origin`.
    pub fn push_computed(&mut self, text: &str, origin: Origin) {
        if !text.is_empty() && !self.map.is_full() {
            self.map.push(Run {
                start: self.len() as u32,
                is_copy: false,
                origin,
            });
        }
        self.string.push_str(text);
    }

    /// Gives the end of the text an origin.
    pub fn end_at(&mut self, origin: Origin) {
        self.map.push(Run {
            start: self.len() as u32,
            is_copy: false,
            origin,
        });
    }

    /// Appends white space that nobody wrote.
    pub fn push_layout(&mut self, space: &str) {
        self.string.push_str(space);
    }

    pub fn truncate(&mut self, length: usize) {
        self.string.truncate(length);
        let runs = &mut self.map.0;
        while runs.pop_if(|run| run.start as usize >= length).is_some() {}
        if let Some(last) = runs.last_mut().filter(|run| run.is_copy) {
            let kept = length as u32 - last.start;
            last.origin.end = last.origin.end.min(last.origin.start + kept);
        }
    }

    pub fn split_off(&mut self, start: usize) -> Self {
        let tail = self.span(start..self.len()).to_text();
        self.truncate(start);
        tail
    }
}

/// A part of a [`Text`]. Offsets count from the start of the whole text.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    pub text: &'a Text,
    pub start: usize,
    pub end: usize,
}

impl<'a> Span<'a> {
    pub fn as_str(self) -> &'a str {
        &self.text.string[self.start..self.end]
    }

    pub fn len(self) -> usize {
        self.end - self.start
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn starting_at(self, start: usize) -> Self {
        Self { start, ..self }
    }

    pub fn ending_at(self, end: usize) -> Self {
        Self { end, ..self }
    }

    pub fn trim_start(self) -> Self {
        self.starting_at(self.end - self.as_str().trim_ascii_start().len())
    }

    pub fn trim_end(self) -> Self {
        self.ending_at(self.start + self.as_str().trim_ascii_end().len())
    }

    /// Each line with its line break.
    pub fn lines(self) -> impl Iterator<Item = Self> {
        let mut end = self.start;
        self.as_str().split_inclusive('\n').map(move |line| {
            end += line.len();
            self.text.span(end - line.len()..end)
        })
    }

    pub fn to_text(self) -> Text {
        let mut text = Text::default();
        text.push(self);
        text
    }

    pub fn origin(self) -> Origin {
        self.text.map.origin(self.start..self.end)
    }

    /// Where this is, when `chain` led to it.
    pub fn origin_via(self, chain: &Chain) -> Origin {
        Origin {
            chain: chain.clone(),
            ..self.origin()
        }
    }

    pub fn place(self) -> Place {
        self.origin().place()
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(&self.place())
    }
}
