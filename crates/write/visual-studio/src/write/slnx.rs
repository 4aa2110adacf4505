//! `.slnx`: a solution of Visual Studio 2026.

use super::xml::{Style, Xml};
use crate::format::Format;
use crate::outline::{Member, Solution};
use indexmap::IndexSet;
use xcpp_model::Configuration;

pub fn text(format: Format, solution: &Solution) -> String {
    let names: IndexSet<_> = solution.configurations.iter().map(|c| &c.name).collect();
    let platforms: IndexSet<_> = solution
        .configurations
        .iter()
        .map(|c| &c.platform)
        .collect();
    // The format has every name on every platform.
    let on_each_platform = |name: &&String| {
        Vec::from_iter(
            platforms
                .iter()
                .map(|platform| Configuration::new(name, platform)),
        )
    };
    let all: Vec<_> = names.iter().flat_map(on_each_platform).collect();
    let mut xml = Xml::new(Style::MsBuild, "");
    xml.element("Solution", &[], |xml| {
        xml.element("Configurations", &[], |xml| {
            names
                .iter()
                .for_each(|name| xml.empty("BuildType", &[("Name", name)]));
            platforms
                .iter()
                .for_each(|name| xml.empty("Platform", &[("Name", name)]));
        });
        for member in solution.listing() {
            let (path, id) = (format.project_file(member.name), member.guid.0.to_string());
            xml.element("Project", &[("Path", &path), ("Id", &id)], |xml| {
                for reference in &member.references {
                    let other = format.project_file(solution.members[reference.member].name);
                    xml.empty("BuildDependency", &[("Project", &other)]);
                }
                skip_missing(xml, member, &all);
            });
        }
    });
    xml.finish()
}

fn skip_missing(xml: &mut Xml, member: &Member, all: &[Configuration]) {
    for wanted in all
        .iter()
        .filter(|wanted| !member.configurations.contains(wanted))
    {
        let (shown, solution) = (member.nearest_configuration(wanted), wanted.to_string());
        for (rule, value) in [
            ("BuildType", &*shown.name),
            ("Platform", &shown.platform),
            ("Build", "false"),
        ] {
            xml.empty(rule, &[("Solution", &solution), ("Project", value)]);
        }
    }
}
