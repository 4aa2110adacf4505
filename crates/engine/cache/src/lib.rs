//! Actions and their results by digest, as the Remote Execution API has them, and a store for them
//! on disk. Knows nothing of steps or of C++.

mod action;
mod blob;
mod eviction;
mod local;
mod store;

pub use action::{Action, Input, Key};
pub use blob::{Blob, Digest, Hashing};
pub use local::LocalStore;
pub use store::{Entry, Error, Output, Store};
