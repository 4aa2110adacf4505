//! A graph of commands with their inputs and outputs: what the plan makes, and what the executor
//! and the Ninja, Make and compilation database writers consume. Knows nothing of C++.

mod command;
pub mod depfile;
mod graph;
mod order;
pub mod show_includes;
mod test;

pub use command::{Command, Program, ResponseFile, ResponseStyle, Word};
pub use graph::{
    Discovery, FileId, Graph, Protected, Rule, RuleId, RuleKind, Shareable, Step, StepId, Target,
    Tool,
};
pub use order::Producers;

pub use test::{ScriptPiece, Test, TestCommand};
