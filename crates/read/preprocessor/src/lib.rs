//! The Xcpp macro preprocessor: text in, text out, and a map back to what the user wrote.
//! `docs/preprocessor.md` describes the language.

mod cursor;
mod environment;
mod expander;
mod expression;
mod layout;
mod lexer;
mod limits;
mod literal;
mod operator;
mod portable;
mod preprocessor;
mod scope;
mod search;
mod text;
mod translation;
mod value;

pub use environment::Environment;
pub use lexer::source_tokens;
pub use literal::unescape;
pub use preprocessor::{Expansion, Preprocessor};
pub use translation::{Translation, token_equivalent, translate, translate_bytes};
