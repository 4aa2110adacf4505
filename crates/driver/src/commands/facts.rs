//! Facts, as `describe` and `explain` show them.

use serde::Serialize;
use std::fmt::Write;
use xcpp_model::Fact;

/// Scripts depend on these fields. Add to them; never remove or change one.
#[derive(Serialize)]
pub struct FactDescription<'a> {
    pub value: &'a str,
    kind: &'static str,
    pub help: &'a str,
    pub origin: &'a str,
    place: String,
}

impl<'a> FactDescription<'a> {
    pub fn of(fact: &'a Fact) -> Self {
        Self {
            value: fact.value.text(),
            kind: fact.kind.name(),
            help: &fact.help,
            origin: &fact.origin,
            place: fact.place.to_string(),
        }
    }

    /// The label and the text of its line in a description.
    pub fn row(&self, name: &str) -> (&'static str, String) {
        let help = if self.help.is_empty() {
            String::new()
        } else {
            format!("  {}", self.help)
        };
        (
            self.kind,
            format!("{name} = {}{help}  (from {})", self.value, self.origin),
        )
    }
}

/// Its value and place, and for a check that failed all that was tried.
pub fn explain(text: &mut String, fact: &Fact) {
    let (kind, row) = FactDescription::of(fact).row(&fact.name);
    _ = writeln!(text, "  {kind} {row}\n    declared at {}", fact.place);
    if let Some(trial) = &fact.trial {
        for (title, lines) in [
            ("source", &trial.source),
            ("command", &trial.commands.join("\n")),
            ("output", &trial.output),
        ] {
            _ = writeln!(text, "    {title}:");
            lines
                .lines()
                .for_each(|line| _ = writeln!(text, "      {line}"));
        }
    }
}
