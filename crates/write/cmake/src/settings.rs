//! Flags and link items as the elements of CMake's lists, for targets and for packages alike.

use crate::syntax::{Text, element, shell_quoted};
use xcpp_model::{Language, Role};
use xcpp_resolve::{Argument, Flag, Library, LinkItem, Objects, Usage};
use xcpp_source::Result;
use xcpp_toolchains::Dialect;

/// Each list is for the command or the property of its name.
#[derive(Default)]
pub struct Lists {
    pub include_directories: Vec<Text>,
    pub compile_definitions: Vec<Text>,
    pub compile_features: Vec<Text>,
    pub compile_options: Vec<Text>,
    pub precompile_headers: Vec<Text>,
    pub link_directories: Vec<Text>,
    pub link_libraries: Vec<Text>,
    pub link_options: Vec<Text>,
}

impl Lists {
    /// Makes every element count only where a generator expression holds.
    pub fn only_if(&mut self, condition: &str) {
        for text in self.each().into_iter().flat_map(|(_, list)| list) {
            *text = std::mem::take(text).only_if(Some(condition));
        }
    }

    /// Each list with its name.
    pub fn named(mut self) -> [(&'static str, Vec<Text>); 8] {
        self.each().map(|(name, list)| (name, std::mem::take(list)))
    }

    fn each(&mut self) -> [(&'static str, &mut Vec<Text>); 8] {
        [
            ("include_directories", &mut self.include_directories),
            ("compile_definitions", &mut self.compile_definitions),
            ("compile_features", &mut self.compile_features),
            ("compile_options", &mut self.compile_options),
            ("precompile_headers", &mut self.precompile_headers),
            ("link_directories", &mut self.link_directories),
            ("link_libraries", &mut self.link_libraries),
            ("link_options", &mut self.link_options),
        ]
    }
}

/// Fills [`Lists`] for one family of tools.
pub struct Speller<'a> {
    pub dialect: Dialect,
    /// Names the path that an argument is. CMake runs tools in a directory of its own, so every
    /// path is absolute.
    pub path: &'a dyn Fn(&Argument) -> Result<Text>,
    pub lists: Lists,
}

impl Speller<'_> {
    fn argument(&self, argument: &Argument) -> Result<Text> {
        match argument {
            Argument::Text(text) => element(text),
            path => (self.path)(path),
        }
    }

    /// CMake drops an option that it has seen before, unless it is part of a `SHELL:` group.
    fn option(&self, flag: &Flag) -> Result<Text> {
        let mut words = Vec::new();
        flag.push_words_before_argument(&mut words);
        let argument = flag
            .argument()
            .map(|argument| self.argument(argument))
            .transpose()?;
        if let [word] = &words[..] {
            return Ok(element(word)?.then(&argument.unwrap_or_default()));
        }
        let last = argument
            .as_ref()
            .and_then(|_| words.pop())
            .unwrap_or_default();
        let line = element(&format!("SHELL:{}", xcpp_quote::posix_line(words)))?;
        Ok(match argument {
            Some(argument) => line
                .then(&Text::literal(&format!(" \"{last}")))
                .then(&argument)
                .then(&Text::literal("\"")),
            None => line,
        })
    }

    /// A compiler flag, for the sources of one language or of all.
    pub fn add_compile_flag(&mut self, flag: &Flag, language: Option<Language>) -> Result<()> {
        // CMake drops a macro with parameters or a `#`, and lets Make expand a `$(`.
        let is_plain_macro = |text: &str| {
            !text.contains('#')
                && !text.contains("$(")
                && !text.split('=').next().unwrap_or("").contains('(')
        };
        let (text, list) = match (flag.name(), flag.argument()) {
            (Some("/I"), Some(directory)) => (
                self.argument(directory)?,
                &mut self.lists.include_directories,
            ),
            (_, Some(Argument::Text(text)))
                if flag.role() == Role::Define && is_plain_macro(text) =>
            {
                (element(text)?, &mut self.lists.compile_definitions)
            }
            (Some("/nologo"), _) => return Ok(()),
            _ => (self.option(flag)?, &mut self.lists.compile_options),
        };
        list.push(text.only_if(language.map(crate::cases::language_test)));
        Ok(())
    }

    /// A linker flag whose position does not matter.
    pub fn add_link_flag(&mut self, flag: &Flag) -> Result<()> {
        match flag.argument().filter(|_| flag.role() == Role::LibraryPath) {
            Some(directory) => self.lists.link_directories.push(self.argument(directory)?),
            None => self.lists.link_options.push(self.option(flag)?),
        }
        Ok(())
    }

    /// `library` is a target, a path or an option. `file` names it on a command line.
    pub fn add_library(&mut self, library: Text, file: &Text, objects: Objects) {
        if self.dialect.is_msvc_style() {
            let whole = (objects == Objects::All).then(|| Text::code("/WHOLEARCHIVE:").then(file));
            self.lists.link_options.extend(whole);
            return self.lists.link_libraries.push(library);
        }
        let (before, after) = objects.gnu_brackets(self.dialect.os);
        let bracketed = before
            .map(Text::code)
            .into_iter()
            .chain([library])
            .chain(after.map(Text::code));
        self.lists.link_libraries.extend(bracketed);
    }

