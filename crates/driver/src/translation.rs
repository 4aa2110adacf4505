//! Passes C and C++ sources through the macro preprocessor.

use crate::session::Session;
use camino::{Utf8Path, Utf8PathBuf};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::fs;
use xcpp_model::Workspace;
use xcpp_preprocessor::{Environment, Translation, token_equivalent, translate, translate_bytes};
use xcpp_resolve::View;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{LogicalPath, VirtualTree, set_access, write_if_changed};

/// All that a translation depends on besides its files.
#[derive(Serialize, Deserialize)]
pub struct Job {
    roots: Vec<Utf8PathBuf>,
    environment: Environment,
    /// Only here so that another winner for an import translates again.
    imported: Vec<Utf8PathBuf>,
    read_only: bool,
    write_token_equivalent: bool,
    /// For `rebuildAll`, a value that differs on every run.
    forced_at: Option<std::time::SystemTime>,
}

/// The files that translated sources import. They hold directives too, so they need translating
/// even if no project marked `xcpp` lists them.
pub fn imported_files(
    session: &Session,
    workspace: &Workspace,
) -> Result<Vec<(LogicalPath, Utf8PathBuf)>> {
    let tree = &session.tree;
    let imports_of = |source: &&Utf8PathBuf| {
        let bytes = tree.disk().read_bytes(source)?;
        if !xcpp_source::decode(bytes.clone()).contains("@import") {
            return Ok(Vec::new());
        }
        Ok(translate_bytes(tree, source, bytes, session.settings.environment())?.imports)
    };
    let sources: Vec<_> = workspace.translated_files().into_values().collect();
    let imports: Vec<Result<_>> = sources.par_iter().map(imports_of).collect();
    let imports = imports
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten();
    let logical: BTreeSet<_> = imports
        .flat_map(|file| tree.logical_path_of(&file))
        .collect();
    let with_winner = |path: LogicalPath| Some((path.clone(), tree.find_file(&path.into())?));
    Ok(logical.into_iter().flat_map(with_winner).collect())
}

impl Job {
    pub fn new(session: &Session, workspace: &Workspace) -> Self {
        let flags = &session.settings.flags;
        Self {
            roots: session.tree.roots().to_vec(),
            environment: session.settings.environment().clone(),
            imported: workspace
                .imported
                .iter()
                .map(|(_, file)| file.clone())
                .collect(),
            read_only: flags.make_translated_files_read_only,
            write_token_equivalent: flags.write_token_equivalent,
            forced_at: flags.rebuild_all.then(std::time::SystemTime::now),
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a job holds only plain data")
    }

    pub fn load(path: &Utf8Path) -> Result<Self> {
        let parsed = fs::read(path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
        parsed.map_err(|error| Diagnostic::io("read", path, &error))
    }

    pub fn tree(&self) -> VirtualTree {
        VirtualTree::new(self.roots.clone())
    }

    pub fn translate(
        &self,
        tree: &VirtualTree,
        source: &Utf8Path,
        output: &Utf8Path,
    ) -> Result<Translation> {
        let translation = translate(tree, source, &self.environment)?;
        if self.forced_at.is_some() {
            _ = xcpp_tree::remove_file(output);
        }
        let is_equivalent =
            || fs::read(output).is_ok_and(|old| token_equivalent(&old, &translation.contents));
        if self.write_token_equivalent || !is_equivalent() {
            write_if_changed(output, &translation.contents)?;
        }
        set_access(output, self.read_only, false)?;
        Ok(translation)
    }

    /// Translates every file into the merged tree of `view`. Returns what they printed.
    pub fn translate_all(session: &Session, workspace: &Workspace, view: &View) -> Result<String> {
        let job = Self::new(session, workspace);
        let files = Vec::from_iter(workspace.translated_files());
        let one = |(path, source): &(&LogicalPath, &Utf8PathBuf)| {
            Ok(job
                .translate(&session.tree, source, &view.merged_path(path))?
                .printed)
        };
        // Collected first, so that the error reported does not depend on the threads.
        let results: Vec<Result<String>> = files.par_iter().map(one).collect();
        results.into_iter().collect()
    }
}
