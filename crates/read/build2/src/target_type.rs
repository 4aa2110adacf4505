//! The types of targets, such as `exe` and `cxx`.

use std::sync::{Arc, LazyLock};
use xcpp_model::{FileKind, Language};

/// How a library or an object is going to be linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linkage {
    Program,
    Static,
    Shared,
}

/// What xcpp does with a target. A type that a buildfile defines has the class of its base.
/// Where the linkage is `None`, the type is a group whose user picks the member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Directory,
    /// Stands for its prerequisites.
    Alias,
    Program,
    Library(Option<Linkage>),
    Utility(Option<Linkage>),
    Object(Option<Linkage>),
    File(FileKind),
    Template,
    /// Variables may be set on it, but it cannot be built. Holds the name of the feature.
    Unsupported(&'static str),
}

#[derive(Debug)]
pub struct TargetType {
    pub name: String,
    pub base: Option<Arc<TargetType>>,
    pub class: Class,
    /// Unless the variable `extension` says otherwise.
    pub extension: &'static str,
}

const OTHER: Class = Class::File(FileKind::Other);
const HEADER: Class = Class::File(FileKind::Header);
const MODULE: Class = Class::Unsupported("C++20 modules");

/// Names, base, class, and whether the name is also the default extension. Bases come first.
const BUILT_IN: [(&str, &str, Class, bool); 28] = {
    use {Class::*, Linkage::Program as ForProgram, Linkage::Shared, Linkage::Static};
    [
        ("target", "", Alias, false),
        ("alias fsdir group", "target", Alias, false),
        ("dir", "alias", Directory, false),
        ("file", "target", OTHER, false),
        ("doc buildfile pc pca pcs", "file", OTHER, false),
        ("legal man man1 manifest", "doc", OTHER, false),
        ("testscript json", "file", OTHER, true),
        ("in", "file", Template, true),
        ("exe", "file", Program, false),
        ("lib", "target", Library(None), false),
        ("liba", "file", Library(Some(Static)), false),
        ("libs", "file", Library(Some(Shared)), false),
        ("libul", "target", Utility(None), false),
        ("libue", "file", Utility(Some(ForProgram)), false),
        ("libua", "file", Utility(Some(Static)), false),
        ("libus", "file", Utility(Some(Shared)), false),
        ("obj", "target", Object(None), false),
        ("obje", "file", Object(Some(ForProgram)), false),
        ("obja", "file", Object(Some(Static)), false),
        ("objs", "file", Object(Some(Shared)), false),
        ("cc", "file", OTHER, false),
        ("h hxx ixx txx", "cc", HEADER, true),
        ("c", "cc", File(FileKind::Source(Language::C)), true),
        ("cxx", "cc", File(FileKind::Source(Language::Cxx)), true),
        ("S", "cc", File(FileKind::Assembly), true),
        ("def", "file", File(FileKind::ModuleDefinition), true),
        ("m mm", "cc", Unsupported("Objective-C"), true),
        (
            "mxx bmi bmie bmia bmis hbmi hbmie hbmia hbmis",
            "file",
            MODULE,
            true,
        ),
    ]
};

static TYPES: LazyLock<Vec<Arc<TargetType>>> = LazyLock::new(|| {
    let mut types: Vec<Arc<TargetType>> = Vec::new();
    for (names, base, class, is_extension) in BUILT_IN {
        for name in names.split(' ') {
            let extension = if is_extension { name } else { "" };
            types.push(Arc::new(TargetType {
                name: name.to_owned(),
                base: types.iter().find(|known| known.name == base).cloned(),
                class,
                extension: name
                    .strip_prefix("man")
                    .filter(|n| *n == "1")
                    .unwrap_or(extension),
            }));
        }
    }
    types
});

impl TargetType {
    pub fn all_built_in() -> &'static [Arc<Self>] {
        &TYPES
    }

    /// The first built-in type of a class.
    pub fn of_class(class: Class) -> Arc<Self> {
        let found = TYPES.iter().find(|known| known.class == class);
        found.expect("each class has a built-in type").clone()
    }

    /// This type, then each of its bases.
    pub fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |derived| derived.base.as_deref())
    }

    pub fn is_file(&self) -> bool {
        self.lineage().any(|base| base.name == "file")
    }
}

impl Class {
    /// The class of the member with this linkage, if this is a group.
    pub fn member(self, linkage: Linkage) -> Self {
        match self {
            Self::Library(None) => Self::Library(Some(linkage)),
            Self::Utility(None) => Self::Utility(Some(linkage)),
            Self::Object(None) => Self::Object(Some(linkage)),
            other => other,
        }
    }

    /// The class of the group that this is a member of.
    pub fn group(self) -> Option<Self> {
        match self {
            Self::Library(Some(_)) => Some(Self::Library(None)),
            Self::Utility(Some(Linkage::Static | Linkage::Shared)) => Some(Self::Utility(None)),
            Self::Object(Some(_)) => Some(Self::Object(None)),
            _ => None,
        }
    }

    /// How the objects of a binary of this class are linked.
    pub fn linkage(self) -> Linkage {
        match self {
            Self::Library(Some(linkage))
            | Self::Utility(Some(linkage))
            | Self::Object(Some(linkage)) => linkage,
            _ => Linkage::Program,
        }
    }
}

/// Types are the same if their names are, even when two projects each define one.
impl PartialEq for TargetType {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for TargetType {}

impl std::hash::Hash for TargetType {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
