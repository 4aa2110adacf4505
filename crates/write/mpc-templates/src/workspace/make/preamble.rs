//! What a makefile has before its rules.

use super::Dialect;
use crate::workspace::names::Naming;
use crate::workspace::{Page, put};

impl Page<'_> {
    pub(super) fn preamble(&mut self, dialect: Dialect) {
        match dialect {
            Dialect::GnuAce => {
                put!(self, "# -*- makefile -*-");
                self.banner("GNU ACE Workspace");
                let naming = Naming {
                    family: self.generator.family(),
                    options: self.generator.session.options(),
                };
                put!(
                    self,
                    "MAKEFILE = {}\n",
                    naming.usual(&self.file.workspace_name)
                );
                put!(
                    self,
                    "ifeq ($(findstring k,$(MAKEFLAGS)),k)\n  KEEP_GOING = -\nendif\n"
                );
                put!(self, "include $(ACE_ROOT)/include/makeinclude/macros.GNU");
            }
            Dialect::Make => self.banner("Make Workspace"),
            Dialect::Nmake => {
                self.banner("NMAKE Workspace");
                let default = self.default_configuration();
                put!(self, "!IF \"$(CFG)\" == \"\"\nCFG={default}");
                put!(
                    self,
                    "!MESSAGE No configuration specified. Defaulting to {default}."
                );
                put!(self, "!ENDIF\n\n!IF \"$(CUSTOM_TARGETS)\" == \"\"");
                put!(self, "CUSTOM_TARGETS=_EMPTY_TARGET_\n!ENDIF");
            }
            Dialect::Bmake => {
                self.banner("Borland Workspace Makefile");
                put!(
                    self,
                    "!ifndef CUSTOM_TARGETS\nCUSTOM_TARGETS=_EMPTY_TARGET_\n!endif"
                );
            }
        }
    }

    fn banner(&mut self, title: &str) {
        let release = &self.generator.release;
        let revision = release.revision.as_deref().unwrap_or_default();
        if release.has_mode_line {
            self.comment("# -*-Makefile-*-\n");
        }
        let (rule, origin) = ("-".repeat(76), self.origin("#"));
        self.comment(&format!(
            "#{rule}\n#       {title}\n#\n# {revision}\n{origin}#\n#{rule}\n\n"
        ));
    }

    /// The least configuration of the first project that has any, as `PLATFORM NAME`.
    fn default_configuration(&self) -> String {
        let entries = self.listing.entries.iter();
        let mut lists = entries.map(|entry| &entry.summary.configurations);
        let all = lists.find(|list| !list.is_empty()).into_iter().flatten();
        let spell = |configuration: &String| match configuration.split_once('|') {
            Some((name, platform)) => format!("{platform} {name}"),
            None => configuration.clone(),
        };
        all.min()
            .map(spell)
            .unwrap_or_else(|| "Win32 Debug".to_owned())
    }
}
