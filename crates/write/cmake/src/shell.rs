//! The text of a shell command.

use crate::cases::Case;
use crate::paths::shell_quoted;
use crate::syntax::Text;
use crate::target::Target;
use camino::Utf8PathBuf;
use xcpp_model::ide_macros::{Piece, pieces};
use xcpp_model::{ShellCommand, ShellPart, TargetKind};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::Location;

impl Target<'_> {
    pub fn script(&self, command: &ShellCommand, case: Case, place: &Place) -> Result<Text> {
        let spell = &self.context.paths;
        let mut script = Text::default();
        for part in &command.parts {
            script = script.then(&match part {
                ShellPart::Script(text) => self.with_macros(text, case, place)?,
                ShellPart::Path(location) => spell.in_script(&self.command_path(location, command)),
                ShellPart::BinaryOf(name) => self
                    .binary_of(name, case)
                    .map_err(|error| error.at(place))?,
            });
        }
        Ok(script)
    }

    /// A command that runs in the virtual tree sees all of it merged.
    fn command_path(&self, location: &Location, command: &ShellCommand) -> Utf8PathBuf {
        let view = self.context.request.view;
        match (
            location.logical(),
            view.has_file(location),
            &command.directory,
        ) {
            (Some(_), true, Some(_)) => view.file(location),
            (Some(path), false, Some(_)) => view.merged_path(path),
            (Some(path), false, None) => view.directories(path).swap_remove(0),
            _ => view.real_file(location),
        }
    }

    /// Only CMake knows where the binary goes.
    fn with_macros(&self, text: &str, case: Case, place: &Place) -> Result<Text> {
        let has_binary = self.project.kind != TargetKind::Utility;
        pieces(text)
            .into_iter()
            .try_fold(Text::default(), |all, piece| {
                Ok(all.then(&match piece {
                    Piece::Text(text) => Text::literal(text),
                    Piece::Macro("TargetPath") if has_binary => self.own_file("TARGET_FILE"),
                    Piece::Macro("TargetDir" | "OutDir") if has_binary => {
                        self.own_file("TARGET_FILE_DIR").then(&Text::code("/"))
                    }
                    Piece::Macro(name) => Text::literal(&self.expand(
                        &format!("$({name})"),
                        case.configuration,
                        place,
                    )?),
                }))
            })
    }

    fn own_file(&self, expression: &str) -> Text {
        Text::code(format!("$<{expression}:{}>", self.name))
    }

    fn binary_of(&self, name: &str, case: Case) -> Result<Text> {
        let crate::Request {
            workspace,
            os,
            layout,
            tree,
            configurations,
            ..
        } = *self.context.request;
        let missing =
            || Diagnostic::error(format!("`{name}` makes no binary in this configuration"));
        let id = workspace.find(name).ok_or_else(missing)?;
        let variant = workspace[id]
            .variant(configurations[case.configuration])
            .ok_or_else(missing)?;
        if workspace[id].prebuilt.is_none() {
            return Ok(shell_quoted(&Text::code(format!(
                "$<TARGET_FILE:{}>",
                self.context.targets.of(id)
            ))));
        }
        // A configuration that the release lacks is refused when it is chosen.
        let released = workspace[id]
            .existing_binaries(variant, os, layout, tree)
            .ok()
            .flatten();
        Ok(released
            .map(|binaries| self.context.paths.in_script(&binaries.file))
            .unwrap_or_default())
    }
}
