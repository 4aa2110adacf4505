//! `$regex.*()`.

use super::{Call, Flags};
use crate::regex::{Extent, Regex};
use crate::value::Value;
use xcpp_source::Result;

const REPLACING: &str = "icase format_first_only format_no_copy format_copy_empty return_lines";

/// The pattern and the flags of a call.
struct Expression {
    regex: Regex,
    flags: Flags,
}

impl Expression {
    fn new(call: &Call, extent: Extent, flags: Flags) -> Result<Self> {
        Ok(Self {
            regex: Regex::new(&call.text(1)?, extent, flags.has("icase"), call.place)?,
            flags,
        })
    }

    /// What is left of the text between the matches, and their replacements. `None` without a match.
    fn pieces(&self, text: &str, format: &str) -> Result<Option<Vec<String>>> {
        let (cuts, rest) = self.regex.cut(
            text,
            format,
            if self.flags.has("format_first_only") {
                1
            } else {
                usize::MAX
            },
        )?;
        let copied = |text: &str| (!self.flags.has("format_no_copy")).then(|| text.to_owned());
        let is_matched = !cuts.is_empty();
        let pieces = cuts
            .into_iter()
            .flat_map(|(before, replacement)| copied(before).into_iter().chain([replacement]));
        Ok(is_matched.then(|| pieces.chain(copied(rest)).collect()))
    }

    fn unmatched(&self, text: &str) -> Option<String> {
        (!self.flags.has("format_no_copy")).then(|| text.to_owned())
    }

    fn replaced(&self, text: &str, format: &str) -> Result<String> {
        Ok(self
            .pieces(text, format)?
            .map(|pieces| pieces.concat())
            .or_else(|| self.unmatched(text))
            .unwrap_or_default())
    }

    fn without_empty(&self, mut texts: Vec<String>) -> Vec<String> {
        texts.retain(|text| !text.is_empty() || self.flags.has("format_copy_empty"));
        texts
    }
}

fn search(call: &Call, name: &str) -> Result<Value> {
    let extent = if name.ends_with("match") {
        Extent::Whole
    } else {
        Extent::Anywhere
    };
    let Expression { regex, flags } = Expression::new(
        call,
        extent,
        call.flags(2, "icase return_subs return_match")?,
    )?;
    if !name.contains('_') {
        let text = subject(call)?;
        let found = regex.first(&text)?;
        if !flags.has("return_subs") && !flags.has("return_match") {
            return Ok(call.truth(found.is_some()));
        }
        return Ok(found.map_or(Value::null(), |found| {
            let whole = flags.has("return_match").then(|| &text[found.range()]);
            call.untyped(
                whole.into_iter().chain(
                    found
                        .groups(&text)
                        .into_iter()
                        .filter(|_| flags.has("return_subs")),
                ),
            )
        }));
    }
    let mut kept = Vec::new();
    for one in call.arguments[0].elements() {
        if regex.first(&one.names[0].to_string())?.is_some() != name.starts_with("filter_out") {
            kept.extend(one.names);
        }
    }
    Ok(if name.starts_with("find") {
        call.truth(!kept.is_empty())
    } else {
        kept.into()
    })
}

fn replace_lines(call: &Call, expression: &Expression) -> Result<Value> {
    let (text, format) = (subject(call)?, &call.arguments[2]);
    let mut lines = Vec::new();
    for line in text.lines() {
        lines.extend(match expression.pieces(line, &format.to_text())? {
            Some(pieces) => {
                Some(pieces.concat()).filter(|line| !(format.is_null && line.is_empty()))
            }
            None => expression.unmatched(line),
        });
    }
    let end = if text.ends_with('\n') && !lines.is_empty() {
        "\n"
    } else {
        ""
    };
    Ok(if expression.flags.has("return_lines") {
        call.untyped([lines.join("\n") + end])
    } else {
        call.untyped(lines)
    })
}

pub fn apply(call: &Call) -> Result<Option<Value>> {
    let Some(name) = call.name.strip_prefix("regex.") else {
        return Ok(None);
    };
    if name.ends_with("match") || name.ends_with("search") {
        return search(call, name).map(Some);
    }
    let expression = Expression::new(
        call,
        Extent::Anywhere,
        call.flags(if name == "merge" { 4 } else { 3 }, REPLACING)?,
    )?;
    let format = call.arguments[2].to_text();
    let of_each = || -> Result<Vec<String>> {
        let replaced = call.arguments[0]
            .elements()
            .map(|one| expression.replaced(&one.names[0].to_string(), &format));
        Ok(expression.without_empty(replaced.collect::<Result<_>>()?))
    };
    Ok(Some(match name {
        "replace" => call.untyped([expression.replaced(&subject(call)?, &format)?]),
        "replace_lines" => replace_lines(call, &expression)?,
        "split" => {
            let text = subject(call)?;
            let pieces = expression
                .pieces(&text, &format)?
                .unwrap_or_else(|| Vec::from_iter(expression.unmatched(&text)));
            call.untyped(expression.without_empty(pieces))
        }
        "apply" => call.untyped(of_each()?),
        _ => call.untyped([of_each()?.join(
            &call
                .arguments
                .get(3)
                .map(Value::to_text)
                .unwrap_or_default(),
        )]),
    }))
}

/// Here a directory keeps its final slash.
fn subject(call: &Call) -> Result<String> {
    call.text(0).map(|_| call.arguments[0].to_string())
}
