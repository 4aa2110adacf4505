//! From the graph of targets to projects.
//!
//! Each binary becomes one project, so `lib{x}` gives two. A *unit* is the target of such a
//! binary: an `exe{}`, or one member of a library or of a utility library.

mod autoconf;
mod contents;
mod files;
mod goals;
mod installation;
mod naming;
mod paths_in_options;
mod switches;
mod symbols;
mod template;
mod tests;

use crate::eval::Reader;
use crate::graph::{Prerequisite, TargetKey};
use crate::syntax::unsupported;
use crate::target_type::{Class, Linkage};
use crate::{Import, Library, Loaded};
use contents::Contents;
use goals::Preferences;
use indexmap::IndexMap;
use naming::Names;
use xcpp_model::{
    Dependency, LibraryVersion, Os, OutputDirectory, OutputName, Project, TargetKind,
};
use xcpp_source::{Diagnostics, Place, Result};
use xcpp_tree::Location;

const ADVICE: xcpp_model::Advice = xcpp_model::Advice {
    compile_nothing: "list its sources among its prerequisites",
    leave_file_out: "give the prerequisite an `include` variable that is false for this compiler",
    limit_switch: "add it under `if ($cxx.id == 'msvc')`",
    place_binary: "give the target another name",
};

type Units = IndexMap<TargetKey, Contents>;

struct Lowering<'a, 'tree> {
    reader: &'a mut Reader<'tree>,
    preferences: Preferences,
    diagnostics: &'a mut Diagnostics,
    headers: Vec<crate::ConfiguredHeader>,
}

pub fn lower(
    reader: &mut Reader,
    directories: &[Location],
    diagnostics: &mut Diagnostics,
) -> Loaded {
    let goals = goals::load(reader, directories, diagnostics);
    let preferences = diagnostics
        .keep(Preferences::read(reader))
        .unwrap_or_default();
    let mut lowering = Lowering {
        reader,
        preferences,
        diagnostics,
        headers: Vec::new(),
    };
    let mut loaded = Loaded {
        name: lowering.workspace_name(&directories[0]),
        projects: Vec::new(),
        printed: lowering.reader.printed.clone(),
        libraries: Vec::new(),
        imports: Vec::new(),
        headers: Vec::new(),
    };
    // After a failed buildfile, targets that it would have declared only give false errors.
    if !lowering.diagnostics.has_errors() {
        lowering.lower_goals(&goals, &mut loaded);
    }
    loaded.headers = lowering.headers;
    loaded
}

impl Lowering<'_, '_> {
    fn workspace_name(&self, directory: &Location) -> String {
        let graph = &self.reader.graph;
        let names = crate::locations::ancestors(directory).map(|d| graph.in_scope(&d, "project"));
        let named = names.flatten().find(|name| !name.is_empty());
        let absolute = self.reader.absolute(directory);
        let name = named.map(|name| name.to_text());
        naming::safe(&name.unwrap_or_else(|| absolute.file_name().unwrap_or("root").to_owned()))
    }

    fn lower_goals(&mut self, goals: &[Prerequisite], loaded: &mut Loaded) {
        let (binaries, loose): (Vec<_>, Vec<_>) = goals.iter().partition(|goal| {
            let class = goal.key.class();
            matches!(
                class,
                Class::Program | Class::Library(_) | Class::Utility(_) | Class::Object(_)
            )
        });
        let units = self.units(&binaries);
        let names = Names::choose(&units);
        for (unit, contents) in &units {
            let project = self.project(unit, contents, &names);
            let Some(mut project) = self.diagnostics.keep(project) else {
                continue;
            };
            let members = [Linkage::Shared, Linkage::Static]
                .map(|linkage| unit.as_class(Class::Library(Some(linkage))));
            let twin = members.iter().find(|member| {
                members.contains(unit) && *member != unit && units.contains_key(*member)
            });
            project.twin = twin.map(|twin| names.project(twin));
            let imports = contents.imports.iter();
            loaded
                .imports
                .extend(imports.map(|import| self.import(import, loaded.projects.len())));
            loaded
                .libraries
                .extend(self.library(unit, &units, &project));
            loaded.projects.push(project);
        }
        let documents = self.install_loose_files(&loose, &mut loaded.projects);
        self.diagnostics.keep(documents);
        let generated = self.loose_files(&loose, &loaded.name, &loaded.projects);
        loaded
            .projects
            .extend(self.diagnostics.keep(generated).flatten());
        let suites = self.add_loose_tests(&loose, &mut loaded.projects);
        self.diagnostics.keep(suites);
    }

    /// The units that the goals ask for, and all that those link.
    fn units(&mut self, goals: &[&Prerequisite]) -> Units {
        let mut pending = Vec::new();
        for goal in goals.iter().rev().filter(|goal| goal.project.is_none()) {
            let members = self.members_to_build(&goal.key).into_iter().rev();
            pending.extend(members.map(|unit| (unit, goal.place.clone())));
        }
        let mut units = Units::new();
        while let Some((unit, place)) = pending.pop() {
            if units.contains_key(&unit) {
                continue;
            }
            let contents = self.contents(&unit, &place);
            let Some(contents) = self.diagnostics.keep(contents) else {
                continue;
            };
            let links = contents.links.iter().rev();
            pending.extend(links.map(|link| (link.unit.clone(), link.place.clone())));
            units.insert(unit, contents);
        }
        units
    }

