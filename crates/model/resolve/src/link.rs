//! All that the linker or the librarian is given for one project.

use crate::search::Located;
use crate::{Argument, Flag, Library, LinkItem, Objects, Resolved, Unit};
use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use xcpp_model::Binaries;
use xcpp_model::Purpose;
use xcpp_model::{
    DependencyKind, FileKind, Language, Os, ProjectId, Role, Switch, TargetKind, Tool,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::Family;
use xcpp_tree::paths;

/// MinGW's run-time libraries are no part of Windows, so each binary has its own copy. A DLL with
/// no `dllexport` exports every symbol, and must not offer that copy to a program that has one too.
const HIDE_MINGW_RUNTIME: &str =
    "-Wl,--exclude-libs,libgcc_eh.a:libpthread.a:libwinpthread.a:libgomp.a";

/// The last of our run paths, which leads nowhere. An installation writes the way to its library
/// directory over ours, and this makes sure that there is room.
pub const ROOM_TO_INSTALL: &str = "$ORIGIN/.room-for-the-run-path-of-an-installation.";

/// The link of a program or a shared library. Its own objects come first.
pub struct Link {
    /// The compiler that drives it.
    pub language: Language,
    /// Projects whose objects are linked as if they were its own.
    pub objects_of: Vec<ProjectId>,
    /// Options whose position does not matter.
    pub flags: Vec<Flag>,
    /// The libraries of the workspace, each before those that it uses.
    pub projects: Vec<(ProjectId, Objects)>,
    /// Whether those have to be searched again and again, so that they can call each other.
    pub needs_group: bool,
    /// What follows them: the project's own list, and then those that its libraries pass on.
    pub items: Vec<LinkItem>,
    /// Where it looks for shared libraries when it runs. These go before any of the user's, so
    /// that it loads the library just built and not an installed one.
    pub run_paths: Vec<String>,
    /// The other files that the linker is known to read, and to write. Absolute.
    pub reads: Vec<Utf8PathBuf>,
    pub writes: Vec<Utf8PathBuf>,
}

/// The making of a static library.
pub struct Archive {
    /// Projects whose objects it holds beside its own.
    pub objects_of: Vec<ProjectId>,
    /// For an MSVC-style librarian.
    pub flags: Vec<Flag>,
    /// Whether it has no object, and the tool makes no library without one.
    pub needs_empty_object: bool,
}

impl Resolved<'_> {
    /// For a static library that this build makes.
    pub fn archive(&self, unit: &Unit) -> Result<Archive> {
        let objects_of = self
            .linked_whole(unit)
            .into_iter()
            .filter(|other| other.is_built());
        let objects_of = Vec::from_iter(objects_of.map(|other| other.id));
        let mut flags = Vec::new();
        for setting in unit.variant.linker.iter() {
            let is_taken = match (&setting.switch, self.dialect.family) {
                (Switch::Known(def, _), _) if def.role == Role::Output => false,
                (Switch::Known(def, _), Family::ClangCl) => def.for_llvm_librarian(),
                (Switch::Known(def, _), Family::Msvc | Family::VisualStudio) => def.for_librarian,
                (Switch::Msvc(_), Family::VisualStudio) => true,
                _ => false,
            };
            if is_taken {
                self.push_flags(unit, (Tool::Linker, Language::Cxx), setting, &mut flags)?;
            }
        }
        flags.extend(
            unit.variant
                .archiver
                .iter()
                .map(|word| Flag::Native(vec![word.clone()])),
        );
        let refuses_nothing = !self.dialect.is_msvc_style() && self.dialect.os != Os::MacOs;
        Ok(Archive {
            needs_empty_object: !refuses_nothing && !self.has_objects(unit),
            objects_of,
            flags,
        })
    }

    /// For a program or a shared library that this build makes.
    pub fn link(&self, unit: &Unit) -> Result<Link> {
        let closure = self.workspace.link_closure(unit.id, self.configuration);
        let closure = Vec::from_iter(closure.into_iter().filter_map(|id| self.unit(id)));
        let (built_whole, released_whole): (Vec<_>, Vec<_>) = self
            .linked_whole(unit)
            .into_iter()
            .partition(|other| other.is_built());
        let is_among = |units: &[&Unit], id| units.iter().any(|other| other.id == id);
        let libraries = closure
            .iter()
            .filter(|other| other.project.kind.is_library());
        let objects = |id| {
            if is_among(&released_whole, id) {
                Objects::All
            } else {
                Objects::Used
            }
        };
        let mut link = Link {
            language: if unit.has_cxx || closure.iter().any(|other| other.has_cxx) {
                Language::Cxx
            } else {
                Language::C
            },
            objects_of: built_whole.iter().map(|other| other.id).collect(),
            flags: self.module_definitions(unit),
            projects: libraries
                .map(|other| (other.id, objects(other.id)))
                .collect(),
            needs_group: false,
            items: Vec::new(),
            run_paths: Vec::new(),
            reads: Vec::new(),
            writes: Vec::new(),
        };
        // Microsoft's linker and Apple's always search in that way.
        link.needs_group = link.projects.len() > 1
            && !self.dialect.is_msvc_style()
            && self.dialect.os != Os::MacOs;
        for other in closure.iter().chain([&unit]) {
            self.add_link_needs(other, Some(unit), &mut link.flags);
        }
        let mut located = self.locate(unit, self.listed_items(unit, &closure)?);
        self.apply_whole_archives(unit, &mut link, &mut located);
        self.add_files(unit, &mut link, &located);
        link.items = without_repeated_objects(located, self);
        if self.dialect.os != Os::Windows {
            link.run_paths = self.run_paths(unit, &link);
        } else if !self.dialect.is_msvc_style() {
            // The driver puts its own libraries last, so this links just those statically.
            link.items
                .push(LinkItem::Flag(Flag::native("-Wl,-Bstatic")));
            link.flags.push(Flag::native("-static-libgcc"));
            // LLD lacks the option, and hides the usual run-time libraries by itself.
            let names_lld = |flag: &Flag| matches!(flag, Flag::Native(words) if words[0].starts_with("-fuse-ld=lld"));
            let is_lld = self.dialect.family == Family::Clang || link.flags.iter().any(names_lld);
            link.flags.extend(
                (unit.project.kind == TargetKind::SharedLibrary && !is_lld)
                    .then(|| Flag::native(HIDE_MINGW_RUNTIME)),
            );
        }
        Ok(link)
    }

    /// Why a program or a shared library cannot be linked: it has nothing to link.
    pub fn nothing_to_link(&self, unit: &Unit) -> Option<Diagnostic> {
        let project = unit.project;
        (!self.has_objects(unit)
            && self
                .workspace
                .linked(unit.id, self.configuration)
                .next()
                .is_none())
        .then(|| {
            let error = Diagnostic::error(format!("`{}` has no source to compile", project.name));
            error
                .at(&project.place)
                .help(project.advice.compile_nothing)
        })
    }

    fn has_objects(&self, unit: &Unit) -> bool {
        unit.project
            .files
            .iter()
            .any(|file| self.compiles(unit, file))
    }

    /// The libraries whose objects all go into a project's binary, directly or through each other.
    fn linked_whole(&self, unit: &Unit) -> Vec<&Unit<'_>> {
        let mut found = IndexSet::from([unit.id]);
        let mut next = 0;
        while let Some(&current) = found.get_index(next) {
            let dependencies = self.workspace.dependencies_in(current, self.configuration);
            found.extend(
                dependencies
                    .filter(|(_, d)| d.kind == DependencyKind::LinkWhole)
                    .map(|(to, _)| to),
            );
            next += 1;
        }
        found
            .into_iter()
            .skip(1)
            .filter_map(|id| self.unit(id))
            .collect()
    }

    /// Each list keeps its order and its repeats. A library that another list names too stays,
    /// because either mention may be the one that satisfies a symbol.
    fn listed_items(&self, unit: &Unit, closure: &[&Unit]) -> Result<Vec<LinkItem>> {
        let own = self.link_items(unit, unit.variant.linker.iter());
        let mut lists = Vec::from_iter(
            [&own]
                .into_iter()
                .chain(closure.iter().map(|other| self.passed_on(other))),
        );
        if let Some(error) = lists.iter().find_map(|(_, errors)| errors.first()) {
            return Err(error.clone());
        }
        lists.retain(|(items, _)| !items.is_empty());
        lists.dedup_by(|(next, _), (previous, _)| next == previous);
        let mut merged = Vec::new();
        for item in lists.iter().flat_map(|(items, _)| items) {
            // Saying one of the table's switches again changes nothing.
            if !(matches!(item, LinkItem::Flag(Flag::Known { .. })) && merged.contains(item)) {
                merged.push(item.clone());
            }
        }
        Ok(merged)
    }

    /// The `.def` files among a Windows project's files. Microsoft's linker takes only one.
    fn module_definitions(&self, unit: &Unit) -> Vec<Flag> {
        let (def, _) = xcpp_switches::lookup(Tool::Linker, "/DEF:").expect("a switch of the table");
        let mut has_one = unit
            .variant
            .linker
            .iter()
            .any(|s| matches!(s.switch, Switch::Known(known, _) if known == def));
        let mut flags = Vec::new();
        for file in &unit.project.files {
            if self.dialect.os != Os::Windows
                || file.kind != FileKind::ModuleDefinition
                || file.is_excluded(unit.index)
            {
                continue;
            }
            if self.dialect.is_msvc_style() && std::mem::replace(&mut has_one, true) {
                if !flags.is_empty() {
                    let message = format!(
                        "`{}` is left out: the linker takes one .def file",
                        file.path
                    );
                    self.warn(
                        unit,
                        Diagnostic::warning(message)
                            .at(&file.place)
                            .help(unit.project.advice.leave_file_out),
                    );
                }
                continue;
            }
            let path = self.view.real_file(&file.path);
            flags.push(Flag::Known {
                def,
                template: def
                    .gnu_template(self.dialect.gnu_target(Language::Cxx))
                    .filter(|_| !self.dialect.is_msvc_style()),
                argument: Some(match file.path.logical() {
                    Some(logical) => Argument::InTree(logical.clone(), path),
                    None => Argument::Path(path.into()),
                }),
            });
        }
        flags
    }

    /// The library among `candidates` that an item means, by its file or else by its name.
    pub(crate) fn project_meant(
        &self,
        located: &Located,
        mut candidates: impl Iterator<Item = ProjectId>,
    ) -> Option<ProjectId> {
        let file = located
            .file
            .as_ref()
            .and_then(|file| file.absolute(self.layout));
        candidates.find(|&id| {
            let Some(own) = self.unit(id).and_then(|unit| unit.binaries.as_ref()) else {
                return false;
            };
            let name = own.linkable().file_name().unwrap_or("");
            match (&file, &located.item) {
                (Some(file), _) => **file == *own.linkable() || self.owner_of(file) == Some(id),
                (None, LinkItem::Library(Library::FileName(written), _)) => {
                    written.eq_ignore_ascii_case(name)
                }
                (None, LinkItem::Library(Library::Stem(stem), _)) => {
                    [format!("lib{stem}.a"), format!("{stem}.lib")]
                        .iter()
                        .any(|written| written.eq_ignore_ascii_case(name))
                }
                _ => false,
            }
        })
    }

    /// Moves "every object" from the mention of a library of the workspace to that library, and
    /// spells out a bare `/WHOLEARCHIVE` for a linker that lacks it.
    fn apply_whole_archives(&self, unit: &Unit, link: &mut Link, located: &mut Vec<Located>) {
        let mut whole = FxHashSet::default();
        located.retain(|entry| {
            let is_whole = matches!(entry.item, LinkItem::Library(_, Objects::All));
            let project = is_whole
                .then(|| self.project_meant(entry, link.projects.iter().map(|(id, _)| *id)))
                .flatten();
            whole.extend(project);
            project.is_none()
        });
        let takes_all = !self.dialect.is_msvc_style()
            && (unit.variant.linker.with_role(Role::WholeArchive))
                .any(|setting| setting.switch.value().is_none());
        for (id, objects) in &mut link.projects {
            let is_archive = self.workspace[*id].kind == TargetKind::StaticLibrary;
            if (takes_all || whole.contains(id)) && is_archive && !link.objects_of.contains(id) {
                *objects = Objects::All;
            }
        }
        for entry in located
            .iter_mut()
            .filter(|entry| takes_all && entry.file.is_some())
        {
            if let LinkItem::Library(_, objects) = &mut entry.item {
                *objects = Objects::All;
            }
        }
    }

    fn add_files(&self, unit: &Unit, link: &mut Link, located: &[Located]) {
        let absolute = |file: &Argument| file.absolute(self.layout).map(Utf8PathBuf::from);
        let flags = located.iter().filter_map(|entry| match &entry.item {
            LinkItem::Flag(flag) => Some(flag),
            LinkItem::Library(..) => None,
        });
        let outputs = flags.filter(|flag| flag.role() == Role::LinkerOutput);
        // Outputs are removed before a link, so only those in our own folders qualify.
        link.writes.extend(
            outputs
                .filter_map(|flag| absolute(flag.argument()?))
                .filter(|path| self.layout.contains(path)),
        );
        let has = |names: &[&str]| {
            located.iter().any(|entry| matches!(&entry.item, LinkItem::Flag(flag) if flag.name().is_some_and(|name| names.contains(&name))))
        };
        if self.dialect.is_msvc_style()
            && has(&["/DEBUG", "/DEBUG:FULL", "/DEBUG:FASTLINK"])
            && !has(&["/PDB", "/DEBUG:NONE"])
        {
            link.writes.extend(
                unit.binaries
                    .iter()
                    .map(Binaries::debug_database)
                    .filter(|path| self.layout.contains(path)),
            );
        }
        let files = link
            .flags
            .iter()
            .filter_map(Flag::argument)
            .chain(located.iter().flat_map(|entry| &entry.file));
        let is_own = |path: &Utf8PathBuf| {
            unit.binaries
                .iter()
                .flat_map(|own| own.all())
                .any(|own| own == path)
        };
        let reads =
            IndexSet::<_>::from_iter(files.filter_map(absolute).filter(|path| !is_own(path)));
        link.reads.extend(reads);
    }

    /// Relative within the artefacts, so that an export can be moved.
    fn run_paths(&self, unit: &Unit, link: &Link) -> Vec<String> {
        let libraries = link.projects.iter().filter_map(|(id, _)| self.unit(*id));
        let shared = libraries.filter(|other| other.project.kind == TargetKind::SharedLibrary);
        let of_projects = shared.filter_map(|other| Some(self.loaded_binaries(other)?.file));
        let others = link
            .reads
            .iter()
            .filter(|file| {
                matches!(file.extension(), Some("so" | "dylib"))
                    || file.file_name().is_some_and(|name| name.contains(".so."))
            })
            .filter(|file| !is_system_library(file));
        let directories = of_projects
            .chain(others.cloned())
            .filter_map(|file| file.parent().map(Utf8Path::to_owned));
        let origin = if self.dialect.os == Os::MacOs {
            "@loader_path"
        } else {
            "$ORIGIN"
        };
        let own = unit.binaries.as_ref().and_then(|own| own.file.parent());
        let spell =
            |directory: Utf8PathBuf| match paths::relative(own.unwrap_or(&directory), &directory)
                .as_str()
            {
                "." => origin.to_owned(),
                way if self.layout.contains(&directory) => format!("{origin}/{way}"),
                _ => directory.into_string(),
            };
        let mut paths =
            Vec::from_iter(IndexSet::<_>::from_iter(directories).into_iter().map(spell));
        // Installed libraries lie beside each other, as they mostly do here.
        let stays = paths.is_empty() || (paths == [origin] && unit.project.kind.is_library());
        if !stays && self.dialect.os == Os::Linux && unit.project.purpose == Purpose::Product {
            paths.push(ROOM_TO_INSTALL.to_owned());
        }
        paths
    }
}

