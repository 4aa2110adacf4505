//! Caches and remote execution.
#![cfg(unix)]

mod exactness;
mod faults;
mod local_store;
mod protocol;
mod real_servers;
mod support;
mod two_checkouts;
