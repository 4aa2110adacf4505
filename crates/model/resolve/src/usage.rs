//! What someone who builds without xcpp needs in order to use a library.

use crate::passed_on_settings;
use crate::search::Located;
use crate::{Argument, Flag, Library, LinkItem, Objects, Resolved, Unit};
use indexmap::IndexSet;
use std::sync::Arc;
use xcpp_model::{FileKind, Language, ProjectId, Role, Tool, Value};
use xcpp_model::{Origin, Setting};
use xcpp_source::Diagnostic;
use xcpp_tree::LogicalPath;

/// What a library or a utility gives its users, apart from its own binary.
pub struct Usage {
    /// The include directories of the project from which a public header can be named.
    pub header_directories: Vec<LogicalPath>,
    /// Its public compiler switches, each with the one language that it is for, if there is one.
    pub compile: Vec<(Flag, Option<Language>)>,
    /// Linker options whose position does not matter, such as directories.
    pub link_flags: Vec<Flag>,
    /// Its own file, if its users must link every object of that.
    pub linked_whole: Option<Argument>,
    /// What is linked after it.
    pub items: Vec<LinkItem>,
    /// Whether a tool that reorders those items, or drops a repeat, could change the program.
    pub is_order_significant: bool,
    /// The files of the virtual tree that those items lead to.
    pub linked_files: Vec<LogicalPath>,
    /// The libraries and utilities that its users get too.
    pub requires: Vec<ProjectId>,
}

/// How a [`Usage`] gives the installed packages that a library uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packages {
    /// By their switches, for users on this machine.
    AsFlags,
    /// Not at all. They are the variant's requirements, which each user has to find.
    LeftOut,
}

impl Usage {
    /// Whether it gives its users nothing.
    pub fn is_empty(&self) -> bool {
        self.header_directories.is_empty()
            && self.compile.is_empty()
            && self.link_flags.is_empty()
            && self.items.is_empty()
            && self.requires.is_empty()
    }
}

impl Resolved<'_> {
    /// A setting that has no value outside the IDE is left out, with a warning.
    pub fn usage(&self, unit: &Unit, packages: Packages) -> Usage {
        let is_wanted = |setting: &&Arc<Setting>| {
            packages == Packages::AsFlags || setting.origin != Origin::Package
        };
        let requires = self
            .workspace
            .linked(unit.id, self.configuration)
            .filter(|&id| self.unit(id).is_some());
        let mut usage = Usage {
            header_directories: header_directories(unit),
            compile: Vec::new(),
            link_flags: Vec::new(),
            linked_whole: None,
            items: Vec::new(),
            is_order_significant: false,
            linked_files: Vec::new(),
            requires: IndexSet::<_>::from_iter(requires).into_iter().collect(),
        };
        // The directories among the exported switches count as far as they hold headers.
        let exported = unit.variant.exported_compiler.iter();
        let exported = exported.filter(|setting| setting.switch.role() != Role::Include);
        for setting in unit
            .variant
            .public_compiler
            .iter()
            .chain(exported)
            .filter(is_wanted)
        {
            let [c, cxx] = [Language::C, Language::Cxx].map(|language| {
                let mut flags = Vec::new();
                if setting.applies_to(language)
                    && let Err(error) =
                        self.push_flags(unit, (Tool::Compiler, language), setting, &mut flags)
                {
                    self.warn_of_omission(unit, error);
                }
                flags.retain(Flag::is_ordinary);
                flags
            });
            let [for_c, for_cxx] =
                [Language::C, Language::Cxx].map(|language| (c != cxx).then_some(language));
            usage.compile.extend(
                c.into_iter()
                    .filter(|_| for_c.is_some())
                    .map(|flag| (flag, for_c)),
            );
            usage
                .compile
                .extend(cxx.into_iter().map(|flag| (flag, for_cxx)));
        }
        self.add_link_needs(unit, None, &mut usage.link_flags);
        self.add_public_link_needs(unit, &mut usage.link_flags);
        let passed_on = passed_on_settings(unit.project.kind, unit.variant).filter(is_wanted);
        self.add_linking(unit, self.link_items(unit, passed_on), &mut usage);
        usage
    }

    fn warn_of_omission(&self, unit: &Unit, error: Diagnostic) {
        self.warn(
            unit,
            error
                .into_warning()
                .note("what is written for other tools lacks this switch"),
        );
    }

    fn add_linking(
        &self,
        unit: &Unit,
        (items, errors): (Vec<LinkItem>, Vec<Diagnostic>),
        usage: &mut Usage,
    ) {
        errors
            .into_iter()
            .for_each(|error| self.warn_of_omission(unit, error));
        let mut located = self.locate(unit, items);
        for entry in &mut located {
            self.name_whole_project(unit, entry);
            if let Some(Argument::InTree(logical, _)) = &entry.file {
                usage.linked_files.push(logical.clone());
            }
        }
        let own_libraries = located.iter().filter(|entry| entry.file.is_some()).count();
        let own = self
            .loaded_binaries(unit)
            .map(|own| Argument::Path(own.linkable().to_string()));
        for item in crate::link::without_repeated_objects(located, self) {
            match item {
                LinkItem::Library(Library::File(file), Objects::All)
                    if Some(&file) == own.as_ref() =>
                {
                    usage.linked_whole = Some(file)
                }
                LinkItem::Flag(flag @ Flag::Known { .. }) => usage.link_flags.push(flag),
                item => usage.items.push(item),
            }
        }
        let is_significant = |(position, item): (usize, &LinkItem)| match item {
            LinkItem::Library(_, objects) => {
                *objects == Objects::All || usage.items[..position].contains(item)
            }
            LinkItem::Flag(flag) => {
                matches!(flag, Flag::Native(words) if words[0].starts_with("-Wl,") || words.len() > 1)
            }
        };
        usage.is_order_significant =
            own_libraries > 1 || usage.items.iter().enumerate().any(is_significant);
    }

    /// Another tool knows a library of the workspace only by its path.
    fn name_whole_project(&self, unit: &Unit, entry: &mut Located) {
        if matches!(entry.item, LinkItem::Library(_, Objects::All))
            && let Some(id) = self.project_meant(
                entry,
                self.workspace
                    .link_closure(unit.id, self.configuration)
                    .into_iter()
                    .chain([unit.id]),
            )
            && let Some(binaries) = self.unit(id).and_then(|other| self.loaded_binaries(other))
        {
            entry.item = LinkItem::Library(
                Library::File(Argument::Path(binaries.linkable().to_string())),
                Objects::All,
            );
        }
    }
}

fn header_directories(unit: &Unit) -> Vec<LogicalPath> {
    let headers = unit
        .project
        .files
        .iter()
        .filter(|file| file.is_public && file.kind == FileKind::Header);
    let headers = Vec::from_iter(headers.filter_map(|file| file.path.logical()));
    let lists = [&unit.variant.public_compiler, &unit.variant.compiler];
    let includes = lists
        .into_iter()
        .flat_map(|list| list.with_role(Role::Include));
    let logical = includes.filter_map(|setting| match setting.switch.value()? {
        Value::Logical(directory) => Some(directory),
        Value::Text(_) => None,
    });
    let root = LogicalPath::root();
    let holds_header = |directory: &&LogicalPath| {
        headers
            .iter()
            .any(|header| header.strip_prefix(directory).is_some())
    };
    IndexSet::<_>::from_iter(logical.chain([&root]).filter(holds_header))
        .into_iter()
        .cloned()
        .collect()
}
