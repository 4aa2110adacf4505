//! Parsers for the three kinds of file. They substitute no variable and look at no disk.

pub mod facts;
pub mod files;
pub mod generate;
pub mod project;
mod scanner;
pub mod switches;
pub mod tests;
pub mod workspace;

pub use scanner::{Literal, Scanner, refuse_control_characters};
