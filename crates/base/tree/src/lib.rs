//! The virtual tree: several directories read as one. Knows nothing of projects.
//!
//! Readers reach the disk only through [`VirtualTree`] and its [`Disk`], which keep a
//! [`ReadRecord`] of everything that was looked at. That record decides when to read again.

mod disk;
mod logical;
mod overlay;
pub mod paths;
mod record;
mod stamp;
mod wildcard;
mod write;

pub use disk::{ARTEFACTS_MARKER, Disk, DiskEntry, EntryKind, MAX_FILE_SIZE};
pub use logical::{Location, LogicalPath};
pub use overlay::{BUILTIN_DEFAULTS, Entry, Root, VirtualTree, is_built_in, name_key};
pub use record::ReadRecord;
pub use stamp::{Stamp, cores, in_parallel};
pub use wildcard::{has_wildcard, wildcard_match};
pub use write::{
    is_executable, point_link, remove_directory, remove_file, remove_file_and_empty_parents,
    set_access, symbolic_link, write_if_changed, write_pieces_if_changed,
};
