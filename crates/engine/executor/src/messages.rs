//! Tidies the paths that commands report.

use xcpp_graph::Graph;
use xcpp_tree::paths;

/// Replaces each path into the directory of links by the real file, so that an editor opens that.
pub fn with_real_paths(graph: &Graph, output: String) -> String {
    let Some(directory) = &graph.link_directory else {
        return output;
    };
    // A linker takes its paths from debug information.
    let output = graph
        .debug_directory()
        .map(|name| {
            output
                .replace(&format!("{}/{directory}", graph.directory), directory)
                .replace(&name, directory)
        })
        .unwrap_or(output);
    let prefix = format!("{directory}/");
    let mut result = String::new();
    let mut done = 0;
    for (start, _) in output.match_indices(&prefix) {
        let before = output[..start].trim_end_matches("./");
        // A colour escape ends with `m` or `K`.
        let after_colour = before.rsplit_once('\x1b').is_some_and(|(_, code)| {
            code.ends_with(['m', 'K']) && code.bytes().filter(u8::is_ascii_alphabetic).count() == 1
        });
        let in_other_path = before.ends_with(|c: char| c.is_alphanumeric() || "/_-.".contains(c));
        if before.len() < done || (in_other_path && !after_colour) {
            continue;
        }
        let line = output[start..].lines().next().unwrap_or("");
        let ends = line.match_indices([':', '(', ',', ' ', '\'', '"', '\x1b']);
        let mut ends = ends.map(|(at, _)| at).take(32).chain([line.len()]);
        let found = ends.find_map(|end| {
            let path = paths::resolve(&graph.directory, &line[..end]);
            path.is_file().then(|| {
                (
                    end,
                    original(graph, path, &line[prefix.len().min(end)..end]),
                )
            })
        });
        if let Some((end, real)) = found {
            result.extend([&output[done..before.len()], real.as_str()]);
            done = start + end;
        }
    }
    result + &output[done..]
}

/// The file that a link leads to, or that a copy was made from.
fn original(graph: &Graph, path: camino::Utf8PathBuf, logical: &str) -> camino::Utf8PathBuf {
    let copied = || {
        graph
            .roots
            .iter()
            .map(|root| paths::resolve(root, logical))
            .find(|real| graph.has_copies && real.is_file())
    };
    path.read_link_utf8().ok().or_else(copied).unwrap_or(path)
}
