//! Spells one resolved configuration as a graph of commands. Knows no input language.

mod check;
mod compile;
mod custom;
mod events;
mod export;
mod link;
mod planner;
mod portable;
mod precompiled;
mod resources;
mod tests;
mod windows;

use camino::Utf8Path;
use xcpp_graph::Graph;
use xcpp_resolve::Resolved;
use xcpp_source::Diagnostics;
use xcpp_toolchains::Toolchain;

/// All that a plan is made from.
pub struct Request<'a> {
    /// For the dialect of `toolchain`. Its view must be synchronized before the graph is built.
    pub resolved: &'a Resolved<'a>,
    pub toolchain: &'a Toolchain,
    pub goal: Goal,
    /// Whether results are to be shared between checkouts. The view must then be a merged one.
    pub is_portable: bool,
    pub export: &'a xcpp_export::Options,
    /// The text of the file that tells the translating command its roots, macros and options.
    pub translation_settings: &'a str,
    /// The text of the file that tells a build of its own how to make a program for this machine.
    pub host_tool_settings: &'a str,
    /// This program, which steps run to export and to translate.
    pub xcpp: &'a Utf8Path,
}

/// What the graph makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Everything,
    /// Nothing is compiled or linked.
    Translations,
}

/// Writes nothing. `None` if there were errors.
pub fn plan(request: &Request, diagnostics: &mut Diagnostics) -> Option<Graph> {
    let mut own = Diagnostics::default();
    let graph = planner::Planner::new(request, &mut own).plan();
    let failed = own.has_errors();
    diagnostics.extend(own);
    diagnostics.extend(request.resolved.take_warnings());
    (!failed).then_some(graph)
}
