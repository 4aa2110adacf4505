//! Only Xcpp projects name configurations. The others follow them.

use xcpp_model::{Configuration, Project};

/// Gives each foreign project the configurations of the Xcpp projects that suit its system.
pub fn extend(foreign: &mut [Project], native: &[Project]) {
    let mut wanted: Vec<&Configuration> = Vec::new();
    for variant in native.iter().flat_map(|project| &project.variants) {
        if !wanted.contains(&&variant.configuration) {
            wanted.push(&variant.configuration);
        }
    }
    for project in foreign {
        wanted
            .iter()
            .for_each(|configuration| add(project, configuration));
    }
}

/// A name that has `debug` in it gets a copy of Debug, and any other a copy of Release.
fn add(project: &mut Project, configuration: &Configuration) {
    let is_debug =
        |configuration: &Configuration| configuration.name.to_lowercase().contains("debug");
    let model = project.variants.iter().position(|variant| {
        is_debug(&variant.configuration) == is_debug(configuration)
            && configuration
                .os()
                .is_none_or(|os| variant.configuration.os() == Some(os))
    });
    let Some(model) = model.filter(|_| project.variant(configuration).is_none()) else {
        return;
    };
    let mut variant = project.variants[model].clone();
    variant.configuration = configuration.clone();
    project.variants.push(variant);
    for line in project.files.iter_mut().flat_map(|file| &mut file.rules) {
        *line = line.iter().chain([&line[model]]).cloned().collect();
    }
}
