//! Answers by the digest of what they depend on. A question that two threads ask is run by one.

use crate::lock;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::hash::Hash;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use xcpp_model::Answer;
use xcpp_source::Result;

/// Beyond this many, those that have gone unused for longest are dropped.
const MOST_KEPT: usize = 50_000;

pub type Key = u128;

pub fn key(value: impl Hash) -> Key {
    let mut hasher = xxhash_rust::xxh3::Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest128()
}

/// What is kept between runs, the most recently used last.
#[derive(Default, Serialize, Deserialize)]
pub struct Answers(IndexMap<Key, Answer>);

#[derive(Default)]
struct State {
    answers: Option<Answers>,
    used: FxHashSet<Key>,
    running: FxHashSet<Key>,
    has_news: bool,
}

pub struct Store<'a> {
    earlier: &'a (dyn Fn() -> Answers + Sync),
    state: Mutex<State>,
    finished: Condvar,
}

impl<'a> Store<'a> {
    pub fn new(earlier: &'a (dyn Fn() -> Answers + Sync)) -> Self {
        Self {
            earlier,
            state: Mutex::default(),
            finished: Condvar::new(),
        }
    }

    fn answers<'s>(&self, state: &'s mut MutexGuard<State>) -> &'s mut IndexMap<Key, Answer> {
        &mut state.answers.get_or_insert_with(self.earlier).0
    }

    pub fn get(&self, key: Key) -> Option<Answer> {
        let mut state = lock(&self.state);
        state.used.insert(key);
        self.answers(&mut state).get(&key).cloned()
    }

    pub fn insert(&self, key: Key, answer: Answer) {
        let mut state = lock(&self.state);
        state.has_news = true;
        self.answers(&mut state).insert(key, answer);
    }

    /// The answer for each key. `run` is given the positions of those that nobody has or is
    /// working on, and returns their answers.
    pub fn get_or_run(
        &self,
        keys: &[Key],
        run: impl Fn(&[usize]) -> Result<Vec<Answer>>,
    ) -> Result<Vec<Answer>> {
        let mut state = lock(&self.state);
        state.used.extend(keys);
        loop {
            let answers = self.answers(&mut state);
            let mut missing = Vec::from_iter(
                (0..keys.len()).filter(|&position| !answers.contains_key(&keys[position])),
            );
            if missing.is_empty() {
                return Ok(keys.iter().map(|key| answers[key].clone()).collect());
            }
            missing.retain(|&position| state.running.insert(keys[position]));
            if missing.is_empty() {
                state = self
                    .finished
                    .wait(state)
                    .unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            drop(state);
            let found = run(&missing);
            state = lock(&self.state);
            missing
                .iter()
                .for_each(|&position| _ = state.running.remove(&keys[position]));
            self.finished.notify_all();
            state.has_news = true;
            self.answers(&mut state)
                .extend(missing.iter().map(|&position| keys[position]).zip(found?));
        }
    }

    pub fn into_answers(self) -> Option<Answers> {
        let state = self
            .state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        let Answers(mut answers) = state.answers.filter(|_| state.has_news)?;
        answers.sort_by_cached_key(|key, _| state.used.contains(key));
        answers.drain(..answers.len().saturating_sub(MOST_KEPT));
        Some(Answers(answers))
    }
}
