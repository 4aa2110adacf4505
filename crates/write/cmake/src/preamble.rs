//! The top of `CMakeLists.txt`.

use crate::SUPPORT_DIRECTORY;
use crate::context::Context;
use crate::names::identifier;
use crate::syntax::{Listing, Text, escape};

use xcpp_model::{FileKind, Os, Project, Switch, TargetKind};
use xcpp_source::Result;

pub fn text(context: &Context) -> Result<String> {
    let request = context.request;
    let platform = &request.configurations[0].platform;
    let mut listing = Listing::default();
    listing.line(
        "# Written by xcpp, and written again when its inputs change. Edit those, not this file.",
    );
    listing.line("cmake_minimum_required(VERSION 3.21)");
    listing.command(
        "project",
        &format!("{} LANGUAGES", identifier(&request.workspace.name)),
        &context.languages,
    );
    listing.line(format!(
        "\ninclude({SUPPORT_DIRECTORY}/xcpp.cmake)\nxcpp_regenerate()"
    ));
    let system = match request.os {
        Os::Linux => "UNIX AND NOT APPLE",
        Os::MacOs => "APPLE",
        Os::Windows => "WIN32",
    };
    listing.line(format!("xcpp_require(\"{}\" {system})\n", escape(platform)));
    configurations(context, &mut listing)?;
    listing.line("");
    listing.command(
        "set",
        "tree",
        &[context.paths.absolute(&context.paths.tree)?.argument()],
    );
    listing.command(
        "xcpp_choose_folder",
        "binaries",
        &[Text::literal(request.layout.lib.as_str()).argument()],
    );
    for kind in ["RUNTIME", "LIBRARY", "ARCHIVE"] {
        listing.command(
            "set",
            &format!("CMAKE_{kind}_OUTPUT_DIRECTORY"),
            &[standard_directory(context).argument()],
        );
    }
    match request.os {
        Os::Windows => {
            listing.line("xcpp_use_own_runtime()");
            let mut files = request
                .workspace
                .projects()
                .iter()
                .flat_map(|project| &project.files);
            if files.any(|file| file.kind == FileKind::Resource) {
                listing.line("enable_language(RC)");
            }
        }
        os => {
            listing.line("set(CMAKE_POSITION_INDEPENDENT_CODE ON)");
            listing.line(format!("set(CMAKE_BUILD_RPATH \"{}\")", origin(os)));
        }
    }
    if needs_link_group(context) {
        listing.line("xcpp_let_archives_call_each_other()");
    }
    if !request.launcher.is_empty() {
        let words: Vec<_> = request
            .launcher
            .iter()
            .map(|word| Text::element(word).argument())
            .collect();
        listing.command("xcpp_use_launcher", "", &words);
    }
    Ok(listing.0)
}

/// Where a binary goes unless its project says otherwise.
fn standard_directory(context: &Context) -> Text {
    let platform = Text::literal(&context.request.configurations[0].platform);
    Text::code("${binaries}/")
        .then(&platform)
        .then(&Text::code("/${configuration}"))
}

/// How a run path names the directory of the binary itself.
pub fn origin(os: Os) -> &'static str {
    if os == Os::MacOs {
        "@loader_path"
    } else {
        "$ORIGIN"
    }
}

fn configurations(context: &Context, listing: &mut Listing) -> Result<()> {
    let (types, configurations) = (&context.build_types, context.request.configurations);
    let own_names: Vec<_> = types.iter().map(|names| names[0].clone()).collect();
    listing.line(format!(
        "# A build type that is not named here means {}.",
        own_names[0]
    ));
    listing.command("xcpp_offer_build_types", "", &own_names);
    let others = types[1..].concat().join(",");
    let first = if others.is_empty() {
        "1".to_owned()
    } else {
        format!("$<NOT:$<CONFIG:{others}>>")
    };
    let tests = types[1..]
        .iter()
        .map(|names| format!("$<CONFIG:{}>", names.join(",")));
    for (variable, test) in context
        .variables
        .iter()
        .zip([first].into_iter().chain(tests))
    {
        listing.line(format!("set({variable} \"{test}\")"));
    }
    let all = Vec::from_iter(0..configurations.len());
    let name = context.cases(&all).by_configuration().text(|case| {
        Ok(Some(Text::literal(
            &configurations[case.configuration].name,
        )))
    })?;
    listing.command("set", "configuration", &[name.argument()]);
    Ok(())
}

/// Not if a project has a group of its own, since some linkers refuse one inside another.
fn needs_link_group(context: &Context) -> bool {
    let projects = context.request.workspace.projects();
    let opens_group = |switch: &Switch| matches!(switch, Switch::Gnu(words) if words.iter().any(|word| word.contains("--start-group")));
    let has_group = |project: &Project| {
        project
            .variants
            .iter()
            .flat_map(|v| v.linker.iter())
            .any(|s| opens_group(&s.switch))
    };
    context.request.os != Os::MacOs
        && projects
            .iter()
            .filter(|project| project.kind == TargetKind::StaticLibrary)
            .count()
            > 1
        && !projects.iter().any(has_group)
}
