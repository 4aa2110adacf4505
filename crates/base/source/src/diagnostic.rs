//! Errors and warnings, and how they are shown.

use crate::{Place, lookalike_hint, nearest};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;
use std::ops::{Deref, DerefMut};

pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// How many steps of a chain are shown at each of its ends. Runaway recursion has hundreds.
const CHAIN_ENDS: usize = 4;
/// Messages quote user text, which can be megabytes long.
const LONGEST_MESSAGE: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Note {
    pub message: String,
    pub place: Option<Place>,
}

/// One error or warning. Boxed, so that a `Result` that holds it stays small.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub severity: Severity,
    pub message: String,
    pub place: Option<Place>,
    pub notes: Vec<Note>,
    pub help: Vec<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity: Severity::Error,
            message: message.into(),
            place: None,
            notes: Vec::new(),
            help: Vec::new(),
        }))
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::error(message).into_warning()
    }

    /// An error such as "cannot read `path`: permission denied".
    pub fn io(action: &str, path: impl fmt::Display, error: &std::io::Error) -> Self {
        Self::error(format!("cannot {action} `{path}`: {error}"))
    }

    /// Sets the place, unless the diagnostic already has one.
    pub fn at(mut self, place: &Place) -> Self {
        self.place.get_or_insert_with(|| place.clone());
        self
    }

    /// One line, in the form that Visual Studio lists and leads to the place of.
    pub fn for_visual_studio(&self) -> String {
        let origin = self.place.as_ref().map_or("xcpp".to_owned(), |place| {
            format!("{}({})", place.file().name, place.line_and_column().0)
        });
        format!(
            "{origin} : {} : {}",
            if self.severity == Severity::Warning {
                "warning"
            } else {
                "error"
            },
            self.message
        )
    }

    /// For a mistake that the work can go on after.
    pub fn into_warning(mut self) -> Self {
        self.severity = Severity::Warning;
        self
    }

    pub fn note(mut self, message: impl Into<String>) -> Self {
        let message = message.into();
        self.notes.push(Note {
            message,
            place: None,
        });
        self
    }

    pub fn note_at(mut self, message: impl Into<String>, place: &Place) -> Self {
        self.notes.push(Note {
            message: message.into(),
            place: Some(place.clone()),
        });
        self
    }

    pub fn help(mut self, message: impl Into<String>) -> Self {
        self.help.push(message.into());
        self
    }

    /// Adds "did you mean ...?" if one of the candidates is close to `name`.
    pub fn suggest<S: AsRef<str>>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = S>,
    ) -> Self {
        match nearest(name, candidates) {
            Some(found) if found.as_ref().eq_ignore_ascii_case(name) => self.help(format!(
                "did you mean `{}`? (letter case matters)",
                found.as_ref()
            )),
            Some(found) => self.help(format!("did you mean `{}`?", found.as_ref())),
            None => self,
        }
    }

    /// The whole message with ANSI colours, for a stream that strips them when it must.
    pub fn render_styled(&self) -> String {
        self.render(Renderer::styled())
    }

    /// Many readers take a curly quote for part of a name, and then only fail to find that name.
    fn unspoken_lookalike_hint(&self) -> Option<&'static str> {
        let quoted = self.message.split('`').skip(1).step_by(2);
        let hint = quoted.flat_map(str::chars).find_map(lookalike_hint)?;
        let notes = self.notes.iter().map(|note| &note.message);
        let mut said = self.help.iter().chain(notes).chain([&self.message]);
        (!said.any(|text| text.contains(hint))).then_some(hint)
    }

    fn render(&self, renderer: Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut main = Group::with_title(level.primary_title(shortened(&self.message)));
        if let Some(place) = &self.place {
            main = main.element(snippet(place));
            for step in chain_lines(place) {
                main = main.element(Level::NOTE.message(step));
            }
        }
        let mut placed_notes = Vec::new();
        for note in &self.notes {
            let message = shortened(&note.message);
            match &note.place {
                Some(place) => {
                    placed_notes.push(Level::NOTE.primary_title(message).element(snippet(place)));
                }
                None => main = main.element(Level::NOTE.message(message)),
            }
        }
        for help in &self.help {
            main = main.element(Level::HELP.message(shortened(help)));
        }
        if let Some(hint) = self.unspoken_lookalike_hint() {
            main = main.element(Level::HELP.message(hint));
        }
        placed_notes.insert(0, main);
        renderer.render(&placed_notes)
    }
}

