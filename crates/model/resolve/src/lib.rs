//! Answers every question about one configuration and one family of tools.
//!
//! The model says what the user wrote. [`Resolved`] says what follows from it: which sources are
//! compiled with which flags, what each link is given, what the users of a library need, and what
//! each command reads and writes. The plan, the writers and the export only spell these answers.
//! None of them parses an option, guesses what the name of a library means, or drops a duplicate.

mod commands;
mod destinations;
mod flags;
mod general;
mod headers;
mod libraries;
mod link;
mod link_needs;
mod precompiled;
mod resolved;
mod search;
mod sources;
mod steps;
mod tests;
mod usage;
mod view;

pub use commands::{Event, Script, ScriptPart, Wait};
pub use destinations::Alias;
pub use flags::{Argument, Flag};
pub use headers::{Include, includes};
pub use libraries::{Library, LinkItem, Objects, passed_on_settings};
pub use link::{Archive, Link, ROOM_TO_INSTALL};
pub use link_needs::settings_that_reach_links;
pub use precompiled::{Header, Precompiled};
pub use resolved::{Releases, Resolved, Unit};
pub use sources::{Compilation, Group, Source, SourceKind};
pub use steps::{Action, HostTool, Step};
pub use tests::{Test, TestCommand};
pub use usage::{Packages, Usage};
pub use view::{Medium, Strategy, View};
