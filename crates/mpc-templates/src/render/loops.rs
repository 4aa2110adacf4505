//! `foreach`.

use super::lookup::edits_named;
use super::{Renderer, Value};
use crate::inputs::Scope;
use crate::project_type::Family;
use crate::symbol::{LOOP_NAMES, Symbol};
use crate::template::{Block, Loop, LoopSource};
use xcpp_mpc::Edit;
use xcpp_source::{Diagnostic, Result};

/// How many rounds of loops and `eval`s one file may take, and how many bytes of text they may make.
const MAX_ROUNDS: usize = 20_000_000;
const MAX_BYTES: usize = 512 << 20;

/// A frame outlives its loop: MPC lets the next loop at that depth read its list in the last scope.
#[derive(Default)]
pub(super) struct Frame<'a> {
    /// The scope that the current word names.
    pub scope: Option<&'a Scope>,
    /// The edits of a variable with the name of that scope, which apply to all that is in it.
    pub edits_of_scope: Option<&'a [Edit]>,
    pub last_entered: Option<&'a Scope>,
    round: Option<Round<'a>>,
}

struct Round<'a> {
    variable: Symbol,
    word: &'a str,
    index: usize,
    is_last: bool,
    first_number: usize,
}

impl<'a> Renderer<'a> {
    pub(super) fn run_loop(&mut self, header: &Loop, body: &Block) -> Result<()> {
        let level = self.depth;
        if level == self.frames.len() {
            self.frames.push(Frame::default());
        }
        self.frames[level].last_entered = None;
        self.frames[level].round = None;
        self.depth += 1;
        let words = self.loop_words(header)?;
        for (index, &word) in words.iter().enumerate() {
            self.count_round()?;
            let frame = &mut self.frames[level];
            frame.scope = self.inputs.scope(word);
            frame.edits_of_scope = frame.scope.and_then(|_| edits_named(self.project, word));
            frame.last_entered = frame.scope.or(frame.last_entered);
            frame.round = Some(Round {
                variable: header.variable,
                word,
                index,
                is_last: index + 1 == words.len(),
                first_number: header.first_number,
            });
            if header.variable == self.library.names.configuration.symbol {
                self.record_configuration();
            }
            self.block(body)?;
        }
        self.depth -= 1;
        Ok(())
    }

    pub(super) fn count_round(&mut self) -> Result<()> {
        self.rounds += 1;
        if self.rounds > MAX_ROUNDS
            || self.result.text.len() + self.arena.allocated_bytes() > MAX_BYTES
        {
            let limits = format!(
                "{MAX_ROUNDS} rounds of loops or {} MiB of text",
                MAX_BYTES >> 20
            );
            return Err(Diagnostic::error(format!(
                "the template takes more than {limits}"
            )));
        }
        Ok(())
    }

    fn loop_words(&mut self, header: &Loop) -> Result<Vec<&'a str>> {
        let mut words = Vec::new();
        let mut may_name_scopes = false;
        match &header.source {
            LoopSource::Call(call) => {
                let value = self.call(call)?;
                words.extend(self.split(value).iter().map(|word| &**word));
            }
            LoopSource::Variables(names) => {
                for name in names {
                    let list = self.lookup(name).map_or(&[][..], |value| self.split(value));
                    words.extend(list.iter().map(|word| &**word));
                }
                let is_of_template =
                    |name: &str| name != "features" && !self.project.is_keyword(name);
                may_name_scopes =
                    !words.is_empty() && names.iter().any(|name| is_of_template(&name.text));
            }
        }
        for &function in &header.functions {
            self.transform_all(function, &mut words)?;
        }
        if may_name_scopes {
            // If some of the words are scopes, the others are dropped.
            let mut scopes = Vec::from_iter(
                words
                    .iter()
                    .copied()
                    .filter(|w| self.inputs.scope(w).is_some()),
            );
            scopes.sort_unstable();
            scopes.dedup();
            if !scopes.is_empty() && scopes.len() != words.len() {
                words = scopes;
            }
        }
        Ok(words)
    }

    fn rounds(&self) -> impl Iterator<Item = &Round<'a>> {
        self.frames[..self.depth]
            .iter()
            .rev()
            .filter_map(|frame| frame.round.as_ref())
    }

    pub(super) fn in_loops(&self, symbol: Symbol) -> Option<Value<'a>> {
        let Some(&name) = LOOP_NAMES.get(symbol.index()) else {
            let round = self.rounds().find(|round| round.variable == symbol)?;
            return Some(Value::Text(round.word));
        };
        let round = self.rounds().next()?;
        Some(match name {
            "forfirst" => (round.index == 0).into(),
            "fornotfirst" => (round.index != 0).into(),
            "forlast" => round.is_last.into(),
            "fornotlast" => (!round.is_last).into(),
            _ => {
                Value::Text(self.keep(&round.first_number.saturating_add(round.index).to_string()))
            }
        })
    }

    /// How many words the innermost loop with this variable has finished.
    pub(super) fn position_in_loop(&self, variable: Symbol) -> Option<usize> {
        Some(
            self.rounds()
                .find(|round| round.variable == variable)?
                .index,
        )
    }

    fn record_configuration(&mut self) {
        let names = &self.library.names;
        let platform = match (self.text(&names.platform), self.library.project_type.family) {
            ("", _) => return,
            ("AnyCPU", Family::VisualStudio(2005..)) => "Any CPU",
            (platform, _) => platform,
        };
        let both = [self.text(&names.configuration), "|", platform].concat();
        if !self.result.configurations.contains(&both) {
            self.result.configurations.push(both);
        }
    }
}
