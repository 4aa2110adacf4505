//! Time limits and retries.

use crate::Server;
use bazel_remote_apis::google::rpc;
use prost::Message;
use std::time::Duration;
use tonic::{Code, Response, Status};
use xcpp_cache::Error;

/// Before the second attempt and the third, unless the server names a time.
const PAUSES: [Duration; 2] = [Duration::from_millis(100), Duration::from_millis(400)];
/// A transfer gets the time limit once more for each of these.
const BYTES_PER_TIMEOUT: u64 = 1 << 20;

/// `google.rpc.RetryInfo`, which the crate of the API lacks.
#[derive(Message)]
struct RetryInfo {
    #[prost(message, optional, tag = "1")]
    retry_delay: Option<bazel_remote_apis::google::protobuf::Duration>,
}

fn named_pause(status: &Status) -> Option<Duration> {
    let details = rpc::Status::decode(status.details()).ok()?.details;
    let info = details
        .iter()
        .find(|any| any.type_url.ends_with("/google.rpc.RetryInfo"))?;
    let delay = RetryInfo::decode(&info.value[..]).ok()?.retry_delay?;
    Duration::from_secs(delay.seconds.try_into().ok()?)
        .checked_add(Duration::from_nanos(delay.nanos.try_into().ok()?))
}

/// A broken connection shows as any of these.
fn may_pass(code: Code) -> bool {
    matches!(
        code,
        Code::Unavailable | Code::Unknown | Code::Internal | Code::Aborted | Code::Cancelled
    )
}

/// The status within an answer, as that of a call.
pub(crate) fn check(status: Option<&rpc::Status>) -> Result<(), Status> {
    match status.filter(|status| status.code != Code::Ok as i32) {
        Some(status) => Err(Status::with_details(
            status.code.into(),
            &status.message,
            status.encode_to_vec().into(),
        )),
        None => Ok(()),
    }
}

pub(crate) fn deepest_cause(error: &dyn std::error::Error) -> String {
    error
        .source()
        .map_or_else(|| error.to_string(), deepest_cause)
}

impl Server {
    /// Waits before attempt number `attempt + 1`. Returns false if there is to be none.
    pub(crate) async fn pause_after(&self, attempt: usize, status: &Status) -> bool {
        let pause = PAUSES
            .get(attempt)
            .and_then(|usual| named_pause(status).or(may_pass(status.code()).then_some(*usual)));
        match pause.filter(|pause| *pause <= self.access.timeout) {
            Some(pause) => tokio::time::sleep(pause).await,
            None => return false,
        }
        true
    }

    /// For work that moves about `size` bytes.
    pub(crate) async fn in_time<T>(
        &self,
        size: u64,
        work: impl Future<Output = Result<T, Status>>,
    ) -> Result<T, Status> {
        let limit = self.access.timeout.saturating_mul(
            (1 + size / BYTES_PER_TIMEOUT)
                .try_into()
                .unwrap_or(u32::MAX),
        );
        let late = |_| {
            Err(Status::deadline_exceeded(format!(
                "no answer within {limit:?}"
            )))
        };
        tokio::time::timeout(limit, work).await.unwrap_or_else(late)
    }

    /// A call that ran out of time is not repeated: that would only double the wait.
    pub(crate) async fn call<T>(
        &self,
        size: u64,
        mut attempt: impl AsyncFnMut() -> Result<Response<T>, Status>,
    ) -> Result<T, Status> {
        let mut number = 0;
        loop {
            match self.in_time(size, attempt()).await {
                Err(status) if self.pause_after(number, &status).await => number += 1,
                result => return result.map(Response::into_inner),
            }
        }
    }

    /// The text of a server, fit to show.
    pub(crate) fn tidy(&self, text: String) -> String {
        let hidden = self
            .access
            .headers
            .iter()
            .fold(text, |text, header| header.hide_in(text));
        hidden
            .chars()
            .map(|c| if c.is_control() { ' ' } else { c })
            .take(300)
            .collect()
    }

    fn describe(&self, status: &Status) -> String {
        self.tidy(match std::error::Error::source(status) {
            Some(cause) => deepest_cause(cause),
            None => format!("{} ({:?})", status.message(), status.code()),
        })
    }

    /// Ends all use of the server.
    pub(crate) fn give_up(&self, reason: String) -> Error {
        self.failure
            .send_modify(|first| _ = first.get_or_insert(reason));
        Error::Unusable(self.failure.borrow().clone().unwrap_or_default())
    }

    pub(crate) fn fail(&self, status: &Status) -> Error {
        self.give_up(self.describe(status))
    }

    /// A server that refuses to take or to run something may still serve what it has.
    pub(crate) fn refusal(&self, status: &Status) -> Error {
        if may_pass(status.code()) || status.code() == Code::DeadlineExceeded {
            self.fail(status)
        } else {
            Error::Unusable(self.describe(status))
        }
    }
}
