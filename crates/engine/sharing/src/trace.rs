//! What earlier runs of a step read, and how that completes its key.

use crate::report::Miss;
use crate::{SharedSteps, places};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::time::SystemTime;
use xcpp_cache::{Action, Digest, Entry, Error, Input, Key, Store};
use xcpp_graph::Step;
use xcpp_reads::Reads;

/// For one command with one source. More come from headers that include others on some branches.
const MOST_TRACES: usize = 6;

/// Enough of a digest to tell the user which file differs. Zero stands for no file.
type Hint = u32;

fn hint(input: Option<Input>) -> Hint {
    input
        .and_then(|input| input.digest.hash.first_chunk().copied())
        .map_or(0, |start| u32::from_le_bytes(start) | 1)
}

/// The names of all that one run rested on besides its description.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trace {
    pub read: Vec<String>,
    pub looked_for: Vec<String>,
    /// As the driver names them.
    pub programs: Vec<String>,
    /// `None` for a tool that has its own account of where it looked.
    pub search_path: Option<Vec<String>>,
    /// Whether the result names its checkout, and so serves no other.
    pub is_bound: bool,
}

/// How the files of a trace were at one time. It serves only to explain a miss.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sighting {
    hints: Vec<Hint>,
    pub rivals: BTreeSet<String>,
    checkout: Hint,
}

/// The newest comes first.
#[derive(Default, Serialize, Deserialize)]
pub struct Traces(pub Vec<(Trace, Sighting)>);

/// Is `None` for an entry that is absent, and an error for one that makes no sense.
fn load<T: serde::de::DeserializeOwned>(store: &dyn Store, key: &Key) -> Result<Option<T>, Error> {
    store
        .find(key)?
        .map(|entry| postcard::from_bytes(&entry.text).map_err(|_| Error::Damaged))
        .transpose()
}

fn save(store: &dyn Store, key: &Key, value: &impl Serialize) -> Result<(), Error> {
    store.put(
        key,
        &Entry {
            outputs: Vec::new(),
            text: postcard::to_stdvec(value).expect("plain data"),
        },
        &[],
    )
}

impl Traces {
    pub fn load(store: &dyn Store, key: &Key) -> Result<Self, Error> {
        let Self(mut all) = load(store, key)?.unwrap_or_default();
        all.truncate(MOST_TRACES);
        Ok(Self(all))
    }

    /// Of two builds that add at once, one may lose its trace, which only causes a miss.
    pub fn add(
        store: &dyn Store,
        key: &Key,
        trace: Trace,
        sighting: Sighting,
    ) -> Result<(), Error> {
        let Self(mut all) = Self::load(store, key).unwrap_or_default();
        all.retain(|(known, _)| *known != trace);
        all.insert(0, (trace, sighting));
        save(store, key, &Self(all))
    }
}

impl Trace {
    fn names(&self) -> impl Iterator<Item = &String> {
        self.read
            .iter()
            .chain(&self.looked_for)
            .chain(&self.programs)
    }

    pub fn into_reads(self) -> Reads {
        Reads {
            files: self.read,
            looked_for: self.looked_for,
        }
    }

    /// Why nothing is stored for the files as they are `now`.
    pub fn difference(&self, then: &Sighting, now: &Sighting) -> Miss {
        let mut files = self.names().zip(then.hints.iter().zip(&now.hints));
        if let Some((name, _)) = files.find(|(_, (then, now))| then != now) {
            Miss::Differs(name.clone())
        } else if let Some(path) = now.rivals.symmetric_difference(&then.rivals).next() {
            Miss::SearchDiffers(path.clone())
        } else if then.checkout != now.checkout {
            Miss::OtherCheckout
        } else {
            Miss::Evicted
        }
    }
}

impl SharedSteps<'_> {
    /// The key of the step's result, given the files of the trace as they are now.
    pub(crate) fn complete(
        &self,
        step: &Step,
        described: &Action,
        trace: &Trace,
        since: SystemTime,
    ) -> Result<(Key, Sighting), Miss> {
        let (graph, mut action, mut sighting) =
            (self.graph, described.clone(), Sighting::default());
        let files = trace
            .read
            .iter()
            .chain(&trace.looked_for)
            .map(|path| (path.clone(), path.clone()));
        let programs = trace
            .programs
            .iter()
            .map(|name| (format!("/program/{name}"), self.path_of_program(name)));
        for (name, path) in files.chain(programs) {
            let input = self.files.input(&path, since)?;
            sighting.hints.push(hint(input));
            action.inputs.extend(input.map(|input| (name, input)));
        }
        if let Some(search_path) = &trace.search_path {
            let own = Vec::from_iter(
                step.inputs
                    .iter()
                    .map(|&file| places::portable(graph, &graph[file])),
            );
            let read = FxHashSet::from_iter(trace.read.iter().chain(&own).map(String::as_str));
            sighting.rivals = self.rivals.of(&graph.directory, search_path, &read);
            sighting
                .rivals
                .retain(|path| !described.outputs.contains(path));
        }
        let checkout = Vec::from_iter(places::all(graph).filter(|_| trace.is_bound));
        sighting.checkout = hint(Some(Input {
            digest: Digest::of(checkout.concat().as_bytes()),
            is_executable: false,
        }));
        let rest = postcard::to_stdvec(&(trace, &sighting.rivals, checkout)).expect("plain data");
        action
            .conditions
            .insert(format!("result {}", Digest::of(&rest).hex()));
        Ok((action.key(), sighting))
    }
}

/// The description that was last stored for some outputs. It serves only to explain a miss.
#[derive(Serialize, Deserialize)]
pub struct Outline {
    arguments: Vec<String>,
    environment: BTreeMap<String, String>,
    inputs: BTreeMap<String, Hint>,
}

impl Outline {
    pub fn of(action: &Action) -> Self {
        let inputs = action
            .inputs
            .iter()
            .map(|(path, input)| (path.clone(), hint(Some(*input))));
        Self {
            arguments: action.arguments.clone(),
            environment: action.environment.clone(),
            inputs: inputs.collect(),
        }
    }

    pub fn key(action: &Action) -> Key {
        Action {
            arguments: vec!["outline".to_owned()],
            outputs: action.outputs.clone(),
            ..Action::default()
        }
        .key()
    }

    pub fn save(&self, store: &dyn Store, key: &Key) -> Result<(), Error> {
        save(store, key, self)
    }

    /// Why the store has no trace for this description.
    pub fn difference(store: &dyn Store, action: &Action) -> Result<Miss, Error> {
        const MOST_WORDS: usize = 8;
        let (Some(then), now): (Option<Self>, _) =
            (load(store, &Self::key(action))?, Self::of(action))
        else {
            return Ok(Miss::NeverStored);
        };
        let only_in = |one: &Self, other: &Self| {
            let others = FxHashSet::from_iter(&other.arguments);
            one.arguments
                .iter()
                .filter(|word| !others.contains(word))
                .take(MOST_WORDS)
                .map(|word| word.escape_debug().to_string())
                .collect()
        };
        Ok(if then.arguments != now.arguments {
            Miss::CommandDiffers(only_in(&now, &then), only_in(&then, &now))
        } else if let Some(path) = now
            .inputs
            .keys()
            .chain(then.inputs.keys())
            .find(|path| then.inputs.get(*path) != now.inputs.get(*path))
        {
            Miss::Differs(path.clone())
        } else if then.environment != now.environment || !action.conditions.is_empty() {
            Miss::EnvironmentDiffers
        } else {
            Miss::Evicted
        })
    }
}
