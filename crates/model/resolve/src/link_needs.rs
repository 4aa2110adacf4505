//! The compiler switches that a link needs too. MSVC records such needs in the object; GCC and
//! Clang must be told again.

use crate::{Flag, Resolved, Unit};
use std::sync::Arc;
use xcpp_model::{Edit, FileRule, Language, Project, Setting, Switch, TargetKind, Tool};

/// Options that bring in a run-time library, or that change what the objects are.
const OPTIONS: &str = "-pthread -pg --coverage -coverage -fprofile-arcs -fopenmp -fopenacc -fgnu-tm \
    -fsplit-stack -flto -fprofile-generate -fprofile-instr-generate -m32 -m64 -mx32";
const OPTIONS_WITH_VALUE: &str = "-fsanitize -fopenmp -flto -fprofile-generate \
    -fprofile-instr-generate -ftree-parallelize-loops -stdlib";

pub(crate) struct Need {
    flag: Flag,
    /// A sanitizer's library has to be loaded first, so a program needs it for its shared libraries.
    reaches_programs: bool,
}

fn is_needed(switch: &Switch) -> bool {
    match switch {
        Switch::Known(def, _) => def.also_reaches_link(),
        Switch::Gnu(words) => match words[0].split_once('=') {
            Some((name, _)) => OPTIONS_WITH_VALUE.split(' ').any(|known| known == name),
            None => OPTIONS.split(' ').any(|known| known == words[0]),
        },
        _ => false,
    }
}

/// The switches of a project and of its single files that whatever links its objects needs,
/// with any family of tools. `variant` is a position in the project.
pub fn settings_that_reach_links(
    project: &Project,
    variant: usize,
) -> impl Iterator<Item = &Arc<Setting>> {
    let with_rules = project
        .files
        .iter()
        .filter(move |file| !file.rules.is_empty() && project.compiles(file, variant));
    let of_files = with_rules.flat_map(move |file| file.rules_for(variant));
    let of_files = of_files.filter_map(|rule| match rule {
        FileRule::Edit(Tool::Compiler, Edit::Add(setting)) => Some(setting),
        _ => None,
    });
    let own = project.variants[variant].compiler.iter();
    own.chain(of_files)
        .filter(|setting| is_needed(&setting.switch))
}

impl Resolved<'_> {
    /// Adds the flags that are new among those that `holder` needs for the objects of `unit`.
    pub(crate) fn add_link_needs(&self, unit: &Unit, holder: Option<&Unit>, flags: &mut Vec<Flag>) {
        let needs = unit.link_needs.get_or_init(|| {
            let settings = settings_that_reach_links(unit.project, unit.index);
            settings
                .flat_map(|setting| self.needs_of(unit, setting))
                .collect()
        });
        let is_linked_already = unit.project.kind == TargetKind::SharedLibrary
            && holder.is_none_or(|holder| holder.id != unit.id);
        for need in needs
            .iter()
            .filter(|need| need.reaches_programs || !is_linked_already)
        {
            if !flags.contains(&need.flag) {
                flags.push(need.flag.clone());
            }
        }
    }

    /// Adds the flags that are new among those that a user's own objects will need, for the
    /// public switches that they are compiled with.
    pub(crate) fn add_public_link_needs(&self, unit: &Unit, flags: &mut Vec<Flag>) {
        let public = unit
            .variant
            .public_compiler
            .iter()
            .filter(|s| is_needed(&s.switch));
        for need in public.flat_map(|setting| self.needs_of(unit, setting)) {
            if !flags.contains(&need.flag) {
                flags.push(need.flag);
            }
        }
    }

    fn needs_of(&self, unit: &Unit, setting: &Setting) -> impl Iterator<Item = Need> + use<> {
        let mut flags = Vec::new();
        if !self.dialect.is_msvc_style() {
            // Compiling the same switch reports whatever is wrong with it.
            _ = self.push_flags(unit, (Tool::Compiler, Language::Cxx), setting, &mut flags);
        }
        let reaches_programs = setting.switch.to_string().contains("fsanitize=");
        flags.into_iter().map(move |flag| Need {
            flag,
            reaches_programs,
        })
    }
}
