//! The files of a project, with their own options and the precompiled header.

use crate::project::Lowering;
use crate::steps::Step;
use crate::values::Usage;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xcpp_model::{
    Edit, FileKind, FileRule, Language, Project, ProjectFile, Role, Setting, Switch, Tool, Value,
};
use xcpp_mpc::Component;
use xcpp_mpc::text::words;
use xcpp_options::OptionWord;
use xcpp_source::Place;
use xcpp_tree::{Location, LogicalPath};

struct Precompiled {
    header: Location,
    source: Location,
    /// `/Yu` and `/Yc`.
    using: Arc<Setting>,
    creating: Arc<Setting>,
}

/// The files of one project so far.
struct Files<'a> {
    lowering: &'a Lowering<'a>,
    project: &'a mut Project,
    generated: &'a FxHashSet<LogicalPath>,
    seen: FxHashSet<Location>,
}

fn kind_in(tag: &str, path: &Location) -> FileKind {
    match (tag, FileKind::from_extension(path.extension())) {
        (
            "source_files",
            kind @ (FileKind::Source(_) | FileKind::Assembly | FileKind::Foreign(_)),
        ) => kind,
        ("source_files", FileKind::Other) => FileKind::Source(Language::Cxx),
        ("source_files" | "header_files" | "inline_files" | "template_files", _) => {
            FileKind::Header
        }
        ("resource_files", FileKind::Resource) => FileKind::Resource,
        _ => FileKind::Other,
    }
}

/// `source_files` is shown as `Source Files`, and a named group by its name.
fn folder(tag: &str, group: &str) -> Arc<str> {
    if group != "default_group" {
        return group.into();
    }
    let capitalized = |word: &str| {
        let mut letters = word.chars();
        String::from_iter(
            letters
                .next()
                .map(|c| c.to_ascii_uppercase())
                .into_iter()
                .chain(letters),
        )
    };
    Vec::from_iter(tag.split('_').map(capitalized))
        .join(" ")
        .into()
}

impl Lowering<'_> {
    pub fn add_files(
        &self,
        project: &mut Project,
        steps: &[Step],
        generated: &FxHashSet<LogicalPath>,
    ) {
        let precompiled = self.precompiled();
        let mut files = Files {
            lowering: self,
            project,
            generated,
            seen: FxHashSet::default(),
        };
        files.add_precompiled(precompiled.as_ref());
        let wants_header = steps.iter().filter(|step| step.wants_precompiled_header);
        let wants_header: Vec<_> = wants_header.flat_map(|step| &step.model.outputs).collect();
        for list in self.source.components() {
            let place = list.place.as_ref().unwrap_or(self.source.place());
            for group in &list.groups {
                let folder = folder(&list.tag, &group.name);
                for name in &group.files {
                    let path = self.locate(&self.expand(name, Usage::Paths, place));
                    let mut edits = self.own_options(list, name, place);
                    if let Some(precompiled) = &precompiled {
                        let is_forced = path.logical().is_some_and(|p| wants_header.contains(&p));
                        edits.extend(self.precompiled_edits(precompiled, list, name, is_forced));
                    }
                    files.add(path, &list.tag, &folder, edits, place);
                }
            }
        }
    }

    /// MPC precompiles a header only if the project has a source for it too.
    fn precompiled(&self) -> Option<Precompiled> {
        let (header, source) = (
            self.text("pch_header")?,
            self.locate(&self.text("pch_source")?),
        );
        let FileKind::Source(language) = kind_in("source_files", &source) else {
            return None;
        };
        let setting = |role| {
            let switch = Switch::with_role(Tool::Compiler, role, Value::Text(header.clone()));
            Setting::for_language(
                switch,
                self.source.place_of("pch_header", ""),
                Some(language),
            )
        };
        Some(Precompiled {
            header: self.locate(&header),
            source,
            using: setting(Role::UsePch),
            creating: setting(Role::CreatePch),
        })
    }

    /// `pch_postrule` has MPC write an `#include` into a generated source. Forcing it does the same.
    fn precompiled_edits(
        &self,
        pch: &Precompiled,
        list: &Component,
        name: &str,
        is_forced: bool,
    ) -> Vec<Edit> {
        let is_exempt = self
            .source
            .file_setting(list, name, "no_pch")
            .is_some_and(|v| v != "0");
        let forced = is_forced.then(|| {
            let switch = Switch::with_role(Tool::Compiler, Role::ForcedInclude, pch.header.clone());
            Edit::Add(Setting::new(switch, &pch.using.place))
        });
        let removal = (is_exempt || is_forced).then(|| Edit::Remove(pch.using.clone()));
        removal.into_iter().chain(forced).collect()
    }

    fn own_options(&self, list: &Component, name: &str, place: &Place) -> Vec<Edit> {
        let Some(flags) = self.source.file_setting(list, name, "buildflags") else {
            return Vec::new();
        };
        let flags = self.expand(flags, Usage::Words, place);
        let words = words(&flags).into_iter().map(|text| OptionWord {
            text: text.replace("\\\"", "\""),
            place: place.clone(),
        });
        let settings = self.read_options(Tool::Compiler, &words.collect::<Vec<_>>(), None);
        settings.into_iter().map(Edit::Add).collect()
    }
}

impl Files<'_> {
    fn add_precompiled(&mut self, precompiled: Option<&Precompiled>) {
        let lowering = self.lowering;
        for (keyword, tag) in [
            ("pch_source", "source_files"),
            ("pch_header", "header_files"),
        ] {
            let Some(path) = lowering.text(keyword).map(|name| lowering.locate(&name)) else {
                continue;
            };
            let creator = precompiled.filter(|pch| pch.source == path).into_iter();
            let edits = creator.flat_map(|pch| {
                [
                    Edit::Remove(pch.using.clone()),
                    Edit::Add(pch.creating.clone()),
                ]
            });
            let place = lowering.source.place_of(keyword, "");
            self.add(
                path,
                tag,
                &folder(tag, "default_group"),
                edits.collect(),
                place,
            );
        }
        for (pch, variant) in precompiled
            .into_iter()
            .cycle()
            .zip(&mut self.project.variants)
        {
            variant.compiler.add(pch.using.clone());
        }
    }

    /// MPC lists files whether they exist or not. A missing source stays, so that only its own
    /// project fails; any other missing file is left out.
    fn add(
        &mut self,
        path: Location,
        tag: &str,
        folder: &Arc<str>,
        edits: Vec<Edit>,
        place: &Place,
    ) {
        let (tree, kind) = (self.lowering.tree(), kind_in(tag, &path));
        if !self.seen.insert(path.clone()) {
            return;
        }
        let is_generated = path
            .logical()
            .is_some_and(|path| self.generated.contains(path));
        let source = tree.find_file(&path).filter(|_| !is_generated);
        if source.is_none() && !is_generated {
            if tag != "source_files" {
                return;
            }
            if self.lowering.source.variable("prebuild").is_none() {
                let warning = tree.not_found("file", &path).at(place).into_warning();
                self.lowering.warn(warning);
            }
        }
        let mut file = ProjectFile::new(path, kind, source, place);
        file.folder = folder.clone();
        if !edits.is_empty() {
            let rules = edits
                .into_iter()
                .map(|edit| FileRule::Edit(Tool::Compiler, edit));
            file.rules
                .push(vec![rules.collect(); self.project.variants.len()].into());
        }
        self.project.files.push(file);
    }
}
