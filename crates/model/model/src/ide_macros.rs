//! Visual Studio's own `$(Name)` macros, which may stand in switches and events.
//!
//! Readers leave them in the text. A Visual Studio project keeps them for the IDE; any other
//! consumer [`expand`]s them. Every other `$` is the user's text.

use crate::{Binaries, Configuration, Project};
use camino::Utf8Path;
use std::borrow::Cow;
use xcpp_source::{Diagnostic, Place};

const NAMES: &str = "Configuration ConfigurationName Platform PlatformName PlatformTarget \
    PlatformToolset PlatformShortName ProjectName ProjectDir ProjectPath ProjectFileName \
    SolutionName SolutionDir SolutionPath SolutionFileName OutDir IntDir TargetDir TargetPath \
    TargetName TargetFileName TargetExt InputDir InputPath InputName InputFileName InputExt \
    DevEnvDir VCInstallDir VSInstallDir VCToolsInstallDir VCTargetsPath WindowsSdkDir FrameworkDir \
    FrameworkSDKDir NOINHERIT INHERIT CEVER PLATFORMDEFINES ARCHFAM _ARCHFAM_ INSTRUCTIONSET";

/// Starts a logical path in a text.
pub const VIRTUAL_TREE: &str = "$(VIRTUAL_TREE)";

/// Whether Visual Studio gives the name a value.
pub fn is_ide_macro(name: &str) -> bool {
    NAMES.split_whitespace().any(|known| known == name)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Text(&'a str),
    /// The name, without `$(` and `)`.
    Macro(&'a str),
}

/// Splits text into the user's own characters and IDE macros.
pub fn pieces(text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut done = 0;
    for (start, _) in text.match_indices("$(") {
        let rest = &text[start + 2..];
        let length = rest.find(|c: char| !c.is_ascii_alphabetic() && c != '_');
        let (name, after) = rest.split_at(length.unwrap_or(0));
        if after.starts_with(')') && is_ide_macro(name) {
            pieces.extend([Piece::Text(&text[done..start]), Piece::Macro(name)]);
            done = start + name.len() + 3;
        }
    }
    pieces.push(Piece::Text(&text[done..]));
    pieces.retain(|piece| *piece != Piece::Text(""));
    pieces
}

/// What the macros stand for outside Visual Studio. Paths are given as a command that runs in the
/// build directory would see them.
pub struct Values<'a> {
    pub workspace: &'a str,
    pub project: &'a Project,
    pub configuration: &'a Configuration,
    pub binaries: Option<&'a Binaries>,
    pub build_directory: &'a Utf8Path,
}

impl Values<'_> {
    /// Like [`expand`], with an error for the user.
    pub fn expand_at(&self, text: &str, place: &Place) -> Result<String, Diagnostic> {
        expand(text, self).map(String::from).map_err(|name| {
            Diagnostic::error(format!("`$({name})` has a value only inside Visual Studio"))
                .at(place)
                .help(format!("give it one with `-D {name}=...`"))
        })
    }

    /// `None` for a macro that has a value only inside the IDE.
    pub fn get(&self, name: &str) -> Option<String> {
        let target = || {
            let file = &self.binaries?.file;
            Some(xcpp_tree::paths::relative(self.build_directory, file))
        };
        Some(match name {
            "Configuration" | "ConfigurationName" => self.configuration.name.clone(),
            "Platform" | "PlatformName" => self.configuration.platform.clone(),
            "ProjectName" => self.project.name.clone(),
            "SolutionName" => self.workspace.to_owned(),
            "ProjectDir" | "SolutionDir" => "./".to_owned(),
            "IntDir" => format!("{}/", self.project.object_directory(self.configuration)),
            "OutDir" | "TargetDir" => format!("{}/", Utf8Path::new(".").join(target()?).parent()?),
            "TargetPath" => Utf8Path::new(".").join(target()?).into(),
            "TargetFileName" => target()?.file_name()?.to_owned(),
            "TargetName" => target()?.file_stem()?.to_owned(),
            "TargetExt" => (target()?.extension()).map_or(String::new(), |end| format!(".{end}")),
            _ => return None,
        })
    }
}

/// Replaces each macro by its value. The error is the name of a macro that has none.
pub fn expand<'t>(text: &'t str, values: &Values) -> Result<Cow<'t, str>, &'t str> {
    if !text.contains("$(") {
        return Ok(text.into());
    }
    let expanded = pieces(text).into_iter().map(|piece| match piece {
        Piece::Text(text) => Ok(Cow::from(text)),
        Piece::Macro(name) => values.get(name).map(Cow::from).ok_or(name),
    });
    expanded.collect::<Result<String, _>>().map(Cow::from)
}

#[cfg(test)]
mod tests {
    use super::{Piece::*, pieces};

    #[test]
    fn only_known_names_are_macros() {
        assert_eq!(
            pieces("$(OutDir)a $5 $(pwd) $($(IntDir)"),
            [Macro("OutDir"), Text("a $5 $(pwd) $("), Macro("IntDir")]
        );
    }
}
