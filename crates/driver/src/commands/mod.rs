//! The commands that neither build nor generate, one a file.

pub mod clean;
pub mod describe;
pub mod explain;
mod facts;
pub mod glob;
pub mod graph;
pub mod install;
pub mod jobs;
pub mod observe;
pub mod preprocess;
mod sharing;
