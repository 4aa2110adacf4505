//! Reads and evaluates MPC's workspace, project and feature files. Knows no template.
//!
//! An [`Installation`] turns a command line into [`Options`]. A [`Session`] joins those with a
//! virtual tree and a [`Target`], and reads [`Workspace`]s of evaluated [`Project`]s.
//!
//! MPC's values are text, and its paths are relative to the project's directory. They stay so
//! here; [`Project::locate`] says where one leads.

mod configuration;
mod features;
mod files;
mod glob;
mod helper;
mod installation;
mod keywords;
mod language;
mod options;
mod project;
mod relative;
mod relative_file;
mod session;
mod syntax;
mod target;
pub mod text;
mod workspace;

pub use features::Features;
pub use installation::{Edition, Installation};
pub use language::Language;
pub use options::{Options, TemplateInputs};
pub use project::{
    Ancestor, Component, CustomStep, Edit, Group, Invocation, Project, Skipped, Value, Verbatim,
};
pub use session::{Session, Setup};
pub use syntax::{Assignment, Operator};
pub use target::{Commands, Target};
pub use workspace::Workspace;
