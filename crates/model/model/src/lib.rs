//! Workspaces and projects, whatever language they were written in.
//!
//! Readers build a [`Workspace`], which says what the user wrote for all configurations. Every value that a user
//! wrote keeps its place.

mod advice;
mod binaries;
mod command;
mod configuration;
mod fact;
mod file;
mod flavor;
pub mod ide_macros;
mod layout;
mod probe;
mod project;
mod release;
mod switch;
mod test;
mod workspace;

pub use advice::Advice;
pub use binaries::{Binaries, LibraryVersion, OutputDirectory, OutputName, ReleasedIn};
pub use command::{CustomStep, Event, EventStage, ShellCommand, ShellPart, StepAction};
pub use configuration::{Compiler, Configuration, Scope};
pub use fact::{Fact, FactKind, FactValue, Trial};
pub use file::{FileKind, FileRule, ProjectFile};
pub use flavor::{ARCHITECTURES, Flavor, Triple, cmake_system_name, host_architecture};
pub use layout::Layout;
pub use probe::{
    Answer, Asker, Check, Code, InstalledPackage, Lookup, PackageQuery, Probe, Requirement,
    Visibility,
};
pub use project::{Dependency, DependencyKind, Prebuilt, Project, TargetKind, Variant};
pub use release::{InstallPath, Installation, Release};
pub use switch::{Edit, Origin, Setting, Switch, SwitchList, Value};
pub use test::{Purpose, Test, TestAction, test_title};
pub use workspace::{ProjectId, Workspace, WorkspaceFile};
pub use xcpp_switches::{GeneralKey, Language, Os, Processor, Role, Tool};
