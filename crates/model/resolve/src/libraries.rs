//! One list of linker switches as link items, in the order written.

use crate::flags::portable_form;
use crate::{Argument, Flag, Resolved, Unit};
use std::sync::Arc;
use xcpp_model::{Language, Os, Role, Setting, Switch, TargetKind, Tool, Value, Variant};
use xcpp_source::{Diagnostic, Result};

/// A library or an object that no project of the workspace stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Library {
    File(Argument),
    /// A name that a GCC-style linker gives its prefix and extension, and searches for.
    Stem(String),
    /// A whole name that the linker searches for.
    FileName(String),
}

/// Which objects of a static library go into the binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objects {
    Used,
    All,
}

/// Something on a linker's command line whose position can matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkItem {
    Library(Library, Objects),
    Flag(Flag),
}

impl Objects {
    /// What stands before a library and after it, in the words of a GCC-style driver. The linker
    /// of macOS takes only a path there.
    pub fn gnu_brackets(self, os: Os) -> (Option<&'static str>, Option<&'static str>) {
        match (self, os) {
            (Self::Used, _) => (None, None),
            (Self::All, Os::MacOs) => (Some("-Wl,-force_load"), None),
            (Self::All, _) => (Some(OPENS_WHOLE), Some(CLOSES_WHOLE)),
        }
    }
}

impl Library {
    /// For a GCC-style driver. `None` for a file, whose path each backend spells.
    pub fn gnu_word(&self) -> Option<String> {
        match self {
            Self::File(_) => None,
            Self::Stem(stem) => Some(format!("-l{stem}")),
            Self::FileName(name) => Some(format!("-l:{name}")),
        }
    }

    /// Whether it is an object, which would define its symbols twice if it were linked twice.
    pub(crate) fn is_object(&self) -> bool {
        let name = match self {
            Self::File(Argument::InTree(_, path)) => path.as_str(),
            Self::File(Argument::Path(name) | Argument::Text(name)) | Self::FileName(name) => name,
            Self::Stem(_) => "",
        };
        has_extension(name, &["o", "obj", "res"])
    }
}

const OPENS_WHOLE: &str = "-Wl,--whole-archive";
const CLOSES_WHOLE: &str = "-Wl,--no-whole-archive";

pub(crate) fn has_extension(name: &str, extensions: &[&str]) -> bool {
    let own = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    extensions
        .iter()
        .any(|extension| own.eq_ignore_ascii_case(extension))
}

/// The linker switches that a project's users need. One that is not linked itself (a static
/// library or a utility) passes on those that say what to link, and any project its public ones.
pub fn passed_on_settings(
    kind: TargetKind,
    variant: &Variant,
) -> impl Iterator<Item = &Arc<Setting>> {
    let is_unlinked = matches!(kind, TargetKind::StaticLibrary | TargetKind::Utility);
    let says_what_to_link = |switch: &Switch| {
        use Role::*;
        let is_known = matches!(
            switch.role(),
            LibraryPath | WholeArchive | DefaultLibrary | RequiredSymbol
        );
        matches!(switch, Switch::Library(_) | Switch::Gnu(_))
            || (is_known && switch.value().is_some())
    };
    let own = variant
        .linker
        .iter()
        .filter(move |s| is_unlinked && says_what_to_link(&s.switch));
    own.chain(variant.public_linker.iter())
}

