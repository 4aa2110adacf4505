//! Input as people really save it, input that is too much, and input that means harm.
#![cfg(unix)]

mod encodings;
mod limits;
mod restraint;
mod slips;
