//! The list of a project's files that MPC's `prj_install.pl` reads.

use xcpp_mpc::{Component, Project};

/// The text of a project's `.ins` file, with `prefix` before each line.
pub(crate) fn description(project: &Project, prefix: &str) -> String {
    let mut lines = Vec::new();
    for list in project.components() {
        for group in list.groups.iter().filter(|group| !group.files.is_empty()) {
            lines.push(format!("{}:", list.tag));
            lines.extend((group.files.iter()).map(|file| file_line(project, list, file)));
            lines.push(String::new());
        }
    }
    lines.extend(output_lines(project));
    (lines.iter())
        .flat_map(|line| [prefix, line, "\n"])
        .collect()
}

/// Only a line with two names has quotes.
fn file_line(project: &Project, list: &Component, file: &str) -> String {
    let quoted = |name: &str| {
        let quote = if name.contains([' ', '\t']) { "\"" } else { "" };
        [quote, name, quote].concat()
    };
    match project.file_setting(list, file, "gendir") {
        Some(directory) => format!("{} {}", quoted(file), quoted(directory)),
        None => file.to_owned(),
    }
}

fn output_lines(project: &Project) -> Vec<String> {
    let line = |directory, name| {
        let directory = project.expand(project.variable(directory).unwrap_or(""));
        format!("{directory} {name}")
    };
    if let Some(program) = project.variable("exename") {
        return vec!["exe_output:".to_owned(), line("exeout", program)];
    }
    let (shared, archive) = (
        project.variable("sharedname"),
        project
            .variable("staticname")
            .filter(|name| !name.is_empty()),
    );
    if shared.is_none() && archive.is_none() {
        return Vec::new();
    }
    let has_dllout = project.variable("dllout").is_some();
    let mut lines = vec!["lib_output:".to_owned()];
    lines.extend(shared.map(|name| line(if has_dllout { "dllout" } else { "libout" }, name)));
    if has_dllout || archive != shared {
        lines.extend(archive.map(|name| line("libout", name)));
    }
    lines
}
