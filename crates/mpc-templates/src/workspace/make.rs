//! The makefiles that run the makefiles of projects.

use super::{Page, put};
use crate::project_type::Family;
use indexmap::IndexSet;
use xcpp_mpc::text::{base_name, directory_name};
use xcpp_mpc::{Edition, Language};
use xcpp_source::Result;

/// Borland's make cannot read a longer line.
const LONGEST_BORLAND_LINE: usize = 32767;
/// The targets of a project that have rules of their own, and what those add to its name.
const GOALS: [(&str, &str); 2] = [("all", ""), ("depend", "-depend")];

impl Page<'_> {
    pub(super) fn makefile(&mut self) -> Result<()> {
        let session = self.generator.session;
        let clean = match self.generator.library.releases.has_depend_rules {
            true => "clean",
            false => "clean depend",
        };
        let targets = match self.generator.family() {
            Family::GnuAce => {
                self.ace_makefile();
                "clean depend idl_stubs realclean".to_owned()
            }
            Family::Nmake => {
                self.banner("NMAKE Workspace", "");
                let default = self.default_configuration();
                put!(self, "!IF \"$(CFG)\" == \"\"\nCFG={default}");
                put!(
                    self,
                    "!MESSAGE No configuration specified. Defaulting to {default}.\n!ENDIF\n"
                );
                put!(
                    self,
                    "!IF \"$(CUSTOM_TARGETS)\" == \"\"\nCUSTOM_TARGETS=_EMPTY_TARGET_\n!ENDIF"
                );
                self.rules(&format!("{clean} generated realclean $(CUSTOM_TARGETS)"))
            }
            Family::Bmake => {
                self.banner("Borland Workspace Makefile", "");
                put!(
                    self,
                    "!ifndef CUSTOM_TARGETS\nCUSTOM_TARGETS=_EMPTY_TARGET_\n!endif"
                );
                self.rules("clean generated realclean $(CUSTOM_TARGETS)")
            }
            _ => {
                self.banner("Make Workspace", "");
                let bundle = if session.options().language == Language::Csharp {
                    "bundle "
                } else {
                    ""
                };
                self.rules(&format!(
                    "{bundle}{clean} generated realclean check-syntax $(CUSTOM_TARGETS)"
                ))
            }
        };
        if self.file.is_top && session.options().for_eclipse {
            self.write_eclipse_files(&targets)?;
        }
        Ok(())
    }

    fn banner(&mut self, title: &str, revision: &str) {
        if self.generator.session.installation().edition() >= Edition::Five {
            self.comment("# -*-Makefile-*-\n");
        }
        let rule = "-".repeat(76);
        self.comment(&format!(
            "#{rule}\n#       {title}\n#\n# {revision}\n{}#\n#{rule}\n\n",
            self.origin("#")
        ));
    }

    fn default_configuration(&self) -> String {
        let first = self
            .listing
            .entries
            .iter()
            .find_map(|entry| entry.summary.configurations.iter().min());
        let both = first.and_then(|both| both.rsplit_once('|'));
        let (configuration, platform) = both.unwrap_or(("Debug", "Win32"));
        format!("{platform} {configuration}")
    }

    /// A target with the name of a directory would always be up to date.
    fn target_name(&self, position: usize) -> String {
        let entry = &self.listing.entries[position];
        let (name, directory) = (&entry.summary.name, entry.top_directory());
        let clashes = match self.generator.family() {
            Family::Bmake => false,
            Family::Nmake => name.eq_ignore_ascii_case(directory),
            _ => name == directory,
        };
        [name.as_str(), if clashes { "-target" } else { "" }].concat()
    }

    /// Writes a rule for each project, and one that hands `others` on to all of them. Returns `others`.
    fn rules(&mut self, others: &str) -> String {
        let order = self.listing.build_order();
        let prerequisites = self.listing.prerequisites(&order);
        let names = Vec::from_iter((0..order.len()).map(|position| self.target_name(position)));
        let list = |entries: &[usize], suffix| {
            String::from_iter(entries.iter().flat_map(|&e| [" ", &names[e], suffix]))
        };
        let family = self.generator.family();
        let mut handed_on = others.to_owned();
        let goals = match self.generator.library.releases.has_depend_rules {
            true => &GOALS[..],
            false => &GOALS[..1],
        };
        for &(target, suffix) in goals {
            let line = format!("{target}:{}", list(&order, suffix));
            match family == Family::Bmake && line.len() >= LONGEST_BORLAND_LINE {
                true => handed_on.extend([" ", target]),
                false => self.text.extend(["\n", &line]),
            }
            put!(self);
        }
        put!(self, "\n{handed_on}:");
        order.iter().for_each(|&entry| self.invoke(entry, "$(@)"));
        for &entry in &order {
            let mut needed = list(&prerequisites[entry], "");
            for &(goal, suffix) in goals {
                put!(self);
                if matches!(family, Family::GnuAce | Family::Make) {
                    put!(self, ".PHONY: {}{suffix}", names[entry]);
                }
                put!(self, "{}{suffix}:{needed}", names[entry]);
                self.invoke(entry, goal);
                needed.clear();
            }
        }
        put!(self, "\nproject_name_list:");
        let mut by_path = order;
        by_path.sort_unstable_by_key(|&entry| self.listing.entries[entry].path);
        by_path
            .iter()
            .for_each(|&entry| put!(self, "\t@echo {}", names[entry]));
        others.to_owned()
    }

    /// The recipe that makes a goal of one project.
    fn invoke(&mut self, position: usize, goal: &str) {
        let path = self.listing.entries[position].path;
        let (directory, session) = (directory_name(path), self.generator.session);
        let is_here = directory == ".";
        let file = base_name(path);
        let (enter, unix_file) = if is_here {
            (String::new(), path)
        } else {
            (format!("cd {directory} && "), file)
        };
        match (self.generator.family(), session.installation().edition()) {
            (Family::Nmake, _) => {
                if !is_here {
                    put!(self, "\t@cd {directory}\n\t@echo Directory: {directory}");
                }
                put!(self, "\t@echo Project: {file}");
                put!(
                    self,
                    "\t$(MAKE) /$(MAKEFLAGS) /f {file} CFG=\"$(CFG)\" {goal}"
                );
                if !is_here {
                    put!(self, "\t@cd $(MAKEDIR)");
                }
            }
            (Family::Bmake, _) if is_here => put!(self, "\t$(MAKE) -$(MAKEFLAGS) -f {file} {goal}"),
            (Family::Bmake, _) => {
                let (directory, and) =
                    (directory.replace('/', "\\"), session.target().commands.and);
                put!(
                    self,
                    "\t$(COMSPEC) /c \"cd {directory} {and} $(MAKE) -$(MAKEFLAGS) -f {file} {goal}\""
                );
            }
            (Family::GnuAce, _) if goal.is_empty() => {
                put!(self, "\t$(KEEP_GOING)@{enter}$(MAKE) -f {unix_file}")
            }
            (Family::GnuAce, _) => {
                put!(self, "\t$(KEEP_GOING)@{enter}$(MAKE) -f {unix_file} {goal}")
            }
            (_, Edition::Four) => put!(self, "\t@{enter}$(MAKE) -f {unix_file} {goal}"),
            (_, Edition::Five) => put!(self, "\t@{enter}\"$(MAKE)\" -f {unix_file} {goal}"),
        }
    }

    fn ace_makefile(&mut self) {
        let session = self.generator.session;
        put!(self, "# -*- makefile -*-");
        let releases = &self.generator.library.releases;
        self.banner("GNU ACE Workspace", &releases.ace_revision);
        put!(
            self,
            "MAKEFILE = {}\n",
            session.options().modified_name("GNUmakefile")
        );
        put!(
            self,
            "ifeq ($(findstring k,$(MAKEFLAGS)),k)\n  KEEP_GOING = -\nendif\n"
        );
        put!(self, "include $(ACE_ROOT)/include/makeinclude/macros.GNU");
        if session
            .tree()
            .disk()
            .env("MPC_GNUACE_DIRECTORY_DEPS")
            .is_some()
        {
            return self.rules_by_directory();
        }
        let (own, phony) = match releases.ace_hands_on_depend {
            true => ("all", ""),
            false => ("all depend", ".PHONY: $(REMAINING_TARGETS)\n"),
        };
        let remaining = format!("$(filter-out {own},$(TARGETS_NESTED:.nested=)) $(CUSTOM_TARGETS)");
        self.rules(&format!(
            "REMAINING_TARGETS := {remaining}\n{phony}\n$(REMAINING_TARGETS)"
        ));
    }

    /// Leaves each subdirectory to its own makefile, unless a project here waits for one there.
    fn rules_by_directory(&mut self) {
        let order = self.listing.order_by_directory();
        let prerequisites = self.listing.prerequisites(&order);
        let entries = &self.listing.entries;
        let is_here = |entry: &usize| !entries[*entry].path.contains('/');
        let is_flat = order
            .iter()
            .any(|entry| is_here(entry) && !prerequisites[*entry].iter().all(is_here));
        let (direct, below): (Vec<usize>, Vec<usize>) =
            order.iter().partition(|entry| is_flat || is_here(entry));
        let directories: IndexSet<_> = below
            .iter()
            .map(|&entry| entries[entry].top_directory())
            .collect();
        let recurse =
            |directory| format!("\t$(KEEP_GOING)@cd {directory} && $(MAKE) -f $(MAKEFILE) $(@)\n");
        let recursion = String::from_iter(directories.into_iter().map(recurse));
        let names = Vec::from_iter(entries.iter().map(|entry| entry.summary.name.as_str()));
        let list = |entries: &[usize]| {
            String::from_iter(entries.iter().flat_map(|&entry| [" ", names[entry]]))
        };
        if direct.is_empty() {
            put!(
                self,
                "REMAINING_TARGETS := $(TARGETS_NESTED:.nested=) $(CUSTOM_TARGETS)"
            );
        } else {
            put!(self, "all:{}", list(&direct));
            self.text.push_str(&recursion);
            for &entry in &direct {
                put!(
                    self,
                    "\n.PHONY: {0}\n{0}:{1}",
                    names[entry],
                    list(&prerequisites[entry])
                );
                self.invoke(entry, "");
            }
            put!(
                self,
                "\nREMAINING_TARGETS := $(subst all, , $(TARGETS_NESTED:.nested=)) $(CUSTOM_TARGETS)"
            );
        }
        put!(self, "$(REMAINING_TARGETS):");
        direct.iter().for_each(|&entry| self.invoke(entry, "$(@)"));
        put!(self, "{recursion}");
    }
}
