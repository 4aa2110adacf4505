//! Finds compilers and their tools, and says which command lines they take.

mod choice;
mod dialect;
mod environment;
mod prefix_maps;
mod programs;
mod tool_names;
mod toolchain;

pub use choice::{
    buildable, can_build, compiler_for_target, default_compiler, matching_configurations,
    with_fitting_driver,
};
pub use dialect::{Dialect, Family};
pub use prefix_maps::PrefixMaps;
pub use programs::{Executable, Finder, SearchPaths};
pub use toolchain::Toolchain;
