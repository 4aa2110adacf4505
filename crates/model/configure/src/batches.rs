//! Runs the tools for the questions that have no answer yet.
//!
//! Starting a compiler costs more than one small question. So questions that differ only in the
//! name that they ask about are tried in one source. If that works, all are true. A false answer
//! always comes from a run of its own.

use crate::Machine;
use crate::setup::Setup;
use crate::sources::{self, Extra, Stage, Task};
use crate::tools::{Ran, Scratch, in_parallel};
use indexmap::IndexMap;
use std::sync::Arc;
use xcpp_model::{Answer, FactValue, Trial};
use xcpp_source::{Diagnostic, Result};

/// How much of a failed check's output is kept.
const MOST_LINES_KEPT: usize = 60;

/// A task, with all that it needs of the project.
pub struct Question {
    pub task: Task,
    /// Options that go before the usual ones.
    pub first: Vec<String>,
    /// The path and the text of the file to compile, if the task has no source of its own.
    pub file: Option<(String, Vec<u8>)>,
    /// The files to put in the scratch directory.
    pub copies: Vec<(String, Vec<u8>)>,
}

enum Outcome {
    /// One for each question of the batch.
    Answered(Vec<Answer>),
    Split(Vec<Vec<usize>>),
}

pub fn run(machine: &Machine, setup: &Setup, questions: &[&Question]) -> Result<Vec<Answer>> {
    let mut together = IndexMap::<_, Vec<usize>>::new();
    for (position, question) in questions.iter().enumerate() {
        together
            .entry(question.task.batch().ok_or(position))
            .or_default()
            .push(position);
    }
    let mut batches = Vec::from_iter(together.into_values());
    let mut answers = vec![None; questions.len()];
    while !batches.is_empty() {
        // The slowest start first.
        batches.sort_by_key(|batch| questions[batch[0]].task.stage != Stage::Program);
        let outcomes = in_parallel(&batches, |batch| {
            try_together(machine, setup, questions, batch)
        });
        for (batch, outcome) in std::mem::take(&mut batches).into_iter().zip(outcomes) {
            match outcome? {
                Outcome::Answered(found) => batch
                    .into_iter()
                    .zip(found)
                    .for_each(|(position, answer)| answers[position] = Some(answer)),
                Outcome::Split(smaller) => batches.extend(smaller),
            }
        }
    }
    Ok(answers.into_iter().flatten().collect())
}

/// Stops at the first that fails.
pub fn run_commands(
    machine: &Machine,
    setup: &Setup,
    commands: &[Vec<String>],
    scratch: &Scratch,
) -> Result<Ran> {
    let mut all = Ran {
        succeeded: true,
        output: String::new(),
    };
    for words in commands {
        let ran = machine
            .slots
            .run(words, &scratch.path, &setup.toolchain.environment)?;
        all = Ran {
            output: all.output + &ran.output,
            ..ran
        };
        if !all.succeeded {
            break;
        }
    }
    Ok(all)
}

fn try_together(
    machine: &Machine,
    setup: &Setup,
    questions: &[&Question],
    batch: &[usize],
) -> Result<Outcome> {
    let (tasks, scratch) = (
        Vec::from_iter(batch.iter().map(|&position| &questions[position].task)),
        Scratch::new()?,
    );
    let Question {
        task,
        first,
        file,
        copies,
    } = questions[batch[0]];
    copies
        .iter()
        .try_for_each(|(path, bytes)| scratch.write(path, bytes))?;
    let (name, source) = match file {
        Some((path, bytes)) => (path.as_str(), String::from_utf8_lossy(bytes).into_owned()),
        None => (setup.source_name(), sources::text(&tasks)),
    };
    if file.is_none() {
        scratch.write(name, &source)?;
    }
    let commands = setup.commands(task.stage, name, first, task.extra.as_ref())?;
    let mut ran = run_commands(machine, setup, &commands, &scratch)?;
    if ran.succeeded
        && !ran.output.is_empty()
        && matches!(task.extra, Some(Extra::Switch(_) | Extra::LinkSwitch(_)))
    {
        // What the tool says anyway is no complaint about this switch.
        let usual = run_commands(
            machine,
            setup,
            &setup.commands(task.stage, name, first, None)?,
            &scratch,
        )?
        .output;
        let is_complaint = |line: &str| {
            !usual.contains(line)
                && ["warning", "error", "ignor"]
                    .iter()
                    .any(|word| line.to_lowercase().contains(word))
        };
        ran.succeeded = !ran.output.lines().any(is_complaint);
    }
    if ran.succeeded {
        let object = std::fs::read(scratch.path.join(setup.object_name())).unwrap_or_default();
        let values = tasks.iter().zip(0..).map(|(task, position)| {
            Some(Answer {
                value: task.subject.value(position, &object)?,
                trial: None,
            })
        });
        return values
            .collect::<Option<_>>()
            .map(Outcome::Answered)
            .ok_or_else(|| {
                Diagnostic::error("the compiler's object does not show the answer to a check")
                    .note(format!("ran: {}", xcpp_quote::posix_line(&commands[0])))
            });
    }
    if batch.len() > 1 {
        return Ok(Outcome::Split(split(questions, batch, &ran.output)));
    }
    let trial = Trial {
        source,
        commands: commands.iter().map(xcpp_quote::posix_line).collect(),
        output: ran
            .output
            .split_inclusive('\n')
            .take(MOST_LINES_KEPT)
            .collect(),
    };
    Ok(Outcome::Answered(vec![Answer {
        value: FactValue::Truth(false),
        trial: Some(Arc::new(trial)),
    }]))
}

/// Those that the tools named go alone, and the rest stay together. If they named none, a header
/// is likely at fault, and then each one fails.
fn split(questions: &[&Question], batch: &[usize], output: &str) -> Vec<Vec<usize>> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_named = |position: &usize| {
        let name = questions[*position].task.subject.name().unwrap_or("");
        output.match_indices(name).any(|(at, _)| {
            !output[..at].ends_with(char::is_alphanumeric)
                && !output[at + name.len()..].starts_with(is_in_word)
        })
    };
    let (named, rest): (Vec<_>, Vec<_>) = batch.iter().copied().partition(is_named);
    let (alone, together) = if named.is_empty() {
        (rest, named)
    } else {
        (named, rest)
    };
    let batches = alone.into_iter().map(|position| vec![position]);
    [together]
        .into_iter()
        .chain(batches)
        .filter(|batch| !batch.is_empty())
        .collect()
}
