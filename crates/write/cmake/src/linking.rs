//! What a target links, and what a target of an outer project gets by linking it.
//!
//! CMake would reorder what it collects from other targets. So each of our own targets lists all
//! that it links, and a library's interface is for outer projects only.

use crate::cases::{Case, Cases};
use crate::settings::{Lists, Speller};
use crate::syntax::{Listing, Text};
use crate::target::Target;
use xcpp_model::{ProjectId, TargetKind};
use xcpp_resolve::{Argument, Link};
use xcpp_source::Result;

/// The link of a target in each of its cases. None for a static library.
pub type Links = Vec<(Case, Link)>;

impl Target<'_> {
    pub fn links(&self) -> Result<Links> {
        let cases = self
            .cases
            .all()
            .into_iter()
            .filter(|_| self.project.kind != TargetKind::StaticLibrary);
        let link = |case| {
            let (resolved, unit) = self.at(case);
            Ok((case, resolved.link(unit)?))
        };
        cases.map(link).collect()
    }

    /// The lists that `fill` gives for one case.
    pub fn spelled(
        &self,
        case: Case,
        fill: impl FnOnce(&mut Speller) -> Result<()>,
    ) -> Result<Lists> {
        let (layout, paths) = (self.context.request.layout, &self.context.paths);
        let mut speller = Speller {
            dialect: self.context.resolved(case).dialect,
            path: &|argument: &Argument| {
                paths.listed(
                    &argument
                        .absolute(layout)
                        .unwrap_or_else(|| layout.build.as_path().into()),
                )
            },
            lists: Lists::default(),
        };
        fill(&mut speller)?;
        Ok(speller.lists)
    }

    pub fn write_linking(&self, listing: &mut Listing, links: &Links) -> Result<()> {
        let options = self
            .units()
            .next()
            .filter(|_| links.is_empty())
            .map_or(&[][..], |(_, unit)| &unit.variant.archiver);

        for option in options {
            listing.command(
                "set_property",
                &format!(
                    "TARGET {} APPEND PROPERTY STATIC_LIBRARY_OPTIONS",
                    self.name
                ),
                &[Text::element(option).argument()],
            );
        }
        let lists = links
            .iter()
            .map(|(case, link)| self.spelled(*case, |speller| self.add_link(speller, *case, link)));
        write_lists(
            listing,
            self.name,
            "PRIVATE",
            self.cases,
            lists.collect::<Result<_>>()?,
        );
        Ok(())
    }

    fn add_link(&self, speller: &mut Speller, case: Case, link: &Link) -> Result<()> {
        link.flags
            .iter()
            .try_for_each(|flag| speller.add_link_flag(flag))?;
        speller
            .lists
            .link_libraries
            .extend(link.needs_group.then(|| Text::code("-Wl,--start-group")));
        for &(id, objects) in &link.projects {
            let name = self.context.targets.of(id);
            match self.released_library(id, case)? {
                Some(path) => speller.add_library(path.clone(), &path, objects),
                None => speller.add_library(
                    Text::code(name),
                    &Text::code(format!("$<TARGET_LINKER_FILE:{name}>")),
                    objects,
                ),
            }
        }
        speller
            .lists
            .link_libraries
            .extend(link.needs_group.then(|| Text::code("-Wl,--end-group")));
        link.items
            .iter()
            .try_for_each(|item| speller.add_link_item(item))
    }

    /// The file of a prebuilt library.
    fn released_library(&self, id: ProjectId, case: Case) -> Result<Option<Text>> {
        let released = self
            .context
            .resolved(case)
            .unit(id)
            .filter(|unit| !unit.is_built());
        let binaries = released.and_then(|unit| unit.binaries.as_ref());
        binaries
            .map(|binaries| self.context.paths.listed(binaries.linkable()))
            .transpose()
    }

    /// The target to link in order to get what a project passes on. A utility has a second one
    /// for that.
    fn interface_name(&self, id: ProjectId) -> String {
        let (name, project) = (
            self.context.targets.of(id),
            &self.context.request.workspace[id],
        );
        let is_custom_target = project.kind == TargetKind::Utility && project.prebuilt.is_none();
        if is_custom_target {
            format!("{name}.usage")
        } else {
            name.to_owned()
        }
    }

    pub fn write_interface(&self, listing: &mut Listing) -> Result<()> {
        if self.project.kind.is_program() {
            return Ok(());
        }
        let name = self.interface_name(self.id);
        if name != self.name {
            listing.line(format!("add_library({name} INTERFACE)"));
        }
        let lists = self.cases.all().into_iter().map(|case| {
            let mut lists = self.spelled(case, |speller| self.add_interface(speller, case))?;
            lists.only_if("${XCPP_OUTER}");
            Ok(lists)
        });
        write_lists(
            listing,
            &name,
            "INTERFACE",
            self.cases,
            lists.collect::<Result<_>>()?,
        );
        Ok(())
    }

    fn add_interface(&self, speller: &mut Speller, case: Case) -> Result<()> {
        let (resolved, unit) = self.at(case);
        let usage = resolved.usage(unit, xcpp_resolve::Packages::AsFlags);
        let requires = usage
            .requires
            .iter()
            .map(|&id| Text::code(self.interface_name(id)));
        speller
            .lists
            .link_libraries
            .extend(self.released_library(self.id, case)?);
        speller.add_usage(&usage, requires.collect())?;
        // The sources are at hand, so any header can be named as the project's own code names it.
        let own = [self.project.directory.clone(), Default::default()];
        let logical = own
            .iter()
            .filter(|_| self.project.kind.is_library())
            .chain(&usage.header_directories);
        for directory in logical.flat_map(|path| resolved.view.directories(path)) {
            let (text, known) = (
                self.context.paths.listed(&directory)?,
                &mut speller.lists.include_directories,
            );
            if !known.contains(&text) {
                known.push(text);
            }
        }
        Ok(())
    }
}

/// `all` has the lists of each case, in the order of [`Cases::all`].
pub fn write_lists(
    listing: &mut Listing,
    target: &str,
    scope: &str,
    cases: Cases,
    all: Vec<Lists>,
) {
    let mut all = Vec::from_iter(all.into_iter().map(Lists::named));
    for (index, (name, _)) in Lists::default().named().into_iter().enumerate() {
        let lists = all
            .iter_mut()
            .map(|lists| std::mem::take(&mut lists[index].1));
        listing.add_to(
            &format!("target_{name}"),
            target,
            scope,
            &cases.merge(lists.collect()),
        );
    }
}
