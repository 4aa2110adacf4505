//! The further projects that a file can define: `programs`, `tests`, and the other kind of library.

use super::{Defined, Evaluator};
use crate::syntax::files::{Element, TreeKind};
use crate::syntax::switches::Selector;
use crate::syntax::tests::TestRule;
use rustc_hash::FxHashSet;
use xcpp_model::{
    Dependency, DependencyKind, EventStage, FileKind, FileRule, GeneralKey, Os, OutputDirectory,
    OutputName, Project, ProjectFile, Purpose, Role, Scope, TargetKind, Test, TestAction, Variant,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::Location;

/// A source that becomes a program.
pub(super) struct Program {
    file: ProjectFile,
    kind: TreeKind,
    /// The variants that its selector chose.
    chosen: Vec<usize>,
    test_rules: Vec<TestRule>,
}

/// Makes a project a part of the one whose file defines it.
fn make_part(part: &mut Project, name: String, original: &Project) {
    let file = format!("{}.{name}.xcpj", original.name);
    part.definition = Some(original.directory.child("src").child(&file));
    (part.name, part.part_of) = (name, Some(original.name.clone()));
    part.is_configured = original.is_configured;
}

fn depend(part: &mut Project, original: &Project, kind: DependencyKind) {
    let place = part.place.clone();
    part.dependencies.push(Dependency {
        project: original.name.clone(),
        kind,
        scope: Scope::Everywhere,
        place,
    });
}

/// `ending` tells the name of the twin from that of the original.
pub(super) fn make_twin(twin: &mut Project, original: &Project, ending: &str) {
    make_part(twin, format!("{}-{ending}", original.name), original);
    twin.twin = Some(original.name.clone());
    let mut needs_event = false;
    for variant in &mut twin.variants {
        let stem = variant
            .output
            .stem
            .get_or_insert_with(|| original.name.clone());
        // There a static library and an import library have the same extension.
        if variant.configuration.os() == Some(Os::Windows) {
            *stem = format!("{stem}-{ending}");
        }
        needs_event |= variant
            .events
            .extract_if(.., |event| event.stage == EventStage::PreBuild)
            .count()
            > 0;
    }
    if needs_event {
        depend(twin, original, DependencyKind::Order);
    }
}

/// Leaves out what makes sense only for the project's own binary.
fn for_program(mut variant: Variant) -> Variant {
    use Role::*;
    variant
        .compiler
        .retain(|setting| !matches!(setting.switch.role(), CreatePch | UsePch));
    variant.linker.retain(|setting| {
        !matches!(
            setting.switch.role(),
            Output | ImportLibrary | LinkerInput | LinkerOutput
        ) && setting.switch.to_string() != "/DLL"
    });
    variant.general.remove(&GeneralKey::ConfigurationType);
    variant.general.remove(&GeneralKey::IntermediateDirectory);
    Variant {
        output: OutputName {
            directory: variant.output.directory,
            ..OutputName::default()
        },
        public_compiler: Default::default(),
        public_linker: Default::default(),
        events: Vec::new(),
        ..variant
    }
}

impl Evaluator<'_> {
    pub(super) fn add_programs(
        &mut self,
        kind: TreeKind,
        selector: &Selector,
        elements: &[Element],
    ) -> Result<()> {
        if self.original.is_none() || self.project.kind != TargetKind::ConsoleApplication {
            return Ok(());
        }
        let chosen = self.select(selector)?;
        let set = self.match_elements(kind, &Vec::from_iter(elements))?;
        let is_source =
            |file: &ProjectFile| matches!(file.kind, FileKind::Source(_) | FileKind::Assembly);
        if let Some(Element::Files { filter, .. }) = elements.first() {
            let warning = || Diagnostic::warning("this matches no source, so it makes no program");
            self.messages
                .lints
                .judge(&filter.place, set.files.iter().any(is_source), warning);
        }
        let mut test_rules = set.test_rules;
        for (position, file) in set
            .files
            .into_iter()
            .enumerate()
            .filter(|(_, file)| is_source(file))
        {
            self.count_edits(self.project.variants.len() * 10, &file.place)?;
            let test_rules = test_rules.remove(&position).unwrap_or_default();
            self.programs.push(Program {
                file,
                kind,
                chosen: chosen.clone(),
                test_rules,
            });
        }
        Ok(())
    }

    /// Also returns every source that a pattern matched, whether it is built or not.
    pub(super) fn into_programs(mut self) -> Result<(Vec<Defined>, FxHashSet<Location>)> {
        let original = self.original.expect("programs are made in a second run");
        let programs = std::mem::take(&mut self.programs);
        let wanted = self.wanted_variants();
        let mut defined = Vec::new();
        for program in &programs {
            let indices = Vec::from_iter(
                program
                    .chosen
                    .iter()
                    .copied()
                    .filter(|&index| !program.file.is_excluded(index)),
            );
            if indices
                .iter()
                .any(|index| wanted.contains(index) || self.declared_facts.is_empty())
            {
                defined.push((
                    self.program(program, &indices, original)?,
                    self.subprojects.clone(),
                ));
            }
        }
        Ok((
            defined,
            programs
                .into_iter()
                .map(|program| program.file.path)
                .collect(),
        ))
    }

    fn program(
        &self,
        Program {
            file,
            kind,
            test_rules,
            ..
        }: &Program,
        indices: &[usize],
        original: &Project,
    ) -> Result<Project> {
        let stem = file
            .path
            .name()
            .rsplit_once('.')
            .map_or("", |(stem, _)| stem);
        let mut project = Project::new(
            String::new(),
            original.directory.clone(),
            TargetKind::ConsoleApplication,
            file.place.clone(),
            original.advice,
        );
        make_part(&mut project, stem.to_owned(), original);
        depend(&mut project, original, DependencyKind::Link);
        project.translated = original.translated;
        project.custom_steps = self.steps_that_make(file);
        project.files.push(ProjectFile {
            rules: Vec::new(),
            is_public: false,
            ..file.clone()
        });
        if *kind == TreeKind::Tests {
            project.purpose = Purpose::Test;
        } else {
            (project.release, project.installation) =
                (original.release.clone(), original.installation.clone());
        }
        for &index in indices {
            let mut variant = for_program(self.project.variants[index].clone());
            for rule in file.rules_for(index) {
                if let FileRule::Edit(tool, edit) = rule {
                    variant.switches_mut(*tool).apply(edit);
                }
            }
            if *kind == TreeKind::Tests {
                let mut test = Test::new(
                    stem,
                    TestAction::Program(Vec::new()),
                    &original.directory,
                    &file.place,
                );
                self.apply_test_rules(&mut test, test_rules, index)?;
                variant.tests.push(test);
                variant.output.directory = OutputDirectory::WithObjects;
            }
            project.variants.push(variant);
        }
        Ok(project)
    }
}