fn shortened(message: &str) -> String {
    match message.char_indices().nth(LONGEST_MESSAGE) {
        Some((cut, _)) => format!("{}...", &message[..cut]),
        None => message.to_owned(),
    }
}

fn chain_lines(place: &Place) -> Vec<String> {
    let steps: Vec<_> = place.chain().collect();
    let line = |(what, place): &&(String, Place)| format!("{what} at {place}");
    if steps.len() <= 2 * CHAIN_ENDS + 1 {
        return steps.iter().map(line).collect();
    }
    let hidden = steps.len() - 2 * CHAIN_ENDS;
    let mut lines: Vec<_> = steps[..CHAIN_ENDS].iter().map(line).collect();
    lines.push(format!("... {hidden} more ..."));
    lines.extend(steps[CHAIN_ENDS + hidden..].iter().map(line));
    lines
}

/// The first line of the place, underlined.
fn snippet(place: &Place) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let text = &place.file().text;
    let range = place.range();
    let line_start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[range.start..]
        .find('\n')
        .map_or(text.len(), |at| range.start + at);
    let span = range.start - line_start..range.end.min(line_end) - line_start;
    Snippet::source(&text[line_start..line_end])
        .path(place.file().name.as_str())
        .line_start(place.line_and_column().0)
        .annotation(AnnotationKind::Primary.span(span))
}

impl Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Diagnostic {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

/// The whole message without colours.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Renderer::plain()))
    }
}

impl std::error::Error for Diagnostic {}

/// Everything that a stage found wrong, so that one run reports more than the first mistake.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Keeps the error of a failed result, so that the caller can go on.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|d| d.severity == Severity::Error)
    }

    /// Each distinct diagnostic once: a mistake in a shared import is found by every importer.
    pub fn distinct(&self) -> impl Iterator<Item = &Diagnostic> {
        let mut seen = std::collections::HashSet::new();
        self.0.iter().filter(move |diagnostic| {
            let place = diagnostic.place.as_ref();
            let place = place.map(|place| (&place.file().name, place.range()));
            seen.insert((&diagnostic.message, place))
        })
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        self.0.extend(diagnostics);
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.distinct().try_for_each(|d| writeln!(f, "{d}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SourceFile;
    use std::sync::Arc;

    #[test]
    fn shows_place_line_chain_and_suggestion() {
        let outer = SourceFile::new("app.xcpj", "@import \"base.xcpjh\"\n");
        let inner = SourceFile::new("base.xcpjh", "// é\n  confg {}\n");
        let step = Arc::new(("imported".to_owned(), Place::new(&outer, 0..7)));
        let place = Place::new(&inner, 8..13).reached_via(Some(step));
        let error = Diagnostic::error("unknown directive `confg`")
            .at(&place)
            .suggest("confg", ["config"]);
        assert_eq!(
            error.to_string(),
            "error: unknown directive `confg`
 --> base.xcpjh:2:3
  |
2 |   confg {}
  |   ^^^^^
  |
  = note: imported at app.xcpj:1:1
  = help: did you mean `config`?"
        );
    }

    #[test]
    fn the_end_of_a_file_is_a_place_too() {
        for (text, place) in [("", "f:1:1"), ("a\n", "f:2:1"), ("é", "f:1:2")] {
            let end = Place::new(&SourceFile::new("f", text), 9..12);
            let shown = Diagnostic::error("unfinished").at(&end).to_string();
            assert!(shown.contains(place), "{shown}");
        }
    }
}
