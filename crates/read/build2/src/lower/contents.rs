//! Sorts the prerequisites of a unit into what it compiles, lists and links.

use super::Lowering;
use super::goals::Inclusion;
use crate::graph::{Operation, Prerequisite, TargetKey};
use crate::syntax::unsupported;
use crate::target_type::{Class, Linkage};
use indexmap::IndexSet;
use xcpp_model::{DependencyKind, FileKind};
use xcpp_source::{Diagnostic, Place, Result};

pub struct Contents {
    /// Where the unit was declared.
    pub place: Place,
    pub has_code: bool,
    pub files: Vec<ListedFile>,
    pub links: Vec<Link>,
    /// Libraries of projects whose source was not found.
    pub imports: Vec<Prerequisite>,
    /// The unit, then the objects and utility libraries whose files it holds as its own.
    pub parts: IndexSet<TargetKey>,
}

pub struct ListedFile {
    pub key: TargetKey,
    pub place: Place,
    pub compilation: Option<Compilation>,
}

/// The targets on which a source's options are looked up.
pub struct Compilation {
    pub object: TargetKey,
    /// `None` if the object was declared by the user, and so takes no options from its binary.
    pub binary: Option<TargetKey>,
}

pub struct Link {
    pub unit: TargetKey,
    pub kind: DependencyKind,
    pub place: Place,
}

fn is_source(class: Class) -> bool {
    matches!(class, Class::File(kind) if kind.tool().is_some())
}

impl Lowering<'_, '_> {
    /// Whether a unit has a source, directly or in its objects and utility libraries.
    pub(super) fn has_code(&self, unit: &TargetKey) -> bool {
        let linkage = self.preferences.for_user(unit.class().linkage());
        let mut parts = IndexSet::from([unit.clone()]);
        let mut next = 0;
        while let Some(part) = parts.get_index(next).cloned() {
            let prerequisites = self.reader.graph.prerequisites(&part);
            for normal in prerequisites.filter(|p| p.is_normal()) {
                match normal.key.class() {
                    Class::Object(_) => return true,
                    class if is_source(class) => return true,
                    class @ Class::Utility(_) => {
                        _ = parts.insert(normal.key.as_class(class.member(linkage)))
                    }
                    _ => {}
                }
            }
            next += 1;
        }
        false
    }

    pub(super) fn contents(&self, unit: &TargetKey, wanted_at: &Place) -> Result<Contents> {
        let mut contents = Contents {
            place: self.declaration(unit, wanted_at)?,
            has_code: self.has_code(unit),
            files: Vec::new(),
            links: Vec::new(),
            imports: Vec::new(),
            parts: IndexSet::from([unit.clone()]),
        };
        let mut next = 0;
        while let Some(part) = contents.parts.get_index(next).cloned() {
            let graph = &self.reader.graph;
            // A rule for programs or objects in general gives way to the compiler's where there are sources.
            let rule = graph
                .rule(&part, Operation::Update)
                .filter(|_| !self.has_code(&part));
            if let Some(making) = graph.recipe(&part, Operation::Update).or(rule) {
                return Err(making.refusal(&part));
            }
            for prerequisite in self.reader.graph.prerequisites(&part) {
                self.add_prerequisite(&mut contents, &part, prerequisite)?;
            }
            next += 1;
        }
        for prerequisite in self.exported_libraries(unit)? {
            self.add_prerequisite(&mut contents, unit, &prerequisite)?;
        }
        if unit.class() == Class::Program && !contents.has_code {
            return Err(self.program_without_code(unit, &contents));
        }
        Ok(contents)
    }

    fn program_without_code(&self, unit: &TargetKey, contents: &Contents) -> Diagnostic {
        let mut prerequisites = self.reader.graph.prerequisites(unit);
        if prerequisites.any(|p| p.key.class() == Class::Template) {
            return unsupported("making a script from an `in{}` template", &contents.place);
        }
        Diagnostic::error(format!("`{unit}` has no source files"))
            .at(&contents.place)
            .help(
                "a pattern such as `cxx{*}` finds only the extension that `cxx{*}: extension` sets",
            )
    }

