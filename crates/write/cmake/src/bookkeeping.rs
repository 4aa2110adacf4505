//! The files that keep `CMakeLists.txt` current and that nobody needs to read.

use crate::SUPPORT_DIRECTORY;
use crate::context::Context;
use crate::syntax::{Listing, Text, escape_element};
use camino::Utf8Path;
use std::collections::BTreeMap;
use xcpp_merge::Link;
use xcpp_resolve::Strategy;
use xcpp_source::Result;
use xcpp_tree::{ARTEFACTS_MARKER, write_if_changed};
use xxhash_rust::xxh3::xxh3_64;

const WINNERS_HEADER: &str = "xcpp winners 1";

pub fn write(context: &Context) -> Result<()> {
    let request = context.request;
    let directory = request.layout.build.join(SUPPORT_DIRECTORY);
    let save = |name: &str, text: &str| write_if_changed(&directory.join(name), text.as_bytes());
    let command = request
        .regenerate
        .iter()
        .map(|word| format!("\"{}\"", escape_element(word)));
    let mut module = Listing(include_str!("xcpp.cmake").to_owned());
    module.line(format!("\nset(XCPP_MARKER {ARTEFACTS_MARKER})"));
    module.command("set", "XCPP_REGENERATE", &Vec::from_iter(command));
    save("xcpp.cmake", &module.0)?;

    let mut state = Listing::default();
    // A build directory changes all the time, and is read only to see that it is one.
    let watched = request
        .watched
        .iter()
        .filter(|path| !request.layout.contains(path) && !path.join(ARTEFACTS_MARKER).exists());
    let watched = watched.map(|path| Ok(context.paths.absolute(path)?.argument()));
    state.add_to(
        "set_property",
        "DIRECTORY APPEND",
        "PROPERTY CMAKE_CONFIGURE_DEPENDS",
        &watched.collect::<Result<Vec<_>>>()?,
    );
    if request.views[0].strategy == Strategy::Merged {
        let changes = count_changes_of_winner(&directory.join("winners"), request.links)?;
        state.line(format!("xcpp_follow_links({changes})"));
    }
    export(context, &mut state)?;
    save("state.cmake", &state.0)?;
    context.paths.write_stand_ins(&directory)
}

/// How often some path has come to mean another file. That file may be older than the objects
/// made from the last one, so time stamps cannot tell. Paths that vanish are remembered.
fn count_changes_of_winner(record: &Utf8Path, links: &[Link]) -> Result<u64> {
    let text = std::fs::read_to_string(record).unwrap_or_default();
    let numbers = text
        .strip_prefix(WINNERS_HEADER)
        .unwrap_or("")
        .split_whitespace();
    let numbers: Vec<u64> = numbers.flat_map(str::parse).collect();
    let (count, pairs) = numbers.split_first().unwrap_or((&0, &[]));
    let mut winners: BTreeMap<_, _> = pairs
        .chunks_exact(2)
        .map(|pair| (pair[0], pair[1]))
        .collect();
    let mut has_changed = false;
    for Link { path, target } in links {
        let [path, target] = [path.as_str(), target.as_str()].map(|text| xxh3_64(text.as_bytes()));
        has_changed |= winners
            .insert(path, target)
            .is_some_and(|old| old != target);
    }
    let count = count + u64::from(has_changed);
    let lines: String = winners
        .iter()
        .map(|(path, target)| format!("{path} {target}\n"))
        .collect();
    write_if_changed(
        record,
        format!("{WINNERS_HEADER}\n{count}\n{lines}").as_bytes(),
    )?;
    Ok(count)
}

fn export(context: &Context, state: &mut Listing) -> Result<()> {
    let exports = context.request.exports;
    let all = Vec::from_iter(0..exports.len());
    let cases = context.cases(&all).by_configuration();
    let script = cases.text(|case| {
        let lines = exports[case.configuration].commands.iter().map(|words| {
            Vec::from_iter(words.iter().map(|word| xcpp_quote::host_shell(word))).join(" ")
        });
        Ok(Some(Text::literal(
            &Vec::from_iter(lines.map(|line| line + " || exit 1")).join("\n"),
        )))
    })?;
    let inputs = cases.list(|case| {
        exports[case.configuration]
            .inputs
            .iter()
            .map(|path| context.paths.listed(path))
            .collect()
    })?;
    state.command("xcpp_export", &script.argument(), &inputs);
    Ok(())
}
