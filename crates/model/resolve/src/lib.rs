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
mod usage;
mod view;

pub use commands::{Action, Event, Script, ScriptPart, Step, Wait};
pub use destinations::Alias;
pub use flags::{Argument, Flag};
pub use libraries::{Library, LinkItem, Objects, passed_on_settings};
pub use link::{Archive, Link};
pub use link_needs::settings_that_reach_links;
pub use precompiled::{Header, Precompiled};
pub use resolved::{Releases, Resolved, Unit};
pub use sources::{Compilation, Group, Source, SourceKind};
pub use usage::Usage;
pub use view::{Strategy, View};
