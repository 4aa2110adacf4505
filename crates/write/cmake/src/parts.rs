//! Parts a project's sources by their switches.
//!
//! CMake can add a switch to one source but not take one away. So sources whose switches differ
//! from the project's form object libraries, which list all of theirs.

use crate::cases::Case;
use std::collections::BTreeMap;
use xcpp_model::{ProjectId, Tool};
use xcpp_resolve::{Compilation, Group, Resolved, SourceKind};
use xcpp_source::Result;

/// Sources that share their switches in every configuration.
pub struct Part {
    tool: Tool,
    /// For each configuration, the set of switches; `None` where none of the files is compiled.
    switch_sets: Vec<Option<usize>>,
    /// Each by its position in the project, with what it is in each configuration that compiles it.
    pub files: Vec<(usize, Vec<Option<SourceKind>>)>,
}

/// All that one project compiles.
pub struct Parts<'a> {
    /// For each configuration, and then for each driver.
    compilations: Vec<Vec<Compilation<'a>>>,
    /// The first is for the project's own target. It is empty only if there is no source.
    pub list: Vec<Part>,
}

impl<'a> Parts<'a> {
    pub fn new(resolved: &'a [Vec<Resolved<'a>>], id: ProjectId) -> Result<Self> {
        let compile = |resolved: &Resolved<'a>| {
            resolved.unit(id).map_or_else(
                || Ok(Compilation::default()),
                |unit| resolved.compilation(unit),
            )
        };
        let compilations = resolved
            .iter()
            .map(|drivers| drivers.iter().map(compile).collect());
        let compilations = compilations.collect::<Result<Vec<Vec<_>>>>()?;
        let mut by_file: BTreeMap<usize, Vec<Option<&Group>>> = BTreeMap::new();
        for (index, compilation) in compilations.iter().map(|drivers| &drivers[0]).enumerate() {
            for source in &compilation.sources {
                let groups = by_file
                    .entry(source.position)
                    .or_insert_with(|| vec![None; resolved.len()]);
                groups[index] = Some(&compilation.groups[source.group]);
            }
        }
        let mut list = vec![Part {
            tool: Tool::Compiler,
            switch_sets: vec![Some(0); resolved.len()],
            files: Vec::new(),
        }];
        for (position, groups) in by_file {
            add_file(&mut list, position, &groups);
        }
        if list[0].files.is_empty() {
            let sizes = list
                .iter()
                .map(|part| part.files.len() * usize::from(part.tool == Tool::Compiler));
            if let Some((_, largest)) = sizes.zip(0..).filter(|(size, _)| *size > 0).max() {
                list[0] = list.remove(largest);
            }
        }
        Ok(Self { compilations, list })
    }

    pub fn kinds(&self) -> impl Iterator<Item = SourceKind> {
        self.compilations
            .iter()
            .flat_map(|drivers| &drivers[0].groups)
            .map(|group| group.kind)
    }

    /// The group that the part's sources of the case's language are in, if it has any.
    pub fn group(&self, part: &Part, case: Case) -> Option<&Group> {
        let groups = self.compilations[case.configuration][case.driver as usize]
            .groups
            .iter();
        let fitting = groups.filter(|group| {
            Some(group.switch_set) == part.switch_sets[case.configuration]
                && group.kind.language() == case.language
        });
        fitting.min_by_key(|group| group.kind == SourceKind::Assembly)
    }
}

fn add_file(parts: &mut Vec<Part>, position: usize, groups: &[Option<&Group>]) {
    let sets = groups
        .iter()
        .map(|group| group.map(|group| group.switch_set));
    let tool = groups
        .iter()
        .flatten()
        .next()
        .map_or(Tool::Compiler, |group| group.kind.tool());
    let fits = |part: &Part| {
        let mut pairs = part.switch_sets.iter().zip(sets.clone());
        part.tool == tool
            && pairs.all(|(known, own)| known.is_none() || own.is_none() || *known == own)
    };
    let index = parts.iter().position(fits).unwrap_or_else(|| {
        parts.push(Part {
            tool,
            switch_sets: vec![None; groups.len()],
            files: Vec::new(),
        });
        parts.len() - 1
    });
    for (known, own) in parts[index].switch_sets.iter_mut().zip(sets) {
        *known = known.or(own);
    }
    let kinds = groups.iter().map(|group| group.map(|group| group.kind));
    parts[index].files.push((position, kinds.collect()));
}
