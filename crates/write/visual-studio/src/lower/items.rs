//! A project's files, and what each changes.

use super::Variant;
use crate::format::Syntax;
use crate::outline::{FileSettings, Item, ItemKind, Settings, Word};
use crate::text::{backslashed, check_path};
use camino::Utf8PathBuf;
use rustc_hash::FxHashMap;
use xcpp_model::{FileKind, GeneralKey, Language, Project, ProjectFile, Role, TargetKind, Tool};
use xcpp_resolve::{Group, SourceKind};
use xcpp_source::{Diagnostic, Result};

/// The folder of the IDE for what is compiled in place of translated sources.
const TRANSLATIONS: &str = "Translations";

/// The kind of source whose switches the project has. Other files list their differences.
pub(super) fn main_kind(project: &Project) -> SourceKind {
    let has = |language| (project.files.iter()).any(|file| file.kind == FileKind::Source(language));
    SourceKind::Code(if has(Language::C) && !has(Language::Cxx) {
        Language::C
    } else {
        Language::Cxx
    })
}

/// Whether the group has just the project's switches for its main kind of source.
pub(super) fn is_plain(group: &Group, main_kind: SourceKind) -> bool {
    group.kind == main_kind
        && group.switch_set == 0
        && group
            .flags
            .iter()
            .all(|flag| flag.role() != Role::CreatePch)
}

