//! Configurations, and the compilers that build them.

use std::fmt;
use xcpp_switches::Os;

/// A name and a platform, such as `Debug|Linux`. Both are safe as one segment of a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub name: String,
    pub platform: String,
}

impl Configuration {
    pub fn new(name: &str, platform: &str) -> Self {
        Self {
            name: name.to_owned(),
            platform: platform.to_owned(),
        }
    }

    /// Debug and Release on each built-in platform, for languages that have no configurations.
    pub fn standard() -> Vec<Self> {
        let on = |platform| ["Debug", "Release"].map(|name| Self::new(name, platform));
        ["Linux", "macOS", "x64", "Win32"].map(on).concat()
    }

    /// The system that the platform's name stands for. `None` for a name of the user's own,
    /// which any compiler may build.
    pub fn os(&self) -> Option<Os> {
        let platform = self.platform.to_ascii_lowercase();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|p| platform.starts_with(p));
        if starts(&["linux"]) {
            Some(Os::Linux)
        } else if starts(&["macos", "darwin"]) {
            Some(Os::MacOs)
        } else if starts(&["win", "pocket pc", "smartphone"])
            || ["x64", "x86", "arm", "arm64", "arm64ec", "itanium"].contains(&platform.as_str())
        {
            Some(Os::Windows)
        } else {
            None
        }
    }

    /// Whether its binaries can be for this system.
    pub fn suits(&self, os: Os) -> bool {
        self.os().is_none_or(|own| own == os)
    }

    /// `platform/name`, the subdirectory for objects and for binaries.
    pub fn directory(&self) -> String {
        format!("{}/{}", self.platform, self.name)
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}|{}", self.name, self.platform)
    }
}

/// What `--compiler` and the `compiler` setting name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compiler {
    Gcc,
    Clang,
    MinGw,
    WineGcc,
    ClangCl,
    /// Whichever Microsoft compiler is installed.
    Msvc,
    /// A release of Visual C++, by the name of its project format: `vc9`, `vs2022`.
    VisualStudio(&'static str),
}

impl Compiler {
    pub const ALL: [Self; 17] = [
        Self::Gcc,
        Self::Clang,
        Self::MinGw,
        Self::WineGcc,
        Self::ClangCl,
        Self::Msvc,
        Self::VisualStudio("vc6"),
        Self::VisualStudio("vc8"),
        Self::VisualStudio("vc9"),
        Self::VisualStudio("vc10"),
        Self::VisualStudio("vc11"),
        Self::VisualStudio("vc12"),
        Self::VisualStudio("vc14"),
        Self::VisualStudio("vs2017"),
        Self::VisualStudio("vs2019"),
        Self::VisualStudio("vs2022"),
        Self::VisualStudio("vs2026"),
    ];

    /// Ignores letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let mut all = Self::ALL.into_iter();
        all.find(|compiler| compiler.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gcc => "gcc",
            Self::Clang => "clang",
            Self::MinGw => "mingw",
            Self::WineGcc => "winegcc",
            Self::ClangCl => "clang-cl",
            Self::Msvc => "msvc",
            Self::VisualStudio(name) => name,
        }
    }

    /// Whether a selector that names `other` holds: MinGW is also `gcc`, and everything that takes
    /// Microsoft's switches is also `msvc`.
    pub fn is_also(self, other: Self) -> bool {
        self == other
            || (other == Self::Msvc && self.is_msvc_style())
            || (other == Self::Gcc && matches!(self, Self::MinGw | Self::WineGcc))
    }

    /// The system that its binaries run on.
    pub fn target_os(self) -> Os {
        match self {
            Self::Gcc | Self::Clang | Self::WineGcc if cfg!(target_os = "macos") => Os::MacOs,
            Self::Gcc | Self::Clang | Self::WineGcc if cfg!(unix) => Os::Linux,
            _ => Os::Windows,
        }
    }

    pub fn is_microsoft(self) -> bool {
        matches!(self, Self::Msvc | Self::VisualStudio(_))
    }

    pub fn is_msvc_style(self) -> bool {
        self == Self::ClangCl || self.is_microsoft()
    }
}
