//! Has a worker run an action.

use crate::api::execution_client::ExecutionClient;
use crate::calls::check;
use crate::server::Link;
use crate::{Server, api};
use bazel_remote_apis::google::longrunning::{Operation, operation};
use prost::Message;
use tokio::time::Instant;
use tonic::{Code, Status};
use xcpp_cache::{Blob, Entry, Error, Key};

/// How long an action may wait for a worker, and how long it may take in all, in time limits of a call.
const QUEUED_TIMEOUTS: u32 = 6;
const TOTAL_TIMEOUTS: u32 = 60;

/// An action that ran to its end.
pub struct Executed {
    pub exit_code: i32,
    pub entry: Entry,
    /// Whether the server had the result already.
    pub was_cached: bool,
}

/// What is known of one action between the attempts to follow it.
struct Progress {
    started: Instant,
    operation: Option<String>,
    is_queued: bool,
}

impl Server {
    /// `inputs` are the files of the action.
    pub fn execute(&self, key: &Key, inputs: &[Blob]) -> Result<Executed, Error> {
        let answer = self.wait_for(async |link| {
            if !link.executes {
                return Err(Error::Unusable(
                    "it does not offer to run actions".to_owned(),
                ));
            }
            let mut progress = Progress {
                started: Instant::now(),
                operation: None,
                is_queued: false,
            };
            let mut attempt = 0;
            loop {
                self.upload(link, key.messages.iter().chain(&key.tree).chain(inputs))
                    .await?;
                let status = match self.follow(link, key, &mut progress).await {
                    Ok(answer) => return Ok(answer),
                    Err(status) => status,
                };
                // The server has dropped an input, or has forgotten the operation.
                if matches!(status.code(), Code::FailedPrecondition | Code::NotFound) && attempt < 2
                {
                    self.present.forget();
                    progress.operation = None;
                } else if !self.pause_after(attempt, &status).await {
                    return Err(self.refusal(&status));
                }
                attempt += 1;
            }
        })?;
        let result = answer.result.ok_or(Error::Damaged)?;
        Ok(Executed {
            exit_code: result.exit_code,
            entry: self.entry_of(result)?,
            was_cached: answer.cached_result,
        })
    }

    /// Starts the action, or joins it again after a broken connection.
    async fn follow(
        &self,
        link: &Link,
        key: &Key,
        progress: &mut Progress,
    ) -> Result<api::ExecuteResponse, Status> {
        let mut client = ExecutionClient::new(link.channel.clone());
        let name = progress.operation.clone();
        let open = async {
            match name {
                Some(name) => {
                    client
                        .wait_execution(self.request(api::WaitExecutionRequest { name }))
                        .await
                }
                None => {
                    let request = api::ExecuteRequest {
                        instance_name: self.access.instance.clone(),
                        action_digest: Some(key.digest.to_message()),
                        ..Default::default()
                    };
                    client.execute(self.request(request)).await
                }
            }
        };
        let mut stream = self.patiently(link, progress, open).await?.into_inner();
        while let Some(Operation {
            name,
            metadata,
            done,
            result,
        }) = self.patiently(link, progress, stream.message()).await?
        {
            let about =
                metadata.and_then(|any| api::ExecuteOperationMetadata::decode(&any.value[..]).ok());
            progress.is_queued =
                about.is_some_and(|about| about.stage() == api::execution_stage::Value::Queued);
            progress.operation = (!done && !name.is_empty()).then_some(name);
            match result.filter(|_| done) {
                Some(operation::Result::Response(any)) => {
                    let answer = api::ExecuteResponse::decode(&any.value[..])
                        .map_err(|error| Status::data_loss(error.to_string()))?;
                    return check(answer.status.as_ref()).map(|()| answer);
                }
                Some(operation::Result::Error(status)) => check(Some(&status))?,
                None => {}
            }
        }
        Err(Status::unavailable("it stopped reporting on an action"))
    }

    /// A long compile and a dead server are both silent, so the server is asked for a sign of life.
    async fn patiently<T>(
        &self,
        link: &Link,
        progress: &Progress,
        work: impl Future<Output = Result<T, Status>>,
    ) -> Result<T, Status> {
        let (timeout, mut work) = (self.access.timeout, std::pin::pin!(work));
        let (count, what) = if progress.is_queued {
            (QUEUED_TIMEOUTS, "no worker took an action")
        } else {
            (TOTAL_TIMEOUTS, "an action did not end")
        };
        let limit = timeout.saturating_mul(count);
        while progress.started.elapsed() < limit {
            if let Ok(result) = tokio::time::timeout(timeout, &mut work).await {
                return result;
            }
            self.capabilities(&link.channel)
                .await
                .map_err(|error| Status::deadline_exceeded(error.to_string()))?;
        }
        Err(Status::deadline_exceeded(format!(
            "{what} within {limit:?}"
        )))
    }
}
