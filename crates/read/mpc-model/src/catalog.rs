//! What the projects of a workspace make, so that names and paths can be traced to them.

use crate::project::Lowering;
use rustc_hash::FxHashMap;
use xcpp_model::TargetKind;
use xcpp_tree::Location;

/// The binary of a project, where MPC would put it.
pub struct Product {
    pub kind: TargetKind,
    /// Without `lib` and the extension.
    pub stem: String,
    pub directory: Location,
}

pub struct Catalog<'a> {
    /// By the name in lower case.
    projects: FxHashMap<String, &'a xcpp_mpc::Project<'a>>,
    programs: FxHashMap<Location, &'a str>,
    /// By stem. Libraries in different directories may share one.
    libraries: FxHashMap<&'a str, Vec<(&'a str, &'a Location)>>,
}

impl<'a> Catalog<'a> {
    pub fn new(lowerings: &'a [Lowering]) -> Self {
        let mut catalog = Self {
            projects: FxHashMap::default(),
            programs: FxHashMap::default(),
            libraries: FxHashMap::default(),
        };
        for Lowering {
            source, product, ..
        } in lowerings
        {
            let name = source.name();
            catalog.projects.insert(name.to_lowercase(), source);
            if product.kind.is_program() {
                catalog
                    .programs
                    .insert(product.directory.child(&product.stem), name);
            } else if product.kind.is_library() {
                let namesakes = catalog.libraries.entry(&product.stem).or_default();
                namesakes.push((name, &product.directory));
            }
        }
        catalog
    }

    pub fn project(&self, name: &str) -> Option<&'a xcpp_mpc::Project<'a>> {
        self.projects.get(&name.to_lowercase()).copied()
    }

    pub fn program_at(&self, path: &Location) -> Option<&'a str> {
        let name = path.name();
        let plain = path
            .parent()?
            .child(name.strip_suffix(".exe").unwrap_or(name));
        self.programs.get(&plain).copied()
    }

    /// The library that `-lstem` means. Of several, the first along `search_path` counts.
    pub fn library(&self, stem: &str, search_path: &[Location]) -> Option<&'a str> {
        let rank = |directory: &Location| search_path.iter().position(|known| known == directory);
        let namesakes = self.libraries.get(stem)?.iter();
        let best = namesakes.min_by_key(|(_, directory)| rank(directory).unwrap_or(usize::MAX));
        best.map(|(name, _)| *name)
    }

    /// The library whose file is at `path`, such as `../lib/libx.a`.
    pub fn library_at(&self, path: &Location) -> Option<&'a str> {
        let (name, _) = path.name().rsplit_once('.')?;
        let stems = [name.strip_prefix("lib"), Some(name)].into_iter().flatten();
        let mut namesakes = stems.filter_map(|stem| self.libraries.get(stem)).flatten();
        let found = namesakes.find(|(_, directory)| Some(*directory) == path.parent().as_ref());
        found.map(|(name, _)| *name)
    }
}
