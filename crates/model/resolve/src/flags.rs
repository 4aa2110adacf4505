//! From a switch that the user wrote to what one family of tools is given.

use crate::{Resolved, Unit};
use camino::Utf8PathBuf;
use std::borrow::Cow;
use xcpp_model::{Language, Layout, Role, Setting, Switch, Tool, Value};
use xcpp_source::{Diagnostic, Result};
use xcpp_switches::{SwitchDef, Template};
use xcpp_toolchains::Family;
use xcpp_tree::{Location, LogicalPath, paths};

/// The argument of a flag, or the name of a file to link.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Text(String),
    /// As written: absolute, or from the build directory.
    Path(String),
    /// A path of the virtual tree, and the absolute path by which the tool reaches it.
    InTree(LogicalPath, Utf8PathBuf),
}

impl Argument {
    /// For a command that runs in the build directory.
    pub fn spell(&self, layout: &Layout) -> Cow<'_, str> {
        match self {
            Self::Text(text) | Self::Path(text) => text.into(),
            Self::InTree(_, path) => layout.spell(path).into_string().into(),
        }
    }

    /// `None` for text.
    pub fn absolute(&self, layout: &Layout) -> Option<Cow<'_, camino::Utf8Path>> {
        match self {
            Self::Text(_) => None,
            Self::Path(path) => Some(paths::resolve(&layout.build, path).into()),
            Self::InTree(_, path) => Some(path.as_path().into()),
        }
    }
}

/// One option that a tool takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flag {
    /// A row of the switch table. An MSVC-style tool takes it as it is, and so has no template.
    Known {
        def: &'static SwitchDef,
        template: Option<Template>,
        argument: Option<Argument>,
    },
    /// Words that were written for this family of tools, and that stay together.
    Native(Vec<String>),
}

impl Flag {
    pub(crate) fn native(word: &str) -> Self {
        Self::Native(vec![word.to_owned()])
    }

    pub fn role(&self) -> Role {
        match self {
            Self::Known { def, .. } => def.role,
            Self::Native(_) => Role::Plain,
        }
    }

    /// Whether it says something other than which object, language or precompiled header is meant.
    pub(crate) fn is_ordinary(&self) -> bool {
        use Role::*;
        !matches!(
            self.role(),
            CreatePch | UsePch | CompileAs(_) | Intermediate
        )
    }

    /// The language and the two digits of the standard that it asks for.
    pub fn standard(&self) -> Option<(Language, &'static str)> {
        let name = match self {
            Self::Known { def, .. } => def.name.strip_prefix("/std:")?,
            Self::Native(words) => words[0].strip_prefix("-std=")?,
        };
        let version = name.strip_prefix("gnu").or(name.strip_prefix('c'))?;
        Some(match version {
            "++11" | "++0x" => (Language::Cxx, "11"),
            "++14" | "++1y" => (Language::Cxx, "14"),
            "++17" | "++1z" => (Language::Cxx, "17"),
            "++20" | "++2a" => (Language::Cxx, "20"),
            "++23" | "++2b" | "++23preview" | "++latest" => (Language::Cxx, "23"),
            "99" => (Language::C, "99"),
            "11" => (Language::C, "11"),
            "17" | "18" => (Language::C, "17"),
            "23" | "2x" | "latest" => (Language::C, "23"),
            _ => return None,
        })
    }

    /// The name of its row, such as `/I`.
    pub fn name(&self) -> Option<&'static str> {
        match self {
            Self::Known { def, .. } => Some(def.name),
            Self::Native(_) => None,
        }
    }

    pub fn argument(&self) -> Option<&Argument> {
        match self {
            Self::Known { argument, .. } => argument.as_ref(),
            Self::Native(_) => None,
        }
    }

    /// Appends its words. The [argument](Self::argument) has yet to be put at the end of the last.
    pub fn push_words_before_argument(&self, words: &mut Vec<String>) {
        match self {
            Self::Known {
                template: Some(template),
                ..
            } => words.extend(template.words().map(str::to_owned)),
            Self::Known { def, argument, .. } => {
                words.push(def.msvc_word(argument.as_ref().map(|_| "")))
            }
            Self::Native(own) => words.extend_from_slice(own),
        }
    }

    /// Appends its words, with the argument as `spell` gives it.
    pub fn push_words<'f>(
        &'f self,
        words: &mut Vec<String>,
        spell: impl FnOnce(&'f Argument) -> Cow<'f, str>,
    ) {
        self.push_words_before_argument(words);
        if let (Some(argument), Some(last)) = (self.argument(), words.last_mut()) {
            last.push_str(&spell(argument));
        }
    }
}

/// The switch of the table that means the same as a GCC option, so that every backend knows it
/// for a directory, a macro or a library.
pub(crate) fn portable_form(tool: Tool, words: &[String]) -> Option<Switch> {
    let (option, attached) = words[0].split_at_checked(2)?;
    let argument = match (attached, &words[1..]) {
        ("", [next]) => next,
        ("" | "-", _) | (_, [_, ..]) => return None,
        _ => attached,
    };
    let role = match (tool, option) {
        (Tool::Linker, "-L") => Role::LibraryPath,
        (Tool::Linker, "-l") => return Some(Switch::Library(Value::Text(argument.to_owned()))),
        (Tool::Compiler | Tool::ResourceCompiler, "-I") => Role::Include,
        (Tool::Compiler | Tool::ResourceCompiler, "-D") => Role::Define,
        _ => return None,
    };
    Some(Switch::with_role(
        tool,
        role,
        Value::Text(argument.to_owned()),
    ))
}

