//! `foreach`.

use super::{Renderer, Value};
use crate::inputs::Scope;
use crate::project_type::Family;
use crate::symbol::Symbol;
use crate::template::{Block, Loop, Source};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use xcpp_mpc::Edit;
use xcpp_source::{Diagnostic, Result};

/// How many rounds of loops and `eval`s one file may take, and how many bytes of text they may make.
const MAX_ROUNDS: usize = 20_000_000;
const MAX_BYTES: usize = 512 << 20;

#[derive(Default)]
pub(super) struct Loops<'a> {
    /// The present round of each loop that is running, outermost first.
    rounds: Vec<Round<'a>>,
    /// One for each depth that loops have reached. In MPC a loop does not clear its level when it
    /// ends, so its last scope still selects edits in other loops, and gives its values to the
    /// header of the next loop of the same depth.
    levels: Vec<Level<'a>>,
    /// How many loops are running or finding their words.
    depth: usize,
    /// Those that are already in the result.
    configurations: FxHashSet<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    variable: Option<Symbol>,
    pub word: &'a str,
    pub index: usize,
    is_last: bool,
    first_number: u64,
}

#[derive(Clone, Copy, Default)]
struct Level<'a> {
    /// The scope that the latest word names, with the edits that are for all its values.
    scope: Option<(&'a Scope, &'a [Edit])>,
    /// The latest scope of the loop, even if other words have followed. It selects edits.
    edited_as: Option<&'a str>,
}

impl<'a> Loops<'a> {
    /// The round of the innermost loop that has this variable.
    pub fn round_of(&self, variable: Symbol) -> Option<Round<'a>> {
        let mut rounds = self.rounds.iter().rev();
        rounds
            .find(|round| round.variable == Some(variable))
            .copied()
    }

    /// The scopes whose values are seen, innermost first.
    pub fn scopes(&self) -> impl Iterator<Item = (&'a Scope, &'a [Edit])> {
        let levels = self.levels.iter().take(self.depth);
        levels.rev().filter_map(|level| level.scope)
    }

    /// The names of the scopes whose edits apply, innermost first.
    pub fn edited_scopes(&self) -> impl Iterator<Item = &'a str> {
        let levels = self.levels.iter().filter(|_| self.depth > 0);
        levels.rev().filter_map(|level| level.edited_as)
    }
}

impl<'a> Renderer<'a> {
    /// Carries out a `foreach`.
    pub(super) fn run_loop(&mut self, header: &Loop, body: &Block) -> Result<()> {
        let depth = self.loops.depth;
        if self.loops.levels.len() == depth {
            self.loops.levels.push(Level::default());
        }
        self.loops.depth = depth + 1;
        self.loops.levels[depth].edited_as = None;
        self.scopes_changed();
        let words = self.words_of(header)?;
        for (index, &word) in words.iter().enumerate() {
            self.count_round()?;
            self.loops.rounds.push(Round {
                variable: header.variable,
                word,
                index,
                is_last: index + 1 == words.len(),
                first_number: header.first_number,
            });
            self.enter_scope(depth, word);
            if header.variable == Some(self.library.configuration.symbol) {
                self.note_configuration();
            }
            self.block(body)?;
            self.loops.rounds.pop();
        }
        self.loops.depth = depth;
        self.scopes_changed();
        Ok(())
    }

    fn words_of(&mut self, header: &Loop) -> Result<Vec<&'a str>> {
        let mut words = Vec::new();
        let mut add = |renderer: &Self, value| {
            words.extend(renderer.split(value).iter().map(|word| &**word));
        };
        match &header.source {
            Source::Call(call) => {
                let value = self.call(call)?;
                add(self, value);
            }
            Source::Variables(names) => {
                for name in names {
                    if let Some(value) = self.lookup(name) {
                        add(self, value);
                    }
                }
            }
        }
        for function in &header.transforms {
            self.transform_all(*function, &mut words)?;
        }
        Ok(self.without_strays(words, &header.source))
    }

    /// If only some of the words name a scope, or one repeats, MPC takes just the scopes, sorted.
    /// It leaves the words of the project's keywords alone.
    fn without_strays(&self, words: Vec<&'a str>, source: &Source) -> Vec<&'a str> {
        let scopes = words
            .iter()
            .filter(|word| self.inputs.scope(word).is_some());
        let scopes = BTreeSet::from_iter(scopes.copied());
        let is_of_keywords = || match source {
            Source::Variables(names) => names.iter().all(|n| self.project.is_keyword(&n.text)),
            Source::Call(_) => false,
        };
        if scopes.is_empty() || scopes.len() == words.len() || is_of_keywords() {
            return words;
        }
        Vec::from_iter(scopes)
    }

    fn enter_scope(&mut self, depth: usize, word: &str) {
        let scope = self.inputs.scope(word);
        let level = &mut self.loops.levels[depth];
        level.scope = scope.map(|scope| (scope, self.edits.of_variable(&scope.key).general));
        if let Some(scope) = scope {
            level.edited_as = Some(&scope.key);
            self.scopes_changed();
        }
    }

    fn scopes_changed(&mut self) {
        if self.edits.depend_on_scopes() {
            self.variables.forget();
        }
    }

    fn note_configuration(&mut self) {
        let library = self.library;
        let configuration = self.text(&library.configuration);
        let platform = self.text(&library.platform);
        let platform = match (library.project_type.family, platform) {
            (_, "") => return,
            (Family::VisualStudio(2005..), "AnyCPU") => "Any CPU",
            _ => platform,
        };
        let both = [configuration, platform].join("|");
        if self.loops.configurations.insert(both.clone()) {
            self.result.configurations.push(both);
        }
    }

    /// The value that a running loop gives to a name.
    pub(super) fn loop_value(&self, symbol: Symbol) -> Option<Value<'a>> {
        let round = self.loops.rounds.last()?;
        Some(match symbol {
            Symbol::FIRST => (round.index == 0).into(),
            Symbol::NOT_FIRST => (round.index > 0).into(),
            Symbol::LAST => round.is_last.into(),
            Symbol::NOT_LAST => (!round.is_last).into(),
            Symbol::COUNT => {
                let number = u128::from(round.first_number) + round.index as u128;
                self.keep_text(&number.to_string())
            }
            _ => Value::Text(self.loops.round_of(symbol)?.word),
        })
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
}
