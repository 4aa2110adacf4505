//! What the server holds, what it has been asked, and what every call goes through.

use crate::api;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;
use tonic::metadata::MetadataMap;
use tonic::{Request, Response, Status};
use xcpp_cache::Digest;

/// Small, so that ordinary files need streams too.
pub const BATCH_SIZE: i64 = 64 << 10;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Fault {
    #[default]
    None,
    /// Never answers calls of this name.
    Silent(&'static str),
    /// Says that it is unavailable to so many further calls of this name.
    Unavailable(&'static str, usize),
    /// Answers no lookup until so many have come.
    GathersLookups(usize),
    Full,
    /// These two are about the outputs of results.
    EvictsOutputs,
    DamagesOutputs,
    /// Adds a file of this name to each result, or puts it in the place of the first.
    AddsOutput(String),
    RenamesOutput(String),
    /// Drops all blobs just before the next action would run.
    EvictsInputsOnce,
    /// Ends the stream of each action, and of each download, after its first message.
    BreaksStreams,
    HasNoWorker,
    FailsActions,
}

#[derive(Default)]
pub struct State {
    pub fault: Fault,
    /// What each call must have.
    pub instance: String,
    pub authorization: Option<String>,
    /// The name of each call so far.
    pub calls: Vec<&'static str>,
    /// Of blobs that the server had.
    pub needless_uploads: usize,
    /// Each action that ran, with its command.
    pub executed: Vec<(api::Action, api::Command)>,
    pub blobs: HashMap<Digest, Vec<u8>>,
    pub(crate) results: HashMap<Digest, api::ActionResult>,
    pub(crate) operations: Vec<api::ExecuteResponse>,
}

pub(crate) fn digest(message: Option<&api::Digest>) -> Result<Digest, Status> {
    message
        .and_then(Digest::from_message)
        .ok_or_else(|| Status::invalid_argument("not a digest"))
}

impl State {
    pub fn count(&self, call: &str) -> usize {
        self.calls.iter().filter(|name| **name == call).count()
    }

    pub(crate) fn needed(&self, message: Option<&api::Digest>) -> Result<&[u8], Status> {
        match digest(message)? {
            Digest { size: 0, .. } => Ok(&[]),
            digest => self
                .blobs
                .get(&digest)
                .map(Vec::as_slice)
                .ok_or_else(|| Status::failed_precondition("a blob is missing")),
        }
    }

    pub(crate) fn receive(&mut self, claimed: Digest, data: Vec<u8>) -> Result<(), Status> {
        if self.fault == Fault::Full {
            return Err(Status::resource_exhausted("the disk is full"));
        } else if Digest::of(&data) != claimed {
            return Err(Status::invalid_argument("wrong digest"));
        }
        self.needless_uploads += usize::from(self.blobs.insert(claimed, data).is_some());
        Ok(())
    }

    /// A result as the fault has it.
    pub(crate) fn present(&mut self, mut result: api::ActionResult) -> api::ActionResult {
        let Some(first) = result.output_files.first().cloned() else {
            return result;
        };
        let blob = digest(first.digest.as_ref()).unwrap();
        match self.fault.clone() {
            Fault::EvictsOutputs => _ = self.blobs.remove(&blob),
            Fault::DamagesOutputs => {
                _ = self.blobs.entry(blob).and_modify(|bytes| bytes.fill(b'x'))
            }
            Fault::AddsOutput(path) => result.output_files.push(api::OutputFile { path, ..first }),
            Fault::RenamesOutput(path) => result.output_files[0].path = path,
            _ => {}
        }
        result
    }
}

#[derive(Clone, Default)]
pub(crate) struct Service(Arc<Mutex<State>>);

impl Service {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    /// `instance` is `None` for a call that names none.
    pub async fn admit(
        &self,
        call: &'static str,
        headers: &MetadataMap,
        instance: Option<&str>,
    ) -> Result<(), Status> {
        {
            let mut state = self.state();
            state.calls.push(call);
            let given = headers
                .get("authorization")
                .and_then(|value| value.to_str().ok());
            if given != state.authorization.as_deref() {
                return Err(Status::unauthenticated(format!(
                    "{} is not valid",
                    given.unwrap_or("nothing")
                )));
            } else if instance.is_some_and(|name| name != state.instance) {
                return Err(Status::invalid_argument("no such instance"));
            } else if let Fault::Unavailable(name, left @ 1..) = &mut state.fault
                && *name == call
            {
                *left -= 1;
                return Err(Status::unavailable("try again"));
            }
        }
        let is_held = |state: &State| match state.fault {
            Fault::Silent(name) => name == call,
            Fault::GathersLookups(count) => call == "GetActionResult" && state.count(call) < count,
            _ => false,
        };
        while is_held(&self.state()) {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
        Ok(())
    }
}

#[tonic::async_trait]
impl api::capabilities_server::Capabilities for Service {
    async fn get_capabilities(
        &self,
        request: Request<api::GetCapabilitiesRequest>,
    ) -> Result<Response<api::ServerCapabilities>, Status> {
        self.admit(
            "GetCapabilities",
            request.metadata(),
            Some(&request.get_ref().instance_name),
        )
        .await?;
        let sha256 = api::digest_function::Value::Sha256 as i32;
        Ok(Response::new(api::ServerCapabilities {
            cache_capabilities: Some(api::CacheCapabilities {
                digest_functions: vec![sha256],
                max_batch_total_size_bytes: BATCH_SIZE,
                ..Default::default()
            }),
            execution_capabilities: Some(api::ExecutionCapabilities {
                digest_function: sha256,
                exec_enabled: true,
                ..Default::default()
            }),
            ..Default::default()
        }))
    }
}
