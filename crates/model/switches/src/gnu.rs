//! What a switch is to GCC, Clang and windres.

use crate::{GnuTarget, Language, Os, Processor, SwitchDef};
use std::borrow::Cow;

/// The command lines that an equivalent is fit for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum When {
    Always,
    C,
    Cxx,
    Linux,
    MacOs,
    Windows,
    NotWindows,
    NotMacOs,
    LinuxGcc,
    WindowsGcc,
    Gcc,
    /// 32 or 64 bits.
    X86,
    NotX86,
    LinuxX86,
    Windows32,
}

impl When {
    fn holds(self, target: GnuTarget) -> bool {
        match self {
            Self::Always => true,
            Self::C => target.language == Language::C,
            Self::Cxx => target.language == Language::Cxx,
            Self::Linux => target.os == Os::Linux,
            Self::MacOs => target.os == Os::MacOs,
            Self::Windows => target.os == Os::Windows,
            Self::NotWindows => target.os != Os::Windows,
            Self::NotMacOs => target.os != Os::MacOs,
            Self::LinuxGcc => target.os == Os::Linux && !target.is_clang,
            Self::WindowsGcc => target.os == Os::Windows && !target.is_clang,
            Self::Gcc => !target.is_clang,
            Self::X86 => matches!(target.processor, Processor::X86 | Processor::X64),
            Self::NotX86 => !Self::X86.holds(target),
            Self::LinuxX86 => target.os == Os::Linux && Self::X86.holds(target),
            Self::Windows32 => target.os == Os::Windows && target.processor == Processor::X86,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Equivalent {
    /// The first that is fit is used. Words are parted by spaces, and the last may end with the
    /// argument: `{}` is all of it, `{first}` its part before any comma, and `{charset}` the
    /// name that iconv has for it.
    pub choices: [Option<(When, &'static str)>; 2],
    pub also_links: bool,
    pub matters: Option<When>,
    pub caution: Option<&'static str>,
}

/// How a GCC-style tool is given one switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Template(&'static str);

impl Template {
    /// The argument, if it takes one, goes at the end of the last.
    pub fn words(self) -> impl Iterator<Item = &'static str> {
        self.0.split('{').next().unwrap_or("").split(' ')
    }

    pub fn takes_argument(self) -> bool {
        self.0.ends_with('}')
    }

    /// What it makes of the argument that Microsoft's tool would get.
    pub fn argument(self, written: &str) -> Cow<'_, str> {
        match written.strip_prefix('.') {
            _ if self.0.ends_with("{first}") => written.split(',').next().unwrap_or("").into(),
            Some("65001") if self.0.ends_with("{charset}") => "UTF-8".into(),
            Some(code_page) if self.0.ends_with("{charset}") => format!("CP{code_page}").into(),
            _ => written.into(),
        }
    }
}

impl SwitchDef {
    /// Its equivalent for a GCC-style driver, or for windres.
    pub fn gnu_template(&self, target: GnuTarget) -> Option<Template> {
        let mut choices = self.gnu.choices.iter().flatten();
        let (_, text) = choices.find(|(when, _)| when.holds(target))?;
        Some(Template(text))
    }

    /// Whether the link needs the equivalent of this compiler switch too. MSVC records such
    /// needs in the object; GCC and Clang must be told again.
    pub fn also_reaches_link(&self) -> bool {
        self.gnu.also_links
    }

    /// Whether the program may behave differently if it is left out.
    pub fn matters_for(&self, argument: Option<&str>, target: GnuTarget) -> bool {
        let is_utf_8 = |name: &str| name.eq_ignore_ascii_case("utf-8") || name == ".65001";
        let is_default = self.name.ends_with("-charset:") && argument.is_some_and(is_utf_8);
        self.gnu.matters.is_some_and(|when| when.holds(target)) && !is_default
    }

    /// Why its equivalent is not safe to use, if it is not.
    pub fn gnu_caution(&self) -> Option<&'static str> {
        self.gnu.caution
    }
}
