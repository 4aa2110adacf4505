//! Flags as the words of MSVC's tools.

use super::Variant;
use crate::outline::Word;
use crate::text::backslashed;
use xcpp_model::{Role, Tool};
use xcpp_resolve::{Argument, Flag};

impl Variant<'_> {
    pub(super) fn word(&self, flag: &Flag) -> Word {
        match flag {
            Flag::Known { def, argument, .. } => Word::Known(
                def,
                argument.as_ref().map(|argument| self.argument(argument)),
            ),
            Flag::Native(words) => Word::Unknown(words.concat()),
        }
    }

    pub(super) fn words(&self, tool: Tool, flags: &[Flag]) -> Vec<Word> {
        let mut words = Vec::from_iter(flags.iter().map(|flag| self.word(flag)));
        for directory in self
            .sibling_directories
            .iter()
            .filter(|_| tool == Tool::Compiler)
        {
            let word = Word::with_role(tool, Role::Include, directory.clone());
            if !words.contains(&word) {
                words.push(word);
            }
        }
        words
    }

    pub(super) fn argument(&self, argument: &Argument) -> String {
        match argument {
            Argument::Text(text) => text.clone(),
            Argument::InTree(_, path) => self.context.spell(path),
            Argument::Path(path) if !path.starts_with('/') => backslashed(path),
            Argument::Path(path) => {
                let spelled = self.context.spell(path.as_str().into());
                let lost_its_end = path.ends_with('/') && !spelled.ends_with('\\');
                spelled + if lost_its_end { "\\" } else { "" }
            }
        }
    }
}
