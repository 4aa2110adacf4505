//! The project files that exports and installations hold.
//!
//! What a project says only for the configuration that was built lies in a *part*: a further file
//! beside that configuration's binaries.

use super::Evaluator;
use crate::syntax::files::Element;
use crate::syntax::project::parse_project;
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_model::{Prebuilt, ReleasedIn};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;

impl Evaluator<'_> {
    fn exported_variable(&self, name: &str) -> Option<&String> {
        self.variables
            .own
            .get(name)
            .filter(|_| self.variables.own.contains_key("EXPORT_FORMAT"))
    }

    pub(super) fn has_parts(&self) -> bool {
        self.exported_variable("EXPORT_PARTS").is_some()
    }

    /// Binaries are in the root that holds the project file, or in `lib` beside that root.
    pub(super) fn mark_as_prebuilt(&mut self) {
        let tree = self.context.tree;
        let entry = tree.entry(&self.path.clone().into());
        let root: &Utf8Path = &tree.roots()[entry.map_or(0, |entry| entry.root.into())];
        let language = self.variables.own.get("EXPORT_LANGUAGE");
        self.project.prebuilt = Some(Prebuilt {
            binary_roots: vec![root.to_owned(), paths::resolve(root, "../lib")],
            has_cxx: language.is_none_or(|language| language != "C"),
        });
        self.project.part_of = self.exported_variable("EXPORT_PART_OF").cloned();
        self.project.twin = self.exported_variable("EXPORT_TWIN").cloned();
    }

    pub(super) fn check_export_format(&self) -> Result<()> {
        match self.variables.own.get("EXPORT_FORMAT") {
            Some(format) if !format.parse().is_ok_and(|n: u32| n <= Prebuilt::FORMAT) => {
                let name = &self.project.name;
                let message = format!("`{name}` was exported in format {format}, which is too new");
                Err(Diagnostic::error(message)
                    .at(&self.project.place)
                    .help("use a later release of xcpp"))
            }
            _ => Ok(()),
        }
    }

    /// Applies the part of each wanted configuration. Returns their files.
    pub(super) fn read_parts(&mut self) -> Result<Vec<Element>> {
        let (mut elements, mut is_found) = (Vec::new(), false);
        let wanted = if self.has_parts() {
            self.wanted_variants()
        } else {
            Vec::new()
        };
        for &index in &wanted {
            let Some(file) = self.find_part(index) else {
                continue;
            };
            let source = self.context.tree.disk().read(&file)?;
            let part = parse_project(
                &self
                    .context
                    .preprocessor
                    .expand(&source, &self.context.settings.environment)?,
            )?;
            let beside = paths::resolve(&file, "../..");
            self.variables.set("EXPORT_HERE", beside.as_str());
            self.only = Some(index);
            part.directives
                .iter()
                .try_for_each(|(directive, _)| self.apply_at_once(directive))?;
            self.only = None;
            let mut directory = |name| {
                self.variables
                    .own
                    .shift_remove(name)
                    .map(|way| paths::resolve(&beside, way))
            };
            let directories =
                directory("EXPORT_BINARY_DIRECTORY").zip(directory("EXPORT_IMPORT_DIRECTORY"));
            self.project.variants[index].released_in =
                directories.map(|(file, import_library)| ReleasedIn {
                    file,
                    import_library,
                });
            elements.extend(part.files);
            is_found = true;
        }
        match wanted.first().filter(|_| !is_found) {
            Some(&index) => Err(self.not_built(index)),
            None => Ok(elements),
        }
    }

    fn find_part(&self, index: usize) -> Option<Utf8PathBuf> {
        let configuration = &self.project.variants[index].configuration;
        let mut directories = configuration.release_directories();
        directories.push(format!(
            "{}/{}",
            configuration.platform_directory(),
            Prebuilt::ANY_CONFIGURATION
        ));
        let roots = &self.project.prebuilt.as_ref()?.binary_roots;
        let files = directories.iter().flat_map(|directory| {
            let below = format!("{directory}/{}/{}.xcpj", Prebuilt::PARTS, self.project.name);
            roots.iter().map(move |root| paths::child(root, &below))
        });
        { files }.find(|file| self.context.tree.disk().probe(file).is_some())
    }

    fn not_built(&self, wanted: usize) -> Diagnostic {
        let (name, variants) = (&self.project.name, &self.project.variants);
        let configuration = &variants[wanted].configuration;
        let built = (0..variants.len()).filter(|&index| self.find_part(index).is_some());
        let built = Vec::from_iter(built.map(|index| variants[index].configuration.to_string()));
        let error = Diagnostic::error(format!(
            "the release of `{name}` has no binary for `{configuration}`"
        ))
        .at(&self.project.place);
        let error = error.note(format!("it has nothing in `{}`", configuration.directory()));
        if built.is_empty() {
            error
        } else {
            error.help(format!("it has: {}", built.join(", ")))
        }
    }
}
