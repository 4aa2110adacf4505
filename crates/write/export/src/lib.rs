//! What a build puts in its export folder: public files, project and workspace files for later
//! builds, and pkg-config and CMake packages for other tools.
//!
//! An [`Exporter`] describes that as a [`Manifest`], which can be applied at once or by a step of
//! a generated build. An [`Installer`] puts the same in the directories of a prefix.

mod cmake_package;
mod contents;
mod install;
mod manifest;
mod package;
mod pkg_config;
mod site;
mod xcpp_files;

pub use contents::Exporter;
pub use install::{Installed, Installer, Prefix};
pub use manifest::Manifest;

/// What goes into an export, and how.
#[derive(Clone, Debug)]
pub struct Options {
    pub public_headers: bool,
    pub read_only: bool,
    /// Whether prebuilt projects are exported again.
    pub releases: xcpp_resolve::Releases,
}
