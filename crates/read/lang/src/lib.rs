//! Reads Xcpp project, workspace and configuration files into the model.
//!
//! Each file is preprocessed, parsed (`syntax`), and only then evaluated, so that the defaults
//! that most projects share are parsed once.

mod definitions;
mod implied_root;
mod lints;
mod loader;
mod project;
mod settings;
mod syntax;
pub mod template;
mod variables;

pub use implied_root::implied_root;
pub use loader::{Chooser, Discovered, Loaded, Reference, Surroundings, discover};
pub use settings::{Flags, Mode, Settings};
pub use syntax::Literal;
