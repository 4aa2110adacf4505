//! Archive and link commands for Microsoft's tools and LLVM's imitations of them.

use crate::link::Link;
use crate::planner::Planner;
use xcpp_graph::{Program, ResponseStyle, Word};
use xcpp_model::{Language, Role, Switch, TargetKind, Tool};
use xcpp_source::Result;

fn program(start: Vec<String>, head: Vec<String>, tail: Vec<String>) -> Program {
    let mut arguments: Vec<_> = head.into_iter().map(Word::from).collect();
    arguments.extend([Word::Output("/OUT:".into(), String::new()), Word::Inputs]);
    arguments.extend(tail.into_iter().map(Word::from));
    Program {
        start,
        arguments,
        response: ResponseStyle::Windows,
    }
}

impl<'a> Planner<'a> {
    pub fn msvc_archive(&mut self, link: &mut Link) -> Result<Program> {
        let start = self.use_program(&self.request.toolchain.archiver, &mut link.rule)?;
        let is_llvm = start[0].contains("llvm-lib");
        // Without this, llvm-lib writes no library for a project that has no objects.
        let mut words = Vec::from_iter(is_llvm.then(|| "/llvmlibempty".to_owned()));
        for setting in link.unit.variant.linker.iter() {
            if let Switch::Known(def, _) = setting.switch
                && def.role != Role::Output
                && if is_llvm {
                    def.for_llvm_librarian()
                } else {
                    def.for_librarian
                }
            {
                self.push_words(link.unit, Tool::Linker, setting, Language::Cxx, &mut words)?;
            }
        }
        Ok(program(start, words, Vec::new()))
    }

    pub fn msvc_link(&mut self, link: &mut Link<'a, '_>) -> Result<Program> {
        let toolchain = self.request.toolchain;
        let linker = toolchain
            .linker
            .as_ref()
            .expect("MSVC-style tools include a linker");
        let start = self.use_program(linker, &mut link.rule)?;
        let mut head = toolchain.link_flags.clone();
        let mut libraries = self.workspace_libraries(link);
        let settings = self.link_settings(link);
        let directories = self.library_directories(&settings)?;
        for (unit, setting) in settings {
            if let Switch::Library(_) = setting.switch {
                for mut name in self.arguments(unit, setting)? {
                    if !name.contains('/')
                        && !name.to_lowercase().ends_with(".lib")
                        && !name.ends_with(".a")
                    {
                        name += ".lib";
                    }
                    let searched = directories
                        .iter()
                        .map(|directory| format!("{directory}/{name}"));
                    let mut candidates = std::iter::once(name.clone()).chain(searched);
                    candidates.find_map(|path| self.depend_if_present(link, &path));
                    libraries.push(name);
                }
            } else if !matches!(setting.switch.role(), Role::Output | Role::ImportLibrary) {
                self.push_words(unit, Tool::Linker, setting, Language::Cxx, &mut head)?;
                self.declare_files(link, unit, setting)?;
            }
        }
        if link.unit.project.kind == TargetKind::SharedLibrary && !head.iter().any(|w| w == "/DLL")
        {
            head.push("/DLL".to_owned());
        }
        let import_library = link.binaries.import_library.iter();
        head.extend(import_library.map(|path| format!("/IMPLIB:{}", self.spell(path))));
        head.extend(
            self.module_definitions(link)
                .iter()
                .map(|path| format!("/DEF:{path}")),
        );
        Ok(program(start, head, libraries))
    }
}
