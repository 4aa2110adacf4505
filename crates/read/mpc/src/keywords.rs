//! The names that a project can assign to.

/// What `+=` does with a project keyword, and how the keyword meets template inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A template input of the same name hides it.
    Plain,
    /// Its words follow those of a template input of the same name.
    List,
    /// A list to which `+=` adds at the front, because the linker wants users before providers.
    Libraries,
    /// Its `<%...%>` are left for the template, and `+=` adds a command separator.
    Commands,
}

pub(crate) const PROJECT: [(&str, Kind); 31] = [
    ("after", Kind::Plain),
    ("avoids", Kind::List),
    ("custom_only", Kind::Plain),
    ("dllout", Kind::Plain),
    ("dynamicflags", Kind::List),
    ("exename", Kind::Plain),
    ("exeout", Kind::Plain),
    ("includes", Kind::List),
    ("libout", Kind::Plain),
    ("libpaths", Kind::List),
    ("libs", Kind::Libraries),
    ("lit_libs", Kind::Libraries),
    ("macros", Kind::List),
    ("managed", Kind::Plain),
    ("pch_header", Kind::Plain),
    ("pch_source", Kind::Plain),
    ("postbuild", Kind::Commands),
    ("postclean", Kind::Commands),
    ("prebuild", Kind::Commands),
    ("pure_libs", Kind::Libraries),
    ("recurse", Kind::Plain),
    ("recursive_includes", Kind::List),
    ("recursive_libpaths", Kind::List),
    ("requires", Kind::List),
    ("sharedname", Kind::Plain),
    ("staticflags", Kind::List),
    ("staticname", Kind::Plain),
    ("tagchecks", Kind::Plain),
    ("tagname", Kind::Plain),
    ("version", Kind::Plain),
    ("webapp", Kind::Plain),
];

pub(crate) fn project_keyword(name: &str) -> Option<Kind> {
    let found = PROJECT.iter().find(|(keyword, _)| *keyword == name);
    found.map(|(_, kind)| *kind)
}

/// The settings of a custom rule that a list of its input files can change.
pub(crate) const INPUT_SETTINGS: &[&str] = &[
    "command",
    "commandflags",
    "dependent",
    "dependent_libs",
    "gendir",
    "precommand",
    "postcommand",
];

/// The settings of a custom rule that hold one text.
pub(crate) const RULE_TEXTS: &[&str] = &[
    "automatic_in",
    "automatic_out",
    "command",
    "commandflags",
    "dependent",
    "dependent_libs",
    "libpath",
    "output_follows_input",
    "output_option",
    "pch_postrule",
    "postcommand",
    "precommand",
];

const OUTPUT_KINDS: [&str; 7] = [
    "source",
    "template",
    "header",
    "inline",
    "documentation",
    "resource",
    "generic",
];
pub(crate) const AFFIXES: [&str; 3] = ["pre_extension", "pre_filename", "pre_dirname"];

/// Whether a setting of a custom rule is a list of parts of output file names.
pub(crate) fn is_name_part(setting: &str) -> bool {
    let for_one_kind = |(kind, part)| {
        OUTPUT_KINDS.contains(&kind) && (part == "outputext" || AFFIXES.contains(&part))
    };
    AFFIXES.contains(&setting) || setting.split_once('_').is_some_and(for_one_kind)
}

pub(crate) fn is_rule_setting(setting: &str) -> bool {
    setting == "inputext" || RULE_TEXTS.contains(&setting) || is_name_part(setting)
}

/// Every setting of a custom rule, for suggestions.
pub(crate) fn rule_settings() -> impl Iterator<Item = String> {
    let parts = || AFFIXES.into_iter().chain(["outputext"]);
    let of_kind = move |kind| parts().map(move |part| format!("{kind}_{part}"));
    let general = RULE_TEXTS.iter().chain(&AFFIXES).chain(&["inputext"]);
    let general = general.map(|name| name.to_string());
    general.chain(OUTPUT_KINDS.into_iter().flat_map(of_kind))
}
