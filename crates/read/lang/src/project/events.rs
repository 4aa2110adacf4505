//! `prebuildevent`, `prelinkevent` and `postbuildevent`.

use super::Evaluator;
use super::commands::shell_parts;
use crate::syntax::Literal;
use crate::syntax::switches::Selector;
use xcpp_model::{Event, EventStage, ShellCommand};
use xcpp_source::Result;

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
            let fill_in = |text| self.variables.for_variant(text, variant, &command.place);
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
