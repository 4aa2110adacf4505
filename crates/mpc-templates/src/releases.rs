//! Where releases of ACE and MPC differ without a version that says so. Their modules do.

use xcpp_mpc::Session;
use xcpp_tree::Location;

/// The installation's Perl modules with this file name, in the order of search.
pub(crate) fn modules_named(session: &Session, name: &str) -> impl Iterator<Item = Location> {
    let directories = session.installation().module_directories();
    let candidates = directories.map(move |directory| session.locate(&directory, name));
    candidates.filter(|module| session.tree().entry(module).is_some())
}

pub(crate) struct Releases {
    /// Whether `gnuace` sets a template's `tao`, `ciao` and `dance` from a project's search paths.
    pub detects_frameworks: bool,
    /// Whether a `gnuace` workspace hands `depend` on like any other target.
    pub ace_hands_on_depend: bool,
    /// The `$Id$` that the comment of a `gnuace` workspace quotes, if there is one.
    pub ace_revision: String,
    /// Whether the makefile of a workspace has a `NAME-depend` rule for each project.
    pub has_depend_rules: bool,
    /// Whether the pattern of `contains` can be the name of a variable.
    pub looks_up_patterns: bool,
}

impl Releases {
    /// Where a module is missing, the latest release counts.
    pub fn of(session: &Session) -> Self {
        let read = |name| {
            modules_named(session, name).find_map(|module| session.tree().read(&module).ok())
        };
        let mentions = |name, text| read(name).map(|module| module.text.contains(text));
        let revision = read("GNUACEWorkspaceCreator.pm").and_then(|module| {
            let mut strings = module.text.split(['\'', '\n']);
            strings
                .find(|text| text.starts_with("$Id"))
                .map(str::to_owned)
        });
        Self {
            detects_frameworks: mentions("GNUACEProjectCreator.pm", "'tao'").unwrap_or(false),
            ace_hands_on_depend: mentions("GNUACEWorkspaceCreator.pm", "filter-out all,")
                .unwrap_or(false),
            ace_revision: revision.unwrap_or_default(),
            has_depend_rules: mentions("MakeWorkspaceBase.pm", "-depend").unwrap_or(true),
            looks_up_patterns: mentions("TemplateParser.pm", "get_match_pattern").unwrap_or(true),
        }
    }
}
