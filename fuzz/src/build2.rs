//! Reading a buildfile.

use crate::{show, tree_with};
use xcpp_build2::Options;
use xcpp_model::Compiler;
use xcpp_source::Diagnostics;
use xcpp_tree::LogicalPath;

/// Reads `text` as the buildfile of `app`, and shows each message.
pub fn read(text: &[u8]) {
    let tree = tree_with("app/buildfile", text);
    let options = Options {
        target: None,
        compiler: Compiler::Gcc,
        overrides: &[],
    };
    let mut diagnostics = Diagnostics::default();
    xcpp_build2::read(
        &tree,
        &[LogicalPath::root().child("app")],
        &options,
        &mut diagnostics,
    );
    diagnostics.distinct().for_each(show);
}
