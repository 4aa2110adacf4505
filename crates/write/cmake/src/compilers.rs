//! Leads CMake to the compilers that xcpp used, where it matters which are used.

use crate::Request;
use crate::syntax::{Listing, escape, escape_element};
use xcpp_model::{FactKind, Language, cmake_system_name};

/// Each language as CMake names it, with the words that start its compiler.
fn compilers<'r>(request: &'r Request) -> impl Iterator<Item = (&'static str, &'r [String])> {
    let languages = [("C", Language::C), ("CXX", Language::Cxx)].into_iter();
    languages.filter_map(|(name, language)| {
        Some((
            name,
            &request
                .toolchain?
                .compiler_for(language)
                .0
                .as_ref()
                .ok()?
                .words[..],
        ))
    })
}

/// For before `project`. Whoever configures can still choose others.
pub fn write_defaults(request: &Request, listing: &mut Listing) {
    let Some(toolchain) = request.toolchain else {
        return;
    };
    listing
        .line("if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR AND NOT CMAKE_TOOLCHAIN_FILE");
    listing.line(
        "   AND \"${CMAKE_C_COMPILER}${CMAKE_CXX_COMPILER}$ENV{CC}$ENV{CXX}\" STREQUAL \"\")",
    );
    for (name, words) in compilers(request) {
        let words = Vec::from_iter(
            words
                .iter()
                .map(|word| format!("\"{}\"", escape_element(word))),
        );
        listing.command("  set", &format!("CMAKE_{name}_COMPILER"), &words);
    }
    let configuration = request.views[0].configuration;
    if toolchain.dialect.is_cross(configuration) {
        listing.line(format!(
            "  set(CMAKE_SYSTEM_NAME {})",
            cmake_system_name(request.os)
        ));
        listing.line(format!(
            "  set(CMAKE_SYSTEM_PROCESSOR {})",
            configuration.architecture()
        ));
    }
    listing.line("endif()");
}

/// For after `project`.
pub fn write_guard(request: &Request, listing: &mut Listing) {
    let variants = request
        .workspace
        .projects()
        .iter()
        .flat_map(|project| &project.variants);
    let has_checks = variants
        .flat_map(|variant| &variant.facts)
        .any(|fact| fact.kind == FactKind::Check);
    let subject = if has_checks {
        "The checks were answered"
    } else {
        "The packages and the target were chosen"
    };
    for (name, words) in compilers(request) {
        listing.line(format!(
            "xcpp_expect_compiler({name} \"{}\" \"{subject}\")",
            escape(&words[0])
        ));
    }
}
