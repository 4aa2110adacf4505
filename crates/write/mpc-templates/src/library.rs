//! Finds templates and their inputs, and reads each of them once.

use crate::ProjectType;
use crate::inputs::Inputs;
use crate::project_type::Family;
use crate::releases::Releases;
use crate::symbol::{Name, Symbols};
use crate::template::Template;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};
use xcpp_mpc::{Project, Session};
use xcpp_source::{Diagnostic, Result, SourceFile};
use xcpp_tree::Location;

type Cache<K, V> = Mutex<FxHashMap<K, Result<Arc<V>>>>;

pub(crate) struct Library {
    pub project_type: ProjectType,
    pub symbols: Symbols,
    /// A loop with this variable tells the workspace of a configuration, for `platform`.
    pub configuration: Name,
    pub platform: Name,
    pub releases: Releases,
    templates: Cache<Location, Template>,
    /// What an input includes depends on the include path.
    inputs: Cache<(Location, Vec<String>), Inputs>,
}

fn cached<K: Hash + Eq, V: Clone>(
    cache: &Mutex<FxHashMap<K, V>>,
    key: K,
    read: impl FnOnce(&K) -> V,
) -> V {
    let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
    cache.entry(key).or_insert_with_key(read).clone()
}

impl Library {
    pub fn new(session: &Session, project_type: ProjectType) -> Self {
        let symbols = Symbols::new();
        Self {
            project_type,
            configuration: symbols.name("configuration"),
            platform: symbols.name("platform"),
            symbols,
            templates: Mutex::default(),
            inputs: Mutex::default(),
            releases: Releases::of(session),
        }
    }

    pub fn template(&self, name: &str, project: &Project) -> Result<Arc<Template>> {
        let file = format!("{}.mpd", name.strip_suffix(".mpd").unwrap_or(name));
        let location = project
            .search(&file)
            .ok_or_else(|| self.missing("template", &file, project))?;
        cached(&self.templates, location, |location| {
            let tree = project.session().tree();
            let path = tree
                .find_file(location)
                .ok_or_else(|| tree.not_found("template", location))?;
            // A byte-order mark is part of what the template writes, so it must survive reading.
            let text = String::from_utf8(tree.disk().read_bytes(&path)?);
            let text = text.unwrap_or_else(|error| tree.disk().decode(error.into_bytes()));
            let file = SourceFile::new(path, text);
            Template::parse(&file, project.session(), &self.symbols).map(Arc::new)
        })
    }

    pub fn inputs(&self, project: &Project) -> Result<Arc<Inputs>> {
        let options = project.options();
        let chosen = match (project.variable("exename").is_some(), options.is_static) {
            (true, true) => &options.ti.lib_exe,
            (true, false) => &options.ti.dll_exe,
            (false, true) => &options.ti.lib,
            (false, false) => &options.ti.dll,
        };
        let name = chosen
            .clone()
            .unwrap_or_else(|| self.project_type.template_input(project));
        let file = format!("{name}.mpt");
        match (project.search(&file), chosen) {
            (Some(location), _) => {
                cached(&self.inputs, (location, options.include.clone()), |key| {
                    Inputs::read(&key.0, project, &self.symbols).map(Arc::new)
                })
            }
            (None, Some(_)) => Err(self.missing("template input", &file, project)),
            (None, None) => Ok(Arc::default()),
        }
    }

    fn missing(&self, what: &str, file: &str, project: &Project) -> Diagnostic {
        let session = project.session();
        if let Err(no_installation) = session.installation().root() {
            return no_installation;
        }
        let directories = project.options().include.iter();
        let listings =
            directories.map(|path| (path, session.tree().list(&session.locate("", path))));
        let listings = Vec::from_iter(listings.filter(|(_, entries)| !entries.is_empty()));
        let searched: indexmap::IndexSet<_> =
            listings.iter().map(|(path, _)| path.as_str()).collect();
        let error = Diagnostic::error(format!("cannot find the {what} `{file}`")).note(format!(
            "searched in {}",
            Vec::from_iter(searched).join(", ")
        ));
        match (self.project_type.family, file) {
            (Family::GnuAce, "gnu.mpd") => error.help("`gnuace` is part of ACE: set ACE_ROOT"),
            (Family::Cmake, "cmake.mpd") => {
                error.help("`cmake` needs MPC 5 or later: set MPC_ROOT to one")
            }
            _ => {
                let entries = listings.iter().flat_map(|(_, entries)| entries.iter());
                error.suggest(file, entries.map(|entry| &*entry.name))
            }
        }
    }
}
