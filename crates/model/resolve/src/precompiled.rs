//! What `/Yc` and `/Yu` ask for.

use crate::{Argument, Flag, Resolved, SourceKind, Unit};
use camino::Utf8PathBuf;
use xcpp_model::{Language, ProjectFile, Role, SwitchList, Value};
use xcpp_source::Diagnostic;
use xcpp_tree::paths;

/// A header to include.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Header {
    /// An absolute path.
    File(Utf8PathBuf),
    /// A name that the compiler has to find on its include path.
    Searched(String),
}

/// The precompiled header of a group of sources.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Precompiled {
    /// As the sources name it.
    pub name: String,
    pub header: Header,
    /// MSVC skips the source's own `#include`. Any other compiler would then define everything
    /// in such a header twice.
    pub lacks_guard: bool,
    /// The forced includes, which have to be precompiled with it because it must come first.
    pub forced: Vec<Header>,
    /// Whether the group has `/Yc`.
    pub is_created_here: bool,
}

/// The header that a source with these switches creates or uses. A bare `/Yc` means the one that
/// the project uses.
pub(crate) fn header_name(switches: &SwitchList, project_wide: &SwitchList) -> Option<String> {
    let named = |list: &SwitchList| {
        let value = (list.value_of(Role::CreatePch)).or_else(|| list.value_of(Role::UsePch));
        Some(value.and_then(Value::text)?.replace('\\', "/"))
    };
    let takes_part = switches.has(Role::CreatePch) || switches.has(Role::UsePch);
    takes_part.then(|| named(switches).or_else(|| named(project_wide)))?
}

impl Resolved<'_> {
    /// For the sources that are like `user`. If the header is precompiled for another language,
    /// `/Yu` is taken out of their `flags`.
    pub(crate) fn precompiled(
        &self,
        unit: &Unit,
        (user, kind): (&ProjectFile, SourceKind),
        switches: &SwitchList,
        flags: &mut Vec<Flag>,
    ) -> Option<Precompiled> {
        let name = header_name(switches, &unit.variant.compiler)?;
        let is_created_here = switches.has(Role::CreatePch);
        let creator = if is_created_here {
            Some((user, kind.language()))
        } else {
            creator_of(unit, &name)
        };
        let (source, language) = creator.unwrap_or((user, Language::Cxx));
        if kind != SourceKind::Code(language) {
            flags.retain(|flag| flag.role() != Role::UsePch || creator.is_none());
            return None;
        }
        let found = self.view.find_header(&name, &source.path, flags);
        if found.is_none() && creator.is_none() {
            // Microsoft's compiler may be given one that another project made.
            if !self.dialect.is_msvc_style() {
                let message =
                    format!("no source has `/Yc` for `{name}`, and it is not in the tree");
                let mut warning = Diagnostic::warning(message).note("it is not precompiled");
                warning.place = switches
                    .with_role(Role::UsePch)
                    .next()
                    .map(|s| s.place.clone());
                self.warn(unit, warning);
            }
            return None;
        }
        let forced = flags
            .iter()
            .filter(|flag| flag.role() == Role::ForcedInclude);
        let forced = forced
            .filter_map(Flag::argument)
            .map(|argument| match argument {
                Argument::InTree(_, path) => Header::File(path.clone()),
                Argument::Text(name) | Argument::Path(name) if paths::is_absolute(name) => {
                    Header::File(name.into())
                }
                Argument::Text(name) | Argument::Path(name) => {
                    match self.view.find_header(name, &user.path, flags) {
                        Some(path) => Header::File(self.view.file(&path)),
                        None => Header::Searched(name.clone()),
                    }
                }
            });
        Some(Precompiled {
            forced: forced.collect(),
            lacks_guard: found
                .as_ref()
                .is_some_and(|path| self.view.lacks_guard(path)),
            header: found.map_or_else(
                || Header::Searched(name.clone()),
                |path| Header::File(self.view.file(&path)),
            ),
            name,
            is_created_here,
        })
    }
}

/// The source that has `/Yc` for this header, and its language.
fn creator_of<'a>(unit: &Unit<'a>, header: &str) -> Option<(&'a ProjectFile, Language)> {
    let project = unit.project;
    let mut compiled = project
        .files
        .iter()
        .filter(|file| project.compiles(file, unit.index));
    compiled.find_map(|file| {
        let switches = project.switches_for(file, unit.index);
        let creates = switches.has(Role::CreatePch)
            && header_name(&switches, &unit.variant.compiler)? == header;
        Some((file, file.language(&switches).filter(|_| creates)?))
    })
}
