//! The virtual tree as compilers see it.
//!
//! A compiler looks beside the including file first, so a list of include directories cannot make
//! `lower/a.cpp` read `upper/a.h`. With several roots, sources are therefore compiled inside one
//! real directory of symbolic links to the winning files, which also receives generated files.

mod headers;
mod sync;
mod view;

pub use sync::Link;
pub use view::{Strategy, View};
