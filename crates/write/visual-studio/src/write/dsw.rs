//! `.dsw`: a workspace of Visual C++ 6.

use super::Lines;
use crate::format::Format;
use crate::outline::Solution;

pub fn text(format: Format, solution: &Solution) -> String {
    let rule = "#".repeat(79);
    let mut lines = Lines::default();
    lines.add("Microsoft Developer Studio Workspace File, Format Version 6.00");
    lines.add_all(&[
        "# WARNING: DO NOT EDIT OR DELETE THIS WORKSPACE FILE!",
        "",
        &rule,
        "",
    ]);
    for member in solution.listing() {
        let (name, file) = (member.name, format.project_file(member.name));
        let file = if file.contains(' ') {
            format!(r#"".\{file}""#)
        } else {
            format!(r".\{file}")
        };
        lines.add(format!("Project: \"{name}\"={file} - Package Owner=<4>"));
        lines.add_all(&["", "Package=<5>", "{{{", "}}}", "", "Package=<4>", "{{{"]);
        for reference in &member.references {
            lines.add("    Begin Project Dependency");
            lines.add(format!(
                "    Project_Dep_Name {}",
                solution.members[reference.member].name
            ));
            lines.add("    End Project Dependency");
        }
        lines.add_all(&["}}}", "", &rule, ""]);
    }
    lines.add_all(&["Global:", "", "Package=<5>", "{{{", "}}}", ""]);
    lines.add_all(&["Package=<3>", "{{{", "}}}", "", &rule, ""]);
    lines.0
}
