//! Workspaces and projects, whatever language they were written in.
//!
//! Readers build a [`Workspace`]; the plan and the writers consume it. Every value that a user
//! wrote keeps its place.

mod binaries;
mod command;
mod configuration;
mod destinations;
mod file;
pub mod ide_macros;
mod layout;
mod precompiled;
mod project;
mod switch;
mod workspace;

pub use binaries::{Binaries, LibraryVersion, OutputName};
pub use command::{CustomStep, Event, EventStage, ShellCommand, ShellPart, StepAction};
pub use configuration::{Compiler, Configuration};
pub use file::{FileKind, FileRule, ProjectFile};
pub use layout::Layout;
pub use project::{Dependency, DependencyKind, GeneralKey, Prebuilt, Project, TargetKind, Variant};
pub use switch::{Edit, Setting, Switch, SwitchList, Value, unknown_switch};
pub use workspace::{ProjectId, Workspace, WorkspaceFile};
pub use xcpp_switches::{Language, Os, Role, Tool};
