//! The ways to bring a step up to date, in the order in which they are tried: a cache, a worker, this machine.

use crate::digest::{Aspect, Digest};
use crate::job::{Evidence, Runner};
use crate::messages;

use xcpp_graph::Step;
use xcpp_reads::Reads;
use xcpp_sharing::{Done, Origin, Parcel};

pub enum Stage {
    LookUp,
    /// Finds what a worker needs.
    Pack,
    Send(Box<Parcel>),
    Run,
}

pub enum Ending {
    /// With what the step printed. The error is the end of a sentence for the user.
    Done(Result<Evidence, String>, String),
    Next(Stage),
}

/// The files that a step's precompiled header was made from, as they were then.
pub type Precompiled = Vec<(String, Digest)>;

impl Runner<'_> {
    pub fn work_on(&self, step: &Step, stage: Stage, precompiled: &Precompiled) -> Ending {
        let mut printed = String::new();
        let named = |done: Option<Done>| {
            done.map(|done| self.give_further_names(step).map(|()| done))
                .transpose()
        };
        let is_lookup = matches!(stage, Stage::LookUp);
        let result = match (stage, &self.shared) {
            (Stage::LookUp, Some(shared)) => {
                self.attempt(step, None, |since| named(shared.look_up(step, since)))
            }
            (Stage::Pack, Some(shared)) => {
                let color = self.graph[step.rule]
                    .color_option
                    .as_ref()
                    .filter(|_| self.color);
                let parcel = shared.pack(step, color, &|words| self.ask(words));
                return Ending::Next(
                    parcel.map_or(Stage::Run, |parcel| Stage::Send(parcel.into())),
                );
            }
            (Stage::Send(parcel), Some(shared)) => {
                self.attempt(step, Some(parcel.since), |_| Ok(shared.send(step, *parcel)))
            }
            _ => self.attempt(step, None, |_| {
                let reads = self.run_commands(step, &mut printed)?;
                Ok(Some(Done {
                    reads,
                    printed: printed.clone(),
                    origin: Origin::Here,
                }))
            }),
        };
        let result = match result {
            Ok(None)
                if is_lookup
                    && self
                        .shared
                        .as_ref()
                        .is_some_and(|shared| shared.may_send(step)) =>
            {
                return Ending::Next(Stage::Pack);
            }
            Ok(None) => return Ending::Next(Stage::Run),
            Ok(Some((evidence, done))) => {
                printed = done.printed;
                if !is_lookup {
                    self.share(step, &evidence, (done.reads, &printed), precompiled);
                }
                Ok(evidence)
            }
            Err(failure) => Err(failure),
        };
        Ending::Done(result, messages::with_real_paths(self.graph, printed))
    }

    /// Offers the result to the caches, unless a file changed under it.
    fn share(
        &self,
        step: &Step,
        evidence: &Evidence,
        (mut reads, printed): (Reads, &str),
        precompiled: &Precompiled,
    ) {
        let Some(shared) = self.shared.as_ref().filter(|shared| shared.may_share(step)) else {
            return;
        };
        for (path, then) in precompiled
            .iter()
            .filter(|_| evidence.origin == Origin::Here)
        {
            if self.look_at_path(path).digest(Aspect::Content) != *then {
                return;
            }
            if *then == Digest::MISSING {
                &mut reads.looked_for
            } else {
                &mut reads.files
            }
            .push(path.clone());
        }
        if evidence.is_trusted() {
            shared.store(step, (&reads, printed), evidence.started, &|words| {
                self.ask(words)
            });
        }
    }
}
