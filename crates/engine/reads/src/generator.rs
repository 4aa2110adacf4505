//! What the inputs of a generator include, for one that cannot list that itself.

use crate::mentions;
use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexSet;
use xcpp_tree::{MAX_FILE_SIZE, paths};

/// The sources that `inputs` include, directly or not, from beside them or from `directories`.
///
/// What really lies under `build` is left out. A grammar names generated headers that its generator
/// never opens, and they may well be made from its own output.
pub fn included(
    inputs: &[Utf8PathBuf],
    directories: &[Utf8PathBuf],
    build: &Utf8Path,
) -> Vec<Utf8PathBuf> {
    let real = |path: &Utf8Path| path.canonicalize_utf8().ok();
    let build = real(build).unwrap_or_else(|| build.to_owned());
    let mut seen = IndexSet::<_>::from_iter(inputs.iter().flat_map(|input| real(input)));
    let (mut pending, mut found) = (inputs.to_vec(), Vec::new());
    while let Some(file) = pending.pop() {
        let is_readable = file
            .metadata()
            .is_ok_and(|found| found.is_file() && found.len() <= MAX_FILE_SIZE);
        let text = is_readable
            .then(|| std::fs::read(&file).ok())
            .flatten()
            .unwrap_or_default();
        for name in mentions::included_files(&text) {
            let searched = file
                .parent()
                .into_iter()
                .chain(directories.iter().map(Utf8PathBuf::as_path));
            for path in searched
                .map(|directory| paths::resolve(directory, &name))
                .filter(|path| path.is_file())
            {
                if real(&path).is_some_and(|real| !real.starts_with(&build) && seen.insert(real)) {
                    pending.push(path.clone());
                    found.push(path);
                }
            }
        }
    }
    found
}
