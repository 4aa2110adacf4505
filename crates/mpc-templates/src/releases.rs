//! Where releases of ACE and MPC differ without a version that says so. Their modules do.

use xcpp_mpc::Session;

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
            let mut directories = session.installation().module_directories();
            directories.find_map(|directory| {
                let location = session.locate(&directory, name);
                session.tree().entry(&location)?;
                session.tree().read(&location).ok()
            })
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
