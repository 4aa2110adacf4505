//! Toolchains, and the graph of commands that builds one configuration of a workspace.
//! Knows no input language.

mod check;
mod choice;
mod compile;
mod custom;
mod environment;
mod events;
mod export;
mod gnu_link;
mod link;
mod msvc_link;
mod planner;
mod precompiled;
mod programs;
mod resources;
mod switches;
mod tool_names;
mod toolchain;

pub use choice::{choose_configuration, default_compiler};
pub use programs::SearchPaths;
pub use toolchain::Toolchain;

use camino::Utf8Path;
use xcpp_graph::Graph;
use xcpp_merge::View;
use xcpp_model::{Configuration, Layout, Workspace};
use xcpp_source::Diagnostics;
use xcpp_tree::VirtualTree;

pub struct Request<'a> {
    pub tree: &'a VirtualTree,
    pub workspace: &'a Workspace,
    pub configuration: &'a Configuration,
    pub toolchain: &'a Toolchain,
    pub layout: &'a Layout,
    /// From [`Toolchain::view`]. It must be synchronized before the graph is built.
    pub view: &'a View<'a>,
    pub export: &'a xcpp_export::Options,
    pub translation: &'a Translation,
    /// This program, which steps run to export and to translate.
    pub xcpp: &'a Utf8Path,
}

/// How the sources of translated projects are treated.
pub struct Translation {
    /// The text of the file that tells the translating command its roots, macros and options.
    pub settings: String,
    /// Nothing is compiled or linked.
    pub only: bool,
}

/// Writes nothing. `None` if there were errors.
pub fn plan(request: &Request, diagnostics: &mut Diagnostics) -> Option<Graph> {
    let mut own = Diagnostics::default();
    let graph = planner::Planner::new(request, &mut own).plan();
    let failed = own.has_errors();
    diagnostics.extend(own);
    (!failed).then_some(graph)
}