    /// For a target's own list, which CMake passes on as it is.
    pub fn add_link_item(&mut self, item: &LinkItem) -> Result<()> {
        let is_msvc_style = self.dialect.is_msvc_style();
        match item {
            // CMake would add `.lib` to an object. The linker takes objects before libraries anyway.
            LinkItem::Library(Library::FileName(name), _)
                if is_msvc_style && !name.to_ascii_lowercase().ends_with(".lib") =>
            {
                self.lists.link_options.push(element(name)?);
            }
            LinkItem::Library(library, objects) => {
                let text = match library {
                    Library::File(path) => self.argument(path)?,
                    Library::FileName(name) if is_msvc_style => element(name)?,
                    // Never a bare name, which CMake would take for a target if there were one.
                    searched => command_fragment(searched.gnu_word())?,
                };
                self.add_library(text.clone(), &text, *objects);
            }
            LinkItem::Flag(Flag::Native(words)) if !is_msvc_style => {
                self.lists.link_libraries.push(command_fragment(words)?)
            }
            LinkItem::Flag(flag) => self.add_link_flag(flag)?,
        }
        Ok(())
    }

    /// What the users of a library get. `requires` are the targets of its other libraries.
    pub fn add_usage(&mut self, usage: &Usage, requires: Vec<Text>) -> Result<()> {
        for (flag, language) in &usage.compile {
            match flag.standard() {
                Some((Language::C, year)) => self
                    .lists
                    .compile_features
                    .push(Text::code(format!("c_std_{year}"))),
                Some((Language::Cxx, year)) => self
                    .lists
                    .compile_features
                    .push(Text::code(format!("cxx_std_{year}"))),
                None => self.add_compile_flag(flag, *language)?,
            }
        }
        usage
            .link_flags
            .iter()
            .try_for_each(|flag| self.add_link_flag(flag))?;
        if let Some(file) = &usage.linked_whole {
            self.lists
                .link_options
                .push(self.whole_archive_option(file)?);
        }
        if !usage.is_order_significant || self.dialect.is_msvc_style() {
            self.lists.link_libraries.extend(requires);
            return usage
                .items
                .iter()
                .try_for_each(|item| self.add_link_item(item));
        }
        // CMake sorts the elements that it collects from other targets, and drops their repeats.
        let fragment = self.as_one_fragment(&usage.items)?;
        // If it takes all of a required library, no object of that may have been linked before.
        let takes_all = usage
            .items
            .iter()
            .any(|item| matches!(item, LinkItem::Library(Library::File(_), Objects::All)));
        self.lists.link_libraries.extend(
            takes_all
                .then(|| fragment.clone())
                .into_iter()
                .chain(requires),
        );
        self.lists
            .link_libraries
            .extend((!takes_all).then_some(fragment));
        Ok(())
    }

    /// As an option it precedes CMake's own mention of the library, which then adds nothing.
    fn whole_archive_option(&self, file: &Argument) -> Result<Text> {
        let file = self.argument(file)?;
        if self.dialect.is_msvc_style() {
            return Ok(Text::code("/WHOLEARCHIVE:").then(&file));
        }
        let (before, after) = Objects::All.gnu_brackets(self.dialect.os);
        let start = Text::literal(&format!("SHELL:{} \"", before.unwrap_or("")));
        Ok(start
            .then(&file)
            .then(&Text::literal(&format!("\" {}", after.unwrap_or("")))))
    }

    fn as_one_fragment(&self, items: &[LinkItem]) -> Result<Text> {
        let mut words = Vec::new();
        for item in items {
            match item {
                LinkItem::Library(library, objects) => {
                    let (before, after) = objects.gnu_brackets(self.dialect.os);
                    words.extend(before.map(Text::code));
                    words.push(match library {
                        // A fragment has to start with a dash.
                        Library::File(path) => {
                            Text::code("-Xlinker ").then(&shell_quoted(&self.argument(path)?))
                        }
                        searched => command_fragment(searched.gnu_word())?,
                    });
                    words.extend(after.map(Text::code));
                }
                LinkItem::Flag(flag) => {
                    let mut own = Vec::new();
                    flag.push_words_before_argument(&mut own);
                    words.push(command_fragment(own)?);
                }
            }
        }
        let spaced = words
            .into_iter()
            .reduce(|all, word| all.then(&Text::code(" ")).then(&word));
        Ok(spaced.unwrap_or_default())
    }
}

/// Among the libraries, CMake puts an element that starts with a dash on the command line unquoted.
fn command_fragment<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> Result<Text> {
    let quote = if cfg!(windows) {
        xcpp_quote::windows
    } else {
        xcpp_quote::posix
    };
    let quoted = words
        .into_iter()
        .map(|word| match word.as_ref().strip_prefix('-') {
            Some(rest) => format!("-{}", quote(rest)),
            None => quote(word.as_ref()).into_owned(),
        });
    element(&Vec::from_iter(quoted).join(" "))
}
