//! The top of `CMakeLists.txt`.

use crate::SUPPORT_DIRECTORY;
use crate::context::Context;
use crate::names::identifier;
use crate::syntax::{Listing, Text, escape};

use xcpp_model::Os;
use xcpp_source::Result;

pub fn text(context: &Context) -> Result<String> {
    let request = context.request;
    let platform = &request.views[0].configuration.platform;
    let mut listing = Listing::default();
    listing.line(
        "# Written by xcpp, and written again when its inputs change. Edit those, not this file.",
    );
    listing.line("cmake_minimum_required(VERSION 3.21)");
    crate::compilers::write_defaults(request, &mut listing);
    // A resource compiler is looked for only once the system is known to be Windows.
    let (resources, code): (Vec<_>, Vec<_>) = context
        .languages
        .iter()
        .cloned()
        .partition(|name| name == "RC");
    listing.command(
        "project",
        &format!("{} LANGUAGES", identifier(&request.workspace.name)),
        &code,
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
    crate::compilers::write_guard(request, &mut listing);
    if !resources.is_empty() {
        listing.line("enable_language(RC)\n");
    }
    configurations(context, &mut listing)?;
    listing.line("");
    trees(context, &mut listing)?;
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
        // Projects choose Microsoft's run-time library themselves.
        Os::Windows => {
            listing.line("set(CMAKE_MSVC_RUNTIME_LIBRARY \"\")");
            // These checks cannot be combined with a file's `/O2`.
            for language in ["C", "CXX"] {
                listing.line(format!("string(REPLACE /RTC1 \"\" CMAKE_{language}_FLAGS_DEBUG \"${{CMAKE_{language}_FLAGS_DEBUG}}\")"));
            }
        }
        os => {
            listing.line("set(CMAKE_POSITION_INDEPENDENT_CODE ON)");
            listing.line(format!("set(CMAKE_BUILD_RPATH \"{}\")", origin(os)));
            listing.line("xcpp_put_own_run_paths_first()");
        }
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

fn trees(context: &Context, listing: &mut Listing) -> Result<()> {
    let trees = &context.paths.trees;
    let spelled = |index: usize| Ok(context.paths.absolute(&trees[index])?.argument());
    if trees.iter().all(|tree| *tree == trees[0]) {
        listing.command("set", "tree", &[spelled(0)?]);
        return Ok(());
    }
    let mut arguments = vec![spelled(0)?];
    for (index, types) in context.build_types.iter().enumerate().skip(1) {
        arguments.push(format!("{} {}", types.join(","), spelled(index)?));
    }
    listing.command("xcpp_choose_tree", "", &arguments);
    Ok(())
}

/// Where a binary goes unless its project says otherwise.
fn standard_directory(context: &Context) -> Text {
    let first = context.request.views[0].configuration;
    let platform = Text::literal(&first.platform_directory());
    Text::code("${binaries}/")
        .then(&platform)
        .then(&Text::code("/${configuration}"))
        .then(&Text::literal(&first.name_directory()[first.name.len()..]))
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
    let (types, configurations) = (&context.build_types, context.request.views);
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
            &configurations[case.configuration].configuration.name,
        )))
    })?;
    listing.command("set", "configuration", &[name.argument()]);
    Ok(())
}
