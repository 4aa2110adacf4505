//! How a command talks to its user.

use xcpp_source::{Diagnostics, Severity};

/// With one mistake in a thousand projects, the first few say it all.
const MAX_DIAGNOSTICS_SHOWN: usize = 50;

/// What a command ends with.
pub type Outcome<T = ()> = Result<T, Diagnostics>;

/// The two streams of a command.
pub trait Console: Sync {
    /// Writes data as it is.
    fn print(&self, text: &str);

    /// Writes messages, which may hold colour codes.
    fn print_error(&self, text: &str);

    /// Errors first.
    fn show_all(&self, diagnostics: &Diagnostics) {
        self.print_error(&render(diagnostics));
    }
}

pub fn render(diagnostics: &Diagnostics) -> String {
    let mut distinct: Vec<_> = diagnostics.distinct().collect();
    distinct.sort_by_key(|diagnostic| diagnostic.severity == Severity::Warning);
    let shown = distinct.iter().take(MAX_DIAGNOSTICS_SHOWN);
    let mut text: String = shown
        .map(|diagnostic| diagnostic.render_styled() + "\n\n")
        .collect();
    if let Some(hidden @ 1..) = distinct.len().checked_sub(MAX_DIAGNOSTICS_SHOWN) {
        text += &format!("... and {hidden} more\n");
    }
    text
}
