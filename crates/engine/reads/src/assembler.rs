//! The files of `.incbin` and `.include`.
//!
//! Asking for them in every compile would defeat ccache and distcc. So the few sources that
//! mention one of the directives are compiled a second time, just to ask.

use crate::invocation::places;
use crate::{Invocation, Reads, Run, mentions};
use indexmap::IndexSet;
use std::fs;
use xcpp_graph::depfile;

pub fn add_reads(invocation: &Invocation, source: &str, run: Run, reads: &mut Reads) {
    let scratch = tempfile::tempdir().ok();
    let path = |name: &str| {
        scratch
            .as_ref()
            .and_then(|scratch| Some(scratch.path().join(name).to_str()?.to_owned()))
    };
    let mut text = fs::read(invocation.directory.join(source)).unwrap_or_default();
    let has_gnu_options = invocation.words.iter().any(|word| word == "-o");
    if let (Some(output), Some(list), true) = (path("output"), path("list"), has_gnu_options) {
        let mut again = |stage: &str, more: &[&str]| {
            let previous = [""]
                .into_iter()
                .chain(invocation.words.iter().map(String::as_str));
            let words = previous.zip(invocation.words).map(|(previous, word)| {
                match (previous, word.as_str()) {
                    ("-o", _) => output.clone(),
                    ("-MF", _) => format!("{output}.d"),
                    (_, "-c") => stage.to_owned(),
                    _ => word.clone(),
                }
            });
            run(&Vec::from_iter(
                words.chain(more.iter().map(|word| (*word).to_owned())),
            ))
        };
        if again("-c", &["-Xassembler", "--MD", "-Xassembler", &list])
            && let Ok(listed) = fs::read_to_string(&list)
        {
            // It also lists the compiler's temporary file, and whatever `.file` names.
            return reads.files.extend(
                depfile::parse(&listed)
                    .into_iter()
                    .filter(|file| invocation.is_file(file)),
            );
        }
        // Clang's assembler cannot tell, so what it would be given is read instead.
        let is_assembly = [".s", ".S", ".sx"]
            .iter()
            .any(|ending| source.ends_with(ending));
        if again(
            if is_assembly { "-E" } else { "-S" },
            &["-fno-integrated-as", "-w"],
        ) {
            text.extend(fs::read(&output).unwrap_or_default());
        }
    }
    let directories = invocation.directories(&["-I", "/I"], &[]);
    let (mut pending, mut found) = (vec![text], IndexSet::new());
    while let Some(text) = pending.pop() {
        for directive in [".incbin", ".include"] {
            for name in mentions::assembler_inputs(&text, directive) {
                for place in places(
                    &name,
                    ["."]
                        .into_iter()
                        .chain(directories.iter().map(String::as_str)),
                ) {
                    if found.insert(place.clone())
                        && directive == ".include"
                        && invocation.is_file(&place)
                    {
                        pending.extend(fs::read(invocation.directory.join(&place)));
                    }
                }
            }
        }
    }
    reads.looked_for.extend(found);
}
