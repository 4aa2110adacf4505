//! What a switch is to Visual Studio's property pages.

use crate::SwitchDef;

/// The first version of Visual Studio whose projects are `.vcxproj` files.
const FIRST_VCXPROJ: u8 = 10;

/// The properties that stand for one switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Properties {
    /// A property and the value that the switch gives it.
    pub fixed: Option<(&'static str, &'static str)>,
    /// The property that holds the argument.
    pub argument: Option<&'static str>,
    /// The property that holds what follows a comma in the argument.
    pub after_comma: Option<&'static str>,
}

impl Properties {
    pub(crate) const NONE: Self = Self {
        fixed: None,
        argument: None,
        after_comma: None,
    };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mapping {
    pub vcproj: Properties,
    pub vcxproj: Properties,
    pub librarian_vcproj: Properties,
    pub librarian_vcxproj: Properties,
    /// The first and the last version of Visual Studio that has the properties.
    pub versions: (u8, u8),
}

impl SwitchDef {
    /// The properties in a version of Visual Studio (8 is 2005, 17 is 2022). Without any, the
    /// switch belongs among the additional options.
    pub fn properties(&self, version: u8) -> Option<Properties> {
        self.pick(version, self.properties.vcproj, self.properties.vcxproj)
    }

    /// Like [`properties`](Self::properties), on the librarian's pages.
    pub fn librarian_properties(&self, version: u8) -> Option<Properties> {
        let mapping = &self.properties;
        self.pick(version, mapping.librarian_vcproj, mapping.librarian_vcxproj)
    }

    fn pick(&self, version: u8, vcproj: Properties, vcxproj: Properties) -> Option<Properties> {
        let (first, last) = self.properties.versions;
        let picked = if version < FIRST_VCXPROJ {
            vcproj
        } else {
            vcxproj
        };
        ((first..=last).contains(&version) && picked != Properties::NONE).then_some(picked)
    }
}
