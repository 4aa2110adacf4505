//! What each command does, without its arguments and without a terminal.
//!
//! A [`Selection`] says what to read. A [`Session`] finds the virtual tree and the input from it,
//! and loads the workspace. [`stored_plan`] turns that into a graph for a direct build, and
//! [`generate`] into files for other tools.

mod aliases;
mod artefacts;
pub mod commands;
mod console;
mod flavor;
pub mod generate;
pub mod host_tool;
pub mod input;
mod ledger;
mod opening;
mod planning;
mod readers;
mod selection;
mod session;
mod sharing;
mod stored;
pub mod stored_plan;
pub mod testing;
pub mod threads;
mod translation;

pub use console::{Console, Outcome};
pub use readers::InputKind;
pub use selection::{Selection, TreeOptions};
pub use session::Session;
pub use sharing::Means;
