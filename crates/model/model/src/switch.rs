//! Switches, and lists of them that are edited from top to bottom.

use std::fmt;
use std::sync::Arc;
use xcpp_source::Place;
use xcpp_switches::{Argument, Language, Role, SwitchDef, Tool};
use xcpp_tree::{Location, LogicalPath};

/// The argument of a switch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// As the user wrote it. A path is absolute or relative to the build directory.
    Text(String),
    /// A path in the virtual tree.
    Logical(LogicalPath),
}

impl Value {
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Logical(_) => None,
        }
    }
}

impl From<Location> for Value {
    fn from(location: Location) -> Self {
        match location {
            Location::Logical(path) => Self::Logical(path),
            Location::Physical(path) => Self::Text(path.into()),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Logical(path) if path.is_root() => f.write_str("$(VIRTUAL_TREE)"),
            Self::Logical(path) => write!(f, "$(VIRTUAL_TREE)/{path}"),
        }
    }
}

/// One thing that a compiler or a linker is told.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Switch {
    /// A row of the switch table.
    Known(&'static SwitchDef, Option<Value>),
    /// A `/switch` that the table lacks. Only MSVC-style tools get it.
    Msvc(String),
    /// An option for GCC-style tools only, with its separate arguments.
    Gnu(Vec<String>),
    /// A library to link: a name such as `z` or `z.lib`, or a path.
    Library(Value),
}

impl Switch {
    /// The switch of `tool` that has this role, such as [`Role::Include`].
    pub fn with_role(tool: Tool, role: Role, value: impl Into<Value>) -> Self {
        Self::Known(xcpp_switches::with_role(tool, role), Some(value.into()))
    }

    pub fn include(directory: Location) -> Self {
        Self::with_role(Tool::Compiler, Role::Include, directory)
    }

    /// `NAME` or `NAME=value`.
    pub fn define(definition: impl Into<String>) -> Self {
        Self::with_role(Tool::Compiler, Role::Define, Value::Text(definition.into()))
    }

    pub fn role(&self) -> Role {
        match self {
            Self::Known(def, _) => def.role,
            _ => Role::Plain,
        }
    }

    pub fn value(&self) -> Option<&Value> {
        match self {
            Self::Known(_, value) => value.as_ref(),
            Self::Library(value) => Some(value),
            _ => None,
        }
    }

    /// The name of the macro, if this switch defines one.
    pub fn macro_name(&self) -> Option<&str> {
        let definition = self.value().filter(|_| self.role() == Role::Define)?;
        definition.text()?.split('=').next()
    }

    /// Whether adding this switch takes `earlier` out of a list.
    fn replaces(&self, earlier: &Self) -> bool {
        let (Self::Known(new, _), Self::Known(old, _)) = (self, earlier) else {
            return false;
        };
        if new != old {
            return !new.group.is_empty() && new.group == old.group;
        }
        new.argument != Argument::List
            || (new.role == Role::Define && self.macro_name() == earlier.macro_name())
    }

    /// Whether removing this switch takes `earlier` out of a list. A switch without its argument
    /// stands for any argument, and a macro without a value for any value.
    fn removes(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            _ if self == earlier => true,
            (Self::Known(def, None), Self::Known(old, _)) => def == old,
            (Self::Known(def, Some(Value::Text(name))), Self::Known(old, _)) => {
                def == old && earlier.macro_name() == Some(name)
            }
            _ => false,
        }
    }
}

/// Close to how a user writes it; for messages.
impl fmt::Display for Switch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Known(def, None) => f.write_str(def.name),
            Self::Known(def, Some(value)) => {
                f.write_str(&def.msvc_word(Some(&format!("\"{value}\""))))
            }
            Self::Msvc(word) => f.write_str(word),
            Self::Gnu(words) => f.write_str(&words.join(" ")),
            Self::Library(name) => write!(f, "\"{name}\""),
        }
    }
}

/// Who asked for a switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Project,
    /// An installed package, so that it may name this machine's paths.
    Package,
    /// The command line, for a sanitizer or for coverage.
    Flavor,
}

/// A switch, and where it was written. Shared between the lists that hold it.
#[derive(Debug)]
pub struct Setting {
    pub switch: Switch,
    pub place: Place,
    /// Restricts a compiler switch to the sources of one language.
    pub language: Option<Language>,
    pub origin: Origin,
}

