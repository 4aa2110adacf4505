//! Reads a template of the `autoconf` module: each special line is a variable, a project's own check, or a question.

use super::Lowering;
use super::template::Notation;
use crate::autoconf::{ConfiguredHeader, Piece, Question};
use crate::graph::TargetKey;
use crate::locations::ancestors;
use crate::value::Value;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::LogicalPath;

/// The state of one header.
struct Header<'a> {
    target: &'a TargetKey,
    prefix: String,
    defined: FxHashSet<String>,
    pieces: Vec<Piece>,
}

/// A line such as `#cmakedefine NAME rest`.
struct Line<'a> {
    name: &'a str,
    /// What the name stands for if it is true.
    rest: String,
    /// Whether it is 0 if it is false.
    is_number: bool,
    place: &'a Place,
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The directive and the name of a special line, and what follows those.
fn special<'t>(line: &'t str, directives: &[&str]) -> Option<(&'t str, &'t str, &'t str)> {
    let (directive, rest) = line
        .trim()
        .strip_prefix('#')?
        .trim_start()
        .split_once([' ', '\t'])?;
    let after = rest.trim_start().trim_start_matches(is_word_character);
    let name = rest[..rest.len() - after.len()].trim_start();
    (directives.contains(&directive) && !name.is_empty()).then_some((
        directive,
        name,
        after.trim_start(),
    ))
}

fn of_variable(
    Line {
        name,
        rest,
        is_number,
        ..
    }: &Line,
    value: &str,
) -> String {
    match value {
        "false" | "0" if *is_number => format!("#define {name} 0\n"),
        "false" | "0" => format!("#undef {name}\n"),
        // It is the whole text that takes the line's place.
        _ if value.trim_start().starts_with(['#', '/']) && value.contains('#') => {
            format!("{}\n", value.trim())
        }
        _ if !rest.is_empty() => format!("#define {name} {rest}\n"),
        "true" => format!("#define {name} 1\n"),
        _ => format!("#define {name} {value}\n"),
    }
}

fn with_word_replaced(text: &str, word: &str, new: &str) -> String {
    let pieces = text.split_inclusive(|character| !is_word_character(character));
    pieces
        .map(|piece| {
            if piece.trim_end_matches(|character| !is_word_character(character)) == word {
                piece.replacen(word, new, 1)
            } else {
                piece.to_owned()
            }
        })
        .collect()
}

impl Lowering<'_, '_> {
    /// `None` unless the target is one for the `autoconf` module.
    pub(super) fn configured_header(
        &mut self,
        source: &Arc<SourceFile>,
        target: &TargetKey,
        output: &LogicalPath,
    ) -> Result<Option<ConfiguredHeader>> {
        let graph = &self.reader.graph;
        let is_of_version = graph
            .prerequisites(target)
            .any(|input| input.key.name.on_disk("") == "manifest");
        let root = self
            .reader
            .project_of(&target.directory)
            .and_then(|(root, _)| graph.scopes.get(root));
        let has_module = root.is_some_and(|root| root.variables.contains_key("autoconf.loaded"));
        // It takes only headers, and leaves the version module's to that.
        if !has_module
            || is_of_version
            || target.class() != crate::target_type::Class::File(xcpp_model::FileKind::Header)
        {
            return Ok(None);
        }
        let flavor = graph.on_target(target, "autoconf.flavor")?;
        let ending = source
            .name
            .rsplit('.')
            .next()
            .filter(|ending| ["cmake", "meson"].contains(ending))
            .unwrap_or("autoconf");
        let directives: &[&str] = match flavor.names.first().map_or(ending, |name| &name.value) {
            "autoconf" => &["undef"],
            "cmake" => &["cmakedefine", "cmakedefine01"],
            "meson" => &["mesondefine"],
            _ => {
                return Err(flavor.is_not("`autoconf`, `cmake` or `meson`", &flavor.names[0].place));
            }
        };
        let notation = self.notation(
            target,
            Notation {
                symbol: '@',
                is_lax: true,
            },
        )?;
        let prefix = graph.on_target(target, "autoconf.prefix")?.to_text();
        let mut header = Header {
            target,
            prefix,
            defined: FxHashSet::default(),
            pieces: Vec::new(),
        };
        let mut end = 0;
        for text in source.text.split_inclusive('\n') {
            let start = end;
            end = start + text.len();
            let Some((directive, name, rest)) = special(text, directives) else {
                header.pieces.push(Piece::Text(self.substitute(
                    source,
                    start..end,
                    target,
                    notation,
                )?));
                continue;
            };
            let stop = start + text.trim_end().len();
            let has_rest = directive == "cmakedefine" && self.variable_of(name, target)?.is_some();
            let rest = if has_rest {
                self.substitute(source, stop - rest.len()..stop, target, notation)?
            } else {
                String::new()
            };
            self.define(
                &mut header,
                &Line {
                    name,
                    rest,
                    is_number: directive == "cmakedefine01",
                    place: &Place::new(source, start..stop),
                },
            )?;
        }
        Ok(Some(ConfiguredHeader {
            output: output.clone(),
            pieces: header.pieces,
        }))
    }