impl Resolved<'_> {
    /// Appends what the tool is given for a setting, which may be nothing.
    pub(crate) fn push_flags(
        &self,
        unit: &Unit,
        (tool, language): (Tool, Language),
        setting: &Setting,
        flags: &mut Vec<Flag>,
    ) -> Result<()> {
        let is_msvc_style = self.dialect.is_msvc_style();
        let expanded = |word: &String| self.expand(unit, word, &setting.place);
        match &setting.switch {
            Switch::Known(def, value) => {
                self.push_known(unit, language, (def, value.as_ref()), setting, flags)?
            }
            Switch::Msvc(word) if is_msvc_style => flags.push(Flag::Native(vec![expanded(word)?])),
            Switch::Msvc(word) => self.warn(unit, unknown_switch(tool, word).at(&setting.place)),
            Switch::Gnu(words) if !is_msvc_style => match portable_form(tool, words) {
                Some(Switch::Known(def, value)) => {
                    self.push_known(unit, language, (def, value.as_ref()), setting, flags)?
                }
                _ => flags.push(Flag::Native(
                    words.iter().map(expanded).collect::<Result<_>>()?,
                )),
            },
            Switch::Gnu(_) | Switch::Library(_) => {}
        }
        Ok(())
    }

    fn push_known(
        &self,
        unit: &Unit,
        language: Language,
        (def, value): (&'static SwitchDef, Option<&Value>),
        setting: &Setting,
        flags: &mut Vec<Flag>,
    ) -> Result<()> {
        let target = self.dialect.gnu_target(language);
        let template = def
            .gnu_template(target)
            .filter(|_| !self.dialect.is_msvc_style());
        let is_taken = match self.dialect.family {
            Family::Gcc | Family::Clang => {
                template.is_some_and(|t| value.is_some() || !t.takes_argument())
            }
            Family::ClangCl => !def.llvm_refuses,
            Family::Msvc | Family::VisualStudio => true,
        };
        let warn = |warning: Diagnostic| {
            self.warn(
                unit,
                warning
                    .at(&setting.place)
                    .help(unit.project.advice.limit_switch),
            );
        };
        if !is_taken {
            if def.matters_for(value.and_then(Value::text), target) {
                let message = format!(
                    "`{}` is left out, because these tools have nothing like it",
                    setting.switch
                );
                warn(
                    Diagnostic::warning(message)
                        .note("the program may behave differently without it"),
                );
            }
            return Ok(());
        }
        if let Some((template, caution)) = template.zip(def.gnu_caution()) {
            let words = Vec::from_iter(template.words()).join(" ");
            warn(
                Diagnostic::warning(format!("`{}` becomes `{words}`, which is unsafe", def.name))
                    .note(caution),
            );
        }
        let flag = |argument| Flag::Known {
            def,
            template,
            argument,
        };
        // `cl` refuses the standards of both languages at once. The IDE has a property for each.
        if matches!(self.dialect.family, Family::Msvc | Family::ClangCl)
            && flag(None)
                .standard()
                .is_some_and(|(own, _)| own != language)
        {
            return Ok(());
        }
        match value.filter(|_| template.is_none_or(Template::takes_argument)) {
            None => flags.push(flag(None)),
            Some(Value::Logical(path)) if matches!(def.role, Role::Include | Role::LibraryPath) => {
                let directories = self.view.directories(path).into_iter();
                flags.extend(
                    directories.map(|real| flag(Some(Argument::InTree(path.clone(), real)))),
                );
            }
            Some(Value::Logical(path)) => flags.push(flag(Some(self.file_in_tree(path, setting)?))),
            Some(Value::Text(text)) => {
                let text = self.expand(unit, def.bare_argument(text), &setting.place)?;
                flags.push(flag(Some(self.text_argument(def.role, template, text))));
            }
        }
        Ok(())
    }

    fn text_argument(&self, role: Role, template: Option<Template>, text: String) -> Argument {
        use Role::*;
        match (role, template) {
            (Include | LibraryPath | LinkerInput | LinkerOutput | Intermediate, _) => {
                Argument::Path(text.replace('\\', "/"))
            }
            (ForcedInclude, _) if self.dialect.family != Family::VisualStudio => {
                Argument::Text(text.replace('\\', "/"))
            }
            (Plain, Some(template)) => Argument::Text(template.argument(&text).into()),
            _ => Argument::Text(text),
        }
    }

    /// The file of the virtual tree that a setting names.
    pub(crate) fn file_in_tree(&self, path: &LogicalPath, setting: &Setting) -> Result<Argument> {
        let location = Location::from(path.clone());
        // A solution may be written on a machine that lacks some of its files.
        if !self.view.has_file(&location) && self.dialect.family != Family::VisualStudio {
            return Err(self
                .view
                .tree
                .not_found("file", &location)
                .at(&setting.place));
        }
        // A header has to find its siblings, and any other file is better named itself.
        let real = match setting.switch.role() {
            Role::ForcedInclude => self.view.file(&location),
            _ => self.view.real_file(&location),
        };
        Ok(Argument::InTree(path.clone(), real))
    }
}

fn unknown_switch(tool: Tool, word: &str) -> Diagnostic {
    let names = xcpp_switches::all(tool).map(|def| def.name);
    let warning = Diagnostic::warning(format!("the unknown switch `{word}` is left out"));
    let name = word.split_once(':').map(|(name, _)| name);
    let nearest = xcpp_source::nearest(word, names.clone());
    match nearest.or_else(|| xcpp_source::nearest(name?, names)) {
        Some(nearest) => warning.help(format!("did you mean `{nearest}`?")),
        None => warning.help("an option for GCC or Clang starts with `-`"),
    }
}
