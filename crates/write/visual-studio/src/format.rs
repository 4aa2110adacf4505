//! The releases of Visual Studio.

/// The files of one release of Visual Studio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub(crate) name: &'static str,
    /// Microsoft's own number for the release.
    pub(crate) version: u8,
    /// How the release names itself in a solution.
    pub(crate) product: &'static str,
    pub(crate) toolset: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Dsp,
    Vcproj,
    Vcxproj,
}

const RELEASES: [(&str, u8, &str, &str); 11] = [
    ("vc6", 6, "", ""),
    ("vc8", 8, "2005", ""),
    ("vc9", 9, "2008", ""),
    ("vc10", 10, "2010", "v100"),
    ("vc11", 11, "2012", "v110"),
    ("vc12", 12, "2013", "v120"),
    ("vc14", 14, "14", "v140"),
    ("vs2017", 15, "15", "v141"),
    ("vs2019", 16, "Version 16", "v142"),
    ("vs2022", 17, "Version 17", "v143"),
    ("vs2026", 18, "Version 18", "v145"),
];

impl Format {
    /// From a name such as `vc9` or `vs2022`, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let mut releases = RELEASES.into_iter();
        let (name, version, product, toolset) =
            releases.find(|release| release.0.eq_ignore_ascii_case(name))?;
        Some(Self {
            name,
            version,
            product,
            toolset,
        })
    }

    pub(crate) fn syntax(self) -> Syntax {
        match self.version {
            ..8 => Syntax::Dsp,
            8..10 => Syntax::Vcproj,
            10.. => Syntax::Vcxproj,
        }
    }

    pub(crate) fn project_file(self, project: &str) -> String {
        let extension = match self.syntax() {
            Syntax::Dsp => "dsp",
            Syntax::Vcproj => "vcproj",
            Syntax::Vcxproj => "vcxproj",
        };
        format!("{project}.{extension}")
    }
}
