//! Keeps the merged tree on disk as the virtual tree is: one real directory of symbolic links to
//! the winning files, which also receives generated files.

mod copies;
mod shared_name;
mod sync;

pub use copies::refresh_copies;
pub use sync::{Link, synchronize};

/// Marks a directory as xcpp's, and lists the generated files in it, one a line after a version.
const MARKER: &str = ".xcpp-merged";
/// In version 1, all configurations had one tree, whatever was generated in it.
const MARKER_VERSION: &str = "2";
