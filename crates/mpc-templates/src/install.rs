//! The list of a project's files that MPC's `prj_install.pl` reads.

use xcpp_mpc::Project;

/// Each line starts with `prefix`.
pub(crate) fn description(project: &Project, prefix: &str) -> String {
    let mut lines = Vec::new();
    for list in project.components() {
        for group in list.groups.iter().filter(|group| !group.files.is_empty()) {
            lines.push(format!("{}:", list.tag));
            let quoted = |text: &str| {
                if text.contains(' ') {
                    format!("\"{text}\"")
                } else {
                    text.to_owned()
                }
            };
            lines.extend(group.files.iter().map(|file| {
                match project.file_setting(list, file, "gendir") {
                    Some(gendir) => format!("{} {}", quoted(file), quoted(gendir)),
                    None => file.clone(),
                }
            }));
            lines.push(String::new());
        }
    }
    let directory = |keyword| project.variable(keyword).map(|path| project.expand(path));
    let (shared, archive) = (
        project.variable("sharedname"),
        project.variable("staticname"),
    );
    if let Some(program) = project.variable("exename") {
        lines.push("exe_output:".to_owned());
        lines.push(format!(
            "{} {program}",
            directory("exeout").unwrap_or_default()
        ));
    } else if shared.or(archive).is_some() {
        let (dllout, libout) = (directory("dllout"), directory("libout").unwrap_or_default());
        lines.push("lib_output:".to_owned());
        if let Some(name) = shared.filter(|name| !name.is_empty()) {
            lines.push(format!("{} {name}", dllout.as_ref().unwrap_or(&libout)));
        }
        if let Some(name) =
            archive.filter(|name| !name.is_empty() && (dllout.is_some() || shared != archive))
        {
            lines.push(format!("{libout} {name}"));
        }
    }
    lines.iter().flat_map(|line| [prefix, line, "\n"]).collect()
}
