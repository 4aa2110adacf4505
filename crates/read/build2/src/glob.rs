//! The paths that one name pattern denotes.

use crate::eval::{Frame, Reader, on_large_stack};
use crate::file_name::split_leaf;
use crate::syntax::parse_value;
use crate::value::{Name, with_final_slash};
use xcpp_model::Compiler;
use xcpp_source::{Result, SourceFile};
use xcpp_tree::{Location, VirtualTree};

/// The paths that `pattern` denotes as the value of a variable in the directory `base`, sorted.
/// They are relative unless the pattern is absolute, and directories end in `/`.
pub fn glob(tree: &VirtualTree, base: &Location, pattern: &str) -> Result<Vec<String>> {
    let expression = parse_value(&SourceFile::new("<pattern>", pattern))?;
    let mut reader = Reader::new(tree, Compiler::Gcc);
    // Only the project's types and extensions matter, so one that cannot be built will do.
    reader.is_lenient = true;
    on_large_stack(|| reader.load_projects_around(base, None))??;
    let names = reader.evaluate(&expression, &Frame::new(base))?.names;
    let paths = names.iter().map(|name| path_of(&reader, base, name));
    let mut paths = paths.collect::<Result<Vec<_>>>()?;
    paths.sort();
    paths.dedup();
    Ok(paths)
}

/// A name that is no file or directory stays as it is written.
fn path_of(reader: &Reader, base: &Location, name: &Name) -> Result<String> {
    let path = name.path();
    let target_type = name.target_type.as_ref();
    let target_type = target_type.map(|name| reader.graph.find_type(base, name));
    Ok(match target_type {
        _ if name.project.is_some() || name.second.is_some() => name.to_string(),
        _ if name.is_directory() => with_final_slash(&path),
        None => path.strip_suffix('.').unwrap_or(&path).to_owned(),
        Some(Some(known)) if known.is_file() => {
            let key = reader.graph.key_of(reader.tree, base, name)?;
            [split_leaf(&path).0, reader.graph.path_of(&key)?.name()].concat()
        }
        Some(_) => name.to_string(),
    })
}
