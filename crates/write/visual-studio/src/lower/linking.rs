//! What the linker or the librarian is told.

use super::Lowering;
use crate::format::Syntax;
use crate::outline::{Settings, Word};
use crate::text::batch_path;
use rustc_hash::FxHashSet;
use xcpp_model::{
    Binaries, Configuration, FileKind, Os, ProjectId, Role, TargetKind, Tool, Variant,
};
use xcpp_source::Diagnostic;
use xcpp_tree::paths;

/// Visual Studio 2015, whose linker was the first to have `/WHOLEARCHIVE`.
const FIRST_WITH_WHOLE_ARCHIVE: u8 = 14;

/// A library as the projects that link it see it, in one configuration.
pub struct Library {
    path: String,
    /// Where its DLL is, if that is not beside the programs.
    dll_directory: Option<String>,
    guards: Vec<String>,
}

impl Lowering<'_> {
    pub(super) fn link(
        &self,
        index: usize,
        binaries: &Binaries,
        settings: &mut Settings,
        warnings: &mut Vec<Diagnostic>,
    ) {
        let (context, variant) = (self.context, &self.project.variants[index]);
        let mut words = self.words(Tool::Linker, variant.linker.iter());
        let outputs = [
            (Role::Output, Some(&binaries.file)),
            (Role::ImportLibrary, binaries.import_library.as_ref()),
        ];
        for (role, path) in outputs
            .into_iter()
            .flat_map(|(role, path)| Some((role, path?)))
        {
            words.retain(|word| word.role() != role);
            words.push(Word::with_role(Tool::Linker, role, context.spell(path)));
        }
        if self.member.kind == TargetKind::StaticLibrary {
            words.retain(|word| match word {
                Word::Known(def, _) => def.for_librarian,
                Word::Unknown(_) => true,
                Word::Library(_) => false,
            });
            settings.linker = words;
            return;
        }
        let definition = (self.project.files.iter())
            .find(|file| file.kind == FileKind::ModuleDefinition && !file.is_excluded(index));
        if let Some(file) = definition.filter(|_| words.iter().all(|word| word.name() != "/DEF")) {
            words.push(linker_word("/DEF:", context.location(&file.path)));
        }
        let closure = context.workspace.link_closure(self.member.id);
        let passed_on = closure.iter().flat_map(|&id| {
            context
                .workspace
                .passed_on_linker_settings(id, &variant.configuration)
        });
        for word in self.words(Tool::Linker, Vec::from_iter(passed_on).into_iter()) {
            if !words.contains(&word) {
                words.push(word);
            }
        }
        self.add_libraries(&closure, settings, warnings);
        settings.linker.extend(words);
    }

    /// The IDE links the libraries that a project refers to directly. The others are named.
    fn add_libraries(
        &self,
        closure: &[ProjectId],
        settings: &mut Settings,
        warnings: &mut Vec<Diagnostic>,
    ) {
        let (context, workspace) = (self.context, self.context.workspace);
        let is_built = |id: &ProjectId| workspace[*id].prebuilt.is_none();
        let direct: FxHashSet<_> = workspace.linked(self.member.id).filter(is_built).collect();
        // A .vcproj file cannot link one of its dependencies and not another.
        settings.links_references = context.format.syntax() != Syntax::Vcproj
            || (workspace.dependencies(self.member.id)).all(|(to, _)| {
                direct.contains(&to) || !is_built(&to) || !workspace[to].kind.is_library()
            });
        let whole = self.whole_libraries(warnings);
        for &id in closure
            .iter()
            .filter(|&&id| workspace[id].kind.is_library())
        {
            let Some(library) = self.library_of(id, settings.configuration) else {
                self.binaries_of(id, settings.configuration, &mut settings.pre_build.lines);
                continue;
            };
            settings.pre_build.lines.extend_from_slice(&library.guards);
            if whole.contains(&id) {
                settings
                    .linker
                    .push(linker_word("/WHOLEARCHIVE:", library.path.clone()));
            }
            if !(direct.contains(&id) && settings.links_references) {
                settings.linker.push(Word::Library(library.path.clone()));
            }
            let is_new = |directory: &&String| !settings.dll_directories.contains(directory);
            settings
                .dll_directories
                .extend(library.dll_directory.as_ref().filter(is_new).cloned());
        }
    }

    /// Worked out once, because thousands of projects may link one library.
    fn library_of(&self, id: ProjectId, configuration: &Configuration) -> Option<&Library> {
        let (context, other) = (self.context, &self.context.workspace[id]);
        let describe = |variant: &Variant| {
            let mut guards = Vec::new();
            let binaries = self.binaries_of(id, &variant.configuration, &mut guards)?;
            let stays_in_release = other.prebuilt.is_some() && !context.options.repackage;
            let directory = binaries
                .file
                .parent()
                .filter(|_| stays_in_release && binaries.import_library.is_some());
            Some(Library {
                path: context.spell(binaries.linkable()),
                dll_directory: directory.map(|path| context.spell(path)),
                guards,
            })
        };
        let all =
            context.libraries[id.0].get_or_init(|| other.variants.iter().map(describe).collect());
        all[other.variant_index(configuration)?].as_ref()
    }

    /// The static libraries whose every object goes into this project's binary.
    fn whole_libraries(&self, warnings: &mut Vec<Diagnostic>) -> Vec<ProjectId> {
        let (format, workspace) = (self.context.format, self.context.workspace);
        let mut whole = workspace.linked_whole(self.member.id);
        if format.version < FIRST_WITH_WHOLE_ARCHIVE {
            warnings.extend(whole.drain(..).map(|id| {
                let (release, library) = (format.name, &workspace[id].name);
                let message = format!(
                    "the linker of {release} keeps only the objects of `{library}` that are used"
                );
                Diagnostic::warning(message).at(&self.project.place)
            }));
        }
        whole
    }

    /// The binaries of another project. If they may be missing, `guards` gets a command that
    /// fails and says why, so that only the configuration that needs them is broken.
    pub(super) fn binaries_of(
        &self,
        id: ProjectId,
        configuration: &Configuration,
        guards: &mut Vec<String>,
    ) -> Option<Binaries> {
        let (context, other) = (self.context, &self.context.workspace[id]);
        let Some(variant) = other.variant(configuration) else {
            guards.push(failure(&format!(
                "{} has no configuration {configuration}",
                other.name
            )));
            return None;
        };
        if let Ok(found) =
            other.existing_binaries(variant, Os::Windows, context.layout, context.tree)
        {
            return found;
        }
        let root = other.prebuilt.as_ref()?.binary_roots.first()?;
        let expected = other.binaries(variant, Os::Windows, context.layout)?;
        let expected = expected.moved_to(&paths::child(root, &configuration.directory()));
        guards.push(format!(
            "if not exist {} {}",
            batch_path(&context.spell(expected.linkable())),
            failure(&format!(
                "the release of {} has no binary for {configuration}",
                other.name
            )),
        ));
        Some(expected)
    }
}

fn linker_word(name: &str, argument: String) -> Word {
    let (def, _) = xcpp_switches::lookup(Tool::Linker, name).expect("a switch of the table");
    Word::Known(def, Some(argument))
}

/// A command that fails with a line in the form that the IDE lists as an error.
fn failure(message: &str) -> String {
    let mut command = String::from("(echo xcpp : error : ");
    for c in message.chars() {
        match c {
            '^' | '&' | '|' | '<' | '>' | '(' | ')' => command.push('^'),
            '%' => command.push('%'),
            _ => {}
        }
        command.push(c);
    }
    command + "& exit 1)"
}
