//! Decoded text, places in it, and diagnostics. Knows no language.

mod decode;
mod diagnostic;
mod file;
mod suggest;

pub use decode::{decode, decode_keeping_bytes, restore_bytes};
pub use diagnostic::{Diagnostic, Diagnostics, Note, Result, Severity};
pub use file::{Place, SourceFile};
pub use suggest::{lookalike_hint, nearest};
