//! The order of what MPC keeps in Perl's hashes, and so orders anew in each run.
//!
//! xcpp has one order for all of it. The file lists of the language come first, and custom rules
//! follow as they are defined. All else goes by name, after the default list or group.
//! `scripts/mpc/SortedHashes.pm` makes Perl follow that order, so that the two tools can be compared
//! byte for byte.

/// The list of the files in a block without a name, such as `Source_Files { ... }`.
pub(crate) const DEFAULT_LIST: &str = "default";
/// The group of the files that are in no named group.
pub(crate) const DEFAULT_GROUP: &str = "default_group";

/// What the names of lists and groups are sorted by.
pub(super) fn rank(name: &str) -> (bool, &str) {
    (!matches!(name, DEFAULT_LIST | DEFAULT_GROUP), name)
}
