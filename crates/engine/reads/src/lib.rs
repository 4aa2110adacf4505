//! Finds what a tool read besides the files that it was given, and what it looked for in vain.
//! The executor asks after each step, and generated builds ask through `xcpp internal`.

mod assembler;
mod compiler;
pub mod generator;
mod invocation;
pub mod linker;
pub mod mentions;
mod side_effects;
pub mod symbols;
mod tool_parts;

pub use compiler::Scans;
pub use invocation::{Invocation, names_option_file, parent};
pub use side_effects::obstacle_to_sharing;
pub use tool_parts::{Ask, Driver, ToolParts, own_libraries};

/// Paths as a command spells them.
#[derive(Default)]
pub struct Reads {
    /// These existed when the tool ran.
    pub files: Vec<String>,
    /// These may or may not exist, and it matters which.
    pub looked_for: Vec<String>,
}

/// Runs a program with its arguments, and tells whether it succeeded.
pub type Run<'a> = &'a mut dyn FnMut(&[String]) -> bool;