impl Resolved<'_> {
    /// What the users of a project link, and an error for each setting that is left out of it.
    pub(crate) fn passed_on<'u>(&self, unit: &'u Unit) -> &'u (Vec<LinkItem>, Vec<Diagnostic>) {
        let settings = || passed_on_settings(unit.project.kind, unit.variant);
        unit.passed_on
            .get_or_init(|| self.link_items(unit, settings()))
    }

    pub(crate) fn link_items<'s>(
        &self,
        unit: &Unit,
        settings: impl Iterator<Item = &'s Arc<Setting>>,
    ) -> (Vec<LinkItem>, Vec<Diagnostic>) {
        let (mut items, mut errors) = (Vec::new(), Vec::new());
        for setting in settings {
            errors.extend(self.push_link_items(unit, setting, &mut items).err());
        }
        mark_whole_archives(&mut items);
        (items, errors)
    }

    fn push_link_items(
        &self,
        unit: &Unit,
        setting: &Setting,
        items: &mut Vec<LinkItem>,
    ) -> Result<()> {
        let is_gnu = !self.dialect.is_msvc_style();
        let (library, objects) = match (&setting.switch, setting.switch.role()) {
            (_, Role::Output | Role::ImportLibrary) => return Ok(()),
            // An option that was quoted for the sake of a space or a variable.
            (Switch::Library(Value::Text(text)), _) if text.starts_with('-') => {
                let word = self.expand(unit, text, &setting.place)?;
                items.push(LinkItem::Flag(Flag::native(&word)));
                return Ok(());
            }
            (Switch::Library(name), _) => (self.library(unit, name, setting)?, Objects::Used),
            (Switch::Known(_, Some(name)), Role::WholeArchive) => {
                (self.library(unit, name, setting)?, Objects::All)
            }
            (Switch::Known(_, Some(name)), Role::DefaultLibrary)
                if is_gnu && self.dialect.os == Os::Windows =>
            {
                (self.library(unit, name, setting)?, Objects::Used)
            }
            (Switch::Gnu(words), _) if is_gnu && words[0].starts_with("-l") => {
                let Some(Switch::Library(name)) = portable_form(Tool::Linker, words) else {
                    items.push(LinkItem::Flag(Flag::Native(words.clone())));
                    return Ok(());
                };
                let name = self.expand(unit, &name.to_string(), &setting.place)?;
                let whole_name = name
                    .strip_prefix(':')
                    .map(|name| Library::FileName(name.to_owned()));
                (whole_name.unwrap_or(Library::Stem(name)), Objects::Used)
            }
            _ => {
                let mut flags = Vec::new();
                self.push_flags(unit, (Tool::Linker, Language::Cxx), setting, &mut flags)?;
                items.extend(flags.into_iter().map(LinkItem::Flag));
                return Ok(());
            }
        };
        items.push(LinkItem::Library(library, objects));
        Ok(())
    }

    /// What a name means. `z` and `z.lib` are one library; a path is a file; and a name with the
    /// extension of a library or an object is searched for as it is. Any other dot, as in
    /// `python3.11`, is part of the name.
    fn library(&self, unit: &Unit, written: &Value, setting: &Setting) -> Result<Library> {
        let name = match written {
            Value::Logical(path) => return Ok(Library::File(self.file_in_tree(path, setting)?)),
            Value::Text(text) => self.expand(unit, text, &setting.place)?.replace('\\', "/"),
        };
        let is_whole_name = has_extension(&name, &["lib", "a", "so", "dylib", "o", "obj", "res"])
            || name.contains(".so.");
        let is_msvc_style = self.dialect.is_msvc_style();
        // Microsoft's linker would take a path with no extension for an object.
        let completed = |name: String| {
            if is_msvc_style && !is_whole_name {
                name + ".lib"
            } else {
                name
            }
        };
        Ok(if name.contains('/') {
            Library::File(Argument::Path(completed(name)))
        } else if is_msvc_style || is_whole_name {
            Library::FileName(completed(name))
        } else {
            Library::Stem(name)
        })
    }
}

/// Turns each pair of `--whole-archive` and its end into a mark on the libraries between them,
/// which can then be compared with those of other lists.
fn mark_whole_archives(items: &mut Vec<LinkItem>) {
    let is = |item: &LinkItem, word| matches!(item, LinkItem::Flag(Flag::Native(words)) if *words == [word]);
    while let Some(start) = items.iter().position(|item| is(item, OPENS_WHOLE))
        && let Some(length) = items[start..]
            .iter()
            .position(|item| is(item, CLOSES_WHOLE))
    {
        let inside = &mut items[start + 1..start + length];
        // An option may name an archive in a way that we do not know.
        let may_name_archive = |item: &LinkItem| matches!(item, LinkItem::Flag(Flag::Native(words)) if !crate::search::is_mode(&words[0]));
        if inside.iter().any(may_name_archive) {
            return;
        }
        for item in inside {
            if let LinkItem::Library(_, objects) = item {
                *objects = Objects::All;
            }
        }
        items.remove(start + length);
        items.remove(start);
    }
}
