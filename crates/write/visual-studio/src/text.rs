//! Windows' spelling of paths and command lines.

use crate::outline::Word;
use std::borrow::Cow;
use xcpp_model::{Role, Tool};
use xcpp_source::{Diagnostic, Result};

pub fn backslashed(path: &str) -> String {
    path.replace('/', "\\")
}

/// Refuses a path that cannot exist on Windows.
pub fn check_path(path: &str) -> Result<()> {
    let drive = xcpp_tree::paths::is_absolute(path) && !path.starts_with('/');
    let rest = if drive { &path[2..] } else { path };
    match rest
        .chars()
        .find(|&c| c.is_control() || "<>:\"|?*\\".contains(c))
    {
        None => Ok(()),
        Some(c) => Err(Diagnostic::error(format!(
            "Visual Studio cannot name `{}`: Windows allows no {c:?} in a file name",
            path.escape_debug()
        ))),
    }
}

/// One argument of a Windows program, in quotes whether it needs them or not.
pub fn quoted(argument: &str) -> String {
    match xcpp_quote::windows(argument) {
        Cow::Borrowed(plain) => format!("\"{plain}\""),
        Cow::Owned(quoted) => quoted,
    }
}

/// A macro is quoted too, because its value may hold a space.
pub fn quoted_if_needed(argument: &str) -> Cow<'_, str> {
    if argument.contains([' ', '\t', '"']) || argument.contains("$(") {
        quoted(argument).into()
    } else {
        argument.into()
    }
}

/// A path in a batch file, where quotes protect everything but `%`.
pub fn batch_path(path: &str) -> String {
    format!("\"{}\"", path.replace('%', "%%"))
}

/// A word as the IDE itself would show it: `/D "NAME"`, `/Fo"Debug/"`, `/STACK:8,4`.
pub fn command_word(word: &Word) -> String {
    let (def, argument) = match word {
        Word::Known(def, Some(argument)) => (def, argument),
        _ => return quoted_if_needed(word.name()).into(),
    };
    // A backslash before the closing quote would escape it.
    let argument = match argument.strip_suffix('\\') {
        Some(directory) if def.role != Role::Define => format!("{directory}/"),
        _ => argument.clone(),
    };
    let stands_apart = def.tool == Tool::ResourceCompiler || ["/D", "/U", "/I"].contains(&def.name);
    let is_text = def.role != Role::Plain || ["/U", "/u"].contains(&def.name);
    let argument = if is_text {
        quoted(&argument).into()
    } else {
        quoted_if_needed(&argument)
    };
    if stands_apart {
        format!("{} {argument}", def.name)
    } else {
        def.msvc_word(Some(&argument))
    }
}