    fn import(&self, prerequisite: &Prerequisite, user: usize) -> Import {
        let package = prerequisite.project.clone().unwrap_or_default();
        Import {
            user,
            similar: xcpp_source::nearest(&package, self.reader.known_project_names()).cloned(),
            package,
            library: prerequisite.key.name.on_disk(""),
            place: prerequisite.place.clone(),
        }
    }

    fn library(&self, unit: &TargetKey, units: &Units, project: &Project) -> Option<Library> {
        let Class::Library(linkage) = unit.class() else {
            return None;
        };
        let preferred = self.preferences.for_user(Linkage::Program);
        let is_offered = linkage == Some(preferred)
            || !units.contains_key(&unit.as_class(Class::Library(Some(preferred))));
        let root = self.reader.project_of(&unit.directory);
        is_offered.then(|| Library {
            name: unit.name.on_disk(""),
            project: project.name.clone(),
            package_root: root.and_then(|(root, _)| root.logical()).cloned(),
        })
    }

    fn project(&mut self, unit: &TargetKey, contents: &Contents, names: &Names) -> Result<Project> {
        let kind = match unit.class() {
            Class::Program => TargetKind::ConsoleApplication,
            _ if !contents.has_code => TargetKind::Utility,
            Class::Library(Some(Linkage::Shared)) => TargetKind::SharedLibrary,
            _ => TargetKind::StaticLibrary,
        };
        let directory = unit.directory.logical().cloned().unwrap_or_default();
        let place = &contents.place;
        let mut project =
            Project::new(names.project(unit), directory, kind, place.clone(), &ADVICE);
        project.dependencies = Vec::from_iter(contents.links.iter().map(|link| Dependency {
            project: names.project(&link.unit),
            kind: link.kind,
            scope: xcpp_model::Scope::Everywhere,
            place: link.place.clone(),
        }));
        project.variants = xcpp_options::standard_variants(self.reader.compiler, place);
        let output = OutputName {
            stem: Some(self.decorated(unit, &names.stem(unit, self.os()))?),
            directory: OutputDirectory::Standard,
            version: self.library_version(unit)?,
        };
        for variant in &mut project.variants {
            variant.output = output.clone();
        }
        self.add_files(&mut project, unit, contents, names)?;
        self.add_link_switches(&mut project, unit, contents)?;
        self.add_exported_switches(&mut project, unit)?;
        self.add_tests(&mut project, unit)?;
        self.add_installation(&mut project, unit, contents)?;
        Ok(project)
    }

    fn os(&self) -> Os {
        self.reader.compiler.target_os()
    }

    /// With `bin.exe.prefix`, `bin.exe.suffix` or `bin.lib.suffix`.
    fn decorated(&self, unit: &TargetKey, stem: &str) -> Result<String> {
        let kind = if unit.class() == Class::Program {
            "exe"
        } else {
            "lib"
        };
        let affix = |side| {
            self.reader
                .graph
                .on_target(unit, &format!("bin.{kind}.{side}"))
        };
        let (prefix, own) = (affix("prefix")?, affix("suffix")?);
        let suffix = if own.is_null {
            self.reader.graph.on_target(unit, "bin.suffix")?
        } else {
            own
        }
        .to_text();
        match (kind, prefix.names.first()) {
            ("exe", _) => Ok(naming::safe(&[&prefix.to_text(), stem, &suffix].concat())),
            (_, Some(name)) if name.value != "lib" => {
                Err(unsupported("`bin.lib.prefix`", &name.place))
            }
            _ => Ok(naming::safe(&[stem, &suffix].concat())),
        }
    }

    /// `bin.lib.version` is `"-1.2"` or `@"-1.2"` for all systems, and `linux@1.2` for one.
    fn library_version(&self, unit: &TargetKey) -> Result<Option<LibraryVersion>> {
        let names = self.reader.graph.on_target(unit, "bin.lib.version")?.names;
        let for_system = |system: &str| {
            let pair = names
                .iter()
                .find(|name| name.second.is_some() && name.value == system)?;
            pair.second.as_deref()
        };
        let own = for_system("linux").filter(|_| self.os() == Os::Linux);
        let class = match self.os() {
            Os::Linux => "linux",
            Os::Windows => "windows",
            Os::MacOs => "macos",
        };
        // An empty version for a system means that it has none.
        let is_unversioned = for_system(class).is_some_and(|version| version.path().is_empty());
        let general = for_system("")
            .or(names.iter().find(|name| name.second.is_none()))
            .filter(|_| !is_unversioned);
        let text =
            |name: &crate::value::Name| Some(naming::safe(&name.path())).filter(|t| !t.is_empty());
        Ok(match own.and_then(text) {
            // The first number alone is the name that programs load.
            Some(number) => Some(LibraryVersion {
                abi: number.split('.').next().map(str::to_owned),
                number: Some(number),
                suffix: String::new(),
            }),
            None => general.and_then(text).map(|suffix| LibraryVersion {
                suffix,
                ..LibraryVersion::default()
            }),
        })
    }

    /// Where a target was declared. It is an error if no loaded buildfile does that.
    fn declaration(&self, key: &TargetKey, wanted_at: &Place) -> Result<Place> {
        let graph = &self.reader.graph;
        graph.declaration(key).cloned().ok_or_else(|| {
            let written = key.with_group().pop().unwrap_or_else(|| key.clone());
            let declared = graph.targets.iter().filter(|(_, t)| t.declared.is_some());
            xcpp_source::Diagnostic::error(format!("no loaded buildfile declares `{written}`"))
                .at(wanted_at)
                .suggest(
                    &written.to_string(),
                    declared.map(|(key, _)| key.to_string()),
                )
                .help("naming a target does not load its buildfile; `include` its directory")
        })
    }
}
