//! Workspaces and projects, whatever language they were written in.
//!
//! Readers build a [`Workspace`], which says what the user wrote for all configurations. Every value that a user
//! wrote keeps its place.

mod advice;
mod binaries;
mod command;
mod configuration;
mod file;
pub mod ide_macros;
mod layout;
mod project;
mod switch;
mod workspace;

pub use advice::Advice;
pub use binaries::{Binaries, LibraryVersion, OutputDirectory, OutputName};
pub use command::{CustomStep, Event, EventStage, ShellCommand, ShellPart, StepAction};
pub use configuration::{Compiler, Configuration};
pub use file::{FileKind, FileRule, ProjectFile};
pub use layout::Layout;
pub use project::{Dependency, DependencyKind, Prebuilt, Project, TargetKind, Variant};
pub use switch::{Edit, Setting, Switch, SwitchList, Value};
pub use workspace::{ProjectId, Workspace, WorkspaceFile};
pub use xcpp_switches::{GeneralKey, Language, Os, Processor, Role, Tool};
