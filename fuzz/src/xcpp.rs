//! Drives the reader of Xcpp projects and workspaces.

use crate::{show_placed, tree_with};
use xcpp_lang::{Settings, Surroundings, discover};
use xcpp_model::{
    Answer, Asker, Check, Compiler, FactValue, Lookup, PackageQuery, Probe, Workspace,
};
use xcpp_source::{Diagnostic, Diagnostics, Result};
use xcpp_tree::LogicalPath;

/// Answers without running anything: every other check holds, and no package is installed.
struct NoTools;

impl Probe for NoTools {
    fn missing_compiler(&self, _: Asker) -> Option<Diagnostic> {
        None
    }

    fn check(&self, _: Asker, checks: &[&Check]) -> Result<Vec<Answer>> {
        let answer = |index| Answer {
            value: FactValue::Truth(index % 2 == 0),
            trial: None,
        };
        Ok((0..checks.len()).map(answer).collect())
    }

    fn find_package(&self, _: Asker, _: &PackageQuery) -> Result<Lookup> {
        Ok(Lookup::Missing(Vec::new()))
    }
}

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
        &Surroundings {
            compiler: Compiler::Gcc,
            flavor: None,
            probe: &NoTools,
            choose: &|all| Ok(all.to_vec()),
            foreign_root: &|_| None,
        },
        &mut diagnostics,
    );
    let joined =
        found.and_then(|found| diagnostics.keep(found.join(Vec::new(), &|_, _| Vec::new())));
    if let Some(Err(errors)) = joined.map(|loaded| Workspace::new(loaded.name, loaded.projects)) {
        diagnostics.extend(errors);
    }
    diagnostics.distinct().for_each(show_placed);
}
