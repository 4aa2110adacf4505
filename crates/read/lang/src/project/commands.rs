//! Takes the text of a shell command apart where xcpp has to put something in.

use super::Evaluator;
use crate::syntax::Literal;
use crate::variables::VIRTUAL_TREE;
use xcpp_model::ShellPart;
use xcpp_quote::OpenQuotes;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::LogicalPath;

/// What the names that only one kind of command has stand for.
pub struct Placeholders<'p> {
    /// Each name with its words.
    pub names: &'p [(&'p str, Vec<ShellPart>)],
    /// For `$(PROGRAM:name)`.
    pub program: fn(String) -> ShellPart,
}

impl Placeholders<'_> {
    /// The words for the placeholder that the text starts with, and the text after it.
    fn at_start<'t>(&self, text: &'t str) -> Option<(Vec<ShellPart>, &'t str)> {
        let (name, after) = text.strip_prefix("$(")?.split_once(')')?;
        let words = match name.strip_prefix("PROGRAM:") {
            Some(program) => vec![(self.program)(program.to_owned())],
            None => self
                .names
                .iter()
                .find(|(known, _)| *known == name)?
                .1
                .clone(),
        };
        Some((words, after))
    }
}

impl Evaluator<'_> {
    /// The command of a generating rule or of a test, in the variant with this index.
    pub(super) fn command_parts(
        &self,
        command: &Literal,
        placeholders: &Placeholders,
        variant: usize,
    ) -> Result<Vec<ShellPart>> {
        let mut variables = self.variables.clone();
        for (name, _) in placeholders.names {
            variables.set(name, format!("$({name})"));
        }
        let script = variables.for_variant(
            &variables.expand_command(command)?,
            &self.project.variants[variant],
            &command.place,
        )?;
        let (mut parts, mut so_far) = (Vec::new(), String::new());
        for part in shell_parts(&script).map_err(|error| error.at(&command.place))? {
            let ShellPart::Script(text) = &part else {
                parts.push(part);
                continue;
            };
            let mut rest = text.as_str();
            while let Some((before, (words, after))) = rest
                .match_indices("$(")
                .find_map(|(at, _)| Some((&rest[..at], placeholders.at_start(&rest[at..])?)))
            {
                so_far.push_str(before);
                // Each word is quoted when it is spelled out, so the user's own quotes pause.
                let quote = OpenQuotes::after(&so_far).mark();
                parts.push(ShellPart::Script([before, quote].concat()));
                for (position, word) in words.into_iter().enumerate() {
                    parts.extend(
                        (position > 0).then(|| ShellPart::Script(format!("{quote} {quote}"))),
                    );
                    parts.push(word);
                }
                parts.push(ShellPart::Script(quote.to_owned()));
                rest = after;
            }
            so_far.push_str(rest);
            parts.push(ShellPart::Script(rest.to_owned()));
        }
        Ok(parts)
    }
}

/// Makes each `$(VIRTUAL_TREE)/path` a part of its own. It ends with the word, or with the quotes
/// that it begins with; those are dropped, because the path gets quoted when it is spelled out.
pub fn shell_parts(script: &str) -> Result<Vec<ShellPart>> {
    let mut parts = Vec::new();
    let mut rest = script;
    while let Some((before, after)) = rest.split_once(VIRTUAL_TREE) {
        let quote = before.chars().next_back().filter(|c| "\"'".contains(*c));
        let (before, (path, after)) = match quote.and_then(|quote| after.split_once(quote)) {
            Some(quoted) => (&before[..before.len() - 1], quoted),
            None => {
                let ends_word = |c: char| c.is_whitespace() || "\"'`;&|<>()*?".contains(c);
                let mut end = after.find(ends_word).unwrap_or(after.len());
                if after[end..].starts_with(['*', '?']) {
                    end = after[..end].rfind('/').unwrap_or(0);
                }
                (before, after.split_at(end))
            }
        };
        let path = LogicalPath::new(path).ok_or_else(|| {
            Diagnostic::error(format!(
                "`{VIRTUAL_TREE}{path}` leads out of the virtual tree"
            ))
        })?;
        parts.extend([
            ShellPart::Script(before.into()),
            ShellPart::Path(path.into()),
        ]);
        rest = after;
    }
    parts.push(ShellPart::Script(rest.into()));
    Ok(parts)
}
