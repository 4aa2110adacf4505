//! `.sln`: a solution of Visual Studio 2005 to 2022.

use super::{BYTE_ORDER_MARK, Lines};
use crate::format::Format;
use crate::outline::{Member, Solution};

const CXX_PROJECT: &str = "{8BC9CEB8-8B4A-11D0-8D11-00A0C91BC942}";

pub fn text(format: Format, solution: &Solution) -> String {
    let mut lines = Lines::default();
    let file_format = (format.version + 1).min(12);
    lines.add(BYTE_ORDER_MARK);
    lines.add(format!(
        "Microsoft Visual Studio Solution File, Format Version {file_format}.00"
    ));
    lines.add(format!("# Visual Studio {}", format.product));
    if format.version >= 12 {
        lines.add(format!("VisualStudioVersion = {}.0.0.0", format.version));
        lines.add("MinimumVisualStudioVersion = 10.0.40219.1");
    }
    for member in solution.listing() {
        project(&mut lines, format, solution, member);
    }
    lines.add("Global");
    lines.add("\tGlobalSection(SolutionConfigurationPlatforms) = preSolution");
    for configuration in &solution.configurations {
        lines.add(format!("\t\t{configuration} = {configuration}"));
    }
    lines.add("\tEndGlobalSection");
    lines.add("\tGlobalSection(ProjectConfigurationPlatforms) = postSolution");
    for member in solution.listing() {
        let guid = member.guid.to_string();
        for &wanted in &solution.configurations {
            let shown = member.nearest_configuration(wanted);
            lines.add(format!("\t\t{guid}.{wanted}.ActiveCfg = {shown}"));
            if shown == wanted {
                lines.add(format!("\t\t{guid}.{wanted}.Build.0 = {shown}"));
            }
        }
    }
    lines.add_all(&[
        "\tEndGlobalSection",
        "\tGlobalSection(SolutionProperties) = preSolution",
        "\t\tHideSolutionNode = FALSE",
        "\tEndGlobalSection",
        "EndGlobal",
    ]);
    lines.0
}

fn project(lines: &mut Lines, format: Format, solution: &Solution, member: &Member) {
    let (name, guid) = (member.name, member.guid);
    let file = format.project_file(name);
    lines.add(format!(
        r#"Project("{CXX_PROJECT}") = "{name}", "{file}", "{guid}""#
    ));
    if !member.references.is_empty() {
        lines.add("\tProjectSection(ProjectDependencies) = postProject");
        for reference in &member.references {
            let guid = solution.members[reference.member].guid;
            lines.add(format!("\t\t{guid} = {guid}"));
        }
        lines.add("\tEndProjectSection");
    }
    lines.add("EndProject");
}
