//! Functions that read the virtual tree, with `cat` and `sed` as build2 has them built in.

use super::Call;
use crate::eval::{Frame, Reader};
use crate::pattern::{PathPattern, search};
use crate::regex::{Extent, Regex};
use crate::syntax::unsupported;
use crate::value::{MAX_TEXT, Name, Value, too_large};
use xcpp_source::Result;

/// `s/pattern/format/flags`
struct Substitution<'a> {
    regex: Regex,
    format: &'a str,
    flags: &'a str,
}

impl<'a> Substitution<'a> {
    fn parse(script: &'a str, call: &Call) -> Result<Self> {
        let parts = script
            .strip_prefix('s')
            .and_then(|rest| Some(Vec::from_iter(rest.split(rest.chars().next()?))));
        match parts.as_deref() {
            Some(&[_, pattern, format, flags])
                if flags.chars().all(|flag| "igp".contains(flag)) =>
            {
                Ok(Self {
                    regex: Regex::new(pattern, Extent::Anywhere, flags.contains('i'), call.place)?,
                    format,
                    flags,
                })
            }
            _ => Err(call.error(format!(
                "`{script}` is not of the form `s/pattern/replacement/flags`"
            ))),
        }
    }
}

fn edited(input: &str, scripts: &[Substitution], is_quiet: bool, call: &Call) -> Result<String> {
    let mut output = String::new();
    for line in input.lines() {
        let (mut line, mut is_printed) = (line.to_owned(), !is_quiet);
        for Substitution {
            regex,
            format,
            flags,
        } in scripts
        {
            let (cuts, rest) = regex.cut(
                &line,
                format,
                if flags.contains('g') { usize::MAX } else { 1 },
            )?;
            let is_last = !cuts.is_empty() && flags.contains('p');
            line = cuts
                .iter()
                .flat_map(|(before, new)| [*before, new])
                .chain([rest])
                .collect();
            if is_last {
                is_printed = true;
                break;
            }
        }
        output.extend([&line, "\n"].into_iter().filter(|_| is_printed));
        if output.len() > MAX_TEXT {
            return Err(too_large(call.place));
        }
    }
    Ok(output)
}

impl Reader<'_> {
    /// What the command in the first argument prints.
    fn output(&self, call: &Call, frame: &Frame) -> Result<String> {
        let words = Vec::from_iter(call.arguments[0].names.iter().map(Name::path));
        let program = words.first().map_or("", String::as_str);
        if !matches!(program, "cat" | "sed") {
            let refusal = unsupported(&format!("running `{program}` from a buildfile"), call.place);
            return Err(refusal
                .note("reading a project starts no program; only `cat` and `sed` are built in"));
        }
        let (mut input, mut scripts, mut is_quiet) = (String::new(), Vec::new(), false);
        let mut rest = words[1..].iter().map(String::as_str);
        while let Some(word) = rest.next() {
            match (program, word) {
                ("sed", "-n" | "--quiet") => is_quiet = true,
                ("sed", "-e" | "--expression") => {
                    scripts.push(Substitution::parse(rest.next().unwrap_or(""), call)?)
                }
                (_, "--") => {}
                _ if word.starts_with('-') => {
                    return Err(unsupported(&format!("`{program} {word}`"), call.place));
                }
                _ => {
                    input += &self
                        .tree
                        .read(&self.resolve(&frame.scope, word))
                        .map_err(|error| error.at(call.place))?
                        .text
                }
            }
        }
        if program == "sed" {
            edited(&input, &scripts, is_quiet, call)
        } else {
            Ok(input)
        }
    }

    fn matching_lines(&self, call: &Call, frame: &Frame) -> Result<Value> {
        let (output, regex) = (
            self.output(call, frame)?,
            Regex::new(&call.text(1)?, Extent::Whole, false, call.place)?,
        );
        let format = call
            .arguments
            .get(2)
            .map_or("$&".to_owned(), Value::to_text);
        let mut lines = Vec::new();
        for line in output.split('\n') {
            lines.extend(
                regex
                    .first(line)?
                    .map(|found| found.format(line, &format, call.place))
                    .transpose()?,
            );
        }
        Ok(call.untyped(lines))
    }

    pub(super) fn of_files(&self, call: &Call, frame: &Frame) -> Result<Option<Value>> {
        let location = |position| {
            call.text(position)
                .map(|path| self.resolve(&frame.scope, &path))
        };
        Ok(Some(match call.name {
            "process.run" => {
                call.untyped(Some(self.output(call, frame)?.trim()).filter(|text| !text.is_empty()))
            }
            "process.run_regex" => self.matching_lines(call, frame)?,
            "file_exists" => call.truth(self.tree.is_file(&location(0)?)),
            "directory_exists" => call.truth(self.tree.is_directory(&location(0)?)),
            "path_search" => {
                let pattern = call.arguments[0]
                    .names
                    .iter()
                    .map(Name::path)
                    .collect::<String>();
                let fixed = pattern
                    .find(['*', '?', '['])
                    .map_or(pattern.as_str(), |at| &pattern[..at]);
                let (above, rest) = pattern.split_at(fixed.rfind('/').map_or(0, |slash| slash + 1));
                let start = if call.arguments.len() > 1 {
                    location(1)?
                } else {
                    frame.scope.clone()
                };
                let found = search(
                    self.tree,
                    &self.resolve(&start, above),
                    &PathPattern::new(rest),
                )?;
                call.untyped(found.iter().map(|path| [above, path].concat()))
            }
            _ => return Ok(None),
        }))
    }
}
