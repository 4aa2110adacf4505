//! Turns a switch into the words of a command line.

use crate::planner::{Planner, Unit};
use xcpp_model::{Compiler, Language, Role, Setting, Switch, Tool, Value, unknown_switch};
use xcpp_source::Result;
use xcpp_switches::SwitchDef;
use xcpp_tree::Location;

impl Planner<'_> {
    /// The spellings of a switch's argument: several for a directory that is in several roots.
    pub fn arguments(&self, unit: Unit, setting: &Setting) -> Result<Vec<String>> {
        let role = setting.switch.role();
        Ok(match setting.switch.value() {
            None => Vec::new(),
            Some(Value::Logical(path)) if matches!(role, Role::Include | Role::LibraryPath) => self
                .view
                .directories(path)
                .iter()
                .map(|d| self.spell(d))
                .collect(),
            Some(Value::Logical(path)) => {
                let path = Location::from(path.clone());
                if !self.view.has_file(&path) {
                    return Err(self
                        .request
                        .tree
                        .not_found("file", &path)
                        .at(&setting.place));
                }
                vec![self.spell(&match role {
                    Role::ForcedInclude => self.view.file(&path),
                    _ => self.view.real_file(&path),
                })]
            }
            Some(Value::Text(text)) => {
                let text = self.expand(unit, text, &setting.place)?;
                let is_text = matches!(setting.switch, Switch::Known(..))
                    && matches!(role, Role::Plain | Role::Define);
                vec![if is_text {
                    text
                } else {
                    text.replace('\\', "/")
                }]
            }
        })
    }

    /// Appends what this toolchain's tool takes for a switch, which may be nothing.
    pub fn push_words(
        &mut self,
        unit: Unit,
        tool: Tool,
        setting: &Setting,
        language: Language,
        words: &mut Vec<String>,
    ) -> Result<()> {
        let toolchain = self.request.toolchain;
        let is_msvc_style = toolchain.is_msvc_style();
        match &setting.switch {
            Switch::Known(def, value) => {
                let arguments = self.arguments(unit, setting)?;
                let arguments = arguments.iter().map(|argument| Some(argument.as_str()));
                for argument in arguments.chain(value.is_none().then_some(None)) {
                    if !is_msvc_style {
                        words.extend(def.gnu_words(argument, toolchain.gnu_target(language)));
                    } else if self.accepts(def) {
                        words.push(def.msvc_word(argument));
                    }
                }
            }
            Switch::Msvc(word) if is_msvc_style => {
                words.push(self.expand(unit, word, &setting.place)?)
            }
            Switch::Msvc(word) => self
                .diagnostics
                .push(unknown_switch(tool, word).at(&setting.place)),
            Switch::Gnu(own) if !is_msvc_style => {
                for word in own {
                    words.push(self.expand(unit, word, &setting.place)?);
                }
            }
            Switch::Gnu(_) | Switch::Library(_) => {}
        }
        Ok(())
    }

    fn accepts(&self, def: &SwitchDef) -> bool {
        !(def.llvm_refuses && self.request.toolchain.compiler == Compiler::ClangCl)
    }
}
