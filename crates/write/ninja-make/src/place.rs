//! Keeps generated files from building in a copy of their checkout, where they would go on reading
//! the sources of the original.

use camino::Utf8Path;
use xcpp_graph::Graph;
use xcpp_tree::paths;

pub fn refusal(graph: &Graph) -> String {
    format!(
        "these files were generated in {}; run xcpp gen again here",
        graph.directory
    )
}

/// A shell command that succeeds only in the directory that the files were written for.
pub fn test(graph: &Graph) -> String {
    format!("test . -ef {}", xcpp_quote::posix(graph.directory.as_str()))
}

/// Ninja runs no command unless it sees a change. So it is also given each source by its way from
/// the build directory, which in a copy leads to the copy.
pub struct Ways(Vec<(String, String)>);

impl Ways {
    pub fn new(graph: &Graph) -> Self {
        let way_to = |root: &Utf8Path| {
            let way = paths::relative(&graph.directory, root);
            let shares_more_than_the_top =
                root.components().nth(1) == graph.directory.components().nth(1);
            let arrives =
                graph.directory.join(&way).canonicalize().ok() == root.canonicalize().ok();
            (shares_more_than_the_top && arrives).then(|| (format!("{root}/"), format!("{way}/")))
        };
        Self(graph.roots.iter().filter_map(|root| way_to(root)).collect())
    }

    /// The way to a root, and the rest of the path.
    pub fn to<'a>(&'a self, path: &'a str) -> Option<[&'a str; 2]> {
        self.0
            .iter()
            .find_map(|(root, way)| Some([way, path.strip_prefix(root)?]))
    }
}
