//! Headers of the `autoconf` module. build2 answers their checks from a catalogue; xcpp asks the compiler.

mod functions;
mod question;

pub use question::Question;

use xcpp_model::{
    Asker, Configuration, FactValue, Language, Probe, Project, Scope, StepAction, TargetKind,
};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::LogicalPath;

pub enum Piece {
    Text(String),
    Check {
        /// That of the macro.
        name: String,
        question: Question,
        /// Whether it is 0 if it is false.
        is_number: bool,
        place: Place,
    },
}

/// A generated header whose text needs the compiler's answers.
pub struct ConfiguredHeader {
    pub(crate) output: LogicalPath,
    pub(crate) pieces: Vec<Piece>,
}

impl ConfiguredHeader {
    /// For each piece, the first of its checks that holds. Each round asks only for those that have none yet.
    fn answers(&self, asker: Asker, probe: &dyn Probe) -> Result<Vec<Option<FactValue>>> {
        let mut answers = vec![None; self.pieces.len()];
        for round in 0.. {
            let open = self
                .pieces
                .iter()
                .enumerate()
                .filter_map(|(position, piece)| match piece {
                    Piece::Check { question, .. } if answers[position].is_none() => {
                        Some((position, question.checks.get(round)?))
                    }
                    _ => None,
                });
            let (positions, checks): (Vec<_>, Vec<_>) = open.unzip();
            if checks.is_empty() {
                break;
            }
            if let Some(reason) = probe.missing_compiler(asker) {
                return Err(reason);
            }
            for (position, answer) in positions.into_iter().zip(probe.check(asker, &checks)?) {
                answers[position] = Some(answer.value).filter(|value| {
                    !matches!(value, FactValue::Truth(false))
                        && *value != FactValue::Text(String::new())
                });
            }
        }
        Ok(answers)
    }

    fn text(&self, asker: Asker, probe: &dyn Probe) -> Result<String> {
        let (mut text, mut unknown) = (String::new(), Vec::new());
        for (piece, answer) in self.pieces.iter().zip(self.answers(asker, probe)?) {
            match piece {
                Piece::Text(own) => text += own,
                Piece::Check {
                    name,
                    question,
                    is_number,
                    place,
                } => match question.definition(name, answer, *is_number) {
                    Some(definition) => text += &definition,
                    None => unknown.push((name.as_str(), place)),
                },
            }
        }
        match unknown.first() {
            Some((_, place)) => Err(Question::refusal(
                &Vec::from_iter(unknown.iter().map(|(name, _)| *name)).join("`, `"),
                place,
            )),
            None => Ok(text),
        }
    }

    /// Gives its text to the steps that make it. Each platform has a text of its own.
    pub fn fill(&self, projects: &mut [Project], probe: &dyn Probe) -> Result<()> {
        let is_own = |step: &xcpp_model::CustomStep| step.outputs.first() == Some(&self.output);
        let Some(user) = projects
            .iter()
            .find(|project| project.custom_steps.iter().any(is_own))
        else {
            return Ok(());
        };
        // The answers must not depend on which of its users is asked.
        let project = Project::new(
            user.name.clone(),
            user.directory.clone(),
            TargetKind::ConsoleApplication,
            user.place.clone(),
            user.advice,
        );
        let mut texts: Vec<(Vec<Configuration>, String)> = Vec::new();
        for configuration in user.variants.iter().map(|variant| &variant.configuration) {
            if let Some((others, _)) = texts
                .iter_mut()
                .find(|(others, _)| others[0].platform == configuration.platform)
            {
                others.push(configuration.clone());
                continue;
            }
            let variant = xcpp_model::Variant::new(configuration.clone());
            let text = self.text(
                Asker {
                    project: &project,
                    variant: &variant,
                    language: Language::C,
                    generated: &[],
                },
                probe,
            );
            // A further platform may have no compiler here, which matters only if it is built.
            let unanswered = |error: Diagnostic| {
                format!(
                    "#error \"{}\"\n",
                    error.message.replace(['"', '\n', '\\'], " ")
                )
            };
            let text = if texts.is_empty() {
                text.map_err(|error| error.at(&project.place))?
            } else {
                text.unwrap_or_else(unanswered)
            };
            texts.push((vec![configuration.clone()], text));
        }
        for project in projects {
            let Some(position) = project.custom_steps.iter().position(is_own) else {
                continue;
            };
            let step = project.custom_steps.remove(position);
            project
                .custom_steps
                .extend(
                    texts
                        .iter()
                        .map(|(configurations, text)| xcpp_model::CustomStep {
                            action: StepAction::Write(text.clone().into_bytes()),
                            scope: if texts.len() == 1 {
                                Scope::Everywhere
                            } else {
                                Scope::Only(configurations.as_slice().into())
                            },
                            ..step.clone()
                        }),
                );
        }
        Ok(())
    }
}
