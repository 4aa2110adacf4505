//! Takes the place of this checkout out of paths and commands, and notices where that is not possible.

use camino::Utf8Path;
use std::io::Read;
use xcpp_graph::Graph;
use xcpp_tree::paths;

/// The roots, and the folders that the build writes.
pub fn all(graph: &Graph) -> impl Iterator<Item = &str> {
    graph
        .roots
        .iter()
        .chain(&graph.other_folders)
        .chain([&graph.directory])
        .map(|path| path.as_str())
}

/// A file's path from the build directory, if it has one that holds in every checkout.
pub fn portable(graph: &Graph, path: &str) -> String {
    if !paths::is_absolute(path) {
        return path.to_owned();
    }
    if let Some(rest) = paths::within(&graph.directory, path.into()) {
        return rest.to_owned();
    }
    if graph.is_in_own_folder(path) {
        return paths::relative(&graph.directory, path.into()).into();
    }
    let links = graph.roots.iter().filter_map(|root| {
        Some(format!(
            "{}/{}",
            graph.link_directory.as_ref()?,
            paths::within(root, path.into())?
        ))
    });
    let real = |path: &Utf8Path| path.canonicalize().ok();
    { links }
        .find(|link| {
            real(&graph.directory.join(link))
                .is_some_and(|target| Some(target) == real(path.into()))
        })
        .unwrap_or_else(|| path.to_owned())
}

/// Whether a path still leads into this checkout by its absolute name.
pub fn is_bound(graph: &Graph, path: &str) -> bool {
    all(graph).any(|place| paths::within(place.into(), path.into()).is_some())
}

/// For a description: each folder of the build gets a name that is the same everywhere.
pub fn without_own_folders(graph: &Graph, text: &str) -> String {
    let mut folders = Vec::from_iter(graph.other_folders.iter().chain([&graph.directory]));
    folders.sort_by_key(|folder| std::cmp::Reverse(folder.as_str().len()));
    folders.iter().fold(text.to_owned(), |text, folder| {
        text.replace(
            folder.as_str(),
            &format!("$(BUILD)/{}", paths::relative(&graph.directory, folder)),
        )
    })
}

/// Whether the bytes name this checkout, and so would be wrong in another.
pub fn are_named_in(graph: &Graph, mut reader: impl Read) -> bool {
    const CHUNK: u64 = 1 << 20;
    let overlap = all(graph).map(str::len).max().unwrap_or(0);
    let mut window = Vec::new();
    loop {
        window.drain(..window.len().saturating_sub(overlap));
        let Ok(count) = reader.by_ref().take(CHUNK).read_to_end(&mut window) else {
            return true;
        };
        if all(graph).any(|place| memchr::memmem::find(&window, place.as_bytes()).is_some()) {
            return true;
        } else if (count as u64) < CHUNK {
            return false;
        }
    }
}
