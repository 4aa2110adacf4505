//! Runs actions, each in a scratch directory of its own.

use crate::api;
use crate::state::{Fault, Service, State};
use crate::storage::{Answer, Stream, inner_status};
use bazel_remote_apis::google::longrunning::{Operation, operation};
use bazel_remote_apis::google::protobuf::Any;
use prost::Message;
use std::fs;
use std::path::Path;
use tokio_stream::StreamExt;
use tonic::{Request, Response, Status};
use xcpp_cache::Digest;

fn unpack(state: &State, digest: Option<&api::Digest>, at: &Path) -> Result<(), Status> {
    let directory = api::Directory::decode(state.needed(digest)?).unwrap();
    if !directory.files.is_sorted_by(|a, b| a.name < b.name)
        || !directory.directories.is_sorted_by(|a, b| a.name < b.name)
    {
        return Err(Status::invalid_argument("a directory is not sorted"));
    }
    fs::create_dir_all(at)?;
    for file in &directory.files {
        fs::write(at.join(&file.name), state.needed(file.digest.as_ref())?)?;
    }
    directory
        .directories
        .iter()
        .try_for_each(|below| unpack(state, below.digest.as_ref(), &at.join(&below.name)))
}

fn any(name: &str, message: &impl Message) -> Any {
    Any {
        type_url: format!("type.googleapis.com/build.bazel.remote.execution.v2.{name}"),
        value: message.encode_to_vec(),
    }
}

impl Service {
    fn run(&self, action: Option<&api::Digest>) -> Result<api::ActionResult, Status> {
        let (scratch, mut state) = (tempfile::tempdir()?, self.state());
        if state.fault == Fault::EvictsInputsOnce {
            (state.fault, state.blobs) = Default::default();
        }
        let action = api::Action::decode(state.needed(action)?).unwrap();
        let command = api::Command::decode(state.needed(action.command_digest.as_ref())?).unwrap();
        unpack(&state, action.input_root_digest.as_ref(), scratch.path())?;
        state.executed.push((action, command.clone()));
        if state.fault == Fault::FailsActions {
            return Ok(api::ActionResult {
                exit_code: 1,
                stdout_raw: b"the worker is broken".to_vec(),
                ..Default::default()
            });
        }
        drop(state);
        let directory = scratch.path().join(&command.working_directory);
        command
            .output_paths
            .iter()
            .try_for_each(|path| fs::create_dir_all(directory.join(path).parent().unwrap()))?;
        let variables = command
            .environment_variables
            .iter()
            .map(|variable| (&variable.name, &variable.value));
        let ran = std::process::Command::new(&command.arguments[0])
            .args(&command.arguments[1..])
            .env_clear()
            .envs(variables)
            .current_dir(&directory)
            .output()?;
        let mut state = self.state();
        let mut keep = |bytes: Vec<u8>| {
            let digest = Digest::of(&bytes);
            state.blobs.insert(digest, bytes);
            Some(digest.to_message())
        };
        let files = command.output_paths.into_iter().filter_map(|path| {
            Some(api::OutputFile {
                digest: keep(fs::read(directory.join(&path)).ok()?),
                path,
                ..Default::default()
            })
        });
        let result = api::ActionResult {
            output_files: files.collect(),
            exit_code: ran.status.code().unwrap_or(-1),
            stdout_digest: keep(ran.stdout),
            stderr_raw: ran.stderr,
            ..Default::default()
        };
        Ok(state.present(result))
    }

    fn finished(&self, number: usize) -> Operation {
        let response = any("ExecuteResponse", &self.state().operations[number]);
        Operation {
            name: number.to_string(),
            metadata: None,
            done: true,
            result: Some(operation::Result::Response(response)),
        }
    }
}

#[tonic::async_trait]
impl api::execution_server::Execution for Service {
    type ExecuteStream = Stream<Operation>;
    type WaitExecutionStream = Stream<Operation>;

    async fn execute(&self, request: Request<api::ExecuteRequest>) -> Answer<Stream<Operation>> {
        self.admit(
            "Execute",
            request.metadata(),
            Some(&request.get_ref().instance_name),
        )
        .await?;
        let queued = |number: usize| {
            let about = api::ExecuteOperationMetadata {
                stage: api::execution_stage::Value::Queued as i32,
                ..Default::default()
            };
            Ok(Operation {
                name: number.to_string(),
                metadata: Some(any("ExecuteOperationMetadata", &about)),
                ..Default::default()
            })
        };
        let fault = self.state().fault.clone();
        if fault == Fault::HasNoWorker {
            return Ok(Response::new(Box::pin(
                tokio_stream::once(queued(0)).chain(tokio_stream::pending()),
            )));
        }
        let service = self.clone();
        let result = tokio::task::spawn_blocking(move || {
            service.run(request.get_ref().action_digest.as_ref())
        })
        .await
        .unwrap();
        let mut state = self.state();
        let number = state.operations.len();
        state.operations.push(api::ExecuteResponse {
            status: inner_status(&result),
            result: result.ok(),
            ..Default::default()
        });
        drop(state);
        let end = (fault != Fault::BreaksStreams).then(|| Ok(self.finished(number)));
        Ok(Response::new(Box::pin(tokio_stream::iter(
            [queued(number)].into_iter().chain(end),
        ))))
    }

    async fn wait_execution(
        &self,
        request: Request<api::WaitExecutionRequest>,
    ) -> Answer<Stream<Operation>> {
        self.admit("WaitExecution", request.metadata(), None)
            .await?;
        Ok(Response::new(Box::pin(tokio_stream::once(Ok(
            self.finished(request.get_ref().name.parse().unwrap())
        )))))
    }
}
