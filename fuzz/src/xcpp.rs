//! Drives the reader of Xcpp projects and workspaces.

use crate::{show_placed, tree_with};
use xcpp_lang::{Settings, discover};
use xcpp_model::{Compiler, Workspace};
use xcpp_source::Diagnostics;
use xcpp_tree::LogicalPath;

pub fn read(path: &str, contents: &[u8]) {
    let tree = tree_with(path, contents);
    let mut settings = Settings::default();
    settings.complete(Compiler::Gcc, "../export".into());
    let mut diagnostics = Diagnostics::default();
    let input = LogicalPath::root().child(path);
    let found = discover(
        &tree,
        &input,
        &settings,
        Compiler::Gcc,
        &|_| None,
        &mut diagnostics,
    );
    let joined =
        found.and_then(|found| diagnostics.keep(found.join(Vec::new(), &|_, _| Vec::new())));
    if let Some(Err(errors)) = joined.map(|loaded| Workspace::new(loaded.name, loaded.projects)) {
        diagnostics.extend(errors);
    }
    diagnostics.distinct().for_each(show_placed);
}
