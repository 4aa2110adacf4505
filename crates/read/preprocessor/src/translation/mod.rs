//! Turns C and C++ that use the macro language into what a compiler can read.

pub mod encoding;
mod equivalence;
mod lines;

pub use equivalence::token_equivalent;

use crate::lexer::Dialect;
use crate::{Environment, Preprocessor};
use camino::{Utf8Path, Utf8PathBuf};
use encoding::Saved;
use xcpp_source::{Result, SourceFile};
use xcpp_tree::VirtualTree;

pub struct Translation {
    /// Plain C or C++. Its `#line` directives lead back to the files that the user wrote.
    pub contents: Vec<u8>,
    /// The physical files that were imported, directly or not, sorted. The translation depends on
    /// them and includes them, so they need translating too.
    pub imports: Vec<Utf8PathBuf>,
    /// What `@print`, `@println` and `@assertfails` have to say, for standard output.
    pub printed: String,
}

/// Translates the source or header at the physical `path`.
pub fn translate(
    tree: &VirtualTree,
    path: &Utf8Path,
    environment: &Environment,
) -> Result<Translation> {
    translate_bytes(tree, path, tree.disk().read_bytes(path)?, environment)
}

/// Like [`translate`], for a file whose contents are at hand.
pub fn translate_bytes(
    tree: &VirtualTree,
    path: &Utf8Path,
    bytes: Vec<u8>,
    environment: &Environment,
) -> Result<Translation> {
    let saved = Saved::new(bytes);
    let file = SourceFile::new(path.as_str(), saved.text());
    let preprocessor = Preprocessor {
        dialect: Dialect::Source,
        ..Preprocessor::new(tree)
    };
    let expansion = preprocessor.expand(&file, environment)?;
    let mut contents = saved.byte_order_mark().to_vec();
    contents.extend(encoding::encode(&lines::directive(1, &file.name)));
    if expansion.text == file.text {
        contents.extend_from_slice(saved.body());
    } else {
        contents.extend(encoding::encode(&lines::with_directives(
            &expansion, &file,
        )?));
    }
    let mut imports: Vec<_> = (expansion.imports.iter().map(|file| &file.name))
        .map(Utf8PathBuf::from)
        .collect();
    imports.sort();
    imports.dedup();
    Ok(Translation {
        contents,
        imports,
        printed: expansion.printed,
    })
}
