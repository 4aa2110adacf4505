//! `--target`, `--sanitize` and `--coverage`, and the settings of the same names.

use crate::TreeOptions;
use std::sync::Arc;
use xcpp_lang::{Literal, Settings};
use xcpp_model::{Compiler, Flavor, Origin, Project, Setting, Switch, Tool, Triple};
use xcpp_source::{Diagnostic, Result};

/// The sanitizers that GCC or Clang has. A single check of `undefined` can be named too.
const SANITIZERS: [&str; 8] = [
    "address",
    "hwaddress",
    "leak",
    "memory",
    "thread",
    "undefined",
    "fuzzer-no-link",
    "safe-stack",
];

/// Parses the option, or else the setting.
fn parsed<T>(
    option: Option<&String>,
    setting: Option<&Literal>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<Option<T>> {
    let of_setting =
        || setting.map(|Literal { text, place }| parse(text).map_err(|error| error.at(place)));
    option
        .map(|text| parse(text))
        .or_else(of_setting)
        .transpose()
}

fn sanitizers(list: &str) -> Result<Vec<String>> {
    let mut names = Vec::from_iter(
        list.split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(str::to_owned),
    );
    let is_slip = |name: &&String| {
        !SANITIZERS.contains(&name.as_str())
            && (xcpp_source::nearest(name, SANITIZERS).is_some()
                || !name.chars().all(|c| c.is_ascii_lowercase() || c == '-'))
    };
    if let Some(name) = names.iter().find(is_slip) {
        return Err(
            Diagnostic::error(format!("`{name}` is not a sanitizer")).suggest(name, SANITIZERS)
        );
    }
    names.sort();
    names.dedup();
    Ok(names)
}

/// The target that the user names, also if it is this machine.
pub fn named_target(options: &TreeOptions, settings: &Settings) -> Result<Option<Triple>> {
    parsed(
        options.target.as_ref(),
        settings.target.as_ref(),
        Triple::parse,
    )
}

/// `None` for a plain build.
pub fn chosen(
    options: &TreeOptions,
    settings: &Settings,
    compiler: Compiler,
) -> Result<Option<Arc<Flavor>>> {
    let flavor = Flavor {
        target: named_target(options, settings)?.filter(|target| !target.is_host()),
        sanitizers: parsed(
            options.sanitize.as_ref(),
            settings.sanitize.as_ref(),
            sanitizers,
        )?
        .unwrap_or_default(),
        coverage: options.coverage || settings.flags.coverage,
    };
    let unknown = flavor
        .sanitizers
        .iter()
        .find(|name| *name != "address")
        .map(|name| format!("--sanitize {name}"));
    if let Some(option) = unknown
        .or(flavor.coverage.then(|| "--coverage".to_owned()))
        .filter(|_| compiler.is_msvc_style())
    {
        return Err(Diagnostic::error(format!(
            "`{option}` cannot be had with {}",
            compiler.name()
        ))
        .note("with Microsoft's switches there is only `--sanitize address`"));
    }
    Ok((flavor != Flavor::default()).then(|| Arc::new(flavor)))
}

/// Gives every source the switches of the instruments. From there they reach each link.
pub fn instrument(projects: &mut [Project], flavor: &Flavor, compiler: Compiler) {
    let gnu = |word: String| Switch::Gnu(vec![word]);
    let mut switches = Vec::from_iter(flavor.coverage.then(|| gnu("--coverage".to_owned())));
    if !flavor.sanitizers.is_empty() && compiler.is_msvc_style() {
        let word = "/fsanitize=address";
        let known = xcpp_switches::lookup(Tool::Compiler, word).filter(|(_, rest)| rest.is_empty());
        switches.push(known.map_or(Switch::Msvc(word.to_owned()), |(def, _)| {
            Switch::Known(def, None)
        }));
    } else if !flavor.sanitizers.is_empty() {
        // Without the second, a report leaves out callers.
        switches.extend(
            [
                format!("-fsanitize={}", flavor.sanitizers.join(",")),
                "-fno-omit-frame-pointer".to_owned(),
            ]
            .map(gnu),
        );
    }
    // A release may have been built with them too, and then its users' links need them.
    for project in projects {
        let settings =
            Vec::from_iter(switches.iter().map(|switch| {
                Setting::with_origin(switch.clone(), &project.place, Origin::Flavor)
            }));
        for variant in &mut project.variants {
            settings
                .iter()
                .for_each(|setting| variant.compiler.add(setting.clone()));
        }
    }
}
