//! The macro language, through the public interface.

mod bodies;
mod control;
mod expressions;
mod imports;
mod limits;
mod macros;
mod places;
mod properties;
mod scanning;
mod support;
mod translation;