/// `kind` is what the solution shows the project as.
pub(super) fn items(
    variants: &[Variant],
    settings: &[Settings],
    kind: TargetKind,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Item>> {
    let (context, project) = (variants[0].context, variants[0].unit.project);
    let main_kind = main_kind(project);
    let mut items = Vec::with_capacity(project.files.len());
    for ((position, file), object) in project
        .files
        .iter()
        .enumerate()
        .zip(distinct_object_names(project))
    {
        check_path(file.path.as_str()).map_err(|error| error.at(&file.place))?;
        if file.kind == FileKind::Assembly
            && variants
                .iter()
                .any(|variant| variant.group_of(position).is_some())
        {
            let message = format!("Visual Studio cannot assemble `{}`", file.path);
            warnings.push(Diagnostic::warning(message).at(&file.place));
        }
        // A project cannot make a file's path depend on the configuration. So a generated file is
        // an item for each, which the others exclude.
        let is_generated = file.path.logical().is_some_and(|path| {
            variants
                .iter()
                .any(|variant| variant.resolved.view.is_generated(path))
        });
        let owners = &variants[..if is_generated { variants.len() } else { 1 }];
        let mut paths = Vec::from_iter(
            owners
                .iter()
                .map(|variant| variant.resolved.view.project_file(file)),
        );
        if paths.iter().all(|path| *path == paths[0]) {
            paths.truncate(1);
        }
        let original = file
            .source
            .as_ref()
            .filter(|_| project.translates(file) && kind != TargetKind::Utility);
        items.extend(original.map(|source| editable_source(variants, file, source)));
        let folder = backslashed(&match (original, &*file.folder) {
            (None, own) => own.to_owned(),
            (_, "") => TRANSLATIONS.to_owned(),
            (_, own) => format!("{TRANSLATIONS}/{own}"),
        });
        for (owner, path) in paths
            .iter()
            .enumerate()
            .filter(|(owner, path)| !paths[..*owner].contains(path))
        {
            let kind = match (file.kind, file.kind.tool()) {
                (FileKind::Header, _) => ItemKind::Header,
                (FileKind::Assembly, _) | (_, None) => ItemKind::Shown { is_source: false },
                (_, Some(_)) if kind == TargetKind::Utility => ItemKind::Shown { is_source: true },
                (_, Some(tool)) => {
                    let each = variants.iter().zip(settings).enumerate().map(
                        |(index, (variant, settings))| {
                            let group = variant
                                .group_of(position)
                                .filter(|_| paths.len() == 1 || paths[index] == paths[owner]);
                            FileSettings {
                                excluded: group.is_none(),
                                words: group.and_then(|group| {
                                    variant.own_words(
                                        file,
                                        group,
                                        main_kind,
                                        object.as_deref(),
                                        settings,
                                    )
                                }),
                            }
                        },
                    );
                    ItemKind::Compiled(tool, each.collect())
                }
            };
            items.push(Item {
                path: context.spell(path),
                folder: folder.clone(),
                kind,
            });
        }
    }
    Ok(items)
}

/// The file that the user edits, where the compiler reads its translation.
fn editable_source(variants: &[Variant], file: &ProjectFile, source: &camino::Utf8Path) -> Item {
    let context = variants[0].context;
    // MSBuild translates before any project is built. The older formats need a step.
    let step = |variant: &Variant| crate::outline::Step {
        script: crate::outline::Script {
            description: format!("Translating {}", file.path),
            lines: vec![format!("call {}", crate::write::updating::SCRIPT_FILE)],
        },
        inputs: variant
            .resolved
            .workspace
            .imported
            .iter()
            .map(|(_, real)| real)
            .filter(|real| *real != source)
            .map(|real| context.spell(real))
            .collect(),
        outputs: vec![context.spell(&variant.resolved.view.project_file(file))],
    };
    let kind = match context.format.syntax() {
        Syntax::Vcxproj if file.kind == FileKind::Header => ItemKind::Header,
        Syntax::Vcxproj => ItemKind::Shown { is_source: true },
        _ => ItemKind::Custom(variants.iter().map(step).collect()),
    };
    Item {
        path: context.spell(source),
        folder: backslashed(&file.folder),
        kind,
    }
}

/// A source with nothing in it, for the configurations in which a static library has no other.
pub(super) fn empty_source(
    variants: &[Variant],
    side_files: &mut Vec<(Utf8PathBuf, String)>,
) -> Result<Option<Item>> {
    let mut each = Vec::new();
    for Variant {
        resolved,
        unit,
        compilation,
        ..
    } in variants
    {
        let is_empty_archive = unit.is_built()
            && unit.project.kind == TargetKind::StaticLibrary
            && compilation.sources.is_empty();
        let is_needed = is_empty_archive && resolved.archive(unit)?.needs_empty_object;
        each.push(FileSettings {
            excluded: !is_needed,
            words: Some(Vec::new()).filter(|_| is_needed),
        });
    }
    if each.iter().all(|settings| settings.excluded) {
        return Ok(None);
    }
    let path = variants[0]
        .resolved
        .layout
        .build
        .join(format!("steps/{}/empty.c", variants[0].unit.project.name));
    let item = Item {
        path: variants[0].context.spell(&path),
        folder: String::new(),
        kind: ItemKind::Compiled(Tool::Compiler, each),
    };
    side_files.push((path, "typedef int empty;\r\n".to_owned()));
    Ok(Some(item))
}

/// For each file, a name for its object if the usual one, the file's stem, could clash.
fn distinct_object_names(project: &Project) -> Vec<Option<String>> {
    let keys = |file: &ProjectFile| {
        let name = file.path.name().to_lowercase();
        let stem = name
            .rsplit_once('.')
            .map_or("", |(stem, _)| stem)
            .to_owned();
        Some([stem, name].map(|key| (file.kind.tool(), key))).filter(|_| file.kind.tool().is_some())
    };
    let mut uses: FxHashMap<_, usize> = FxHashMap::default();
    for key in project.files.iter().flat_map(keys).flatten() {
        *uses.entry(key).or_default() += 1;
    }
    if uses.values().all(|&count| count == 1) {
        return vec![None; project.files.len()];
    }
    let files = project.files.iter().zip(project.object_names());
    let clashes = |file| keys(file).is_some_and(|[stem, _]| uses[&stem] > 1);
    files
        .map(|(file, name)| clashes(file).then(|| name.into()))
        .collect()
}

impl Variant<'_> {
    /// The group of the file at this position of the project, if it is compiled.
    fn group_of(&self, position: usize) -> Option<&Group> {
        let sources = &self.compilation.sources;
        let found = sources.binary_search_by_key(&position, |source| source.position);
        Some(&self.compilation.groups[sources[found.ok()?].group])
    }

    /// The whole command line of a file, if it is not the project's. `object` is a name for its
    /// object.
    fn own_words(
        &self,
        file: &ProjectFile,
        group: &Group,
        main_kind: SourceKind,
        object: Option<&str>,
        settings: &Settings,
    ) -> Option<Vec<Word>> {
        let misread_language = match group.kind {
            SourceKind::Code(language) => {
                Some(language).filter(|&language| usual_language(file) != Some(language))
            }
            _ => None,
        };
        if is_plain(group, main_kind) && object.is_none() && misread_language.is_none() {
            return None;
        }
        let tool = group.kind.tool();
        let mut words = self.words(tool, &group.flags);
        let compile_as = misread_language.map(|language| {
            Word::Known(
                xcpp_switches::with_role(tool, Role::CompileAs(language)),
                None,
            )
        });
        words.extend(compile_as.filter(|word| !words.contains(word)));
        if let Some(name) = object {
            self.rename_object(&mut words, tool, name, settings);
        }
        Some(words).filter(|words| words != settings.words(tool))
    }

    fn rename_object(&self, words: &mut Vec<Word>, tool: Tool, name: &str, settings: &Settings) {
        let (switch, extension) = if tool == Tool::Compiler {
            ("/Fo", "obj")
        } else {
            ("/fo", "res")
        };
        let (def, _) = xcpp_switches::lookup(tool, switch).expect("a switch of the table");
        let directory = match words.extract_if(.., |word| word.name() == switch).last() {
            Some(Word::Known(_, Some(directory))) if directory.ends_with('\\') => directory,
            // A file may name its own object.
            Some(own) if !settings.words(tool).contains(&own) => return words.push(own),
            _ => settings.general[&GeneralKey::IntermediateDirectory].clone(),
        };
        let path = match self.context.format.syntax() {
            // Visual C++ 6 lets a file choose only the directory.
            Syntax::Dsp => format!("{directory}{name}\\"),
            _ => format!("{directory}{name}.{extension}"),
        };
        words.push(Word::Known(def, Some(path)));
    }
}

/// The language that `cl.exe` infers. To it `.C` is C, and `.c++` is nothing.
fn usual_language(file: &ProjectFile) -> Option<Language> {
    let is = |extension| file.path.extension().eq_ignore_ascii_case(extension);
    if is("c") {
        Some(Language::C)
    } else {
        ["cpp", "cxx", "cc"]
            .into_iter()
            .any(is)
            .then_some(Language::Cxx)
    }
}
