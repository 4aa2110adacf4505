//! What a switch is to GCC, Clang and windres.

use crate::{GnuTarget, Language, Os, SwitchDef};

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
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Equivalent {
    /// The first that is fit is used. Words are parted by spaces; `{}` is the argument, and
    /// `{first}` its part before any comma.
    pub choices: [Option<(When, &'static str)>; 2],
    /// Whether the linker needs the words of this compiler switch too.
    pub also_links: bool,
}

impl SwitchDef {
    /// The words that a GCC-style driver (or windres) takes; none if it has no equivalent.
    pub fn gnu_words(&self, argument: Option<&str>, target: GnuTarget) -> Vec<String> {
        let mut choices = self.gnu.choices.iter().flatten();
        let Some((_, words)) = choices.find(|(when, _)| when.holds(target)) else {
            return Vec::new();
        };
        let filled = words.split(' ').map(|word| {
            Some(if let Some(start) = word.strip_suffix("{}") {
                [start, argument?].concat()
            } else if let Some(start) = word.strip_suffix("{first}") {
                [start, argument?.split(',').next()?].concat()
            } else {
                word.to_owned()
            })
        });
        filled.collect::<Option<_>>().unwrap_or_default()
    }

    /// For a compiler switch, the words that whatever links its objects needs. MSVC records such
    /// needs in the object; GCC and Clang must be told again.
    pub fn gnu_link_words(&self, target: GnuTarget) -> Vec<String> {
        if self.gnu.also_links {
            self.gnu_words(None, target)
        } else {
            Vec::new()
        }
    }
}

/// `z` and `z.lib` become `-lz`, `libz.a` becomes `-l:libz.a`, and a path stays a path.
pub fn gnu_library_word(name: &str, os: Os) -> String {
    let parts = name.rsplit_once('.');
    let windows_name = parts.filter(|(_, extension)| extension.eq_ignore_ascii_case("lib"));
    let is_file_name = name.ends_with(".a") || name.ends_with(".so") || name.contains(".so.");
    match windows_name {
        _ if name.contains('/') => name.to_owned(),
        // MinGW's own libraries are in lower case, and people write `Shlwapi.lib`.
        Some((stem, _)) if os == Os::Windows && !stem.chars().skip(1).any(char::is_uppercase) => {
            format!("-l{}", stem.to_ascii_lowercase())
        }
        Some((stem, _)) => format!("-l{stem}"),
        None if is_file_name => format!("-l:{name}"),
        None => format!("-l{name}"),
    }
}
