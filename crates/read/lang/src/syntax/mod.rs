//! Parsers for the three kinds of file. They substitute no variable and look at no disk.

pub mod files;
pub mod project;
mod scanner;
pub mod switches;
pub mod workspace;

pub use scanner::{Literal, Scanner, refuse_control_characters};
