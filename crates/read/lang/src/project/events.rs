//! `prebuildevent`, `prelinkevent` and `postbuildevent`.

use super::Evaluator;
use crate::Literal;
use crate::syntax::switches::Selector;
use crate::variables::VIRTUAL_TREE;
use xcpp_model::{Event, EventStage, ShellCommand, ShellPart};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::LogicalPath;

impl Evaluator<'_> {
    pub(super) fn add_event(
        &mut self,
        stage: EventStage,
        selector: &Selector,
        description: &Literal,
        command: &Literal,
    ) -> Result<()> {
        let chosen = self.select(selector)?;
        self.count_edits(chosen.len(), &command.place)?;
        let title = self
            .variables
            .expand(&description.text, &description.place)?;
        let script = self.variables.expand_command(command)?;
        for index in chosen {
            let variant = &mut self.project.variants[index];
            let fill_in = |text| {
                self.variables
                    .for_configuration(text, &variant.configuration, &command.place)
            };
            let (parts, description) = (shell_parts(&fill_in(&script)?), fill_in(&title)?);
            variant.events.push(Event {
                stage,
                description,
                command: ShellCommand {
                    parts: parts.map_err(|error| error.at(&command.place))?,
                    directory: None,
                },
                place: command.place.clone(),
            });
        }
        Ok(())
    }
}

/// Makes each `$(VIRTUAL_TREE)/path` a part of its own. It ends with the word, or with the quotes
/// that it begins with; those are dropped, because the path gets quoted when it is spelled out.
fn shell_parts(script: &str) -> Result<Vec<ShellPart>> {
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
