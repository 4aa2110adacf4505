//! What MPC files and buildfiles have in common: they define no configurations, and they spell
//! options as the compiler itself does. This crate turns both into the model's terms.

mod variants;
mod words;

pub use variants::standard_variants;
pub use words::{OptionReader, OptionWord};
