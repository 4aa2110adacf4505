//! Writes MPC's project and workspace files.
//!
//! Project files come from the `.mpd` templates and `.mpt` inputs of the user's installation. Each
//! template is compiled once, and projects are rendered in parallel. Workspace files have no
//! templates, and are written by the modules under `workspace`.

mod generator;
mod inputs;
mod install;
mod library;
mod pattern;
mod project_type;
mod releases;
mod render;
mod summary;
mod symbol;
mod template;
mod workspace;

pub use generator::{Generator, Tally};
pub use project_type::ProjectType;
