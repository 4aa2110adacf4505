//! A client of the Remote Execution API, version 2. Its methods block, and any number of threads may call them.
//!
//! No call waits for ever, and few are repeated. After the first that fails for good, all others
//! fail at once.

mod address;
mod blobs;
mod calls;
mod execution;
mod results;
mod server;

pub use address::{Address, Header};
pub use execution::Executed;
pub use server::{Access, Server};

use bazel_remote_apis::build::bazel::remote::execution::v2 as api;