    fn add_prerequisite(
        &self,
        contents: &mut Contents,
        part: &TargetKey,
        prerequisite: &Prerequisite,
    ) -> Result<()> {
        let Prerequisite { key, place, .. } = prerequisite;
        let inclusion = prerequisite.inclusion()?;
        let linkage = contents.parts[0].class().linkage();
        match key.class() {
            _ if inclusion == Inclusion::Excluded => {}
            Class::Library(_) if prerequisite.project.is_some() => {
                contents.imports.push(prerequisite.clone());
            }
            _ if prerequisite.project.is_some() => {
                let project = prerequisite.project.as_deref().unwrap_or("");
                let message = format!("cannot find the project `{project}` to import from");
                return Err(Diagnostic::error(message).at(place));
            }
            Class::Directory | Class::Alias => {}
            Class::Unsupported(feature) => return Err(unsupported(feature, place)),
            Class::File(_) | Class::Template => contents.files.push(ListedFile {
                key: key.clone(),
                place: place.clone(),
                compilation: (is_source(key.class()) && inclusion == Inclusion::Normal)
                    .then(|| compilation(key, part)),
            }),
            Class::Object(_) if inclusion == Inclusion::AdHoc => {}
            class @ Class::Object(_) => {
                let object = key.as_class(class.member(linkage));
                self.declaration(&object, place)?;
                contents.parts.insert(object);
            }
            _ => self.add_link(contents, prerequisite, inclusion)?,
        }
        Ok(())
    }

    fn add_link(
        &self,
        contents: &mut Contents,
        prerequisite: &Prerequisite,
        inclusion: Inclusion,
    ) -> Result<()> {
        let (user, place) = (contents.parts[0].class(), &prerequisite.place);
        let is_library = matches!(prerequisite.key.class(), Class::Library(_));
        let unit = self.member_for(
            &prerequisite.key,
            if is_library {
                self.linkage_wanted_by(&contents.parts[0])
            } else {
                user.linkage()
            },
        );
        let is_utility = matches!(unit.class(), Class::Utility(_));
        let whole = match prerequisite.variables.get("bin.whole") {
            Some(value) => value.clone(),
            None => self.reader.graph.on_target(&unit, "bin.whole")?,
        };
        let is_whole = if whole.is_null {
            is_utility
        } else {
            whole.to_bool(place)?
        };
        let kind = match unit.class() {
            _ if inclusion == Inclusion::AdHoc => DependencyKind::Order,
            Class::Program => DependencyKind::Order,
            // One archive cannot hold another, so it gets the objects instead.
            Class::Utility(_) if is_archive(user) => {
                self.declaration(&unit, place)?;
                contents.parts.insert(unit);
                return Ok(());
            }
            class if is_whole && is_archive(class) && self.has_code(&unit) => {
                DependencyKind::LinkWhole
            }
            _ => DependencyKind::Link,
        };
        if !contents
            .links
            .iter()
            .any(|link| link.unit == unit && link.kind == kind)
        {
            let place = place.clone();
            contents.links.push(Link { unit, kind, place });
        }
        Ok(())
    }

    /// The targets in `*.export.libs`, which may also hold options.
    fn exported_libraries(&self, unit: &TargetKey) -> Result<Vec<Prerequisite>> {
        let names = self
            .exported(unit, "libs")?
            .into_iter()
            .chain(self.exported(unit, "impl_libs")?);
        let targets = names.filter(|name| name.target_type.is_some()).map(|name| {
            Ok(Prerequisite {
                key: self
                    .reader
                    .graph
                    .key_of(self.reader.tree, &unit.directory, &name)?,
                project: name.project,
                variables: Default::default(),
                place: name.place,
            })
        });
        targets.collect()
    }
}

pub fn is_archive(class: Class) -> bool {
    matches!(
        class,
        Class::Utility(_) | Class::Object(_) | Class::Library(Some(Linkage::Static))
    )
}

fn compilation(source: &TargetKey, part: &TargetKey) -> Compilation {
    if let Class::Object(_) = part.class() {
        return Compilation {
            object: part.clone(),
            binary: None,
        };
    }
    let mut object = source.as_class(Class::Object(Some(part.class().linkage())));
    object.name.extension = None;
    Compilation {
        object,
        binary: Some(part.clone()),
    }
}

impl ListedFile {
    /// A source that is not compiled is only listed.
    pub fn kind(&self) -> FileKind {
        match self.key.class() {
            Class::File(kind) if self.compilation.is_some() || kind.tool().is_none() => kind,
            _ => FileKind::Other,
        }
    }
}