impl Setting {
    /// One that a project asks for, for every language.
    pub fn new(switch: Switch, place: &Place) -> Arc<Self> {
        Self::for_language(switch, place, None)
    }

    /// One that a project asks for.
    pub fn for_language(switch: Switch, place: &Place, language: Option<Language>) -> Arc<Self> {
        Arc::new(Self {
            switch,
            place: place.clone(),
            language,
            origin: Origin::Project,
        })
    }

    /// One that comes from elsewhere.
    pub fn with_origin(switch: Switch, place: &Place, origin: Origin) -> Arc<Self> {
        Arc::new(Self {
            switch,
            place: place.clone(),
            language: None,
            origin,
        })
    }

    pub(crate) fn of_package(switch: Switch, place: &Place) -> Arc<Self> {
        Self::with_origin(switch, place, Origin::Package)
    }

    pub fn applies_to(&self, language: Language) -> bool {
        self.language.is_none_or(|only| only == language)
    }
}

#[derive(Clone, Debug)]
pub enum Edit {
    Add(Arc<Setting>),
    Remove(Arc<Setting>),
}

/// The switches of one tool, in order.
#[derive(Clone, Debug, Default)]
pub struct SwitchList {
    settings: Vec<Arc<Setting>>,
    /// Each setting that was taken out, and the one that removed or replaced it.
    dropped: Vec<(Arc<Setting>, Arc<Setting>)>,
}

impl SwitchList {
    /// Appends a switch. It replaces the other members of its group and an earlier value of the
    /// same switch or macro. A repeat is ignored, unless it is a library or a GCC option, whose
    /// order can matter.
    pub fn add(&mut self, setting: Arc<Setting>) {
        let mut replaces_any = false;
        if !matches!(setting.switch, Switch::Gnu(_) | Switch::Library(_)) {
            for old in self.iter().filter(|old| old.language == setting.language) {
                if old.switch == setting.switch {
                    return;
                }
                replaces_any |= setting.switch.replaces(&old.switch);
            }
        }
        if replaces_any {
            self.drop_where(&setting, |old| {
                old.language == setting.language && setting.switch.replaces(&old.switch)
            });
        }
        self.settings.push(setting);
    }

    /// Returns whether there was anything to remove.
    pub fn remove(&mut self, removal: &Arc<Setting>) -> bool {
        self.drop_where(removal, |old| removal.switch.removes(&old.switch))
    }

    /// Returns false for a removal that found nothing.
    pub fn apply(&mut self, edit: &Edit) -> bool {
        match edit {
            Edit::Add(setting) => {
                self.add(setting.clone());
                true
            }
            Edit::Remove(removal) => self.remove(removal),
        }
    }

    fn drop_where(&mut self, cause: &Arc<Setting>, doomed: impl Fn(&Setting) -> bool) -> bool {
        let before = self.dropped.len();
        let taken = self.settings.extract_if(.., |old| doomed(old));
        self.dropped.extend(taken.map(|old| (old, cause.clone())));
        self.dropped.len() > before
    }

    /// Takes out what `keep` rejects, and leaves no record of it.
    pub fn retain(&mut self, keep: impl Fn(&Setting) -> bool) {
        self.settings.retain(|setting| keep(setting));
    }

    /// A package's directory may hold an installed copy of a header of the workspace.
    pub(crate) fn search_packages_last(&mut self) {
        self.settings
            .sort_by_key(|s| s.origin == Origin::Package && s.switch.role() == Role::Include);
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Arc<Setting>> + Clone {
        self.settings.iter()
    }

    pub fn len(&self) -> usize {
        self.settings.len()
    }

    pub fn is_empty(&self) -> bool {
        self.settings.is_empty()
    }

    pub fn with_role(&self, role: Role) -> impl DoubleEndedIterator<Item = &Arc<Setting>> + Clone {
        self.iter().filter(move |s| s.switch.role() == role)
    }

    pub fn has(&self, role: Role) -> bool {
        self.with_role(role).next().is_some()
    }

    /// The argument of the last switch that has this role.
    pub fn value_of(&self, role: Role) -> Option<&Value> {
        self.with_role(role).next_back()?.switch.value()
    }

    /// Each setting that was taken out, with the one that removed or replaced it.
    pub fn dropped(&self) -> &[(Arc<Setting>, Arc<Setting>)] {
        &self.dropped
    }
}
