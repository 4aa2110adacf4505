//! From lists of switches to the words of MSVC's tools.

use super::Lowering;
use crate::outline::Word;
use crate::text::backslashed;
use std::sync::Arc;
use xcpp_model::{FileKind, Language, Role, Setting, Switch, SwitchList, Tool, Value};
use xcpp_switches::SwitchDef;

impl Lowering<'_> {
    /// The language whose switches the project has. Files in the other list their differences.
    pub(super) fn main_language(&self) -> Language {
        let has = |language| {
            (self.project.files.iter()).any(|file| file.kind == FileKind::Source(language))
        };
        if has(Language::C) && !has(Language::Cxx) {
            Language::C
        } else {
            Language::Cxx
        }
    }

    pub(super) fn compiler_words(&self, switches: &SwitchList, language: Language) -> Vec<Word> {
        let settings = switches
            .iter()
            .filter(|setting| setting.applies_to(language));
        let mut words = self.words(Tool::Compiler, settings);
        for directory in &self.sibling_directories {
            let word = Word::with_role(Tool::Compiler, Role::Include, directory.clone());
            if !words.contains(&word) {
                words.push(word);
            }
        }
        words
    }

    pub(super) fn words<'s>(
        &self,
        tool: Tool,
        settings: impl Iterator<Item = &'s Arc<Setting>> + Clone,
    ) -> Vec<Word> {
        let is_forced = |header: &Value| {
            let mut switches = settings.clone().map(|setting| &setting.switch);
            switches.any(|s| s.role() == Role::ForcedInclude && s.value() == Some(header))
        };
        let mut words = Vec::new();
        for setting in settings.clone() {
            match &setting.switch {
                Switch::Known(def, None) => words.push(Word::Known(def, None)),
                Switch::Known(def, Some(value)) => {
                    let arguments = self.arguments(def, value, is_forced).into_iter();
                    words.extend(arguments.map(|argument| Word::Known(def, Some(argument))));
                }
                Switch::Msvc(word) => words.push(Word::Unknown(word.clone())),
                Switch::Library(name) if tool == Tool::Linker => words.push(self.library(name)),
                Switch::Library(_) | Switch::Gnu(_) => {}
            }
        }
        words
    }

    /// A directory of the virtual tree is one argument for each root.
    fn arguments(
        &self,
        def: &SwitchDef,
        value: &Value,
        is_forced: impl Fn(&Value) -> bool,
    ) -> Vec<String> {
        use Role::*;
        let one = match (value, def.role) {
            (Value::Logical(path), Include | LibraryPath) => {
                return self.context.directories(path).collect();
            }
            // The compiler compares this name with the text of the `#include`.
            (Value::Logical(path), CreatePch | UsePch) if !is_forced(value) => {
                path.name().to_owned()
            }
            (Value::Logical(path), _) => self.context.file(path),
            (Value::Text(text), Plain | Define | ForcedInclude | CreatePch | UsePch) => {
                text.clone()
            }
            (Value::Text(path), _) => self.written_path(def.bare_argument(path)),
        };
        vec![one]
    }

    fn written_path(&self, path: &str) -> String {
        if !path.starts_with('/') {
            return backslashed(path);
        }
        let spelled = self.context.spell(path.into());
        let lost_its_end = path.ends_with('/') && !spelled.ends_with('\\');
        spelled + if lost_its_end { "\\" } else { "" }
    }

    fn library(&self, name: &Value) -> Word {
        const EXTENSIONS: [&str; 5] = [".lib", ".obj", ".res", ".a", ".o"];
        Word::Library(match name {
            Value::Logical(path) => self.context.file(path),
            Value::Text(name) => {
                let lower = name.to_ascii_lowercase();
                let is_whole = EXTENSIONS.iter().any(|end| lower.ends_with(end));
                self.written_path(name) + if is_whole { "" } else { ".lib" }
            }
        })
    }
}