/// No object may be linked twice. So an object keeps only its first mention, and a library of which
/// any mention wants every object gives them at its first.
pub(crate) fn without_repeated_objects(
    located: Vec<Located>,
    resolved: &Resolved,
) -> Vec<LinkItem> {
    let identity = |entry: &Located| match (&entry.item, &entry.file) {
        (LinkItem::Library(..), Some(file)) => Some((
            Library::File(Argument::Path(
                file.absolute(resolved.layout)?.as_str().to_owned(),
            )),
            true,
        )),
        (LinkItem::Library(library, _), None) => Some((library.clone(), entry.finds_shared)),
        (LinkItem::Flag(_), _) => None,
    };
    let is_linked_once = |entry: &&Located| matches!(&entry.item, LinkItem::Library(library, objects) if *objects == Objects::All || library.is_object());
    let once = located.iter().filter(is_linked_once).filter_map(identity);
    let mut is_linked = FxHashMap::from_iter(once.map(|library| (library, false)));
    let items = located.into_iter().filter_map(|entry| {
        let state = (!is_linked.is_empty())
            .then(|| is_linked.get_mut(&identity(&entry)?))
            .flatten();
        match (
            entry.item,
            state.map(|is_linked| std::mem::replace(is_linked, true)),
        ) {
            (LinkItem::Library(library, _), Some(is_repeat)) if library.is_object() => {
                (!is_repeat).then_some(LinkItem::Library(library, Objects::Used))
            }
            (LinkItem::Library(library, _), Some(is_repeat)) => Some(LinkItem::Library(
                library,
                if is_repeat {
                    Objects::Used
                } else {
                    Objects::All
                },
            )),
            (item, _) => Some(item),
        }
    });
    items.collect()
}

/// Whether the loader finds it by itself. A package may name such a library by its path.
fn is_system_library(file: &Utf8Path) -> bool {
    let directory = file.parent().unwrap_or(file);
    let is_multiarch = directory
        .file_name()
        .is_some_and(|name| name.contains("-linux-"));
    let directory = directory
        .parent()
        .filter(|_| is_multiarch)
        .unwrap_or(directory);
    ["/lib", "/lib64", "/usr/lib", "/usr/lib64"].contains(&directory.as_str())
}