    fn variable_of(&self, name: &str, target: &TargetKey) -> Result<Option<Value>> {
        let own = self.reader.graph.on_target(target, name)?;
        Ok(self
            .listed_substitution(name, target)?
            .or(Some(own).filter(|value| !value.is_null)))
    }

    fn define(&self, header: &mut Header, line: &Line) -> Result<()> {
        let (name, place) = (line.name, line.place);
        if !header.defined.insert(name.to_owned()) {
            return Ok(());
        }
        if let Some(value) = self.variable_of(name, header.target)? {
            header.pieces.push(Piece::Text(of_variable(
                line,
                &if value.is_null {
                    "false".into()
                } else {
                    value.to_text()
                },
            )));
            return Ok(());
        }
        let aliases = self
            .reader
            .graph
            .on_target(header.target, "autoconf.aliases")?
            .names;
        let meant = aliases
            .iter()
            .rfind(|pair| pair.value == name)
            .and_then(|pair| pair.second.as_ref())
            .map_or(name, |old| &old.value);
        if let Some(value) = self.variable_of(meant, header.target)? {
            header
                .pieces
                .push(Piece::Text(of_variable(line, &value.to_text())));
            return Ok(());
        }
        let check = meant
            .strip_prefix(&header.prefix)
            .unwrap_or(meant)
            .to_owned();
        // A project's own check may build on those of build2's catalogue. Then the compiler is asked instead.
        let needs_catalogue = |file: &Arc<SourceFile>| {
            file.text
                .lines()
                .next()
                .is_some_and(|first| first.contains(" BUILD2_AUTOCONF_"))
        };
        if let Some(file) = self
            .own_check(&check, header.target)?
            .filter(|file| !needs_catalogue(file))
        {
            return self.add_own_check(header, &file, &check, line);
        }
        let question = Question::of(&check).ok_or_else(|| Question::refusal(name, place))?;
        header.pieces.push(Piece::Check {
            name: name.to_owned(),
            question,
            is_number: line.is_number,
            place: place.clone(),
        });
        Ok(())
    }

    fn own_check(&self, check: &str, target: &TargetKey) -> Result<Option<Arc<SourceFile>>> {
        let files = ancestors(&target.directory).flat_map(|root| {
            ["build", "build2"].map(|build| {
                self.reader
                    .resolve(&root, &format!("{build}/autoconf/checks/{check}.h"))
            })
        });
        files
            .into_iter()
            .find(|file| self.reader.tree.is_file(file))
            .map(|file| self.reader.tree.read(&file))
            .transpose()
    }

    /// Its first line is `// NAME[!] [: BASE...]`, and the rest is for the preprocessor.
    fn add_own_check(
        &self,
        header: &mut Header,
        file: &Arc<SourceFile>,
        check: &str,
        line: &Line,
    ) -> Result<()> {
        let first = file.text.lines().next().unwrap_or("");
        let place = &Place::new(file, 0..first.len());
        let heading = first
            .strip_prefix("//")
            .ok_or_else(|| Diagnostic::error(format!("expected `// {check}`")).at(place))?;
        let mut text = String::from_iter(
            file.text
                .split_inclusive('\n')
                .filter(|line| !line.trim_start().starts_with("//")),
        );
        for base in heading
            .split_once(':')
            .map_or("", |(_, bases)| bases)
            .split_whitespace()
        {
            let is_unprefixable = self.own_check(base, header.target)?.is_some_and(|file| {
                file.text
                    .lines()
                    .next()
                    .is_some_and(|first| first.contains('!'))
            });
            let name = [if is_unprefixable { "" } else { &header.prefix }, base].concat();
            self.define(
                header,
                &Line {
                    name: &name,
                    rest: String::new(),
                    is_number: false,
                    place,
                },
            )?;
            text = with_word_replaced(&text, base, &name);
        }
        let name = line.name;
        let zero = if line.is_number {
            format!("#ifndef {name}\n#define {name} 0\n#endif\n")
        } else {
            String::new()
        };
        header.pieces.push(Piece::Text(format!(
            "{}\n{zero}",
            with_word_replaced(text.trim(), check, name)
        )));
        Ok(())
    }
}
